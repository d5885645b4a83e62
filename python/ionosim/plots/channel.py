"""A channel at work: |H| over time and frequency, its delays, its gains and its figures."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis.channel_view import ChannelView
from ionosim.physics import fading
from ionosim.stages.chain import Chain

_LOWEST_DB, _HIGHEST_DB = -30, 10


def draw(view: ChannelView, figure: Figure) -> None:
    ChannelPicture(view, figure).refresh()


class ChannelPicture:
    """Keeps its lines, so that a scope can move them and need not draw them anew."""

    def __init__(self, view: ChannelView, figure: Figure) -> None:
        self._view = view
        (self._map, self._delays), (self._levels, self._table) = figure.subplots(
            2, 2, gridspec_kw={"width_ratios": (3, 2)}
        )
        self._image = self._map.imshow(
            [[np.nan]],
            aspect="auto",
            origin="lower",
            vmin=_LOWEST_DB,
            vmax=_HIGHEST_DB,
            interpolation="nearest",
        )
        figure.colorbar(self._image, ax=self._map, label="dB", pad=0.01)
        self._map.set(title="|H| over time and frequency", xlabel="time, s")
        self._map.yaxis.set_major_formatter(EngFormatter("Hz"))

        branches = range(view.chain.branches)
        self._branches = [
            self._levels.plot([], linewidth=1, label=f"branch {n}")[0] for n in branches
        ]
        self._levels.set(title="Gain at the carrier", xlabel="time, s", ylabel="dB")
        if len(branches) > 1:
            self._levels.legend(loc="lower left", ncols=min(len(branches), 4), fontsize="small")

        [self._arrived] = self._delays.plot([], label="over the time shown")
        [self._paths] = self._delays.plot([], "v", label="paths as set")
        self._delays.set(title="Delay profile", ylabel="dB")
        self._delays.xaxis.set_major_formatter(EngFormatter("s"))
        self._delays.locator_params("x", nbins=5)
        self._delays.legend(loc="upper center", ncols=2, fontsize="small")
        self._levels.set_ylim(_LOWEST_DB - 10, _HIGHEST_DB)
        self._delays.set_ylim(_LOWEST_DB - 10, _HIGHEST_DB)
        for axes in (self._levels, self._delays):
            axes.grid(alpha=0.3)

        has_link = view.is_live and view.chain.state.settings.values.get("link")
        self._headline = figure.suptitle(" ", parse_math=False) if has_link else None
        self._table.axis("off")
        self._columns = [
            self._table.text(x, 1, "", va="top", ha=side, linespacing=1.45, in_layout=False)
            for x, side in ((-0.1, "left"), (0.68, "right"), (1, "right"))
        ]
        self._remark = self._table.text(
            -0.1, -0.1, "", color="grey", fontsize="small", in_layout=False, parse_math=False
        )

    def refresh(self) -> None:
        view = self._view
        times, frequencies = view.times[view.filled], view.frequencies
        first, last = (times[0], times[-1]) if len(times) > 1 else (0, 1)
        self._image.set_data(_decibels(view.response[view.filled].T) if len(times) else [[np.nan]])
        self._image.set_extent((first, last, frequencies[0], frequencies[-1]))
        for line, gains in zip(self._branches, view.gains[view.filled].T, strict=True):
            line.set_data(times, _decibels(gains))
        self._levels.set_xlim(first, last)
        if self._headline:
            self._headline.set_text(_headline(view.chain))
        self._refresh_delays()
        self._refresh_table()

    def _refresh_delays(self) -> None:
        delays, powers = self._view.delay_profile()
        self._arrived.set_data(delays, _decibels(np.sqrt(powers)))
        paths = [path for path in self._view.chain.profile if path.gain]
        places = [path.delay for path in paths] or [0]
        self._paths.set_data(
            places[: len(paths)], _decibels(np.array([path.gain for path in paths]))
        )
        widest = max((float(fading.delay_spread(path.coherence_bw)) for path in paths), default=0)
        margin = 4 * widest + 4 / self._view.band
        self._delays.set_xlim(min(places) - margin, max(places) + margin)

    def _refresh_table(self) -> None:
        statistics = self._view.statistics
        rows = [("", "set", "measured")] + [
            (
                f"{name} in {pretty(band, 'Hz', 3)}" if band else name,
                _text(wanted, unit),
                _text(measured, unit),
            )
            for name, unit, wanted, measured, band in statistics.figures()
        ]
        for column, cells in zip(self._columns, zip(*rows, strict=True), strict=True):
            column.set_text("\n".join(cells))
        self._remark.set_text(_remark(self._view))


def _remark(view: ChannelView) -> str:
    chain, statistics = view.chain, view.statistics
    if chain.state.is_bypassed:
        return "The channel is bypassed."
    if chain.outage:
        return "The link is closed, and the signal muted."
    if statistics.is_noise_held:
        return "The input is far under its last level,\nand 'auto' still keeps the noise for that."
    if chain.impairments.keys() & {"alc_overshoot", "amplifier_backoff", "agc"}:
        return "The gains leave out the amplifier,\nthe ALC and the AGC."
    if any(path.fades for path in statistics.profile):
        return (
            f"Fades measured: {statistics.looks}. S4 and spread\n"
            "are those of the strongest fading path."
        )
    return ""


def _headline(chain: Chain) -> str:
    state = chain.state
    figures = state.settings.link.headline(state.outage is None) if state.settings.link else []
    return "      ".join(f"{each.label}: {_text(each.plain, each.unit)}" for each in figures)


def _text(value: float | str | None, unit: str) -> str:
    if value is None or isinstance(value, str):
        return value or "–"
    if unit.startswith("dB"):
        return f"{round(value, 1) + 0:.1f} {unit}"
    return pretty(value, unit, 3) if unit else f"{value:.2f}"


def _decibels(amplitudes: Array) -> Array:
    return 20 * np.log10(np.abs(amplitudes) + 1e-10)
