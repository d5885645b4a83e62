#include "specs.hpp"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

#include "arrays.hpp"

namespace py = pybind11;

namespace ionosim {
namespace {

template <typename T>
T field(const py::handle& record, const char* name) {
    return record.attr(name).cast<T>();
}

template <typename Convert>
auto each(const py::handle& records, Convert convert) {
    std::vector<decltype(convert(records))> converted;
    for (const py::handle record : records) converted.push_back(convert(record));
    return converted;
}

Span to_span(const py::handle& span) {
    const auto [begin, end, eased] = span.cast<std::tuple<Time, Time, bool>>();
    return {begin, end, eased};
}

Ramp to_ramp(const py::handle& ramp) {
    const auto [first, last] = ramp.cast<std::pair<double, double>>();
    return {first, last};
}

FilterSpec to_filter(const py::handle& filter) {
    FilterSpec spec{{},
                    field<Time>(filter, "delay"),
                    to_vector<Sample>(filter.attr("taps")),
                    field<int>(filter, "fft_hop")};
    if (const py::object slide = filter.attr("slide"); !slide.is_none()) {
        spec.slide = {to_ramp(slide.attr("delay")), field<double>(slide, "lowest"),
                      field<double>(slide, "highest"), field<double>(slide, "lead"),
                      field<std::shared_ptr<Spectrum>>(slide, "interpolator")};
    }
    return spec;
}

std::optional<Replay> to_replay(const py::handle& replay) {
    if (replay.is_none()) return {};
    return Replay{field<std::shared_ptr<GainLoop>>(replay, "loop"),
                  field<std::shared_ptr<Spectrum>>(replay, "interpolator"),
                  to_clock(replay.attr("clock"))};
}

FadingSpec to_fading(const py::handle& fading) {
    const py::object cluster = fading.attr("cluster");
    return {field<int>(cluster, "taps"),
            field<int>(cluster, "centre"),
            field<float>(fading, "steady"),
            field<double>(fading, "phase"),
            field<float>(fading, "diffuse"),
            {to_vector<float>(cluster.attr("amplitudes")),
             to_vector<int>(cluster.attr("first_taps")), to_vector<float>(cluster.attr("kernels"))},
            field<std::shared_ptr<Spectrum>>(fading, "spectrum"),
            to_vector<Sample>(fading.attr("mixing")),
            field<int>(fading, "stream"),
            field<double>(fading, "phase_deviation"),
            {to_vector<Sample>(fading.attr("screen_kernel")), field<double>(fading, "screen_step"),
             field<std::vector<double>>(fading, "screen_offsets")},
            field<double>(fading, "level_deviation"),
            field<std::vector<Sample>>(fading, "outputs"),
            to_replay(fading.attr("replay"))};
}

FaderSpec to_fader(const py::handle& fader) {
    return {to_span(fader.attr("span")),
            each(fader.attr("ends"), to_fading),
            field<int>(fader, "knot_interval"),
            field<int>(fader, "hold"),
            field<bool>(fader, "pinned"),
            to_clock(fader.attr("lattice")),
            to_clock(fader.attr("level_lattice")),
            field<std::shared_ptr<Spectrum>>(fader, "level_spectrum")};
}

Noise to_noise(const py::handle& noise) {
    const auto [cell, threshold, floor, burst] =
        field<std::tuple<int, float, float, float>>(noise, "impulses");
    return {field<float>(noise, "amplitude"),
            {cell, threshold, floor, burst},
            field<bool>(noise, "follows_power")};
}

Tone to_tone(const py::handle& tone) {
    return {to_clock(tone.attr("phase")), to_ramp(tone.attr("amplitude"))};
}

}  // namespace

ClockSpec to_clock(const py::handle& clock) {
    const auto [origin, since, rate, drift, square, cube] =
        clock.cast<std::tuple<py::int_, Time, double, double, double, double>>();
    // These casts keep the low 64 bits.
    const py::object whole = origin >> py::int_(64);
    return {PyLong_AsUnsignedLongLongMask(whole.ptr()),
            PyLong_AsUnsignedLongLongMask(origin.ptr()),
            since,
            rate,
            drift,
            square,
            cube};
}

PathSpec to_path(const py::handle& path) {
    const py::object feed = path.attr("feed");
    PathSpec spec{{to_span(feed.attr("span")), each(feed.attr("filters"), to_filter)},
                  to_fader(path.attr("fader")),
                  to_clock(path.attr("phase")),
                  {}};
    if (const py::object envelope = path.attr("envelope"); !envelope.is_none()) {
        spec.envelope = {to_span(envelope.attr("span")), to_ramp(envelope.attr("gain")),
                         each(envelope.attr("turns"), to_ramp)};
    }
    return spec;
}

ChannelSpec to_channel(const py::handle& channel) {
    const py::object added = channel.attr("added");
    return {each(channel.attr("paths"), to_path),
            {to_span(added.attr("span")), to_noise(added.attr("first")),
             to_noise(added.attr("last")), each(added.attr("tones"), to_tone)},
            field<Time>(channel, "usable_latency")};
}

}  // namespace ionosim
