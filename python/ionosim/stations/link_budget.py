"""Which of a channel's keywords act on the way between two stations, and which in the receiver.

A receiver has one noise, however many stations it hears. So a way's SNR sets its signal's level.
"""

import bisect
import math
from collections.abc import Callable, Mapping
from typing import Any

from ionosim.config import noise_keywords, rig_keywords
from ionosim.config.fields import names
from ionosim.config.settings import Settings
from ionosim.config.timeline import Timeline

_OF_THE_LEVEL = {"snr", "noise_bw", "received_power", "noise_environment", "noise_frequency"}
_OF_THE_RECEIVER = set(names((*noise_keywords.FIELDS, *rig_keywords.RECEIVER_FIELDS))) - {
    *_OF_THE_LEVEL,
    "signal_power",
}
_OF_BOTH = {"sideband", "timeline_step", "bypass"}
_OF_A_BUDGET = {"transmit_power", "tx_antenna", "rx_antenna"}
_SNR_SAMPLES = 48
"""How often the SNR of a circuit that changes is looked at."""


def of_the_way(settings: Settings) -> dict[str, Any]:
    own = _share(settings.values, lambda name: name not in _OF_THE_LEVEL | _OF_THE_RECEIVER)
    # A circuit would otherwise add its noise a second time.
    return own | {"snr": math.inf} if settings.link_has_budget else own


def of_the_receiver(settings: Settings) -> dict[str, Any]:
    return _share(settings.values, lambda name: name in _OF_THE_RECEIVER | _OF_BOTH)


def used_by_the_air(settings: Settings) -> set[str]:
    """The keywords that have an effect on the stations, even where no one chain shows it."""
    sets_the_snr = settings.has_budget and "received_power" not in settings.values
    return {"signal_power", "sideband"} | (_OF_A_BUDGET if sets_the_snr else set())


def receivers_own(settings: Settings) -> dict[str, Any]:
    """In a form that can be compared."""
    timeline = settings.values.get("timeline", Timeline())
    entries = (*settings.values.items(), *timeline.columns.items())
    return {name: value for name, value in entries if name in _OF_THE_RECEIVER}


def noise_over_signal(
    settings: Settings, time: float, sample_rate: float, before: bool = False
) -> float:
    """Over the whole band, at `time` s, or just `before` any jump there."""
    moves = "timeline" in settings.values or settings.has_budget
    now = settings.at(time, before) if moves else settings
    own = {name: now.values[name] for name in (*_OF_THE_LEVEL, "frequency") if name in now.values}
    return noise_keywords.make_disturbance(own, sample_rate, True, now.budget).noise_power


def last_time_without_a_jump(settings: Settings, begin: float, end: float) -> float:
    """`end`, or the s of a jump before it. A level that ramped past that would jump early."""
    for times, _ in settings.values.get("timeline", Timeline()).columns.values():
        for time in times[bisect.bisect_right(times, begin) : bisect.bisect_left(times, end)]:
            if settings.on_timeline(time, True)[0] != settings.on_timeline(time, False)[0]:
                end = min(end, time)
    return end


def level_times(settings: Settings) -> set[float]:
    """The s at which the SNR has its extremes; only 0 if it never changes."""
    times = {0.0} | _columns(settings.values, _OF_THE_LEVEL.__contains__).turning_points()
    duration = settings.duration if settings.has_budget else None
    if not duration:
        return times
    return times | {duration * part / _SNR_SAMPLES for part in range(_SNR_SAMPLES + 1)}


def _share(values: Mapping[str, Any], belongs: Callable[[str], bool]) -> dict[str, Any]:
    own = {name: value for name, value in values.items() if belongs(name) and name != "timeline"}
    if (timeline := _columns(values, belongs)).columns:
        return own | {"timeline": timeline}
    return {name: value for name, value in own.items() if name != "timeline_step"}


def _columns(values: Mapping[str, Any], belongs: Callable[[str], bool]) -> Timeline:
    columns = values.get("timeline", Timeline()).columns
    return Timeline({name: column for name, column in columns.items() if belongs(name)})
