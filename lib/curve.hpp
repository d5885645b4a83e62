// A smooth function of a span's share, for every sample and at little cost.
#pragma once

#include "buffer.hpp"

namespace ionosim {

// Writes value(span.share(t)) for `count` times from `time` on: exact at the span's ends and at
// 256 points or more between them, and straight from point to point.
template <typename Value>
void trace(const Span& span, Time time, int count, float* out, Value value) {
    const Time cell = std::clamp<Time>((span.end - span.begin) / 256, 1, kTile);
    for (int done = 0, length; done < count; done += length) {
        const Time now = time + done;
        if (now < span.begin || now >= span.end) {
            const Time left = now < span.begin ? span.begin - now : count;
            length = static_cast<int>(std::min<Time>(count - done, left));
            std::fill_n(out + done, length, static_cast<float>(value(now < span.begin ? 0 : 1)));
            continue;
        }
        const auto since = static_cast<int>((now - span.begin) % cell);
        const Time from = now - since, to = std::min(from + cell, span.end);
        length = static_cast<int>(std::min<Time>(count - done, to - now));
        const double first = value(span.share(from)), last = value(span.share(to));
        const auto level = static_cast<float>(first);
        const auto slope = static_cast<float>((last - first) / static_cast<double>(to - from));
        for (int i = 0; i < length; ++i) {
            out[done + i] = level + slope * static_cast<float>(since + i);
        }
    }
}

}  // namespace ionosim
