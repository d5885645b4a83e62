#include "ionosim/cross_modulation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ionosim {
namespace {

// Full AM swings the heating by 2.5. Far more comes only from a heater that has just come on.
constexpr double kLargestSwing = 6;

}  // namespace

CrossModulation::CrossModulation(double mean_samples, double glide_samples)
    : mean_samples_(mean_samples), glide_(1 / glide_samples) {}

void CrossModulation::update(const Spec& spec) {
    const std::lock_guard lock(mutex_);
    spec_ = spec;
    if (averaged_ == 0) loss_ = spec.loss;
}

void CrossModulation::process(const Sample* wanted, const Sample* heater, std::size_t count,
                              Sample* output) {
    const std::lock_guard lock(mutex_);
    for (std::size_t i = 0; i < count; ++i) {
        const auto rest = std::complex<double>(spec_.loss) - loss_;
        // Left to decay for ever, the rest would become a slow subnormal number.
        loss_ = std::norm(rest) < 1e-20 ? spec_.loss : loss_ + glide_ * rest;
        const double re = heater[i].real(), im = heater[i].imag();
        const Sample exponent = Sample(loss_) * -heat(re * re + im * im);
        output[i] = wanted[i] * std::polar(std::exp(exponent.real()), exponent.imag());
    }
}

float CrossModulation::heat(double power) {
    if (!std::isfinite(power)) power = power_.twice;
    if (averaged_ == 0) {
        if (power == 0) return 0;
        powers_.fill(heating_ = power);
    }
    // The means begin short, and soon forget the first samples.
    const double weight = std::max(3 / (++averaged_ + 2), 1 / mean_samples_);
    power_.add(power, weight);
    amplitude_.add(std::sqrt(power), weight);

    std::copy_backward(powers_.begin(), powers_.end() - 1, powers_.end());
    powers_[0] = power;
    heating_ = spec_.pole * heating_ +
               std::inner_product(powers_.begin(), powers_.end(), spec_.taps.begin(), 1e-200);

    const double carrier = spec_.carrier_power != 0 ? spec_.carrier_power
                                                    : amplitude_.twice * amplitude_.twice + 1e-100;
    return static_cast<float>(
        std::clamp((heating_ - power_.twice) / carrier, -kLargestSwing, kLargestSwing));
}

}  // namespace ionosim
