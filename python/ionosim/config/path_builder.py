"""The Path that the values of a path's keywords give, and its stationarity.

That is how long its phase stays within `phase_tolerance`, with the chance `probability`.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ionosim.config.path_keywords import (
    DEFAULT_DOPPLER_SPREAD,
    DELAY,
    DOPPLER_RATE,
    DOPPLER_SHIFT,
    GAIN_DB,
    LARGEST_SIGMA_PHI,
    PHASE,
    PHASE_TOLERANCE,
    PROBABILITY,
    SLOW_FADING,
    SLOW_FADING_TIME,
    SPECTRAL_INDEX,
    TIME_SCALES,
)
from ionosim.errors import ParameterError
from ionosim.model.profile import Path, Profile, SlowLevel, as_matrix
from ionosim.physics import doppler, fading, stationarity
from ionosim.physics.dispersion import Dispersion, LinearDelay

_ASK_FOR_FADING = {"coherence_bw", "doppler_spectrum", "fading", *TIME_SCALES}


def echoes(values: Mapping[str, Any]) -> list[dict[str, float]]:
    """The entries of `paths` that `delays` and `gains_db` stand for."""
    if "gains_db" in values and "delays" not in values:
        raise ParameterError("gains_db needs delays, with one delay for each gain")
    delays = values.get("delays", (0.0,))
    gains = values.get("gains_db", (0.0,) * len(delays))
    if len(gains) != len(delays):
        raise ParameterError(f"gains_db has {len(gains)} values, but delays has {len(delays)}")
    return [{"delay": delay, "gain_db": gain} for delay, gain in zip(delays, gains, strict=True)]


def make_path(values: Mapping[str, Any], branches: int) -> Path:
    """The path for values that PATH_FIELDS have read."""
    correlation = values.get("branch_correlation")
    return replace(
        fading_path(values),
        delay=DELAY.of(values),
        gain=values.get("gain", 10 ** (GAIN_DB.of(values) / 20)),
        phase=PHASE.of(values),
        doppler_shift=DOPPLER_SHIFT.of(values),
        doppler_rate=DOPPLER_RATE.of(values),
        dispersion=_dispersion(values),
        correlation=None if correlation is None else as_matrix(correlation, branches),
    )


def with_slow_fading(profile: Profile, values: Mapping[str, Any]) -> Profile:
    if not SLOW_FADING.of(values):
        return profile
    if any(path.slow_level for path in profile):
        raise ParameterError(
            "slow_fading and the link's own slow level, such as median_drift, contradict each "
            "other: give one"
        )
    level = SlowLevel(SLOW_FADING.of(values), SLOW_FADING_TIME.of(values))
    return tuple(replace(path, slow_level=level) for path in profile)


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
        spread = time_spread_product(path, values) / values["stationarity_time"]
    elif "correlation_time" in values:
        spread = doppler.SPREAD_TIMES_TAU0 / values["correlation_time"]
    else:
        spread = values.get("doppler_spread", DEFAULT_DOPPLER_SPREAD if path.fades else 0.0)
    return replace(path, doppler_spread=spread)


def _gamma2(values: Mapping[str, Any]) -> float:
    if "sigma_phi" in values:
        return float(fading.gamma2_from_sigma_phi(values["sigma_phi"]))
    if "s4" in values:
        return float(fading.gamma2_from_s4(values["s4"]))
    return values.get("gamma2", 0.0 if _ASK_FOR_FADING & values.keys() else math.inf)


def _spectrum(values: Mapping[str, Any], gamma2: float, default: str) -> doppler.Spectrum:
    name = values.get("doppler_spectrum", default)
    if name == "power-law":
        return doppler.PowerLaw(SPECTRAL_INDEX.of(values))
    if "spectral_index" in values:
        raise ParameterError(f"spectral_index needs doppler_spectrum = power-law, not {name}")
    if name == "drift":
        sigma_phi = values.get("sigma_phi", float(fading.sigma_phi_from_gamma2(gamma2)))
        return doppler.Drift(min(sigma_phi, LARGEST_SIGMA_PHI))
    return doppler.Butterworth() if name == "butterworth" else doppler.Gaussian()


def _dispersion(values: Mapping[str, Any]) -> tuple[Dispersion, ...]:
    if values.get("dispersion_bw", math.inf) < math.inf:
        return (LinearDelay.from_bandwidth(values["dispersion_bw"]),)
    return (LinearDelay(values["delay_slope"]),) if values.get("delay_slope") else ()


def stationarity_terms(values: Mapping[str, Any]) -> tuple[float, float]:
    """Δ in degrees, and P."""
    return PHASE_TOLERANCE.of(values), PROBABILITY.of(values)


def stationarity_time(path: Path, values: Mapping[str, Any]) -> float:
    """The path's τ in s, for the Δ and P among `values`."""
    spread = path.doppler_spread
    return time_spread_product(path, values) / spread if spread else math.inf


def stationary_share(path: Path, values: Mapping[str, Any], correlation: float) -> float:
    """The chance of staying within Δ, over a lag at which the path correlates by this much."""
    tolerance, _ = stationarity_terms(values)
    if path.phase_deviation:
        return stationarity.phase_only_probability(tolerance, path.phase_deviation, correlation)
    return stationarity.probability_within(tolerance, path.gamma2, correlation)


def time_spread_product(path: Path, values: Mapping[str, Any]) -> float:
    """Its stationarity time times its Doppler spread."""
    terms = stationarity_terms(values)
    if path.phase_deviation:
        correlation = stationarity.phase_only_correlation(path.phase_deviation, *terms)
    else:
        correlation = stationarity.required_correlation(path.gamma2, *terms)
    return doppler.lag_for(path.spectrum, correlation) * doppler.SPREAD_TIMES_TAU0
