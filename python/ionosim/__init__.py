"""Ionospheric radio channels on complex baseband samples. Imports without GNU Radio."""

from ionosim.channel import Channel
from ionosim.errors import IonosimError, ParameterError
from ionosim.scenario import preset_names

__version__ = "0.1.0"
__all__ = ["Channel", "IonosimError", "ParameterError", "preset_names"]
