// The mean power of a stream while it is active, held through its pauses.
#pragma once

#include <array>
#include <complex>
#include <cstddef>

#include "ionosim/spec.hpp"

namespace ionosim {

// Tells a pause from a trough of the modulation by its shape, and so at any sample rate: a pause
// lasts far longer than the fall into it took.
class DipShape {
public:
    // Takes a block's power over that of the signal.
    void add(double level);
    bool is_pause() const;

private:
    static constexpr int kLevels = 12;
    static constexpr double kEdges[kLevels] = {1.6,   0.8,    0.4,    0.2,    0.1,    0.05,
                                               0.025, 0.0125, 0.0063, 0.0031, 0.0016, 0.0008};
    std::array<double, kLevels> blocks_under_{};  // since the input last stood above each level
};

// It works in blocks that it counts itself, so the result does not depend on how the stream is
// cut. A silence, which is a block's length of exact zeros or more, enters no block: bursts of any
// length are joined end to end. It holds only plain numbers, and is copied as such.
class PowerMeter {
public:
    struct Reading {
        double power = 0;                            // as power(), but up to date and not in steps
        double floor_energy = 0, floor_samples = 0;  // of the pauses, as far as they are not zeros
        double floor = 0;           // their median power, which the edges of bursts do not raise
        double silent_samples = 0;  // with the zeros at the start and at the end
        double transient_energy = 0, transient_samples = 0;  // of a start that was left out
        // Over the samples that are not zeros, up to the length of the memory:
        std::complex<double> mean, mean_square;
        double mean_power = 0;
        bool means_are_final = false;
    };

    PowerMeter() = default;
    // The mean reaches back over `memory` active samples. A loud start of up to `transient`
    // samples is left out. With `real`, only real parts count.
    PowerMeter(double memory, double transient, bool real)
        : memory_(memory), longest_transient_(transient / kBlock), real_(real) {}

    // Takes samples up to the one after which power() changes, or all. Returns how many.
    int take(const Sample* samples, int count);
    // A silence that is not shown to it. Returns whether power() has changed.
    bool begin_silence();
    // Takes a whole signal, with a silence on either side.
    void take_burst(const Sample* samples, std::size_t count);

    // 0 until there has been a signal.
    double power() const { return power_; }
    double active_samples() const { return active_blocks_ * kBlock; }
    Reading reading() const;

    // A lull is a time as long as the memory, in which the input is not zero but stays 10 dB under
    // power(). It may be a pause or a weaker signal: only the user knows.
    bool in_lull() const { return lull_.blocks * kBlock >= memory_; }
    // By what factor the latest lull lay under power(), or 0 if there has been none.
    double lull_depth() const { return lull_depth_; }
    // By what factor power() has last fallen back from what proved a click, or 0.
    double click() const { return click_; }

    static constexpr int kBlock = 32;

private:
    static constexpr int kBins = 1024;  // four for each exponent of a float

    struct Sum {
        double energy = 0, blocks = 0;
        void add(double power) { energy += power, ++blocks; }
    };
    struct Entry {
        int bin = 0;
        double power = 0, weight = 0;
    };

    bool are_zeros(const Sample* samples, int count) const;
    // These return whether power() has changed.
    bool take_one(Sample sample);
    bool append(const Sample* samples, int count);
    bool add_block(const Sample* block);
    float power_of(const Sample* block) const;
    void add_to_means(const Sample* block);
    void add_to_pause(float power);
    void add_to_signal(float power, bool is_of_clicks);
    bool drops_transient(float power);
    void record(const Entry& entry);
    Sum signal() const;
    bool refresh();
    void watch_for_lull(float power);

    double memory_ = 1, longest_transient_ = 0;
    bool real_ = false;

    std::array<Sample, kBlock> partial_{};
    int held_ = 0, bursts_in_block_ = 0;  // which begin in it
    double zeros_ = 0;  // the latest; until it is a silence, it may yet prove part of the signal
    double silent_samples_ = 0;  // of earlier silences
    bool is_silent_ = true, follows_silence_ = false;

    // The signal's weaker blocks are kept in the bin of its mean, so only pauses lie far below.
    std::array<Sum, kBins> bins_{};
    int lowest_ = kBins - 1, highest_ = 0;
    DipShape shape_;
    Sum dip_;  // not yet known to be a pause or a trough
    bool in_pause_ = true;
    Entry latest_;           // of the signal
    float previous_ = 0;     // the power of the block before
    int since_refresh_ = 0;  // blocks recorded
    double active_since_refresh_ = 0;
    double power_ = 0, active_blocks_ = 0;

    Sum start_, after_start_, transient_;
    double loudest_ = 0, recent_ = 0;
    bool start_is_judged_ = false;

    std::complex<double> sum_, sum_of_squares_;
    Sum averaged_;
    Sum lull_;
    double lull_depth_ = 0, click_ = 0;
};

}  // namespace ionosim
