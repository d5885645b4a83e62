#include "fader.hpp"

#include <utility>

namespace ionosim {

Fader::Fader(const Context& context, const PathSpec& spec)
    : context_(context),
      spec_(spec),
      streams_(1 + (spec.taps > 1 ? static_cast<int>(spec.scatterers.amplitudes.size()) : 0)),
      clock_(spec.lattice_rate),
      level_clock_(spec.slow_level.lattice_rate),
      knots_(2 * context.branches, spec.taps + 1),
      slopes_(context.branches, spec.taps + 1),
      held_(1, spec.hold ? spec.taps : 0),
      mixed_(1, streams_) {
    if (!spec.diffraction.kernel.empty()) {
        screen_.emplace(context, spec);
    } else if (spec.diffuse != 0 || spec.phase_deviation != 0) {
        process_.emplace(context, spec.stream, streams_, *spec.spectrum);
    }
    if (spec.slow_level.deviation != 0) {
        constexpr int kStreamOfNoPath = -1;
        level_.emplace(Context{context.kernels, context.key, 1}, kStreamOfNoPath, 1,
                       *spec.slow_level.spectrum);
    }
}

int Fader::locate(Time time) {
    const int interval = spec_.knot_interval;
    const int elapsed = offset_in(time, interval);
    const Time knot = time - elapsed;
    if (knot_ == knot) return elapsed;

    if (knot_ == knot - interval) {
        first_row_ = context_.branches - first_row_;
    } else {
        evaluate(knot, first_row_);
    }
    const int next_row = context_.branches - first_row_;
    evaluate(knot + interval, next_row);
    knot_ = knot;

    const float per_sample = 1.0f / static_cast<float>(interval);
    for (int branch = 0; branch < context_.branches; ++branch) {
        const Split from = taps(branch), to = knots_[next_row + branch], slopes = slopes_[branch];
        for (int k = 0; k <= spec_.taps; ++k) {
            slopes.re[k] = (to.re[k] - from.re[k]) * per_sample;
            slopes.im[k] = (to.im[k] - from.im[k]) * per_sample;
        }
    }
    return elapsed;
}

Sample Fader::gain(int branch, Time time) {
    const auto elapsed = static_cast<float>(locate(time));
    const Split level = taps(branch) + spec_.taps, slope = slopes(branch) + spec_.taps;
    return {*level.re + elapsed * *slope.re, *level.im + elapsed * *slope.im};
}

Split Fader::held_taps(int branch, int elapsed) {
    const int middle = elapsed - offset_in(elapsed, spec_.hold) + spec_.hold / 2;
    copy(taps(branch), spec_.taps, held_[0]);
    context_.kernels.add_scaled(slopes_[branch], static_cast<float>(middle), spec_.taps, held_[0]);
    return held_[0];
}

void Fader::evaluate(Time time, int first_row) {
    const Fixed position = clock_.at(time);
    if (process_) process_->evaluate(position);
    const float level = slow_level(time);
    for (int branch = 0; branch < context_.branches; ++branch) {
        if (!spec_.reaches(branch)) continue;
        const Split taps = knots_[first_row + branch];
        const Sample steady = steady_ray(branch, time, position);
        const bool scatters = process_ && spec_.diffuse != 0;
        const Split streams = scatters ? correlated(branch) : Split{};
        const Sample sum =
            steady + (scatters ? spec_.diffuse * Sample(*streams.re, *streams.im) : 0);
        if (spec_.taps == 1) {
            *taps.re = sum.real();
            *taps.im = sum.imag();
        } else {
            clear(taps, spec_.taps);
            if (scatters) scatter(streams, taps);
            taps.re[spec_.steady_tap] += steady.real();
            taps.im[spec_.steady_tap] += steady.imag();
        }
        taps.re[spec_.taps] = sum.real();
        taps.im[spec_.taps] = sum.imag();
        if (spec_.outputs.empty() && !level_) continue;
        const Sample factor = level * (spec_.outputs.empty() ? Sample(1) : spec_.outputs[branch]);
        for (int k = 0; k <= spec_.taps; ++k) {
            const Sample tap = factor * Sample(taps.re[k], taps.im[k]);
            taps.re[k] = tap.real();
            taps.im[k] = tap.imag();
        }
    }
}

float Fader::slow_level(Time time) {
    if (!level_) return 1;
    level_->evaluate(level_clock_.at(time));
    return static_cast<float>(
        std::exp(spec_.slow_level.deviation * real_normal(level_->values(0))));
}

Sample Fader::steady_ray(int branch, Time time, Fixed position) {
    if (screen_) return spec_.steady * screen_->field(branch, position);
    if (spec_.phase_deviation == 0) return spec_.steady;
    const double growth = spec_.deviation_rate * static_cast<double>(time - spec_.shift_time);
    return spec_.steady * phase_factor(spec_.phase_deviation + growth, correlated(branch));
}

Split Fader::correlated(int branch) {
    if (spec_.mixing.empty()) return process_->values(branch);
    const Split mixed = mixed_[0];
    clear(mixed, streams_);
    for (int source = 0; source < context_.branches; ++source) {
        const Sample weight = spec_.mixing[branch * context_.branches + source];
        if (weight == Sample()) continue;
        const Split in = process_->values(source);
        for (int s = 0; s < streams_; ++s) {
            mixed.re[s] += weight.real() * in.re[s] - weight.imag() * in.im[s];
            mixed.im[s] += weight.real() * in.im[s] + weight.imag() * in.re[s];
        }
    }
    return mixed;
}

// Stream 0 is the gain at 0 Hz and the others are the scatterers, conditioned on adding up
// to it. They stay independent, and the carrier fades alike whatever the delay spread.
void Fader::scatter(Split streams, Split taps) const {
    const Scatterers& scatterers = spec_.scatterers;
    const std::size_t count = scatterers.amplitudes.size();
    for (const auto& [stream, tap] : {std::pair{streams.re, taps.re}, {streams.im, taps.im}}) {
        float missing = stream[0];
        for (std::size_t s = 0; s < count; ++s) missing -= scatterers.amplitudes[s] * stream[s + 1];

        const std::size_t width = scatterers.kernels.size() / count;
        for (std::size_t s = 0; s < count; ++s) {
            const float amplitude = scatterers.amplitudes[s];
            const float gain = spec_.diffuse * amplitude * (stream[s + 1] + amplitude * missing);
            const float* kernel = scatterers.kernels.data() + s * width;
            float* first = tap + scatterers.first_taps[s];
            for (std::size_t k = 0; k < width; ++k) first[k] += gain * kernel[k];
        }
    }
}

}  // namespace ionosim
