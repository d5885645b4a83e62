// Vectors of IONOSIM_LANES floats. Everything here has internal linkage: the linker must
// never swap a function built for one instruction set for its twin built for another.
#pragma once

#include <cstdint>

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

inline Floats square_root(Floats value) {
    for (int lane = 0; lane < kLanes; ++lane) value[lane] = __builtin_sqrtf(value[lane]);
    return value;
}

inline Floats load_every_other(const float* from) {
    Floats value{};
    for (int lane = 0; lane < kLanes; ++lane) value[lane] = from[2 * lane];
    return value;
}

struct Product {
    Words high, low;
};

inline Product wide_product(Words a, std::uint32_t b) {
#if IONOSIM_LANES == 8
    const __m256i factor = _mm256_set1_epi32(static_cast<int>(b));
    const __m256i even = _mm256_mul_epu32(__m256i(a), factor);
    const __m256i odd = _mm256_mul_epu32(_mm256_srli_epi64(__m256i(a), 32), factor);
    return {Words(_mm256_blend_epi32(_mm256_srli_epi64(even, 32), odd, 0xAA)),
            Words(_mm256_blend_epi32(even, _mm256_slli_epi64(odd, 32), 0xAA))};
#else
    Product product{Words{}, a * b};
    for (int lane = 0; lane < kLanes; ++lane) {
        product.high[lane] = static_cast<std::uint32_t>(std::uint64_t{a[lane]} * b >> 32);
    }
    return product;
#endif
}

}  // namespace
}  // namespace ionosim
