"""The keywords that describe one path."""

import cmath
import numbers
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ionosim._util import units
from ionosim.config.conditions import FADES, SEVERAL_BRANCHES, Given, Holds
from ionosim.config.fields import (
    Choice,
    Field,
    PowerRatio,
    Real,
    RealList,
    only_set,
    read_fields,
    refuse_contradictions,
    rows_from_text,
)
from ionosim.errors import located
from ionosim.model.limits import MAX_BRANCHES, MAX_PATHS
from ionosim.model.profile import ROUNDING, Matrix, check_matrix
from ionosim.physics import doppler, stationarity

DEFAULT_DOPPLER_SPREAD = 1.0
LARGEST_SIGMA_PHI = 1e4


@dataclass(frozen=True)
class Correlation(Field):
    """One number for every pair, or a matrix: nested lists, or text such as '1 0.5; 0.5 1'."""

    def read(self, value: Any) -> complex | Matrix:
        if isinstance(value, np.ndarray) and value.size <= MAX_BRANCHES**2:
            value = value.tolist()
        if isinstance(value, str) and (";" in value or "[" in value):
            value = rows_from_text(value)
        if not isinstance(value, list | tuple | np.ndarray):
            return self._entry(value)
        size = _length(value)
        if not 0 < size <= MAX_BRANCHES or any(_length(row) != size for row in value):
            raise self.refusal(value, f"is not a square matrix of 1 to {MAX_BRANCHES} rows")
        matrix = tuple(tuple(self._entry(entry) for entry in row) for row in value)
        check_matrix(np.array(matrix))
        return matrix

    def _entry(self, value: Any) -> complex:
        try:
            if isinstance(value, str) and value.rstrip(") ").endswith(("j", "i")):
                number = complex(value.replace(" ", "").replace("i", "j"))
            elif isinstance(value, str):
                number = complex(units.parse(value, ""))
            elif isinstance(value, numbers.Complex) and not isinstance(value, bool):
                number = complex(value)
            else:
                raise ValueError
            if cmath.isfinite(number) and abs(number) <= 1 + ROUNDING:
                return number
        except (ValueError, OverflowError):
            raise self.refusal(value, "is not a number or a matrix of numbers") from None
        raise self.refusal(value, "is out of range; allowed: a magnitude of 0 to 1")


def _length(value: Any) -> int:
    is_list = isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim)
    return len(value) if is_list else 0


DEPTH_FIELDS = (
    Real(
        "sigma_phi",
        "σφ, the rms phase fluctuation behind the irregularities; 0 is no fading",
        "rad",
        0,
        LARGEST_SIGMA_PHI,
        label="Phase dev. σφ",
    ),
    PowerRatio(
        "gamma2",
        "γ², the Rician K factor, as a ratio or in dB; 0 is Rayleigh",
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
        "the time over which the phase stays within phase_tolerance",
        "s",
        1e-9,
        1e9,
        True,
        label="Stationarity time",
        needs=(FADES,),
    ),
    Real(
        "doppler_spread",
        "the Doppler spread, as 2σ of a Gaussian power spectrum",
        "Hz",
        0,
        1e9,
        label="Doppler spread 2σ",
        unset=f"{DEFAULT_DOPPLER_SPREAD:g} Hz if other keywords ask for fading, and else no fading",
        needs=(FADES,),
    ),
    Real(
        "correlation_time",
        "τ0, the time in which the fading's autocorrelation falls to 1/e",
        "s",
        1e-9,
        1e9,
        True,
        label="Corr. time τ0",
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
    "the probability that the phase stays within phase_tolerance for stationarity_time",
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
    "q, the spectral index of the power-law Doppler spectrum",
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
        "Fк, the coherence bandwidth of one path, as a half-width",
        "Hz",
        1e-3,
        1e15,
        True,
        label="Coherence Fк",
        unset="flat fading",
        needs=(FADES,),
    ),
    *RATE_FIELDS,
    *SPECTRUM_FIELDS,
    Choice(
        "fading",
        "Rician fading, or fading of the phase alone",
        ("rician", "phase"),
        label="Fading model",
        default="rician",
        needs=(FADES,),
    ),
)
DOPPLER_SHIFT = Real(
    "doppler_shift",
    "the frequency shift at the first sample",
    "Hz",
    -5e9,
    5e9,
    label="Doppler shift",
    default=0.0,
)
DOPPLER_RATE = Real(
    "doppler_rate",
    "the rate at which the Doppler shift changes",
    "Hz/s",
    -1e9,
    1e9,
    label="Doppler drift",
    default=0.0,
)
_UNCORRELATED_PATH = Holds(
    "a path without a correlation of its own",
    lambda now: any(path.fades and path.correlation is None for path in now.own_profile),
)
SHARED_FIELDS = (
    Real(
        "dispersion_bw",
        "Fд, the offset from the carrier at which dispersion turns the phase by 1 rad",
        "Hz",
        1e-3,
        1e15,
        True,
        label="Dispersion Fд",
        unset="no dispersion",
    ),
    DOPPLER_SHIFT,
    DOPPLER_RATE,
    Correlation(
        "branch_correlation",
        "the correlation of the branches' complex fading: one number for every pair, or a matrix",
        label="Branch correlation",
        default=0.0,
        unset="0",
        needs=(SEVERAL_BRANCHES, FADES, _UNCORRELATED_PATH),
    ),
)
"""Fields of a path that a whole channel also takes, for all of its paths."""
SLOW_FADING = Real(
    "slow_fading",
    "the standard deviation of slow log-normal fading; 4 dB is usual",
    "dB",
    0,
    12,
    label="Slow fading σ",
    default=0.0,
)
SLOW_FADING_TIME = Real(
    "slow_fading_time",
    "the time in which the autocorrelation of the slow fading, in dB, falls to 1/e",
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
GAIN_DB = Real("gain_db", "the path's mean power", "dB", -200, 120, default=0.0)
PHASE = Real(
    "phase",
    "the phase of the path's steady ray",
    "rad",
    -1e3,
    1e3,
    default=0.0,
    needs=(Holds("a steady ray, so γ² above 0", lambda now: now.profile[0].gamma2),),
)
OWN_FIELDS = (
    DELAY,
    Real("gain", "the path's rms amplitude", "", 0, 1e6),
    GAIN_DB,
    PHASE,
    Real(
        "delay_slope",
        "the change of the path's group delay with frequency, of either sign",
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
        "the delays of several paths, to each of which the fading keywords then apply",
        "s",
        DELAY.low,
        DELAY.high,
        label="Path delays",
        unset="one path",
    ),
    RealList(
        "gains_db",
        "the mean power of each path in delays",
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
