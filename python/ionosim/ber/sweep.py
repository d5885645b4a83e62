"""BER against Eb/N0, SNR, or any keyword of the channel."""

import functools
import itertools
import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

import ionosim
from ionosim.ber import results, resume, sources
from ionosim.ber import workers as pools
from ionosim.ber.custom import CustomModem
from ionosim.ber.job import Job, naming_a_closed_point
from ionosim.ber.modem import Modem
from ionosim.ber.tally import Tally
from ionosim.config import combining, rig_keywords
from ionosim.config.fields import Integer, Real
from ionosim.config.scenario import as_plain
from ionosim.config.settings import Settings
from ionosim.config.timeline import Timeline
from ionosim.errors import ParameterError, warn
from ionosim.stages.chain import Chain

EBN0 = Real("ebn0", "per branch", "dB", -100, 300, True)
BITS = Real("bits", "at most, for each point", "", 1, 1e15, default=1e6)
ERRORS = Integer("errors", "stop a point at this many", 1)
PRECISION = Real("precision", "or once its interval is within this share of the BER", "", 1e-4, 1)
WORKERS = Integer("workers", "the number of processes", 1, 1024, unset="one for each core")

_MOST_POINTS = 10_000
_WANTED_REALISATIONS = 500
_BURST_BITS = (128, 2**16)
# Before an early stop: fewer than these say too little of how the errors cluster.
_LEAST_REALISATIONS, _LEAST_WITH_ERRORS = 50, 20
_SAVE_EVERY = 5.0


@dataclass(frozen=True)
class _Stop:
    bits: int
    errors: int | None
    precision: float | None

    def reached(self, tally: Tally) -> bool:
        if tally.failure or tally.bits >= self.bits:
            return True
        if tally.realisations < _LEAST_REALISATIONS or tally.with_errors < _LEAST_WITH_ERRORS:
            return False
        if self.errors and tally.errors >= self.errors:
            return True
        if not self.precision:
            return False
        low, high = tally.interval(True)
        return (high - low) / 2 <= self.precision * tally.errors / tally.bits


def sweep(
    modem: Modem,
    over: Mapping[str, Iterable[Any]],
    *,
    bits: float = BITS.default,
    errors: int | None = None,
    precision: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    save: str | Path | None = None,
    progress: Callable[[float], object] | None = None,
    note: Callable[[str], object] | None = None,
    **channel: Any,
) -> dict[str, Any]:
    """The BER at every combination of the values in `over`, such as {"ebn0": [0, 10, 20]}.

    Further keywords describe the channel. A point stops at `bits`, or earlier at `errors` or
    `precision`. The result depends on the seed, and not on `workers` or `scheduler`. It is
    written to `save` as it grows, and a sweep that finds its own file there resumes.
    `progress` is called with the share that is done, and `note` with a line on what was reused,
    or saved at an interrupt.
    """
    stop = _Stop(
        int(BITS.read(bits)),
        errors and ERRORS.read(errors),
        precision and PRECISION.read(precision),
    )
    path = Path(save) if save else None
    earlier, tallies, earlier_hashes = (
        results.load_with_hashes(path) if path and path.is_file() else ({}, [], {})
    )
    job, axes = _plan(modem, over, channel, stop.bits, earlier.get("seed"))
    configuration = as_plain(
        {
            "modem": modem.describe(),
            "channel": job.keywords,
            "sweep": axes,
            "seed": job.seed,
            "burst_bits": job.burst_bits,
            "stop": asdict(stop),
        }
    )
    hashes = (
        sources.hashes({**modem.files, **sources.of_link(job.keywords.get("link"))}) if path else {}
    )
    if path and earlier:
        resume.check_configuration(path, earlier, configuration)
    unchecked = isinstance(modem, CustomModem) and not (modem.files and earlier_hashes)
    reusing = any(tally.realisations for tally in tallies)
    if path and reusing:
        resume.check_modem(path, earlier_hashes, hashes)
        hashes = earlier_hashes  # today's would vouch for points that they did not make
    tallies = [Tally(**asdict(tally) | {"failure": None}) for tally in tallies] or [
        Tally() for _ in job.points
    ]
    facts = [_facts(job, point) for point in range(len(job.points))]
    for warning in job.warnings():
        warn(warning)

    def document() -> dict[str, Any]:
        return {
            "format": results.FORMAT,
            "version": results.VERSION,
            "software": ionosim.__version__,
            "complete": all(map(stop.reached, tallies)),
            "configuration": configuration,
            **({"modem_hashes": hashes} if hashes else {}),
            "points": list(map(_point, job.points, tallies, facts)),
        }

    def extent() -> str:
        done = sum(stop.reached(tally) and not tally.failure for tally in tallies)
        return f"{done} of {len(tallies)} points complete, {sum(t.bits for t in tallies)} bits"

    if note and reusing:
        doubt = "; it cannot be checked for edits to the modem, so delete it after one"
        note(f"reusing {path}: {extent()}{doubt if unchecked else ''}")
    saved_at, interrupted = -math.inf, False
    try:
        with pools.start(job, workers and WORKERS.read(workers), scheduler) as pool:
            for done in _work(job, pool, tallies, stop):
                if progress:
                    progress(done)
                if path and time.monotonic() > saved_at + _SAVE_EVERY:
                    results.save(path, document())
                    saved_at = time.monotonic()
    except KeyboardInterrupt:
        interrupted = True
        raise
    finally:
        said = "nothing was saved"
        if path and any(tally.realisations or tally.failure for tally in tallies):
            results.save(path, document())
            said = f"saved to {path}: {extent()}; run it again to resume"
        if note and interrupted:
            note(said)
    return document()


def _plan(
    modem: Modem, over: Mapping[str, Iterable[Any]], channel: dict[str, Any], bits: int, seed: Any
) -> tuple[Job, dict[str, list[Any]]]:
    axes: dict[str, list[Any]] = {
        name: [values] if isinstance(values, str) or not np.iterable(values) else list(values)
        for name, values in over.items()
    }
    if not 0 < math.prod(map(len, axes.values())) <= _MOST_POINTS:
        raise ParameterError(f"a sweep has 1 to {_MOST_POINTS} points")
    if "ebn0" in axes and {*axes, *channel} & {"snr", "noise_bw", "received_power"}:
        raise ParameterError("ebn0 sets the noise, so it takes no snr, noise_bw or received_power")
    if "signal_power" in {*axes, *channel}:
        raise ParameterError("the sweep measures signal_power itself")
    for name in axes.keys() & {"seed", "scenario", "timeline", "link"}:
        raise ParameterError(f"{name} cannot be swept")

    at_first = channel | {name: values[0] for name, values in axes.items() if name != "ebn0"}
    audio = rig_keywords.is_for_audio(Settings().changed(at_first).values)
    with naming_a_closed_point({name: at_first[name] for name in axes if name != "ebn0"}):
        first = Chain(modem.sample_rate, audio=audio, on_warning=None, **at_first).given
    for name, values in axes.items():
        read = EBN0.read if name == "ebn0" else functools.partial(_read, name, first.get("link"))
        axes[name] = [read(value) for value in values]
    replaced = {
        *axes,
        "seed",
        "signal_power",
        "audio",
        *(("snr", "noise_bw", "received_power") if "ebn0" in axes else ()),
    }
    for name in sorted(replaced & first.get("timeline", Timeline()).columns.keys()):
        raise ParameterError(f"the timeline sets {name}, which would override the sweep")
    keywords = {name: value for name, value in first.items() if name not in replaced}
    if channel.get("seed") is not None or seed is None:
        seed = first["seed"]
    points = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    burst_bits = modem.burst_bits or min(
        max(bits // _WANTED_REALISATIONS, _BURST_BITS[0]), _BURST_BITS[1]
    )
    return Job(modem, keywords, points, seed, burst_bits), axes


def _read(name: str, link: str | None, value: Any) -> Any:
    return combining.read({name: value}, link, "parameter")[name]


def _facts(job: Job, point: int) -> tuple[float | None, float, bool]:
    """Theory, the slowest Doppler spread, and whether errors may come in bursts."""
    channel = job.typical_channel(point)
    spreads = [path.doppler_spread for path in channel.profile if path.fades]
    bursty = bool(spreads or channel.duration or channel.disturbance.vd or job.modem.timeout)
    theory = job.modem.theory(functools.partial(job.channel, point, 0))
    return theory, min(filter(None, spreads), default=math.inf), bursty


def _point(
    values: dict[str, Any], tally: Tally, facts: tuple[float | None, float, bool]
) -> dict[str, Any]:
    theory, spread, bursty = facts
    valid = tally.bits and not tally.failure
    low, high = tally.interval(bursty) if valid else (None, None)
    # ITU-R F.1487: 3000 periods of the spread, and 100 errors.
    advised = (
        max(3000 / spread, 100 * tally.seconds / tally.errors) if valid and tally.errors else None
    )
    rates = {"ber": tally.errors / tally.bits if valid else None, "ci_low": low, "ci_high": high}
    return as_plain(values) | rates | {"theory": theory, "advised_seconds": advised} | asdict(tally)


def _work(job: Job, pool: pools.Workers, tallies: list[Tally], stop: _Stop) -> Iterable[float]:
    """Fills the tallies, strictly in the order of the realisations, and yields the progress."""
    needed = -(-stop.bits // job.burst_bits)
    piece = 2 if job.modem.timeout else min(max(2**20 // job.burst_bits, 1), 32)

    def wanted() -> Iterator[tuple[int, int, int]]:
        for point, tally in enumerate(tallies):
            for first in range(tally.realisations, needed, piece):
                if stop.reached(tally):
                    break
                yield point, first, min(piece, needed - first)

    pieces = wanted()
    running: deque[tuple[int, Any]] = deque()
    while True:
        for numbers in itertools.islice(pieces, 2 * pool.count - len(running)):
            running.append((numbers[0], pool.submit(*numbers)))
        if not running:
            return
        point, future = running.popleft()
        tally = tallies[point]
        if stop.reached(tally):
            future.cancel()
            continue
        counts, failure = future.result()
        for count in counts:
            if not stop.reached(tally):
                tally.add(count)
        if not stop.reached(tally):
            tally.failure = failure
        yield (point + (1 if stop.reached(tally) else tally.bits / stop.bits)) / len(tallies)
