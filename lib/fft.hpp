// Fourier transforms, by FFTW.
#pragma once

#include <memory>

#include "ionosim/spec.hpp"

struct fftwf_plan_s;

namespace ionosim {

// Transforms between its own two arrays. Neither direction scales.
class Fft {
public:
    explicit Fft(int size);

    Sample* samples() { return samples_.get(); }
    Sample* bins() { return bins_.get(); }
    void forward();
    void backward();

private:
    using Array = std::unique_ptr<Sample, void (*)(void*)>;
    static Array allocate(int size);

    Array samples_, bins_;
    fftwf_plan_s* forward_;
    fftwf_plan_s* backward_;
};

}  // namespace ionosim
