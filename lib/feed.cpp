#include "feed.hpp"

namespace ionosim {
namespace {

float* pairs(Sample* samples) {
    return reinterpret_cast<float*>(samples);
}

}  // namespace

Feed::Feed(const Kernels& kernels, const PathSpec& spec)
    : kernels_(kernels),
      spec_(spec),
      filter_(1, std::max<std::size_t>(spec.filter.size(), 2 * spec.fft_hop)) {
    if (spec.filter.empty()) return;
    filtered_.emplace(spec.taps + kTile + spec.fft_hop, std::max(kTile, spec.fft_hop));

    const Sample* values = spec.filter.data();
    int length = static_cast<int>(spec.filter.size());
    if (spec.fft_hop) {
        const int size = 2 * spec.fft_hop;
        fft_.emplace(size);
        for (int k = 0; k < length; ++k) fft_->samples()[k] = values[k] / static_cast<float>(size);
        fft_->forward();
        values = fft_->bins();
        length = size;
    }
    kernels.split(reinterpret_cast<const float*>(values), length, filter_[0]);
    real_ = std::all_of(values, values + length, [](Sample tap) { return tap.imag() == 0; });
}

Time Feed::look_ahead(const PathSpec& spec) {
    return std::max(spec.fft_hop - 1, 0) - spec.delay;
}

Time Feed::look_back(const PathSpec& spec) {
    return spec.delay + spec.taps + std::max<Time>(spec.filter.size(), 2 * spec.fft_hop);
}

Split Feed::read(DelayLine& input, Time time, int count) {
    if (!filtered_) return input.at(time - spec_.delay);

    if (!primed_) {
        // Blocks sit on fixed times, so that their rounding is the same in every run.
        const Time first = time - (spec_.taps - 1);
        filtered_->restart(fft_ ? first - offset_in(first, spec_.fft_hop) : first);
        primed_ = true;
    }
    while (filtered_->end() < time + count) {
        if (fft_) {
            convolve_block(input);
            continue;
        }
        const Time next = filtered_->end();
        const auto length = static_cast<int>(std::min<Time>(time + count - next, kTile));
        kernels_.fir(input.at(next - spec_.delay), {filter_[0].re, real_ ? nullptr : filter_[0].im},
                     static_cast<int>(spec_.filter.size()), length, filtered_->append(length),
                     false);
    }
    return filtered_->at(time);
}

// One step of overlap-save.
void Feed::convolve_block(DelayLine& input) {
    const int hop = spec_.fft_hop;
    kernels_.merge(input.at(filtered_->end() - spec_.delay - hop), 2 * hop, pairs(fft_->samples()));
    fft_->forward();
    kernels_.multiply(filter_[0], 2 * hop, pairs(fft_->bins()));
    fft_->backward();
    kernels_.split(pairs(fft_->samples() + hop), hop, filtered_->append(hop));
}

}  // namespace ionosim
