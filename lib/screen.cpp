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

Screen::Screen(const Context& context, const PathSpec& spec)
    : spec_(spec),
      phase_({context.kernels, context.key, 1}, spec.stream, 1, *spec.spectrum),
      step_(static_cast<SignedFixed>(to_fixed(spec.diffraction.step))),
      size_(fft_size(spec.diffraction.kernel.size())),
      hop_(size_ - static_cast<int>(spec.diffraction.kernel.size()) + 1 - (kPoints - 1)),
      fft_(size_),
      blocks_(context.branches) {
    std::transform(spec.diffraction.kernel.begin(), spec.diffraction.kernel.end(), fft_.samples(),
                   [this](Sample tap) { return tap / static_cast<float>(size_); });
    fft_.forward();
    response_.assign(fft_.bins(), fft_.bins() + size_);
    for (int branch = 0; branch < context.branches; ++branch) {
        if (spec.reaches(branch)) blocks_[branch].field.resize(hop_ + kPoints - 1);
    }
}

Sample Screen::field(int branch, Fixed position) {
    const auto at =
        static_cast<SignedFixed>(position + to_fixed(spec_.diffraction.offsets[branch]));
    const SignedFixed point = floor_quotient(at, step_);
    const SignedFixed number = floor_quotient(point, hop_);
    Block& block = blocks_[branch];
    if (block.number != number) fill(block, number);
    const double fraction = static_cast<double>(at - point * step_) / static_cast<double>(step_);
    return interpolate(block.field.data() + static_cast<int>(point - number * hop_),
                       static_cast<float>(fraction));
}

void Screen::fill(Block& block, SignedFixed number) {
    const int length = static_cast<int>(spec_.diffraction.kernel.size());
    const SignedFixed first = number * hop_ - kBefore - length / 2;
    for (int i = 0; i < size_; ++i) {
        phase_.evaluate(static_cast<Fixed>(first + i) * static_cast<Fixed>(step_));
        fft_.samples()[i] = phase_factor(spec_.phase_deviation, phase_.values(0));
    }
    fft_.forward();
    for (int k = 0; k < size_; ++k) fft_.bins()[k] *= response_[k];
    fft_.backward();
    std::copy_n(fft_.samples() + length - 1, block.field.size(), block.field.begin());
    block.number = number;
}

}  // namespace ionosim
