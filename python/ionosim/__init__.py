"""Ionospheric radio channels on complex baseband samples. Imports without GNU Radio."""

from ionosim.calculator import calculate_link
from ionosim.channel import Channel
from ionosim.diversity import Pilots, combine
from ionosim.errors import IonosimError, LinkClosed, ParameterError
from ionosim.scenario import preset_names

__version__ = "0.1.0"
__all__ = [
    "Channel",
    "IonosimError",
    "LinkClosed",
    "ParameterError",
    "Pilots",
    "calculate_link",
    "combine",
    "preset_names",
]
