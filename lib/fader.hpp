// The fading taps of one path: exact at knots, and straight lines between them.
#pragma once

#include <optional>

#include "fading.hpp"

namespace ionosim {

// A flat path has one value for each knot, and works out a batch of knots at once. Another has a
// row of taps for each knot, with their sum as one more, and a batch of one.
class Fader {
public:
    // The spec must outlive this object. A batch spans up to `batch_samples`, a power of two.
    Fader(const Context& context, const FaderSpec& spec, int batch_samples);

    // Moves to the batch that holds `time`, and returns the samples since its first knot.
    int locate(Time time);
    int batch_samples() const { return batch_ * spec_.knot_interval; }

    // The values of the batch's knots, and of the knot after them.
    Split knots(int branch) { return knots_[branch]; }
    int values_per_knot() const { return width_; }

    // For a row of taps: their change per sample, and their values in the middle of the hold
    // that lies this many samples after the knot.
    Split slopes(int branch);
    Split held_taps(int branch, int elapsed);

private:
    void fill(Time first, int count, int slot);
    void pin(Time knot, Time boundary, Time inner_knot, int slot);
    void evaluate(Time first, int count, Rows& out, int slot);
    void set_rays(int branch, int count, Split out);
    void scale(int branch, int count, Split values) const;

    Context context_;
    const FaderSpec& spec_;
    int taps_, width_, batch_;
    Clock clock_, level_clock_;
    std::vector<Fading> ends_;
    std::optional<GaussianProcess> level_;
    bool has_ray_ = false, ray_turns_ = false, is_scaled_ = false;
    std::optional<Time> first_knot_, sloped_knot_;
    Rows knots_, slopes_, pinning_, held_;
    Fixed positions_[kBatch];
    float weights_[2][kBatch];  // of the two ends
    float levels_[kBatch];
};

}  // namespace ionosim
