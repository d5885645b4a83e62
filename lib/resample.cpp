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
    Rows tile(1, kTile + length), sums(1, kTile);
    std::vector<Place> places(kTile);
    Fixed position = start;
    for (std::size_t done = 0; done < count;) {
        const std::uint64_t first = whole_part(position);
        const auto held = static_cast<int>(std::min(kTile + length, available - first));
        chosen.split(pairs(input + first), held, tile[0]);
        const auto most = static_cast<int>(std::min<std::size_t>(count - done, kTile));
        int placed = 0;
        for (; placed < most && whole_part(position) - first <= kTile; ++placed, position += step) {
            places[placed] = place_under(pulse, static_cast<int>(whole_part(position) - first),
                                         fraction(position));
        }
        clear(sums[0], placed);
        chosen.add_interpolated(tile[0], places.data(), pulse.length, placed, sums[0]);
        chosen.merge(sums[0], placed, pairs(output + done));
        done += placed;
    }
}

}  // namespace ionosim
