#include "ionosim/cross_modulation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ionosim {
namespace {

// Full AM swings the heating by 2.5. Far more comes only from a heater that has just come on.
constexpr double kLargestSwing = 6, kHottest = 100;

}  // namespace

CrossModulation::CrossModulation(double mean_samples, double glide_samples) {
    state_.mean_samples = mean_samples;
    state_.glide = 1 / glide_samples;
}

void CrossModulation::restart() {
    const std::lock_guard lock(mutex_);
    state_ = {state_.mean_samples, state_.glide, state_.spec, state_.spec.loss, {}, 0, 0, {}, {}};
}

CrossModulation::State CrossModulation::state() const {
    const std::lock_guard lock(mutex_);
    return state_;
}

void CrossModulation::update(const Spec& spec) {
    const std::lock_guard lock(mutex_);
    const bool is_other_model = (spec.strength == 0) != (state_.spec.strength == 0);
    state_.spec = spec;
    if (state_.averaged == 0 || is_other_model) state_.loss = spec.loss;
}

void CrossModulation::process(const Sample* wanted, const Sample* heater, std::size_t count,
                              Sample* output) {
    const std::lock_guard lock(mutex_);
    for (std::size_t i = 0; i < count; ++i) {
        const auto rest = std::complex<double>(state_.spec.loss) - state_.loss;
        // Left to decay for ever, the rest would become a slow subnormal number.
        state_.loss =
            std::norm(rest) < 1e-20 ? state_.spec.loss : state_.loss + state_.glide * rest;
        const double re = heater[i].real(), im = heater[i].imag();
        const Sample exponent = Sample(state_.loss) * -heat(re * re + im * im);
        output[i] = wanted[i] * std::polar(std::exp(exponent.real()), exponent.imag());
    }
}

float CrossModulation::heat(double power) {
    if (!std::isfinite(power)) power = state_.power.twice;
    if (state_.averaged == 0) {
        if (power == 0) return 0;
        state_.powers.fill(state_.heating = power);
    }
    // The means begin short, and soon forget the first samples.
    const double weight = std::max(3 / (++state_.averaged + 2), 1 / state_.mean_samples);
    state_.power.add(power, weight);
    state_.amplitude.add(std::sqrt(power), weight);

    std::copy_backward(state_.powers.begin(), state_.powers.end() - 1, state_.powers.end());
    state_.powers[0] = power;
    state_.heating = state_.spec.pole * state_.heating +
                     std::inner_product(state_.powers.begin(), state_.powers.end(),
                                        state_.spec.taps.begin(), 1e-200);

    const double carrier = state_.spec.carrier_power != 0
                               ? state_.spec.carrier_power
                               : state_.amplitude.twice * state_.amplitude.twice + 1e-100;
    if (state_.spec.strength != 0) {
        const double heating = std::clamp(state_.heating / carrier, 0.0, kHottest);
        return static_cast<float>(std::log(strong_loss(heating) / strong_loss(1)));
    }
    return static_cast<float>(
        std::clamp((state_.heating - state_.power.twice) / carrier, -kLargestSwing, kLargestSwing));
}

// The factor by which the amplitude falls, from de/dK = -e sqrt(1 + e^2), over cosh K.
double CrossModulation::strong_loss(double heating) const {
    return std::sqrt(1 + state_.spec.strength * heating) * std::tanh(state_.spec.absorption) + 1;
}

}  // namespace ionosim
