"""Matching received bits to sent ones across delay, slips and lost frames."""

import numpy as np

from ionosim._util.arrays import Array

_WORD = 32
_BLOCK = 8
_SWITCH_COST = 16
_MOST_SHIFTS = 256


def compare(sent: Array, received: Array, counted: slice) -> tuple[int, int]:
    """Errors and lost bits among sent[counted]. Half of the lost bits are errors, as a guess is.

    Each block of sent bits picks the shift that explains it best, at a cost for each change.
    """
    places = np.arange(len(sent))
    shifts = _candidate_shifts(sent, received) if len(received) else np.zeros(1, int)
    padded = np.append(received, 2)

    def seen(at: Array) -> Array:
        return padded[np.where((at >= 0) & (at < len(received)), at, -1)]

    def costs(values: Array) -> Array:
        return np.where(values == 2, 0.5, values != sent)

    starts = np.arange(0, len(sent), _BLOCK)
    by_block = np.array([np.add.reduceat(costs(seen(places + shift)), starts) for shift in shifts])
    at = places + np.repeat(shifts[_cheapest_route(by_block.T)], _BLOCK)[: len(sent)]
    values = seen(at)
    used = at[counted][values[counted] != 2]
    arrived = len(np.unique(used[used >= used[0]])) if len(used) else 0
    return int(np.ceil(costs(values)[counted].sum())), len(at[counted]) - arrived


def _candidate_shifts(sent: Array, received: Array) -> Array:
    """Those at which 32 bits match exactly, and the best overall, which needs no clean word."""
    size = 1 << (len(sent) + len(received)).bit_length()
    first, second = (np.fft.rfft(1.0 - 2 * bits, size) for bits in (sent, received))
    best = int(np.argmax(np.fft.irfft(second * first.conj())))
    best -= size if best >= len(received) else 0
    _, in_sent, in_received = np.intersect1d(_words(sent), _words(received), return_indices=True)
    shifts, votes = np.unique(in_received - in_sent, return_counts=True)
    return np.union1d(shifts[np.argsort(-votes)[:_MOST_SHIFTS]], [best]).astype(int)


def _words(bits: Array) -> Array:
    if len(bits) < _WORD:
        return np.empty(0)
    return np.convolve(bits, 2.0 ** np.arange(_WORD), "valid")


def _cheapest_route(costs: Array) -> Array:
    """Viterbi's algorithm over shape (blocks, shifts)."""
    route = np.zeros(len(costs), int)
    if costs.shape[1] == 1:
        return route
    total, stays, leaders = np.zeros(costs.shape[1]), np.empty(costs.shape, bool), []
    for block, cost in enumerate(costs):
        leaders.append(total.argmin())
        switched = total[leaders[-1]] + _SWITCH_COST
        stays[block] = total <= switched
        total = np.minimum(total, switched) + cost
    state = total.argmin()
    for block in reversed(range(len(costs))):
        route[block] = state
        state = state if stays[block, state] else leaders[block]
    return route
