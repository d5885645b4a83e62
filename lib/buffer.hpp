// Storage for the kernels.
#pragma once

#include <algorithm>
#include <cstddef>
#include <new>
#include <optional>
#include <vector>

#include "ionosim/spec.hpp"
#include "kernels/kernels.hpp"

namespace ionosim {

// The stream is worked in tiles that start at multiples of this and stay in the L1 cache.
constexpr int kTile = 1024;

// time modulo a power of two, also for negative times.
inline int offset_in(Time time, int period) {
    return static_cast<int>(time & (period - 1));
}

inline int padded(int count) {
    return (count + kPad - 1) / kPad * kPad;
}

inline Split operator+(Split samples, std::ptrdiff_t offset) {
    return {samples.re + offset, samples.im + offset};
}

inline float* pairs(Sample* samples) {
    return reinterpret_cast<float*>(samples);
}

inline const float* pairs(const Sample* samples) {
    return reinterpret_cast<const float*>(samples);
}

inline Sample get(Split samples, int at) {
    return {samples.re[at], samples.im[at]};
}

inline void set(Split samples, int at, Sample value) {
    samples.re[at] = value.real();
    samples.im[at] = value.imag();
}

// `fraction` is in [0, 1).
inline Place place_under(const Pulse& pulse, int first, double fraction) {
    const double phase = fraction * pulse.phases;
    const int row = static_cast<int>(phase);
    return {pulse.table.data() + row * pulse.length, static_cast<float>(phase - row), first};
}

inline void clear(Split samples, std::size_t count) {
    std::fill_n(samples.re, count, 0.0f);
    std::fill_n(samples.im, count, 0.0f);
}

// The ranges may overlap if `to` comes first.
inline void copy(Split from, std::size_t count, Split to) {
    std::copy(from.re, from.re + count, to.re);
    std::copy(from.im, from.im + count, to.im);
}

inline void add(Split from, int count, Split to) {
    for (int i = 0; i < count; ++i) to.re[i] += from.re[i];
    for (int i = 0; i < count; ++i) to.im[i] += from.im[i];
}

// Starts on a cache line: a vector that straddles two costs twice the time.
template <typename T>
struct LineAligned {
    using value_type = T;
    static constexpr std::align_val_t kLine{64};

    T* allocate(std::size_t count) {
        return static_cast<T*>(::operator new(count * sizeof(T), kLine));
    }
    void deallocate(T* values, std::size_t) { ::operator delete(values, kLine); }
    bool operator==(const LineAligned&) const { return true; }
    bool operator!=(const LineAligned&) const { return false; }
};

using FloatArray = std::vector<float, LineAligned<float>>;

// Rows of split complex samples, zeroed, with the padding that the kernels need on both sides.
class Rows {
public:
    Rows(std::size_t rows, std::size_t length)
        : stride_((length + 2 * kPad - 1) / kPad * kPad), values_(kPad + 2 * rows * stride_) {}

    Split operator[](std::size_t row) {
        float* re = values_.data() + kPad + 2 * row * stride_;
        return {re, re + stride_};
    }

private:
    std::size_t stride_;
    FloatArray values_;
};

// The latest samples of a stream, contiguous and addressed by time.
class DelayLine {
public:
    // Holds `depth` samples before each append of at most `block` samples.
    DelayLine(Time depth, int block)
        : depth_((depth + kPad - 1) / kPad * kPad),
          capacity_(2 * depth_ + 8 * block),
          samples_(1, capacity_) {}

    Time depth() const { return depth_; }
    Time end() const { return end_; }
    Split at(Time time) { return samples_[0] + (time - begin_); }

    // Continues at `time`, with silence before it.
    void restart(Time time) {
        begin_ = time - depth_;
        end_ = time;
        clear(samples_[0], depth_);
    }

    // Gives the samples held later times.
    void postpone(Time by) {
        begin_ += by;
        end_ += by;
    }

    // Takes over the stream of a shallower line.
    void continue_from(DelayLine& other) {
        restart(other.end_);
        copy(other.at(end_ - other.depth_), other.depth_, at(end_ - other.depth_));
    }

    // Room for the next `count` samples.
    Split append(int count) {
        if (end_ + count - begin_ > capacity_) {
            copy(at(end_ - depth_), depth_, samples_[0]);
            begin_ = end_ - depth_;
        }
        end_ += count;
        return at(end_ - count);
    }

private:
    Time depth_, capacity_;
    Time begin_ = 0, end_ = 0;
    Rows samples_;
};

// A stream that is computed as it is read. It can be joined at any time, and gives the same bits.
class Window {
public:
    // A `block` other than 0 is the only length that is made, and only at multiples of it.
    Window(Time longest_read, int block)
        : block_(block), line_(longest_read + block, std::max(block, kTile)) {}

    // The samples from `first` up to `end`, which make(time, count, out) supplies.
    template <typename Make>
    Split read(Time first, Time end, Make make) {
        if (!oldest_ || first < std::max(*oldest_, line_.end() - line_.depth()) ||
            first > line_.end()) {
            oldest_ = block_ ? first - offset_in(first, block_) : first;
            line_.restart(*oldest_);
        }
        while (line_.end() < end) {
            const Time next = line_.end();
            const int count = block_ ? block_ : static_cast<int>(std::min<Time>(end - next, kTile));
            make(next, count, line_.append(count));
        }
        return line_.at(first);
    }

    void forget() { oldest_.reset(); }

private:
    int block_;
    DelayLine line_;
    std::optional<Time> oldest_;
};

}  // namespace ionosim
