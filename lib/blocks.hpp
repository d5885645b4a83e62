// Whether a path's fading taps are applied by FFT, and in what blocks.
#pragma once

#include <optional>

#include "ionosim/spec.hpp"

namespace ionosim {

struct Blocks {
    int hop = 0;   // samples that one block gives; a power of two
    int size = 0;  // of the transforms
    // The first taps go directly, where the latency has no room for a block to wait for them.
    int head = 0;
    // The others are cut into parts. Several parts have `hop` taps each.
    int parts = 1;
    bool holds_filter = false;  // whether the path's one filter is part of the same transform

    // The cheapest way, by a model that is the same on every CPU. None is the direct one.
    static std::optional<Blocks> choose(const PathSpec& path, int branches, Time usable_latency);
};

}  // namespace ionosim
