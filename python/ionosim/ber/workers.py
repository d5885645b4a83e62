"""Where the pieces of a job run: here, on local cores, or on a Dask cluster."""

import contextlib
import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

from ionosim.ber.job import Job
from ionosim.errors import IonosimError

_inherited: Job | None = None


@dataclass(frozen=True)
class Workers:
    submit: Callable[[int, int, int], Any]
    """Takes the arguments of Job.run, and returns an object with `result` and `cancel`."""
    count: int


@dataclass(frozen=True)
class _Later:
    result: Callable[[], Any]

    def cancel(self) -> None:
        pass


@contextlib.contextmanager
def start(job: Job, count: int | None, scheduler: str | None) -> Iterator[Workers]:
    if scheduler:
        with _cluster(job, scheduler) as workers:
            yield workers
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


def _inherit(job: Job) -> None:
    global _inherited
    _inherited = job
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run_inherited(*piece: int) -> Any:
    assert _inherited
    return _inherited.run(*piece)


@contextlib.contextmanager
def _cluster(job: Job, address: str) -> Iterator[Workers]:
    try:
        import cloudpickle
        from distributed import Client
    except ImportError:
        raise IonosimError('a scheduler needs Dask: pip install "dask[distributed]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise IonosimError(f"no Dask scheduler answers at {address}: {error}") from None
    # Sent with each piece: data scattered to a worker would die with it.
    packed = cloudpickle.dumps(job)
    with client:
        count = max(sum(client.nthreads().values()), 2)
        yield Workers(lambda *piece: client.submit(_run_packed, packed, *piece, pure=False), count)


def _run_packed(packed: bytes, *piece: int) -> Any:
    import cloudpickle

    return cloudpickle.loads(packed).run(*piece)
