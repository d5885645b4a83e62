// Independent complex Gaussian processes of one spectrum, readable at any position.
#pragma once

#include <optional>
#include <vector>

#include "buffer.hpp"
#include "clock.hpp"
#include "context.hpp"

namespace ionosim {

// The first stream's real part, at unit variance.
inline double real_normal(Split streams) {
    return 1.4142135623730951 * streams.re[0];
}

inline Sample phase_factor(double deviation, Split streams) {
    return Sample(std::polar(1.0, deviation * real_normal(streams)));
}

class GaussianProcess {
public:
    // `streams` processes for each branch. A stream does not depend on how many others
    // there are. The spectrum must outlive this object.
    GaussianProcess(const Context& context, int path, int streams, const Spectrum& spectrum);
    GaussianProcess(GaussianProcess&&) = default;  // a copy would point into the original

    // `position` counts lattice points of the first octave.
    void evaluate(Fixed position) { single_ ? evaluate_one(position) : evaluate_many(position); }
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

    // Where a position lies under a pulse.
    struct Place {
        Place(const Pulse& pulse, Fixed position);

        std::uint64_t first;
        const float* row;
        float blend;
    };

    void evaluate_one(Fixed position);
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
