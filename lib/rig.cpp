#include "ionosim/rig.hpp"

#include <algorithm>
#include <cmath>

namespace ionosim {
namespace {

double power_of(Sample sample, double drive) {
    const double re = sample.real() * drive, im = sample.imag() * drive;
    return re * re + im * im;
}

// (1 + power^p)^(-1/2p)
double rapp_gain(double power, double p) {
    if (p == 2) return 1 / std::sqrt(std::sqrt(1 + power * power));
    // A hard knee would overflow power^p.
    if (power > 1) return std::pow(1 + std::pow(power, -p), -0.5 / p) / std::sqrt(power);
    return std::pow(1 + std::pow(power, p), -0.5 / p);
}

}  // namespace

void compress(Sample* samples, const double* drive, std::size_t count, double saturation,
              double smoothness) {
    const double scale = 1 / saturation;
    for (std::size_t i = 0; i < count; ++i) {
        const double power = power_of(samples[i], drive[i] * scale);
        samples[i] *= static_cast<float>(rapp_gain(power, smoothness));
    }
}

double run_alc(Sample* samples, const Sample* detected, const double* drive, std::size_t count,
               Response response, double overshoot, double gain) {
    const double weakest = std::exp(-2 * overshoot);
    for (std::size_t i = 0; i < count; ++i) {
        const double power = power_of(detected[i], drive[i]);
        samples[i] *= static_cast<float>(std::exp(gain));
        if (!std::isfinite(power)) continue;
        const double aim = power >= 1 ? 0 : power <= weakest ? overshoot : -0.5 * std::log(power);
        const double rest = aim - gain;
        // Left to decay for ever, the gain would become a slow subnormal number.
        gain = std::abs(rest) < 1e-12
                   ? aim
                   : gain + rest * (rest < 0 ? response.attack : response.release);
    }
    return gain;
}

double run_agc(const Sample* samples, const double* drive, std::size_t count, Response response,
               double floor, double level, float* gains) {
    for (std::size_t i = 0; i < count; ++i) {
        const double rest = std::sqrt(power_of(samples[i], drive[i])) - level;
        if (drive[i] != 0 && std::isfinite(rest)) {
            // A floor that was raised while running is approached as a stronger signal would be.
            const double lowest = level < floor ? level + (floor - level) * response.attack : floor;
            level =
                std::max(level + rest * (rest > 0 ? response.attack : response.release), lowest);
        }
        gains[i] = static_cast<float>(1 / level);
    }
    return level;
}

}  // namespace ionosim
