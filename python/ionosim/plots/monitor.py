"""TEC, its deviation and both bands against time."""

from typing import Any

import numpy as np
from matplotlib import colormaps, dates
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ionosim._util.units import pretty
from ionosim.gnss import Report
from ionosim.gnss.records import DAY, calendar

_PANELS = (
    ("tec", "slant TEC, TECU", 1.0),
    ("tec_sigma", "slant σN, TECU", 1.0),
    ("dispersion_bw", "Fд, MHz", 1e6),
    ("coherence_bw", "Fк, MHz", 1e6),
)
_NAMED_SATELLITES = 16


def draw(report: Report, figure: Figure) -> None:
    options, findings = report.source.options, report.source.findings
    figure.set_figheight(9)
    panels = figure.subplots(len(_PANELS), sharex=True)
    middles = [window.start + report.source.window / 2 for window in report.windows]
    times = np.array(dates.date2num(list(map(calendar, middles))) if findings.dated else middles)
    width = report.source.window / (DAY if findings.dated else 1)
    names = np.array([window.satellite for window in report.windows])
    satellites = sorted(set(names))
    for axes, (key, label, unit) in zip(panels, _PANELS, strict=True):
        values = np.array([row[key] for row in report.rows], float) / unit
        for index, name in enumerate(satellites):
            own, colour = names == name, colormaps["tab20"](2 * index % 20 + index // 10 % 2)
            axes.plot(times[own], values[own], ".", markersize=4, color=colour, label=name)
        axes.set_ylabel(label)
        axes.grid(alpha=0.3)
        if np.isnan(values).all():
            axes.text(0.5, 0.5, "not in the data", ha="center", transform=axes.transAxes)
        elif key != "tec" and (values > 0).any():
            axes.set_yscale("log")
        if key.endswith("_bw") and "bandwidth" in options:
            _mark_exceeded(axes, times, values, options["bandwidth"] / unit, width)
    if len(satellites) <= _NAMED_SATELLITES:
        panels[0].legend(ncols=8, fontsize="small", markerscale=2)
    if findings.dated:
        locator = dates.AutoDateLocator()
        panels[-1].xaxis.set(
            major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator)
        )
    panels[-1].set_xlabel("GPS time" if findings.dated else "time, s")
    towards = f"{options['elevation']:g}° elevation" if "elevation" in options else "each satellite"
    figure.suptitle(
        f"{findings.station + ': ' if findings.station else ''}bands at "
        f"{pretty(options['frequency'], 'Hz')} toward {towards}, "
        f"windows of {pretty(report.source.window, 's')}, a colour for each satellite",
        parse_math=False,
    )


def _mark_exceeded(axes: Any, times: Any, bands: Any, bandwidth: float, width: float) -> None:
    line = axes.axhline(bandwidth, color="black", linestyle="--", label="signal bandwidth")
    axes.set_ylim(axes.get_ylim())
    marks = axes.broken_barh(
        [(time - width / 2, width) for time in np.unique(times[bands < bandwidth])],
        (0, 1),
        color="red",
        alpha=0.13,
        linewidth=0,
        zorder=0,
        transform=axes.get_xaxis_transform(),
        label="the signal is wider than the band",
    )
    axes.legend(
        handles=[line, Patch(color="red", alpha=0.13, label=marks.get_label())],
        ncols=2,
        loc="upper center",
        fontsize="small",
    )
