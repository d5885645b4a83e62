"""A profile at one sample rate, within the limits: all that the engine needs but its clocks."""

import math
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from ionosim import _engine
from ionosim.design import interpolator
from ionosim.design.cluster import gaussian_cluster
from ionosim.design.diffraction import Grid
from ionosim.design.feed import Route, look_ahead
from ionosim.design.pulses import LATTICE_RATE, Pulses, design_pulses, octaves_up_to
from ionosim.design.sizes import check_disturbance, check_limits, rms_delay, screen_grid
from ionosim.design.specs import ClockSpec, FadingSpec, FilterSpec, Noise, Replay, fixed_point
from ionosim.model.profile import Disturbance, Path, Profile, RecordedGain, mixing_matrix
from ionosim.physics import doppler, fading, noise

LARGEST_TURN = 0.03
"""rms rad between knots: the chord then shortens a turning gain by 1e-4."""
_KNOTS_PER_SPREAD = 64
_LOST_POWER = 5e-5
_NONE = np.empty(0, np.complex64)
_LOOPS: WeakKeyDictionary[RecordedGain, _engine.GainLoop] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class PathPlan:
    route: Route
    filter: FilterSpec
    fading: FadingSpec
    knot_rate: float
    """The least number of exact tap values in a sample."""

    @property
    def look_ahead(self) -> int:
        return look_ahead(self.filter) + self.fading.cluster.centre

    @property
    def look_back(self) -> int:
        """The oldest input, in samples, that still reaches its output."""
        cluster = self.fading.cluster
        return self.filter.delay + len(self.filter.taps) + cluster.taps - cluster.centre


@dataclass(frozen=True, eq=False)
class Plan:
    paths: tuple[PathPlan, ...]
    noise: Noise

    @property
    def look_ahead(self) -> int:
        """The least latency, in samples."""
        return max(0, *(path.look_ahead for path in self.paths))

    @property
    def look_back(self) -> int:
        return max(0, *(path.look_back for path in self.paths))

    def with_added(self, added: Disturbance, sample_rate: float) -> "Plan":
        check_disturbance(added, sample_rate)
        steady = Noise(math.sqrt(added.noise_power), follows_power=added.follows_power)
        if added.vd is None:
            return replace(self, noise=steady)
        cell = round(noise.BURST_TIME * sample_rate)
        floor = noise.steady_share(added.vd, cell / sample_rate)
        impulses = cell, -math.log(noise.BURST_CHANCE), floor, (1 - floor) / noise.BURST_CHANCE
        return replace(self, noise=steady._replace(impulses=impulses))


def make_plan(profile: Profile, sample_rate: float, branches: int, added: Disturbance) -> Plan:
    check_limits(profile, sample_rate, branches)
    paths = (_plan_path(path, index, sample_rate, branches) for index, path in enumerate(profile))
    return Plan(tuple(paths), Noise()).with_added(added, sample_rate)


def route_of(path: Path, sample_rate: float) -> Route:
    return Route(path.delay * sample_rate, path.dispersion, sample_rate)


def level_spectrum() -> _engine.Spectrum:
    """That of every slow level."""
    return design_pulses(doppler.Gaussian(), _LOST_POWER).native


def _plan_path(path: Path, index: int, sample_rate: float, branches: int) -> PathPlan:
    share = fading.diffuse_share(path.gamma2)
    grid = screen_grid(path)
    pulses, knots_per_tau0 = _pulses_and_knots(path, grid)
    tau0_per_sample = path.doppler_spread / doppler.SPREAD_TIMES_TAU0 / sample_rate
    knot_rate = max(knots_per_tau0 * tau0_per_sample, 1e-12)
    if path.recorded:
        knots = max(math.sqrt(path.recorded.bend) / LARGEST_TURN, path.recorded.rate)
        knot_rate = knots / sample_rate
    if level := path.slow_level:
        knot_rate = max(knot_rate, _KNOTS_PER_SPREAD / (level.correlation_time * sample_rate))
    mixing = mixing_matrix(path.correlation) if path.correlation else _NONE
    spec = FadingSpec(
        cluster=gaussian_cluster(rms_delay(path, sample_rate)),
        steady=path.gain * math.sqrt(1 - share),
        phase=path.phase,
        diffuse=path.gain * math.sqrt(share),
        spectrum=pulses.native,
        mixing=mixing.astype(np.complex64).ravel(),
        stream=index if path.stream is None else path.stream,
        phase_deviation=path.phase_deviation,
        screen_kernel=grid.kernel() if grid else _NONE,
        screen_step=LATTICE_RATE * grid.step * grid.outer_wavenumber if grid else 1,
        screen_offsets=tuple(LATTICE_RATE * at for at in path.screen_offsets or (0,) * branches),
        level_deviation=level.deviation * math.log(10) / 20 if level else 0.0,
        outputs=path.outputs * branches if len(path.outputs) == 1 else path.outputs,
        replay=_replay(path, sample_rate),
    )
    route = route_of(path, sample_rate)
    return PathPlan(route, route.filter(), spec, knot_rate)


def _replay(path: Path, sample_rate: float) -> Replay | None:
    """Its clock reads the sample index alone, so no change or seek moves it in the record."""
    if not (record := path.recorded):
        return None
    if record not in _LOOPS:
        _LOOPS[record] = _engine.GainLoop(record.looped(), interpolator.LENGTH)
    origin = fixed_point((path.recorded_start - record.first_time) * record.rate) % 2**128
    clock = ClockSpec(origin, rate=record.rate / sample_rate)
    return Replay(_LOOPS[record], interpolator.interpolator(), clock)


def _pulses_and_knots(path: Path, grid: Grid | None) -> tuple[Pulses, float]:
    """The pulses of the path's Gaussian process, and the knots that it needs in each τ0."""
    if path.screen and grid:
        rms, band = (mu / grid.outer_wavenumber for mu in (grid.rms_wavenumber, grid.band))
        pulses = design_pulses(path.screen.shape, 0, octaves_up_to(band / (2 * math.pi)))
        return pulses, max(band, rms / LARGEST_TURN)
    # In whole octaves of σφ, so that a slider finds its pulses cached.
    depth = 4 ** math.ceil(math.log2(max(path.phase_deviation, 1)))
    pulses = design_pulses(path.spectrum, _LOST_POWER / depth)
    knots = max(_KNOTS_PER_SPREAD * doppler.SPREAD_TIMES_TAU0, LATTICE_RATE * 2**pulses.octaves)
    if path.phase_deviation > LARGEST_TURN:
        alike = 1 - (LARGEST_TURN / path.phase_deviation) ** 2 / 2
        knots = max(knots, 1 / doppler.lag_for(path.spectrum, alike))
    return pulses, knots
