// The turning phase of one path or tone.
#pragma once

#include <complex>

#include "buffer.hpp"
#include "clock.hpp"

namespace ionosim {

// The phase is exact at the start of each tile and tabulated within it, so no error builds up.
class Rotor {
public:
    Rotor(const Kernels& kernels, const ClockSpec& phase)
        : kernels_(kernels), clock_(phase), table_(1, is_still() ? 0 : kTile) {}

    Sample at(Time time) const {
        return Sample(std::polar(1.0, kTwoPi * fraction(clock_.at(time))));
    }

    bool is_still() const { return clock_.stays_at_zero(); }

    // Adds the turned samples, which lie within one tile, to `sum`.
    void add(Split samples, Time time, int count, Split sum) {
        if (is_still()) return kernels_.add_scaled(samples, 1, count, sum);
        const int offset = offset_in(time, kTile);
        const Time tile = time - offset;
        if (!tabulated_ || (*tabulated_ != tile && !clock_.is_steady())) tabulate(tile);
        const Sample start = at(tile);
        kernels_.add_product(samples, table_[0] + offset, start.real(), start.imag(), count, sum);
    }

private:
    // The turn since the start of this tile. At a steady rate it is the same for every tile.
    void tabulate(Time tile) {
        const auto [linear, square, cube] = clock_.advance_after(tile);
        double cycles[kTile];
        for (int i = 0; i < kTile; ++i) {
            const double n = i;
            cycles[i] = n * (linear + n * (square + n * cube));
        }
        kernels_.turn(cycles, kTile, table_[0]);
        tabulated_ = tile;
    }

    const Kernels& kernels_;
    Clock clock_;
    std::optional<Time> tabulated_;
    Rows table_;
};

}  // namespace ionosim
