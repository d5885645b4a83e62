#include "fft.hpp"

#include <map>
#include <mutex>

#include "clock.hpp"

namespace ionosim {
namespace {

constexpr int kSquare = 64, kLastRadix = 8;

struct Plan {
    explicit Plan(int size) : twiddles(2 * size) {
        float* next = twiddles.data();
        for (int length = size; length > kLastRadix; length = passes.back().stride) {
            const int rest = length / kLastRadix;
            const int radix = rest % 5 == 0 ? 5 : __builtin_ctz(rest) % 2 ? 2 : 4;
            const int stride = length / radix;
            passes.push_back({radix, stride, next});
            for (int first = 0; first < stride; first += 8) {
                for (int k = 1; k < radix; ++k, next += 16) {
                    for (int i = 0; i < 8; ++i) {
                        const double angle = -kTwoPi * k * (first + i) / length;
                        set({next, next + 8}, i, Sample(std::polar(1.0, angle)));
                    }
                }
            }
        }
    }

    FloatArray twiddles;
    std::vector<FftPass> passes;
};

// There are few sizes, so plans are kept for good.
const Plan& shared_plan(int size) {
    static std::mutex mutex;
    static auto& plans = *new std::map<int, Plan>;
    const std::lock_guard lock(mutex);
    return plans.try_emplace(size, size).first->second;
}

}  // namespace

int Fft::size_from(int least) {
    int size = kSquare;
    while (size < least) size *= 2;
    const int smaller = size / 8 * 5;
    return smaller >= least && smaller % kSquare == 0 ? smaller : size;
}

Fft::Fft(const Kernels& kernels, int size)
    : kernels_(kernels), size_(size), passes_(shared_plan(size).passes) {}

void Fft::forward(Split samples, Split bins) const {
    kernels_.to_spectrum(passes_.data(), static_cast<int>(passes_.size()), samples, bins);
}

void Fft::backward(Split bins) const {
    kernels_.from_spectrum(passes_.data(), static_cast<int>(passes_.size()), bins);
}

void Fft::response(Split taps, int count, Split bins) const {
    const float scale = 1.0f / static_cast<float>(size_);
    for (int i = 0; i < count; ++i) bins.re[i] = scale * taps.re[i];
    for (int i = 0; i < count; ++i) bins.im[i] = scale * taps.im[i];
    clear(bins + count, size_ - count);
    forward(bins, bins);
}

void Fft::response(const std::vector<Sample>& taps, Split bins) const {
    const auto count = static_cast<int>(taps.size());
    kernels_.split(pairs(taps.data()), count, bins);
    response(bins, count, bins);
}

}  // namespace ionosim
