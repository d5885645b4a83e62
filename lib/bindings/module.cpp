// Python's view of the engine.
#include <pybind11/complex.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "arrays.hpp"
#include "ionosim/cross_modulation.hpp"
#include "ionosim/engine.hpp"
#include "ionosim/real_filter.hpp"
#include "ionosim/resample.hpp"
#include "power_meter.hpp"
#include "rig.hpp"
#include "specs.hpp"

namespace py = pybind11;
using namespace ionosim;
using namespace pybind11::literals;

namespace {

void process(Engine& engine, const py::buffer& input, const std::vector<py::buffer>& outputs,
             const std::optional<py::buffer>& metered) {
    const auto branches = static_cast<std::size_t>(engine.branches());
    if (outputs.size() != branches && outputs.size() != 2 * branches) {
        throw py::value_error("the engine needs one output, or an output and a gain, per branch");
    }
    const py::buffer_info samples = contiguous<Sample>(input);
    std::vector<py::buffer_info> held;
    std::vector<Sample*> rows;
    for (const py::buffer& output : outputs) {
        held.push_back(contiguous<Sample>(output, true));
        if (held.back().size != samples.size) {
            throw py::value_error("the engine needs outputs as long as the input");
        }
        rows.push_back(static_cast<Sample*>(held.back().ptr));
    }
    const py::buffer_info other = metered ? contiguous<Sample>(*metered) : py::buffer_info();
    if (metered && other.size != samples.size) {
        throw py::value_error("the engine meters as many samples as it takes");
    }
    const py::gil_scoped_release unlocked;
    engine.process(static_cast<const Sample*>(samples.ptr), samples.size, rows.data(),
                   rows.size() > branches ? rows.data() + branches : nullptr,
                   static_cast<const Sample*>(other.ptr));
}

py::bytes taps(const Engine& engine, const py::object& of, const py::buffer& times) {
    const PathSpec path = to_path(of);
    const std::vector<Time> when = to_vector<Time>(times);
    std::vector<Sample> values;
    {
        const py::gil_scoped_release unlocked;
        values = engine.taps(path, when);
    }
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Sample)};
}

std::shared_ptr<Spectrum> make_spectrum(const std::vector<std::pair<int, py::buffer>>& octaves) {
    auto spectrum = std::make_shared<Spectrum>();
    for (const auto& [length, table] : octaves) {
        spectrum->octaves.push_back({length, to_vector<float>(table)});
    }
    return spectrum;
}

void resample_into(const std::string& kernels, const Spectrum& pulse, const py::buffer& input,
                   std::uint64_t start, std::int64_t excess, const py::buffer& output) {
    const py::buffer_info from = contiguous<Sample>(input), to = contiguous<Sample>(output, true);
    const py::gil_scoped_release unlocked;
    resample(kernels, pulse.octaves.at(0), static_cast<const Sample*>(from.ptr), from.size, start,
             excess, to.size, static_cast<Sample*>(to.ptr));
}

void filter_into(const std::string& kernels, const py::buffer& taps, const py::buffer& input,
                 const py::buffer& output) {
    const std::vector<float> weights = to_vector<float>(taps);
    const py::buffer_info from = contiguous<float>(input), to = contiguous<float>(output, true);
    const py::gil_scoped_release unlocked;
    real_filter(kernels, weights, static_cast<const float*>(from.ptr), from.size, to.size,
                static_cast<float*>(to.ptr));
}

void cross_modulate(CrossModulation& effect, const py::buffer& wanted, const py::buffer& heater,
                    const py::buffer& output) {
    const py::buffer_info first = contiguous<Sample>(wanted), second = contiguous<Sample>(heater),
                          to = contiguous<Sample>(output, true);
    if (first.size != to.size || second.size != to.size) {
        throw py::value_error("cross-modulation needs three arrays of one length");
    }
    const py::gil_scoped_release unlocked;
    effect.process(static_cast<const Sample*>(first.ptr), static_cast<const Sample*>(second.ptr),
                   to.size, static_cast<Sample*>(to.ptr));
}

py::list save_spectrum(const Spectrum& spectrum) {
    py::list octaves;
    for (const Pulse& pulse : spectrum.octaves) {
        octaves.append(
            py::make_tuple(pulse.length, to_bytes(pulse.table.data(), pulse.table.size())));
    }
    return octaves;
}

std::shared_ptr<Spectrum> load_spectrum(const py::list& octaves) {
    auto spectrum = std::make_shared<Spectrum>();
    for (const auto& [length, bytes] : octaves.cast<std::vector<std::pair<int, std::string>>>()) {
        spectrum->octaves.push_back({length, from_bytes<float>(bytes)});
    }
    return spectrum;
}

py::tuple save_loop(const GainLoop& loop) {
    std::vector<Sample> gains(loop.length);
    for (int i = 0; i < loop.length; ++i) gains[i] = {loop.re[i], loop.im[i]};
    return py::make_tuple(to_bytes(gains.data(), gains.size()), loop.overlap);
}

std::shared_ptr<GainLoop> load_loop(const py::tuple& saved) {
    const auto [bytes, overlap] = saved.cast<std::pair<std::string, int>>();
    return std::make_shared<GainLoop>(from_bytes<Sample>(bytes), overlap);
}

py::dict snapshot(const Engine& engine) {
    Snapshot now;
    {
        const py::gil_scoped_release unlocked;
        now = engine.snapshot();
    }
    return py::dict("input"_a = to_bytes(now.input.data(), now.input.size()),
                    "position"_a = now.position, "history_begin"_a = now.history_begin,
                    "running"_a = now.running, "meter"_a = to_bytes(&now.meter, 1),
                    "metering"_a = now.metering);
}

void restore(Engine& engine, const py::dict& saved) {
    const Snapshot then{from_bytes<Sample>(saved["input"].cast<std::string>()),
                        saved["position"].cast<Time>(),
                        saved["history_begin"].cast<Time>(),
                        saved["running"].cast<bool>(),
                        from_bytes<PowerMeter>(saved["meter"].cast<std::string>()).at(0),
                        saved["metering"].cast<bool>()};
    const py::gil_scoped_release unlocked;
    engine.restore(then);
}

py::bytes save_cross_modulation(const CrossModulation& effect) {
    CrossModulation::State state;
    {
        const py::gil_scoped_release unlocked;
        state = effect.state();
    }
    return to_bytes(&state, 1);
}

std::unique_ptr<CrossModulation> load_cross_modulation(const py::bytes& state) {
    return std::make_unique<CrossModulation>(from_bytes<CrossModulation::State>(state).at(0));
}

}  // namespace

PYBIND11_MODULE(_engine, module) {
    // The engine's lock is never awaited with the GIL held.
    using Unlocked = py::call_guard<py::gil_scoped_release>;

    module.def("kernel_names", kernel_names);
    module.def("read_clock", [](const py::object& clock, Time time) {
        return read_clock(to_clock(clock), time);
    });

    py::class_<Spectrum, std::shared_ptr<Spectrum>>(module, "Spectrum", py::module_local())
        .def(py::init(&make_spectrum))
        .def(py::pickle(&save_spectrum, &load_spectrum));

    py::class_<GainLoop, std::shared_ptr<GainLoop>>(module, "GainLoop", py::module_local())
        .def(py::init([](const py::buffer& gains, int overlap) {
            return std::make_shared<GainLoop>(to_vector<Sample>(gains), overlap);
        }))
        .def(py::pickle(&save_loop, &load_loop));

    module.def("resample", resample_into);
    module.def("real_filter", filter_into);
    bind_rig(module);
    bind_power_meter(module);

    module.attr("RELAXATION_TAPS") = CrossModulation::kTaps;
    py::class_<CrossModulation>(module, "CrossModulation", py::module_local())
        .def(py::init<double, double>(), "mean_samples"_a, "glide_samples"_a)
        .def(py::pickle(&save_cross_modulation, &load_cross_modulation))
        .def("process", cross_modulate)
        .def("restart", &CrossModulation::restart, Unlocked())
        .def(
            "update",
            [](CrossModulation& effect, double pole,
               std::array<double, CrossModulation::kTaps> taps, Sample loss, double carrier_power,
               double strength, double absorption) {
                effect.update({pole, taps, loss, carrier_power, strength, absorption});
            },
            Unlocked());

    py::class_<Engine>(module, "Engine", py::module_local())
        .def(py::init([](std::uint64_t key, int branches, Time latency, int threads,
                         const std::string& kernels) {
                 return std::make_unique<Engine>(
                     EngineOptions{key, branches, latency, threads, kernels});
             }),
             "key"_a, "branches"_a, "latency"_a, "threads"_a, "kernels"_a)
        .def("process", process, "samples"_a, "outputs"_a, "metered"_a = py::none())
        .def("run",
             [](Engine& engine, const py::object& leg) {
                 ChannelSpec spec = to_channel(leg);
                 const py::gil_scoped_release unlocked;
                 engine.run(std::move(spec));
             })
        .def("keep_history", &Engine::keep_history, Unlocked())
        .def("seek", &Engine::seek, Unlocked())
        .def("set_metering", &Engine::set_metering, Unlocked())
        .def("pause_meter", &Engine::pause_meter, Unlocked())
        .def("meter", &Engine::meter, Unlocked())
        .def("set_meter", &Engine::set_meter, Unlocked())
        .def("taps", taps)
        .def("snapshot", snapshot)
        .def("restore", restore);
}
