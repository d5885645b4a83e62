#include "convolver.hpp"

namespace ionosim {

Convolver::Convolver(const Context& context, const PathSpec& spec, const Blocks& blocks)
    : context_(context),
      spec_(spec),
      blocks_(blocks),
      bins_(blocks.parts * blocks.size),
      fft_(context.kernels, blocks.size),
      inputs_(blocks.parts, blocks.size),
      terms_(blocks.parts),
      filter_(blocks.holds_filter, blocks.size),
      knots_(2 * context.branches, bins_),
      held_(spec.fader.hold ? context.branches : 0, bins_),
      outputs_(context.branches, blocks.size),
      later_(1, blocks.size) {
    if (!blocks.holds_filter) return;
    // The taps' response brings the scale.
    const std::vector<Sample>& taps = spec.feed.filters.front().taps;
    context.kernels.split(pairs(taps.data()), static_cast<int>(taps.size()), filter_[0]);
    fft_.forward(filter_[0], filter_[0]);
}

int Convolver::locate(DelayLine& input, Feed* feed, Fader& fader, Time time) {
    const int hop = blocks_.hop, since = offset_in(time, hop);
    const Time block = time - since;
    if (block_ == block) return since;

    for (int back = block_ == block - hop ? 0 : blocks_.parts - 1; back >= 0; --back) {
        take_input(input, feed, block - Time{back} * hop);
    }
    for (int part = 0; part < blocks_.parts; ++part) {
        terms_[part] = input_spectrum(block - Time{part} * hop);
    }
    block_ = block;

    const FaderSpec& taps = spec_.fader;
    const int elapsed = fader.locate(block);
    transform_taps(fader, block - elapsed);
    if (taps.hold && hold_ != block - offset_in(block, taps.hold)) {
        hold_ = block - offset_in(block, taps.hold);
        hold_taps(elapsed);
    }
    const float per_sample = 1.0f / static_cast<float>(taps.knot_interval);
    for (int branch = 0; branch < context_.branches; ++branch) {
        if (!taps.reaches(branch)) continue;
        apply(taps.hold ? held_[branch] : before(branch), outputs_[branch]);
        if (taps.hold) continue;
        apply(after(branch), later_[0]);
        const auto move = [=](float* from, const float* to) {
            for (int i = 0; i < hop; ++i) {
                from[i] += static_cast<float>(elapsed + i) * per_sample * (to[i] - from[i]);
            }
        };
        const Split later = later_[0] + (blocks_.size - hop);
        move(output(branch).re, later.re);
        move(output(branch).im, later.im);
    }
    return since;
}

Split Convolver::input_spectrum(Time block) {
    const Time slot = (block / blocks_.hop % blocks_.parts + blocks_.parts) % blocks_.parts;
    return inputs_[slot];
}

void Convolver::take_input(DelayLine& input, Feed* feed, Time block) {
    const Time end = block + spec_.fader.centre() - blocks_.head + blocks_.hop;
    const Time first = end - blocks_.size;
    const Split samples =
        feed ? feed->read(input, first, end) : input.at(first - spec_.feed.filters.front().delay);
    fft_.forward(samples, input_spectrum(block));
}

void Convolver::transform_taps(Fader& fader, Time knot) {
    if (knot_ == knot) return;
    const bool follows = knot_ == knot - spec_.fader.knot_interval;
    first_row_ = 1 - first_row_;
    for (int branch = 0; branch < context_.branches; ++branch) {
        if (!spec_.fader.reaches(branch)) continue;
        if (!follows) transform_knot(fader.knots(branch), before(branch));
        transform_knot(fader.knots(branch) + fader.values_per_knot(), after(branch));
    }
    knot_ = knot;
}

void Convolver::transform_knot(Split taps, Split spectra) {
    const int size = blocks_.size, tail = spec_.fader.taps() - blocks_.head;
    const int each = blocks_.parts > 1 ? blocks_.hop : tail;
    for (int part = 0; part < blocks_.parts; ++part) {
        fft_.response(taps + (blocks_.head + part * each), std::min(each, tail - part * each),
                      spectra + part * size);
    }
    if (blocks_.holds_filter) context_.kernels.sum_products(&spectra, filter_[0], 1, size, spectra);
}

void Convolver::hold_taps(int elapsed) {
    const FaderSpec& taps = spec_.fader;
    const int middle = elapsed - offset_in(elapsed, taps.hold) + taps.hold / 2;
    const float way = static_cast<float>(middle) / static_cast<float>(taps.knot_interval);
    for (int branch = 0; branch < context_.branches; ++branch) {
        if (!taps.reaches(branch)) continue;
        const Split from = before(branch), to = after(branch), held = held_[branch];
        const float weights[] = {1 - way, way};
        const float *re[] = {from.re, to.re}, *im[] = {from.im, to.im};
        context_.kernels.combine(re, weights, 2, bins_, held.re);
        context_.kernels.combine(im, weights, 2, bins_, held.im);
    }
}

void Convolver::apply(Split spectra, Split out) {
    context_.kernels.sum_products(terms_.data(), spectra, blocks_.parts, blocks_.size, out);
    fft_.backward(out);
}

}  // namespace ionosim
