// Compiled once for each instruction set, with IONOSIM_KERNELS naming the result.
#include "kernels.hpp"

#include "gaussian.hpp"
#include "lanes.hpp"
#include "transform.hpp"

namespace ionosim {
namespace {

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
        put<Adds>(out, i, count, product(mul_add(time, slope, level), load(in, i)));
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

template <bool Adds>
inline void chords(Split in, Split knots, int shift, int elapsed, int count, Split out) {
    const int interval = 1 << shift;
    const float per_sample = 1.0f / static_cast<float>(interval);
    // Long chords go one by one. Short ones share a vector, and each lane picks its own.
    if (interval > 4 * kPad) {
        for (int done = 0, length; done < count; done += length) {
            const int knot = (elapsed + done) >> shift, since = (elapsed + done) & (interval - 1);
            length = count - done < interval - since ? count - done : interval - since;
            float re = (knots.re[knot + 1] - knots.re[knot]) * per_sample;
            float im = (knots.im[knot + 1] - knots.im[knot]) * per_sample;
            ramp<Adds>({in.re + done, in.im + done}, {knots.re + knot, knots.im + knot}, {&re, &im},
                       1, since, length, {out.re + done, out.im + done});
        }
        return;
    }
    for (int i = 0; i < count; i += kLanes) {
        const Ints times = lane_numbers() + (elapsed + i);
        const int knot = (elapsed + i) >> shift;
        const Ints own = (times >> shift) - knot;
        const Floats way = to_floats(times & (interval - 1)) * per_sample;
        const auto along = [=](const float* values) {
            const Floats before = pick(values + knot, own);
            return mul_add(way, pick(values + knot + 1, own) - before, before);
        };
        put<Adds>(out, i, count, product({along(knots.re), along(knots.im)}, load(in, i)));
    }
}

void chord_product(Split in, Split knots, int shift, int elapsed, int count, Split out, bool adds) {
    if (adds) return chords<true>(in, knots, shift, elapsed, count, out);
    chords<false>(in, knots, shift, elapsed, count, out);
}

void add_weighted(Split in, const float* weights, int count, Split sum) {
    for (int i = 0; i < count; i += kLanes) {
        store(sum, i, mul_add(load(weights + i), load(in, i), load(sum, i)));
    }
}

// Adding 1.5 times 2 to the power of the mantissa's bits rounds to a whole number.
void turn(const double* cycles, int count, Split out) {
    using Doubles = double __attribute__((vector_size(8 * kLanes)));
    for (int i = 0; i < count; i += kLanes) {
        Doubles part;
        __builtin_memcpy(&part, cycles + i, sizeof part);
        part -= (part + 0x1.8p52) - 0x1.8p52;
        const Floats halves = 2.0f * __builtin_convertvector(part, Floats);
        const Floats rounded = halves + 0x1.8p23f;
        const Complexes rest = half_turns(halves - (rounded - 0x1.8p23f));
        const Words sign = Words(rounded) << 31;
        store(out, i, {Floats(Words(rest.re) ^ sign), Floats(Words(rest.im) ^ sign)});
    }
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

void sum_products(const Split* spectra, Split factors, int terms, int count, Split out) {
    const Split first = *spectra;
    for (int i = 0; i < count; i += kLanes)
        store(out, i, product(load(factors, i), load(first, i)));
    for (int k = 1; k < terms; ++k) {
        const Split spectrum = spectra[k];
        for (int i = 0; i < count; i += kLanes) {
            store(out, i, mul_add(load(factors, k * count + i), load(spectrum, i), load(out, i)));
        }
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

void add_interpolated(Split in, const Place* places, int length, int count, Split sums) {
    for (int i = 0; i < count; ++i) {
        const Place& place = places[i];
        Complexes sum{};
        for (int k = 0; k < length; k += kLanes) {
            const Floats before = load(place.row + k), after = load(place.row + length + k);
            const Floats weights = mul_add(splat(place.blend), after - before, before);
            sum = mul_add(weights, load(in, place.first + k), sum);
        }
        sums.re[i] += sum_of_lanes(sum.re);
        sums.im[i] += sum_of_lanes(sum.im);
    }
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
                                        chord_product,
                                        add_weighted,
                                        turn,
                                        add_scaled,
                                        add_product,
                                        to_spectrum,
                                        from_spectrum,
                                        sum_products,
                                        combine,
                                        add_interpolated,
                                        gaussian,
                                        add_gaussian,
                                        merge_with_gaussian,
                                        first_gaussians};
}

}  // namespace ionosim
