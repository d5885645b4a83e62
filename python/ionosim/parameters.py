"""The channel's keywords: one table for Python, GRC, messages, flags and scenario files."""

from collections.abc import Mapping
from typing import Any

from ionosim import paths
from ionosim.errors import ParameterError
from ionosim.fields import Integer, Real, Switch, Text, only_set, refuse_rivals
from ionosim.limits import MAX_BRANCHES, MAX_DELAY

SAMPLE_RATE = Real("sample_rate", "complex samples per second", "S/s", 1e-3, 1e10)
SCENARIO = Text("scenario", "a YAML scenario file")

STORABLE_FIELDS = (
    Text("preset", "a standard channel, such as ccir-poor"),
    paths.PathList("paths", "a list of paths"),
    *paths.FADING_FIELDS,
    *paths.SHARED_FIELDS,
    Integer("branches", "number of outputs (1)", 1, MAX_BRANCHES),
    Switch("normalize", "scale the paths to a total power of 1 (true)"),
    Real("snr", "signal to noise before fading; unset is no noise", "dB", -100, 300, True),
    Real("noise_bw", "bandwidth in which the SNR holds (the sample rate)", "Hz", 1e-3, 1e12),
    Real("signal_power", "mean |x|² that the SNR refers to", "", 1e-30, 1e20),
    Integer("seed", "the same seed repeats the run; unset draws one", 0),
    Integer("latency", "samples; more leaves room for live changes", 0, MAX_DELAY),
)
FIELDS = (SCENARIO, *STORABLE_FIELDS)

SOURCES = ("scenario", "preset", "paths")
"""Each of these brings its own paths."""
FADING_NAMES = tuple(field.name for field in paths.FADING_FIELDS)


def overlay(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes`, where a new value displaces its rivals and None unsets."""
    refuse_rivals(changes, (*paths.RIVALS, SOURCES))
    new = only_set(changes).keys()
    displaced = {name for group in paths.RIVALS if new & set(group) for name in group}
    if new & set(SOURCES):
        displaced |= {*SOURCES, *FADING_NAMES}
    if changes.get("doppler_spectrum", "power-law") != "power-law":
        displaced.add("spectral_index")
    kept = {name: value for name, value in base.items() if name not in displaced}
    values = only_set({**kept, **changes})

    source = next((name for name in SOURCES if name in values and name != "scenario"), None)
    fading = next((name for name in FADING_NAMES if name in values), None)
    if source and fading:
        raise ParameterError(
            f"{fading} and {source} contradict each other: each path has its own fading, "
            f"so set {fading} on a path in a scenario"
        )
    return values
