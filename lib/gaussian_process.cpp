#include "gaussian_process.hpp"

#include <numeric>

namespace ionosim {
namespace {

// Lattice points that a window holds beyond its pulse, to be passed before it is drawn anew.
constexpr int kWindowSpare = 6 * kPad;

std::uint64_t first_point(const Pulse& pulse, Fixed position) {
    return whole_part(position) - (pulse.length / 2 - 1);
}

}  // namespace

GaussianProcess::GaussianProcess(const Context& context, int path, int streams,
                                 const Spectrum& spectrum)
    : context_(context),
      single_(streams == 1),
      stride_(single_ ? kBatch : padded(streams)),
      values_(2 * context.branches * stride_) {
    std::size_t terms = 0;
    for (const Pulse& pulse : spectrum.octaves) {
        Octave octave{&pulse, {}, {}};
        for (int branch = 0; branch < context.branches; ++branch) {
            octave.keys.push_back(
                context.key_for(Purpose::fading, path, branch, static_cast<int>(octaves_.size())));
        }
        if (single_) {
            octave.slots = padded(pulse.length) + kWindowSpare;
            octave.rows.resize(2 * context.branches * octave.slots);
        } else {
            while (octave.slots < pulse.length) octave.slots *= 2;
            // Point p lives in slot p modulo the slots, so slot + 1 marks a slot as empty.
            octave.points.resize(octave.slots);
            std::iota(octave.points.begin(), octave.points.end(), 1);
            octave.rows.resize(octave.slots * values_.size());
            terms += pulse.length;
        }
        octaves_.push_back(std::move(octave));
    }
    terms_.resize(terms);
    weights_.resize(terms);
}

void GaussianProcess::evaluate_one(const Fixed* positions, int count) {
    for (int branch = 0; branch < context_.branches; ++branch) clear(values(branch), count);
    Place places[kBatch];
    Fixed doubled[kBatch];
    std::copy_n(positions, count, doubled);
    for (Octave& octave : octaves_) {
        const Pulse& pulse = *octave.pulse;
        const auto room = static_cast<std::uint64_t>(octave.slots - pulse.length);
        for (int done = 0, end = 0; done < count; done = end) {
            const std::uint64_t first = first_point(pulse, doubled[done]);
            const bool stale = !octave.first || first - *octave.first > room;
            if (stale) octave.first = first - first % kPad;
            for (; end < count; ++end) {
                const Fixed position = doubled[end];

                const std::uint64_t offset = first_point(pulse, position) - *octave.first;
                if (offset > room) break;
                places[end] = place_under(pulse, static_cast<int>(offset), fraction(position));
                doubled[end] <<= 1;
            }
            for (int branch = 0; branch < context_.branches; ++branch) {
                float* re = octave.rows.data() + 2 * branch * octave.slots;
                const Split window{re, re + octave.slots};
                if (stale) {
                    context_.kernels.first_gaussians(octave.keys[branch], *octave.first,
                                                     octave.slots, window);
                }
                context_.kernels.add_interpolated(window, places + done, pulse.length, end - done,
                                                  values(branch) + done);
            }
        }
    }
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

void GaussianProcess::evaluate_many(Fixed position) {
    int terms = 0;
    for (Octave& octave : octaves_) {
        const Place place = place_under(*octave.pulse, 0, fraction(position));
        const std::uint64_t first = first_point(*octave.pulse, position);
        const int length = octave.pulse->length;
        const float *before = place.row, *after = before + length;
        float* weights = weights_.data() + terms;
        for (int k = 0; k < length; ++k)
            weights[k] = before[k] + place.blend * (after[k] - before[k]);
        if (octave.first != first) {
            octave.first = first;
            for (int k = 0; k < length; ++k) terms_[terms + k] = noise_at(octave, first + k);
        }
        terms += length;
        position <<= 1;
    }
    context_.kernels.combine(terms_.data(), weights_.data(), terms,
                             static_cast<int>(values_.size()), values_.data());
}

}  // namespace ionosim
