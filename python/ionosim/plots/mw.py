"""Ground and sky wave against distance, with the fading zone."""

import numpy as np
from matplotlib.figure import Figure

from ionosim._util.units import pretty
from ionosim.links.medium_wave import MediumWaveLink
from ionosim.physics.medium_wave import ZONE_EDGE


def draw(link: MediumWaveLink, figure: Figure) -> None:
    values, (distances, ground, sky) = link.values, link.curves
    figure.set_figheight(5.5)
    axes, km = figure.subplots(), distances / 1e3
    axes.semilogx(km, ground, label="ground wave")
    axes.semilogx(km, sky, label="sky wave, median")
    axes.fill_between(
        km,
        0,
        1,
        where=np.abs(ground - sky) <= ZONE_EDGE,
        color="red",
        alpha=0.13,
        linewidth=0,
        transform=axes.get_xaxis_transform(),
        label="fading zone: within 6 dB of each other",
    )
    axes.axvline(link.route.distance / 1e3, color="grey", linestyle=":", label="the receiver")
    marks = [10, 20, 50, 100, 200, 500, 1000, 2000, 5000]
    axes.set_xticks(marks, list(map(str, marks)))
    axes.set(xlabel="distance, km", ylabel="field strength, dB(µV/m)", xlim=km[[0, -1]])
    axes.set_ylim(sky.max() - 45, max(ground.max(), sky.max()) + 5)
    axes.grid(alpha=0.3, which="both")
    axes.legend()
    antenna = values["antenna"] if isinstance(values["antenna"], str) else "tabulated"
    moment = values.get("date") or values["transition"].replace("none", values["time_of_day"])
    axes.set_title(
        f"{pretty(values['frequency'], 'Hz')}, {pretty(values['transmit_power'], 'W')}, "
        f"{antenna} antenna, {moment}"
    )
