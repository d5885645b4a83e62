// What a spec must satisfy for the engine to stay within its arrays.
#pragma once

#include "ionosim/engine.hpp"

namespace ionosim {

// Throws std::invalid_argument.
void check(const EngineOptions& options);
void check(const EngineOptions& options, const PathSpec& path);
void check(const EngineOptions& options, const ChannelSpec& spec);

}  // namespace ionosim
