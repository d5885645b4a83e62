// The amplifier and the gain controls of the two radios. The caller keeps their state.
//
// `drive` scales each sample to the nominal envelope of 1, and is 0 while that is not known.
#pragma once

#include <cstddef>

#include "ionosim/spec.hpp"

namespace ionosim {

// The shares of the way to its aim that a control goes in one sample.
struct Response {
    double attack, release;
};

// Rapp's amplifier, in place. It saturates at an envelope of `saturation`.
void compress(Sample* samples, const double* drive, std::size_t count, double saturation,
              double smoothness);

// The ALC, in place. Its gain follows `detected`, and runs from `overshoot` nepers down to 0.
// Returns the last gain.
double run_alc(Sample* samples, const Sample* detected, const double* drive, std::size_t count,
               Response response, double overshoot, double gain);

// The AGC's gains, which are 1 over a level that never falls under `floor`. Returns the last level.
double run_agc(const Sample* samples, const double* drive, std::size_t count, Response response,
               double floor, double level, float* gains);

}  // namespace ionosim
