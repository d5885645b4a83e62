"""Long runs: memory stays flat, the statistics hold, flowgraphs leak nothing, limits hold."""

import argparse
import ctypes
import gc
import os
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr, ionosim
from gnuradio.ionosim.internals import KeptAlive
from scipy import stats
from tqdm import tqdm

import at_limits
import precision
from ionosim import Channel
from pairs import report

RATE = 1e6
CALL = 2**18
STAGES = 10
LEAK_MB = 5
REFERENCE: dict[str, Any] = {
    "gamma2": 1.0,
    "doppler_spread": 100.0,
    "doppler_shift": 0.0,
    "snr": 10.0,
}
_TRIALS, _LAG = 400, 3000


def memory() -> float:
    """MB in use, without the free heap that glibc keeps: that comes and goes by over 10 MB."""
    ctypes.CDLL(None).malloc_trim(0)
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def twiddle(
    channel: Channel, stop: threading.Event, rng: np.random.Generator, count: list[int]
) -> None:
    while not stop.wait(0.02):
        channel.update(
            gamma2=rng.uniform(0, 10),
            doppler_spread=10 ** rng.uniform(-1, 2),
            doppler_shift=rng.uniform(-100, 100),
            snr=rng.uniform(0, 40),
            coherence_bw=10 ** rng.uniform(4.5, 6) if rng.random() < 0.05 else None,
            dispersion_bw=10 ** rng.uniform(4.5, 6) if rng.random() < 0.05 else None,
        )
        count[0] += 1


def stray_of_statistics(channel: Channel) -> float:
    """In standard errors: the worst of the power, S4, the noise and the fading's correlation."""
    channel.update(**REFERENCE, coherence_bw=None, dispersion_bw=None)
    carrier, trials = np.ones(CALL, np.complex64), []
    channel.process(carrier)
    for _ in range(_TRIALS):
        output, gain = channel.process_with_gains(carrier)
        alike = np.mean(output[_LAG:] * output[:-_LAG].conj()).real
        trials.append([*(np.mean(np.abs(gain) ** n) for n in (2, 4)), np.var(output - gain), alike])
    # For γ² = 1, S4² is 3/4 and half of the power is steady.
    correlation = np.exp(-((np.pi * REFERENCE["doppler_spread"] * _LAG / RATE) ** 2) / 2)
    errors = np.subtract(trials, [1, 1.75, 0.1, (1 + correlation) / 2])
    return float(np.max(np.abs(errors.mean(axis=0)) / stats.sem(errors)))


def long_stream(samples: float) -> Iterator[bool]:
    channel, rng = Channel(RATE, latency=4096, seed=1, **REFERENCE), np.random.default_rng(1)
    signal, output = np.ones(CALL, np.complex64), np.empty(CALL, np.complex64)
    sizes, strays, updates = [], [], [0]
    with tqdm(desc="soak", total=samples, unit_scale=True, leave=False, disable=None) as bar:
        for stage in range(1, STAGES + 1):
            stop = threading.Event()
            thread = threading.Thread(target=twiddle, args=(channel, stop, rng, updates))
            thread.start()
            while channel.position < stage * samples / STAGES and thread.is_alive():
                channel.process_into(signal, [output])
                bar.update(channel.position - bar.n)
                if not np.abs(output[::64]).max() < 20:
                    raise SystemExit(f"a wild sample before {channel.position}")
            if not thread.is_alive():
                raise SystemExit("an update failed")
            stop.set()
            thread.join()
            strays.append(stray_of_statistics(channel))
            sizes.append(memory())
    limit = stats.t.isf(1e-5 / 2, _TRIALS - 1)
    yield report(
        f"{channel.position:.3g} samples under {updates[0]} updates: at {STAGES} stops the "
        f"statistics stray from theory by at most {max(strays):.1f} standard errors; "
        f"limit {limit:.1f}",
        max(strays) < limit,
    )
    yield report(
        f"memory at those stops: {min(sizes):.1f} to {max(sizes):.1f} MB",
        max(sizes) - sizes[0] < LEAK_MB,
    )


def _start_and_stop(turn: int) -> None:
    flowgraph, size = gr.top_block(), gr.sizeof_gr_complex
    flowgraph.connect(
        blocks.null_source(size),
        ionosim.channel(48e3, preset="ccir-poor", dispersion_bw=2e3, snr=10, seed=turn),
        ionosim.cross_modulation(48e3, self_action=True),
        ionosim.clock_error(10),
        blocks.null_sink(size),
    )
    for _ in range(1 + turn % 2):
        flowgraph.start()
        flowgraph.stop()
        flowgraph.wait()


def _resources() -> tuple[float, int, int, int]:
    gc.collect()
    alive = sum(issubclass(type(thing), KeptAlive) for thing in gc.get_objects())
    return memory(), len(os.listdir("/proc/self/fd")), len(os.listdir("/proc/self/task")), alive


def many_flowgraphs(count: int) -> bool:
    readings = []
    for turns in (100, count):
        for turn in tqdm(range(turns), "flowgraphs", leave=False, disable=None):
            _start_and_stop(turn)
            if turn % 10 == 0:
                gc.collect()
        readings.append(_resources())
    grown, *others = np.subtract(readings[1], readings[0])
    return report(
        f"{count} flowgraphs, half of them started twice: {grown:+.1f} MB, "
        "{:+.0f} files, {:+.0f} threads, {:+.0f} blocks".format(*others),
        grown < LEAK_MB and max(others) <= 0,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=float, default=1e11)
    parser.add_argument("--flowgraphs", type=int, default=1000)
    options = parser.parse_args()
    results = [*at_limits.run(), many_flowgraphs(options.flowgraphs)]
    results += [precision.run(options.samples / 100), *long_stream(options.samples)]
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
