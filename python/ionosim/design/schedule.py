"""The channel that a set of keywords describes, at any one moment."""

import contextlib
import functools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ionosim._util.recent import Recent
from ionosim._util.units import pretty
from ionosim.config import noise_keywords
from ionosim.config.conditions import Situation
from ionosim.config.fields import names
from ionosim.config.link_registry import find_link
from ionosim.config.live_changes import check_timeline_outputs
from ionosim.config.settings import Settings
from ionosim.config.timeline import Timeline
from ionosim.design.drift import Drift
from ionosim.design.plan import Plan, make_plan
from ionosim.design.sizes import check_disturbance
from ionosim.design.time_grid import TimeGrid
from ionosim.errors import LinkClosed, ParameterError, located
from ionosim.model.profile import Disturbance, Path, Profile

_NOISE_NAMES = frozenset(names(noise_keywords.FIELDS))


@dataclass(frozen=True, eq=False)
class State:
    settings: Settings
    profile: Profile
    disturbance: Disturbance
    outage: str | None
    """Why the link is closed, if it is."""


class Schedule:
    """Each part of a state is derived again only if something that it rests on has changed.

    Args:
        earlier: The schedule that it takes over from, and the sample at which it does.
    """

    def __init__(
        self,
        settings: Settings,
        sample_rate: float,
        branches: int,
        audio: bool,
        earlier: "tuple[Schedule, int] | None" = None,
    ) -> None:
        self.settings, self.sample_rate, self.branches = settings, sample_rate, branches
        self.audio, self._at_start = audio, settings.at(0)
        self.grid = TimeGrid(settings, sample_rate, settings.duration or 0)
        self._states: Recent[State] = Recent(48)
        self._plans: Recent[Plan] = Recent(2)
        self._derived: tuple[object, Profile | str] | None = None
        self._planned: tuple[Profile, Plan] | None = None
        self._drift = Drift()
        self._reaches: dict[tuple[int, bool], tuple[int, int]] = {}
        """How far the sampled states look ahead and back."""
        self._silenced: Profile = (Path(gain=0),)
        """The paths of a closed link. They keep the clocks of the fading going."""
        check_timeline_outputs(settings, branches)
        if earlier:
            self._take_over(*earlier)
        self.first = self._state(0, False)
        self._silenced = _silent(self.first.profile)

    def frozen(self, sample: int) -> "Schedule":
        """One that holds the state of this sample for all times."""
        frozen = object.__new__(type(self))
        cached = ("_sampled", "furthest_ahead", "fading_glides")
        vars(frozen).update({k: v for k, v in vars(self).items() if k not in cached})
        frozen._reaches = {}
        frozen.first, frozen.grid = self.state(sample), TimeGrid(self.settings, self.sample_rate, 0)
        return frozen

    def began_after(self, sample: int) -> bool:
        """Whether it holds a drift that it took over at a later sample than this."""
        return bool(self._drift.carried) and sample < round(self._drift.since * self.sample_rate)

    def state(self, sample: int, before: bool = False) -> State:
        """With `before`, as it is just before a keyframe at this sample takes effect."""
        if (sample := min(sample, self.grid.end)) <= 0:
            return self.first
        before = before and self._has_two_sides(sample)
        return self._states.get((sample, before), lambda: self._state(sample, before))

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

    @property
    def look_ahead(self) -> int:
        """The least latency, in samples, for all sampled states."""
        return self.furthest_ahead[0]

    @property
    def look_back(self) -> int:
        """The oldest input, in samples, that reaches the output in any sampled state."""
        return max(look_back for _, _, look_back in self._sampled)

    def sampled(self) -> list[tuple[Profile, Disturbance]]:
        """At the moments that are most likely to be its extremes."""
        return [(state.profile, state.disturbance) for state, _, _ in self._sampled]

    def situations(self) -> list[Situation]:
        """The channel at each sampled moment at which its link is open."""
        changes = self.settings.duration is not None
        return [
            state.settings.situation(state.disturbance, changes)
            for state, _, _ in self._sampled
            if state.outage is None
        ]

    @functools.cached_property
    def furthest_ahead(self) -> tuple[int, State]:
        """The largest look-ahead in samples, and the sampled state that has it."""
        state, look_ahead, _ = max(self._sampled, key=lambda sampled: sampled[1])
        return look_ahead, state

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

    def _take_over(self, earlier: "Schedule", sample: int) -> None:
        self._silenced = _silent(earlier.state(earlier.grid.step_around(sample)[0]).profile)
        if _without_noise(self.settings) == _without_noise(earlier.settings):
            self._reaches = dict(earlier._reaches)
            self._derived, self._planned = earlier._derived, earlier._planned
        if sample <= 0:
            return
        time = sample / self.sample_rate
        with contextlib.suppress(LinkClosed), self.settings.naming_the_file():
            then, now = (each._moment(sample) for each in (earlier, self))
            self._drift = earlier._drift.taken_over(then, now, time)

    def _has_two_sides(self, sample: int) -> bool:
        """Whether a keyframe there makes a jump, or changes a movement."""
        time, at = self.grid.corner_time(sample), self.settings.on_timeline
        if time is None:
            return False
        return at(time, True) != at(time, False) or (
            sample == self.grid.end and self._drift.since > time
        )

    def _moment(self, sample: int) -> Settings:
        sample = min(sample, self.grid.end)
        return self.settings.at(sample / self.sample_rate) if sample else self._at_start

    def _state(self, sample: int, before: bool) -> State:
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
            time = max(time, self._drift.since)
        if time or self._drift.carried:
            paths = self._drift.applied(settings, paths, time, self.sample_rate)
        return State(settings, paths, added, None)

    def _paths_or_outage(self, settings: Settings) -> Profile | str:
        causes = (
            None if self.follows_time(settings) else (_without_noise(settings), settings.slopes)
        )
        if causes and (derived := self._derived) and derived[0] == causes:
            return derived[1]
        paths: Profile | str
        try:
            paths = self._paths(settings)
        except LinkClosed as reason:
            usual = "refuse" if self.settings.duration is None else "mute"
            if settings.values.get("when_closed", usual) != "mute":
                raise
            paths = str(reason)
        self._derived = causes, paths
        return paths

    def _paths(self, settings: Settings) -> Profile:
        return settings.profile

    def _plan(self, state: State) -> Plan:
        with _naming(state.settings):
            if (planned := self._planned) and planned[0] is state.profile:
                return planned[1].with_added(state.disturbance, self.sample_rate)
            self._check_pass_doppler(state.settings, state.profile)
            plan = make_plan(state.profile, self.sample_rate, self.branches, state.disturbance)
        self._planned = state.profile, plan
        return plan


def _without_noise(settings: Settings) -> dict[str, Any]:
    return {name: value for name, value in settings.values.items() if name not in _NOISE_NAMES}


def _silent(profile: Profile) -> Profile:
    return tuple(replace(path, gain=0) for path in profile)


@contextlib.contextmanager
def _naming(moment: Settings) -> Iterator[None]:
    with moment.naming_the_file(), located(f"at {moment.time:g} s" if moment.time else ""):
        yield
