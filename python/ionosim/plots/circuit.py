"""An HF circuit over a day: its MUF and SNR against hour and frequency, and its modes."""

from datetime import datetime, timedelta

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.config.noise_keywords import NOISE_ENVIRONMENT, REPORTED_NOISE_BW, Budget
from ionosim.links.circuit import CircuitLink
from ionosim.links.circuit.forecast import NODE, Forecast
from ionosim.links.circuit.keywords import RX, TX
from ionosim.links.circuit.rays import fan_of
from ionosim.physics.sky_field import power_sum

_SNR_STEPS = np.arange(-30, 61, 5)
_FAINTEST = -25


def draw(link: CircuitLink, figure: Figure) -> None:
    values, start = link.values, link.start
    midnight = datetime(start.year, start.month, start.day)
    day = Forecast.between(link.track, link.forecast.r12, midnight, midnight + timedelta(1) - NODE)
    hours = np.linspace(0, 24, len(day.nodes))
    rows = figure.subplots(1 + link.has_paths, sharex=True, squeeze=False)[:, 0]
    _draw_snr(link, day, hours, rows[0])
    if link.has_paths:
        rows[0].axhline(values["frequency"] / 1e6, color="red", linestyle=":")
        _draw_modes(link, day, hours, rows[1])
    for axes in rows:
        axes.axvline((start - midnight) / timedelta(hours=1), color="red", linestyle=":")
    rows[-1].set(xlabel="hour, UTC", xticks=range(0, 25, 2), xlim=(0, 24))
    figure.suptitle(
        f"{TX.text(values['tx'])} to {RX.text(values['rx'])}, {pretty(link.track.distance, 'm')}"
        f"{' by the long path' * values['long_path']}, "
        f"{start:%Y-%m-%d}, R12 {day.r12:.0f}, {pretty(values['transmit_power'], 'W')}"
    )


def _draw_snr(link: CircuitLink, day: Forecast, hours: Array, axes: Axes) -> None:
    values, snrs = link.values, []
    highest = min(max(1.4 * day.basic_muf.max(), 1.1 * values.get("frequency", 0)), 60e6)
    carriers = np.linspace(1.8e6, highest, 60)
    for carrier in carriers:
        received = day.levels(carrier, values["tx_antenna"], values["rx_antenna"]).received
        noise = power_sum(day.noise_figures(carrier, NOISE_ENVIRONMENT.of(values)))
        snrs.append(Budget(power_sum(received) + link.power_db, noise).snr(REPORTED_NOISE_BW))
    filled = axes.contourf(hours, carriers / 1e6, snrs, _SNR_STEPS, extend="both")
    axes.figure.colorbar(filled, label="median SNR in 3 kHz, dB")
    axes.plot(hours, day.basic_muf / 1e6, color="white", linewidth=2, label="basic MUF")
    axes.set(ylabel="frequency, MHz", ylim=(1.8, highest / 1e6))
    axes.legend(facecolor="grey", labelcolor="white")


def _draw_modes(link: CircuitLink, day: Forecast, hours: Array, axes: Axes) -> None:
    values = link.values
    fan = fan_of(day, values["frequency"], values["tx_antenna"], values["rx_antenna"])
    levels = fan.received - fan.total
    labelled: dict[str, tuple[float, float]] = {}
    line_height = np.ptp(1e3 * fan.rays.delay[levels > _FAINTEST]) / 12
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
    for name, level, delay in zip(fan.names, levels, 1e3 * fan.rays.delay, strict=True):
        if not (shown := level > _FAINTEST).any():
            continue
        order = {"cmap": "magma_r", "vmin": _FAINTEST, "vmax": 0, "s": 9}
        dots = axes.scatter(hours[shown], delay[shown], c=level[shown], **order)
        if (mode := name[:-2]) not in labelled:
            crowd = np.zeros_like(hours)
            for hour, height in labelled.values():
                crowd += 30 * (np.abs(hours - hour) < 2.5) * (np.abs(delay - height) <= line_height)
            best = 4 + np.argmax(np.where(shown, level - crowd, -999)[4:-12])
            labelled[mode] = hours[best], delay[best]
            offset = (0, -14) if crowd[best] else (0, 6)
            axes.annotate(mode, labelled[mode], offset, textcoords="offset points", bbox=box)
    axes.figure.colorbar(dots, label="share of the power, dB")
    axes.set(title=f"Modes at {pretty(values['frequency'], 'Hz')}", ylabel="delay, ms")
    axes.grid(alpha=0.3)
