"""The statistics of a long stream against theory, measured from its output alone."""

import numpy as np
from scipy import stats
from tqdm import tqdm

from ionosim import Channel
from ionosim._util.arrays import Array
from pairs import report

RATE = 1e6
LIMIT = 0.005
_PERIOD, _APART, _LOOKS_PER_CALL = 256, 8192, 32
"""Samples of the sounding and between two looks at it."""
_BINS_APART, _BATCHES = 4, 50
SET = {
    "power": 1.0,
    "γ²": 1.0,
    "Doppler spread": 0.45 * RATE / _APART,
    "Fк": RATE / _PERIOD * _BINS_APART / 2,
    "branch correlation": 0.7,
}


def _figures(response: Array) -> list[float]:
    """From H, shaped (branches, looks, bins)."""
    steady = response.mean()
    diffuse = response - steady
    power = np.mean(np.abs(diffuse) ** 2)

    def alike(one: Array, other: Array) -> float:
        return float(np.mean(one * other.conj()).real / power)

    # The two correlations are exp(−(π·spread·τ)²/2) and exp(−(ΔF/2Fк)²).
    in_time = alike(diffuse[:, 1:], diffuse[:, :-1])
    in_frequency = alike(diffuse[..., _BINS_APART:], diffuse[..., :-_BINS_APART])
    return [
        power + abs(steady) ** 2,
        abs(steady) ** 2 / power,
        np.sqrt(-2 * np.log(in_time)) / np.pi * RATE / _APART,
        _BINS_APART * RATE / _PERIOD / 2 / np.sqrt(-np.log(in_frequency)),
        alike(diffuse[0], diffuse[1]),
    ]


def run(samples: float) -> bool:
    """A figure passes if all of its 99 % interval lies within the limit."""
    channel = Channel(
        RATE,
        gamma2=SET["γ²"],
        doppler_spread=SET["Doppler spread"],
        coherence_bw=SET["Fк"],
        branch_correlation=SET["branch correlation"],
        branches=2,
        latency=4 * _PERIOD,
        seed=1,
    )
    tones = np.exp(1j * np.pi * np.arange(_PERIOD) ** 2 / _PERIOD)
    sounding = np.tile(np.fft.ifft(tones), _LOOKS_PER_CALL * _APART // _PERIOD).astype(np.complex64)

    def looks() -> Array:
        output = channel.process(sounding).reshape(2, _LOOKS_PER_CALL, _APART)
        return np.fft.fft(output[..., -_PERIOD:]) / tones

    calls = max(round(samples / _BATCHES / len(sounding)), 1)
    batches = [
        _figures(np.concatenate([looks() for _ in range(calls)], axis=1))
        for _ in tqdm(range(_BATCHES), "precision", leave=False, disable=None)
    ]
    errors = np.divide(batches, list(SET.values())) - 1
    means, margins = errors.mean(axis=0), stats.t.isf(0.005, _BATCHES - 1) * stats.sem(errors)
    found = (
        f"{name} {100 * mean:+.2f} ± {100 * margin:.2f} %"
        for name, mean, margin in zip(SET, means, margins, strict=True)
    )
    return report(
        f"{channel.position:.3g} samples against theory: {', '.join(found)}; limit {LIMIT:.1%}",
        bool(np.all(np.abs(means) + margins < LIMIT)),
    )
