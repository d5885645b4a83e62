"""Impulse responses, through nothing but `seek` and `process`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array
from ionosim.stages.chain import Chain

_BATCH_SAMPLES = 2**20
_DELAY_BINS = 192
_KEPT_RESPONSES = 2048


@dataclass(frozen=True)
class Sounding:
    response: Array
    """Shape (branches, times, frequencies)."""
    delays: Array
    """s"""
    taps: Array
    """The first impulse responses of branch 0, at those delays."""


def span(channel: Chain, longest_delay: float) -> int:
    """Samples that hold a response. It reaches no further after its delay than before it."""
    return 2 * channel.latency + round(longest_delay * channel.sample_rate) + 32


def sound(
    channel: Chain,
    length: int,
    starts: Array,
    frequencies: Array,
    advance: Callable[[int], object],
) -> Sounding:
    """Sends an impulse at each of the sample indices `starts`."""
    impulse = np.eye(1, length, dtype=np.complex64)[0]
    delays = (np.arange(length) - channel.latency) / channel.sample_rate
    step = max(_BATCH_SAMPLES // (length * channel.branches), 1)
    parts, kept, shown = [], [], None
    for first in range(0, len(starts), step):
        batch = starts[first : first + step].tolist()
        taps = np.empty((len(batch), channel.branches, length), np.complex64)
        for start, rows in zip(batch, taps, strict=True):
            channel.seek(start)
            channel.process_into(impulse, list(rows))
        used = np.flatnonzero(taps.any(axis=(0, 1)))
        turns = np.exp(-2j * np.pi * np.outer(delays[used], frequencies)).astype(np.complex64)
        parts.append(taps[..., used] @ turns)
        if shown is None:
            shown = np.sort(
                np.argsort(-np.abs(taps[:, 0]).mean(axis=0))[: min(_DELAY_BINS, len(used))]
            )
        if first < _KEPT_RESPONSES:
            kept.append(taps[:, 0, shown])
        advance(len(batch))
    return Sounding(
        np.concatenate(parts).swapaxes(0, 1), delays[shown], np.concatenate(kept)[:_KEPT_RESPONSES]
    )
