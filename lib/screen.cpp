#include "screen.hpp"

namespace ionosim {
namespace {

// Grid points under the interpolating polynomial, and how many of them lie before its span.
constexpr int kPoints = 6;
constexpr int kBefore = kPoints / 2 - 1;

int fft_size(std::size_t kernel) {
    int size = 256;
    while (static_cast<std::size_t>(size) < 2 * (kernel + kPoints)) size *= 2;
    return size;
}

SignedFixed floor_quotient(SignedFixed value, SignedFixed divisor) {
    return value / divisor - (value % divisor < 0);
}

Sample interpolate(const Sample* points, float fraction) {
    Sample sum;
    for (int i = 0; i < kPoints; ++i) {
        float weight = 1;
        for (int j = 0; j < kPoints; ++j) {
            if (j != i) weight *= (fraction + static_cast<float>(kBefore - j)) / (i - j);
        }
        sum += weight * points[i];
    }
    return sum;
}

}  // namespace

Screen::Screen(const Context& context, const FadingSpec& spec)
    : kernels_(context.kernels),
      spec_(spec),
      phase_({context.kernels, context.key, 1}, spec.stream, 1, *spec.spectrum),
      step_(static_cast<SignedFixed>(to_fixed(spec.diffraction.step))),
      size_(fft_size(spec.diffraction.kernel.size())),
      hop_(size_ - static_cast<int>(spec.diffraction.kernel.size()) + 1 - (kPoints - 1)),
      fft_(context.kernels, size_),
      response_(1, size_),
      values_(1, size_),
      cycles_(size_),
      blocks_(context.branches) {
    fft_.response(spec.diffraction.kernel, response_[0]);
    for (int branch = 0; branch < context.branches; ++branch) {
        if (!spec.reaches(branch)) continue;
        blocks_[branch].field.resize(hop_ + kPoints - 1);
        blocks_[branch].cycles.resize(hop_ + 1);
    }
}

Screen::Sight Screen::at(int branch, Fixed position) {
    const auto place =
        static_cast<SignedFixed>(position + to_fixed(spec_.diffraction.offsets[branch]));
    const SignedFixed point = floor_quotient(place, step_);
    const SignedFixed number = floor_quotient(point, hop_);
    Block& block = blocks_[branch];
    if (block.number != number) fill(block, number);
    const double fraction = static_cast<double>(place - point * step_) / static_cast<double>(step_);
    const auto index = static_cast<int>(point - number * hop_);
    return {interpolate(block.field.data() + index, static_cast<float>(fraction)),
            Ramp{block.cycles[index], block.cycles[index + 1]}.at(fraction)};
}

void Screen::fill(Block& block, SignedFixed number) {
    const int length = static_cast<int>(spec_.diffraction.kernel.size());
    const SignedFixed first = number * hop_ - kBefore - length / 2;
    for (int done = 0; done < size_; done += kBatch) {
        Fixed positions[kBatch];
        for (int i = 0; i < kBatch; ++i) {
            positions[i] = static_cast<Fixed>(first + done + i) * static_cast<Fixed>(step_);
        }
        phase_.evaluate(positions, kBatch);
        for (int i = 0; i < kBatch; ++i) {
            cycles_[done + i] = spec_.phase_deviation / kTwoPi * real_normal(phase_.values(0), i);
        }
    }
    std::copy_n(cycles_.begin() + kBefore + length / 2, block.cycles.size(), block.cycles.begin());
    const Split values = values_[0];
    kernels_.turn(cycles_.data(), size_, values);
    fft_.forward(values, values);
    kernels_.sum_products(&values, response_[0], 1, size_, values);
    fft_.backward(values);
    kernels_.merge(values + (length - 1), static_cast<int>(block.field.size()),
                   pairs(block.field.data()));
    block.number = number;
}

}  // namespace ionosim
