"""The curves of a verification."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

_PANELS: dict[str, dict[str, Any]] = {
    "envelope": {
        "title": "Envelope",
        "xlabel": "level, dB",
        "ylabel": "share of time below",
        "yscale": "log",
        "ylim": (1e-4, 1.5),
    },
    "spectrum": {"title": "Doppler spectrum", "xlabel": "Hz", "ylabel": "dB", "ylim": (-50, 5)},
    "scattering": {
        "title": "Scattering function, dB",
        "xlabel": "delay, ms",
        "ylabel": "Doppler, Hz",
    },
    "frequency": {"title": "Frequency correlation", "xlabel": "spacing, Hz", "ylim": (-0.1, 1.05)},
    "branches": {"title": "Correlation with branch 0", "xlabel": "branch", "ylim": (-0.1, 1.05)},
    "stationarity": {"title": "Stationarity", "xlabel": "lag, s", "ylabel": "P(within Δ)"},
}


def draw(curves: dict[str, dict[str, Any]], figure: Figure) -> None:
    names = [name for name in _PANELS if name in curves]
    columns = 2 if len(names) == 4 else 3
    for number, name in enumerate(names, 1):
        axes, curve = figure.add_subplot(2, columns, number), curves[name]
        if name == "scattering":
            _scattering(axes, curve)
        else:
            axes.plot(
                curve["x"],
                curve["measured"],
                "o",
                markersize=7 if name == "branches" else 3,
                label="measured",
            )
            if "theory" in curve:
                axes.plot(
                    curve["x"],
                    curve["theory"],
                    "k_" if name == "branches" else "k-",
                    markersize=20,
                    linewidth=1,
                    label="theory",
                )
            if "mask" in curve:
                axes.errorbar(
                    *curve["mask"].T, fmt="none", color="red", capsize=6, label="Appendix E"
                )
            if name == "branches":
                axes.set_xticks(curve["x"])
            axes.grid(alpha=0.3)
            axes.legend()
        axes.set(**_PANELS[name])


def _scattering(axes: Any, curve: dict[str, Any]) -> None:
    """The delays that hold power are uneven, so they are gathered on a grid."""
    strong = curve["measured"].max(axis=0) > 1e-4
    delays = curve["x"][strong] * 1e3
    step = max(
        np.diff(curve["x"]).min(initial=1) * 1e3 if len(curve["x"]) > 1 else 0.1,
        np.ptp(delays) / 150,
    )
    columns = np.round((delays - delays[0]) / step).astype(int) + 3
    grid = np.full((len(curve["y"]), columns[-1] + 4), 1e-9)
    np.maximum.at(grid.T, columns, curve["measured"][:, strong].T)
    x = delays[0] + step * (np.arange(grid.shape[1]) - 3)
    image = axes.pcolormesh(x, curve["y"], 10 * np.log10(grid), vmin=-40, vmax=0, shading="nearest")
    axes.figure.colorbar(image, ax=axes)
