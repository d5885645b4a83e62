"""Cycle slips that the receiver did not flag.

A slip is a step within one sample, against how much TEC moves around it. Scintillation raises
that yardstick, so it is not taken for slips. A slip that then hides in it still shows in the
wide lane, which the ionosphere does not touch.
"""

import numpy as np
from scipy import ndimage

from ionosim._util.arrays import Array

_SIGMAS_PER_MEDIAN = 1.4826
_NEIGHBOURS = 21
# Half a cycle on both L1 and L2, the least that a slip can be, is 0.26 TECU.
_SMALLEST_STEP = 0.2
_STEP_SIGMAS = 7
# A deep fade swings each carrier by up to half a cycle, over a few samples.
_LARGEST_SWING = 2.1
_FASTEST_SWING_TIME = 0.5
_WIDE_LANE_SAMPLES = 10
_SMALLEST_WIDE_LANE_STEP = 0.7
_WIDE_LANE_SIGMAS = 5
_JOINT_SIGMAS = 3.3


def find(time: Array, phase_tec: Array, wide_lane: Array) -> Array:
    """True at each sample that begins a new arc, within a stretch without gaps."""
    slipped = np.zeros(len(time), bool)
    if len(time) > 4:
        spans, changes = np.diff(time), np.diff(phase_tec)
        slipped[1:] = _steps_of_tec(spans, changes) | _steps_of_both(changes, np.diff(wide_lane))
    for indices in np.split(np.arange(len(time)), np.flatnonzero(slipped)):
        indices = indices[np.isfinite(wide_lane[indices])]
        if len(indices) > 4:
            slipped[indices[1:]] |= _steps_of_wide_lane(wide_lane[indices], phase_tec[indices])
    return slipped


def _steps_of_tec(spans: Array, changes: Array) -> Array:
    rates = changes / spans
    surprise = _surprise(rates) * spans
    excess = (rates - ndimage.median_filter(rates, 7, mode="mirror")) * spans
    scale = _local_scale(surprise)
    limit = np.maximum(_STEP_SIGMAS * scale, _SMALLEST_STEP)
    # The neighbours of a step are surprising too, but in the opposite sense to their excess.
    stands_out = (surprise * np.sign(excess) > limit) & (np.abs(excess) > np.abs(surprise) / 2)
    beside = np.pad(excess, 1)
    shared = np.maximum(beside[:-2] * np.sign(excess), beside[2:] * np.sign(excess))
    gradual = shared > np.abs(excess) / 8
    swing = gradual & ((np.abs(excess) < _LARGEST_SWING) | (spans > _FASTEST_SWING_TIME))
    huge = np.abs(excess) > np.clip(10 * limit, 5 + spans, 40 + spans)
    return (stands_out & ~swing) | huge


def _steps_of_both(tec_changes: Array, lane_changes: Array) -> Array:
    """Slips come in bursts, which spoil any local yardstick. But a slip on one carrier moves TEC
    and the wide lane together, by about 2 TECU a cycle, and nothing else does."""
    sizes = np.abs(lane_changes)
    if not np.isfinite(sizes).any():
        return np.zeros(len(sizes), bool)
    limit = np.clip(4 * _SIGMAS_PER_MEDIAN * np.nanmedian(sizes), 1.5, 8)
    return (sizes > limit) & (tec_changes * np.sign(lane_changes) > sizes / 2)


def _steps_of_wide_lane(cycles: Array, phase_tec: Array) -> Array:
    sums, at = np.cumsum(np.append(0, cycles - cycles[0])), np.arange(1, len(cycles))
    start, end = (
        np.maximum(at - _WIDE_LANE_SAMPLES, 0),
        np.minimum(at + _WIDE_LANE_SAMPLES, at[-1] + 1),
    )
    signed = (sums[end] - sums[at]) / (end - at) - (sums[at] - sums[start]) / (at - start)
    step = np.abs(signed)
    score = step / np.sqrt(1 / (end - at) + 1 / (at - start))
    # Code noise is white from one sample to the next, or drawn out by multipath and smoothing.
    white = _local_scale(np.diff(cycles)) / np.sqrt(2)
    drawn_out = _SIGMAS_PER_MEDIAN * _running_median(score, 20 * _WIDE_LANE_SAMPLES + 1)
    if len(cycles) < 6 * _WIDE_LANE_SAMPLES:  # a slip would fill most of the median
        drawn_out = white
    sigmas = score / (np.maximum(white, drawn_out) + 1e-9)
    # A weaker step will do where TEC steps with it, which also tells the very sample.
    surprise = _surprise(np.diff(phase_tec))
    along = surprise * np.sign(signed)
    backed = (along > np.maximum(_JOINT_SIGMAS * _local_scale(surprise), 1)) & (
        sigmas > _JOINT_SIGMAS
    )
    merit = np.where(backed, 1e9 * along, score)
    return (
        (merit == ndimage.maximum_filter1d(merit, 2 * _WIDE_LANE_SAMPLES + 1))
        & (step > np.where(backed, 0.5, _SMALLEST_WIDE_LANE_STEP))
        & (backed | (sigmas > _WIDE_LANE_SIGMAS))
    )


def _surprise(values: Array) -> Array:
    """Each value less the mean of its neighbours."""
    around = np.pad(values, 1, "reflect")
    return values - (around[:-2] + around[2:]) / 2


def _local_scale(values: Array) -> Array:
    """A robust deviation of the rougher side, as scintillation may begin or end here."""
    centred, index = _running_median(np.abs(values), _NEIGHBOURS), np.arange(len(values))
    sides = [centred.take(index + side * (_NEIGHBOURS // 2 + 2), mode="clip") for side in (-1, 1)]
    return _SIGMAS_PER_MEDIAN * np.maximum(*sides)


def _running_median(values: Array, size: int) -> Array:
    if len(values) <= size:
        return np.full(len(values), np.median(values))
    return ndimage.median_filter(values, size, mode="mirror")
