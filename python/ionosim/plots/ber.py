"""Curves of error rates, with their intervals and theory."""

import itertools
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ionosim.errors import warn

_LABELS = {"ebn0": "Eb/N0, dB", "snr": "SNR, dB"}
_KEYS = {"BER": ("ber", "ci_low", "ci_high"), "FER": ("fer", "fer_low", "fer_high")}
_LOWEST_THEORY = 1e-3
"""Against the lowest rate that was measured."""
_MOST_IN_TITLE = 6

Run = Mapping[str, Any]


def draw(document: Run, figure: Figure) -> None:
    """A run's results, or under the key `labelled` several by their labels."""
    runs = document.get("labelled") or {
        str(run["configuration"]["modem"].get("name")): run
        for run in document.get("runs", [document])
    }
    points = [point for run in runs.values() for point in run["points"]]
    rates = [
        name for name, keys in _KEYS.items() if any(p.get(keys[0]) is not None for p in points)
    ]
    rates = rates or ["BER"]
    figure.set_size_inches(8 if len(rates) == 1 else 12, 5.5)
    sweeps = [run["configuration"]["sweep"] for run in runs.values()]
    varied = [
        name
        for run, sweep in zip(runs.values(), sweeps, strict=True)
        for name in sweep
        if len({repr(point[name]) for point in run["points"]}) > 1
    ]
    across = next(
        iter([*(n for n in varied if n in _LABELS), *({"date"} & {*varied}), *varied, *sweeps[0]]),
        "",
    )
    for axes, rate in zip(figure.subplots(1, len(rates), squeeze=False)[0], rates, strict=True):
        draw_curves(axes, runs, across, rate)
    channels = [run["configuration"]["channel"] for run in runs.values()]
    shared = [
        f"{name} {_text(value)}"
        for name, value in channels[0].items()
        if not isinstance(value, list) and all(other.get(name) == value for other in channels)
    ]
    if len(shared) > _MOST_IN_TITLE:  # a saved link, whose main keywords come first
        shared = [*shared[: _MOST_IN_TITLE - 1], "…"]
    channel = ", ".join(entry.splitlines()[0] for entry in shared) or (
        "" if any(channels) or sweeps[0].keys() - _LABELS.keys() else "no fading"
    )
    names = list(runs) if len(runs) == 1 else []
    figure.suptitle(plain(": ".join(filter(None, [*names, channel])), 80))


def draw_curves(axes: Axes, runs: Mapping[str, Run], across: str, rate: str) -> None:
    """The "BER" or "FER" of each run, over the swept keyword `across`."""
    keys, drawn, lowest = _KEYS[rate], [], 1.0
    values = [point.get(across, 0) for run in runs.values() for point in run["points"]]
    numeric = all(isinstance(value, int | float) or value == "inf" for value in values)
    numeric &= across in _LABELS or "inf" not in values
    curves = list(_curves(runs, across))
    for index, (label, points, mark) in enumerate(curves):
        if numeric:
            points = sorted(points, key=lambda point: float(point.get(across, 0)))
        x = np.array(
            [float(p.get(across, 0)) if numeric else plain(_text(p.get(across))) for p in points]
        )
        measured, low, high = (np.array([p.get(key) for p in points], float) for key in keys)
        if np.isnan(measured).all():
            continue
        seen, colour = measured > 0, f"C{index % 10}"
        spans = [(measured - low)[seen], (high - measured)[seen]]
        style = "os^D"[index // 10 % 4] + "-"
        bars = axes.errorbar(
            x[seen], measured[seen], spans, fmt=style, color=colour, markersize=4, capsize=3
        )
        # Without the space, matplotlib would hide a name that starts with an underscore.
        drawn.append((bars, f" {plain(label)}"))
        axes.plot(x[measured == 0], high[measured == 0], "v", color=colour)
        lowest = np.nanmin([lowest, *measured[seen], *high])
        if rate == "BER":
            theory = np.array([point["theory"] for point in points], float)
            axes.plot(
                x, np.where(theory > lowest * _LOWEST_THEORY, theory, np.nan), "x:", color=colour
            )
        if mark and mark[0] == rate and across in _LABELS:
            axes.plot(*mark[1:], "*", color=colour, markersize=13)

    points = [point for _, own, _ in curves for point in own]
    for style, label, is_shown in (
        ("x:", "theory", rate == "BER" and any(point["theory"] for point in points)),
        ("v", "no error: upper bound", any(point.get(keys[0]) == 0 for point in points)),
        ("*", "threshold", any(mark and mark[0] == rate for *_, mark in curves)),
    ):
        if is_shown:
            drawn.append((axes.plot([], [], style, color="grey")[0], f" {label}"))
    if across == "date":
        axes.tick_params("x", labelrotation=90, labelsize="small")
    if numeric and across not in _LABELS and 0 < 30 * min(values) < max(values):
        axes.set_xscale("log")
    axes.set(
        yscale="log", xlabel=_LABELS.get(across, across), ylabel=f"{rate}, with its 95 % interval"
    )
    axes.grid(alpha=0.3, which="both")
    if drawn:
        axes.legend(*zip(*drawn, strict=True), fontsize="small")


def _curves(
    runs: Mapping[str, Run], across: str
) -> Iterator[tuple[str, list[dict[str, Any]], tuple[str, float, float] | None]]:
    """The label, the points, and the kind of rate, level and rate of its threshold."""
    for name, run in runs.items():
        sweep = run["configuration"]["sweep"]
        others = [keyword for keyword in sweep if keyword != across]
        if across in _LABELS and across not in sweep:
            warn(
                f"the plot is over {across}, so it leaves out {name}, which was not swept over that"
            )
            continue
        rate = "FER" if any(point.get("frames") for point in run["points"]) else "BER"
        for values in itertools.product(*(sweep[keyword] for keyword in others)):
            chosen = dict(zip(others, values, strict=True))
            words = [f"{keyword} {_text(value)}" for keyword, value in chosen.items()]
            label = ", ".join([name, *words] if len(runs) > 1 else words) or "measured"
            marks = (
                (rate, found["threshold"], run["configuration"]["threshold"])
                for found in run.get("thresholds", ())
                if chosen.items() <= found.items() and found["threshold"] is not None
            )
            yield (
                label,
                [p for p in run["points"] if chosen.items() <= p.items()],
                next(marks, None),
            )


def _text(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def plain(text: str, width: int = 50) -> str:
    """Shortened in the middle, since names differ at their ends. A dollar sign stays one."""
    if len(text) > 2 * width:
        text = f"{text[: width - 10]} … {text[-width:]}"
    return textwrap.fill(text, width).replace("$", r"\$")
