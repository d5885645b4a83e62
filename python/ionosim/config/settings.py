"""From keywords, a scenario and a preset to one profile and one noise level."""

import functools
import math
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from typing import Any

from ionosim.config import combining, keyword_table
from ionosim.config.conditions import Situation
from ionosim.config.fields import refuse_contradictions
from ionosim.config.file_keywords import LoadedFile
from ionosim.config.link import Link
from ionosim.config.link_registry import find_link
from ionosim.config.noise_keywords import Budget, snr_in_one_hertz
from ionosim.config.path_builder import echoes, make_path, with_slow_fading
from ionosim.config.path_keywords import SHARED_FIELDS
from ionosim.config.replay import replayed_paths
from ionosim.config.scenario import load_preset, load_scenario
from ionosim.errors import ParameterError, located
from ionosim.model.profile import Disturbance, Profile, with_unit_power

_UNLIKELY_ECHO = 0.2
"""s. An echo that goes around the world takes 0.14 s."""


@dataclass(frozen=True)
class Settings:
    given: dict[str, Any] = field(default_factory=dict)
    stored: dict[str, Any] = field(default_factory=dict)
    """From the scenario file, as it was when it was named."""
    time: float | None = None
    """Seconds since the first sample, if these are the settings of one moment."""
    slopes: dict[str, float] = field(default_factory=dict)
    """Those of `Link.slopes` at that moment."""
    is_frozen: bool = False
    """Whether the link stays at that moment for ever."""

    def read(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """Keywords as values that `changed` can take many times without reading a file again."""
        refuse_contradictions(keywords, [keyword_table.SOURCES])
        link, name = self.values.get("link"), keywords.get("scenario")
        if name is not None:
            if not isinstance(name := keyword_table.SCENARIO.read(name), LoadedFile):
                name = LoadedFile.of(name, load_scenario(name).values)
            keywords, link = {**keywords, "scenario": name}, name.content.get("link")
        return combining.read(keywords, link, "parameter")

    def changed(self, keywords: Mapping[str, Any]) -> "Settings":
        changes = self.read(keywords)
        stored, link = self.stored, self.values.get("link")
        if changes.get("scenario") is not None:
            stored = changes["scenario"].content
            link = stored.get("link")
        else:
            unset = {name for name, value in changes.items() if value is None}
            stored = {name: value for name, value in stored.items() if name not in unset}
        given = combining.overlay(self.given, changes, link)
        if "scenario" in given:
            return replace(self, given=given, stored=stored)
        # Other paths took the scenario's place, but not that of its noise or branches.
        kept = {name: stored[name] for name in keyword_table.COMMON_NAMES if name in stored}
        return replace(self, given=combining.overlay(kept, given, link), stored={})

    def at(self, time: float, before: bool = False) -> "Settings":
        """The settings of one moment, with the timeline's values over all others.

        With `before`, a keyframe at this very time has not yet taken effect.
        """
        now, slopes = self.on_timeline(time, before)
        values = combining.overlay(self.values, now, self.values.get("link"))
        source = {k: v for k, v in self.given.items() if k == "scenario"}
        if self.is_frozen:
            return Settings(source, values, self.time, self.slopes)
        return Settings(source, values, time, slopes)

    def frozen(self) -> "Settings":
        """For those of one moment: the same for all times, and without the timeline."""
        values = {k: v for k, v in self.values.items() if k not in ("timeline", "timeline_step")}
        return Settings(values, {}, self.time, self.slopes, is_frozen=True)

    def on_timeline(self, time: float, before: bool) -> tuple[dict[str, Any], dict[str, float]]:
        """The timeline's values at one moment, and the slopes that the link asks for."""
        if (timeline := self.values.get("timeline")) is None:
            return {}, {}
        moving = find_link(self.values["link"]).moving if "link" in self.values else ()
        return timeline.at(time, before), timeline.slopes(moving, time, before)

    @functools.cached_property
    def duration(self) -> float | None:
        """For how many s the settings change by themselves; None if they never do."""
        values = self.at(0).values
        moves = "link" in values and not self.is_frozen
        own = find_link(values["link"]).duration(values) if moves else 0
        return max(own, values["timeline"].duration) if "timeline" in values else own or None

    @functools.cached_property
    def values(self) -> dict[str, Any]:
        """The keywords in force: those given, over those of the scenario."""
        given = dict(self.given)
        with located(given.pop("scenario", "")):
            values = combining.overlay(self.stored, given, self.stored.get("link"))
            combining.check_fit(values)
        return values

    @functools.cached_property
    def link(self) -> Link | None:
        values = self.values
        if "link" not in values:
            return None
        with self.naming_the_file():
            link = find_link(values["link"])(values, self.time)
        link.slopes = self.slopes
        return link

    @functools.cached_property
    def branches(self) -> int:
        correlation = self.values.get("branch_correlation")
        if "branches" in self.values:
            return self.values["branches"]
        if self.link and self.link.branches:
            return self.link.branches
        if isinstance(correlation, tuple):
            return len(correlation)
        if correlation:
            raise ParameterError("branch_correlation needs branches, the number of outputs")
        return 1

    @functools.cached_property
    def profile(self) -> Profile:
        values, branches = self.values, self.branches
        with self.naming_the_file():
            profile = self._own_paths
            shared = make_path(
                {f.name: values[f.name] for f in SHARED_FIELDS if f.name in values}, branches
            )
            if keyword_table.is_scalable(self.link, values) and keyword_table.NORMALIZE.of(values):
                if not any(path.gain for path in profile):
                    raise ParameterError("every path has a gain of 0, so none can be normalized")
                profile = with_unit_power(profile)
            profile = with_slow_fading(profile, values)
        return tuple(
            replace(
                path,
                doppler_shift=path.doppler_shift + shared.doppler_shift,
                doppler_rate=path.doppler_rate + shared.doppler_rate,
                dispersion=path.dispersion + shared.dispersion,
                correlation=path.correlation or shared.correlation,
            )
            for path in profile
        )

    @property
    def link_has_budget(self) -> bool:
        """Whether the link has a noise of its own, which `snr` may override."""
        return "link" in self.values and find_link(self.values["link"]).has_budget

    @property
    def has_budget(self) -> bool:
        """Whether the link sets the noise."""
        return self.link_has_budget and "snr" not in self.values

    @property
    def budget(self) -> Budget | None:
        """The link's, for a path of gain 1."""
        if not (self.has_budget and self.link):
            return None
        gain = self._gain_db  # first, since the profile says which keyword is missing
        received, noise_figure = self.link.budget()
        return Budget(self.values.get("received_power", received - gain), noise_figure)

    @property
    def is_bypassed(self) -> bool:
        return bool(self.values.get("bypass"))

    def snr(self, bandwidth: float, sample_rate: float, audio: bool) -> float:
        """The mean SNR at the output, in dB within so many Hz."""
        in_one_hertz = snr_in_one_hertz(self.values, sample_rate, audio, self.budget)
        return in_one_hertz + self._gain_db - 10 * math.log10(bandwidth)

    def cautions(self) -> Iterator[str]:
        if self.link:
            yield from self.link.cautions()
        elif self.values.keys() & {"delays", "paths"}:
            delays = [path.delay for path in self._own_paths]
            if (echo := max(delays) - min(delays)) >= _UNLIKELY_ECHO:
                yield (
                    f"an echo {echo:g} s after the first path is far later than the ionosphere's; "
                    f"a bare delay is in seconds, so did you mean {echo:g}ms?"
                )

    def naming_the_file(self) -> AbstractContextManager[None]:
        """Within this, a ParameterError names the scenario, if there is one."""
        return located(self.given.get("scenario", ""))

    def situation(self, disturbance: Disturbance, changes: bool) -> Situation:
        """This moment, for the conditions of the keywords. Raises LinkClosed."""
        values = self.values | (self.link.values if self.link else {})
        return Situation(
            values, self.profile, self.branches, disturbance, changes, self.link, self._own_paths
        )

    @property
    def _gain_db(self) -> float:
        return 20 * math.log10(math.hypot(*(path.gain for path in self.profile)))

    @functools.cached_property
    def _own_paths(self) -> Profile:
        if self.link:
            return self.link.checked_profile()
        values = self.values
        if "replay" in values:
            return replayed_paths(values, self.branches)
        entries = (
            load_preset(values["preset"]).values["paths"]
            if "preset" in values
            else values.get("paths")
        )
        if entries is None:
            fading = {name: values[name] for name in keyword_table.FADING_NAMES if name in values}
            return tuple(make_path(fading | echo, self.branches) for echo in echoes(values))
        paths = []
        for index, entry in enumerate(entries):
            with located(f"paths[{index}]"):
                path = make_path(entry, self.branches)
            if path.fades and "doppler_spread" in values:
                path = replace(path, doppler_spread=values["doppler_spread"])
            paths.append(path)
        return tuple(paths)
