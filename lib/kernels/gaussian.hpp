// Counter-based Gaussian numbers: Philox4x32-10 (Salmon et al., 2011), then Box-Muller.
#pragma once

#include "kernels.hpp"
#include "lanes.hpp"

namespace ionosim {
namespace {

// A counter yields two samples, half a group apart, whatever the number of lanes.
constexpr int kCountersPerGroup = kPad / 2;

struct Counter {
    Words word[4];
};

template <int Ways>
inline void philox(std::uint64_t key, Counter (&counters)[Ways]) {
    auto key_low = static_cast<std::uint32_t>(key);
    auto key_high = static_cast<std::uint32_t>(key >> 32);
#pragma GCC unroll 10
    for (int round = 0; round < 10; ++round) {
        for (Counter& c : counters) {
            const Product first = wide_product(c.word[0], 0xD2511F53u);
            const Product second = wide_product(c.word[2], 0xCD9E8D57u);
            c = {{second.high ^ (c.word[1] ^ key_low), second.low,
                  first.high ^ (c.word[3] ^ key_high), first.low}};
        }
        key_low += 0x9E3779B9u;
        key_high += 0xBB67AE85u;
    }
}

template <int Terms>
inline Floats polynomial(Floats x, const float (&highest_first)[Terms]) {
    Floats sum = splat(highest_first[0]);
    for (int i = 1; i < Terms; ++i) sum = mul_add(sum, x, splat(highest_first[i]));
    return sum;
}

// -ln(u) for u in (0, 1], by the series of 2 atanh on a mantissa near 1.
inline Floats minus_log(Floats u) {
    constexpr std::int32_t kBitsOfRootHalf = 0x3F3504F3;
    const Ints exponent = (Ints(u) - kBitsOfRootHalf) >> 23;
    const Floats mantissa = Floats(Words(u) - (Words(exponent) << 23));
    const Floats s = (1.0f - mantissa) / (1.0f + mantissa);
    const Floats series = s * polynomial(s * s, {2.0f / 7, 2.0f / 5, 2.0f / 3, 2.0f});
    return mul_sub(to_floats(exponent), splat(0.69314718f), series);
}

// Turns the random bits that stand in `re` and `im` into one sample. 39 bits go to the
// radius, which carries the tails to 7.4 sigma, and 24 to the angle.
inline void box_muller(float* re, float* im) {
    const auto first = Words(load(re)), second = Words(load(im));
    const Floats fine = mul_add(to_floats(Ints(second & 255u)), splat(0x1p-39f), splat(0x1p-40f));
    const Floats uniform = mul_add(to_floats(Ints(first >> 1)), splat(0x1p-31f), fine);
    const Floats radius = Floats(Words(square_root(minus_log(uniform))) ^ (first << 31));

    // Half a turn; the sign of the radius supplies the other half.
    const Floats angle = to_floats(Ints(second) >> 8) * (3.14159265f * 0x1p-24f);
    const Floats square = angle * angle;
    store(re, radius * polynomial(square, {-1.0f / 3628800, 1.0f / 40320, -1.0f / 720, 1.0f / 24,
                                           -1.0f / 2, 1.0f}));
    store(im, radius * angle *
                  polynomial(square, {-1.0f / 39916800, 1.0f / 362880, -1.0f / 5040, 1.0f / 120,
                                      -1.0f / 6, 1.0f}));
}

// Several independent counters at once hide the latency of the multiplier.
template <int Groups>
inline void random_bits(std::uint64_t key, std::uint64_t stream, std::uint64_t first, Split out) {
    const auto low = [](std::uint64_t value) { return Words{} + std::uint32_t(value); };
    for (int lane = 0; lane < kCountersPerGroup; lane += kLanes) {
        Counter counters[Groups];
        for (int group = 0; group < Groups; ++group) {
            const std::uint64_t number = (first + group * kPad) / 2 + lane;
            counters[group] = {{low(number) + Words(lane_numbers()), low(number >> 32), low(stream),
                                low(stream >> 32)}};
        }
        philox(key, counters);
        for (int half = 0; half < 2 * Groups; ++half) {
            const Words* words = counters[half / 2].word + half % 2 * 2;
            const int at = half * kCountersPerGroup + lane;
            store(out.re + at, Floats(words[0]));
            store(out.im + at, Floats(words[1]));
        }
    }
}

void gaussian(std::uint64_t key, std::uint64_t stream, std::uint64_t first, int count, Split out) {
    constexpr int kGroups = 3;
    int i = 0;
    for (; i + kGroups * kPad <= count; i += kGroups * kPad) {
        random_bits<kGroups>(key, stream, first + i, {out.re + i, out.im + i});
    }
    for (; i < count; i += kPad) random_bits<1>(key, stream, first + i, {out.re + i, out.im + i});
    for (i = 0; i < count; i += kLanes) box_muller(out.re + i, out.im + i);
}

}  // namespace
}  // namespace ionosim
