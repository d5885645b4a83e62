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
from ionosim.gnss.windows import Window
from ionosim.model.limits import MAX_SCENARIO_BYTES

_LINK_NAMES = ("frequency", "layer_height", "irregularity_size", "drift_speed", "mapping")
_HIGHEST_TEC, _HIGHEST_TEC_SIGMA = 1000.0, 100.0
_STEPS_PER_WINDOW = 5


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
    usable.sort(key=lambda window: bands.vertical(window, options)[1])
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
    tec, deviation = bands.vertical(window, options)
    values = {"tec": min(tec, _HIGHEST_TEC)} if tec >= 0 else {}
    values["tec_sigma"] = min(deviation, _HIGHEST_TEC_SIGMA)
    if not math.isnan(window.elevation):
        values["elevation"] = options.get("elevation", window.elevation)
    return {name: float(f"{value:.4g}") for name, value in values.items()}


def caveats(windows: list[Window], length: float, options: dict[str, Any]) -> Iterator[str]:
    chosen = list(followed(windows, options))
    if not any(window.tec >= 0 for window in chosen):
        yield "The replay has no measured TEC, and takes the link's default: set it with --tec."
    gap = max((b.start - a.start for a, b in itertools.pairwise(chosen)), default=0)
    if gap > 3 * max(length, INDEX_TIME):
        yield f"The replay bridges gaps of up to {pretty(gap, 's')} in a straight line."


def scenario_text(windows: list[Window], length: float, options: dict[str, Any], title: str) -> str:
    """Time 0 is the middle of the first window; `length` is that of a window, in s."""
    chosen, speedup = list(followed(windows, options)), options["speedup"]
    if not chosen:
        raise ParameterError("no window has a σN to replay")
    keyframes = [
        {"time": round((window.start - chosen[0].start) / speedup, 6)}
        | link_keywords(window, options)
        for window in chosen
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
