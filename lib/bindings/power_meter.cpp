#include "power_meter.hpp"

#include <pybind11/complex.h>

#include <algorithm>

#include "arrays.hpp"
#include "ionosim/power_meter.hpp"

namespace py = pybind11;
using namespace py::literals;

namespace ionosim {
namespace {

// With `powers`, it notes the measured power that each sample meets.
void take(PowerMeter& meter, const py::buffer_info& samples, double* powers) {
    const py::gil_scoped_release unlocked;
    for (py::ssize_t done = 0; done < samples.size;) {
        const double power = meter.power();
        const auto most = static_cast<int>(std::min<py::ssize_t>(samples.size - done, 1 << 20));
        const int count = meter.take(static_cast<const Sample*>(samples.ptr) + done, most);
        if (powers) std::fill_n(powers + done, count, power);
        done += count;
    }
}

void take_all(PowerMeter& meter, const py::buffer& input) {
    take(meter, contiguous<Sample>(input), nullptr);
}

void foresee(PowerMeter meter, const py::buffer& input, const py::buffer& powers) {
    const py::buffer_info from = contiguous<Sample>(input), to = contiguous<double>(powers, true);
    if (from.size != to.size) throw py::value_error("the meter gives a power for each sample");
    take(meter, from, static_cast<double*>(to.ptr));
}

void take_burst(PowerMeter& meter, const py::buffer& input) {
    const py::buffer_info samples = contiguous<Sample>(input);
    const py::gil_scoped_release unlocked;
    meter.take_burst(static_cast<const Sample*>(samples.ptr), samples.size);
}

}  // namespace

void bind_power_meter(py::module_& module) {
    using Reading = PowerMeter::Reading;
    py::class_<Reading>(module, "Reading", py::module_local())
        .def_readonly("power", &Reading::power)
        .def_readonly("floor", &Reading::floor)
        .def_readonly("silent_samples", &Reading::silent_samples)
        .def_readonly("floor_energy", &Reading::floor_energy)
        .def_readonly("floor_samples", &Reading::floor_samples)
        .def_readonly("transient_energy", &Reading::transient_energy)
        .def_readonly("transient_samples", &Reading::transient_samples)
        .def_readonly("mean", &Reading::mean)
        .def_readonly("mean_square", &Reading::mean_square)
        .def_readonly("mean_power", &Reading::mean_power)
        .def_readonly("means_are_final", &Reading::means_are_final);
    module.attr("METER_BLOCK") = PowerMeter::kBlock;
    py::class_<PowerMeter>(module, "PowerMeter", py::module_local())
        .def(py::init<double, double, bool>(), "memory"_a, "transient"_a, "real"_a)
        .def(py::pickle([](const PowerMeter& meter) { return to_bytes(&meter, 1); },
                        [](const py::bytes& saved) { return from_bytes<PowerMeter>(saved).at(0); }))
        .def("take", take_all)
        .def("take_burst", take_burst)
        .def("foresee", foresee)
        .def_property_readonly("power", &PowerMeter::power)
        .def_property_readonly("active_samples", &PowerMeter::active_samples)
        .def_property_readonly("in_lull", &PowerMeter::in_lull)
        .def_property_readonly("lull_depth", &PowerMeter::lull_depth)
        .def_property_readonly("click", &PowerMeter::click)
        .def("reading", &PowerMeter::reading);
}

}  // namespace ionosim
