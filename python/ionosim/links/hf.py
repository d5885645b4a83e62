"""An HF sky-wave link."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ionosim import paths
from ionosim.errors import LinkClosed, ParameterError
from ionosim.fields import Choice, Real, RealList
from ionosim.links import antennas
from ionosim.links.hf_modes import Mode, Modes
from ionosim.links.link import BANDWIDTH, Link, Result
from ionosim.physics import fading, hf, spatial
from ionosim.physics.constants import LIGHT_SPEED
from ionosim.physics.dispersion import LinearDelay
from ionosim.profile import Path, Profile, overall_coherence_bw

_STATES: dict[str, dict[str, Any]] = {
    "quiet": {"beta": 0.001, "drift_speed": 30.0},
    "normal": {"beta": 0.005, "drift_speed": 50.0},
    "diffuse": {"beta": 0.05, "drift_speed": 100.0},
    "polar": {"beta": 0.1, "drift_speed": 500.0},
    "equatorial": {"beta": 0.2, "drift_speed": 150.0},
}
_E_BASE, _E_HALF_THICKNESS = 90e3, 20e3


@dataclass(frozen=True)
class _OpenMode:
    mode: Mode
    scattering: hf.Scattering

    @property
    def delay(self) -> float:
        return self.mode.hops * float(self.scattering.ray.delay)

    @property
    def delay_slope(self) -> float:
        return self.mode.hops * float(self.scattering.ray.delay_slope)


class HfLink(Link):
    kind = "hf"
    summary = "an HF sky-wave link"
    fields = (
        Real("distance", "along the ground; 0 is vertical", "m", 0, 20e6),
        Real("frequency", "the carrier", "Hz", hf.LOWEST_FREQUENCY, 60e6),
        Choice("state", "of the ionosphere; sets β and drift (normal)", tuple(_STATES)),
        Real("critical_frequency", "of the F layer (7 MHz)", "Hz", 1e6, 25e6),
        Real("base_height", "of the F layer (250 km)", "m", 80e3, 600e3),
        Real("half_thickness", "of the F layer (100 km)", "m", 5e3, 300e3),
        Real("beta", "β, the intensity of the irregularities", "", 0, 1),
        Real("irregularity_size", "of the irregularities (200 m)", "m", 10, 1e4),
        Real("drift_speed", "of the irregularities", "m/s", 0, 5e3),
        *paths.RATE_FIELDS,
        Modes("modes", "any of 1F, 1F-high, 2F, 1E and the like (1F)"),
        RealList("mode_gains", "one for each mode, instead of the geometric ones", "dB", -200, 120),
        Real("e_critical_frequency", "of the E layer, for E modes (3 MHz)", "Hz", 3e5, 25e6),
        Real("vertical_speed", "of the layers, upward; shifts each mode (0)", "m/s", -500, 500),
        *antennas.FIELDS,
    )
    questions = (
        BANDWIDTH,
        Real("correlation", "wanted between two antennas (0.5)", "", 1e-3, 1),
    )
    required = ("distance", "frequency")
    rivals = (("drift_speed", *paths.PACES), antennas.RIVALS)
    defaults: ClassVar = {
        "state": "normal",
        "critical_frequency": hf.F_LAYER.critical_frequency,
        "base_height": hf.F_LAYER.base_height,
        "half_thickness": hf.F_LAYER.half_thickness,
        "irregularity_size": 200.0,
        "modes": ("1F",),
        "e_critical_frequency": 3e6,
        "vertical_speed": 0.0,
    }
    states = _STATES
    latency_time = 0.005

    @functools.cached_property
    def modes(self) -> list[Mode]:
        values = self.values
        layers = {
            "F": hf.Layer(
                values["critical_frequency"], values["base_height"], values["half_thickness"]
            ),
            "E": hf.Layer(values["e_critical_frequency"], _E_BASE, _E_HALF_THICKNESS),
        }
        return [Mode(name, values["distance"], layers[name[1]]) for name in values["modes"]]

    @property
    def leading(self) -> _OpenMode:
        """The first listed mode that is open, which the single figures describe."""
        return next(iter(self._open.values()))

    def profile(self) -> Profile:
        """A closed mode keeps a silent path, so that the others keep their fading."""
        earliest = min(mode.delay for mode in self._open.values())
        return tuple(
            replace(self._path(self._open[name], earliest), gain=gain)
            if name in self._open
            else Path(gain=0)
            for name, gain in self._gains().items()
        )

    def results(self, **questions: Any) -> list[Result]:
        mode, scattering = self.leading.mode, self.leading.scattering
        profile, wanted = self.profile(), questions.get("correlation", 0.5)
        path = profile[self.modes.index(mode)]
        best = hf.optimal_frequency(
            mode.hop_distance, scattering.beta, scattering.size, mode.layer, mode.hops
        )
        spacing = spatial.spacing_for(wanted, scattering.sigma_phi, scattering.size)
        results = [
            *self.results_while_closed(),
            Result("optimal_frequency", "frequency of the widest Fк", best, "Hz"),
            *self._ray_results(),
            *self._fading_results(path),
            Result("correlation_distance", "spacing for 1/e", scattering.correlation_distance, "m"),
            Result("antenna_spacing", f"spacing for a correlation of {wanted:g}", spacing, "m"),
        ]
        if path.correlation:
            results.append(
                Result("branch_correlation", "branch correlation", np.real(path.correlation))
            )
        if "bandwidth" in questions:
            results += _selectivity(profile, questions["bandwidth"])
        if len(self.modes) > 1:
            rows = [self._mode_results(*pair) for pair in zip(self.modes, profile, strict=True)]
            results.append(Result("modes", "modes", rows))
        return results

    def results_while_closed(self) -> list[Result]:
        return [
            Result("frequency", "frequency", self.values["frequency"], "Hz"),
            Result("muf", "MUF", max(mode.muf for mode in self.modes), "Hz"),
        ]

    def _count_branches(self, values: Mapping[str, Any]) -> int | None:
        return antennas.count(values)

    @functools.cached_property
    def _open(self) -> dict[str, _OpenMode]:
        values, found, reasons = self.values, {}, []
        for mode in sorted(self.modes, key=lambda mode: -mode.muf):
            try:
                ray = mode.ray(values["frequency"])
            except LinkClosed as reason:
                reasons.append(f"for mode {mode.name}, {reason}")
                continue
            scattering = hf.Scattering(ray, values["beta"], values["irregularity_size"], mode.hops)
            found[mode.name] = _OpenMode(mode, scattering)
        if not found:
            raise LinkClosed(reasons[0])
        return {name: found[name] for name in values["modes"] if name in found}

    def _gains(self) -> dict[str, float]:
        """The amplitude of each listed mode."""
        names = self.values["modes"]
        if "mode_gains" in self.values:
            if len(self.values["mode_gains"]) != len(names):
                raise ParameterError(f"mode_gains needs one value for each of {', '.join(names)}")
            gains = (10 ** (decibels / 20) for decibels in self.values["mode_gains"])
            return dict(zip(names, gains, strict=True))
        powers = {name: mode.mode.power(mode.scattering.ray) for name, mode in self._open.items()}
        return {name: math.sqrt(powers.get(name, 0) / sum(powers.values())) for name in names}

    def _path(self, mode: _OpenMode, earliest: float) -> Path:
        values, scattering = self.values, mode.scattering
        depth = {"sigma_phi": float(scattering.sigma_phi), "doppler_spectrum": "drift"}
        if "drift_speed" in values:
            depth["doppler_spread"] = float(scattering.doppler_spread(values["drift_speed"]))
        lengthening = (
            2 * mode.mode.hops * values["vertical_speed"] * math.cos(scattering.ray.incidence)
        )
        correlation = None
        if self.branches:
            matrix = scattering.correlation(antennas.separations(values, self.branches))
            correlation = tuple(map(tuple, matrix.tolist()))
        return replace(
            paths.fading_path(values | depth),
            delay=mode.delay - earliest,
            doppler_shift=0.0 - lengthening * values["frequency"] / LIGHT_SPEED,
            coherence_bw=float(scattering.coherence_bw),
            dispersion=(LinearDelay(mode.delay_slope),),
            correlation=correlation,
        )

    def _ray_results(self) -> list[Result]:
        ray, slope = self.leading.scattering.ray, self.leading.delay_slope
        return [
            Result("mode", "mode", self.leading.mode.name),
            Result("elevation", "elevation", max(0, math.degrees(ray.elevation)), "deg"),
            Result("virtual_height", "virtual height", ray.virtual_height, "m"),
            Result("group_delay", "group delay", self.leading.delay, "s"),
            Result("delay_slope", "its slope", slope, "s/Hz"),
            Result("dispersion_bw", "Fд, dispersion band", (math.pi * abs(slope)) ** -0.5, "Hz"),
        ]

    def _fading_results(self, path: Path) -> list[Result]:
        scattering = self.leading.scattering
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
                paths.stationarity_time(path, self.values),
                "s",
            ),
        ]

    def _mode_results(self, mode: Mode, path: Path) -> list[Result]:
        row = [
            Result("mode", "mode", mode.name),
            Result("open", "open", mode.name in self._open),
            Result("muf", "MUF", mode.muf, "Hz"),
        ]
        if mode.name not in self._open:
            return row
        return [
            *row,
            Result("delay", "delay", path.delay, "s"),
            Result("gain_db", "gain", 20 * math.log10(path.gain), "dB"),
            Result("sigma_phi", "σφ", self._open[mode.name].scattering.sigma_phi, "rad"),
            Result("coherence_bw", "Fк", path.coherence_bw, "Hz"),
            Result("doppler_spread", "spread", path.doppler_spread, "Hz"),
            Result("doppler_shift", "shift", path.doppler_shift, "Hz"),
        ]


def _selectivity(profile: Profile, bandwidth: float) -> list[Result]:
    widest = overall_coherence_bw(profile)
    verdict = "flat" if bandwidth <= widest else "selective"
    return [
        Result("bandwidth", "signal bandwidth", bandwidth, "Hz"),
        Result("flat_bandwidth", "fading is flat up to", widest, "Hz"),
        Result("fading", "so the signal's fading is", verdict),
    ]
