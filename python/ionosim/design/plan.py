"""The plan that the engine runs: a profile at one sample rate, within the limits."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.design.allpass import path_filter
from ionosim.design.cluster import Cluster, gaussian_cluster
from ionosim.design.diffraction import Grid
from ionosim.design.pulses import LATTICE_RATE, Pulses, design_pulses, octaves_up_to
from ionosim.design.sizes import check_disturbance, check_limits, rms_delay, screen_grid
from ionosim.model.correlation import mixing_matrix
from ionosim.model.profile import Disturbance, Path, Profile
from ionosim.physics import doppler, fading, noise

_LONGEST_DIRECT_FILTER = 64
_LONGEST_KNOT_INTERVAL = 2**14
_KNOTS_PER_SPREAD = 64
_HOLD_PER_KNOT = 1 / 512
_SHORTEST_HOLD, _LONGEST_HOLD = 64, 1024
_LOST_POWER = 5e-5
_LARGEST_TURN = 0.03
"""rms rad between knots: the chord then shortens a turning gain by 1e-4."""
_STEADY_NOISE = (0, 0.0, 1.0, 0.0)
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
    hold: int
    mixing: Array
    stream: int
    phase_deviation: float
    deviation_rate: float
    screen_kernel: Array
    screen_step: float
    screen_offsets: tuple[float, ...]
    outputs: tuple[complex, ...]
    shift: float
    shift_rate: float
    shift_time: int
    carrier_phase: float
    carrier_rate: float
    slow_level: tuple[float, _engine.Spectrum, float] | None
    """The fields of SlowLevel in include/ionosim/spec.hpp."""

    @property
    def look_ahead(self) -> int:
        return max(self.fft_hop - 1, 0) - self.delay

    @property
    def look_back(self) -> int:
        """The oldest input, in samples, that still reaches its output."""
        return self.delay + self.cluster.taps + len(self.filter)

    def tap_responses(self, frequencies: Array) -> Array:
        """Shape (taps, frequencies): each tap's response when its gain is 1."""
        step = np.exp(-2j * np.pi * frequencies)
        fixed = np.polyval(self.filter[::-1], step) if len(self.filter) else 1
        delays = self.delay + np.arange(self.cluster.taps)
        return fixed * np.exp(-2j * np.pi * np.outer(delays, frequencies))


@dataclass(frozen=True, eq=False)
class Plan:
    paths: tuple[PathPlan, ...]
    noise_amplitude: float = 0.0
    impulses: tuple[int, float, float, float] = _STEADY_NOISE
    """The fields of Impulses in include/ionosim/spec.hpp."""
    tones: tuple[tuple[float, float], ...] = ()
    """Cycles per sample, and amplitude."""
    follows_power: bool = False

    @property
    def look_ahead(self) -> int:
        """The least latency, in samples."""
        return max(0, *(path.look_ahead for path in self.paths))


def make_plan(profile: Profile, sample_rate: float, branches: int, added: Disturbance) -> Plan:
    check_limits(profile, sample_rate, branches)
    paths = (_plan_path(path, index, sample_rate, branches) for index, path in enumerate(profile))
    check_disturbance(added, sample_rate)
    tones = tuple((offset / sample_rate, amplitude) for offset, amplitude in added.tones)
    return Plan(
        tuple(paths),
        math.sqrt(added.noise_power),
        _impulses(added.vd, sample_rate),
        tones,
        added.follows_power,
    )


def _impulses(vd: float | None, sample_rate: float) -> tuple[int, float, float, float]:
    if vd is None:
        return _STEADY_NOISE
    cell = round(noise.BURST_TIME * sample_rate)
    floor = noise.steady_share(vd, cell / sample_rate)
    return cell, -math.log(noise.BURST_CHANCE), floor, (1 - floor) / noise.BURST_CHANCE


def _plan_path(path: Path, index: int, sample_rate: float, branches: int) -> PathPlan:
    delay = path.delay * sample_rate
    fixed = path_filter(delay - round(delay), path.dispersion, sample_rate)
    length = len(fixed.taps)
    cluster = gaussian_cluster(rms_delay(path, sample_rate))
    share = fading.diffuse_share(path.gamma2)
    grid = screen_grid(path)
    pulses, knots_per_tau0 = _pulses_and_knots(path, grid)
    tau0_per_sample = path.doppler_spread / doppler.SPREAD_TIMES_TAU0 / sample_rate
    knot_rate = max(knots_per_tau0 * tau0_per_sample, 1e-12)
    knot_rate = max(knot_rate, abs(path.phase_deviation_rate) / sample_rate / _LARGEST_TURN)
    slow_level = None
    if level := path.slow_level:
        per_sample = 1 / (level.correlation_time * sample_rate)
        shape = design_pulses(doppler.Gaussian(), _LOST_POWER).native
        slow_level = level.deviation * math.log(10) / 20, shape, LATTICE_RATE * per_sample
        knot_rate = max(knot_rate, _KNOTS_PER_SPREAD * per_sample)
    mixing = mixing_matrix(path.correlation) if path.correlation else _NONE
    return PathPlan(
        delay=round(delay) + fixed.first - cluster.centre,
        filter=fixed.taps if length > 1 else _NONE,
        fft_hop=1 << (length - 1).bit_length() if length > _LONGEST_DIRECT_FILTER else 0,
        cluster=cluster,
        steady=cmath.rect(path.gain * math.sqrt(1 - share), path.phase),
        diffuse=path.gain * math.sqrt(share),
        spectrum=pulses.native,
        lattice_rate=LATTICE_RATE * tau0_per_sample,
        knot_interval=_power_of_two_within(min(1 / knot_rate, _LONGEST_KNOT_INTERVAL)),
        hold=_hold(cluster.taps, knot_rate),
        mixing=mixing.astype(np.complex64).ravel(),
        stream=index if path.stream is None else path.stream,
        phase_deviation=path.phase_deviation,
        deviation_rate=path.phase_deviation_rate / sample_rate,
        screen_kernel=grid.kernel() if grid else _NONE,
        screen_step=LATTICE_RATE * grid.step * grid.outer_wavenumber if grid else 1,
        screen_offsets=tuple(LATTICE_RATE * at for at in path.screen_offsets or (0,) * branches),
        outputs=path.outputs * branches if len(path.outputs) == 1 else path.outputs,
        shift=path.doppler_shift / sample_rate,
        shift_rate=path.doppler_rate / sample_rate**2,
        shift_time=round(path.doppler_time * sample_rate),
        carrier_phase=path.carrier_phase / math.tau % 1,
        carrier_rate=path.carrier_phase_rate / math.tau / sample_rate,
        slow_level=slow_level,
    )


def _power_of_two_within(samples: float) -> int:
    return 2 ** max(0, math.floor(math.log2(samples)))


def _hold(taps: int, knot_rate: float) -> int:
    """Taps that barely move may stand still for a while: the steps are then under −90 dB."""
    samples = min(_HOLD_PER_KNOT / knot_rate, _LONGEST_HOLD)
    return _power_of_two_within(samples) if taps > 1 and samples >= _SHORTEST_HOLD else 0


def _pulses_and_knots(path: Path, grid: Grid | None) -> tuple[Pulses, float]:
    """The pulses of the path's Gaussian process, and the knots that it needs in each τ0."""
    if path.screen and grid:
        rms, band = (mu / grid.outer_wavenumber for mu in (grid.rms_wavenumber, grid.band))
        pulses = design_pulses(path.screen.shape, 0, octaves_up_to(band / (2 * math.pi)))
        return pulses, max(band, rms / _LARGEST_TURN)
    # In whole octaves of σφ, so that a slider finds its pulses cached.
    depth = 4 ** math.ceil(math.log2(max(path.phase_deviation, 1)))
    pulses = design_pulses(path.spectrum, _LOST_POWER / depth)
    knots = max(_KNOTS_PER_SPREAD * doppler.SPREAD_TIMES_TAU0, LATTICE_RATE * 2**pulses.octaves)
    if path.phase_deviation > _LARGEST_TURN:
        alike = 1 - (_LARGEST_TURN / path.phase_deviation) ** 2 / 2
        knots = max(knots, 1 / doppler.lag_for(path.spectrum, alike))
    return pulses, knots
