"""A modem's curve around one requirement."""

from typing import Any

from matplotlib.figure import Figure

from ionosim.plots.ber import draw_curves


def draw(row: dict[str, Any], figure: Figure) -> None:
    figure.set_size_inches(7, 3.8)
    axes = figure.subplots()
    run = {"configuration": {"sweep": {"snr": []}}, "points": row["points"]}
    draw_curves(axes, {"": run}, "snr", row["rate"].upper())
    limit = row["snr"], row["limit"]
    axes.plot(*limit, "D", color="C3", markersize=7, fillstyle="none")
    axes.annotate("required", limit, (8, 6), textcoords="offset points", color="C3")
    axes.axhline(row["limit"], color="C3", linewidth=0.8, linestyle="--")
