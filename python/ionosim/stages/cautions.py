"""What a chain's keywords and its stream give cause to warn of. Each is said once."""

import math
import os
import secrets
from collections.abc import Iterator

from ionosim._util.units import pretty
from ionosim.automation.schedule import Schedule
from ionosim.config.idle_keywords import idle_keywords
from ionosim.config.noise_keywords import AUDIO_NOISE_BW
from ionosim.config.replay import record_of
from ionosim.design.feed import EDGE
from ionosim.model.profile import Disturbance, Profile
from ionosim.stages import ssb
from ionosim.stages.signal_path import SignalPath

REVISION = 2
"""Raised when a correction gives other results, so that stored runs can be told apart."""
_UNFILTERED_SHIFT = 100


def audio_was_wrong(moments: list[tuple[Profile, Disturbance]], sample_rate: float) -> bool:
    """Whether the first revision could have mirrored the audio of these paths and interferers."""
    return ssb.shifts_apart(moments, sample_rate) or any(
        any(abs(path.frequency) > _UNFILTERED_SHIFT or path.doppler_rate for path in paths)
        or any(offset < 0 for offset, _ in added.tones)
        for paths, added in moments
    )


class DrawnSeed:
    """A seed that the user has left open. Every process that inherits it would draw alike."""

    def __init__(self) -> None:
        self.value, self._process = secrets.randbits(48), os.getpid()

    def warning(self) -> str | None:
        """Once in each process but the one that drew it."""
        if self._process == (process := os.getpid()):
            return None
        self._process = process
        return (
            "this channel drew its seed in another process, so every process that has a copy of "
            "it meets the same fades and noise: give each a seed of its own, or give one seed if "
            "that is what you want"
        )


class Cautions:
    """Its methods return the warnings that are new."""

    def __init__(self, drawn_seed: DrawnSeed | None = None) -> None:
        self._drawn_seed, self._subjects = drawn_seed, set[str]()
        self._checked_timeline: object = None

    def once(self, subject: str, warning: str) -> list[str]:
        if subject in self._subjects:
            return []
        self._subjects.add(subject)
        return [warning]

    def of_keywords(self, path: SignalPath) -> list[str]:
        """Once for each keyword, so that a slider does not fill the log."""
        schedule = path.ionosphere.schedule
        found = idle_keywords(schedule.settings, schedule.situations())
        texts = (*path.warnings, *_of_replayed_band(schedule), *schedule.first.settings.cautions())
        found |= {text: text for text in texts}
        if schedule.first.is_bypassed and schedule.settings.values.get("clock_error"):
            found["bypassed clock"] = "clock_error stays on under bypass, since it sets the rate"
        if schedule.audio:
            found |= dict(_of_sidebands(schedule, path.receiver_filters))
        if (timeline := schedule.settings.values.get("timeline")) is not self._checked_timeline:
            self._checked_timeline = timeline
            if thinned := schedule.grid.warning():
                found["timeline"] = thinned
        return [new for subject, text in found.items() for new in self.once(subject, text)]

    def of_the_seed(self, path: SignalPath) -> list[str]:
        warning = self._drawn_seed.warning() if self._drawn_seed else None
        return [warning] if warning and (path.random_parts or path.impairments) else []

    def of_stream(self, path: SignalPath) -> list[str]:
        found = [warning] if (warning := path.power.warning()) else []
        found += self.of_the_seed(path)
        if "replay" in (schedule := path.ionosphere.schedule).settings.values:
            seconds = (path.ionosphere.position - path.latency) / schedule.sample_rate
            for warning in _of_replays_end(schedule, seconds):
                found += self.once(warning, warning)
        return found


def _of_sidebands(schedule: Schedule, receiver_filters: bool) -> Iterator[tuple[str, str]]:
    offsets = (offset for _, added in schedule.sampled() for offset, _ in added.tones)
    if (lowest := min(offsets, default=0)) < 0:
        yield (
            "other sideband",
            f"the interferer at {pretty(lowest, 'Hz')} lies in the other sideband, and is not "
            "heard: in audio, give the frequency of its tone",
        )
    if not receiver_filters and ssb.shifts_apart(schedule.sampled(), schedule.sample_rate):
        yield (
            "shifts apart",
            "the paths' Doppler shifts now differ so widely that audio may come back mirrored, or "
            "be cut off, at the ends of the band: make the channel with such paths, so that its "
            "receiver gets a filter for them",
        )


def _of_replayed_band(schedule: Schedule) -> Iterator[str]:
    """Audio is taken to fill an SSB channel, and IQ all of its band."""
    record = record_of(schedule.first.profile)
    edge = min(EDGE * schedule.sample_rate, AUDIO_NOISE_BW if schedule.audio else math.inf)
    if record and record.bandwidth and edge > 0.55 * record.bandwidth:
        yield (
            f"replay was sounded within ±{pretty(record.bandwidth / 2, 'Hz', 3)} only, and holds "
            "for a signal within that band"
        )


def _of_replays_end(schedule: Schedule, seconds: float) -> Iterator[str]:
    """After so many seconds of the stream. The last moments of a record are never measured."""
    profile = schedule.first.profile
    record = record_of(profile)
    if record and profile[0].recorded_start + seconds >= 1.01 * record.duration + 0.1:
        yield f"replay has come to the end of its {pretty(record.duration, 's')}, and starts again"
