// What all parts of one engine share.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "kernels/kernels.hpp"

namespace ionosim {

enum class Purpose { noise, fading, impulses };

struct Context {
    const Kernels& kernels;
    std::uint64_t key;
    int branches;

    // The key of one independent random sequence. Each step is SplitMix64's bijection.
    std::uint64_t key_for(Purpose purpose, int path, int branch, int octave) const {
        std::uint64_t mixed = key;
        for (const int part : {static_cast<int>(purpose), path, branch, octave}) {
            mixed += 0x9E3779B97F4A7C15u * static_cast<std::uint64_t>(part + 1);
            mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9u;
            mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBu;
            mixed ^= mixed >> 31;
        }
        return mixed;
    }
};

}  // namespace ionosim
