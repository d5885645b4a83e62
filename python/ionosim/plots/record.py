"""A record beside its replay by statistics."""

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from ionosim._util.arrays import Array
from ionosim.analysis import estimators
from ionosim.analysis.carrier_model import Comparison

_MOST_POINTS = 40_000


def draw(comparison: Comparison, figure: Figure) -> None:
    axes = figure.subplot_mosaic([["record"] * 3, ["replay"] * 3, ["below", "alike", "spectrum"]])
    rate = comparison.rate
    for name, gains, colour in (
        ("record", comparison.record_gains, "C0"),
        ("replay", comparison.replay_gains, "C1"),
    ):
        powers = np.abs(gains) ** 2 / estimators.power(gains)
        decibels, step = 10 * np.log10(powers + 1e-9), len(powers) // _MOST_POINTS + 1
        axes[name].plot(np.arange(0, len(powers), step) / rate, decibels[::step], colour, lw=0.4)
        axes[name].set(
            title=f"The {name}", ylabel="dB", ylim=(-35, 17), xlim=(0, len(powers) / rate)
        )
        shares = np.geomspace(1e-3, 1, 200)
        axes["below"].semilogy(np.quantile(decibels, shares), shares, colour, label=name)
        alike = signal.correlate(powers - 1, powers - 1, method="fft")[len(powers) - 1 :]
        lags = np.unique(np.geomspace(1, len(powers) / 4, 400).astype(int))
        axes["alike"].semilogx(lags / rate, alike[lags] / max(alike[0], 1e-9), colour)
        axes["spectrum"].plot(*_spectrum(gains, rate), colour)
    frequency, decibels = _spectrum(comparison.record_gains, rate)
    reach = min(3 * np.abs(frequency[decibels > -20]).max() + 4 * np.diff(frequency)[0], rate / 2)
    axes["spectrum"].set(xlim=(-reach, reach))
    axes["replay"].set(xlabel="time, s")
    axes["below"].set(title="Share of time below", xlabel="dB")
    axes["below"].legend()
    axes["alike"].set(title="Correlation of the intensity", xlabel="lag, s")
    axes["spectrum"].set(title="Doppler spectrum, dB", xlabel="Hz from its mean", ylim=(-50, 3))
    for each in axes.values():
        each.grid(alpha=0.3)


def _spectrum(gains: Array, rate: float) -> tuple[Array, Array]:
    centred = gains * np.exp(-1j * np.angle(np.vdot(gains[:-1], gains[1:])) * np.arange(len(gains)))
    length = min(max(len(gains) // 16, 16), 4096)
    frequency, density = signal.welch(
        centred, rate, "hann", length, detrend=False, return_onesided=False
    )
    return np.fft.fftshift(frequency), 10 * np.log10(
        np.fft.fftshift(density) / density.max() + 1e-9
    )
