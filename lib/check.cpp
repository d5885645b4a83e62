#include "check.hpp"

#include <cmath>
#include <stdexcept>

#include "feed.hpp"

namespace ionosim {
namespace {

void require(bool condition, const char* what) {
    if (!condition) throw std::invalid_argument(std::string("the engine needs ") + what);
}

bool is_power_of_two(int value) {
    return value > 0 && (value & (value - 1)) == 0;
}

void check_spectrum(const Spectrum* spectrum) {
    require(spectrum && !spectrum->octaves.empty(), "a spectrum for a diffuse path");
    for (const Pulse& pulse : spectrum->octaves) {
        require(pulse.length > 0 && pulse.length % 8 == 0 &&
                    pulse.table.size() % pulse.length == 0 && pulse.phases > 0,
                "pulses of whole vectors with two phases or more");
    }
}

void check_scatterers(const Scatterers& scatterers, int taps) {
    const std::size_t count = scatterers.amplitudes.size();
    require(count != 0 || taps == 1, "scatterers for several taps");
    if (count == 0) return;
    require(scatterers.first_taps.size() == count && scatterers.kernels.size() % count == 0,
            "one kernel for each scatterer");
    const auto width = static_cast<int>(scatterers.kernels.size() / count);
    for (const int first : scatterers.first_taps) {
        require(first >= 0 && first <= taps - width, "scatterers within the taps");
    }
}

void check_span(const Span& span) {
    require(span.begin < span.end, "spans that end after they begin");
}

void check_clock(const ClockSpec& clock) {
    require(std::abs(clock.rate) < 0x1p32 && std::abs(clock.drift) <= 1 &&
                std::abs(clock.square) < 0x1p32 && std::abs(clock.cube) < 0x1p32,
            "finite rates");
}

void check_feed(const FeedSpec& feed) {
    check_span(feed.span);
    require(!feed.filters.empty(), "a filter for each path");
    for (const FilterSpec& filter : feed.filters) {
        const int hop = filter.fft_hop;
        require(hop == 0 || (is_power_of_two(hop) && hop >= 32 &&
                             filter.taps.size() <= static_cast<std::size_t>(hop)),
                "an FFT hop that is a power of two and holds the filter");
        if (const std::optional<Slide>& slide = filter.slide) {
            check_spectrum(slide->interpolator.get());
            require(-0x1p40 < slide->lowest && slide->lowest <= slide->highest &&
                        slide->highest < 0x1p40 &&
                        std::isfinite(slide->delay.first + slide->delay.last),
                    "limits for a moving delay");
        }
    }
}

void check_fading(const FadingSpec& fading, std::size_t branches) {
    require(fading.centre >= 0 && fading.centre < fading.taps, "a steady tap within the taps");
    require(fading.mixing.empty() || fading.mixing.size() == branches * branches,
            "a mixing matrix of branches x branches");
    require(fading.outputs.empty() || fading.outputs.size() == branches,
            "a factor for each branch");
    const Diffraction& diffraction = fading.diffraction;
    require(diffraction.kernel.empty() || (diffraction.offsets.size() == branches &&
                                           diffraction.step > 0x1p-40 && diffraction.step < 0x1p20),
            "a grid and an offset for each branch behind a screen");
    if (fading.diffuse != 0 || fading.phase_deviation != 0 || !diffraction.kernel.empty()) {
        check_spectrum(fading.spectrum.get());
    }
    if (const std::optional<Replay>& replay = fading.replay) {
        check_spectrum(replay->interpolator.get());
        check_clock(replay->clock);
        require(replay->loop && replay->loop->length > 0 && fading.taps == 1 &&
                    replay->loop->overlap >= replay->interpolator->octaves.front().length,
                "gains to replay on a flat path, which overlap by a pulse");
    }
    check_scatterers(fading.scatterers, fading.taps);
}

void check_fader(const FaderSpec& fader, std::size_t branches) {
    check_span(fader.span);
    require(fader.ends.size() == 1 || fader.ends.size() == 2, "one or two fadings for each path");
    require(is_power_of_two(fader.knot_interval) && fader.knot_interval <= 1 << 20,
            "a knot interval that is a power of two");
    require(!fader.pinned || fader.span.end - fader.span.begin >= 2 * fader.knot_interval,
            "knots within a pinned span");
    require(fader.hold == 0 || (is_power_of_two(fader.hold) && fader.hold <= fader.knot_interval),
            "a hold that is a power of two within the knot interval");
    check_clock(fader.lattice);
    check_clock(fader.level_lattice);
    for (const FadingSpec& fading : fader.ends) {
        check_fading(fading, branches);
        if (fading.level_deviation != 0) check_spectrum(fader.level_spectrum.get());
    }
}

}  // namespace

void check(const EngineOptions& options) {
    require(options.branches > 0 && options.threads > 0, "a branch and a thread");
    require(options.latency >= 0, "a latency");
}

void check(const EngineOptions& options, const PathSpec& path) {
    const auto branches = static_cast<std::size_t>(options.branches);
    check_feed(path.feed);
    check_fader(path.fader, branches);
    check_clock(path.phase);
    if (path.envelope) {
        check_span(path.envelope->span);
        require(path.envelope->turns.size() == branches, "a turn for each branch");
    }
}

void check(const EngineOptions& options, const ChannelSpec& spec) {
    require(spec.usable_latency <= options.latency, "no more than its own latency");
    check_span(spec.added.span);
    require(spec.added.first.impulses.cell >= 0 && spec.added.last.impulses.cell >= 0,
            "a length for its impulses");
    for (const Tone& tone : spec.added.tones) check_clock(tone.phase);
    for (const PathSpec& path : spec.paths) {
        check(options, path);
        require(path.fader.centre() + Feed::look_ahead(path.feed) <= options.latency,
                "more latency");
    }
}

}  // namespace ionosim
