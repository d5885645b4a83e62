"""One modem over the points of a sweep: its tallies, their rates, and when they suffice."""

import math
from collections import defaultdict
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from ionosim.ber import floor, threshold
from ionosim.ber.clusters import Facts, facts_of
from ionosim.ber.isolation import ModemFailure, UnfitModem
from ionosim.ber.job import Job
from ionosim.ber.plan import Axes, with_burst
from ionosim.ber.tally import Tally
from ionosim.config.fields import only_set
from ionosim.config.scenario import as_plain
from ionosim.errors import ParameterError

# Before an early stop: fewer than these say too little of how the errors cluster.
_LEAST_REALISATIONS, _LEAST_WITH_ERRORS = 50, 20
_LEAST_ERRORS_AT_A_THRESHOLD = 10
_TRIAL_CHANNELS = 64


@dataclass(frozen=True)
class Stop:
    """When a point has run for long enough. Errors are those of frames, where frames count."""

    bits: int | None
    errors: int | None = None
    precision: float | None = None
    frames: int | None = None
    hopeless: int | None = None
    """Errors, among the `bits` or else the `frames`, with which it can no longer meet a limit."""

    def as_plain(self) -> dict[str, Any]:
        values = asdict(self)
        return {name: values.pop(name) for name in ("bits", "errors", "precision")} | only_set(
            values
        )


class Rates(NamedTuple):
    """Each is a rate with the two ends of its interval, if any were counted."""

    bits: tuple[float, float, float] | None
    frames: tuple[float, float, float] | None


class Run:
    def __init__(
        self,
        job: Job,
        axes: Axes,
        stop: Stop,
        target: float | None = None,
        peak: bool = False,
        label: str | None = None,
    ) -> None:
        """`target` is the error rate of a threshold. With `peak`, the SNR is against peak power."""
        self.job, self.axes, self.stop, self.target, self.peak = job, axes, stop, target, peak
        self.tallies = [Tally() for _ in job.points]
        self.hashes: dict[str, str] = {}
        self.label = label
        self.revision = 1
        """That of the core which has made its counts, as far as they rest on it."""
        self._facts: dict[int, Facts] = {}
        self.floors: set[int] = set()
        """The points whose errors come from the delay spread."""
        self._known_rates: dict[int, tuple[int, Rates]] = {}
        self._level = next((name for name in ("ebn0", "snr") if name in axes), "")
        if peak and "ebn0" in axes:
            raise ParameterError("Eb is a mean energy, so against the peak power give snr")

    @property
    def counts_frames(self) -> bool:
        return bool(self.job.modem.frame_bits or self.job.modem.fixed_frames)

    @property
    def realisations(self) -> int:
        """The most for a point."""
        modem, burst = self.job.modem, self.job.burst_bits
        frames = modem.fixed_frames or burst // (modem.frame_bits or 1)
        limits = ((self.stop.bits, burst), (self.stop.frames, frames))
        return min(-(-most // each) for most, each in limits if most)

    @property
    def complete(self) -> bool:
        return all(map(self.is_done, range(len(self.tallies)))) and not self._wanted_points()

    def prepare(self) -> None:
        """Tries the modem on a clean channel. If it crashes there, every point has failed."""
        job, stop = self.job, self.stop
        every = range(0, len(job.points), 1 + len(job.points) // _TRIAL_CHANNELS)
        try:
            modem = job.modem.prepared([job.typical_channel(point) for point in every])
        except UnfitModem:
            raise
        except ModemFailure as failure:
            modem = job.modem
            self.tallies = [Tally(failure=f"{failure} (on a clean channel)") for _ in job.points]
        if stop.frames and not (modem.frame_bits or modem.fixed_frames or self.tallies[0].failure):
            raise ParameterError("frames needs frame_bytes, the size of one")
        if self.peak and not (modem.peak_to_mean or self.tallies[0].failure):
            raise ParameterError("this modem does not tell its peak power")
        factor = (modem.peak_to_mean or 1) if self.peak else 1
        in_frames = stop.frames and stop.frames * (modem.frame_bits or 1)
        bits = min(filter(None, (stop.bits, in_frames)))
        self.job = with_burst(replace(job, modem=modem, power_factor=factor), bits)
        self.revision = self.job.revision
        self._check_target(bits)

    def resume(self, points: list[dict[str, Any]]) -> None:
        """Takes over saved points, among them those that a search has added."""
        added = [
            self.job.points[self._same_curve(point)] | {self._level: point[self._level]}
            for point in points[len(self.tallies) :]
        ]
        failure = self.tallies[0].failure
        self.job = replace(self.job, points=self.job.points + added)
        self.tallies = [replace(Tally.from_plain(point), failure=failure) for point in points]

    def is_done(self, point: int) -> bool:
        tally, stop = self.tallies[point], self.stop
        errors = tally.frame_errors if self.counts_frames else tally.errors
        if tally.failure or (stop.bits and tally.bits >= stop.bits):
            return True
        if stop.frames and tally.frames >= stop.frames:
            return True
        if stop.hopeless and (tally.errors if stop.bits else tally.frame_errors) >= stop.hopeless:
            return True
        if tally.realisations < _LEAST_REALISATIONS or tally.with_errors < _LEAST_WITH_ERRORS:
            return False
        return errors >= (stop.errors or math.inf) or self._is_precise(point)

    def share_done(self, point: int) -> float:
        return 1 if self.is_done(point) else self.tallies[point].realisations / self.realisations

    def extend(self) -> bool:
        """Adds the points that the search for a threshold wants next, if there are any."""
        points = self._wanted_points()
        self.job = replace(self.job, points=self.job.points + points)
        self.tallies += [Tally() for _ in points]
        return bool(points)

    def find_floors(self) -> None:
        for curve in self.curves():
            if floor.is_from_delay_spread(self.job, curve[-1], self.tallies[curve[-1]]):
                self.floors.add(curve[-1])

    def _check_target(self, bits: int) -> None:
        if self.target is None:
            return
        if not self._level:
            raise ParameterError("threshold needs snr or ebn0, at least one value to start from")
        unit, count = "bits", bits
        if self.counts_frames:
            unit, count = "frames", bits // (self.job.modem.frame_bits or 1)
        elif self.target >= 0.5:
            raise ParameterError(
                "a BER never passes 0.5; for a threshold of frames give frame_bytes"
            )
        needed = _LEAST_ERRORS_AT_A_THRESHOLD / min(self.target, 1 - self.target)
        if count < needed:
            raise ParameterError(
                f"threshold = {self.target:g} needs {unit} = {needed:.3g} or more, not {count}"
            )

    def _is_precise(self, point: int) -> bool:
        """An interval takes longer than a realisation, so it is asked for after every 5 % more."""
        count = self.tallies[point].realisations
        if not self.stop.precision or count % 2 ** max(count.bit_length() - 5, 0):
            return False
        rate, low, high = self._judged_rate(point)
        return (high - low) / 2 <= self.stop.precision * rate

    def facts_of(self, point: int) -> Facts:
        if point not in self._facts:
            self._facts[point] = facts_of(self.job, point, self.realisations)
        return self._facts[point]

    def _bit_rates(self, point: int) -> tuple[float, float, float]:
        tally = self.tallies[point]
        cluster = self.job.modem.errors_at_once + self.facts_of(point).fade_errors
        return tally.errors / tally.bits, *tally.interval(cluster=cluster)

    def _frame_rates(self, point: int) -> tuple[float, float, float]:
        tally, modem = self.tallies[point], self.job.modem
        spoilt = 2 * self.facts_of(point).fade_errors / (modem.frame_bits or 1)
        cluster = math.inf if modem.fixed_frames and spoilt else 1 + spoilt
        return tally.frame_errors / tally.frames, *tally.frame_interval(cluster)

    def rates(self, point: int) -> Rates:
        """Kept until the point has run further, since every save asks for those of all points."""
        tally = self.tallies[point]
        known = self._known_rates.get(point)
        if not known or known[0] != tally.realisations:
            bits = self._bit_rates(point) if tally.bits else None
            frames = self._frame_rates(point) if tally.frames else None
            known = self._known_rates[point] = tally.realisations, Rates(bits, frames)
        return known[1]

    def _judged_rate(self, point: int) -> tuple[float, float, float]:
        rates = self.rates(point)
        judged = rates.frames if self.counts_frames else rates.bits
        assert judged
        return judged

    def curve_of(self, values: dict[str, Any]) -> dict[str, Any]:
        """The swept keywords that tell a curve from the others."""
        return as_plain({name: values[name] for name in self.axes if name != self._level})

    def _same_curve(self, values: dict[str, Any]) -> int:
        return list(map(self.curve_of, self.job.points)).index(self.curve_of(values))

    def curves(self) -> list[list[int]]:
        """The points of each, in rising order of SNR."""
        points, curves = self.job.points, defaultdict(list)
        for point in sorted(range(len(points)), key=lambda n: points[n].get(self._level, 0)):
            curves[repr(self.curve_of(points[point]))].append(point)
        return list(curves.values())

    def measured(self, curve: list[int]) -> list[threshold.Measured]:
        """Nothing, until all of its points are done and sound."""
        if not all(self.is_done(point) and not self.tallies[point].failure for point in curve):
            return []
        levels = {point: self.job.points[point][self._level] for point in curve}
        return [
            threshold.Measured(level, *self._judged_rate(point))
            for point, level in levels.items()
            if math.isfinite(level)
        ]

    def _wanted_points(self) -> list[dict[str, Any]]:
        if self.target is None:
            return []
        return [
            self.job.points[curve[0]] | {self._level: level}
            for curve in self.curves()
            if (measured := self.measured(curve))
            for level in sorted(threshold.next_levels(measured, self.target))
        ]
