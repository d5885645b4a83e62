"""The curves of a validation by MIL-STD-188-110C Appendix E."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

_ALLOWED = {"color": "tab:green", "alpha": 0.2, "label": "allowed"}


def draw(curves: dict[str, dict[str, Any]], figure: Figure) -> None:
    figure.set_size_inches(11, 11)
    for number, (name, curve) in enumerate(curves.items(), 1):
        axes = figure.add_subplot(3, 2, number)
        axes.set_title(name)
        own = {"flatness": _flatness, "snr": _snr}
        own.get(name, _spectrum if "mask" in curve else _images)(axes, curve)
        axes.grid(alpha=0.3)
        axes.legend()


def _flatness(axes: Any, curve: dict[str, Any]) -> None:
    gains, width = curve["measured"], float(curve["tolerance"])
    axes.plot(curve["x"], gains, "o-", label="measured")
    if np.isfinite(gains).all():
        middle = (gains.max() + gains.min()) / 2
        axes.axhspan(middle - width / 2, middle + width / 2, **_ALLOWED)
    axes.margins(0.15, 0.5)
    axes.set(title="Flatness", xlabel="tone, Hz", ylabel="gain, dB", xticks=curve["x"])


def _snr(axes: Any, curve: dict[str, Any]) -> None:
    axes.barh(curve["x"], 2 * curve["tolerance"], left=-curve["tolerance"], **_ALLOWED)
    axes.plot(curve["measured"], curve["x"], "o", label="measured")
    axes.invert_yaxis()
    axes.use_sticky_edges = False
    axes.margins(x=0.25)
    axes.set(title="SNR", xlabel="measured less set, dB")


def _spectrum(axes: Any, curve: dict[str, Any]) -> None:
    axes.plot(curve["x"], curve["measured"], "o", markersize=3, label="measured")
    axes.plot(curve["x"], curve["theory"], "k-", linewidth=1, label="Gaussian")
    axes.errorbar(*curve["mask"].T, fmt="none", color="red", capsize=6, label="allowed")
    axes.set(xlabel="Hz", ylabel="dB", ylim=(-50, 5))


def _images(axes: Any, curve: dict[str, Any]) -> None:
    axes.plot(curve["x"], curve["measured"], linewidth=1, label="measured")
    axes.axvline(float(curve["least"]), color="red", label="slowest update allowed")
    axes.set(xlabel="offset from the tone, in spreads", ylabel="dB", ylim=(-170, 5))
