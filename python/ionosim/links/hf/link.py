"""An HF sky-wave link, and what the calculator says of it."""

import contextlib
import functools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ionosim._util.units import pretty
from ionosim.config import path_builder
from ionosim.config.link import Link, Result
from ionosim.errors import LinkClosed, ParameterError
from ionosim.links import antenna_keywords
from ionosim.links.hf import keywords
from ionosim.links.hf.keywords import CORRELATION
from ionosim.model.profile import Path, Profile, overall_coherence_bw
from ionosim.physics import fading, hf, spatial
from ionosim.physics.constants import LIGHT_SPEED
from ionosim.physics.dispersion import LinearDelay

_MOST_HOPS = 9
_GROUND_LOSS = 10 ** (-2 / 10)

_E_BASE, _E_HALF_THICKNESS = 90e3, 20e3
_LONGEST_IN_KM = 20_000
_LAYER_KEYWORDS = {
    "F": ("base_height", "half_thickness", "critical_frequency"),
    "E": ("", "", "e_critical_frequency"),
}


@dataclass(frozen=True)
class Mode:
    """So many hops off one layer, by the low or the high ray."""

    name: str
    total_distance: float
    layer: hf.Layer

    @property
    def hops(self) -> int:
        return int(self.name[0])

    @property
    def hop_distance(self) -> float:
        return self.total_distance / self.hops

    @property
    def muf(self) -> float:
        """Hz; 0 if its hops are too long at any frequency."""
        within_reach = self.hop_distance <= hf.single_hop_limit(self.layer)
        return float(hf.muf(self.hop_distance, self.layer)) if within_reach else 0.0

    def ray(self, frequency: float) -> hf.Ray:
        """Raises LinkClosed."""
        find = hf.high_ray if self.name.endswith("high") else hf.low_ray
        return find(self.hop_distance, frequency, self.layer)

    def power(self, ray: hf.Ray) -> float:
        """On an arbitrary scale: spreading, 2 dB at each ground reflection, and defocusing."""
        if self.name.endswith("high"):
            low = hf.any_low_ray(self.hop_distance, ray.frequency, self.layer)
            share = min(1.0, float(ray.focusing / low.focusing))
        else:
            low, share = ray, 1.0
        return share * _GROUND_LOSS ** (self.hops - 1) / float(self.hops * low.delay) ** 2


def fewest_hops(distance: float, frequency: float | None, layer: hf.Layer) -> str:
    """The first F mode that is within the single-hop limit, and clears the horizon."""
    modes = [Mode(f"{hops}F", distance, layer) for hops in range(1, _MOST_HOPS + 1)]
    possible = [mode for mode in modes if mode.muf] or modes
    for mode in possible if frequency else ():
        with contextlib.suppress(LinkClosed):
            mode.ray(frequency or 0)
            return mode.name
    return possible[0].name


@dataclass(frozen=True)
class OpenMode:
    mode: Mode
    scattering: hf.Scattering

    @property
    def delay(self) -> float:
        return self.mode.hops * float(self.scattering.ray.delay)

    @property
    def delay_slope(self) -> float:
        return self.mode.hops * float(self.scattering.ray.delay_slope)


class HfLink(Link):
    """One parabolic layer over a spherical Earth, with Gaussian irregularities.

    The formulas are those of Koval et al. (2022, doi 10.31854/1813-324X-2022-8-2-37-47).
    """

    kind = "hf"
    summary = "an HF sky-wave link"
    fields = keywords.FIELDS
    report_fields = keywords.REPORT_FIELDS
    headline_keys = ("frequency", "muf", "mode")
    required = ("distance",)
    required_for_paths = ("frequency",)
    alternatives = keywords.ALTERNATIVES
    states = keywords.STATES
    latency_time = 0.005
    moving = (*_LAYER_KEYWORDS["F"], "e_critical_frequency")

    def __init__(self, values: Mapping[str, Any], time: float | None = None) -> None:
        super().__init__(values, time)
        if "modes" not in values:
            way = self.values["distance"], self.values.get("frequency")
            self.values["modes"] = (fewest_hops(*way, self._f_layer),)

    @property
    def _f_layer(self) -> hf.Layer:
        values = self.values
        return hf.Layer(
            values["critical_frequency"], values["base_height"], values["half_thickness"]
        )

    @functools.cached_property
    def modes(self) -> list[Mode]:
        values = self.values
        layers = {
            "F": self._f_layer,
            "E": hf.Layer(values["e_critical_frequency"], _E_BASE, _E_HALF_THICKNESS),
        }
        return [Mode(name, values["distance"], layers[name[1]]) for name in values["modes"]]

    @property
    def leading(self) -> OpenMode:
        """The first listed mode that is open, which the single figures describe."""
        return next(iter(self.open_modes.values()))

    def profile(self) -> Profile:
        """A closed mode keeps a silent path, so that the others keep their fading.

        No layer is known to a fraction of a wavelength, so the seed draws the modes' phases.
        """
        earliest = min(mode.delay for mode in self.open_modes.values())
        return tuple(
            replace(self._path(self.open_modes[name], earliest), gain=gain, has_own_phase=index > 0)
            if name in self.open_modes
            else Path(gain=0)
            for index, (name, gain) in enumerate(self._gains().items())
        )

    def results(self, **keywords: Any) -> list[Result]:
        return report(self, keywords) if self.has_paths else self.results_while_closed()

    def results_while_closed(self) -> list[Result]:
        values, best = self.values, max(self.modes, key=lambda mode: mode.muf)
        results = [
            Result("distance", "distance", values["distance"], "m"),
            Result("muf", "MUF", best.muf, "Hz"),
        ]
        if not self.has_paths:
            return [*results, Result("mode", "mode", best.name)]
        return [Result("frequency", "frequency", values["frequency"], "Hz"), *results]

    def cautions(self) -> Iterator[str]:
        if 0 < (distance := self.values["distance"]) <= _LONGEST_IN_KM:
            yield (
                f"distance = {pretty(distance, 'm')} is as good as vertical incidence. A bare "
                f"number is in metres: did you mean {distance:g}km? If not, write 0"
            )

    def _count_branches(self, values: Mapping[str, Any]) -> int | None:
        return antenna_keywords.count(values)

    @functools.cached_property
    def open_modes(self) -> dict[str, OpenMode]:
        values, found, reasons = self.values, {}, []
        for mode in sorted(self.modes, key=lambda mode: -mode.muf):
            try:
                ray = mode.ray(values["frequency"])
            except LinkClosed as reason:
                reasons.append(f"for mode {mode.name}, {reason}")
                continue
            scattering = hf.Scattering(ray, values["beta"], values["irregularity_size"], mode.hops)
            found[mode.name] = OpenMode(mode, scattering)
        if not found:
            raise LinkClosed("; ".join([reasons[0], *self.cautions()]))
        return {name: found[name] for name in values["modes"] if name in found}

    def _gains(self) -> dict[str, float]:
        """The amplitude of each listed mode."""
        names = self.values["modes"]
        if "mode_gains" in self.values:
            if len(self.values["mode_gains"]) != len(names):
                raise ParameterError(f"mode_gains needs one value for each of {', '.join(names)}")
            gains = (10 ** (decibels / 20) for decibels in self.values["mode_gains"])
            return dict(zip(names, gains, strict=True))
        powers = {
            name: mode.mode.power(mode.scattering.ray) for name, mode in self.open_modes.items()
        }
        return {name: math.sqrt(powers.get(name, 0) / sum(powers.values())) for name in names}

    def _path(self, mode: OpenMode, earliest: float) -> Path:
        values, scattering = self.values, mode.scattering
        depth = {"sigma_phi": float(scattering.sigma_phi), "doppler_spectrum": "drift"}
        if "drift_speed" in values:
            depth["doppler_spread"] = float(scattering.doppler_spread(values["drift_speed"]))
        moves = [self.slopes.get(name, 0.0) for name in _LAYER_KEYWORDS[mode.mode.name[1]]]
        waves_per_metre = mode.mode.hops * values["frequency"] / LIGHT_SPEED
        by_speed, by_timeline = (
            0.0 - waves_per_metre * float(scattering.ray.lengthening(*rates))
            for rates in ((values["vertical_speed"], 0, 0), moves)
        )
        correlation = None
        if self.branches:
            matrix = scattering.correlation(antenna_keywords.separations(values, self.branches))
            correlation = tuple(map(tuple, matrix.tolist()))
        return replace(
            path_builder.fading_path(values | depth),
            delay=mode.delay - earliest,
            doppler_shift=by_speed,
            carrier_phase_rate=math.tau * by_timeline,
            coherence_bw=float(scattering.coherence_bw),
            dispersion=(LinearDelay(mode.delay_slope),),
            correlation=correlation,
        )


def report(link: HfLink, keywords: Mapping[str, Any]) -> list[Result]:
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


def _ray_results(link: HfLink) -> list[Result]:
    ray, slope = link.leading.scattering.ray, link.leading.delay_slope
    return [
        Result("mode", "mode", link.leading.mode.name),
        Result("elevation", "elevation", max(0, math.degrees(ray.elevation)), "deg"),
        Result("virtual_height", "virtual height", ray.virtual_height, "m"),
        Result("group_delay", "group delay", link.leading.delay, "s"),
        Result("delay_slope", "its slope", slope, "s/Hz"),
        Result("dispersion_bw", "Fд, dispersion band", (math.pi * abs(slope)) ** -0.5, "Hz"),
    ]


def _fading_results(link: HfLink, path: Path) -> list[Result]:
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
            path_builder.stationarity_time(path, link.values),
            "s",
        ),
    ]


def _mode_results(link: HfLink, mode: Mode, path: Path) -> list[Result]:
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
