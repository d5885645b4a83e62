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
    struct Sight {
        Sample field;
        double cycles;  // of the screen's own phase, straight above
    };

    // The spec must outlive this object.
    Screen(const Context& context, const FadingSpec& spec);

    // `position` counts lattice points of the phase's first octave.
    Sight at(int branch, Fixed position);

private:
    struct Block {
        std::optional<SignedFixed> number;
        std::vector<Sample> field;
        std::vector<double> cycles;
    };

    void fill(Block& block, SignedFixed number);

    const Kernels& kernels_;
    const FadingSpec& spec_;
    GaussianProcess phase_;
    SignedFixed step_;
    int size_, hop_;
    Fft fft_;
    Rows response_, values_;
    std::vector<double> cycles_;
    std::vector<Block> blocks_;  // the latest of each branch
};

}  // namespace ionosim
