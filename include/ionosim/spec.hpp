// What the engine is asked to do, in samples and cycles per sample.
#pragma once

#include <algorithm>
#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ionosim {

using Sample = std::complex<float>;

// Sample index. Output sample n of a stream has time n - latency, so the latency moves
// neither the fading nor the noise against the signal.
using Time = std::int64_t;

// The time over which something changes.
struct Span {
    Time begin = 0, end = 1;
    bool eased = false;  // along a curve that starts and ends level, and not in a straight line

    // 0 at its begin and 1 at its end, and onward in a straight line.
    double progress(Time time) const {
        return static_cast<double>(time - begin + eased) / static_cast<double>(end - begin);
    }

    // How much of the change is done.
    double share(Time time) const { return share_at(progress(time)); }
    double share_at(double progress) const {
        const double x = std::clamp(progress, 0.0, 1.0);
        return eased ? x * x * (3 - 2 * x) : x;
    }
};

// A number at the two ends of a span.
struct Ramp {
    double first = 0, last = 0;

    double at(double share) const { return first + share * (last - first); }
};

// A count of cycles or lattice points. At n samples after `since` it reads
// origin + rate n + drift n^2 / 2 + square n^2 + cube n^3.
struct ClockSpec {
    std::uint64_t whole = 0, fraction = 0;  // the origin, with 64 bits on each side of the point
    Time since = 0;
    double rate = 0;
    double drift = 0;             // exact for ever, but only in the fraction, as a phase needs
    double square = 0, cube = 0;  // exact to 1e-16 of their terms, for a limited time
};

// Weights that read a sequence between its points.
struct Pulse {
    int length = 0;  // points under the pulse; a multiple of 8
    // (phases + 1) rows of `length` weights. Row p serves a position p / phases past the
    // point that has weight length / 2 - 1.
    std::vector<float> table;
    int phases = 0;

    Pulse(int points, std::vector<float> weights)
        : length(points),
          table(std::move(weights)),
          phases(points > 0 ? static_cast<int>(table.size()) / points - 1 : 0) {}
};

// A Doppler spectrum, as the pulses that smooth white noise on a lattice. The lattice of each
// octave is twice as dense as the one before.
struct Spectrum {
    std::vector<Pulse> octaves;
};

// A delay that moves. A straight one goes on beyond its span, as far as its limits allow.
struct Slide {
    Ramp delay;
    double lowest = 0, highest = 0;
    double lead = 0;  // progress by which it moves early, since its filter delays the movement too
    std::shared_ptr<Spectrum> interpolator;  // of one pulse
};

struct FilterSpec {
    std::optional<Slide> slide;  // which the signal passes first
    Time delay = 0;              // of the first tap; negative looks ahead
    std::vector<Sample> taps;    // sum to 1; none means a plain delay
    int fft_hop = 0;             // block length of FFT convolution; 0 convolves directly
};

// A path's delay and dispersion. Several filters stand evenly over the span, and blend in turn.
struct FeedSpec {
    Span span;
    std::vector<FilterSpec> filters;
};

// How the diffuse part of a path spreads over its taps.
struct Scatterers {
    std::vector<float> amplitudes;  // unit sum of squares; none means flat fading
    std::vector<int> first_taps;    // where the kernel of each scatterer begins
    std::vector<float> kernels;     // one row each, all of one width, each summing to 1
};

// Turns the phase of a path into the field behind a screen. Lengths are in lattice points.
struct Diffraction {
    std::vector<Sample> kernel;   // centred; none means that the phase is seen as it is
    double step = 1;              // of the kernel's grid
    std::vector<double> offsets;  // where each branch looks
};

// Measured gains that repeat. The first `overlap` points follow the last again.
struct GainLoop {
    int length = 0, overlap = 0;
    std::vector<float> re, im;

    GainLoop(const std::vector<Sample>& gains, int reach);
};

struct Replay {
    std::shared_ptr<GainLoop> loop;
    std::shared_ptr<Spectrum> interpolator;  // of one pulse
    ClockSpec clock;                         // counts the loop's points
};

// A steady ray, and a diffuse part around it.
struct FadingSpec {
    int taps = 1;
    int centre = 0;  // the ray's tap, which has no delay
    float steady = 0;
    double phase = 0;  // of the ray, in rad
    float diffuse = 0;
    Scatterers scatterers;
    std::shared_ptr<Spectrum> spectrum;
    std::vector<Sample> mixing;  // branches x branches, row by row; none means independent

    int stream = 0;  // paths with the same one draw the same random numbers

    // If not 0, the path has no diffuse part, and its steady ray turns by a Gaussian phase.
    double phase_deviation = 0;
    Diffraction diffraction;

    // Nepers of a log-normal factor. All paths that have one draw the same, for every branch.
    double level_deviation = 0;

    std::vector<Sample> outputs;  // a factor for each branch; none means 1

    std::optional<Replay> replay;  // a flat diffuse part that was measured, and is not drawn

    bool reaches(int branch) const { return outputs.empty() || outputs[branch] != Sample(); }
};

// One fading, or two between which it glides. Both draw on the same random numbers.
struct FaderSpec {
    Span span;
    std::vector<FadingSpec> ends;
    int knot_interval = 1;  // samples between exact tap values; a power of two
    int hold = 0;         // if not 0, the taps move in steps of this many samples, at half the cost
    bool pinned = false;  // whether the taps are exact at the span's ends too
    ClockSpec lattice;    // of the first octave
    ClockSpec level_lattice;
    std::shared_ptr<Spectrum> level_spectrum;

    int centre() const { return std::max(ends.front().centre, ends.back().centre); }
    int taps() const {
        const FadingSpec &first = ends.front(), &last = ends.back();
        return centre() + std::max(first.taps - first.centre, last.taps - last.centre);
    }
    bool reaches(int branch) const {
        return ends.front().reaches(branch) || ends.back().reaches(branch);
    }
};

// The part of a path in a crossfade.
struct Envelope {
    Span span;
    Ramp gain;
    std::vector<Ramp> turns;  // cycles, for each branch
};

// A filter, then fading taps, then a turning phase.
struct PathSpec {
    FeedSpec feed;
    FaderSpec fader;
    ClockSpec phase;
    std::optional<Envelope> envelope;
};

// Noise power that changes from cell to cell, alike on all branches. Its mean is 1.
struct Impulses {
    int cell = 0;         // samples; 0 for steady noise
    float threshold = 0;  // a cell holds a burst with probability exp(-threshold)
    float floor = 1;      // the power of every cell
    float burst = 0;      // the mean of a burst's further, exponentially distributed power
};

struct Noise {
    float amplitude = 0;  // rms
    Impulses impulses;
    // Whether it and the tones are given for an input of power 1, and follow its measured power.
    bool follows_power = false;
};

struct Tone {
    ClockSpec phase;
    Ramp amplitude;
};

// What is added to each branch. Over a straight span, levels move evenly in dB.
struct DisturbanceSpec {
    Span span;
    Noise first, last;
    std::vector<Tone> tones;
};

struct ChannelSpec {
    std::vector<PathSpec> paths;
    DisturbanceSpec added;
    // How far a path may look ahead in order to work in blocks. Those set the rounding.
    Time usable_latency = 0;
};

}  // namespace ionosim
