// Python's view of the amplifier and the gain controls.
#pragma once

#include <pybind11/pybind11.h>

namespace ionosim {

void bind_rig(pybind11::module_& module);

}  // namespace ionosim
