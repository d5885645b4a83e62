// A phase that advances with the sample index and never loses precision.
#pragma once

#include <cmath>

#include "ionosim/spec.hpp"

namespace ionosim {

// 64 whole and 64 fractional bits, wrapping like any unsigned number.
__extension__ using Fixed = unsigned __int128;

inline std::uint64_t whole_part(Fixed value) {
    return static_cast<std::uint64_t>(value >> 64);
}

// In [0, 1).
inline double fraction(Fixed value) {
    return static_cast<double>(static_cast<std::uint64_t>(value) >> 11) * 0x1p-53;
}

class Clock {
public:
    explicit Clock(double per_sample) : step_(static_cast<Fixed>(std::abs(per_sample) * 0x1p64)) {
        if (per_sample < 0) step_ = -step_;
    }

    Fixed at(Time time) const { return origin_ + step_ * static_cast<Fixed>(time); }
    bool stays_at_zero() const { return step_ == 0 && origin_ == 0; }

    // Keeps its own rate, but agrees with `other` at `time`.
    void continue_from(const Clock& other, Time time) { origin_ += other.at(time) - at(time); }

private:
    Fixed step_;
    Fixed origin_ = 0;
};

}  // namespace ionosim
