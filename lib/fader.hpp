// The fading taps of one path: exact at knots, and straight lines between them.
#pragma once

#include <optional>

#include "gaussian_process.hpp"
#include "screen.hpp"

namespace ionosim {

class Fader {
public:
    // The spec must outlive this object.
    Fader(const Context& context, const PathSpec& spec);

    void continue_from(const Fader& other, Time time) {
        clock_.continue_from(other.clock_, time);
        level_clock_.continue_from(other.level_clock_, time);
        knot_.reset();
    }

    Clock& clock() { return clock_; }
    Clock& level_clock() { return level_clock_; }

    // Moves to the last knot at or before `time`, and returns the samples since that knot.
    int locate(Time time);

    // At the knot, and their change per sample. Entry spec.taps holds the sum of the taps.
    Split taps(int branch) { return knots_[first_row_ + branch]; }
    Split slopes(int branch) { return slopes_[branch]; }

    // The sum of the taps.
    Sample gain(int branch, Time time);

    // In the middle of the hold that lies this many samples after the knot.
    Split held_taps(int branch, int elapsed);

private:
    void evaluate(Time time, int first_row);
    float slow_level(Time time);
    Sample steady_ray(int branch, Time time, Fixed position);
    Split correlated(int branch);
    void scatter(Split streams, Split taps) const;

    Context context_;
    const PathSpec& spec_;
    int streams_;
    Clock clock_, level_clock_;
    std::optional<GaussianProcess> process_, level_;
    std::optional<Screen> screen_;
    std::optional<Time> knot_;
    int first_row_ = 0;  // of the present knot in knots_; the next one has the other half
    Rows knots_, slopes_, held_, mixed_;
};

}  // namespace ionosim
