#include "path.hpp"

#include "curve.hpp"

namespace ionosim {

Path::Path(const Context& context, const PathSpec& spec, Time usable_latency)
    : context_(context),
      spec_(spec),
      blocks_(Blocks::choose(spec, context.branches, usable_latency)),
      fader_(context, spec.fader, 4 * kTile),
      rotor_(context.kernels, spec.phase) {
    if (blocks_) convolver_.emplace(context, spec, *blocks_);
    if (blocks_ && blocks_->holds_filter) return;
    const int before = blocks_ ? blocks_->head + blocks_->size : spec.fader.taps();
    feed_.emplace(context.kernels, spec.feed, before + kTile);
}

Time Path::look_back() const {
    return Feed::look_back(spec_.feed) +
           (blocks_ ? Convolver::look_back(*blocks_) : spec_.fader.taps());
}

bool Path::only_copies() const {
    const FilterSpec& filter = spec_.feed.filters.front();
    const FadingSpec& fading = spec_.fader.ends.front();
    const bool changes = spec_.feed.filters.size() > 1 || filter.slide ||
                         spec_.fader.ends.size() > 1 || spec_.envelope || !rotor_.is_still();
    const bool fades = fading.diffuse != 0 || fading.phase_deviation != 0 ||
                       !fading.diffraction.kernel.empty() || fading.level_deviation != 0;
    return !changes && !fades && fading.steady == 1 && fading.phase == 0 && fading.taps == 1 &&
           fading.outputs.empty() && filter.delay == 0 && filter.taps.empty();
}

void Path::forget_input() {
    if (feed_) feed_->forget();
    if (convolver_) convolver_->forget();
}

void Path::render(DelayLine& input, Time time, int count, bool gains, Scratch& scratch, Rows& out,
                  bool adds) {
    const int rows = context_.branches * (gains ? 2 : 1);
    const bool is_still = rotor_.is_still() && !spec_.envelope;
    for (int row = 0; !adds && row < rows; ++row) {
        if (!is_still || !spec_.fader.reaches(row % context_.branches)) clear(out[row], count);
    }
    const Split ones = gains ? scratch.ones[0] : Split{};
    if (is_still) return fade(input, time, count, ones, out, adds);

    fade(input, time, count, ones, scratch.rows, false);
    for (int row = 0; row < rows; ++row) {
        const int branch = row % context_.branches;
        if (!spec_.fader.reaches(branch)) continue;
        const Split faded = scratch.rows[row];
        rotor_.add(spec_.envelope ? enveloped(faded, branch, time, count, scratch) : faded, time,
                   count, out[row]);
    }
}

// Each piece overwrites what the kernel spilled from the piece before. Gains need `ones`.
void Path::fade(DelayLine& input, Time time, int count, Split ones, Rows& out, bool adds) {
    const bool is_flat = fader_.values_per_knot() == 1;
    const Split fed = is_flat ? feed_->read(input, time, time + count) : Split{};
    int period = is_flat || !spec_.fader.hold ? fader_.batch_samples() : spec_.fader.hold;
    if (blocks_) period = blocks_->hop;
    for (int done = 0, length; done < count; done += length) {
        length = std::min(count - done, period - offset_in(time + done, period));
        const Piece piece{time + done, length, fader_.locate(time + done), done};
        if (is_flat) {
            apply_gains(fed + done, piece, out, 0, adds);
        } else {
            apply_taps(input, piece, out, adds);
        }
        if (ones.re) apply_gains(ones, piece, out, context_.branches, adds);
    }
}

void Path::apply_taps(DelayLine& input, const Piece& piece, Rows& out, bool adds) {
    const Kernels& kernels = context_.kernels;
    const int since =
        convolver_ ? convolver_->locate(input, feed_ ? &*feed_ : nullptr, fader_, piece.time) : 0;
    const int direct = blocks_ ? blocks_->head : spec_.fader.taps();
    const Time first = piece.time + spec_.fader.centre();
    const Split fed =
        direct ? feed_->read(input, first - (direct - 1), first + piece.count) + (direct - 1)
               : Split{};
    for (int branch = 0; branch < context_.branches; ++branch) {
        if (!spec_.fader.reaches(branch)) continue;
        const Split to = out[branch] + piece.offset;
        if (direct && spec_.fader.hold) {
            kernels.fir(fed, fader_.held_taps(branch, piece.elapsed), direct, piece.count, to,
                        adds);
        } else if (direct) {
            kernels.ramp_fir(fed, fader_.knots(branch), fader_.slopes(branch), direct,
                             piece.elapsed, piece.count, to, adds);
        }
        if (!convolver_) continue;
        const Split rest = convolver_->output(branch) + since;
        adds || direct ? add(rest, piece.count, to) : copy(rest, piece.count, to);
    }
}

// The gain at 0 Hz, which is all of a flat path.
void Path::apply_gains(Split in, const Piece& piece, Rows& out, int first_row, bool adds) {
    const int sum = fader_.values_per_knot() - 1;
    for (int branch = 0; branch < context_.branches; ++branch) {
        if (!spec_.fader.reaches(branch)) continue;
        const Split to = out[first_row + branch] + piece.offset;
        if (sum) {
            context_.kernels.ramp_fir(in, fader_.knots(branch) + sum, fader_.slopes(branch) + sum,
                                      1, piece.elapsed, piece.count, to, adds);
        } else {
            context_.kernels.chord_product(in, fader_.knots(branch),
                                           __builtin_ctz(spec_.fader.knot_interval), piece.elapsed,
                                           piece.count, to, adds);
        }
    }
}

Split Path::enveloped(Split row, int branch, Time time, int count, Scratch& scratch) const {
    const Kernels& kernels = context_.kernels;
    const Envelope& envelope = *spec_.envelope;
    const Split factors = scratch.rows[2 * context_.branches];
    const Split other = scratch.rows[2 * context_.branches + 1];
    trace(envelope.span, time, count, factors.re,
          [&](double share) { return envelope.gain.at(share); });
    clear(other, padded(count));
    kernels.add_weighted(row, factors.re, count, other);

    const Ramp& turn = envelope.turns[branch];
    if (turn.first == 0 && turn.last == 0) return other;
    trace(envelope.span, time, count, factors.re, [&](double share) { return turn.at(share); });
    double cycles[kTile];
    std::fill(std::copy_n(factors.re, count, cycles), cycles + padded(count), 0.0);
    kernels.turn(cycles, count, factors);
    clear(row, count);
    kernels.add_product(other, factors, 1, 0, count, row);
    return row;
}

std::vector<Sample> Path::taps(const Context& context, const PathSpec& spec,
                               const std::vector<Time>& times) {
    Fader fader(context, spec.fader, 1);
    const Rotor rotor(context.kernels, spec.phase);
    const int width = fader.values_per_knot(), taps = spec.fader.taps();
    std::vector<Sample> values;
    values.reserve(times.size() * context.branches * (taps + 1));
    for (const Time time : times) {
        const float way =
            static_cast<float>(fader.locate(time)) / static_cast<float>(spec.fader.knot_interval);
        const Sample turn = rotor.at(time);
        for (int branch = 0; branch < context.branches; ++branch) {
            Sample factor = turn;
            if (const std::optional<Envelope>& envelope = spec.envelope) {
                const double share = envelope->span.share(time);
                factor *= Sample(std::polar(envelope->gain.at(share),
                                            kTwoPi * envelope->turns[branch].at(share)));
            }
            for (int k = 0; k <= taps; ++k) {
                const Split knots = fader.knots(branch) + std::min(k, width - 1);
                values.push_back(factor *
                                 (get(knots, 0) + way * (get(knots, width) - get(knots, 0))));
            }
        }
    }
    return values;
}

}  // namespace ionosim
