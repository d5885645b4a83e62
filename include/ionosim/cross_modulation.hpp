// The absorption that one signal's heating of the ionosphere lays on another.
// Every method may be called from any thread.
#pragma once

#include <array>
#include <cstddef>
#include <mutex>

#include "ionosim/spec.hpp"

namespace ionosim {

class CrossModulation {
public:
    static constexpr int kTaps = 12;

    struct Spec {
        // The heating is the heater's power through these taps and this pole.
        double pole = 0;
        std::array<double, kTaps> taps{};
        Sample loss;               // nepers and rad, for a heating of one carrier power
        double carrier_power = 0;  // 0 follows the heater's mean amplitude
    };

    // Means reach back over `mean_samples`, and a new loss takes hold over `glide_samples`.
    CrossModulation(double mean_samples, double glide_samples);

    void update(const Spec& spec);
    void process(const Sample* wanted, const Sample* heater, std::size_t count, Sample* output);

private:
    // Averaged twice, so that not even a low tone leaves a ripple on it.
    struct Mean {
        double once = 0, twice = 0;

        void add(double value, double weight) {
            once += weight * (value - once);
            twice += weight * (once - twice);
        }
    };

    // Takes the heater's next power. Returns the heating above its mean, in carrier powers.
    float heat(double power);

    const double mean_samples_, glide_;
    std::mutex mutex_;
    Spec spec_;
    std::complex<double> loss_;
    std::array<double, kTaps> powers_{};
    double heating_ = 0, averaged_ = 0;
    Mean power_, amplitude_;
};

}  // namespace ionosim
