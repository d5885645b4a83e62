"""The channel that a set of keywords describes, at any one moment.

Samples and seconds count from the start of the timeline, wherever in the stream that lies.
"""

import contextlib
import copy
import functools
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ionosim._util.arrays import Values
from ionosim._util.recent import Recent
from ionosim._util.units import pretty
from ionosim.automation.time_grid import TimeGrid
from ionosim.config import noise_keywords
from ionosim.config.conditions import Situation
from ionosim.config.fields import Real, names
from ionosim.config.link_registry import find_link
from ionosim.config.live_changes import check_timeline_outputs
from ionosim.config.settings import Settings
from ionosim.config.timeline import Timeline
from ionosim.design.plan import Plan, make_plan
from ionosim.design.sizes import check_disturbance
from ionosim.design.specs import Span
from ionosim.errors import LinkClosed, ParameterError, located
from ionosim.model import limits
from ionosim.model.profile import Disturbance, Path, Profile

_NOISE_NAMES = frozenset(names(noise_keywords.FIELDS))
_SPARE_LATENCY, _SPARE_TIMELINE_LATENCY = 256, 64
_SPARE_LATENCY_TIME = 0.02
_SPARE_AUDIO_LATENCY_TIME = 0.005
_ROOM_FOR_ANY_DELAY = 32
"""Samples. No filter for a fractional delay looks further ahead."""

Adapter = Callable[[Profile], Profile]


@dataclass(frozen=True, eq=False)
class State:
    """A channel at one moment, as `Chain.state_at` returns it.

    Attributes:
        parameters: A dict of the keywords in force.
        profile: The paths, as a tuple of `Path`.
        disturbance: The noise and the steady interferers.
        outage: The reason why the link is closed, or None while it is open.
    """

    settings: Settings
    profile: Profile
    disturbance: Disturbance
    outage: str | None

    @property
    def is_bypassed(self) -> bool:
        return self.settings.is_bypassed

    @property
    def parameters(self) -> dict[str, Any]:
        return dict(self.settings.values)


@dataclass(frozen=True)
class Drift:
    """What Doppler rates had added up to at a change, beyond what the new rates would have."""

    since: float = 0.0
    """s; when the change came."""
    shared: float = 0.0
    """Hz, from the channel's `doppler_rate`. It belongs to whatever paths there are."""
    own: tuple[float, ...] = ()
    """Hz for each path, from a rate of its own."""

    def of_channel(self, moment: Settings, time: float) -> float:
        """Hz at `time` s."""
        timeline = moment.values.get("timeline")
        if timeline and "doppler_rate" in timeline.columns:
            return self.shared + timeline.integral("doppler_rate", time)
        return self.shared + moment.values.get("doppler_rate", 0) * time

    def of_paths(self, moment: Settings, paths: Profile, time: float) -> list[float]:
        """Hz at `time` s, beyond `of_channel`."""
        shared = moment.values.get("doppler_rate", 0)
        own = ((path.doppler_rate - shared) * (time - path.doppler_time) for path in paths)
        return [a + b for a, b in itertools.zip_longest(own, self.own, fillvalue=0.0)]

    def applied(self, moment: Settings, paths: Profile, time: float) -> Profile:
        """The paths with the frequencies that they have at `time` s."""
        shared, drifts = self.of_channel(moment, time), self.of_paths(moment, paths, time)
        if not (shared or any(drifts) or any(path.doppler_rate for path in paths)):
            return paths
        return tuple(
            replace(path, doppler_shift=path.doppler_shift + (shared + drift), doppler_time=time)
            for path, drift in zip(paths, drifts, strict=False)
        )


class Schedule:
    """It never changes, and any thread may ask it. What it has derived, it keeps for a while.

    Args:
        adapt: Turns the paths that the keywords give into those that the signal meets.
        earlier: A schedule whose derivations may still hold, and the sample at which it ends.
    """

    def __init__(
        self,
        settings: Settings,
        sample_rate: float,
        branches: int,
        audio: bool,
        adapt: Adapter | None = None,
        earlier: "tuple[Schedule, int] | None" = None,
    ) -> None:
        self.settings, self.sample_rate, self.branches = settings, sample_rate, branches
        self.audio, self._adapt, self._at_start = audio, adapt, settings.at(0)
        self.grid = TimeGrid(settings, sample_rate, settings.duration or 0)
        self.drift = Drift()
        self._states: Recent[State] = Recent(48)
        self._plans: Recent[Plan] = Recent(2)
        self._derived: tuple[object, Profile | str] | None = None
        self._planned: tuple[Profile, Plan] | None = None
        self._reaches: dict[tuple[int, bool], tuple[int, int]] = {}
        """How far the sampled states look ahead and back."""
        self._silenced: Profile = (Path(gain=0),)
        """The paths of a closed link. They keep the clocks of the fading going."""
        check_timeline_outputs(settings, branches)
        if earlier:
            self._reuse(*earlier)
        self.first = self._state(0, False)
        self._silenced = _silent(self.first)

    def changed(self, settings: Settings, sample: int) -> "Schedule":
        """That of other settings, which take over at this sample."""
        signal = self.sample_rate, self.branches, self.audio, self._adapt
        return Schedule(settings, *signal, (self, sample)).going_on_from(self, sample)

    def going_on_from(self, earlier: "Schedule", sample: int) -> "Schedule":
        """The same, with the frequencies to which the other has drifted by this sample."""
        drift = self._drift_from(earlier, sample) if sample > 0 else Drift()
        if drift == self.drift:
            return self
        other = copy.copy(self)
        other.drift, other._states, other._plans = drift, Recent(48), Recent(2)
        other.first = other._state(0, False)
        for name in ("_sampled", "largest_shift"):
            vars(other).pop(name, None)
        return other

    def state_at(self, sample: int) -> State:
        """That of the step in force."""
        return self.state(self.grid.step_around(sample)[0])

    def exact_state(self, sample: int) -> State:
        """Between the steps too, unless the stream passes a keyframe or an opening by there."""
        stepped = self.state_at(sample)
        exact = stepped if self.grid.is_thinned else self.state(sample)
        return exact if (exact.outage is None) == (stepped.outage is None) else stepped

    def state(self, sample: int, before: bool = False) -> State:
        """With `before`, as it is just before a keyframe at this sample takes effect."""
        if (sample := min(sample, self.grid.end)) <= 0:
            return self.first
        before = before and self._has_two_sides(sample)
        return self._states.get((sample, before), lambda: self._state(sample, before))

    def trace(self, field: Real, first: int, count: int, level: Callable[[Any], Values]) -> Values:
        """The `level` of a keyword's value at so many samples; one for all, if it never moves."""
        timeline = self.settings.values.get("timeline")
        if not (timeline and field.name in timeline.columns):
            return level(field.of(self.settings.values))
        samples = first + np.arange(count)
        levels = np.asarray(level(timeline.at_times(field.name, samples / self.sample_rate)))
        for begin, time in self.grid.jumps_between(first - self.grid.crossfade, first + count):
            span = Span(begin, begin + self.grid.crossfade, eased=True)
            within = slice(max(begin - first, 0), span.end - first)
            then, now = (level(timeline.at(time, before)[field.name]) for before in (True, False))
            levels[within] += (then - now) * (1 - span.share(samples[within]))
        return levels

    def plan(self, state: State) -> Plan:
        return self._plans.get(state, lambda: self._plan(state))

    def follows_time(self, moment: Settings) -> bool:
        """Whether its link may change by itself."""
        values = moment.values
        return "link" in values and (
            self.is_opaque or find_link(values["link"]).duration(values) > 0
        )

    @property
    def is_opaque(self) -> bool:
        """Whether its link is of another package, and may change in any way at any time."""
        values = self.settings.values
        return "link" in values and not find_link(values["link"]).is_built_in()

    @functools.cached_property
    def fading_glides(self) -> bool:
        """Whether the fading of a path may change other than by a jump."""
        timeline = self.settings.values.get("timeline")
        ramps = timeline.ramping_names() if timeline else set()
        others = ramps - _NOISE_NAMES - {"doppler_shift", "doppler_rate"}
        by_itself = any(self.follows_time(state.settings) for state, _, _ in self._sampled)
        return bool(self.grid.end) and (bool(others) or by_itself)

    @functools.cached_property
    def look_ahead(self) -> int:
        """The least latency, in samples, for all sampled states."""
        return max(look_ahead for _, look_ahead, _ in self._sampled)

    @functools.cached_property
    def usual_latency(self) -> int:
        """None where none is needed; otherwise with room for Fк, Fд and `delays` to change."""
        state, least, _ = max(self._sampled, key=lambda sampled: sampled[1])
        for_delays = _ROOM_FOR_ANY_DELAY if "delays" in self.settings.values else 0
        link, paths = state.settings.link, state.profile
        selective = any(path.dispersion or path.coherence_bw < math.inf for path in paths)
        if not (least or selective or link or self.grid.end):
            return for_delays
        for_link = round(link.latency_time * self.sample_rate) if link else 0
        with_spare = max(4 * least, _SPARE_LATENCY, for_link)
        longest = _SPARE_AUDIO_LATENCY_TIME if self.audio else _SPARE_LATENCY_TIME
        with_spare = min(with_spare, round(longest * self.sample_rate), limits.MAX_DELAY)
        # A timeline was only sampled, and a moment in between may need more.
        needed = 2 * least + _SPARE_TIMELINE_LATENCY if self.grid.end else least
        return max(needed, with_spare, for_delays)

    @functools.cached_property
    def look_back(self) -> int:
        """The oldest input, in samples, that reaches the output in any sampled state."""
        return max(look_back for _, _, look_back in self._sampled)

    @functools.cached_property
    def largest_shift(self) -> float:
        """Hz of any path; infinite if a frequency moves, since its peak may not be sampled."""
        profiles = [state.profile for state, _, _ in self._sampled]
        shifts = {frozenset(abs(path.frequency) for path in paths) for paths in profiles}
        drifts = any(path.doppler_rate for paths in profiles for path in paths)
        return math.inf if drifts or len(shifts) > 1 else max(shifts.pop())

    def sampled(self) -> list[tuple[Profile, Disturbance]]:
        """At the moments that are most likely to be its extremes."""
        return [(state.profile, state.disturbance) for state, _, _ in self._sampled]

    def situations(self) -> list[Situation]:
        """The channel at each sampled moment at which its link is open."""
        changes = self.settings.duration is not None
        return [
            state.settings.situation(state.disturbance, changes)
            for state, _, _ in self._sampled
            if state.outage is None and not state.is_bypassed
        ]

    @functools.cached_property
    def _sampled(self) -> list[tuple[State, int, int]]:
        """The states most likely to break a limit, and how far each looks ahead and back.

        They are a timeline's extremes, and a few between.
        """
        grid, timeline = self.grid, self.settings.values.get("timeline", Timeline())
        moments = {(max(grid.steps - 1, 0) * sixth // 6 * grid.step, False) for sixth in range(7)}
        for time in timeline.turning_points():
            corner = grid.corner_from(time)
            moments |= {(corner, False), (corner, self._has_two_sides(corner))}
        sampled = []
        for moment in sorted(moments):
            state = self.state(*moment)
            if moment not in self._reaches:
                plan = self.plan(state)
                self._reaches[moment] = plan.look_ahead, plan.look_back
            with _naming(state.settings):
                check_disturbance(state.disturbance, self.sample_rate)
            sampled.append((state, *self._reaches[moment]))
        return sampled

    def _check_pass_doppler(self, settings: Settings, profile: Profile) -> None:
        """The plan's own check would name doppler_shift, which the user may not have given."""
        values = settings.values | (settings.link.values if settings.link else {})
        edge = self.sample_rate / 2
        shift = max(abs(path.doppler_shift) for path in profile)
        if values.get("pass_doppler") and shift > edge:
            shift = max(shift, settings.link.largest_shift if settings.link else 0)
            also = " with doppler_shift" if values.get("doppler_shift") else ""
            raise ParameterError(
                f"pass_doppler{also} moves the carrier by {pretty(shift, 'Hz')}, beyond half the "
                f"sample rate ({pretty(edge, 'Hz')}): raise the rate above "
                f"{pretty(2 * shift, 'S/s')}, or set pass_doppler to false"
            )

    def _reuse(self, earlier: "Schedule", sample: int) -> None:
        self._silenced = _silent(earlier.state_at(sample))
        if _without_noise(self.settings) == _without_noise(earlier.settings):
            self._reaches = dict(earlier._reaches)
            self._derived, self._planned = earlier._derived, earlier._planned

    def _drift_from(self, earlier: "Schedule", sample: int) -> Drift:
        time = sample / self.sample_rate
        then, now = earlier._moment(sample), self._moment(sample)
        shared = earlier.drift.of_channel(then, time) - Drift().of_channel(now, time)
        reached = earlier.drift.of_paths(then, earlier._paths_with_own_rates(then), time)
        fresh = Drift().of_paths(now, self._paths_with_own_rates(now), time)
        if len(set(reached)) == 1:  # what all paths have in common holds for new ones too
            shared, reached = shared + reached[0], []
        own = tuple(a - b for a, b in itertools.zip_longest(reached, fresh, fillvalue=0.0))
        if math.isclose(shared, earlier.drift.shared) and not any((*own, *earlier.drift.own)):
            return earlier.drift  # so that a seek need not undo a change that left it alone
        return Drift(time, shared, own) if shared or any(own) else Drift()

    def _paths_with_own_rates(self, moment: Settings) -> Profile:
        """The built-in links give none, and are slow to derive."""
        if "link" in moment.values and not self.is_opaque:
            return ()
        paths = self._paths_or_outage(moment)
        return () if isinstance(paths, str) else paths

    def _has_two_sides(self, sample: int) -> bool:
        """Whether a keyframe there makes a jump, or changes a movement."""
        time, at = self.grid.corner_time(sample), self.settings.on_timeline
        if time is None:
            return False
        return at(time, True) != at(time, False) or (
            sample == self.grid.end and self.drift.since > time
        )

    def _moment(self, sample: int) -> Settings:
        sample = min(sample, self.grid.end)
        return self.settings.at(sample / self.sample_rate) if sample else self._at_start

    def _state(self, sample: int, before: bool) -> State:
        state = self._derived_state(sample, before)
        if not state.is_bypassed:
            return state
        # The silent paths keep their clocks going, and the latency as it is.
        paths = (*(replace(path, gain=0) for path in state.profile), Path())
        nothing = Disturbance(follows_power=state.disturbance.follows_power)
        return replace(state, profile=paths, disturbance=nothing)

    def _derived_state(self, sample: int, before: bool) -> State:
        corner = self.grid.corner_time(sample)
        time = sample / self.sample_rate if corner is None else corner
        settings = self.settings.at(time, before) if sample else self._at_start
        with _naming(settings):
            added = noise_keywords.make_disturbance(
                settings.values, self.sample_rate, self.audio, settings.budget
            )
            if isinstance(paths := self._paths_or_outage(settings), str):
                return State(settings, self._silenced, added, paths)
        if sample == self.grid.end and not before:
            time = max(time, self.drift.since)
        drifted = self.drift.applied(settings, paths, time)
        if drifted is not paths and time == self.drift.since:
            drifted = tuple(map(self._within_the_band, drifted, paths))
        return State(settings, drifted, added, None)

    def _within_the_band(self, path: Path, undrifted: Path) -> Path:
        """In IQ, a drift past the band's edge comes back in at the other. Audio stays unheard."""
        if abs(undrifted.doppler_shift) > self.sample_rate / 2:
            return path  # which its plan refuses
        shift = math.remainder(path.doppler_shift, self.sample_rate)
        beyond = math.tau * (path.doppler_shift - shift) if self.audio else 0
        return replace(
            path, doppler_shift=shift, carrier_phase_rate=path.carrier_phase_rate + beyond
        )

    def _paths_or_outage(self, settings: Settings) -> Profile | str:
        causes = (
            None if self.follows_time(settings) else (_without_noise(settings), settings.slopes)
        )
        if causes and (derived := self._derived) and derived[0] == causes:
            return derived[1]
        paths: Profile | str
        try:
            paths = self._adapt(settings.profile) if self._adapt else settings.profile
        except LinkClosed as reason:
            is_fixed = self.settings.duration is None and not self.settings.is_frozen
            usual = "refuse" if is_fixed else "mute"
            if settings.values.get("when_closed", usual) != "mute":
                raise
            paths = str(reason)
        self._derived = causes, paths
        return paths

    def _plan(self, state: State) -> Plan:
        with _naming(state.settings):
            if (planned := self._planned) and planned[0] is state.profile:
                return planned[1].with_added(state.disturbance, self.sample_rate)
            self._check_pass_doppler(state.settings, state.profile)
            plan = make_plan(state.profile, self.sample_rate, self.branches, state.disturbance)
        self._planned = state.profile, plan
        return plan


def require_latency(latency: int, look_ahead: int) -> None:
    if look_ahead > latency:
        raise ParameterError(
            f"latency = {latency} samples is too short for this coherence_bw, "
            f"dispersion_bw or fractional delay: make the channel with "
            f"latency = {max(look_ahead, _ROOM_FOR_ANY_DELAY)} or more"
        )


def _without_noise(settings: Settings) -> dict[str, Any]:
    return {name: value for name, value in settings.values.items() if name not in _NOISE_NAMES}


def _silent(state: State) -> Profile:
    paths = state.profile[:-1] if state.is_bypassed else state.profile
    return tuple(replace(path, gain=0) for path in paths)


@contextlib.contextmanager
def _naming(moment: Settings) -> Iterator[None]:
    with moment.naming_the_file(), located(f"at {moment.time:g} s" if moment.time else ""):
        yield
