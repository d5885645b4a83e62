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
        // A strong heater: its carrier's power over the plasma field's, or 0; and the absorption
        // of a weak wave in nepers. `loss` then scales the exact change of the absorption.
        double strength = 0, absorption = 0;
    };

    // Averaged twice, so that not even a low tone leaves a ripple on it.
    struct Mean {
        double once = 0, twice = 0;

        void add(double value, double weight) {
            once += weight * (value - once);
            twice += weight * (once - twice);
        }
    };

    // Plain numbers, from which a copy carries on.
    struct State {
        double mean_samples = 1, glide = 1;
        Spec spec;
        std::complex<double> loss;
        std::array<double, kTaps> powers{};
        double heating = 0, averaged = 0;
        Mean power, amplitude;
    };

    // Means reach back over `mean_samples`, and a new loss takes hold over `glide_samples`.
    CrossModulation(double mean_samples, double glide_samples);
    explicit CrossModulation(const State& state) : state_(state) {}

    void update(const Spec& spec);
    void process(const Sample* wanted, const Sample* heater, std::size_t count, Sample* output);

    // Forgets the heater so far.
    void restart();
    State state() const;

private:
    // Takes the heater's next power. Returns the heating above its mean, in carrier powers;
    // for a strong heater, the nepers of absorption above those of its carrier.
    float heat(double power);
    double strong_loss(double heating) const;

    mutable std::mutex mutex_;
    State state_;
};

}  // namespace ionosim
