"""How long a path's phase stays within `phase_tolerance`, with the chance `probability`."""

import math
from collections.abc import Mapping
from typing import Any

from ionosim.config.path_keywords import PHASE_TOLERANCE, PROBABILITY
from ionosim.model.profile import Path
from ionosim.physics import doppler, stationarity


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
