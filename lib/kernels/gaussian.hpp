// Counter-based Gaussian numbers: Philox4x32-10 (Salmon et al., 2011), then Box-Muller.
// Both are long chains of dependent steps, so several vectors go through side by side.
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

// Words 1 and 3 must start out the same in all lanes. They then stay crossed against words 0
// and 2, which each round crosses once more, and an even number of rounds leaves those straight.
template <int Ways>
inline void philox(std::uint64_t key, Counter (&counters)[Ways]) {
    constexpr std::uint32_t kFirst = 0xD2511F53u, kSecond = 0xCD9E8D57u;
    auto key_low = static_cast<std::uint32_t>(key);
    auto key_high = static_cast<std::uint32_t>(key >> 32);
#pragma GCC unroll 10
    for (int round = 0; round < 10; ++round) {
        for (Counter& c : counters) {
            c = {{crossed_high_product(c.word[2], kSecond) ^ (c.word[1] ^ key_low),
                  c.word[2] * kSecond,
                  crossed_high_product(c.word[0], kFirst) ^ (c.word[3] ^ key_high),
                  c.word[0] * kFirst}};
        }
        key_low += 0x9E3779B9u;
        key_high += 0xBB67AE85u;
    }
    for (Counter& c : counters)
        c = {{c.word[0], crossed(c.word[1]), c.word[2], crossed(c.word[3])}};
}

inline Words in_all_lanes(std::uint64_t low_word) {
    return Words{} + static_cast<std::uint32_t>(low_word);
}

template <int Terms>
inline Floats polynomial(Floats x, const float (&highest_first)[Terms]) {
    Floats sum = splat(highest_first[0]);
    for (int i = 1; i < Terms; ++i) sum = mul_add(sum, x, splat(highest_first[i]));
    return sum;
}

// exp(j pi angle), from -1/2 to 1/2.
inline Complexes half_turns(Floats angle) {
    const Floats square = angle * angle;
    return {
        polynomial(square, {0.219682424f, -1.33187297f, 4.05841079f, -4.9347928f, 0.999999953f}),
        angle * polynomial(square,
                           {0.0776559122f, -0.598290411f, 2.55007739f, -5.16771008f, 3.14159264f})};
}

// Turns the random bits that stand in `re` and `im` into samples. 39 bits go to the radius,
// which carries the tails to 7.4 sigma, and 24 to the angle.
// The polynomials are Chebyshev fits, good to 2e-7. `take(at, radius, cosine, sine)` gets each
// vector.
template <int Ways, typename Take>
inline void box_muller(Split bits, int at, Take take) {
    const float *re = bits.re + at, *im = bits.im + at;
    // -ln(u) for u in (0, 1], as 2 atanh on a mantissa near 1.
    constexpr std::int32_t kBitsOfRootHalf = 0x3F3504F3;
    Floats exponents[Ways], ratios[Ways], radii[Ways];
    for (int way = 0; way < Ways; ++way) {
        const auto first = Words(load(re + way * kLanes)), second = Words(load(im + way * kLanes));
        const Floats fine =
            mul_add(to_floats(Ints(second & 255u)), splat(0x1p-39f), splat(0x1p-40f));
        const Floats u = mul_add(to_floats(Ints(first >> 1)), splat(0x1p-31f), fine);
        const Ints exponent = (Ints(u) - kBitsOfRootHalf) >> 23;
        const Floats mantissa = Floats(Words(u) - (Words(exponent) << 23));
        exponents[way] = to_floats(exponent);
        ratios[way] = (1.0f - mantissa) / (1.0f + mantissa);
    }
    for (int way = 0; way < Ways; ++way) {
        const Floats s = ratios[way];
        const Floats series = s * polynomial(s * s, {0.412950333f, 0.66652264f, 2.00000024f});
        radii[way] = square_root(mul_sub(exponents[way], splat(0.69314718f), series));
    }
    // Half a turn; the sign of the radius supplies the other half.
    for (int way = 0; way < Ways; ++way, re += kLanes, im += kLanes) {
        const Complexes turned = half_turns(to_floats(Ints(load(im)) >> 8) * 0x1p-24f);
        take(at + way * kLanes, Floats(Words(radii[way]) ^ (Words(load(re)) << 31)), turned.re,
             turned.im);
    }
}

template <typename Take>
inline void to_gaussian(Split bits, int count, Take take) {
    constexpr int kWays = 8;
    int i = 0;
    for (; i + kWays * kLanes <= count; i += kWays * kLanes) box_muller<kWays>(bits, i, take);
    for (; i < count; i += kLanes) box_muller<1>(bits, i, take);
}

inline void to_gaussian(Split bits, int count) {
    to_gaussian(bits, count, [bits](int at, Floats radius, Floats cosine, Floats sine) {
        store(bits.re + at, radius * cosine);
        store(bits.im + at, radius * sine);
    });
}

template <int Groups>
inline void random_bits(std::uint64_t key, std::uint64_t stream, std::uint64_t first, int offset,
                        Split out) {
    for (int lane = 0; lane < kCountersPerGroup; lane += kLanes) {
        Counter counters[Groups];
        for (int group = 0; group < Groups; ++group) {
            const std::uint64_t number = (first + offset + group * kPad) / 2 + lane;
            counters[group] = {{in_all_lanes(number) + Words(lane_numbers()),
                                in_all_lanes(first >> 33), in_all_lanes(stream),
                                in_all_lanes(stream >> 32)}};
        }
        philox(key, counters);
        for (int half = 0; half < 2 * Groups; ++half) {
            const Words* words = counters[half / 2].word + half % 2 * 2;
            const int at = offset + half * kCountersPerGroup + lane;
            store(out.re + at, Floats(words[0]));
            store(out.im + at, Floats(words[1]));
        }
    }
}

void fill_with_bits(std::uint64_t key, std::uint64_t stream, std::uint64_t first, int count,
                    Split out) {
    constexpr int kGroups = 2;
    int i = 0;
    for (; i + kGroups * kPad <= count; i += kGroups * kPad)
        random_bits<kGroups>(key, stream, first, i, out);
    for (; i < count; i += kPad) random_bits<1>(key, stream, first, i, out);
}

void gaussian(std::uint64_t key, std::uint64_t stream, std::uint64_t first, int count, Split out) {
    fill_with_bits(key, stream, first, count, out);
    to_gaussian(out, count);
}

void add_gaussian(std::uint64_t key, std::uint64_t first, int count, float scale, Split scratch,
                  Split sum) {
    fill_with_bits(key, 0, first, count, scratch);
    to_gaussian(scratch, count, [scale, sum](int at, Floats radius, Floats cosine, Floats sine) {
        store(sum.re + at, mul_add(radius * scale, cosine, load(sum.re + at)));
        store(sum.im + at, mul_add(radius * scale, sine, load(sum.im + at)));
    });
}

void merge_with_gaussian(std::uint64_t key, std::uint64_t first, int count, float scale,
                         Split scratch, Split in, float* pairs, const float* upcoming) {
    fill_with_bits(key, 0, first, count, scratch);
    const auto onto = [=](auto signal_at) {
        to_gaussian(scratch, count, [=](int at, Floats radius, Floats cosine, Floats sine) {
            __builtin_prefetch(upcoming + 2 * at, 0, 2);
            const Complexes signal = signal_at(at);
            to_pairs({mul_add(radius * scale, cosine, signal.re),
                      mul_add(radius * scale, sine, signal.im)},
                     pairs + 2 * at);
        });
    };
    if (!in.im) return onto([in](int at) { return from_pairs(in.re + 2 * at); });
    onto([in](int at) { return Complexes{load(in.re + at), load(in.im + at)}; });
}

void first_gaussians(std::uint64_t key, std::uint64_t stream, int count, Split out) {
    for (int i = 0; i < count; i += 2 * kLanes) {
        Counter counters[2];
        for (int way = 0; way < 2; ++way) {
            const std::uint64_t own = stream + i + way * kLanes;
            counters[way] = {{Words{}, Words{}, in_all_lanes(own) + Words(lane_numbers()),
                              in_all_lanes(own >> 32)}};
        }
        philox(key, counters);
        for (int way = 0; way < 2; ++way) {
            store(out.re + i + way * kLanes, Floats(counters[way].word[0]));
            store(out.im + i + way * kLanes, Floats(counters[way].word[1]));
        }
    }
    to_gaussian(out, count);
}

}  // namespace
}  // namespace ionosim
