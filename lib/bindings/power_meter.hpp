#pragma once

#include <pybind11/pybind11.h>

namespace ionosim {

void bind_power_meter(pybind11::module_& module);

}  // namespace ionosim
