#include "stage.hpp"

#include <stdexcept>

namespace ionosim {

Stage::Stage(const Context& context, ChannelSpec spec)
    : context_(context),
      spec_(std::move(spec)),
      scratch_(2 * context.branches, kTile + kPad),
      ones_(1, kTile) {
    std::fill_n(ones_[0].re, kTile, 1.0f);
    paths_.reserve(spec_.paths.size());
    for (const PathSpec& path : spec_.paths) {
        paths_.push_back({path, Feed(context.kernels, path), Fader(context, path),
                          Rotor(context.kernels, path), std::vector<Turn>(context.branches)});
    }
    for (const Tone& tone : spec_.tones) tones_.emplace_back(context.kernels, tone.frequency);
}

Time Stage::look_back() const {
    Time most = 0;
    for (const PathSpec& path : spec_.paths) most = std::max(most, Feed::look_back(path));
    return most;
}

bool Stage::only_copies() const {
    if (paths_.size() != 1 || !tones_.empty()) return false;
    const PathSpec& path = paths_[0].spec;
    const bool fades = path.diffuse != 0 || path.phase_deviation != 0 ||
                       !path.diffraction.kernel.empty() || path.slow_level.deviation != 0;
    return !fades && path.steady == Sample(1) && path.taps == 1 && path.delay == 0 &&
           path.filter.empty() && path.outputs.empty() && paths_[0].rotor.is_still();
}

void Stage::continue_from(const Stage& other, Time time) {
    for (std::size_t i = 0; i < std::min(paths_.size(), other.paths_.size()); ++i) {
        paths_[i].fader.continue_from(other.paths_[i].fader, time);
        paths_[i].rotor.continue_from(other.paths_[i].rotor, time);
    }
    for (std::size_t i = 0; i < std::min(tones_.size(), other.tones_.size()); ++i) {
        tones_[i].continue_from(other.tones_[i], time);
    }
}

void Stage::meet(Stage& former, Time time, Time length) {
    constexpr float kUnnoticed = 1e-5f;  // rad
    bool turns = false;
    for (Path& path : former.paths_) std::fill(path.turns.begin(), path.turns.end(), Turn{});
    for (std::size_t i = 0; i < std::min(paths_.size(), former.paths_.size()); ++i) {
        Path &now = paths_[i], &then = former.paths_[i];
        const Sample carrier = then.rotor.at(time) * std::conj(now.rotor.at(time));
        // A diffuse gain has no phase to keep: it may pass through zero by itself.
        const bool is_ray = now.spec.diffuse == 0 && then.spec.diffuse == 0;
        for (int branch = 0; branch < context_.branches; ++branch) {
            const Sample own =
                is_ray ? then.fader.gain(branch, time) * std::conj(now.fader.gain(branch, time))
                       : Sample();
            const float apart = own == Sample() ? 0 : std::arg(own);
            const float whole = std::arg(carrier * std::polar(1.0f, apart));
            now.turns[branch] = {whole, 0};
            then.turns[branch] = {whole - apart, -apart};
            turns |= std::abs(whole) + std::abs(apart) > kUnnoticed;
        }
    }
    meeting_start_ = former.meeting_start_ = time;
    meeting_length_ = former.meeting_length_ = turns ? length : 0;
}

void Stage::turn(const Turn& turn, Time time, int count, Split row) const {
    for (int i = 0; i < count; ++i) {
        const float weight = crossfade_weight(time + i - meeting_start_, meeting_length_);
        const Sample turned = Sample(row.re[i], row.im[i]) *
                              std::polar(1.0f, turn.first + weight * (turn.last - turn.first));
        row.re[i] = turned.real();
        row.im[i] = turned.imag();
    }
}

std::vector<Clock*> Stage::clocks() {
    std::vector<Clock*> all;
    for (Path& path : paths_) {
        all.insert(all.end(),
                   {&path.fader.clock(), &path.fader.level_clock(), &path.rotor.clock()});
    }
    for (Rotor& tone : tones_) all.push_back(&tone.clock());
    return all;
}

std::vector<std::uint64_t> Stage::clock_origins() {
    std::vector<std::uint64_t> halves;
    for (Clock* clock : clocks()) {
        halves.push_back(whole_part(clock->origin()));
        halves.push_back(static_cast<std::uint64_t>(clock->origin()));
    }
    return halves;
}

void Stage::set_clock_origins(const std::vector<std::uint64_t>& halves) {
    const std::vector<Clock*> all = clocks();
    if (halves.size() != 2 * all.size()) throw std::invalid_argument("a snapshot of other paths");
    for (std::size_t i = 0; i < all.size(); ++i) {
        all[i]->origin() = Fixed{halves[2 * i]} << 64 | halves[2 * i + 1];
    }
}

void Stage::forget_input() {
    for (Path& path : paths_) path.feed.forget();
}

void Stage::render(DelayLine& input, Time time, int count, bool gains, Stage& lead, Rows& out) {
    const int rows = context_.branches * (gains ? 2 : 1);
    const bool is_meeting = meeting_length_ != 0 && time < meeting_start_ + meeting_length_;
    for (std::size_t i = 0; i < paths_.size(); ++i) {
        Path& path = paths_[i];
        const Split fed = path.feed.read(input, time, count);
        Rotor& rotor = (i < lead.paths_.size() ? lead.paths_[i] : path).rotor;
        const bool is_still = rotor.is_still() && !is_meeting;
        for (int row = 0; i == 0 && row < rows; ++row) {
            if (!is_still || !path.spec.reaches(row % context_.branches)) clear(out[row], count);
        }
        if (is_still) {
            fade(path, fed, time, count, gains, out, i != 0);
            continue;
        }
        fade(path, fed, time, count, gains, scratch_, false);
        for (int row = 0; row < rows; ++row) {
            const int branch = row % context_.branches;
            if (!path.spec.reaches(branch)) continue;
            if (is_meeting) turn(path.turns[branch], time, count, scratch_[row]);
            rotor.add(scratch_[row], time, count, out[row]);
        }
    }
    for (std::size_t i = 0; i < tones_.size(); ++i) {
        clear(scratch_[0], count);
        context_.kernels.add_scaled(ones_[0], level_ * spec_.tones[i].amplitude, count,
                                    scratch_[0]);
        for (int branch = 0; branch < context_.branches; ++branch) {
            tones_[i].add(scratch_[0], time, count, out[branch]);
        }
    }
}

// Each piece between knots overwrites what the kernel spilled from the piece before.
void Stage::fade(Path& path, Split fed, Time time, int count, bool gains, Rows& out, bool adds) {
    const Kernels& kernels = context_.kernels;
    const int taps = path.spec.taps, hold = path.spec.hold;
    const int piece = hold ? hold : path.spec.knot_interval;
    for (int done = 0; done < count;) {
        const int elapsed = path.fader.locate(time + done);
        const int length = std::min(count - done, piece - offset_in(elapsed, piece));
        for (int branch = 0; branch < context_.branches; ++branch) {
            if (!path.spec.reaches(branch)) continue;
            const Split levels = path.fader.taps(branch), slopes = path.fader.slopes(branch);
            if (hold) {
                kernels.fir(fed + done, path.fader.held_taps(branch, elapsed), taps, length,
                            out[branch] + done, adds);
            } else {
                kernels.ramp_fir(fed + done, levels, slopes, taps, elapsed, length,
                                 out[branch] + done, adds);
            }
            if (gains) {
                kernels.ramp_fir(ones_[0], levels + taps, slopes + taps, 1, elapsed, length,
                                 out[context_.branches + branch] + done, adds);
            }
        }
        done += length;
    }
}

void Stage::add_noise(Time time, int count, Rows& out) {
    if (noise_amplitude() == 0) return;
    const int skip = offset_in(time, kPad);
    for (int branch = 0; branch < context_.branches; ++branch) {
        const std::uint64_t key = context_.key_for(Purpose::noise, 0, branch, 0);
        const auto first = static_cast<std::uint64_t>(time - skip);
        if (!spec_.impulses.cell) {
            context_.kernels.add_gaussian(key, first, skip + count, noise_amplitude(), scratch_[0],
                                          out[branch] + -skip);
            continue;
        }
        context_.kernels.gaussian(key, 0, first, skip + count, scratch_[0]);
        shape_impulses(time, count, scratch_[0] + skip);
        context_.kernels.add_scaled(scratch_[0] + skip, noise_amplitude(), count, out[branch]);
    }
}

bool Stage::can_merge_with_noise(Time time, int count) const {
    return noise_amplitude() != 0 && !spec_.impulses.cell && offset_in(time | count, kPad) == 0;
}

void Stage::merge_with_noise(int branch, Time time, int count, Split row, Sample* out,
                             const Sample* upcoming) {
    context_.kernels.merge_with_gaussian(context_.key_for(Purpose::noise, 0, branch, 0),
                                         static_cast<std::uint64_t>(time), count, noise_amplitude(),
                                         scratch_[0], row, reinterpret_cast<float*>(out),
                                         reinterpret_cast<const float*>(upcoming));
}

void Stage::shape_impulses(Time time, int count, Split noise) const {
    const Impulses& impulses = spec_.impulses;
    const std::uint64_t key = context_.key_for(Purpose::impulses, 0, 0, 0);
    for (int i = 0; i < count;) {
        const Time cell = (time + i) / impulses.cell - ((time + i) % impulses.cell < 0);
        float re[kPad], im[kPad];
        context_.kernels.gaussian(key, static_cast<std::uint64_t>(cell), 0, kPad, {re, im});
        // What an exponential number has above a threshold is exponential again.
        const float excess = std::max(re[0] * re[0] + im[0] * im[0] - impulses.threshold, 0.0f);
        const float scale = std::sqrt(impulses.floor + impulses.burst * excess);
        for (const Time end = std::min<Time>(count, (cell + 1) * impulses.cell - time); i < end;
             ++i) {
            noise.re[i] *= scale;
            noise.im[i] *= scale;
        }
    }
}

std::vector<Sample> Stage::taps(std::size_t index, const std::vector<Time>& times) const {
    const Path& path = paths_.at(index);
    Fader fader(context_, path.spec);
    fader.continue_from(path.fader, 0);
    std::vector<Sample> values;
    values.reserve(times.size() * context_.branches * (path.spec.taps + 1));
    for (const Time time : times) {
        const auto elapsed = static_cast<float>(fader.locate(time));
        const Sample turn = path.rotor.at(time);
        for (int branch = 0; branch < context_.branches; ++branch) {
            const Split levels = fader.taps(branch), slopes = fader.slopes(branch);
            for (int k = 0; k <= path.spec.taps; ++k) {
                values.push_back(turn * Sample(levels.re[k] + elapsed * slopes.re[k],
                                               levels.im[k] + elapsed * slopes.im[k]));
            }
        }
    }
    return values;
}

}  // namespace ionosim
