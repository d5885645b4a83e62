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
                    pulse.table.size() % pulse.length == 0 && pulse.table.size() / pulse.length > 1,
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

void check_path(const EngineOptions& options, const PathSpec& path) {
    require(path.steady_tap >= 0 && path.steady_tap < path.taps, "a steady tap within the taps");
    require(is_power_of_two(path.knot_interval), "a knot interval that is a power of two");
    require(path.hold == 0 || (is_power_of_two(path.hold) && path.hold <= path.knot_interval),
            "a hold that is a power of two within the knot interval");
    require(path.fft_hop == 0 || (is_power_of_two(path.fft_hop) && path.fft_hop >= kPad &&
                                  path.filter.size() <= static_cast<std::size_t>(path.fft_hop)),
            "an FFT hop that is a power of two and holds the filter");
    require(Feed::look_ahead(path) <= options.latency, "more latency");
    require(std::abs(path.shift) <= 1 && std::abs(path.shift_rate) <= 1 &&
                std::abs(path.lattice_rate) < 0x1p32 && std::abs(path.carrier_phase) <= 1 &&
                std::abs(path.carrier_rate) <= 1 && std::isfinite(path.deviation_rate),
            "finite rates");
    require(path.mixing.empty() ||
                path.mixing.size() == static_cast<std::size_t>(options.branches * options.branches),
            "a mixing matrix of branches x branches");
    const auto branches = static_cast<std::size_t>(options.branches);
    require(path.outputs.empty() || path.outputs.size() == branches, "a factor for each branch");
    const Diffraction& diffraction = path.diffraction;
    require(diffraction.kernel.empty() || (diffraction.offsets.size() == branches &&
                                           diffraction.step > 0x1p-40 && diffraction.step < 0x1p20),
            "a grid and an offset for each branch behind a screen");
    if (path.diffuse != 0 || path.phase_deviation != 0 || !diffraction.kernel.empty()) {
        check_spectrum(path.spectrum.get());
    }
    if (path.slow_level.deviation != 0) check_spectrum(path.slow_level.spectrum.get());
    check_scatterers(path.scatterers, path.taps);
}

}  // namespace

void check(const EngineOptions& options, const ChannelSpec& spec) {
    require(options.branches > 0, "a branch");
    require(options.latency >= 0 && options.crossfade > 0, "a latency and a crossfade");
    require(spec.impulses.cell >= 0, "a length for its impulses");
    for (const Tone& tone : spec.tones) require(std::abs(tone.frequency) <= 1, "finite rates");
    for (const PathSpec& path : spec.paths) check_path(options, path);
}

}  // namespace ionosim
