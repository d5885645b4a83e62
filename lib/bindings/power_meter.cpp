#include "power_meter.hpp"

#include <pybind11/complex.h>

#include <algorithm>

#include "arrays.hpp"
#include "ionosim/power_meter.hpp"

namespace py = pybind11;
using namespace py::literals;

namespace ionosim {
namespace {

void take_all(PowerMeter& meter, const py::buffer& buffer) {
    const py::buffer_info samples = contiguous<Sample>(buffer);
    const py::gil_scoped_release unlocked;
    for (py::ssize_t done = 0; done < samples.size;) {
        const auto count = static_cast<int>(std::min<py::ssize_t>(samples.size - done, 1 << 20));
        done += meter.take(static_cast<const Sample*>(samples.ptr) + done, count);
    }
}

}  // namespace

void bind_power_meter(py::module_& module) {
    using Reading = PowerMeter::Reading;
    py::class_<Reading>(module, "Reading", py::module_local())
        .def_readonly("power", &Reading::power)
        .def_readonly("floor", &Reading::floor)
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
        .def("take", take_all)
        .def("reading", &PowerMeter::reading);
}

}  // namespace ionosim
