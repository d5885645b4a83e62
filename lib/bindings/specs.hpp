// The engine's specs, from the records of the same names in ionosim.design.specs.
#pragma once

#include <pybind11/pybind11.h>

#include "ionosim/spec.hpp"

namespace ionosim {

ClockSpec to_clock(const pybind11::handle& clock);
PathSpec to_path(const pybind11::handle& path);
ChannelSpec to_channel(const pybind11::handle& channel);

}  // namespace ionosim
