// The passes of a Fourier transform by decimation in frequency, and their mirror images.
#pragma once

#include "kernels.hpp"
#include "lanes.hpp"

namespace ionosim {
namespace {

inline Complexes operator+(Complexes a, Complexes b) {
    return {a.re + b.re, a.im + b.im};
}

inline Complexes operator-(Complexes a, Complexes b) {
    return {a.re - b.re, a.im - b.im};
}

inline Complexes operator*(float a, Complexes b) {
    return {a * b.re, a * b.im};
}

// The empty assembly keeps the compiler from turning the pointers back into a base and an index,
// which costs an extra operation for each load.
inline void advance(Split& values, int count) {
    values.re += count;
    values.im += count;
    asm("" : "+r"(values.re), "+r"(values.im));
}

// a - j b and a + j b.
inline void quarter_turns(Complexes a, Complexes b, Complexes& less, Complexes& more) {
    less = {a.re + b.im, a.im - b.re};
    more = {a.re - b.im, a.im + b.re};
}

inline void butterfly(Complexes (&x)[2]) {
    const Complexes first = x[0];
    x[0] = first + x[1];
    x[1] = first - x[1];
}

inline void butterfly(Complexes (&x)[4]) {
    const Complexes even = x[0] + x[2], odd = x[1] + x[3];
    quarter_turns(x[0] - x[2], x[1] - x[3], x[1], x[3]);
    x[0] = even + odd;
    x[2] = even - odd;
}

inline void butterfly(Complexes (&x)[5]) {
    // Of a fifth of a turn, and of two fifths.
    const Floats cos1 = splat(0.309016994f), cos2 = splat(-0.809016994f);
    constexpr float kSin1 = 0.951056516f, kSin2 = 0.587785252f;
    const Complexes near = x[1] + x[4], far = x[2] + x[3];
    const Complexes near_gap = x[1] - x[4], far_gap = x[2] - x[3];
    quarter_turns(mul_add(cos1, near, mul_add(cos2, far, x[0])),
                  mul_add(splat(kSin1), near_gap, kSin2 * far_gap), x[1], x[4]);
    quarter_turns(mul_add(cos2, near, mul_add(cos1, far, x[0])),
                  mul_add(splat(kSin2), near_gap, -kSin1 * far_gap), x[2], x[3]);
    x[0] = x[0] + near + far;
}

inline void butterfly(Complexes (&x)[8]) {
    constexpr float kRootHalf = 0.707106781f;
    Complexes even[] = {x[0], x[2], x[4], x[6]}, odd[] = {x[1], x[3], x[5], x[7]};
    butterfly(even);
    butterfly(odd);
    const Complexes first = kRootHalf * Complexes{odd[1].re + odd[1].im, odd[1].im - odd[1].re};
    const Complexes third = kRootHalf * Complexes{odd[3].re + odd[3].im, odd[3].im - odd[3].re};
    x[0] = even[0] + odd[0];
    x[4] = even[0] - odd[0];
    x[1] = even[1] + first;
    x[5] = even[1] - first;
    quarter_turns(even[2], odd[2], x[2], x[6]);
    quarter_turns(even[3], third, x[3], x[7]);
}

// A stride that is known when compiling saves a register for each value. 0 stands for any other.
template <int Radix, bool Mirrored, int Stride = 512>
inline void run_pass(const FftPass& pass, Split in, int size, Split out) {
    if constexpr (Stride != 0) {
        if (pass.stride != Stride) {
            return run_pass < Radix, Mirrored, Stride == 8 ? 0 : Stride / 2 > (pass, in, size, out);
        }
    }
    const int stride = Stride ? Stride : pass.stride;
    const float* const table = pass.twiddles;
    for (const float* end = in.re + size; in.re < end;) {
        for (int i = 0; i < stride; i += kLanes) {
            const float* twiddles = table + (i - i % 8) * 2 * (Radix - 1) + i % 8;
            Complexes x[Radix];
            for (int k = 0; k < Radix; ++k) x[k] = load(in, k * stride);
            if (!Mirrored) butterfly(x);
            for (int k = 1; k < Radix; ++k, twiddles += 16) {
                x[k] = product(x[k], {load(twiddles), load(twiddles + 8)});
            }
            if (Mirrored) butterfly(x);
            for (int k = 0; k < Radix; ++k) store(out, k * stride, x[k]);
            advance(in, kLanes);
            advance(out, kLanes);
        }
        advance(in, (Radix - 1) * stride);
        advance(out, (Radix - 1) * stride);
    }
}

template <bool Mirrored>
inline void run_pass(const FftPass& pass, Split in, int size, Split out) {
    if (pass.radix == 4) return run_pass<4, Mirrored>(pass, in, size, out);
    if (pass.radix == 5) return run_pass<5, Mirrored>(pass, in, size, out);
    run_pass<2, Mirrored>(pass, in, size, out);
}

// Transforms of 8 neighbours. Those would lie within a vector, so each square of 64 is transposed.
template <bool Mirrored>
inline void run_squares(Split values, int size) {
    for (const float* end = values.re + size; values.re < end; advance(values, 64)) {
        if (!Mirrored) transpose_square(values.re), transpose_square(values.im);
        for (int i = 0; i < 8; i += kLanes) {
            Complexes x[8];
            for (int k = 0; k < 8; ++k) x[k] = load(values, 8 * k + i);
            butterfly(x);
            for (int k = 0; k < 8; ++k) store(values, 8 * k + i, x[k]);
        }
        if (Mirrored) transpose_square(values.re), transpose_square(values.im);
    }
}

void to_spectrum(const FftPass* passes, int count, Split in, Split out) {
    const int size = passes->radix * passes->stride;
    for (int pass = 0; pass < count; ++pass)
        run_pass<false>(passes[pass], pass ? out : in, size, out);
    run_squares<false>(out, size);
}

// Swapping real and imaginary parts turns a transform into its inverse.
void from_spectrum(const FftPass* passes, int count, Split values) {
    const int size = passes->radix * passes->stride;
    const Split swapped{values.im, values.re};
    run_squares<true>(swapped, size);
    for (int pass = count - 1; pass >= 0; --pass)
        run_pass<true>(passes[pass], swapped, size, swapped);
}

}  // namespace
}  // namespace ionosim
