"""The pieces of a job on a Dask cluster, whose workers must all have this gr-ionosim."""

import contextlib
import pickle
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import ionosim
from ionosim._util.extras import how_to_install
from ionosim.ber import results
from ionosim.errors import IonosimError

PATIENCE = 10.0
"""s for which a cluster may have no worker."""


@dataclass(frozen=True)
class _Piece:
    future: Any
    client: Any

    def cancel(self) -> None:
        self.future.cancel()

    def result(self) -> Any:
        from distributed import KilledWorker

        while True:
            try:
                problem, packed = self.future.result(timeout=1)
            except TimeoutError:
                _wait_for_a_worker(self.client)
            except KilledWorker:
                raise IonosimError("a piece of the sweep keeps killing the Dask workers") from None
            except Exception as error:
                if isinstance(error, IonosimError):
                    raise
                raise IonosimError(f"the Dask cluster failed: {error!r}") from None
            else:
                if problem:
                    raise IonosimError(problem)
                return pickle.loads(packed)


@contextlib.contextmanager
def connect(job: Any, address: str) -> Iterator[tuple[Callable[..., _Piece], int]]:
    """A function that submits the arguments of `job.run`, and the number of threads."""
    try:
        import cloudpickle
        from distributed import Client
    except ImportError:
        raise IonosimError(
            f"a scheduler needs Dask: {how_to_install('dask[distributed]')}"
        ) from None
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except Exception as error:
        raise IonosimError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        _wait_for_a_worker(client)
        # Sent with each piece: data scattered to a worker would die with it.
        task = _task(cloudpickle.dumps(job), f"{ionosim.__version__} (results {results.VERSION})")
        try:
            answers = client.run(task)
        except Exception as error:
            raise IonosimError(f"the Dask workers cannot run our code: {error!r}") from None
        for problem, _ in answers.values():
            if problem:
                raise IonosimError(problem)
        threads = max(sum(client.nthreads().values()), 2)
        yield lambda *piece: _Piece(client.submit(task, *piece, pure=False), client), threads


def _wait_for_a_worker(client: Any) -> None:
    deadline = time.monotonic() + PATIENCE
    try:
        while not client.nthreads():
            if time.monotonic() > deadline:
                raise IonosimError(
                    f"the Dask scheduler has had no worker for {PATIENCE:g} s: "
                    f"start one with 'dask worker {client.scheduler.address}'"
                )
            time.sleep(0.1)
    except (OSError, AttributeError) as error:
        raise IonosimError(f"the Dask scheduler no longer answers: {error}") from None


def _task(packed_job: bytes, release: str) -> Callable[..., tuple[str, bytes]]:
    """It travels as code and names nothing of ours, so the scheduler needs no gr-ionosim.

    It returns a problem, or else the packed result. With no piece it only looks for a problem.
    """

    def run(*piece: int) -> tuple[str, bytes]:
        import importlib
        import pickle

        worker = f"a Dask worker on {importlib.import_module('platform').node()}"
        try:
            version = importlib.import_module("ionosim").__version__
            own = f"{version} (results {importlib.import_module('ionosim.ber.results').VERSION})"
        except ImportError as error:
            return f"{worker} lacks gr-ionosim, which must be installed on each: {error}", b""
        if own != release:
            return f"{worker} has gr-ionosim {own}, but this is {release}", b""
        try:
            job = pickle.loads(packed_job)
        except Exception as error:
            return f"{worker} cannot load the modem or link: {error!r}", b""
        return "", pickle.dumps(job.run(*piece)) if piece else b""

    return run
