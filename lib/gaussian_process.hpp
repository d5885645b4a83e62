// Independent complex Gaussian processes of one spectrum, readable at any position.
#pragma once

#include <optional>
#include <vector>

#include "buffer.hpp"
#include "clock.hpp"
#include "context.hpp"

namespace ionosim {

// The most positions that are worked out in one call.
constexpr int kBatch = 64;

// A real part, at unit variance.
inline double real_normal(Split values, int at) {
    return 1.4142135623730951 * values.re[at];
}

class GaussianProcess {
public:
    // `streams` processes for each branch. A stream does not depend on how many others
    // there are. The spectrum must outlive this object.
    GaussianProcess(const Context& context, int path, int streams, const Spectrum& spectrum);
    GaussianProcess(GaussianProcess&&) = default;  // a copy would point into the original

    // Positions count lattice points of the first octave. One stream takes up to kBatch of them
    // and has a value for each. Several streams take one, and have a value each.
    void evaluate(const Fixed* positions, int count) {
        single_ ? evaluate_one(positions, count) : evaluate_many(*positions);
    }
    Split values(int branch) { return in_row(values_.data(), branch); }

private:
    // The white noise near the latest position. Many streams have a row for each lattice point,
    // so that vectors run across the streams. One stream has a window that runs along them.
    struct Octave {
        const Pulse* pulse;
        std::vector<std::uint64_t> keys;
        std::optional<std::uint64_t> first;  // of the terms, or of the window
        int slots = 2;
        std::vector<std::uint64_t> points = {};
        FloatArray rows = {};
    };

    void evaluate_one(const Fixed* positions, int count);
    void evaluate_many(Fixed position);
    Split in_row(float* row, int branch) const {
        return {row + 2 * branch * stride_, row + (2 * branch + 1) * stride_};
    }
    const float* noise_at(Octave& octave, std::uint64_t point);

    Context context_;
    bool single_;
    int stride_;
    std::vector<Octave> octaves_;
    std::vector<const float*> terms_;
    FloatArray weights_, values_;
};

}  // namespace ionosim
