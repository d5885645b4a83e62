"""Windows as the parameters of a satellite link."""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import yaml

from ionosim._util.units import pretty
from ionosim.config import scenario
from ionosim.errors import ParameterError
from ionosim.gnss import bands
from ionosim.gnss.records import INDEX_TIME
from ionosim.gnss.source import Monitor
from ionosim.gnss.windows import Window, deviation_for_s4
from ionosim.model.limits import MAX_SCENARIO_BYTES

_LINK_NAMES = ("frequency", "layer_height", "irregularity_size", "drift_speed", "mapping")
_HIGHEST_TEC, _HIGHEST_TEC_SIGMA = 1000.0, 100.0
_STEPS_PER_WINDOW = 5
_DEPTHS = ("tec_sigma", "refractive_tec_sigma")
_LEAST_DEPTH = 1e-9
"""TECU. With none at all the link would have other paths, and could not glide to them."""
_HELD_SHARE, _SUDDEN_S4 = 0.4, 0.1
"""Across a larger step of S4, each window's depth holds for this share of it from its middle."""


def require_no_elevation(options: dict[str, Any]) -> None:
    """For data that has none: raises if the options need it."""
    if "elevation" in options or options["follow"] == "highest":
        raise ParameterError(
            f"{'elevation' if 'elevation' in options else 'follow = highest'} needs that of the "
            "GNSS satellites: give a navigation file of that day, or in CSV a column elevation"
        )


def follow(windows: Iterable[Window], options: dict[str, Any]) -> Window | None:
    """Of the satellites in view at one time, the one that the link is to copy."""
    usable = [window for window in windows if not math.isnan(window.tec_sigma)]
    placed = [window for window in usable if not math.isnan(window.elevation)]
    usable = placed if placed or "elevation" in options else usable
    if not usable:
        return None
    if options["follow"] == "highest" and placed:
        return max(placed, key=lambda window: window.elevation)
    usable = [window for window in usable if not window.has_doubtful_s4] or usable
    usable.sort(key=lambda window: (math.hypot(*bands.depths(window, options)), window.tec_sigma))
    return usable[-1 if options["follow"] == "worst" else len(usable) // 2]


def followed(windows: list[Window], options: dict[str, Any]) -> Iterator[Window]:
    """One for each time. Satellites without an elevation are a last resort."""
    placed = [window for window in windows if not math.isnan(window.elevation)]
    for _, together in itertools.groupby(placed or windows, lambda window: window.start):
        if window := follow(together, options):
            yield window


def followed_live(source: Monitor) -> Iterator[Window]:
    """Each time the choice changes. Satellites report one by one, so each keeps its last word."""
    latest: dict[str, Window] = {}
    chosen, unplaced_since = None, None
    for window in source.live_windows():
        latest[window.satellite] = window
        unplaced_since = window.start if unplaced_since is None else unplaced_since
        if not math.isnan(window.elevation):
            unplaced_since = math.inf
        elif window.start > unplaced_since + INDEX_TIME:  # by when a receiver has logged it
            require_no_elevation(source.options)
        recent = (w for w in latest.values() if abs(w.start - window.start) <= source.window)
        if (choice := follow(recent, source.options)) and choice is not chosen:
            yield (chosen := choice)


def link_keywords(window: Window, options: dict[str, Any]) -> dict[str, float]:
    """A TEC that is unknown or negative is left out, so that the link keeps the last."""
    tec, depths = bands.vertical(window, options)[0], bands.depths(window, options)
    values = {"tec": min(tec, _HIGHEST_TEC)} if tec >= 0 else {}
    values |= {n: min(depth, _HIGHEST_TEC_SIGMA) for n, depth in zip(_DEPTHS, depths, strict=True)}
    if not math.isnan(window.elevation):
        values["elevation"] = options.get("elevation", window.elevation)
    return {name: float(f"{value:.4g}") for name, value in values.items()}


def caveats(windows: list[Window], length: float, options: dict[str, Any]) -> Iterator[str]:
    chosen = list(followed(windows, options))
    if not any(window.tec >= 0 for window in chosen):
        yield "The replay has no measured TEC, and takes the link's default: set it with --tec."
    frequency = pretty(options["frequency"], "Hz", 6)
    yield f"The replay is at {frequency}, from the middle of the first window on."
    if all(window.is_below_floor for window in chosen):
        yield "The replay does not fade: all of the record is below the receiver's floor."
    if odd := sum(map(_has_too_little_phase, chosen)):
        yield (
            f"In {odd} windows of the replay, σφ is less than half of what goes with their S4, as "
            "when multipath at the antenna causes that. The replay keeps S4, and has the larger σφ."
        )
    gap = max((b.start - a.start for a, b in itertools.pairwise(chosen)), default=0)
    if gap > 3 * max(length, INDEX_TIME):
        yield f"The replay bridges gaps of up to {pretty(gap, 's')} in a straight line."


def scenario_text(windows: list[Window], length: float, options: dict[str, Any], title: str) -> str:
    """Time 0 is the middle of the first window; `length` is that of a window, in s."""
    chosen, speedup = list(followed(windows, options)), options["speedup"]
    if not chosen:
        raise ParameterError("no window has a σN to replay")
    keyframes = [
        {"time": round(time / speedup, 6)} | values
        for time, values in _keyframes(chosen, length, options)
    ]
    document = {
        "version": scenario.VERSION,
        "description": title,
        "link": "sat",
        **{name: options[name] for name in _LINK_NAMES},
        "timeline_step": min(max(length / speedup / _STEPS_PER_WINDOW, 0.01), 1e6),
        "timeline": keyframes,
    }
    text = yaml.safe_dump(document, sort_keys=False, default_flow_style=None, width=200)
    if len(text) > MAX_SCENARIO_BYTES:
        raise ParameterError(
            f"{len(keyframes)} keyframes are over a scenario's limit of {MAX_SCENARIO_BYTES} "
            "bytes: lengthen the window, or choose a stretch by start and end"
        )
    return text


def _keyframes(
    chosen: list[Window], length: float, options: dict[str, Any]
) -> Iterator[tuple[float, dict[str, float]]]:
    """With their times in s of the record."""
    rows = [link_keywords(window, options) for window in chosen]
    turns_phase = any(row[_DEPTHS[1]] for row in rows)
    for row in rows:
        row |= {name: max(row[name], _LEAST_DEPTH) for name in _DEPTHS}
        if not turns_phase:
            del row[_DEPTHS[1]]
    s4s = [bands.describe(window, options)["link_s4"] or 0 for window in chosen]
    is_sudden = [False, *(abs(a - b) > _SUDDEN_S4 for a, b in itertools.pairwise(s4s)), False]
    for index, (window, row) in enumerate(zip(chosen, rows, strict=True)):
        time, held = window.start - chosen[0].start, {"tec_sigma": row["tec_sigma"]}
        if is_sudden[index]:
            yield time - _HELD_SHARE * length, held
        yield time, row
        if is_sudden[index + 1]:
            yield time + _HELD_SHARE * length, held


def _has_too_little_phase(window: Window) -> bool:
    is_measured = window.basis != "s4" and window.s4 > 0.2
    return is_measured and window.tec_sigma < deviation_for_s4(window.s4, window.satellite) / 2
