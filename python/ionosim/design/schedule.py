"""What the engine runs at each moment: one plan, or one for each step of a timeline."""

import contextlib
import functools
import itertools
import math
from dataclasses import dataclass, replace

from ionosim._util.units import pretty
from ionosim.config import keyword_table
from ionosim.config.conditions import Situation
from ionosim.config.link_registry import find_link
from ionosim.config.noise_keywords import make_disturbance
from ionosim.config.settings import Settings
from ionosim.config.timeline import Timeline
from ionosim.design.plan import Plan, make_plan
from ionosim.errors import LinkClosed, ParameterError, located
from ionosim.model import limits
from ionosim.model.profile import Disturbance, Path, Profile

_CROSSFADE_TIME = 0.01
_SHORTEST_CROSSFADE = 64
_SPARE_LATENCY = 256
_SPARE_LATENCY_TIME = 0.02
_SPARE_AUDIO_LATENCY_TIME = 0.005
_ROOM_FOR_ANY_DELAY = 32
"""Samples. No filter for a fractional delay looks further ahead."""
_NO_SIGNAL = (Path(),)


def crossfade_samples(sample_rate: float) -> int:
    return max(_SHORTEST_CROSSFADE, round(_CROSSFADE_TIME * sample_rate))


def _usual_step(settings: Settings) -> float:
    steps = find_link(settings.values["link"]).steps if "link" in settings.values else None
    if steps and settings.duration and "timeline" not in settings.values:
        return settings.duration / steps
    return keyword_table.TIMELINE_STEP.default


@dataclass(frozen=True)
class State:
    step: int
    settings: Settings
    profile: Profile
    disturbance: Disturbance
    outage: str | None
    plan: Plan

    def check_latency(self, latency: int) -> None:
        if self.plan.look_ahead > latency:
            raise ParameterError(
                f"latency = {latency} samples is too short for this coherence_bw, "
                f"dispersion_bw or fractional delay: make the channel with "
                f"latency = {max(self.plan.look_ahead, _ROOM_FOR_ANY_DELAY)} or more"
            )


class Schedule:
    def __init__(
        self,
        settings: Settings,
        sample_rate: float,
        branches: int,
        audio: bool,
        earlier: "tuple[Schedule, int] | None" = None,
    ) -> None:
        """`earlier` is the schedule that it takes over from, and the sample at which it does."""
        self._audio = audio
        self.settings, self._sample_rate, self._branches = settings, sample_rate, branches
        step_time = settings.values.get("timeline_step") or _usual_step(settings)
        self._step_samples = max(round(step_time * sample_rate), crossfade_samples(sample_rate))
        samples = (settings.duration or 0) * sample_rate
        self._last_step = int(samples // self._step_samples) + 1 if samples else 0
        self._moments: dict[int, Settings] = {}
        self._check_outputs()
        self._since = 0.0
        self._carried: tuple[float, ...] = ()
        """For each path, the Hz that keep its drift from jumping `_since` s after the start."""
        if earlier:
            self._carry_on(*earlier)

    def began_after(self, sample: int) -> bool:
        """Whether it holds a drift that it took over at a later sample than this."""
        return any(self._carried) and sample < round(self._since * self._sample_rate)

    def step_at(self, sample: int) -> int:
        return min(max(sample, 0) // self._step_samples, self._last_step)

    def end_of(self, step: int) -> int:
        """The first sample after this step."""
        return (step + 1) * self._step_samples if step < self._last_step else 2**62

    def state(self, step: int, earlier: Profile = _NO_SIGNAL) -> State:
        """A closed link silences the `earlier` paths, so that their fading keeps time."""
        settings = self._moment(step)
        moving = self.settings.duration is not None
        with settings.naming_the_file(), located(f"at {settings.time:g} s" if step else ""):
            try:
                profile, outage = self._gliding(step), None
            except LinkClosed as reason:
                if settings.values.get("when_closed", "mute" if moving else "refuse") != "mute":
                    raise
                profile, outage = tuple(replace(path, gain=0) for path in earlier), str(reason)
            self._check_pass_doppler(settings, profile)
            added = make_disturbance(settings.values, self._sample_rate, self._audio)
            plan = make_plan(profile, self._sample_rate, self._branches, added)
        return State(step, settings, profile, added, outage, plan)

    @functools.cached_property
    def first(self) -> State:
        return self.state(0)

    def default_latency(self) -> int:
        """None where none is needed; otherwise with room for Fк, Fд and `delays` to change."""
        for_delays = _ROOM_FOR_ANY_DELAY if "delays" in self.settings.values else 0
        return max(self._latency_with_spare(), for_delays)

    def _latency_with_spare(self) -> int:
        state = self._furthest_ahead
        least, link, paths = state.plan.look_ahead, state.settings.link, state.profile
        selective = any(path.dispersion or path.coherence_bw < math.inf for path in paths)
        if not (least or selective or link or self._last_step):
            return 0
        for_link = round(link.latency_time * self._sample_rate) if link else 0
        with_spare = max(4 * least, _SPARE_LATENCY, for_link)
        longest = _SPARE_AUDIO_LATENCY_TIME if self._audio else _SPARE_LATENCY_TIME
        with_spare = min(with_spare, round(longest * self._sample_rate), limits.MAX_DELAY)
        # The steps of a timeline were only sampled, and one between them may need more.
        return max(2 * least + _SHORTEST_CROSSFADE if self._last_step else least, with_spare)

    def check_latency(self, latency: int) -> None:
        self._furthest_ahead.check_latency(latency)

    def sampled(self) -> list[tuple[Profile, Disturbance]]:
        """At the steps that are most likely to be its extremes."""
        return [(state.profile, state.disturbance) for state in self._sampled_states]

    def situations(self) -> list[Situation]:
        """The channel at each sampled step at which its link is open."""
        changes = self.settings.duration is not None
        return [
            state.settings.situation(state.disturbance, changes)
            for state in self._sampled_states
            if state.outage is None
        ]

    @property
    def _furthest_ahead(self) -> State:
        return max(self._sampled_states, key=lambda state: state.plan.look_ahead)

    @functools.cached_property
    def _sampled_states(self) -> list[State]:
        """The steps most likely to break a limit: the timeline's extremes, and a few between."""
        timeline = self.settings.values.get("timeline")
        times = timeline.turning_points() if timeline else set()
        steps = {
            self.step_at(
                math.ceil(time * self._sample_rate / self._step_samples) * self._step_samples
            )
            for time in times
        }
        steps |= {max(self._last_step - 1, 0) * sixth // 6 for sixth in range(7)}
        return [self.state(step) if step else self.first for step in sorted(steps)]

    def _check_outputs(self) -> None:
        """At every keyframe that matters, since the sampled steps may miss a short one."""
        timeline = self.settings.values.get("timeline")
        columns = timeline.columns if timeline else {}
        names = [name for name in keyword_table.OUTPUT_NAMES if name in columns]
        stepped = [name for name in names if not isinstance(columns[name][1][0], float)]
        if not (timeline and stepped):
            return
        own = Timeline({name: columns[name] for name in stepped})
        first = own.at(0)
        seen = {repr(first)}
        for time in sorted({time for name in stepped for time in columns[name][0]}):
            if repr(now := own.at(time)) in seen:
                continue
            seen.add(repr(now))
            try:
                moment = self.settings.at(time)
                _ = moment.link  # which refuses outputs that do not fit a given `branches`
                if (count := moment.branches) == self._branches:
                    continue
                reason = f"it would become {count}"
            except ParameterError as error:
                reason = str(error)
            changed = " and ".join(name for name in stepped if now[name] != first[name])
            with self.settings.naming_the_file():
                raise ParameterError(
                    f"at {time:g} s the timeline changes {changed}, but the number of outputs "
                    f"is fixed at {self._branches}: {reason}"
                )

    def _check_pass_doppler(self, settings: Settings, profile: Profile) -> None:
        """The plan's own check would name doppler_shift, which the user may not have given."""
        values, edge = settings.values, self._sample_rate / 2
        shift = max(abs(path.doppler_shift) for path in profile)
        if values.get("pass_doppler") and shift > edge:
            also = " with doppler_shift" if values.get("doppler_shift") else ""
            raise ParameterError(
                f"pass_doppler{also} moves the carrier by {pretty(shift, 'Hz')}, beyond half the "
                f"sample rate ({pretty(edge, 'Hz')}): raise the rate above "
                f"{pretty(2 * shift, 'S/s')}, or leave pass_doppler off"
            )

    def _moment(self, step: int) -> Settings:
        if step not in self._moments:
            self._moments = {step: self.settings.at(step * self._step_samples / self._sample_rate)}
        return self._moments[step]

    def _carry_on(self, earlier: "Schedule", sample: int) -> None:
        time = max(sample, 0) / self._sample_rate
        if not time:
            return
        with contextlib.suppress(LinkClosed), self.settings.naming_the_file():
            then, now = (
                schedule._drifts(schedule._moment(schedule.step_at(sample)), time)
                for schedule in (earlier, self)
            )
            self._carried = tuple(old - new for old, new in zip(then, now, strict=False))
            self._since = time if any(self._carried) else 0.0

    def _drifts(self, moment: Settings, time: float) -> list[float]:
        """For each path, the Hz that its Doppler rate has added up to by `time` s."""
        timeline, shared, integral = self.settings.values.get("timeline"), 0.0, 0.0
        if timeline and "doppler_rate" in timeline.columns:
            shared, integral = (
                moment.values["doppler_rate"],
                timeline.integral("doppler_rate", time),
            )
        carried = itertools.chain(self._carried, itertools.repeat(0))
        return [
            (path.doppler_rate - shared) * (time - path.doppler_time) + integral + offset
            for path, offset in zip(moment.profile, carried, strict=False)
        ]

    def _drifted(self, step: int, earliest: float = 0) -> Profile:
        """The step's profile, with the frequencies that it has at its start, or at `earliest` s."""
        moment = self._moment(step)
        if not (self._last_step or earliest):
            return moment.profile
        time, paths = max(moment.time or 0, earliest), []
        for path, drift in zip(moment.profile, self._drifts(moment, time), strict=True):
            shift = path.doppler_shift + drift
            # A drift that has run past the band's edge comes back in at the other.
            if earliest and abs(path.doppler_shift) <= self._sample_rate / 2:
                shift = math.remainder(shift, self._sample_rate)
            paths.append(replace(path, doppler_shift=shift, doppler_time=time))
        return tuple(paths)

    def _gliding(self, step: int) -> Profile:
        """The step's profile, with each frequency and phase gliding to that of the next step."""
        if step == self._last_step:
            return self._drifted(step, self._since)
        profile = self._drifted(step)
        try:
            following = self._drifted(step + 1)
        except LinkClosed:
            return profile
        span = self._step_samples / self._sample_rate
        gliding = [
            _toward(path, later, span, self._sample_rate)
            for path, later in zip(profile, following, strict=False)
        ]
        return (*gliding, *profile[len(gliding) :])


def _toward(path: Path, later: Path, span: float, sample_rate: float) -> Path:
    """With the rates that take it to the later path in `span` s."""
    turning = (later.carrier_phase - path.carrier_phase) / span
    deepens = path.phase_deviation and not path.screen
    return replace(
        path,
        doppler_rate=(later.doppler_shift - path.doppler_shift) / span,
        # More than half a turn in a sample is a jump, which the crossfade takes.
        carrier_phase_rate=turning if abs(turning) < math.pi * sample_rate else 0.0,
        phase_deviation_rate=(later.phase_deviation - path.phase_deviation) / span
        if deepens
        else 0.0,
    )
