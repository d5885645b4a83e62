"""The fading of a satellite link on one carrier, by the model that the user chose."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim.config import path_builder
from ionosim.errors import ParameterError
from ionosim.links.satellite.geometry import Geometry, at_elevation
from ionosim.model.profile import Matrix, Path
from ionosim.physics import doppler, fading, satellite, spatial
from ionosim.physics.screen import Screen

STRENGTHS = ("tec_sigma", "beta", "sigma_phi", "gamma2", "s4", "screen_strength")

# Rayleigh fading tells only that σφ is large. At this value S4 is 1 to eight digits.
_SIGMA_PHI_OF_RAYLEIGH = 3.0


@dataclass(frozen=True)
class Scintillation:
    values: Mapping[str, Any]
    geometry: Geometry
    frequency: float

    def __post_init__(self) -> None:
        model, given = self.values["fading"], self._given
        if model == "phase" and given in ("s4", "gamma2"):
            raise ParameterError(
                f"{given} and fading = phase contradict each other: give sigma_phi"
            )
        if model != "screen" and given == "screen_strength":
            raise ParameterError("screen_strength needs fading = screen")
        if model == "screen" and "drift_speed" not in self.values:
            raise ParameterError("fading = screen takes its rate from drift_speed alone")

    @property
    def tec(self) -> float:
        """Slant, in m⁻²."""
        return self.values["tec"] * satellite.TECU * self.geometry.slant

    @property
    def speed(self) -> float:
        """m/s of the irregularities across the line of sight, taking the two at right angles."""
        return math.hypot(self.values.get("drift_speed", 0), self.geometry.scan_speed)

    @property
    def outer_scale(self) -> float:
        """m. U and S4 describe a pure power law, so a screen set by them gets a long one."""
        pure = self.values["fading"] == "screen" and self._given in STRENGTHS[3:]
        return self.values.get("outer_scale", 20e3 if pure else 735.0)

    @property
    def fresnel_scale(self) -> float:
        return float(satellite.fresnel_scale(self.frequency, self.geometry.distance))

    @property
    def diffraction(self) -> float:
        size = self.values["irregularity_size"]
        return float(satellite.diffraction(self.frequency, self.geometry.distance, size))

    @functools.cached_property
    def sigma_phi(self) -> float:
        values, given, reference = self.values, self._given, self._reference
        ratio = self.frequency / reference.frequency
        slant = self.geometry.slant / reference.geometry.slant
        if given in ("tec_sigma", "beta"):
            vertical = values.get("tec_sigma")
            if vertical is None:
                sizes = values["irregularity_size"], values["layer_thickness"]
                vertical = satellite.tec_sigma(values["beta"], values["tec"], *sizes)
            deviation = vertical * satellite.TECU * math.sqrt(self.geometry.slant)
            return float(satellite.phase_advance(deviation, self.frequency))
        if given == "sigma_phi":
            return float(satellite.rescale_sigma_phi(values[given], ratio, slant))
        s4 = (
            values["s4"] if given == "s4" else float(fading.s4_from_gamma2(values.get("gamma2", 0)))
        )
        if values["fading"] == "screen":
            screen = reference.screen
            strength = values[given] if given == "screen_strength" else screen.strength_for(s4)
            there = math.sqrt(strength * screen.variance_per_strength)
            return float(satellite.rescale_sigma_phi(there, ratio, slant))
        gamma2 = fading.gamma2_from_s4(satellite.rescale_s4(s4, ratio, slant))
        return min(float(fading.sigma_phi_from_gamma2(gamma2)), _SIGMA_PHI_OF_RAYLEIGH)

    @property
    def gamma2(self) -> float:
        return float(fading.gamma2_from_sigma_phi(self.sigma_phi))

    @property
    def s4(self) -> float:
        """As the output shows it."""
        if self.values["fading"] == "screen":
            return self.screen.s4_behind(self.sigma_phi)
        return (
            0.0 if self.values["fading"] == "phase" else float(fading.s4_from_gamma2(self.gamma2))
        )

    @property
    def screen(self) -> Screen:
        """`screen_break` holds at the reference, so that all carriers see one screen."""
        values, there = self.values, self._reference.fresnel_scale
        slopes = values["screen_slope"], values.get("screen_high_slope", values["screen_slope"])
        screen = Screen(*slopes, values["screen_break"], 2 * math.pi * there / self.outer_scale)
        return screen.with_fresnel_scale_times(self.fresnel_scale / there)

    @property
    def screen_strength(self) -> float:
        return self.sigma_phi**2 / self.screen.variance_per_strength

    def path(self, places: Array | None = None) -> Path:
        """The fading alone. `places` has a row of coordinates in m for each branch."""
        values, model = self.values, self.values["fading"]
        if model == "screen":
            return self._screen_path(places)
        shape = {"rician": "drift", "cornell": "butterworth", "phase": "power-law"}[model]
        chosen = {"doppler_spectrum": shape, **values, "sigma_phi": self.sigma_phi}
        path = path_builder.fading_path(chosen)
        size = values["irregularity_size"]
        reach = float(spatial.correlation_distance(self.sigma_phi, size))
        across: doppler.Spectrum = doppler.Drift(self.sigma_phi)
        if isinstance(path.spectrum, doppler.PowerLaw):
            reach, across = path.spectrum.scale * self.outer_scale / (2 * math.pi), path.spectrum
        if "drift_speed" in values:
            path = replace(path, doppler_spread=doppler.SPREAD_TIMES_TAU0 * self.speed / reach)
        if model == "rician":
            width = fading.coherence_bw(self.frequency, self.sigma_phi, self.diffraction)
            path = replace(path, coherence_bw=float(width))
        return (
            path if places is None else replace(path, correlation=_matrix(across, places / reach))
        )

    @property
    def refraction(self) -> "Scintillation | None":
        """The phase that turns the steady ray besides, without any fading of its own."""
        values = {name: value for name, value in self.values.items() if name not in STRENGTHS}
        if not values["refractive_tec_sigma"] or values["fading"] not in ("rician", "cornell"):
            return None
        own = {"fading": "phase", "tec_sigma": values["refractive_tec_sigma"]}
        return replace(self, values=values | own)

    def paths(self, places: Array | None) -> list[Path]:
        """As `path`. Under refraction the ray is a path of its own, beside the diffuse part."""
        path = self.path(places)
        if not (refraction := self.refraction):
            return [path]
        share = fading.diffuse_share(path.gamma2)
        ray = replace(refraction.path(places), gain=math.sqrt(1 - share))
        return [replace(path, gain=math.sqrt(share), gamma2=0.0), ray]

    def stationarity_times(self) -> tuple[float, float]:
        """τ in s, and the time of coherent integration, which weak fading does not limit."""
        values, path = self.values, self.stationarity_path()
        tolerance, probability = path_builder.stationarity_terms(values)
        if not self._diffracts:
            time = path_builder.stationarity_time(path, values)
            unlimited = path_builder.stationary_share(path, values, 0) >= probability
            times = time, math.inf if unlimited else time
            others = self.refraction.stationarity_times() if self.refraction else times
            return min(times[0], others[0]), min(times[1], others[1])
        lag = self.screen.phase_moves(self.sigma_phi).lag_within(
            math.radians(tolerance), probability
        )
        # As for the other models, τ is at most the correlation time.
        longest = doppler.SPREAD_TIMES_TAU0 / path.doppler_spread
        time = min(lag / self._screen_rate, longest)
        return time, math.inf if lag == math.inf else time

    def stationary_shares(self, tolerance: float, lags: Array) -> Array:
        """The chance that the phase stays within `tolerance` degrees over each lag in s."""
        if self._diffracts:
            moves = self.screen.phase_moves(self.sigma_phi)
            return moves.share_within(math.radians(tolerance), lags * self._screen_rate)
        path, terms = self.stationarity_path(), {"phase_tolerance": tolerance}
        per_second = (path.doppler_spread or 1e-9) / doppler.SPREAD_TIMES_TAU0
        alike = path.spectrum.correlation(lags * per_second)
        return np.array([path_builder.stationary_share(path, terms, value) for value in alike])

    @property
    def _diffracts(self) -> bool:
        return self.values["fading"] == "screen" and self.sigma_phi > 1e-9 and self.speed > 0

    @property
    def _screen_rate(self) -> float:
        """Km times the speed."""
        return 2 * math.pi * self.speed / self.outer_scale

    def stationarity_path(self) -> Path:
        """The path, or for a screen its phase before diffraction."""
        if self.values["fading"] != "screen":
            return self.path()
        spectrum, path = doppler.PowerLaw(self.values["screen_slope"] + 1), self._screen_path(None)
        spread = path.doppler_spread / spectrum.scale
        return replace(path, screen=None, spectrum=spectrum, doppler_spread=spread)

    def _screen_path(self, places: Array | None) -> Path:
        outer = 2 * math.pi / self.outer_scale
        return Path(
            phase_deviation=self.sigma_phi,
            doppler_spread=doppler.SPREAD_TIMES_TAU0 * self.speed * outer,
            screen=self.screen.saturated(self.sigma_phi),
            screen_offsets=() if places is None else tuple((-outer * places[:, 0]).tolist()),
        )

    @property
    def _given(self) -> str:
        return next(name for name in STRENGTHS if name in self.values)

    @property
    def _reference(self) -> "Scintillation":
        """The carrier and elevation at which σφ, S4, γ², U and μ0 were given."""
        values = self.values
        own_elevation = values.get("peak_elevation") or values["elevation"]
        geometry = at_elevation(values, values.get("reference_elevation", own_elevation))
        return Scintillation(
            values, geometry, values.get("reference_frequency", values["frequency"])
        )


def _matrix(pattern: doppler.Spectrum, places: Array) -> Matrix:
    apart = np.linalg.norm(places[:, None] - places, axis=-1)
    matrix = np.where(apart > 1e-9, pattern.correlation(np.maximum(apart, 1e-9)), 1)
    return tuple(map(tuple, matrix.tolist()))
