#include "ionosim/real_filter.hpp"

#include <stdexcept>

#include "buffer.hpp"

namespace ionosim {

void real_filter(const std::string& kernels, const std::vector<float>& taps, const float* input,
                 std::size_t available, std::size_t count, float* output) {
    if (taps.empty() || count + taps.size() - 1 > available) {
        throw std::invalid_argument("filtering needs taps, and input under all of them");
    }
    const auto combine = find_kernels(kernels.c_str()).combine;
    const std::size_t history = taps.size() - 1;
    FloatArray from(history + kTile + kPad), to(kTile + kPad), weights;
    std::vector<const float*> rows;
    for (std::size_t k = 0; k < taps.size(); ++k) {
        if (taps[k] == 0) continue;
        weights.push_back(taps[k]);
        rows.push_back(from.data() + history - k);
    }
    for (std::size_t done = 0; done < count; done += kTile) {
        const auto length = static_cast<int>(std::min<std::size_t>(count - done, kTile));
        std::copy_n(input + done, history + length, from.begin());
        combine(rows.data(), weights.data(), static_cast<int>(rows.size()), length, to.data());
        std::copy_n(to.begin(), length, output + done);
    }
}

}  // namespace ionosim
