"""How the cost of Channel.process grows, and whether it jumps anywhere.

Each row runs in turn with the row before. It is a cliff if the cost grows by more than twice
the factor by which the row asks for more.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from in_python import RATE, process
from pairs import compare, report

_SLACK = 2


@dataclass(frozen=True)
class Series:
    name: str
    values: Sequence[float]
    """From the cheapest to the dearest."""
    keywords: Callable[[Any], dict[str, Any]]


def _screen(s4: float) -> dict[str, Any]:
    return {"link": "sat", "frequency": 1.5e9, "fading": "screen", "s4": s4, "drift_speed": 100}


SERIES = [
    Series(
        "paths",
        [1, 4, 16, 64, 256, 1024],
        lambda n: {"paths": [{"delay": k / RATE, "doppler_spread": 1} for k in range(n)]},
    ),
    Series(
        "branches",
        [1, 2, 4, 8, 16],
        lambda n: {"preset": "ccir-poor", "snr": 10, "branches": n, "branch_correlation": 0.5},
    ),
    Series(
        "Fк in Hz",
        [3e7, 1e7, 3e6, 1e6, 1e5, 1e4, 3e3, 1e3, 300, 100, 30, 10],
        lambda band: {"coherence_bw": band, "call": 2**14},
    ),
    Series("Fд in Hz", [1e5, 3e4, 1e4, 3e3, 1e3, 300, 100], lambda band: {"dispersion_bw": band}),
    Series(
        "Doppler spread in Hz", [1, 4, 16, 64, 256, 1024], lambda spread: {"doppler_spread": spread}
    ),
    Series(
        "samples in a call",
        [2**n for n in range(22, -1, -2)],
        lambda n: {"preset": "ccir-poor", "snr": 10, "call": n},
    ),
    Series("S4 of a screen", [0.1, 0.2, 0.4, 0.6, 0.8, 1], _screen),
    Series(
        "audio at S/s",
        [8e3, 16e3, 48e3, 96e3, 192e3],
        lambda rate: {"rate": rate, "audio": True, "preset": "ccir-poor", "snr": 10},
    ),
]


def run() -> Iterator[bool]:
    for series in SERIES:
        runs = [process(seconds=0.06, **series.keywords(value)) for value in series.values]
        steps = [compare(*pair, pairs=5) for pair in itertools.pairwise(runs)]
        asked = [max(a / b, b / a) for a, b in itertools.pairwise(series.values)]
        worst = max(step[2] / factor for step, factor in zip(steps, asked, strict=True))
        speeds = [steps[0][0], *(step[1] for step in steps)]
        cells = ", ".join(f"{v:.8g}: {s:.4g}" for v, s in zip(series.values, speeds, strict=True))
        yield report(
            f"MS/s by {series.name}: {cells}; steepest step {worst:.2g} x", worst <= _SLACK
        )
