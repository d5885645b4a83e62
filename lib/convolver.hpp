// Many fading taps, applied by overlap-save.
#pragma once

#include "blocks.hpp"
#include "fader.hpp"
#include "feed.hpp"

namespace ionosim {

// The taps run straight between knots, and so does the output between those that the two knots
// would give. Blocks sit on fixed times, so that their rounding is the same in every run.
class Convolver {
public:
    // The spec must outlive this object.
    Convolver(const Context& context, const PathSpec& spec, const Blocks& blocks);

    // How far before time t it reads its feed to serve t.
    static int look_back(const Blocks& blocks) { return blocks.head + blocks.size * blocks.parts; }

    // Moves to the block that holds `time`, and returns the samples since its start. Without a
    // feed, the blocks hold the filter.
    int locate(DelayLine& input, Feed* feed, Fader& fader, Time time);

    // Of the block, from all taps but the head.
    Split output(int branch) { return outputs_[branch] + (blocks_.size - blocks_.hop); }

    void forget() { block_.reset(); }

private:
    void take_input(DelayLine& input, Feed* feed, Time block);
    void transform_taps(Fader& fader, Time knot);
    void transform_knot(Split taps, Split spectra);
    void hold_taps(int elapsed);
    void apply(Split spectra, Split out);
    Split input_spectrum(Time block);
    Split before(int branch) { return knots_[2 * branch + first_row_]; }
    Split after(int branch) { return knots_[2 * branch + 1 - first_row_]; }

    Context context_;
    const PathSpec& spec_;
    Blocks blocks_;
    int bins_;  // of all parts
    Fft fft_;
    Rows inputs_;  // one for each part, in a ring
    std::vector<Split> terms_;
    Rows filter_, knots_, held_, outputs_, later_;
    int first_row_ = 0;
    std::optional<Time> block_, knot_, hold_;
};

}  // namespace ionosim
