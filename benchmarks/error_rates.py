"""The modem bench against theory and against itself, at more length than the tests can afford.

usage: error_rates.py [intervals] [lengths]
"""

import itertools
import sys
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
from scipy import stats
from tqdm import tqdm

from ionosim import preset_names
from ionosim.ber import reference_modem, sweep
from ionosim.ber.modems import NAME

LEVELS = list(range(0, 45, 5))
SEEDS = 100
FADING = {
    f"{speed} {law}": {"doppler_spread": spread, "gamma2": gamma2}
    for speed, spread in (("slow", 0.2), ("fast", 200))
    for law, gamma2 in (("Rayleigh", 0), ("Rician", 4))
}
PLENTIFUL = 0.25
"""Errors are plentiful where the estimates scatter by less than this share of the BER."""


def _curve(task: tuple[str, int]) -> list[list[float]]:
    fading, seed = task
    modem: Any = reference_modem("bpsk", 48e3)
    vars(modem)["burst_bits"] = 2000
    keywords: dict[str, Any] = FADING[fading]
    points = sweep(modem, {"ebn0": LEVELS}, bits=2e5, workers=1, seed=seed, **keywords)["points"]
    return [[point[key] for key in ("ber", "ci_low", "ci_high", "theory")] for point in points]


def intervals(pool: ProcessPoolExecutor) -> bool:
    passed = True
    print(f"BPSK at 48 kBd, {SEEDS} seeds; Eb/N0 {LEVELS} dB")
    for fading in FADING:
        curves = pool.map(_curve, [(fading, seed) for seed in range(SEEDS)])
        ber, low, high, theory = np.array(
            list(tqdm(curves, fading, SEEDS, leave=False, disable=None))
        ).T
        covered = np.mean((low <= theory) & (theory <= high), axis=1)
        needed = 2 * stats.norm.isf(0.025) * ber.std(axis=1)
        plentiful = ber.std(axis=1) < PLENTIFUL * theory[:, 0]
        widths = (high - low).mean(axis=1)[plentiful] / needed[plentiful]
        print(f"{fading}: covered {covered.round(2)}, width over need {widths.round(2)}")
        passed &= bool(covered.min() >= 0.93 and widths.max() <= 2)
    return passed


def _rates(number: int, task: tuple[str, str]) -> list[tuple[float, float, float]]:
    name, preset = task
    found = []
    for seed, bits in enumerate((1e5, 1e6, 1e7), 3 * number):
        modem = reference_modem(name, 48e3)
        [point] = sweep(modem, {"ebn0": [30]}, bits=bits, workers=1, seed=seed, preset=preset)[
            "points"
        ]
        found.append((point["ber"], point["ci_low"], point["ci_high"]))
    return found


def lengths(pool: ProcessPoolExecutor) -> bool:
    """Each run has its own seed. Two 95 % intervals of one value miss once in 180 times."""
    tasks = list(itertools.product(NAME.options, preset_names()))
    apart = 0
    for task, found in zip(
        tasks,
        tqdm(pool.map(_rates, itertools.count(), tasks), total=len(tasks), disable=None),
        strict=True,
    ):
        if misses := sum(a[2] < b[1] or b[2] < a[1] for a, b in itertools.combinations(found, 2)):
            print(*task, found)
            apart += misses
    allowed = stats.binom.isf(1e-3, 3 * len(tasks), 1 / 180)
    print(f"100k, 1M and 10M bits: {apart} of {3 * len(tasks)} pairs of intervals do not overlap")
    return bool(apart <= allowed)


if __name__ == "__main__":
    checks = [
        check
        for check in (intervals, lengths)
        if check.__name__ in sys.argv[1:] or not sys.argv[1:]
    ]
    with ProcessPoolExecutor() as processes:
        sys.exit(not all([check(processes) for check in checks]))  # noqa: C419
