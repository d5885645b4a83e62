// The Doppler shift of one path.
#pragma once

#include <complex>

#include "buffer.hpp"
#include "clock.hpp"

namespace ionosim {

// The phase is exact at the start of each tile and tabulated within it, so no error builds up.
class Rotor {
public:
    Rotor(const Kernels& kernels, double cycles_per_sample)
        : kernels_(kernels), clock_(cycles_per_sample), table_(1, kTile) {
        const std::complex<double> step = turn(cycles_per_sample);
        std::complex<double> factor = 1;
        for (int i = 0; i < kTile; ++i, factor *= step) {
            table_[0].re[i] = static_cast<float>(factor.real());
            table_[0].im[i] = static_cast<float>(factor.imag());
        }
    }

    void continue_from(const Rotor& other, Time time) { clock_.continue_from(other.clock_, time); }

    Sample at(Time time) const { return Sample(turn(fraction(clock_.at(time)))); }

    // Adds the shifted samples, which lie within one tile, to `sum`.
    void add(Split samples, Time time, int count, Split sum) {
        if (clock_.stays_at_zero()) return kernels_.add_scaled(samples, 1, count, sum);
        const int offset = offset_in(time, kTile);
        const Sample start = at(time - offset);
        kernels_.add_product(samples, table_[0] + offset, start.real(), start.imag(), count, sum);
    }

private:
    static std::complex<double> turn(double cycles) {
        return std::polar(1.0, 6.283185307179586 * cycles);
    }

    const Kernels& kernels_;
    Clock clock_;
    Rows table_;
};

}  // namespace ionosim
