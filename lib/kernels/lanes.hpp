// Vectors of IONOSIM_LANES floats. Everything here has internal linkage: the linker must
// never swap a function built for one instruction set for its twin built for another.
#pragma once

#include <cstdint>

#include "kernels.hpp"

#if defined(__SSE2__)
#include <immintrin.h>
#endif

namespace ionosim {
namespace {

constexpr int kLanes = IONOSIM_LANES;

using Floats = float __attribute__((vector_size(4 * kLanes)));
using Ints = std::int32_t __attribute__((vector_size(4 * kLanes)));
using Words = std::uint32_t __attribute__((vector_size(4 * kLanes)));

inline Floats load(const float* from) {
    Floats value;
    __builtin_memcpy(&value, from, sizeof value);
    return value;
}

inline void store(float* to, Floats value) {
    __builtin_memcpy(to, &value, sizeof value);
}

inline Floats splat(float value) {
    return value - Floats{};
}

inline Ints lane_numbers() {
    Ints numbers{};
    for (int lane = 0; lane < kLanes; ++lane) numbers[lane] = lane;
    return numbers;
}

inline Floats to_floats(Ints value) {
    return __builtin_convertvector(value, Floats);
}

// c + a * b and c - a * b. The build turns off automatic fusing, which could round the
// unrolled and the left-over turns of a loop differently.
#if IONOSIM_LANES == 8
inline Floats mul_add(Floats a, Floats b, Floats c) {
    return _mm256_fmadd_ps(a, b, c);
}
inline Floats mul_sub(Floats a, Floats b, Floats c) {
    return _mm256_fnmadd_ps(a, b, c);
}
#else
inline Floats mul_add(Floats a, Floats b, Floats c) {
    return c + a * b;
}
inline Floats mul_sub(Floats a, Floats b, Floats c) {
    return c - a * b;
}
#endif

struct Complexes {
    Floats re, im;
};

// crossed() puts the lanes in an order that undoes itself, and that the high halves of products
// come in most cheaply. from_pairs() and to_pairs() convert kLanes (re, im) pairs. pick() takes
// indices under kLanes. transpose_square() takes 8 rows of 8.
#if IONOSIM_LANES == 8
inline Floats pick(const float* values, Ints indices) {
    return _mm256_permutevar8x32_ps(load(values), __m256i(indices));
}

inline Floats square_root(Floats value) {
    return _mm256_sqrt_ps(value);
}

inline Words crossed(Words value) {
    return Words(_mm256_shuffle_epi32(__m256i(value), 0xD8));
}

inline Words crossed_high_product(Words a, std::uint32_t b) {
    const __m256i factor = _mm256_set1_epi32(static_cast<int>(b));
    const __m256i even = _mm256_mul_epu32(__m256i(a), factor);
    const __m256i odd = _mm256_mul_epu32(_mm256_srli_epi64(__m256i(a), 32), factor);
    return Words(_mm256_shuffle_ps(__m256(even), __m256(odd), 0xDD));
}

inline Complexes from_pairs(const float* pairs) {
    const __m256 first = _mm256_loadu2_m128(pairs + 8, pairs);
    const __m256 second = _mm256_loadu2_m128(pairs + 12, pairs + 4);
    return {_mm256_shuffle_ps(first, second, 0x88), _mm256_shuffle_ps(first, second, 0xDD)};
}

inline void to_pairs(Complexes value, float* pairs) {
    const __m256 low = _mm256_unpacklo_ps(value.re, value.im);
    const __m256 high = _mm256_unpackhi_ps(value.re, value.im);
    store(pairs, _mm256_permute2f128_ps(low, high, 0x20));
    store(pairs + 8, _mm256_permute2f128_ps(low, high, 0x31));
}

inline float sum_of_lanes(Floats value) {
    const __m128 four = _mm256_castps256_ps128(value) + _mm256_extractf128_ps(value, 1);
    const __m128 two = four + _mm_movehl_ps(four, four);
    return two[0] + two[1];
}

inline void transpose_square(float* values) {
    __m256 rows[8];
    for (int half = 0; half < 8; half += 4) {
        __m256 in[4];
        for (int row = 0; row < 4; ++row) {
            in[row] = _mm256_loadu2_m128(values + 8 * (row + 4) + half, values + 8 * row + half);
        }
        const __m256 low01 = _mm256_unpacklo_ps(in[0], in[1]),
                     high01 = _mm256_unpackhi_ps(in[0], in[1]);
        const __m256 low23 = _mm256_unpacklo_ps(in[2], in[3]),
                     high23 = _mm256_unpackhi_ps(in[2], in[3]);
        rows[half] = _mm256_shuffle_ps(low01, low23, 0x44);
        rows[half + 1] = _mm256_shuffle_ps(low01, low23, 0xEE);
        rows[half + 2] = _mm256_shuffle_ps(high01, high23, 0x44);
        rows[half + 3] = _mm256_shuffle_ps(high01, high23, 0xEE);
    }
    for (int row = 0; row < 8; ++row) store(values + 8 * row, rows[row]);
}
#else
inline Floats pick(const float* values, Ints indices) {
    Floats picked{};
    for (int lane = 0; lane < kLanes; ++lane) picked[lane] = values[indices[lane]];
    return picked;
}

inline Floats square_root(Floats value) {
    for (int lane = 0; lane < kLanes; ++lane) value[lane] = __builtin_sqrtf(value[lane]);
    return value;
}

inline Words crossed(Words value) {
    return value;
}

inline Words crossed_high_product(Words a, std::uint32_t b) {
    for (int lane = 0; lane < kLanes; ++lane) {
        a[lane] = static_cast<std::uint32_t>(std::uint64_t{a[lane]} * b >> 32);
    }
    return a;
}

inline Complexes from_pairs(const float* pairs) {
    Complexes value{};
    for (int lane = 0; lane < kLanes; ++lane) {
        value.re[lane] = pairs[2 * lane];
        value.im[lane] = pairs[2 * lane + 1];
    }
    return value;
}

inline void to_pairs(Complexes value, float* pairs) {
    for (int lane = 0; lane < kLanes; ++lane) {
        pairs[2 * lane] = value.re[lane];
        pairs[2 * lane + 1] = value.im[lane];
    }
}

inline float sum_of_lanes(Floats value) {
    float sum = 0;
    for (int lane = 0; lane < kLanes; ++lane) sum += value[lane];
    return sum;
}

inline void transpose_square(float* values) {
    float old[64];
    __builtin_memcpy(old, values, sizeof old);
    for (int i = 0; i < 64; ++i) values[i] = old[i % 8 * 8 + i / 8];
}
#endif

inline Complexes load(Split from, int at) {
    return {load(from.re + at), load(from.im + at)};
}

inline void store(Split to, int at, Complexes value) {
    store(to.re + at, value.re);
    store(to.im + at, value.im);
}

inline Complexes splat(Split from, int at) {
    return {splat(from.re[at]), splat(from.im[at])};
}

inline Complexes mul_add(Floats a, Complexes b, Complexes c) {
    return {mul_add(a, b.re, c.re), mul_add(a, b.im, c.im)};
}

inline Complexes mul_add(Complexes a, Complexes b, Complexes c) {
    return {mul_sub(a.im, b.im, mul_add(a.re, b.re, c.re)),
            mul_add(a.im, b.re, mul_add(a.re, b.im, c.im))};
}

inline Complexes product(Complexes a, Complexes b) {
    return {mul_sub(a.im, b.im, a.re * b.re), mul_add(a.im, b.re, a.re * b.im)};
}

}  // namespace
}  // namespace ionosim
