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

// A position between two points of a sequence, under the weights of a pulse.
struct Place {
    const float* row;  // of weights; the next row follows it
    float blend;       // the way to that next row
    int first;         // the point that has the first weight
};

// Transforms of `radix` values that lie `stride` apart.
struct FftPass {
    int radix, stride;
    // For each 8 transforms, and each value but the first: 8 real parts and 8 imaginary ones.
    const float* twiddles;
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

    // The same with one tap, which runs straight between knots that are 2^shift samples apart.
    // Sample 0 lies `elapsed` samples after knot 0.
    void (*chord_product)(Split in, Split knots, int shift, int elapsed, int count, Split out,
                          bool adds);

    // sum[i] += weights[i] * in[i]
    void (*add_weighted)(Split in, const float* weights, int count, Split sum);

    // out[i] = exp(2 pi j cycles[i]), for sizes under 2^51
    void (*turn)(const double* cycles, int count, Split out);

    // sum[i] += scale * in[i]
    void (*add_scaled)(Split in, float scale, int count, Split sum);

    // sum[i] += (re + j im) * factors[i] * in[i]
    void (*add_product)(Split in, Split factors, float re, float im, int count, Split sum);

    // See Fft. The passes end with a stride of 8.
    void (*to_spectrum)(const FftPass* passes, int count, Split in, Split out);
    void (*from_spectrum)(const FftPass* passes, int count, Split values);

    // out[i] = sum of spectra[k][i] * factors[k * count + i]. `count` is a multiple of kPad.
    void (*sum_products)(const Split* spectra, Split factors, int terms, int count, Split out);

    // out[i] = sum of weights[k] * rows[k][i]
    void (*combine)(const float* const* rows, const float* weights, int terms, int count,
                    float* out);

    // sum[i] += the sequence `in` at places[i], under a pulse whose `length` is a multiple of 8.
    // It touches exactly `count` sums.
    void (*add_interpolated)(Split in, const Place* places, int length, int count, Split sum);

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
