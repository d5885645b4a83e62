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
    void evaluate(Fixed position);
    Split values(int branch) { return in_row(values_.data(), branch); }

private:
    // The white noise near the latest position, one row for each lattice point.
    struct Octave {
        const Pulse* pulse;
        int slots;
        std::vector<std::uint64_t> keys, points;
        FloatArray rows;
        std::optional<std::uint64_t> first_term;
    };

    Split in_row(float* row, int branch) const {
        return {row + 2 * branch * stride_, row + (2 * branch + 1) * stride_};
    }
    const float* noise_at(Octave& octave, std::uint64_t point);

    Context context_;
    int stride_;
    std::vector<Octave> octaves_;
    std::vector<const float*> terms_;
    FloatArray weights_, values_;
};

}  // namespace ionosim
