// The per-sample loops. A sample's result never depends on its place in a call, which is
// what makes the output independent of how the stream is cut.
#pragma once

#include <cstdint>

namespace ionosim {

// Kernels on split arrays may read and write up to kPad - 1 values past `count`.
constexpr int kPad = 16;

// Complex samples, split into two arrays.
struct Split {
    float* re;
    float* im;
};

struct Kernels {
    const char* name;

    // Conversions from and to (re, im) pairs. They touch exactly `count` samples.
    void (*split)(const float* pairs, int count, Split out);
    void (*merge)(Split in, int count, float* pairs);

    // out[i] = sum of taps[k] * in[i - k]; taps.im is null for real taps. Complex taps may instead
    // add to `out`, and then leave it alone past `count`.
    void (*fir)(Split in, Split taps, int length, int count, Split out, bool adds);

    // The same with taps + slopes * (elapsed + i).
    void (*ramp_fir)(Split in, Split taps, Split slopes, int length, int elapsed, int count,
                     Split out, bool adds);

    // sum[i] += scale * in[i]
    void (*add_scaled)(Split in, float scale, int count, Split sum);

    // sum[i] += (re + j im) * factors[i] * in[i]
    void (*add_product)(Split in, Split factors, float re, float im, int count, Split sum);

    // pairs[i] *= factors[i]; `count` is a multiple of kPad.
    void (*multiply)(Split factors, int count, float* pairs);

    // out[i] = sum of weights[k] * rows[k][i]
    void (*combine)(const float* const* rows, const float* weights, int terms, int count,
                    float* out);

    // One (re, im) pair: `length` samples under weights `blend` of the way from one row to the
    // next. `length` is a multiple of 8.
    void (*interpolate)(Split in, const float* rows, int length, float blend, float* out);

    // Complex Gaussians of unit power, numbers `first` onward of sequence (key, stream).
    // `first` is a multiple of kPad, and the span crosses no multiple of 2^33.
    void (*gaussian)(std::uint64_t key, std::uint64_t stream, std::uint64_t first, int count,
                     Split out);

    // sum[i] += scale * the same, of stream 0.
    void (*add_gaussian)(std::uint64_t key, std::uint64_t first, int count, float scale,
                         Split scratch, Split sum);

    // add_gaussian and merge in one pass, for a `count` that is a multiple of kPad. The wait for
    // memory hides behind the arithmetic, also that for `count` pairs at `upcoming`. If in.im is
    // null, in.re holds pairs.
    void (*merge_with_gaussian)(std::uint64_t key, std::uint64_t first, int count, float scale,
                                Split scratch, Split in, float* pairs, const float* upcoming);

    // Number 0 of each of the sequences from `stream`, a multiple of kPad, onward.
    void (*first_gaussians)(std::uint64_t key, std::uint64_t stream, int count, Split out);
};

// Throws std::invalid_argument unless this CPU can run the named set.
const Kernels& find_kernels(const char* name);

}  // namespace ionosim
