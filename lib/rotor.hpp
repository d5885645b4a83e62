// The Doppler shift and the carrier phase of one path.
#pragma once

#include <complex>

#include "buffer.hpp"
#include "clock.hpp"

namespace ionosim {

// The phase is exact at the start of each tile and tabulated within it, so no error builds up.
class Rotor {
public:
    Rotor(const Kernels& kernels, double shift) : Rotor(kernels, Clock(shift), Clock(0), false) {}

    Rotor(const Kernels& kernels, const PathSpec& path)
        : Rotor(kernels, Clock(path.shift, path.shift_rate, path.shift_time),
                Clock::through(path.carrier_phase, path.shift_time, path.carrier_rate),
                path.shift_rate != 0) {}

    void continue_from(const Rotor& other, Time time) { clock_.continue_from(other.clock_, time); }

    Clock& clock() { return clock_; }

    Sample at(Time time) const { return Sample(turn(cycles(time))); }

    bool is_still() const { return clock_.stays_at_zero() && carrier_.stays_at_zero(); }

    // Adds the shifted samples, which lie within one tile, to `sum`.
    void add(Split samples, Time time, int count, Split sum) {
        const int offset = offset_in(time, kTile);
        if (drifts_ && tabulated_ != time - offset) tabulate(time - offset);
        const Sample start = at(time - offset);
        kernels_.add_product(samples, table_[0] + offset, start.real(), start.imag(), count, sum);
    }

private:
    Rotor(const Kernels& kernels, Clock clock, Clock carrier, bool drifts)
        : kernels_(kernels), clock_(clock), carrier_(carrier), drifts_(drifts), table_(1, kTile) {
        tabulate(0);
    }

    Fixed cycles(Time time) const { return clock_.at(time) + carrier_.at(time); }

    static std::complex<double> turn(Fixed cycles) {
        return std::polar(1.0, 6.283185307179586 * fraction(cycles));
    }

    // The turn since the start of this tile. Without drift it is the same for every tile.
    void tabulate(Time tile) {
        const Fixed first_step = cycles(tile + 1) - cycles(tile);
        const auto bend = turn(cycles(tile + 2) - cycles(tile + 1) - first_step);
        std::complex<double> factor = 1, step = turn(first_step);
        for (int i = 0; i < kTile; ++i, factor *= step, step *= bend) {
            table_[0].re[i] = static_cast<float>(factor.real());
            table_[0].im[i] = static_cast<float>(factor.imag());
        }
        tabulated_ = tile;
    }

    const Kernels& kernels_;
    Clock clock_, carrier_;
    bool drifts_;
    Time tabulated_ = 0;
    Rows table_;
};

}  // namespace ionosim
