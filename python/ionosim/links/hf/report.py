"""What the calculator says of an HF link."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ionosim.config import path_stationarity
from ionosim.config.link import Result
from ionosim.links.hf.keywords import CORRELATION
from ionosim.links.hf.modes import Mode
from ionosim.model.profile import Path, Profile, overall_coherence_bw
from ionosim.physics import fading, hf, spatial

if TYPE_CHECKING:
    from ionosim.links.hf.link import HfLink


def report(link: "HfLink", keywords: Mapping[str, Any]) -> list[Result]:
    mode, scattering = link.leading.mode, link.leading.scattering
    profile, wanted = link.profile(), CORRELATION.of(keywords)
    path = profile[link.modes.index(mode)]
    best = hf.optimal_frequency(
        mode.hop_distance, scattering.beta, scattering.size, mode.layer, mode.hops
    )
    spacing = spatial.spacing_for(wanted, scattering.sigma_phi, scattering.size)
    results = [
        *link.results_while_closed(),
        Result("optimal_frequency", "frequency of the widest Fк", best, "Hz"),
        *_ray_results(link),
        *_fading_results(link, path),
        Result("correlation_distance", "spacing for 1/e", scattering.correlation_distance, "m"),
        Result("antenna_spacing", f"spacing for a correlation of {wanted:g}", spacing, "m"),
    ]
    if path.correlation:
        results.append(
            Result("branch_correlation", "branch correlation", np.real(path.correlation))
        )
    if "bandwidth" in keywords:
        results += selectivity(profile, keywords["bandwidth"])
    if len(link.modes) > 1:
        rows = [_mode_results(link, *pair) for pair in zip(link.modes, profile, strict=True)]
        results.append(Result("modes", "modes", rows))
    return results


def _ray_results(link: "HfLink") -> list[Result]:
    ray, slope = link.leading.scattering.ray, link.leading.delay_slope
    return [
        Result("mode", "mode", link.leading.mode.name),
        Result("elevation", "elevation", max(0, math.degrees(ray.elevation)), "deg"),
        Result("virtual_height", "virtual height", ray.virtual_height, "m"),
        Result("group_delay", "group delay", link.leading.delay, "s"),
        Result("delay_slope", "its slope", slope, "s/Hz"),
        Result("dispersion_bw", "Fд, dispersion band", (math.pi * abs(slope)) ** -0.5, "Hz"),
    ]


def _fading_results(link: "HfLink", path: Path) -> list[Result]:
    scattering = link.leading.scattering
    traditional = scattering.traditional_coherence_bw
    return [
        Result("sigma_phi", "σφ", scattering.sigma_phi, "rad"),
        Result("gamma2", "γ²", path.gamma2),
        Result("s4", "S4", fading.s4_from_gamma2(path.gamma2)),
        Result("diffraction", "d1²", scattering.diffraction),
        Result("coherence_bw", "Fк, coherence band", path.coherence_bw, "Hz"),
        Result("traditional_coherence_bw", "Fк by the traditional formula", traditional, "Hz"),
        Result("doppler_spread", "Doppler spread", path.doppler_spread, "Hz"),
        Result(
            "stationarity_time",
            "stationarity time",
            path_stationarity.stationarity_time(path, link.values),
            "s",
        ),
    ]


def _mode_results(link: "HfLink", mode: Mode, path: Path) -> list[Result]:
    row = [
        Result("mode", "mode", mode.name),
        Result("open", "open", mode.name in link.open_modes),
        Result("muf", "MUF", mode.muf, "Hz"),
    ]
    if mode.name not in link.open_modes:
        return row
    return [
        *row,
        Result("delay", "delay", path.delay, "s"),
        Result("gain_db", "gain", 20 * math.log10(path.gain), "dB"),
        Result("sigma_phi", "σφ", link.open_modes[mode.name].scattering.sigma_phi, "rad"),
        Result("coherence_bw", "Fк", path.coherence_bw, "Hz"),
        Result("doppler_spread", "spread", path.doppler_spread, "Hz"),
        Result("doppler_shift", "shift", path.frequency, "Hz"),
    ]


def selectivity(profile: Profile, bandwidth: float) -> list[Result]:
    widest = overall_coherence_bw(profile)
    verdict = "flat" if bandwidth <= widest else "selective"
    return [
        Result("bandwidth", "signal bandwidth", bandwidth, "Hz"),
        Result("flat_bandwidth", "fading is flat up to", widest, "Hz"),
        Result("fading", "so the signal's fading is", verdict),
    ]
