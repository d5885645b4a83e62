"""The gain that a recorded carrier has met."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array

_FILTER_FRAMES = 10
_SHORTEST_GAP = 2.0
"""s. Shorter ones may be keying."""


def in_frames(chunks: Iterable[Array], length: int) -> Iterator[Array]:
    """The samples again, as rows of this length. A rest at the end is dropped."""
    waiting: list[Array] = []
    for chunk in chunks:
        waiting.append(np.nan_to_num(chunk, posinf=0, neginf=0))
        if sum(map(len, waiting)) >= length:
            samples = np.concatenate(waiting)
            whole = len(samples) - len(samples) % length
            waiting = [samples[whole:]]
            yield samples[:whole].reshape(-1, length)


def strongest_frequency(chunks: Iterable[Array], length: int) -> float:
    """In cycles per sample, from spectra of `length` samples. For real samples it is positive."""
    window, power, real = np.hanning(length), np.zeros(length), False
    for frames in in_frames(chunks, length):
        power += (np.abs(np.fft.fft(frames * window)) ** 2).sum(axis=0)
        real = not np.iscomplexobj(frames)
    frequency = float(np.fft.fftfreq(length, 1)[np.argmax(power)])
    return abs(frequency) if real else frequency


def baseband(chunks: Iterable[Array], frequency: float, factor: int) -> Array:
    """Shifted down by `frequency` cycles per sample, filtered, and thinned by `factor`."""
    time = np.arange(_FILTER_FRAMES * factor)
    taps = np.sinc((time - baseband_delay(factor)) / factor) * np.kaiser(len(time), 6)
    taps = (taps / taps.sum() * np.exp(-2j * np.pi * frequency * time)).reshape(-1, factor).T
    pieces, parts = [np.empty(0)], np.empty((0, _FILTER_FRAMES))
    for frames in in_frames(chunks, factor):
        parts = np.vstack([parts[1 - _FILTER_FRAMES :], frames @ taps])
        count = max(len(parts) - _FILTER_FRAMES + 1, 0)
        pieces.append(np.sum([parts[k : k + count, k] for k in range(_FILTER_FRAMES)], axis=0))
    gains = np.concatenate(pieces)
    return gains * np.exp(-2j * np.pi * (frequency * factor % 1) * np.arange(len(gains)))


def baseband_delay(factor: int) -> int:
    """The sample that the first gain of `baseband` stands for."""
    return (_FILTER_FRAMES * factor - 1) // 2


def gaps(gains: Array, rate: float) -> Array:
    """Where nothing was recorded."""
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    shortest = max(round(_SHORTEST_GAP * rate), _FILTER_FRAMES)
    is_gap = maximum_filter1d(minimum_filter1d(gains == 0, shortest), shortest + 2 * _FILTER_FRAMES)
    return is_gap & (not is_gap.all())


def is_keyed(gains: Array, rate: float) -> bool:
    return _keying(gains, rate) is not None


def without_keying(gains: Array, rate: float) -> tuple[Array, float, str | None]:
    """Bridges the times at which a keyed carrier is down. Also gives their interval, and a note."""
    from scipy.ndimage import uniform_filter1d

    if (keying := _keying(gains, rate)) is None:
        return gains, 0, None
    (top, down, up, dips), sizes = keying, np.abs(gains)
    # Size and phase apart, since the carrier may turn far during a gap.
    turn = np.angle(np.vdot(gains[:-1], gains[1:])) * np.arange(len(gains))
    phase = np.unwrap(np.angle(gains * np.exp(-1j * turn))[up])
    size, phase = (np.interp(np.arange(len(gains)), up, values) for values in (sizes[up], phase))
    note = (
        f"the carrier is keyed: it drops to {np.median(sizes[down] / top[down]):.0%} "
        f"{dips * rate / len(gains):.2g} times a second, for {down.mean():.0%} of the time; "
        "those gaps are bridged, and anything faster than the keying is smoothed away"
    )
    size, phase = (uniform_filter1d(values, len(gains) // dips) for values in (size, phase))
    return size * np.exp(1j * (phase + turn)), len(gains) / dips / rate, note


class _Keying(NamedTuple):
    top: Array
    """The carrier's size while it is up."""
    down: Array
    """For each gain, whether it is down."""
    up: Array
    """The indices at which it is surely up."""
    dips: int


def _keying(gains: Array, rate: float) -> _Keying | None:
    """Keying has two levels and little between them, where fading passes through every level."""
    from scipy.ndimage import binary_dilation

    sizes = np.abs(gains)
    edges = np.linspace(0, len(sizes), max(int(len(sizes) / max(2 * rate, 32)), 1) + 1).astype(int)
    tops = [np.quantile(piece, 0.8) for piece in np.split(sizes, edges[1:-1])] if len(sizes) else []
    if not np.any(tops):
        return None
    top = np.interp(np.arange(len(sizes)), (edges[1:] + edges[:-1]) / 2, tops)
    down, between = sizes < 0.35 * top, (sizes >= 0.35 * top) & (sizes < 0.65 * top)
    up = np.flatnonzero(~binary_dilation(sizes < 0.65 * top, iterations=2))
    dips = np.count_nonzero(down[1:] & ~down[:-1])
    if down.mean() < 0.02 or between.mean() > 0.3 * down.mean() or dips < 3 or len(up) < 2:
        return None
    return _Keying(top, down, up, dips)
