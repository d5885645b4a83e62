#include "disturbance.hpp"

#include "curve.hpp"

namespace ionosim {

Disturbance::Disturbance(const Context& context, const DisturbanceSpec& spec)
    : context_(context),
      spec_(spec),
      cell_(std::max(spec.first.impulses.cell, spec.last.impulses.cell)),
      values_(1, kTile + kPad),
      levels_(1, kTile) {
    for (const Tone& tone : spec.tones) tones_.emplace_back(context.kernels, tone.phase);
}

void Disturbance::set_input_power(double power) {
    input_amplitude_ = std::sqrt(power);
    noise_ = at_input_power(spec_.first.amplitude, spec_.last.amplitude);
}

Ramp Disturbance::at_input_power(double first, double last) const {
    return {first * (spec_.first.follows_power ? input_amplitude_ : 1),
            last * (spec_.last.follows_power ? input_amplitude_ : 1)};
}

void Disturbance::trace_level(const Ramp& level, Time time, int count, float* out) const {
    const bool in_decibels = !spec_.span.eased && level.first > 0 && level.last > 0;
    const double nepers = in_decibels ? std::log(level.last / level.first) : 0;
    trace(spec_.span, time, count, out, [&](double share) {
        return in_decibels ? level.first * std::exp(share * nepers) : level.at(share);
    });
}

// The levels' imaginary parts stay 0.
void Disturbance::add_tones(Time time, int count, Rows& out) {
    for (std::size_t i = 0; i < tones_.size(); ++i) {
        const Ramp& amplitude = spec_.tones[i].amplitude;
        trace_level(at_input_power(amplitude.first, amplitude.last), time, count, levels_[0].re);
        for (int branch = 0; branch < context_.branches; ++branch) {
            tones_[i].add(levels_[0], time, count, out[branch]);
        }
    }
}

void Disturbance::add_noise(Time time, int count, Rows& out) {
    if (noise_.first == 0 && noise_.last == 0) return;
    const Kernels& kernels = context_.kernels;
    if (!noise_is_steady()) trace_level(noise_, time, count, levels_[0].re);
    if (cell_) shape_impulses(time, count, levels_[0].re);
    const int skip = offset_in(time, kPad);
    const auto first = static_cast<std::uint64_t>(time - skip);
    for (int branch = 0; branch < context_.branches; ++branch) {
        if (noise_is_steady()) {
            kernels.add_gaussian(noise_key(branch), first, skip + count,
                                 static_cast<float>(noise_.first), values_[0], out[branch] + -skip);
        } else {
            kernels.gaussian(noise_key(branch), 0, first, skip + count, values_[0]);
            kernels.add_weighted(values_[0] + skip, levels_[0].re, count, out[branch]);
        }
    }
}

bool Disturbance::can_merge_with_noise(Time time, int count) const {
    return noise_.first != 0 && noise_is_steady() && offset_in(time | count, kPad) == 0;
}

void Disturbance::merge_with_noise(int branch, Time time, int count, Split row, Sample* out,
                                   const Sample* upcoming) {
    context_.kernels.merge_with_gaussian(noise_key(branch), static_cast<std::uint64_t>(time), count,
                                         static_cast<float>(noise_.first), values_[0], row,
                                         pairs(out), pairs(upcoming));
}

void Disturbance::shape_impulses(Time time, int count, float* levels) const {
    const std::uint64_t key = context_.key_for(Purpose::impulses, 0, 0, 0);
    for (int i = 0; i < count;) {
        const Time cell = (time + i) / cell_ - ((time + i) % cell_ < 0);
        float re[kPad], im[kPad];
        context_.kernels.gaussian(key, static_cast<std::uint64_t>(cell), 0, kPad, {re, im});
        const auto power = [&](const Impulses& impulses) {
            // What an exponential number has above a threshold is exponential again.
            const float excess = std::max(re[0] * re[0] + im[0] * im[0] - impulses.threshold, 0.0f);
            return impulses.floor + impulses.burst * excess;
        };
        const Ramp powers{power(spec_.first.impulses), power(spec_.last.impulses)};
        const auto scale = static_cast<float>(std::sqrt(powers.at(spec_.span.share(cell * cell_))));
        for (const Time end = std::min<Time>(count, (cell + 1) * cell_ - time); i < end; ++i) {
            levels[i] *= scale;
        }
    }
}

}  // namespace ionosim
