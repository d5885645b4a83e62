// The field behind a phase screen of endless length.
#pragma once

#include <optional>

#include "fft.hpp"
#include "gaussian_process.hpp"

namespace ionosim {

// The phase is a Gaussian process that can be read anywhere, and diffraction is a finite
// filter on a grid. So each block of the field is exact, and blocks join without a seam.
class Screen {
public:
    // The spec must outlive this object.
    Screen(const Context& context, const PathSpec& spec);

    // `position` counts lattice points of the phase's first octave.
    Sample field(int branch, Fixed position);

private:
    struct Block {
        std::optional<SignedFixed> number;
        std::vector<Sample> field;
    };

    void fill(Block& block, SignedFixed number);

    const PathSpec& spec_;
    GaussianProcess phase_;
    SignedFixed step_;
    int size_, hop_;
    Fft fft_;
    std::vector<Sample> response_;
    std::vector<Block> blocks_;  // the latest of each branch
};

}  // namespace ionosim
