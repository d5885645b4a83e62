"""Matching received bits to sent ones across delay, slips and lost frames.

Stretches that agree beyond chance are found first, and must come in order. Between two of them
whose delays differ, as many bits are lost as the delays say, and only the place is chosen.
"""

import bisect
import math
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array

RIGHT, WRONG, LOST = 0, 1, 2
_BEYOND_CHANCE = 10
"""Bits by which a word that must match is longer than one that would match by chance."""
_DEVIATIONS = 6


class _Match(NamedTuple):
    start: int
    stop: int
    shift: int
    """sent[i] came back as received[i + shift]."""


def compare(sent: Array, received: Array, counted: slice) -> tuple[int, int]:
    """Errors and lost bits among sent[counted]. Half of the lost bits are errors, as a guess is."""
    return errors_and_lost(fates(sent, received)[counted])


def errors_and_lost(fate: Array) -> tuple[int, int]:
    lost = np.count_nonzero(fate == LOST)
    return np.count_nonzero(fate == WRONG) + (lost + 1) // 2, lost


def fates(sent: Array, received: Array, frame_bits: int = 1) -> Array:
    """RIGHT, WRONG or LOST for each sent bit. Where it is in doubt, whole frames are lost."""
    matches = _matches(sent, received, _Match(0, len(sent), 0), 0, len(received))
    matches = matches or [_Match(0, len(sent), 0)]
    fate = np.full(len(sent), LOST, np.uint8)
    start = 0
    for match, following in zip(matches, [*matches[1:], None], strict=True):
        stop, lost = len(sent), 0
        if following:
            lost = max(match.shift - following.shift, 0)
            stop = _best_cut(sent, received, start, match, following, frame_bits)
        fate[start:stop] = _fates_at(sent, received, start, stop, match.shift)
        start = stop + lost
    return fate


def _fates_at(sent: Array, received: Array, start: int, stop: int, shift: int) -> Array:
    fate = np.full(max(stop - start, 0), LOST, np.uint8)
    first, last = max(start, -shift), min(stop, len(received) - shift)
    if first < last:
        fate[first - start : last - start] = (
            sent[first:last] != received[first + shift : last + shift]
        )
    return fate


def _best_cut(
    sent: Array, received: Array, start: int, match: _Match, following: _Match, frame_bits: int
) -> int:
    """The first sent bit that no longer has the shift of `match`."""
    lost = max(match.shift - following.shift, 0)
    first = max(start, match.start)
    last = max(following.stop - lost, first)
    before = _fates_at(sent, received, first, last, match.shift) != RIGHT
    after = _fates_at(sent, received, first + lost, last + lost, following.shift) != RIGHT
    errors = np.cumsum(np.append(0, before.astype(int) - after))
    within_a_frame = np.arange(first, last + 1) % frame_bits > 0
    return first + int(np.argmin(2 * errors + within_a_frame))


def _matches(sent: Array, received: Array, span: _Match, first: int, last: int) -> list[_Match]:
    """Between the span of sent bits and received[first:last]; then again within each gap."""
    ours, theirs = sent[span.start : span.stop], received[first : max(last, 0)]
    if min(len(ours), len(theirs)) <= _BEYOND_CHANCE:
        return []
    found = [
        _Match(span.start + start, span.start + stop, shift + first - span.start)
        for start, stop, shift in _in_order(_clean_runs(ours, theirs)) or _best_fit(ours, theirs)
    ]
    if not found:
        return []
    matches: list[_Match] = []
    start = span.start
    for match in found:
        if matches and matches[-1].shift == match.shift:
            matches[-1] = matches[-1]._replace(stop=match.stop)
        else:
            gap = _Match(start, match.start, 0)
            matches += [*_matches(sent, received, gap, first, match.start + match.shift), match]
        start, first = match.stop, match.stop + match.shift
    return matches + _matches(sent, received, _Match(start, span.stop, 0), first, last)


def _clean_runs(sent: Array, received: Array) -> list[_Match]:
    """The stretches without an error that are too long to be chance."""
    width = min((len(sent) * len(received)).bit_length() + _BEYOND_CHANCE, 63)
    if min(len(sent), len(received)) < width:
        return []
    _, ours, theirs = np.intersect1d(
        _words(sent, width), _words(received, width), return_indices=True
    )
    if not len(ours):
        return []
    order = np.argsort(ours)
    places, shifts = ours[order], (theirs - ours)[order]
    starts = np.append(0, 1 + np.flatnonzero((np.diff(places) != 1) | (np.diff(shifts) != 0)))
    stops = places[np.append(starts[1:], len(places)) - 1] + width
    return list(map(_Match, places[starts].tolist(), stops.tolist(), shifts[starts].tolist()))


def _words(bits: Array, width: int) -> Array:
    """The `width` bits from each place on, as numbers."""
    words, have = bits.astype(np.uint64), 1
    while have < width:
        more = min(have, width - have)
        words = words[:-more] << np.uint64(more) | words[more:]
        have += more
    return words


def _in_order(runs: list[_Match]) -> list[_Match]:
    """Those that keep their order on both sides; in a conflict, the longer one."""
    kept: list[tuple[int, int, _Match]] = []
    for run in sorted(runs, key=lambda run: run.start - run.stop):
        middle = (run.start + run.stop) // 2
        place = bisect.bisect(kept, (middle,))
        is_after = place == 0 or kept[place - 1][1] < middle + run.shift
        if is_after and (place == len(kept) or middle + run.shift < kept[place][1]):
            kept.insert(place, (middle, middle + run.shift, run))
    return [run for *_, run in kept]


def _best_fit(sent: Array, received: Array) -> list[_Match]:
    """Where errors leave no clean run: the stretch that correlates best, if beyond chance."""
    size = 1 << (len(sent) + len(received)).bit_length()
    first, second = (np.fft.rfft(1.0 - 2 * bits, size) for bits in (sent, received))
    correlation = np.fft.irfft(second * first.conj())
    shift = int(np.argmax(correlation))
    shift -= size if shift >= len(received) else 0
    start, stop = max(0, -shift), min(len(sent), len(received) - shift)
    if start >= stop or correlation[shift] < _DEVIATIONS * math.sqrt(stop - start):
        return []
    agreement = 1.0 - 2 * (sent[start:stop] != received[start + shift : stop + shift])
    score = np.cumsum(np.append(0, agreement - agreement.mean() / 2))
    end = int(np.argmax(score - np.minimum.accumulate(score)))
    return [_Match(start + int(np.argmin(score[:end])), start + end, shift)]
