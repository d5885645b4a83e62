"""An HF link against frequency and antenna spacing."""

import numpy as np
from matplotlib.figure import Figure

from ionosim._util.units import pretty
from ionosim.errors import ParameterError
from ionosim.links.hf import HfLink
from ionosim.physics import hf

_BETAS = (0.001, 0.005, 0.02, 0.05, 0.2)


def draw(link: HfLink, figure: Figure) -> None:
    if not link.has_paths:
        raise ParameterError("the plot of an hf link needs frequency")
    mode, own = link.leading.mode, link.leading.scattering
    rays = hf.open_band(mode.hop_distance, mode.layer)
    megahertz, here = rays.frequency / 1e6, own.ray.frequency / 1e6
    spacings = np.linspace(0, 2 * own.size, 400)
    (width, phase), (depth, space) = figure.subplots(2, 2)

    for beta in sorted({*_BETAS, own.beta} - {0}):
        style = {"label": f"β = {beta:g}", "linewidth": 2.6 if beta == own.beta else 1.1}
        curve = hf.Scattering(rays, beta, own.size, mode.hops)
        [line] = width.semilogy(megahertz, curve.coherence_bw / 1e3, **style)
        best = np.argmax(curve.coherence_bw)
        width.plot(megahertz[best], curve.coherence_bw[best] / 1e3, "^", color=line.get_color())
        phase.semilogy(megahertz, curve.sigma_phi, **style)
        depth.semilogy(megahertz, np.maximum(curve.gamma2, 1e-9), **style)
        at_carrier = hf.Scattering(own.ray, beta, own.size, mode.hops)
        space.plot(spacings, at_carrier.correlation(spacings), **style)

    width.set(title="Coherence band (▲ widest)", ylabel="Fк, kHz")
    phase.set(title="Phase fluctuation", ylabel="σφ, rad")
    depth.set(title="Steady over diffuse power", ylabel="γ²", ylim=(1e-2, 1e4))
    for axes in (width, phase, depth):
        axes.axvline(here, color="grey", linestyle=":")
        axes.set_xlabel("frequency, MHz")
    carrier = pretty(link.values["frequency"], "Hz")
    space.set(title=f"Antenna correlation at {carrier}", xlabel="spacing, m", ylabel="correlation")
    space.axhline(1 / np.e, color="grey", linestyle=":")
    space.legend()
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    distance = pretty(mode.total_distance, "m")
    figure.suptitle(f"HF link of {distance}, mode {mode.name}, MUF {pretty(mode.muf, 'Hz')}")
