// Compiled once for each instruction set, with IONOSIM_KERNELS naming the result.
#include "kernels.hpp"

#include "gaussian.hpp"
#include "lanes.hpp"

namespace ionosim {
namespace {

// Two vectors at a time keep both multipliers busy.
constexpr int kWays = 2;
constexpr int kStride = kWays * kLanes;
static_assert(kStride <= kPad);

struct Complexes {
    Floats re, im;
};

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

void split(const float* __restrict pairs, int count, Split out) {
    float* __restrict re = out.re;
    float* __restrict im = out.im;
    for (int i = 0; i < count; ++i) {
        re[i] = pairs[2 * i];
        im[i] = pairs[2 * i + 1];
    }
}

void merge(Split in, int count, float* __restrict pairs) {
    for (int i = 0; i < count; ++i) {
        pairs[2 * i] = in.re[i];
        pairs[2 * i + 1] = in.im[i];
    }
}

template <typename TapAt>
inline void convolve(Split in, TapAt tap_at, int length, int count, Split out) {
    for (int i = 0; i < count; i += kStride) {
        Complexes sums[kWays] = {};
        for (int k = 0; k < length; ++k) {
            for (int way = 0; way < kWays; ++way) {
                sums[way] = mul_add(tap_at(k), load(in, i + way * kLanes - k), sums[way]);
            }
        }
        for (int way = 0; way < kWays; ++way) store(out, i + way * kLanes, sums[way]);
    }
}

void fir(Split in, Split taps, int length, int count, Split out) {
    const auto complex_tap = [taps](int k) { return splat(taps, k); };
    const auto real_tap = [taps](int k) { return splat(taps.re[k]); };
    if (taps.im) {
        convolve(in, complex_tap, length, count, out);
    } else {
        convolve(in, real_tap, length, count, out);
    }
}

void ramp_fir(Split in, Split taps, Split slopes, int length, int elapsed, int count, Split out) {
    for (int i = 0; i < count; i += kStride) {
        Complexes levels[kWays] = {}, rises[kWays] = {};
        for (int k = 0; k < length; ++k) {
            for (int way = 0; way < kWays; ++way) {
                const Complexes x = load(in, i + way * kLanes - k);
                levels[way] = mul_add(splat(taps, k), x, levels[way]);
                rises[way] = mul_add(splat(slopes, k), x, rises[way]);
            }
        }
        for (int way = 0; way < kWays; ++way) {
            const int at = i + way * kLanes;
            const Floats time = to_floats(lane_numbers() + (elapsed + at));
            store(out, at, mul_add(time, rises[way], levels[way]));
        }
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

void combine(const float* const* rows, const float* weights, int terms, int count, float* out) {
    for (int i = 0; i < count; i += kStride) {
        Floats sums[kWays] = {};
        for (int k = 0; k < terms; ++k) {
            for (int way = 0; way < kWays; ++way) {
                sums[way] = mul_add(splat(weights[k]), load(rows[k] + i + way * kLanes), sums[way]);
            }
        }
        for (int way = 0; way < kWays; ++way) store(out + i + way * kLanes, sums[way]);
    }
}

void interpolate(const float* pairs, const float* rows, int length, float blend, float* out) {
    Complexes sum{};
    for (int k = 0; k < length; k += kLanes) {
        const Floats before = load(rows + k);
        const Floats weights = mul_add(splat(blend), load(rows + length + k) - before, before);
        const float* pair = pairs + 2 * k;
        sum = mul_add(weights, {load_every_other(pair), load_every_other(pair + 1)}, sum);
    }
    out[0] = out[1] = 0;
    for (int lane = 0; lane < kLanes; ++lane) {
        out[0] += sum.re[lane];
        out[1] += sum.im[lane];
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
                                        add_scaled,
                                        add_product,
                                        combine,
                                        interpolate,
                                        gaussian};
}

}  // namespace ionosim
