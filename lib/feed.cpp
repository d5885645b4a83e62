#include "feed.hpp"

#include <cmath>
#include <limits>

#include "curve.hpp"

namespace ionosim {
namespace {

const Pulse& interpolator(const Slide& slide) {
    return slide.interpolator->octaves.front();
}

// The samples that a filter takes in at once.
Time longest_source(const FilterSpec& spec) {
    return spec.fft_hop ? 2 * spec.fft_hop : kTile + static_cast<Time>(spec.taps.size());
}

}  // namespace

Feed::Filter::Filter(const Kernels& kernels, const FilterSpec& spec, const Span& span,
                     Time longest_read)
    : kernels_(kernels),
      spec_(spec),
      span_(span),
      taps_(1, std::max<std::size_t>(spec.taps.size(), 2 * spec.fft_hop)),
      bins_(1, 2 * spec.fft_hop) {
    if (spec.slide) slid_.emplace(spec.taps.empty() ? longest_read : longest_source(spec), 0);
    if (spec.taps.empty()) return;
    filtered_.emplace(longest_read, spec.fft_hop);

    if (spec.fft_hop) {
        fft_.emplace(kernels, 2 * spec.fft_hop);
        fft_->response(spec.taps, taps_[0]);
        return;
    }
    kernels.split(pairs(spec.taps.data()), static_cast<int>(spec.taps.size()), taps_[0]);
    real_ =
        std::all_of(spec.taps.begin(), spec.taps.end(), [](Sample tap) { return tap.imag() == 0; });
}

Split Feed::Filter::read(DelayLine& input, Time first, Time end) {
    if (!filtered_) return unfiltered(input, first - spec_.delay, end - spec_.delay);
    return filtered_->read(
        first, end, [&](Time time, int count, Split out) { convolve(input, time, count, out); });
}

void Feed::Filter::forget() {
    if (slid_) slid_->forget();
    if (filtered_) filtered_->forget();
}

Split Feed::Filter::unfiltered(DelayLine& input, Time first, Time end) {
    if (!slid_) return input.at(first);
    return slid_->read(first, end,
                       [&](Time time, int count, Split out) { slide(input, time, count, out); });
}

void Feed::Filter::slide(DelayLine& input, Time time, int count, Split out) const {
    const Slide& moving = *spec_.slide;
    const Pulse& pulse = interpolator(moving);
    const auto base = static_cast<Time>(std::ceil(moving.highest));
    Place places[kTile];
    for (int i = 0; i < count; ++i) {
        const double progress = span_.progress(time + i) + moving.lead;
        const double share = span_.eased ? span_.share_at(progress) : progress;
        const double delay = std::clamp(moving.delay.at(share), moving.lowest, moving.highest);
        const double later = static_cast<double>(base) - delay;
        const auto whole = static_cast<int>(later);
        places[i] = place_under(pulse, i + whole, later - whole);
    }
    clear(out, count);
    kernels_.add_interpolated(input.at(time - base - (pulse.length / 2 - 1)), places, pulse.length,
                              count, out);
}

// Directly, or by one step of overlap-save.
void Feed::Filter::convolve(DelayLine& input, Time time, int count, Split out) {
    const int length = static_cast<int>(spec_.taps.size()), hop = spec_.fft_hop;
    const int before = fft_ ? hop : length - 1;
    const Split in = unfiltered(input, time - spec_.delay - before, time - spec_.delay + count);
    if (!fft_) {
        return kernels_.fir(in + before, {taps_[0].re, real_ ? nullptr : taps_[0].im}, length,
                            count, out, false);
    }
    const Split bins = bins_[0];
    fft_->forward(in, bins);
    kernels_.sum_products(&bins, taps_[0], 1, 2 * hop, bins);
    fft_->backward(bins);
    copy(bins + hop, hop, out);
}

Feed::Feed(const Kernels& kernels, const FeedSpec& spec, Time longest_read) : spec_(spec) {
    if (spec.filters.size() > 1) blended_.emplace(longest_read, 0);
    filters_.reserve(spec.filters.size());
    for (const FilterSpec& filter : spec.filters) {
        filters_.emplace_back(kernels, filter, spec.span, blended_ ? kTile : longest_read);
    }
}

Time Feed::look_ahead(const FeedSpec& spec) {
    Time most = std::numeric_limits<Time>::min();
    for (const FilterSpec& filter : spec.filters) {
        Time ahead = std::max(filter.fft_hop - 1, 0) - filter.delay;
        if (const std::optional<Slide>& slide = filter.slide) {
            ahead += interpolator(*slide).length / 2 - static_cast<Time>(std::floor(slide->lowest));
        }
        most = std::max(most, ahead);
    }
    return most;
}

Time Feed::look_back(const FeedSpec& spec) {
    Time most = 0;
    for (const FilterSpec& filter : spec.filters) {
        Time back = filter.delay + std::max<Time>(filter.taps.size(), 2 * filter.fft_hop);
        if (const std::optional<Slide>& slide = filter.slide) {
            back += interpolator(*slide).length / 2 + static_cast<Time>(std::ceil(slide->highest));
        }
        most = std::max(most, back);
    }
    return most;
}

Split Feed::read(DelayLine& input, Time first, Time end) {
    if (!blended_) return filters_.front().read(input, first, end);
    return blended_->read(first, end,
                          [&](Time time, int count, Split out) { blend(input, time, count, out); });
}

void Feed::forget() {
    for (Filter& filter : filters_) filter.forget();
    if (blended_) blended_->forget();
}

void Feed::blend(DelayLine& input, Time time, int count, Split out) {
    const int gaps = static_cast<int>(filters_.size()) - 1;
    float places[kTile];
    trace(spec_.span, time, count, places, [gaps](double share) { return share * gaps; });
    const auto gap_at = [&](int i) { return std::min(static_cast<int>(places[i]), gaps - 1); };
    for (int done = 0, end = 0; done < count; done = end) {
        const int gap = gap_at(done);
        end = gaps == 1 ? count : done;
        while (end < count && gap_at(end) == gap) ++end;
        const Split from = filters_[gap].read(input, time + done, time + end);
        const Split to = filters_[gap + 1].read(input, time + done, time + end);
        const auto mix = [&](const float* first, const float* second, float* mixed) {
            for (int i = 0; i < end - done; ++i) {
                const float way = places[done + i] - static_cast<float>(gap);
                mixed[done + i] = first[i] + way * (second[i] - first[i]);
            }
        };
        mix(from.re, to.re, out.re);
        mix(from.im, to.im, out.im);
    }
}

}  // namespace ionosim
