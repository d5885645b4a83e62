"""Carrying out runs: on the workers, with progress, saved as they grow, and resumed."""

import functools
import itertools
import math
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ionosim.ber import results, resume, sources
from ionosim.ber import workers as pools
from ionosim.ber.document import document
from ionosim.ber.job import Job
from ionosim.ber.modem import Count
from ionosim.ber.run import Run
from ionosim.errors import IonosimError, warn

_SAVE_EVERY = 5.0
_FIRST_ROUND_OF_A_SEARCH = 0.25


@dataclass(frozen=True)
class _Jobs:
    jobs: list[Job]

    def run(self, index: int, *piece: int) -> tuple[list[Count], str | None]:
        return self.jobs[index].run(*piece)


@dataclass
class Bench:
    """The keywords are those of `sweep`."""

    workers: int | None = None
    scheduler: str | None = None
    path: Path | None = None
    progress: Callable[[float], object] | None = None
    note: Callable[[str], object] | None = None
    _said: set[str] = field(default_factory=set)

    @functools.cached_property
    def saved(self) -> list[dict[str, Any]]:
        return results.read(self.path) if self.path and self.path.is_file() else []

    def say(self, text: str) -> None:
        if self.note and text not in self._said:
            self._said.add(text)
            self.note(text)

    def measure(self, runs: Sequence[Run], seed: int | None) -> list[dict[str, Any]]:
        """The runs' documents. With no `seed` they share the saved one, or a new one."""
        if seed is None:
            seed = self.saved[0]["configuration"]["seed"] if self.saved else runs[0].job.seed
        for run in runs:
            run.job = replace(run.job, seed=seed)
        if self.path and self.saved and self.saved[0]["version"] < results.VERSION:
            return resume.earlier_version(self.path, self.saved, runs)
        self._prepare(runs)
        interrupted, saved_at = False, -math.inf
        try:
            for done in self._rounds(runs):
                if self.progress:
                    self.progress(done)
                if time.monotonic() > saved_at + _SAVE_EVERY and self._save(runs):
                    saved_at = time.monotonic()
            for run in runs:
                run.find_floors()
        except KeyboardInterrupt:
            interrupted = True
            raise
        finally:
            if self._save(runs) and interrupted:
                self.say(f"saved to {self.path}: {_extent(runs)}; run it again to resume")
            elif interrupted:
                self.say("nothing was saved")
        return [document(run) for run in runs]

    def _prepare(self, runs: Sequence[Run]) -> None:
        if self.saved and len(self.saved) != len(runs):
            raise IonosimError(
                f"{self.path} holds {len(self.saved)} runs, not these {len(runs)}; "
                "choose another name"
            )
        unchecked = False
        for run, saved in itertools.zip_longest(runs, self.saved):
            modem = run.job.modem
            if self.path:
                link = sources.of_link(run.job.keywords.get("link"))
                added = sources.of_recordings([run.job.keywords, *run.job.points])
                run.hashes = sources.hashes({**modem.files, **link, **added})
            is_reused = saved and any(point["realisations"] for point in saved["points"])
            if self.path and is_reused:
                earlier = saved.get("modem_hashes", {})
                resume.check_modem(self.path, earlier, run.hashes)
                run.hashes = earlier  # today's would vouch for points that they did not make
                unchecked |= bool(modem.timeout) and not (modem.files and earlier)
            run.prepare()
            if self.path and is_reused:
                resume.check_run(self.path, saved, run)
                run.resume(saved["points"])
            for remark in run.job.modem.remarks:
                self.say(remark)
            for warning in run.job.warnings():
                warn(warning)
        if any(tally.realisations for run in runs for tally in run.tallies):
            doubt = "; it cannot be checked for edits to the modem, so delete it after one"
            self.say(f"reusing {self.path}: {_extent(runs)}{doubt if unchecked else ''}")

    def _save(self, runs: Sequence[Run]) -> bool:
        tallies = (tally for run in runs for tally in run.tallies)
        if not (self.path and any(tally.realisations or tally.failure for tally in tallies)):
            return False
        results.save(self.path, results.together([document(run) for run in runs]))
        return True

    def _rounds(self, runs: Sequence[Run]) -> Iterator[float]:
        """A search for a threshold takes several, and how many is not known beforehand."""
        share = _FIRST_ROUND_OF_A_SEARCH if any(run.target for run in runs) else 1.0
        left, extended = 1.0, True
        while extended:
            jobs = _Jobs([run.job for run in runs])
            with pools.start(jobs, self.workers, self.scheduler) as pool:
                for done in _work(runs, pool):
                    yield 1 - left + left * share * done
            left *= 1 - share
            extended = sum(run.extend() for run in runs) > 0


def _extent(runs: Sequence[Run]) -> str:
    points = [(run, point) for run in runs for point in range(len(run.tallies))]
    done = sum(run.is_done(point) and not run.tallies[point].failure for run, point in points)
    tallies = [tally for run in runs for tally in run.tallies]
    bits, frames = sum(t.bits for t in tallies), sum(t.frames for t in tallies)
    return (
        f"{done} of {len(points)} points complete, {f'{bits} bits' if bits else f'{frames} frames'}"
    )


def _work(runs: Sequence[Run], pool: pools.Workers) -> Iterator[float]:
    """Fills the tallies, strictly in the order of the realisations, and yields the progress."""
    points = [(index, point) for index, run in enumerate(runs) for point in range(len(run.tallies))]

    def wanted() -> Iterator[tuple[int, tuple[int, int, int, int]]]:
        for place, (index, point) in enumerate(points):
            run = runs[index]
            size = 2 if run.job.modem.timeout else min(max(2**20 // run.job.burst_bits, 1), 32)
            for first in range(run.tallies[point].realisations, run.realisations, size):
                if run.is_done(point):
                    break
                yield place, (index, point, first, min(size, run.realisations - first))

    pieces = wanted()
    running: deque[tuple[int, Any]] = deque()
    while True:
        for place, piece in itertools.islice(pieces, 2 * pool.count - len(running)):
            running.append((place, pool.submit(*piece)))
        if not running:
            return
        place, future = running.popleft()
        index, point = points[place]
        run, tally = runs[index], runs[index].tallies[point]
        if run.is_done(point):
            future.cancel()
            continue
        counts, failure = future.result()
        for count in counts:
            if not run.is_done(point):
                tally.add(count)
        if not run.is_done(point):
            tally.failure = failure
        yield (place + run.share_done(point)) / len(points)
