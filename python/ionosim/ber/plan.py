"""From what a user asks of a sweep to its job: the points, and the modem's bursts."""

import functools
import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ionosim.ber.job import Job, naming_a_closed_point
from ionosim.ber.modem import Modem, rounded_up
from ionosim.config import combining
from ionosim.config.fields import Real, only_set
from ionosim.config.settings import Settings
from ionosim.config.timeline import Timeline
from ionosim.errors import ParameterError, warn
from ionosim.stages import interference
from ionosim.stages.chain import Chain

EBN0 = Real("ebn0", "Eb/N0 on each branch", "dB", -100, 300, True)
MOST_POINTS = 10_000
Axes = dict[str, list[Any]]

_WANTED_REALISATIONS = 500
_BURST_BITS = (128, 2**16)
_BITS_IN_A_DRIFT = 2048
"""Under a doppler_rate the BER depends on the burst's length, which must not follow `bits`."""
_BURSTS_IN_A_TIMELINE = 16


def plan_job(
    modem: Modem, over: Mapping[str, Iterable[Any]], channel: dict[str, Any]
) -> tuple[Job, Axes]:
    """The job still lacks its burst, which `with_burst` gives it once the modem is prepared."""
    axes: Axes = {
        name: [values]
        if isinstance(values, str) or not isinstance(values, Iterable)
        else list(values)
        for name, values in over.items()
    }
    if not 0 < math.prod(map(len, axes.values())) <= MOST_POINTS:
        raise ParameterError(f"a sweep has 1 to {MOST_POINTS} points")
    if "ebn0" in axes and {*axes, *channel} & {"snr", "noise_bw", "received_power"}:
        raise ParameterError("ebn0 sets the noise, so it takes no snr, noise_bw or received_power")
    if "ebn0" in axes and modem.fixed_frames and not modem.frame_bits:
        raise ParameterError("for ebn0 a recording needs frame_bytes; or give snr")
    if "signal_power" in {*axes, *channel}:
        raise ParameterError("the sweep measures signal_power itself")
    for name in axes.keys() & {"seed", "scenario", "timeline", "link"}:
        raise ParameterError(f"{name} cannot be swept")

    for name in sorted(axes.keys() & only_set(channel).keys()):
        warn(f"{name} is swept, so its single value has no effect")

    at_first = channel | {name: values[0] for name, values in axes.items() if name != "ebn0"}
    audio = interference.is_for_audio(Settings().changed(at_first).values)
    with naming_a_closed_point({name: at_first[name] for name in axes if name != "ebn0"}):
        first = Chain(modem.sample_rate, audio=audio, on_warning=None, **at_first).given
    for name, values in axes.items():
        read = EBN0.read if name == "ebn0" else functools.partial(_read, name, first.get("link"))
        axes[name] = list({repr(value): value for value in map(read, values)}.values())
    replaced = {
        *axes,
        "seed",
        "signal_power",
        "audio",
        *(("snr", "noise_bw", "received_power") if "ebn0" in axes else ()),
    }
    if first.get("bypass") or "bypass" in axes:
        raise ParameterError("bypass would leave out the noise that a sweep sets: remove it")
    for name in sorted(replaced & first.get("timeline", Timeline()).columns.keys()):
        raise ParameterError(f"the timeline sets {name}, which would override the sweep")
    keywords = {name: value for name, value in first.items() if name not in replaced}
    points = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    return Job(modem, keywords, points, first["seed"], 1), axes


def with_burst(job: Job, bits: int) -> Job:
    """For points of at most so many bits."""
    modem = job.modem
    timings = [job.timing(point) for point in range(len(job.points))]
    for timing in timings:
        timing.check_room(modem.burst_time - modem.padding)
    if modem.fixed_frames:
        return job
    burst = min(max(bits // _WANTED_REALISATIONS, _BURST_BITS[0]), _BURST_BITS[1])
    if not (shortest := min(timing.longest for timing in timings)):
        burst = _BITS_IN_A_DRIFT
    elif modem.bit_rate:
        burst = min(burst, math.ceil(shortest * modem.bit_rate / _BURSTS_IN_A_TIMELINE))
    return replace(job, burst_bits=rounded_up(modem.burst_bits or burst, modem.frame_bits or 1))


def _read(name: str, link: str | None, value: Any) -> Any:
    return combining.read({name: value}, link, "parameter")[name]
