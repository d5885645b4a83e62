// A phase that advances with the sample index and never loses precision.
#pragma once

#include <cmath>

#include "ionosim/spec.hpp"

namespace ionosim {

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

inline Fixed to_fixed(double value) {
    const auto size = static_cast<Fixed>(std::abs(value) * 0x1p64);
    return value < 0 ? -size : size;
}

class Clock {
public:
    // Advances by `rate` a sample at time `since`, and the rate itself by `drift` a sample.
    // A drift keeps only the fraction right, which is all that a phase needs.
    explicit Clock(double rate, double drift = 0, Time since = 0)
        : bend_(to_fixed(drift / 2 * 0x1p64)),
          step_(to_fixed(rate) - (2 * bend_ * static_cast<Fixed>(since) >> 64)) {}

    // One that has this value at this time.
    static Clock through(double value, Time time, double rate) {
        Clock clock(rate);
        clock.origin_ = to_fixed(value) - clock.at(time);
        return clock;
    }

    Fixed at(Time time) const {
        const auto samples = static_cast<Fixed>(time);
        return origin_ + step_ * samples + (bend_ * samples * samples >> 64);
    }
    bool stays_at_zero() const { return step_ == 0 && bend_ == 0 && origin_ == 0; }

    // Keeps its own rate, but agrees with `other` at `time`.
    void continue_from(const Clock& other, Time time) { origin_ += other.at(time) - at(time); }

    // The only part of it that its parameters do not give.
    Fixed& origin() { return origin_; }

private:
    Fixed bend_;  // all 128 bits are fractional: 0.01 Hz/s at 60 MS/s is 2^-59
    Fixed step_;
    Fixed origin_ = 0;
};

}  // namespace ionosim
