"""Paired runs: ours, then the peer, so that both meet the same load on the machine."""

import statistics
import time
from collections.abc import Callable

PAIRS = 9
SECONDS_PER_RUN = 0.3

Speed = Callable[[], float]
"""One run, which gives its samples per second."""


def in_calls(call: Callable[[], object], samples: int, seconds: float = SECONDS_PER_RUN) -> Speed:
    """Of a function that handles this many samples each time."""

    def run() -> float:
        start, calls = time.perf_counter(), 0
        while not calls or time.perf_counter() < start + seconds:
            call()
            calls += 1
        return calls * samples / (time.perf_counter() - start)

    return run


def compare(ours: Speed, peer: Speed, pairs: int = PAIRS) -> tuple[float, float, float]:
    """The medians of both speeds in MS/s, and the median of their ratios."""
    runs = [(ours(), peer()) for _ in range(pairs)]
    first, second = (statistics.median(column) / 1e6 for column in zip(*runs, strict=True))
    return first, second, statistics.median(a / b for a, b in runs)


def race(
    name: str, ours: Speed, peer_name: str, peer: Speed, target: float, pairs: int = PAIRS
) -> bool:
    speed, peer_speed, ratio = compare(ours, peer, pairs)
    text = f"{name}: {speed:.3g} MS/s, {ratio:.3g} x {peer_name} ({peer_speed:.3g} MS/s)"
    return report(f"{text}; target {target:.3g} x", ratio >= target)


def report(text: str, met: bool) -> bool:
    print(f"{'met' if met else 'MISSED':7}{text}", flush=True)
    return met
