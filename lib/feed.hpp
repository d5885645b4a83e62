// The input as one path sees it: delayed, and through the path's fixed filter.
#pragma once

#include <optional>

#include "buffer.hpp"
#include "fft.hpp"

namespace ionosim {

// A feed depends on the input alone, so it can join a stream at any time.
class Feed {
public:
    // The spec must outlive this object.
    Feed(const Kernels& kernels, const PathSpec& spec);

    // How far after and before time t the input is read to serve t.
    static Time look_ahead(const PathSpec& spec);
    static Time look_back(const PathSpec& spec);

    // Samples from `time` on, valid from spec.taps - 1 before it. `count` is within a tile.
    Split read(DelayLine& input, Time time, int count);

    void forget() { primed_ = false; }

private:
    void convolve_block(DelayLine& input);

    const Kernels& kernels_;
    const PathSpec& spec_;
    bool primed_ = false;
    bool real_ = true;
    Rows filter_;  // its taps, or its spectrum for FFT convolution
    std::optional<Fft> fft_;
    std::optional<DelayLine> filtered_;
};

}  // namespace ionosim
