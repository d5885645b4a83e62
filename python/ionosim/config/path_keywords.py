"""The keywords that describe one path, and the Path that they give."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ionosim.config.conditions import FADES, SEVERAL_BRANCHES, Given, Holds
from ionosim.config.correlation_field import Correlation
from ionosim.config.fields import (
    Choice,
    Field,
    PowerRatio,
    Real,
    RealList,
    only_set,
    read_fields,
    refuse_contradictions,
)
from ionosim.errors import ParameterError, located
from ionosim.model.correlation import as_matrix
from ionosim.model.limits import MAX_PATHS
from ionosim.model.profile import Path, Profile, SlowLevel
from ionosim.physics import doppler, fading, stationarity
from ionosim.physics.dispersion import Dispersion, LinearDelay

DEFAULT_DOPPLER_SPREAD = 1.0
_LARGEST_SIGMA_PHI = 1e4

DEPTH_FIELDS = (
    Real(
        "sigma_phi",
        "σφ, the phase fluctuation of the wave front; 0 is no fading",
        "rad",
        0,
        _LARGEST_SIGMA_PHI,
        label="Phase fluctuation σφ",
    ),
    PowerRatio(
        "gamma2",
        "γ², steady over diffuse power (Rice's K), as a ratio or in dB; 0 is Rayleigh",
        "",
        0,
        1e20,
        True,
        label="Rice factor γ²",
    ),
    Real(
        "s4", "S4, the scintillation index of the output", "", 0, 1, label="Scintillation index S4"
    ),
)
TIME_SCALE_FIELDS = (
    Real(
        "stationarity_time",
        "τ, over which the phase stays within phase_tolerance",
        "s",
        1e-9,
        1e9,
        True,
        label="Stationarity time",
        needs=(FADES,),
    ),
    Real(
        "doppler_spread",
        "2σ of a Gaussian Doppler power spectrum",
        "Hz",
        0,
        1e9,
        label="Doppler spread 2σ",
        unset=f"{DEFAULT_DOPPLER_SPREAD:g} Hz",
        needs=(FADES,),
    ),
    Real(
        "correlation_time",
        "τ0, after which the fading correlates by 1/e",
        "s",
        1e-9,
        1e9,
        True,
        label="Correlation time τ0",
        needs=(FADES,),
    ),
)
"""Three ways to say how fast a path fades."""
TIME_SCALES = tuple(field.name for field in TIME_SCALE_FIELDS)
PHASE_TOLERANCE = Real(
    "phase_tolerance",
    "Δ, the change of phase that ends the stationarity time",
    "deg",
    0.1,
    90,
    label="Phase tolerance",
    default=stationarity.PHASE_TOLERANCE,
    needs=(Given("stationarity_time"), FADES),
    reported=True,
)
PROBABILITY = Real(
    "probability",
    "P, with which the phase stays within Δ for the stationarity time",
    "",
    0.01,
    0.9999,
    label="Probability within it",
    default=stationarity.PROBABILITY,
    needs=PHASE_TOLERANCE.needs,
    reported=True,
)
RATE_FIELDS = (*TIME_SCALE_FIELDS, PHASE_TOLERANCE, PROBABILITY)
LINK_RATE_FIELDS = tuple(replace(field, unset="") for field in RATE_FIELDS)
"""For a link, which has its own rate of fading where none of these is given."""
DOPPLER_SPECTRUM = Choice(
    "doppler_spectrum",
    "the shape of the Doppler spectrum",
    ("gaussian", "butterworth", "power-law", "drift"),
    label="Doppler spectrum",
    unset="gaussian; power-law for fading = phase",
    needs=(FADES,),
)
SPECTRAL_INDEX = Real(
    "spectral_index",
    "q of the power-law Doppler spectrum",
    "",
    3,
    6,
    label="Spectral index q",
    default=doppler.PowerLaw.index,
    needs=(FADES,),
)
SPECTRUM_FIELDS = (DOPPLER_SPECTRUM, SPECTRAL_INDEX)
REFINEMENTS = (PHASE_TOLERANCE.name, PROBABILITY.name, SPECTRAL_INDEX.name)
"""These qualify another keyword, so their defaults count only beside that one."""
FADING_FIELDS = (
    *DEPTH_FIELDS,
    Real(
        "coherence_bw",
        "Fк, the coherence band, as a half-width",
        "Hz",
        1e-3,
        1e15,
        True,
        label="Coherence band Fк",
        unset="flat fading",
        needs=(FADES,),
    ),
    *RATE_FIELDS,
    *SPECTRUM_FIELDS,
    Choice(
        "fading",
        "a steady ray with a diffuse part, or a Gaussian phase alone",
        ("rician", "phase"),
        label="Fading model",
        default="rician",
        needs=(FADES,),
    ),
)
DOPPLER_SHIFT = Real(
    "doppler_shift",
    "a frequency shift, at the first sample",
    "Hz",
    -5e9,
    5e9,
    label="Doppler shift",
    default=0.0,
)
DOPPLER_RATE = Real(
    "doppler_rate", "the drift of that shift", "Hz/s", -1e9, 1e9, label="Doppler drift", default=0.0
)
_UNCORRELATED_PATH = Holds(
    "one without a correlation of its own",
    lambda now: any(path.fades and path.correlation is None for path in now.own_profile),
)
SHARED_FIELDS = (
    Real(
        "dispersion_bw",
        "Fд, the dispersion band",
        "Hz",
        1e-3,
        1e15,
        True,
        label="Dispersion band Fд",
        unset="no dispersion",
    ),
    DOPPLER_SHIFT,
    DOPPLER_RATE,
    Correlation(
        "branch_correlation",
        "the correlation of the branches' diffuse gains: one number for every pair, or a matrix",
        label="Branch correlation",
        default=0.0,
        unset="0",
        needs=(SEVERAL_BRANCHES, FADES, _UNCORRELATED_PATH),
    ),
)
"""Fields of a path that a whole channel also takes, for all of its paths."""
SLOW_FADING = Real(
    "slow_fading",
    "the standard deviation of a log-normal level of median 1, on all paths; 4 dB is usual",
    "dB",
    0,
    12,
    label="Slow fading σ",
    default=0.0,
)
SLOW_FADING_TIME = Real(
    "slow_fading_time",
    "the time after which that level, in dB, correlates by 1/e",
    "s",
    1e-3,
    1e6,
    label="Slow fading time",
    default=10.0,
    needs=(Holds("a slow_fading above 0", lambda now: now.values.get("slow_fading")),),
)
SLOW_FIELDS = (SLOW_FADING, SLOW_FADING_TIME)
SEVERAL_PATHS = Holds(
    "a second path, or normalize = false",
    lambda now: len(now.own_profile) > 1 or now.values.get("normalize") is False,
)
DELAY = Real("delay", "the path's delay, which need not be whole samples", "s", 0, 1e3, default=0.0)
GAIN_DB = Real("gain_db", "its mean power", "dB", -200, 120, default=0.0)
PHASE = Real(
    "phase",
    "the phase of its steady ray",
    "rad",
    -1e3,
    1e3,
    default=0.0,
    needs=(Holds("a steady ray, so γ² above 0", lambda now: now.profile[0].gamma2),),
)
OWN_FIELDS = (
    DELAY,
    Real("gain", "its rms amplitude", "", 0, 1e6),
    GAIN_DB,
    PHASE,
    Real(
        "delay_slope",
        "the change of its group delay with frequency, of either sign",
        "s/Hz",
        -1e3,
        1e3,
        unset="no dispersion",
    ),
)
"""Fields that only an entry of `paths` takes."""
ECHO_FIELDS = (
    RealList(
        "delays",
        "the delay of each path; the fading keywords then apply to each",
        "s",
        DELAY.low,
        DELAY.high,
        label="Path delays",
        unset="one path",
    ),
    RealList(
        "gains_db",
        "the mean power of each of those paths",
        "dB",
        GAIN_DB.low,
        GAIN_DB.high,
        label="Path gains",
        unset="equal powers",
        needs=(Given("delays"), SEVERAL_PATHS),
    ),
)
"""Several paths that fade alike, as in Watterson's model."""
PATH_FIELDS = (*OWN_FIELDS, *FADING_FIELDS, *SHARED_FIELDS)

FADING_ALTERNATIVES = (("sigma_phi", "gamma2", "s4"), TIME_SCALES)
"""Of each group only one may be set."""
ALTERNATIVES = (*FADING_ALTERNATIVES, ("gain", "gain_db"), ("dispersion_bw", "delay_slope"))

_ASK_FOR_FADING = {"coherence_bw", "doppler_spectrum", "fading", *TIME_SCALES}


@dataclass(frozen=True)
class PathList(Field):
    def read(self, value: Any) -> tuple[dict[str, Any], ...]:
        if not isinstance(value, list | tuple) or not 1 <= len(value) <= MAX_PATHS:
            raise self.refusal(value, f"is not a list of 1 to {MAX_PATHS} paths")
        paths = []
        for index, entry in enumerate(value):
            with located(f"paths[{index}]"):
                paths.append(only_set(read_fields(entry, PATH_FIELDS)))
                refuse_contradictions(paths[-1], ALTERNATIVES)
        return tuple(paths)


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
    """The path for values that the fields above have read."""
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
        spread = _time_spread_product(path, values) / values["stationarity_time"]
    elif "correlation_time" in values:
        spread = doppler.SPREAD_TIMES_TAU0 / values["correlation_time"]
    else:
        spread = values.get("doppler_spread", DEFAULT_DOPPLER_SPREAD if path.fades else 0.0)
    return replace(path, doppler_spread=spread)


def stationarity_terms(values: Mapping[str, Any]) -> tuple[float, float]:
    """Δ in degrees, and P."""
    return PHASE_TOLERANCE.of(values), PROBABILITY.of(values)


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
        return doppler.PowerLaw(SPECTRAL_INDEX.of(values))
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
