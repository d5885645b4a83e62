// The random parts of one path's gain, for one set of parameters.
#pragma once

#include <optional>

#include "gaussian_process.hpp"
#include "recorded_gain.hpp"
#include "screen.hpp"

namespace ionosim {

// It works on a batch of knots if it is flat, and on one knot otherwise. Each part is added with
// a weight for each knot, so that two fadings can be blended.
class Fading {
public:
    // The spec must outlive this object.
    Fading(const Context& context, const FadingSpec& spec);

    // The positions are those at the times first + k interval, and must last until the next call.
    void evaluate(const Fixed* positions, int count, Time first, Time interval);

    // The ray as a level and a phase, which blend without a dip. With `apart`, the phase of a
    // screen is taken out of its field too.
    void add_ray(int branch, const float* weights, bool apart, Split levels, double* cycles);

    // To the gains at 0 Hz and, unless centre.re is null, to the taps around that centre.
    void add_diffuse(int branch, const float* weights, Split sums, Split centre);

private:
    Split correlated(int branch);
    void scatter(Split streams, float scale, Split taps) const;

    Context context_;
    const FadingSpec& spec_;
    int streams_;
    std::optional<GaussianProcess> process_;
    std::optional<Screen> screen_;
    std::optional<RecordedGain> recorded_;
    const Fixed* positions_ = nullptr;
    int count_ = 0;
    Rows mixed_;
};

}  // namespace ionosim
