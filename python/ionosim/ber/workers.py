"""Where the pieces of a job run: here, on local cores, or on a Dask cluster."""

import contextlib
import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any, Protocol

from ionosim.ber import dask_cluster
from ionosim.errors import IonosimError


class Work(Protocol):
    @property
    def run(self) -> Callable[..., Any]:
        """Does the piece that some numbers describe."""


_inherited: Work | None = None


@dataclass(frozen=True)
class Workers:
    submit: Callable[..., Any]
    """Takes the arguments of the work's `run`, and returns an object with `result` and `cancel`."""
    count: int


@dataclass(frozen=True)
class _Later:
    result: Callable[[], Any]

    def cancel(self) -> None:
        pass


@contextlib.contextmanager
def start(job: Work, count: int | None, scheduler: str | None) -> Iterator[Workers]:
    if scheduler:
        with dask_cluster.connect(job, scheduler) as (submit, threads):
            yield Workers(submit, threads)
        return
    count = (
        count
        or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count())
        or 1
    )
    if count == 1:
        yield Workers(lambda *piece: _Later(lambda: job.run(*piece)), 1)
        return
    # Forked workers inherit the job, so a modem need not be picklable.
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _inherit, (job,))
    try:
        yield Workers(lambda *piece: pool.submit(_run_inherited, *piece), count)
    except BrokenExecutor:
        raise IonosimError("a worker process was killed") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _inherit(job: Work) -> None:
    global _inherited
    _inherited = job
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run_inherited(*piece: int) -> Any:
    assert _inherited
    return _inherited.run(*piece)
