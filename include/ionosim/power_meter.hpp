// The mean power of a stream while it is active, held through its silences.
#pragma once

#include <array>

#include "ionosim/spec.hpp"

namespace ionosim {

// It works in blocks that it counts itself, so the result does not depend on how the stream is
// cut. A block is silent if it lies 20 dB under the mean of those that are not. It holds only
// plain numbers, and is copied as such.
class PowerMeter {
public:
    PowerMeter() = default;
    // The mean reaches back over `memory` active samples. With `real`, only real parts count.
    PowerMeter(double memory, bool real) : memory_(memory), real_(real) {}

    // Takes samples up to the one after which power() changes, or all. Returns how many.
    int take(const Sample* samples, int count);

    // 0 until there has been a signal.
    double power() const { return power_; }
    double active_samples() const { return active_blocks_ * kBlock; }

    // A lull is a time as long as the memory, in which the input is not zero but stays 10 dB under
    // power(). It may be a pause or a weaker signal: only the user knows.
    bool in_lull() const { return quiet_blocks_ * kBlock >= memory_; }
    // By what factor the latest lull lay under power(), or 0 if there has been none.
    double lull_depth() const { return lull_depth_; }

private:
    static constexpr int kBlock = 32;
    static constexpr int kBins = 256;  // one for each exponent of a float, so 3 dB wide

    // Returns whether power() has changed.
    bool add_block(const Sample* block);
    void record(float power, double weight);
    bool refresh();
    void watch_for_lull(float power);

    double memory_ = 1;
    bool real_ = false;

    std::array<Sample, kBlock> partial_{};
    int held_ = 0;

    std::array<double, kBins> energies_{}, blocks_{};
    int lowest_ = kBins - 1, highest_ = 0;
    float previous_ = 0;          // the power of the block before
    double previous_weight_ = 0;  // with which that was recorded
    int since_refresh_ = 0;       // blocks recorded
    int active_since_refresh_ = 0;
    double power_ = 0, active_blocks_ = 0;
    double quiet_blocks_ = 0, quiet_energy_ = 0, lull_depth_ = 0;
};

}  // namespace ionosim
