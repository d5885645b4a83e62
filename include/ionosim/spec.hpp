// What the engine is asked to do, in samples and cycles per sample.
#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <vector>

namespace ionosim {

using Sample = std::complex<float>;

// Sample index. Output sample n of a stream has time n - latency, so the latency moves
// neither the fading nor the noise against the signal.
using Time = std::int64_t;

// One octave of a Gaussian process: white noise on a lattice, smoothed by a pulse.
struct Pulse {
    int length = 0;  // lattice points under the pulse; a multiple of 8
    // (phases + 1) rows of `length` weights. Row p serves a position p / phases past the
    // lattice point that has weight length / 2 - 1.
    std::vector<float> table;

    int phases() const { return static_cast<int>(table.size()) / length - 1; }
};

// A Doppler spectrum. The lattice of each octave is twice as dense as the one before.
struct Spectrum {
    std::vector<Pulse> octaves;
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

// A log-normal factor on a path. All paths that have one draw the same, for every branch.
struct SlowLevel {
    double deviation = 0;  // nepers
    std::shared_ptr<Spectrum> spectrum;
    double lattice_rate = 0;
};

// A fixed filter, then fading taps, then a frequency shift.
struct PathSpec {
    Time delay = 0;              // of the filter's first tap; negative looks ahead
    std::vector<Sample> filter;  // sums to 1; none means a plain delay
    int fft_hop = 0;             // block length of FFT convolution; 0 convolves directly

    int taps = 1;
    int steady_tap = 0;
    Sample steady;
    float diffuse = 0;
    Scatterers scatterers;
    std::shared_ptr<Spectrum> spectrum;
    double lattice_rate = 0;  // points of the first octave per sample
    int knot_interval = 1;    // samples between exact tap values; a power of two
    int hold = 0;  // if not 0, the taps move in steps of this many samples, at half the cost
    std::vector<Sample> mixing;  // branches x branches, row by row; none means independent

    int stream = 0;  // paths with the same one draw the same random numbers

    // If not 0, the path has no diffuse part, and its steady ray turns by a Gaussian phase.
    double phase_deviation = 0;
    double deviation_rate = 0;  // its change per sample since shift_time; not behind a screen
    Diffraction diffraction;

    SlowLevel slow_level;

    std::vector<Sample> outputs;  // a factor for each branch; none means 1

    double shift = 0;       // cycles per sample, at shift_time
    double shift_rate = 0;  // its change per sample
    Time shift_time = 0;

    // A further turn of the whole path, in cycles at shift_time, and its change per sample.
    // Unlike the shift's phase, it is not carried over from an earlier spec.
    double carrier_phase = 0;
    double carrier_rate = 0;

    bool reaches(int branch) const { return outputs.empty() || outputs[branch] != Sample(); }
};

// Noise power that changes from cell to cell, alike on all branches. Its mean is 1.
struct Impulses {
    int cell = 0;         // samples; 0 for steady noise
    float threshold = 0;  // a cell holds a burst with probability exp(-threshold)
    float floor = 1;      // the power of every cell
    float burst = 0;      // the mean of a burst's further, exponentially distributed power
};

struct Tone {
    double frequency = 0;  // cycles per sample
    float amplitude = 0;
};

struct ChannelSpec {
    std::vector<PathSpec> paths;
    float noise_amplitude = 0;  // rms, on each branch
    Impulses impulses;
    std::vector<Tone> tones;  // added to each branch
    // Whether noise and tones are given for an input of power 1, and follow its measured power.
    bool follows_power = false;
};

}  // namespace ionosim
