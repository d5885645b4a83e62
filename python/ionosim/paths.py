"""The keywords that describe one path, and the Path that they give."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ionosim.correlation import Correlation, as_matrix
from ionosim.errors import ParameterError, located
from ionosim.fields import Choice, Field, PowerRatio, Real, only_set, read_fields, refuse_rivals
from ionosim.limits import MAX_PATHS
from ionosim.physics import doppler, fading, stationarity
from ionosim.physics.dispersion import Dispersion, LinearDelay
from ionosim.profile import Path

DEFAULT_DOPPLER_SPREAD = 1.0

_LARGEST_SIGMA_PHI = 1e4

DEPTH_FIELDS = (
    Real("sigma_phi", "σφ, the phase fluctuation; 0 is no fading", "rad", 0, _LARGEST_SIGMA_PHI),
    PowerRatio("gamma2", "γ², steady over diffuse power; 0 is Rayleigh", "", 0, 1e20, True),
    Real("s4", "S4, the scintillation index of the output", "", 0, 1),
)
RATE_FIELDS = (
    Real("stationarity_time", "τ, over which the phase stays within Δ", "s", 1e-9, 1e9, True),
    Real("doppler_spread", "2σ of a Gaussian Doppler power spectrum", "Hz", 0, 1e9),
    Real("correlation_time", "τ0, at which the fading correlates by 1/e", "s", 1e-9, 1e9, True),
    Real("phase_tolerance", "Δ of the stationarity time (10)", "deg", 0.1, 90),
    Real("probability", "P of the stationarity time (0.95)", "", 0.01, 0.9999),
)
PACES = ("stationarity_time", "doppler_spread", "correlation_time")
SPECTRUM_FIELDS = (
    Choice(
        "doppler_spectrum",
        "shape of the Doppler spectrum",
        ("gaussian", "butterworth", "power-law", "drift"),
    ),
    Real("spectral_index", "q of the power-law spectrum (4)", "", 3, 6),
)
FADING_FIELDS = (
    *DEPTH_FIELDS,
    Real("coherence_bw", "Fк, a half-width; unset is flat fading", "Hz", 1e-3, 1e15, True),
    *RATE_FIELDS,
    *SPECTRUM_FIELDS,
    Choice("fading", "phase is a Gaussian phase alone (rician)", ("rician", "phase")),
)
SHARED_FIELDS = (
    Real("dispersion_bw", "Fд; unset is no dispersion", "Hz", 1e-3, 1e15, True),
    Real("doppler_shift", "frequency shift", "Hz", -5e9, 5e9),
    Real("doppler_rate", "drift of that shift", "Hz/s", -1e9, 1e9),
    Correlation("branch_correlation", "of the diffuse gains: a number, or a matrix (0)"),
)
"""Fields of a path that a whole channel also takes, for all of its paths."""
_PATH_FIELDS = (
    Real("delay", "delay", "s", 0, 1e3),
    Real("gain", "rms amplitude", "", 0, 1e6),
    Real("gain_db", "mean power", "dB", -200, 120),
    Real("phase", "phase of the steady ray", "rad", -1e3, 1e3),
    Real("delay_slope", "change of the group delay with frequency", "s/Hz", -1e3, 1e3),
    *FADING_FIELDS,
    *SHARED_FIELDS,
)

RIVALS = (
    ("sigma_phi", "gamma2", "s4"),
    PACES,
    ("gain", "gain_db"),
    ("dispersion_bw", "delay_slope"),
)
"""Of each group only one may be set."""

_ASK_FOR_FADING = {"coherence_bw", "doppler_spectrum", "fading", *PACES}


@dataclass(frozen=True)
class PathList(Field):
    def read(self, value: Any) -> tuple[dict[str, Any], ...]:
        if not isinstance(value, list | tuple) or not 1 <= len(value) <= MAX_PATHS:
            raise self.refusal(value, f"is not a list of 1 to {MAX_PATHS} paths")
        paths = []
        for index, entry in enumerate(value):
            with located(f"paths[{index}]"):
                paths.append(only_set(read_fields(entry, _PATH_FIELDS)))
                refuse_rivals(paths[-1], RIVALS)
        return tuple(paths)


def make_path(values: Mapping[str, Any], branches: int) -> Path:
    """The path for values that the fields above have read."""
    correlation = values.get("branch_correlation")
    return replace(
        fading_path(values),
        delay=values.get("delay", 0.0),
        gain=values.get("gain", 10 ** (values.get("gain_db", 0) / 20)),
        phase=values.get("phase", 0.0),
        doppler_shift=values.get("doppler_shift", 0.0),
        doppler_rate=values.get("doppler_rate", 0.0),
        dispersion=_dispersion(values),
        correlation=None if correlation is None else as_matrix(correlation, branches),
    )


def fading_path(values: Mapping[str, Any]) -> Path:
    """A path with nothing but the fading that the values of FADING_FIELDS describe."""
    if values.get("fading") != "phase":
        gamma2 = _gamma2(values)
        spectrum = _spectrum(values, gamma2, "gaussian")
        path = Path(
            gamma2=gamma2, spectrum=spectrum, coherence_bw=values.get("coherence_bw", math.inf)
        )
    elif "sigma_phi" not in values or "coherence_bw" in values:
        raise ParameterError(
            "fading = phase needs sigma_phi, and is flat: it takes no coherence_bw"
        )
    else:
        path = Path(phase_deviation=values["sigma_phi"], spectrum=_spectrum(values, 0, "power-law"))

    if "stationarity_time" in values:
        spread = _time_spread_product(path, values) / values["stationarity_time"]
    elif "correlation_time" in values:
        spread = doppler.SPREAD_TIMES_TAU0 / values["correlation_time"]
    else:
        fades = path.gamma2 < math.inf or path.phase_deviation
        spread = values.get("doppler_spread", DEFAULT_DOPPLER_SPREAD if fades else 0.0)
    return replace(path, doppler_spread=spread)


def stationarity_terms(values: Mapping[str, Any]) -> tuple[float, float]:
    """Δ in degrees, and P."""
    tolerance = values.get("phase_tolerance", stationarity.PHASE_TOLERANCE)
    return tolerance, values.get("probability", stationarity.PROBABILITY)


def stationarity_time(path: Path, values: Mapping[str, Any]) -> float:
    """The path's τ in s, for the Δ and P among `values`."""
    spread = path.doppler_spread
    return _time_spread_product(path, values) / spread if spread else math.inf


def stationary_share(path: Path, values: Mapping[str, Any], correlation: float) -> float:
    """The chance of staying within Δ, over a lag at which the path correlates by this much."""
    tolerance, _ = stationarity_terms(values)
    if path.phase_deviation:
        return stationarity.phase_only_probability(tolerance, path.phase_deviation, correlation)
    return stationarity.probability_within(tolerance, path.gamma2, correlation)


def _time_spread_product(path: Path, values: Mapping[str, Any]) -> float:
    terms = stationarity_terms(values)
    if path.phase_deviation:
        correlation = stationarity.phase_only_correlation(path.phase_deviation, *terms)
    else:
        correlation = stationarity.required_correlation(path.gamma2, *terms)
    return doppler.lag_for(path.spectrum, correlation) * doppler.SPREAD_TIMES_TAU0


def _gamma2(values: Mapping[str, Any]) -> float:
    if "sigma_phi" in values:
        return float(fading.gamma2_from_sigma_phi(values["sigma_phi"]))
    if "s4" in values:
        return float(fading.gamma2_from_s4(values["s4"]))
    return values.get("gamma2", 0.0 if _ASK_FOR_FADING & values.keys() else math.inf)


def _spectrum(values: Mapping[str, Any], gamma2: float, default: str) -> doppler.Spectrum:
    name = values.get("doppler_spectrum", default)
    if name == "power-law":
        return doppler.PowerLaw(values.get("spectral_index", doppler.PowerLaw.index))
    if "spectral_index" in values:
        raise ParameterError(f"spectral_index needs doppler_spectrum = power-law, not {name}")
    if name == "drift":
        sigma_phi = values.get("sigma_phi", float(fading.sigma_phi_from_gamma2(gamma2)))
        return doppler.Drift(min(sigma_phi, _LARGEST_SIGMA_PHI))
    return doppler.Butterworth() if name == "butterworth" else doppler.Gaussian()


def _dispersion(values: Mapping[str, Any]) -> tuple[Dispersion, ...]:
    if values.get("dispersion_bw", math.inf) < math.inf:
        return (LinearDelay.from_bandwidth(values["dispersion_bw"]),)
    return (LinearDelay(values["delay_slope"]),) if values.get("delay_slope") else ()
