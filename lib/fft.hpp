// Fourier transforms for convolution.
#pragma once

#include "buffer.hpp"

namespace ionosim {

// The bins come in an order of its own, which a product of spectra does not mind. Leaving them so,
// and staying in split arrays, makes a convolution some 1.4 times as fast as by FFTW.
class Fft {
public:
    // The least size that it takes: a power of two from 64, or five times one.
    static int size_from(int least);

    Fft(const Kernels& kernels, int size);

    // `bins` may be `samples`.
    void forward(Split samples, Split bins) const;
    // In place. It does not scale.
    void backward(Split bins) const;

    // The spectrum of `count` taps, scaled so that `backward` of a product is the convolution.
    void response(Split taps, int count, Split bins) const;
    void response(const std::vector<Sample>& taps, Split bins) const;

private:
    const Kernels& kernels_;
    int size_;
    const std::vector<FftPass>& passes_;
};

}  // namespace ionosim
