"""A satellite link's bands against carrier, its stationarity against time, and its pass."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ionosim._util.units import pretty
from ionosim.config import path_builder
from ionosim.links.satellite import SatelliteLink
from ionosim.physics import fading, satellite
from ionosim.physics.constants import LIGHT_SPEED


def draw(link: SatelliteLink, figure: Figure) -> None:
    own = link.scintillation
    if link.orbit:
        axes = figure.subplot_mosaic("eeddtt;bbbccc")
        _draw_pass(link, link.orbit.duration, [axes[name] for name in "edt"])
        bands, chances = axes["b"], axes["c"]
    else:
        bands, chances = figure.subplots(1, 2)
        figure.set_figheight(4.8)

    carriers = np.geomspace(min(1e8, own.frequency), max(1e10, own.frequency), 200)
    sigma_phi = satellite.rescale_sigma_phi(own.sigma_phi, carriers / own.frequency)
    strength = carriers, sigma_phi, own.diffraction * (own.frequency / carriers) ** 2
    for label, style, band in (
        ("Fд, dispersion", "-", satellite.dispersion_bw(own.tec, carriers)),
        ("Fк, coherence", "-", fading.traditional_coherence_bw(*strength)),
        ("Fк of the diffuse part", "--", fading.coherence_bw(*strength)),
    ):
        if np.isfinite(band).all():
            bands.loglog(carriers / 1e9, band / 1e6, style, label=label)
    bands.axvline(own.frequency / 1e9, color="grey", linestyle=":")
    bands.set(title="Usable bands", xlabel="carrier, GHz", ylabel="MHz")

    tolerance, probability = path_builder.stationarity_terms(link.values)
    time = own.stationarity_times()[0]
    if np.isinf(time):  # nothing moves, but the axis needs a scale
        still = replace(own.stationarity_path(), doppler_spread=1e-9)
        time = path_builder.stationarity_time(still, link.values)
    lags = np.geomspace(time / 10, time * 30, 200)
    for delta in sorted({tolerance, 10, 20, 45}):
        shares = own.stationary_shares(delta, lags)
        chances.semilogx(
            lags, shares, label=f"Δ = {delta:g}°", linewidth=2.6 if delta == tolerance else 1.1
        )
    chances.axhline(probability, color="grey", linestyle=":")
    chances.set(
        title="Phase stays within Δ", xlabel="time, s", ylabel="probability", ylim=(0, 1.03)
    )

    for each in (bands, chances):
        each.grid(alpha=0.3)
        each.legend()
    figure.suptitle(
        f"Satellite link at {pretty(own.frequency, 'Hz')}, {own.geometry.elevation:.0f}°, "
        f"slant TEC {own.tec / satellite.TECU:.3g} TECU, σφ {own.sigma_phi:.3g} rad"
    )


def _draw_pass(link: SatelliteLink, duration: float, row: list[Axes]) -> None:
    times = np.linspace(0, duration, 100)
    moments = [SatelliteLink(link.values | {"pass_time": 0}, time).scintillation for time in times]
    waves = link.values["frequency"] / LIGHT_SPEED
    curves = {
        "Elevation, degrees": [now.geometry.elevation for now in moments],
        "Doppler shift, kHz": [-now.geometry.range_rate * waves / 1e3 for now in moments],
        "Slant TEC, TECU": [now.tec / satellite.TECU for now in moments],
    }
    for axes, (title, values) in zip(row, curves.items(), strict=True):
        axes.plot(times / 60, values)
        axes.set(title=title, xlabel="minutes into the pass")
        axes.grid(alpha=0.3)
