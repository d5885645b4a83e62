"""Speed as a ratio to GNU Radio's own blocks in the same run, then memory and latency."""

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, channels, gr, ionosim

import live
from ionosim.ber import reference_modem, sweep
from ionosim.channel import kernels_in_use

RATE = 48e3
PAIRS = 5
SECONDS_PER_RUN = 0.7
MEMORY_TARGET_MB = 200


@dataclass(frozen=True)
class Race:
    name: str
    ours: Callable[[], Any]
    peer_name: str
    peer: Callable[[], Any]
    target: float


def two_path_peer() -> Any:
    return channels.selective_fading_model(8, 1 / RATE, False, 4.0, 0, [0, 2.5], [0.7, 0.7], 8)


RACES = [
    Race(
        "two paths (ccir-poor)",
        lambda: ionosim.channel(RATE, preset="ccir-poor", seed=1),
        "selective_fading_model, 2 paths, 8 taps",
        two_path_peer,
        20,
    ),
    Race(
        "two paths, fractional delay",
        lambda: ionosim.channel(44.1e3, preset="ccir-poor", seed=1),
        "selective_fading_model, 2 paths, 8 taps",
        two_path_peer,
        20,
    ),
    Race(
        "flat Rician",
        lambda: ionosim.channel(RATE, gamma2=4, doppler_spread=1, seed=1),
        "fading_model",
        lambda: channels.fading_model(8, 1 / RATE, True, 4.0, 0),
        15,
    ),
]


def speed(block: Any, samples: int) -> float:
    """Samples per second through a flowgraph with default buffers."""
    size = gr.sizeof_gr_complex
    flowgraph = gr.top_block()
    flowgraph.connect(
        blocks.null_source(size), blocks.head(size, samples), block, blocks.null_sink(size)
    )
    start = time.perf_counter()
    flowgraph.run()
    return samples / (time.perf_counter() - start)


def run(race: Race) -> bool:
    makers = (race.ours, race.peer)
    lengths = [int(speed(make(), 2**20) * SECONDS_PER_RUN) for make in makers]
    pairs = [
        [speed(make(), length) for make, length in zip(makers, lengths, strict=True)]
        for _ in range(PAIRS)
    ]
    ours, peer = (statistics.median(column) / 1e6 for column in zip(*pairs, strict=True))
    ratio = statistics.median(ours / peer for ours, peer in pairs)
    return report(
        f"{race.name}: {ours:.0f} MS/s, {ratio:.3g} x {race.peer_name} ({peer:.3g} MS/s); "
        f"target {race.target:g} x",
        ratio >= race.target,
    )


def run_dbpsk() -> bool:
    modem, bits = reference_modem("dbpsk", 2400), 3e7
    pairs = []
    for _ in range(PAIRS):
        start = time.perf_counter()
        sweep(modem, {"ebn0": [10]}, bits=bits, workers=1, doppler_spread=1)
        middle = time.perf_counter()
        np.random.default_rng(1).standard_normal(2 * int(bits), np.float32)
        pairs.append((bits / (middle - start), bits / (time.perf_counter() - middle)))
    rate = statistics.median(ours for ours, _ in pairs)
    ratio = statistics.median(ours / peer for ours, peer in pairs)
    return report(
        f"DBPSK in Rayleigh fading on one core: {rate / 1e6:.0f} Mbit/s, {ratio:.2g} x numpy's "
        "complex noise alone; target 10 Mbit/s or 0.5 x",
        rate >= 10e6 or ratio >= 0.5,
    )


def run_large_file(gigabytes: float) -> bool:
    # The child reports its own peak: the figure from wait4 would include this process.
    program = (
        "import sys; from ionosim.cli import main; status = main(); "
        "print(open('/proc/self/status').read()); sys.exit(status)"
    )
    piece = np.random.default_rng(1).standard_normal(2**22, np.float32)
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.cf32"), Path(folder, "out.cf32")
        with source.open("wb") as stream:
            for _ in range(int(np.ceil(gigabytes * 2**30 / piece.nbytes))):
                stream.write(piece.data)
        flags = ["--rate", "48k", "--preset", "ccir-poor", "--snr", "10", "--seed", "1"]
        command = [sys.executable, "-c", program, "apply", str(source), str(target), *flags]
        status = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
        size, whole = source.stat().st_size, source.stat().st_size == target.stat().st_size
    peak = int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6
    return report(
        f"apply on {size / 2**30:.3g} GiB: {peak:.0f} MB of memory; target {MEMORY_TARGET_MB} MB",
        whole and peak < MEMORY_TARGET_MB,
    )


def report(text: str, met: bool) -> bool:
    print(f"{'met' if met else 'MISSED':7}{text}", flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gigabytes", type=float, default=4.25, help="of the file; 0 skips it")
    parser.add_argument("--live-seconds", type=float, default=300, help="at 10 MS/s; 0 skips it")
    options = parser.parse_args()
    print(f"GNU Radio {gr.version()}, {kernels_in_use()} kernels, medians of {PAIRS} paired runs")
    results = [run(race) for race in RACES]
    results.append(run_dbpsk())
    results += [report(*live.audio_latency(rate)) for rate in (8000, 48000)]
    if options.gigabytes:
        results.append(run_large_file(options.gigabytes))
    if options.live_seconds:
        results.append(report(*live.sustained(options.live_seconds)))
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
