#include "fading.hpp"

namespace ionosim {

Fading::Fading(const Context& context, const FadingSpec& spec)
    : context_(context),
      spec_(spec),
      streams_(1 + (spec.taps > 1 ? static_cast<int>(spec.scatterers.amplitudes.size()) : 0)),
      mixed_(1, spec.mixing.empty() ? 0 : std::max(streams_, kBatch)) {
    if (spec.replay) {
        recorded_.emplace(context, *spec.replay);
    } else if (!spec.diffraction.kernel.empty()) {
        screen_.emplace(context, spec);
    } else if (spec.diffuse != 0 || spec.phase_deviation != 0) {
        process_.emplace(context, spec.stream, streams_, *spec.spectrum);
    }
}

void Fading::evaluate(const Fixed* positions, int count, Time first, Time interval) {
    positions_ = positions;
    count_ = count;
    if (process_) process_->evaluate(positions, count);
    if (recorded_) recorded_->evaluate(first, interval, count);
}

void Fading::add_ray(int branch, const float* weights, bool apart, Split levels, double* cycles) {
    for (int k = 0; k < count_; ++k) cycles[k] += weights[k] * (spec_.phase / kTwoPi);
    if (screen_ && spec_.reaches(branch)) {
        for (int k = 0; k < count_; ++k) {
            auto [field, own] = screen_->at(branch, positions_[k]);
            if (apart) {
                field *= Sample(std::polar(1.0, -kTwoPi * own));
                cycles[k] += weights[k] * own;
            }
            set(levels, k, get(levels, k) + weights[k] * spec_.steady * field);
        }
        return;
    }
    for (int k = 0; k < count_; ++k) levels.re[k] += weights[k] * spec_.steady;
    if (!process_ || spec_.phase_deviation == 0) return;
    const Split normal = correlated(branch);
    for (int k = 0; k < count_; ++k) {
        cycles[k] += weights[k] * (spec_.phase_deviation / kTwoPi) * real_normal(normal, k);
    }
}

void Fading::add_diffuse(int branch, const float* weights, Split sums, Split centre) {
    if (!(process_ || recorded_) || spec_.diffuse == 0) return;
    const Split values = recorded_ ? recorded_->values() : correlated(branch);
    for (int k = 0; k < count_; ++k) {
        sums.re[k] += weights[k] * spec_.diffuse * values.re[k];
        sums.im[k] += weights[k] * spec_.diffuse * values.im[k];
    }
    if (!centre.re) return;
    const float scale = *weights * spec_.diffuse;
    if (streams_ > 1) return scatter(values, scale, centre + -spec_.centre);
    set(centre, 0, get(centre, 0) + scale * get(values, 0));
}

Split Fading::correlated(int branch) {
    if (spec_.mixing.empty()) return process_->values(branch);
    const int length = streams_ > 1 ? streams_ : count_;
    const Split mixed = mixed_[0];
    clear(mixed, length);
    for (int source = 0; source < context_.branches; ++source) {
        const Sample weight = spec_.mixing[branch * context_.branches + source];
        if (weight == Sample()) continue;
        const Split in = process_->values(source);
        for (int s = 0; s < length; ++s) {
            mixed.re[s] += weight.real() * in.re[s] - weight.imag() * in.im[s];
            mixed.im[s] += weight.real() * in.im[s] + weight.imag() * in.re[s];
        }
    }
    return mixed;
}

// Stream 0 is the gain at 0 Hz and the others are the scatterers, conditioned on adding up
// to it. They stay independent, and the carrier fades alike whatever the delay spread.
void Fading::scatter(Split streams, float scale, Split taps) const {
    const Scatterers& scatterers = spec_.scatterers;
    const auto count = static_cast<int>(scatterers.amplitudes.size());
    const int width = static_cast<int>(scatterers.kernels.size()) / count;
    Sample missing = get(streams, 0);
    for (int s = 0; s < count; ++s) missing -= scatterers.amplitudes[s] * get(streams, s + 1);

    for (int s = 0; s < count; ++s) {
        const float amplitude = scatterers.amplitudes[s];
        const Sample gain = scale * amplitude * (get(streams, s + 1) + amplitude * missing);
        const float* kernel = scatterers.kernels.data() + s * width;
        const Split first = taps + scatterers.first_taps[s];
        if (width == 1) {  // the case of many taps, where starting a loop would take most time
            set(first, 0, get(first, 0) + gain * *kernel);
            continue;
        }
        for (int k = 0; k < width; ++k) first.re[k] += gain.real() * kernel[k];
        for (int k = 0; k < width; ++k) first.im[k] += gain.imag() * kernel[k];
    }
}

}  // namespace ionosim
