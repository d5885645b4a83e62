"""A satellite link's bands against carrier, and its stationarity against time."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from ionosim._util.units import pretty
from ionosim.config import path_keywords
from ionosim.links.satellite import SatelliteLink
from ionosim.physics import fading, satellite


def draw(link: SatelliteLink, figure: Figure) -> None:
    own = link.scintillation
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

    tolerance, probability = path_keywords.stationarity_terms(link.values)
    time = own.stationarity_times()[0]
    if np.isinf(time):  # nothing moves, but the axis needs a scale
        still = replace(own.stationarity_path(), doppler_spread=1e-9)
        time = path_keywords.stationarity_time(still, link.values)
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

    for axes in (bands, chances):
        axes.grid(alpha=0.3)
        axes.legend()
    figure.suptitle(
        f"Satellite link at {pretty(own.frequency, 'Hz')}, {own.geometry.elevation:.0f}°, "
        f"slant TEC {own.tec / satellite.TECU:.3g} TECU, σφ {own.sigma_phi:.3g} rad"
    )
