"""BER curves, with their intervals and theory."""

import itertools
from typing import Any

import numpy as np
from matplotlib.figure import Figure

_LABELS = {"ebn0": "Eb/N0, dB", "snr": "SNR, dB"}


def draw(document: dict[str, Any], figure: Figure) -> None:
    configuration = document["configuration"]
    sweep, axes = configuration["sweep"], figure.subplots()
    figure.set_size_inches(8, 5.5)
    across = next(
        (name for name, values in sweep.items() if len(values) > 1), next(iter(sweep), "")
    )
    others = [name for name in sweep if name != across]
    numeric = all(isinstance(value, int | float) for value in sweep.get(across, []))

    for values in itertools.product(*(sweep[name] for name in others)):
        chosen = dict(zip(others, values, strict=True))
        points = [p for p in document["points"] if all(p[k] == v for k, v in chosen.items())]
        x = np.array([p.get(across, 0) if numeric else _plain(p[across]) for p in points])
        ber, low, high, theory = (
            np.array([p[key] for p in points], float)
            for key in ("ber", "ci_low", "ci_high", "theory")
        )
        seen = ber > 0
        label = ", ".join(f"{name} {_plain(value)}" for name, value in chosen.items()) or "measured"
        bars = axes.errorbar(
            x[seen],
            ber[seen],
            [(ber - low)[seen], (high - ber)[seen]],
            fmt="o-",
            markersize=4,
            capsize=3,
            label=label,
        )
        colour = bars[0].get_color()
        axes.plot(x[ber == 0], high[ber == 0], "v", color=colour)
        axes.plot(x, np.where(theory > 1e-12, theory, np.nan), "x:", color=colour)

    axes.plot([], [], "x:", color="grey", label="theory")
    if any(point["ber"] == 0 for point in document["points"]):
        axes.plot([], [], "v", color="grey", label="no error: upper bound")
    spans = [value for value in sweep.get(across, []) if numeric]
    if across not in _LABELS and spans and min(spans) > 0 and max(spans) > 30 * min(spans):
        axes.set_xscale("log")
    channel = ", ".join(
        f"{k} {v}" for k, v in configuration["channel"].items() if not isinstance(v, list)
    )
    title = _plain(f"{configuration['modem']['name']}: {channel or 'no fading'}"[:100])
    axes.set(
        yscale="log",
        xlabel=_LABELS.get(across, across),
        ylabel="BER, with its 95 % interval",
        title=title,
    )
    axes.grid(alpha=0.3, which="both")
    axes.legend()


def _plain(value: Any) -> str:
    """Between dollar signs, matplotlib would read a formula."""
    return (f"{value:g}" if isinstance(value, float) else str(value)).replace("$", r"\$")
