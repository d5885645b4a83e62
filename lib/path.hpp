// One path: its feed, its fading taps and its turning phase.
#pragma once

#include "convolver.hpp"
#include "rotor.hpp"

namespace ionosim {

// Rows for one tile, which all paths of a stage use in turn.
struct Scratch {
    explicit Scratch(int branches) : rows(2 * branches + 2, kTile + kPad), ones(1, kTile) {
        std::fill_n(ones[0].re, kTile, 1.0f);
    }

    Rows rows, ones;
};

class Path {
public:
    // The spec must outlive this object.
    Path(const Context& context, const PathSpec& spec, Time usable_latency);

    // How far before time t the input is read to serve t.
    Time look_back() const;

    // Whether it leaves the signal as it is.
    bool only_copies() const;

    void forget_input();

    // Fills, or adds to, one row for each branch, and with `gains` as many rows again with the
    // gains at 0 Hz. The samples lie within one tile.
    void render(DelayLine& input, Time time, int count, bool gains, Scratch& scratch, Rows& out,
                bool adds);

    // See Engine::taps.
    static std::vector<Sample> taps(const Context& context, const PathSpec& spec,
                                    const std::vector<Time>& times);

private:
    // Samples that lie within one batch of knots, and within one hold and one block.
    struct Piece {
        Time time;
        int count;
        int elapsed;  // since the batch's first knot
        int offset;   // in the rows
    };

    void fade(DelayLine& input, Time time, int count, Split ones, Rows& out, bool adds);
    void apply_taps(DelayLine& input, const Piece& piece, Rows& out, bool adds);
    void apply_gains(Split in, const Piece& piece, Rows& out, int first_row, bool adds);
    Split enveloped(Split row, int branch, Time time, int count, Scratch& scratch) const;

    Context context_;
    const PathSpec& spec_;
    std::optional<Blocks> blocks_;
    std::optional<Feed> feed_;
    Fader fader_;
    std::optional<Convolver> convolver_;
    Rotor rotor_;
};

}  // namespace ionosim
