// Reading a signal between its samples, at a rate close to its own.
#pragma once

#include <cstddef>
#include <string>

#include "ionosim/spec.hpp"

namespace ionosim {

// Output i lies at input position (start + i * excess) / 2^64 + i, and draws on the `length`
// samples from that position's whole part on. `pulse` has a length that is a multiple of 8.
// Throws std::invalid_argument if the input is too short.
void resample(const std::string& kernels, const Pulse& pulse, const Sample* input,
              std::size_t available, std::uint64_t start, std::int64_t excess, std::size_t count,
              Sample* output);

}  // namespace ionosim
