#include "ionosim/resample.hpp"

#include <stdexcept>

#include "clock.hpp"
#include "kernels/kernels.hpp"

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
    const auto interpolate = find_kernels(kernels.c_str()).interpolate;
    const auto phases = static_cast<double>(pulse.table.size() / length - 1);
    Fixed position = start;
    for (std::size_t i = 0; i < count; ++i, position += step) {
        const double phase = fraction(position) * phases;
        const auto row = static_cast<int>(phase);
        interpolate(reinterpret_cast<const float*>(input + whole_part(position)),
                    pulse.table.data() + row * length, pulse.length,
                    static_cast<float>(phase - row), reinterpret_cast<float*>(output + i));
    }
}

}  // namespace ionosim
