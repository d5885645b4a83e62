#include "recorded_gain.hpp"

namespace ionosim {

GainLoop::GainLoop(const std::vector<Sample>& gains, int reach)
    : length(static_cast<int>(gains.size())), overlap(reach) {
    re.reserve(length + overlap);
    im.reserve(length + overlap);
    for (int i = 0; length > 0 && i < length + overlap; ++i) {
        re.push_back(gains[i % length].real());
        im.push_back(gains[i % length].imag());
    }
}

void RecordedGain::evaluate(Time first, Time interval, int count) {
    const Pulse& pulse = spec_.interpolator->octaves.front();
    GainLoop& loop = *spec_.loop;
    Place places[kBatch];
    for (int k = 0; k < count; ++k) {
        const Fixed position = clock_.at(first + k * interval);
        const auto point = static_cast<std::int64_t>(whole_part(position)) - (pulse.length / 2 - 1);
        const auto wrapped = static_cast<int>((point % loop.length + loop.length) % loop.length);
        places[k] = place_under(pulse, wrapped, fraction(position));
    }
    clear(values(), count);
    context_.kernels.add_interpolated({loop.re.data(), loop.im.data()}, places, pulse.length, count,
                                      values());
}

}  // namespace ionosim
