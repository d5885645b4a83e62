// A phase that advances with the sample index and never loses precision.
#pragma once

#include <array>
#include <cmath>

#include "ionosim/spec.hpp"

namespace ionosim {

constexpr double kTwoPi = 6.283185307179586;

// 64 whole and 64 fractional bits, wrapping like any unsigned number.
__extension__ using Fixed = unsigned __int128;
__extension__ using SignedFixed = __int128;

inline std::uint64_t whole_part(Fixed value) {
    return static_cast<std::uint64_t>(value >> 64);
}

// In [0, 1).
inline double fraction(Fixed value) {
    return static_cast<double>(static_cast<std::uint64_t>(value) >> 11) * 0x1p-53;
}

// For sizes under 2^64.
inline Fixed to_fixed(double value) {
    const auto whole = static_cast<std::uint64_t>(std::abs(value));
    const double rest = std::abs(value) - static_cast<double>(whole);
    const Fixed size = Fixed{whole} << 64 | static_cast<std::uint64_t>(rest * 0x1p64);
    return value < 0 ? -size : size;
}

class Clock {
public:
    explicit Clock(const ClockSpec& spec)
        : spec_(spec),
          origin_(Fixed{spec.whole} << 64 | spec.fraction),
          step_(to_fixed(spec.rate)),
          bend_(to_fixed(spec.drift / 2 * 0x1p64)) {}

    Fixed at(Time time) const {
        const auto samples = static_cast<Fixed>(time - spec_.since);
        const Fixed straight = origin_ + step_ * samples;
        if (is_steady()) return straight;
        const double n = elapsed(time);
        return straight + (bend_ * samples * samples >> 64) +
               to_fixed(n * n * (spec_.square + spec_.cube * n));
    }

    bool is_steady() const { return bend_ == 0 && spec_.square == 0 && spec_.cube == 0; }
    bool stays_at_zero() const { return is_steady() && step_ == 0 && origin_ == 0; }

    // The factors of i, i^2 and i^3 in its advance over the i samples after `time`, less whole
    // turns.
    std::array<double, 3> advance_after(Time time) const {
        const double n = elapsed(time);
        const Fixed rate = step_ + (2 * bend_ * static_cast<Fixed>(time - spec_.since) >> 64);
        return {fraction(rate) + n * (2 * spec_.square + 3 * spec_.cube * n),
                spec_.drift / 2 + spec_.square + 3 * spec_.cube * n, spec_.cube};
    }

private:
    double elapsed(Time time) const { return static_cast<double>(time - spec_.since); }

    ClockSpec spec_;
    Fixed origin_, step_;
    Fixed bend_;  // all 128 bits are fractional: 0.01 Hz/s at 60 MS/s is 2^-59
};

}  // namespace ionosim
