#include "gaussian_process.hpp"

#include <numeric>

namespace ionosim {

GaussianProcess::GaussianProcess(const Context& context, int path, int streams,
                                 const Spectrum& spectrum)
    : context_(context), stride_(padded(streams)), values_(2 * context.branches * stride_) {
    std::size_t terms = 0;
    for (const Pulse& pulse : spectrum.octaves) {
        Octave octave{&pulse, 2, {}, {}, {}, {}};
        while (octave.slots < pulse.length) octave.slots *= 2;
        for (int branch = 0; branch < context.branches; ++branch) {
            octave.keys.push_back(
                context.key_for(Purpose::fading, path, branch, static_cast<int>(octaves_.size())));
        }
        // Point p lives in slot p modulo the slots, so slot + 1 marks a slot as empty.
        octave.points.resize(octave.slots);
        std::iota(octave.points.begin(), octave.points.end(), 1);
        octave.rows.resize(octave.slots * values_.size());
        octaves_.push_back(std::move(octave));
        terms += pulse.length;
    }
    terms_.resize(terms);
    weights_.resize(terms);
}

const float* GaussianProcess::noise_at(Octave& octave, std::uint64_t point) {
    const std::size_t slot = point & (octave.slots - 1);
    float* row = octave.rows.data() + slot * values_.size();
    if (octave.points[slot] != point) {
        octave.points[slot] = point;
        for (int branch = 0; branch < context_.branches; ++branch) {
            context_.kernels.gaussian(octave.keys[branch], point, 0, stride_, in_row(row, branch));
        }
    }
    return row;
}

void GaussianProcess::evaluate(Fixed position) {
    int terms = 0;
    for (Octave& octave : octaves_) {
        const int length = octave.pulse->length;
        const int phases = static_cast<int>(octave.pulse->table.size()) / length - 1;
        const double phase = fraction(position) * phases;
        const int row = static_cast<int>(phase);
        const auto blend = static_cast<float>(phase - row);
        const float* before = octave.pulse->table.data() + row * length;
        const float* after = before + length;
        float* weights = weights_.data() + terms;
        for (int k = 0; k < length; ++k) weights[k] = before[k] + blend * (after[k] - before[k]);

        const std::uint64_t first = whole_part(position) - (length / 2 - 1);
        if (octave.first_term != first) {
            octave.first_term = first;
            for (int k = 0; k < length; ++k) terms_[terms + k] = noise_at(octave, first + k);
        }
        terms += length;
        position <<= 1;
    }
    context_.kernels.combine(terms_.data(), weights_.data(), terms,
                             static_cast<int>(values_.size()), values_.data());
}

}  // namespace ionosim
