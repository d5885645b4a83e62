"""Ionospheric radio channels on complex baseband samples. Imports without GNU Radio."""

from ionosim.audio import AudioChannel
from ionosim.calculator import calculate_link
from ionosim.channel import Channel
from ionosim.clock import ClockError
from ionosim.cross_modulation import CrossModulation
from ionosim.diversity import Pilots, combine
from ionosim.errors import IonosimError, LinkClosed, ParameterError
from ionosim.scenario import preset_names

__version__ = "0.1.0"
__all__ = [
    "AudioChannel",
    "Channel",
    "ClockError",
    "CrossModulation",
    "IonosimError",
    "LinkClosed",
    "ParameterError",
    "Pilots",
    "calculate_link",
    "combine",
    "preset_names",
]
