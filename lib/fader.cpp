#include "fader.hpp"

namespace ionosim {

Fader::Fader(const Context& context, const FaderSpec& spec, int batch_samples)
    : context_(context),
      spec_(spec),
      taps_(spec.taps()),
      width_(taps_ > 1 ? taps_ + 1 : 1),
      batch_(taps_ > 1 ? 1 : std::clamp(batch_samples / spec.knot_interval, 1, kBatch)),
      clock_(spec.lattice),
      level_clock_(spec.level_lattice),
      knots_(context.branches, (batch_ + 1) * width_),
      slopes_(taps_ > 1 ? context.branches : 0, width_),
      pinning_(spec.pinned ? context.branches : 0, 2 * width_),
      held_(1, spec.hold ? taps_ : 0) {
    ends_.reserve(spec.ends.size());
    for (const FadingSpec& end : spec.ends) {
        ends_.emplace_back(context, end);
        const bool is_bare = end.diffraction.kernel.empty() || spec.ends.size() > 1;
        has_ray_ |= end.steady != 0;
        ray_turns_ |= (end.phase_deviation != 0 && is_bare) || end.phase != spec.ends[0].phase;
        is_scaled_ |= end.level_deviation != 0 || !end.outputs.empty();
        if (end.level_deviation != 0 && !level_) {
            constexpr int kStreamOfNoPath = -1;
            level_.emplace(Context{context.kernels, context.key, 1}, kStreamOfNoPath, 1,
                           *spec.level_spectrum);
        }
    }
    std::fill_n(weights_[0], kBatch, 1.0f);
    std::fill_n(weights_[1], kBatch, 0.0f);
    std::fill_n(levels_, kBatch, 1.0f);
}

int Fader::locate(Time time) {
    const int elapsed = offset_in(time, batch_samples());
    const Time first = time - elapsed;
    if (first_knot_ == first) return elapsed;

    if (first_knot_ == first - batch_samples()) {
        for (int branch = 0; branch < context_.branches; ++branch) {
            copy(knots(branch) + batch_ * width_, width_, knots(branch));
        }
    } else {
        fill(first, 1, 0);
    }
    fill(first + spec_.knot_interval, batch_, 1);
    first_knot_ = first;
    return elapsed;
}

Split Fader::slopes(int branch) {
    if (sloped_knot_ == first_knot_) return slopes_[branch];
    const float per_sample = 1.0f / static_cast<float>(spec_.knot_interval);
    for (int each = 0; each < context_.branches; ++each) {
        const Split from = knots(each), to = from + width_, slopes = slopes_[each];
        for (int k = 0; k < width_; ++k) slopes.re[k] = (to.re[k] - from.re[k]) * per_sample;
        for (int k = 0; k < width_; ++k) slopes.im[k] = (to.im[k] - from.im[k]) * per_sample;
    }
    sloped_knot_ = first_knot_;
    return slopes_[branch];
}

Split Fader::held_taps(int branch, int elapsed) {
    const int middle = elapsed - offset_in(elapsed, spec_.hold) + spec_.hold / 2;
    copy(knots(branch), taps_, held_[0]);
    context_.kernels.add_scaled(slopes(branch), static_cast<float>(middle), taps_, held_[0]);
    return held_[0];
}

void Fader::fill(Time first, int count, int slot) {
    evaluate(first, count, knots_, slot);
    if (!spec_.pinned) return;
    const Time interval = spec_.knot_interval, begin = spec_.span.begin, end = spec_.span.end;
    for (int k = 0; k < count; ++k) {
        const Time knot = first + k * interval;
        if (knot < begin && begin < knot + interval) pin(knot, begin, knot + interval, slot + k);
        if (knot > end && end > knot - interval) pin(knot, end, knot - interval, slot + k);
    }
}

// Moves a knot outside the span, so that its chord is exact at the boundary. The next span has
// other knots, and its chord would otherwise miss this one.
void Fader::pin(Time knot, Time boundary, Time inner_knot, int slot) {
    evaluate(boundary, 1, pinning_, 0);
    evaluate(inner_knot, 1, pinning_, 1);
    const float stretch =
        static_cast<float>(knot - inner_knot) / static_cast<float>(boundary - inner_knot);
    for (int branch = 0; branch < context_.branches; ++branch) {
        for (int k = 0; k < width_; ++k) {
            const Sample exact = get(pinning_[branch], k),
                         inner = get(pinning_[branch], width_ + k);
            set(knots(branch), slot * width_ + k, inner + stretch * (exact - inner));
        }
    }
}

void Fader::evaluate(Time first, int count, Rows& out, int slot) {
    const Time interval = spec_.knot_interval;
    for (int k = 0; ends_.size() > 1 && k < count; ++k) {
        weights_[1][k] = static_cast<float>(spec_.span.share(first + k * interval));
        weights_[0][k] = 1 - weights_[1][k];
    }
    if (level_) {
        for (int k = 0; k < count; ++k) positions_[k] = level_clock_.at(first + k * interval);
        level_->evaluate(positions_, count);
        const Ramp deviation{spec_.ends.front().level_deviation, spec_.ends.back().level_deviation};
        for (int k = 0; k < count; ++k) {
            levels_[k] = static_cast<float>(
                std::exp(deviation.at(weights_[1][k]) * real_normal(level_->values(0), k)));
        }
    }
    for (int k = 0; k < count; ++k) positions_[k] = clock_.at(first + k * interval);
    for (Fading& end : ends_) end.evaluate(positions_, count, first, interval);

    for (int branch = 0; branch < context_.branches; ++branch) {
        if (!spec_.reaches(branch)) continue;
        const Split values = out[branch] + slot * width_, sums = values + (width_ - 1);
        const Split centre = taps_ > 1 ? values + spec_.centre() : Split{};
        clear(values, count * width_);
        if (has_ray_) set_rays(branch, count, sums);
        if (taps_ > 1) set(centre, 0, get(sums, 0));
        for (std::size_t end = 0; end < ends_.size(); ++end) {
            ends_[end].add_diffuse(branch, weights_[end], sums, centre);
        }
        if (is_scaled_) scale(branch, count, values);
    }
}

void Fader::set_rays(int branch, int count, Split out) {
    double cycles[kBatch];
    std::fill_n(cycles, padded(count), 0.0);
    for (std::size_t end = 0; end < ends_.size(); ++end) {
        ends_[end].add_ray(branch, weights_[end], ends_.size() > 1, out, cycles);
    }
    if (ray_turns_) {
        float re[kBatch], im[kBatch];
        context_.kernels.turn(cycles, count, {re, im});
        for (int k = 0; k < count; ++k) set(out, k, get(out, k) * Sample(re[k], im[k]));
    } else if (const double phase = spec_.ends[0].phase; phase != 0) {
        const Sample turn(std::polar(1.0, phase));
        for (int k = 0; k < count; ++k) set(out, k, get(out, k) * turn);
    }
}

void Fader::scale(int branch, int count, Split values) const {
    const auto factor_of = [branch](const FadingSpec& end) {
        return end.outputs.empty() ? Sample(1) : end.outputs[branch];
    };
    const Sample first = factor_of(spec_.ends.front()), last = factor_of(spec_.ends.back());
    for (int k = 0; k < count; ++k) {
        const Sample factor = levels_[k] * (first + weights_[1][k] * (last - first));
        for (int i = k * width_; i < (k + 1) * width_; ++i) set(values, i, factor * get(values, i));
    }
}

}  // namespace ionosim
