"""The plan that the engine runs: a profile at one sample rate, within the limits."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from ionosim import _engine, limits
from ionosim.arrays import Array
from ionosim.correlation import mixing_matrix
from ionosim.design.allpass import dispersion_span, path_filter
from ionosim.design.cluster import REACH, Cluster, gaussian_cluster
from ionosim.design.pulses import LATTICE_RATE, design_pulses
from ionosim.errors import ParameterError, located
from ionosim.fields import out_of_range
from ionosim.physics import doppler, fading
from ionosim.profile import Path, Profile
from ionosim.units import pretty

_LONGEST_DIRECT_FILTER = 64
_LONGEST_KNOT_INTERVAL = 2**14
_KNOTS_PER_SPREAD = 64
_NONE = np.empty(0, np.complex64)


@dataclass(frozen=True, eq=False)
class PathPlan:
    """In samples and cycles per sample; see PathSpec in include/ionosim/spec.hpp."""

    delay: int
    filter: Array
    fft_hop: int
    cluster: Cluster
    steady: complex
    diffuse: float
    spectrum: _engine.Spectrum
    lattice_rate: float
    knot_interval: int
    mixing: Array
    shift: float

    @property
    def look_ahead(self) -> int:
        return max(self.fft_hop - 1, 0) - self.delay

    def tap_responses(self, frequencies: Array) -> Array:
        """Shape (taps, frequencies): each tap's response when its gain is 1."""
        step = np.exp(-2j * np.pi * frequencies)
        fixed = np.polyval(self.filter[::-1], step) if len(self.filter) else 1
        delays = self.delay + np.arange(self.cluster.taps)
        return fixed * np.exp(-2j * np.pi * np.outer(delays, frequencies))


@dataclass(frozen=True, eq=False)
class Plan:
    paths: tuple[PathPlan, ...]
    noise_amplitude: float

    @property
    def look_ahead(self) -> int:
        """The least latency, in samples."""
        return max(0, *(path.look_ahead for path in self.paths))


def make_plan(profile: Profile, sample_rate: float, branches: int, noise_power: float) -> Plan:
    _check_limits(profile, sample_rate, branches)
    return Plan(tuple(_plan_path(path, sample_rate) for path in profile), math.sqrt(noise_power))


def _plan_path(path: Path, sample_rate: float) -> PathPlan:
    delay = path.delay * sample_rate
    fixed = path_filter(delay - round(delay), path.dispersion, sample_rate)
    length = len(fixed.taps)
    cluster = gaussian_cluster(_rms_delay(path, sample_rate))
    share = fading.diffuse_share(path.gamma2)
    pulses = design_pulses(path.spectrum)
    spread = path.doppler_spread / sample_rate
    lattice_rate = LATTICE_RATE * spread / doppler.SPREAD_TIMES_TAU0
    knot_rate = max(
        _KNOTS_PER_SPREAD * spread, lattice_rate * 2**pulses.octaves, 1 / _LONGEST_KNOT_INTERVAL
    )
    mixing = mixing_matrix(path.correlation) if path.correlation else _NONE
    return PathPlan(
        delay=round(delay) + fixed.first - cluster.centre,
        filter=fixed.taps if length > 1 else _NONE,
        fft_hop=1 << (length - 1).bit_length() if length > _LONGEST_DIRECT_FILTER else 0,
        cluster=cluster,
        steady=cmath.rect(path.gain * math.sqrt(1 - share), path.phase),
        diffuse=path.gain * math.sqrt(share),
        spectrum=pulses.native,
        lattice_rate=lattice_rate,
        knot_interval=2 ** max(0, math.floor(-math.log2(knot_rate))),
        mixing=mixing.astype(np.complex64).ravel(),
        shift=path.doppler_shift / sample_rate,
    )


def _rms_delay(path: Path, sample_rate: float) -> float:
    return float(fading.delay_spread(path.coherence_bw)) * sample_rate


def _check_limits(profile: Profile, sample_rate: float, branches: int) -> None:
    for index, path in enumerate(profile):
        with located(f"paths[{index}]" if len(profile) > 1 else ""):
            _check_path(path, sample_rate)
    at_rate = f"at {pretty(sample_rate, 'S/s')}"
    taps = branches * sum(max(8, 2 * REACH * _rms_delay(path, sample_rate)) for path in profile)
    if taps > limits.MAX_TOTAL_TAPS:
        raise ParameterError(
            f"paths, branches and coherence_bw need {taps:.0f} fading taps in all {at_rate}; "
            f"the limit is {limits.MAX_TOTAL_TAPS}"
        )
    spans = [dispersion_span(path.dispersion, sample_rate) for path in profile]
    if sum(spans) > limits.MAX_FILTER_TAPS:
        now = sample_rate / math.sqrt(math.pi * max(spans))
        least = sample_rate * math.sqrt(np.count_nonzero(spans) / math.pi / limits.MAX_FILTER_TAPS)
        allowed = f"{pretty(least, 'Hz')} or more {at_rate} ({limits.MAX_FILTER_TAPS} taps in all)"
        raise out_of_range("dispersion_bw", float(f"{now:.2g}"), "Hz", allowed)


def _check_path(path: Path, sample_rate: float) -> None:
    def require(name: str, value: float, unit: str, low: float, high: float, why: str) -> None:
        if not low <= value <= high:
            ends = "or more" if high == math.inf else f"to {pretty(high, unit)}"
            allowed = f"{pretty(low, unit)} {ends} at {pretty(sample_rate, 'S/s')} ({why})"
            raise out_of_range(name, value, unit, allowed)

    longest = limits.MAX_DELAY / sample_rate
    require("delay", path.delay, "s", 0, longest, f"{limits.MAX_DELAY} samples")
    edge = sample_rate / 2
    require("doppler_shift", path.doppler_shift, "Hz", -edge, edge, "half the sample rate")
    why = "a quarter of the sample rate; a short stationarity_time also means a wide spread"
    require("doppler_spread", path.doppler_spread, "Hz", 0, sample_rate / 4, why)
    narrowest = 2 * REACH * float(fading.delay_spread(1)) * sample_rate / limits.MAX_PATH_TAPS
    why = f"{limits.MAX_PATH_TAPS} taps"
    require("coherence_bw", path.coherence_bw, "Hz", narrowest, math.inf, why)
