#include "ionosim/resample.hpp"

#include <stdexcept>

#include "buffer.hpp"
#include "clock.hpp"

namespace ionosim {

void resample(const std::string& kernels, const Pulse& pulse, const Sample* input,
              std::size_t available, std::uint64_t start, std::int64_t excess, std::size_t count,
              Sample* output) {
    if (count == 0) return;
    const Fixed step = (Fixed{1} << 64) + static_cast<Fixed>(excess);
    const auto length = static_cast<std::size_t>(pulse.length);
    if (length == 0 || length % 8 || pulse.table.size() < 2 * length ||
        whole_part(start + step * (count - 1)) + length > available) {
        throw std::invalid_argument("resampling needs a pulse, and input under all of it");
    }
    const Kernels& chosen = find_kernels(kernels.c_str());
    const int phases = pulse.phases();
    Rows tile(1, kTile + length);
    Fixed position = start;
    for (std::size_t i = 0; i < count;) {
        const std::uint64_t first = whole_part(position);
        const auto held = static_cast<int>(std::min(kTile + length, available - first));
        chosen.split(reinterpret_cast<const float*>(input + first), held, tile[0]);
        for (; i < count && whole_part(position) - first <= kTile; ++i, position += step) {
            const double phase = fraction(position) * phases;
            const auto row = static_cast<int>(phase);
            chosen.interpolate(tile[0] + static_cast<int>(whole_part(position) - first),
                               pulse.table.data() + row * length, pulse.length,
                               static_cast<float>(phase - row),
                               reinterpret_cast<float*>(output + i));
        }
    }
}

}  // namespace ionosim
