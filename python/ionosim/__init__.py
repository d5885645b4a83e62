"""Ionospheric radio channels on complex baseband samples. Imports without GNU Radio."""

from typing import TYPE_CHECKING

from ionosim._released import aliases
from ionosim.audio import AudioChannel
from ionosim.automation.schedule import State
from ionosim.calculator import calculate_link
from ionosim.channel import Channel
from ionosim.config.fields import Choice, Integer, Real, Switch
from ionosim.config.link import Link, Result
from ionosim.config.link_registry import register_link
from ionosim.config.scenario import preset_names
from ionosim.config.typed_keywords import ChannelKeywords as ChannelKeywords
from ionosim.diversity import Pilots, combine
from ionosim.errors import IonosimError, IonosimWarning, LinkClosed, ParameterError
from ionosim.model.profile import Path
from ionosim.stages.chain import Chain
from ionosim.stages.clock import ClockError
from ionosim.stages.cross_modulation import CrossModulation
from ionosim.stages.stage import Stage

__version__ = "0.2.0"
__all__ = [
    "AudioChannel",
    "Chain",
    "Channel",
    "Choice",
    "ClockError",
    "CrossModulation",
    "Integer",
    "IonosimError",
    "IonosimWarning",
    "Link",
    "LinkClosed",
    "ParameterError",
    "Path",
    "Pilots",
    "Real",
    "Result",
    "Stage",
    "State",
    "Switch",
    "calculate_link",
    "combine",
    "preset_names",
    "register_link",
]

aliases.install()
if not TYPE_CHECKING:  # or mypy would take any name for a valid one
    __getattr__ = aliases.attribute_finder(__name__)
