// A filter for real samples, whose cost follows the number of taps that are not zero.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace ionosim {

// output[i] = sum of taps[k] * input[i + taps.size() - 1 - k], for i below `count`.
// Throws std::invalid_argument if the input is too short.
void real_filter(const std::string& kernels, const std::vector<float>& taps, const float* input,
                 std::size_t available, std::size_t count, float* output);

}  // namespace ionosim
