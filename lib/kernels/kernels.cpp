// Compiled once for each instruction set, with IONOSIM_KERNELS naming the result.
#include "kernels.hpp"

#include "gaussian.hpp"
#include "lanes.hpp"

namespace ionosim {
namespace {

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

void split(const float* pairs, int count, Split out) {
    int i = 0;
#pragma GCC unroll 4
    for (; i + kLanes <= count; i += kLanes) store(out, i, from_pairs(pairs + 2 * i));
    for (; i < count; ++i) {
        out.re[i] = pairs[2 * i];
        out.im[i] = pairs[2 * i + 1];
    }
}

void merge(Split in, int count, float* pairs) {
    int i = 0;
#pragma GCC unroll 4
    for (; i + kLanes <= count; i += kLanes) to_pairs(load(in, i), pairs + 2 * i);
    for (; i < count; ++i) {
        pairs[2 * i] = in.re[i];
        pairs[2 * i + 1] = in.im[i];
    }
}

template <int Value>
struct Constant {
    static constexpr int value = Value;
};

// Calls body(ways, i) over the whole span: with many vectors at a time, which keeps both
// multipliers busy, and then with one.
template <int Ways, typename Body>
inline void in_strides(int count, Body body) {
    int i = 0;
    for (; i + Ways * kLanes <= count; i += Ways * kLanes) body(Constant<Ways>{}, i);
    for (; i < count; i += kLanes) body(Constant<1>{}, i);
}

// A sum takes nothing from the lanes past `count`.
template <bool Adds>
inline void put(Split out, int at, int count, Complexes value) {
    if constexpr (Adds) {
        if (at + kLanes > count) {
            const Ints inside = lane_numbers() + at < count;
            value = {Floats(Ints(value.re) & inside), Floats(Ints(value.im) & inside)};
        }
        value = {load(out.re + at) + value.re, load(out.im + at) + value.im};
    }
    store(out, at, value);
}

template <bool Adds, typename TapAt>
inline void convolve(Split in, TapAt tap_at, int length, int count, Split out) {
    in_strides<4>(count, [=](auto ways, int i) {
        Complexes sums[ways.value] = {};
        for (int k = 0; k < length; ++k) {
            const auto tap = tap_at(k);
            for (int way = 0; way < ways.value; ++way) {
                sums[way] = mul_add(tap, load(in, i + way * kLanes - k), sums[way]);
            }
        }
        for (int way = 0; way < ways.value; ++way)
            put<Adds>(out, i + way * kLanes, count, sums[way]);
    });
}

void fir(Split in, Split taps, int length, int count, Split out, bool adds) {
    const auto complex_tap = [taps](int k) { return splat(taps, k); };
    const auto real_tap = [taps](int k) { return splat(taps.re[k]); };
    if (!taps.im) return convolve<false>(in, real_tap, length, count, out);
    if (adds) return convolve<true>(in, complex_tap, length, count, out);
    convolve<false>(in, complex_tap, length, count, out);
}

template <bool Adds>
inline void ramp_one_tap(Split in, Complexes level, Complexes slope, int elapsed, int count,
                         Split out) {
    Floats time = to_floats(lane_numbers() + elapsed);
#pragma GCC unroll 4
    for (int i = 0; i < count; i += kLanes, time += float{kLanes}) {
        const Complexes tap = mul_add(time, slope, level), x = load(in, i);
        put<Adds>(out, i, count,
                  {mul_sub(tap.im, x.im, tap.re * x.re), mul_add(tap.im, x.re, tap.re * x.im)});
    }
}

template <bool Adds>
inline void ramp(Split in, Split taps, Split slopes, int length, int elapsed, int count,
                 Split out) {
    if (length == 1 && *slopes.re == 0 && *slopes.im == 0 && *taps.im == 0) {
        const Floats gain = splat(*taps.re);
        for (int i = 0; i < count; i += kLanes)
            put<Adds>(out, i, count, {gain * load(in.re + i), gain * load(in.im + i)});
        return;
    }
    if (length == 1)
        return ramp_one_tap<Adds>(in, splat(taps, 0), splat(slopes, 0), elapsed, count, out);
    in_strides<2>(count, [=](auto ways, int i) {
        Complexes levels[ways.value] = {}, rises[ways.value] = {};
        for (int k = 0; k < length; ++k) {
            for (int way = 0; way < ways.value; ++way) {
                const Complexes x = load(in, i + way * kLanes - k);
                levels[way] = mul_add(splat(taps, k), x, levels[way]);
                rises[way] = mul_add(splat(slopes, k), x, rises[way]);
            }
        }
        for (int way = 0; way < ways.value; ++way) {
            const int at = i + way * kLanes;
            const Floats time = to_floats(lane_numbers() + (elapsed + at));
            put<Adds>(out, at, count, mul_add(time, rises[way], levels[way]));
        }
    });
}

void ramp_fir(Split in, Split taps, Split slopes, int length, int elapsed, int count, Split out,
              bool adds) {
    if (adds) return ramp<true>(in, taps, slopes, length, elapsed, count, out);
    ramp<false>(in, taps, slopes, length, elapsed, count, out);
}

void add_scaled(Split in, float scale, int count, Split sum) {
    for (int i = 0; i < count; i += kLanes) {
        store(sum, i, mul_add(splat(scale), load(in, i), load(sum, i)));
    }
}

void add_product(Split in, Split factors, float re, float im, int count, Split sum) {
    const Complexes common{splat(re), splat(im)};
    for (int i = 0; i < count; i += kLanes) {
        const Complexes factor = mul_add(common, load(factors, i), Complexes{});
        store(sum, i, mul_add(factor, load(in, i), load(sum, i)));
    }
}

void multiply(Split factors, int count, float* pairs) {
    for (int i = 0; i < count; i += kLanes, pairs += 2 * kLanes) {
        to_pairs(mul_add(load(factors, i), from_pairs(pairs), Complexes{}), pairs);
    }
}

void combine(const float* const* rows, const float* weights, int terms, int count, float* out) {
    const auto stride = [=](auto ways, int i) {
        Floats sums[ways.value] = {};
        for (int k = 0; k < terms; ++k) {
            for (int way = 0; way < ways.value; ++way) {
                sums[way] = mul_add(splat(weights[k]), load(rows[k] + i + way * kLanes), sums[way]);
            }
        }
        for (int way = 0; way < ways.value; ++way) store(out + i + way * kLanes, sums[way]);
    };
    const int bulk = count - count % (8 * kLanes);
    in_strides<8>(bulk, stride);
    in_strides<4>(count - bulk, [=](auto ways, int i) { stride(ways, bulk + i); });
}

void interpolate(Split in, const float* rows, int length, float blend, float* out) {
    Complexes sum{};
    for (int k = 0; k < length; k += kLanes) {
        const Floats before = load(rows + k);
        const Floats weights = mul_add(splat(blend), load(rows + length + k) - before, before);
        sum = mul_add(weights, load(in, k), sum);
    }
    out[0] = sum_of_lanes(sum.re);
    out[1] = sum_of_lanes(sum.im);
}

}  // namespace

#define IONOSIM_QUOTE(name) #name
#define IONOSIM_NAME(name) IONOSIM_QUOTE(name)

namespace kernel_sets {
extern const Kernels IONOSIM_KERNELS = {IONOSIM_NAME(IONOSIM_KERNELS),
                                        split,
                                        merge,
                                        fir,
                                        ramp_fir,
                                        add_scaled,
                                        add_product,
                                        multiply,
                                        combine,
                                        interpolate,
                                        gaussian,
                                        add_gaussian,
                                        merge_with_gaussian,
                                        first_gaussians};
}

}  // namespace ionosim
