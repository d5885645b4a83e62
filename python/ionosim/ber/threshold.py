"""The search for the SNR at which a curve crosses an error rate."""

import math
from collections.abc import Sequence
from typing import NamedTuple

_FIRST_STEP, _RESOLUTION = 4.0, 0.5
_LOWEST, _HIGHEST = -80.0, 80.0


class Measured(NamedTuple):
    level: float
    """SNR or Eb/N0, in dB."""
    rate: float
    low: float
    high: float


def next_levels(curve: Sequence[Measured], target: float) -> set[float]:
    """Those to measure next, for a curve in rising order of level; none once it is known.

    The curve's own crossing comes first, then those of its interval's two ends.
    """
    if wanted := _next_level(curve, "rate", target, _RESOLUTION):
        return wanted
    if crossing(curve, "rate", target) is None:
        return set()
    return set().union(
        *(_next_level(curve, end, target, 2 * _RESOLUTION) for end in ("low", "high"))
    )


def crossing(curve: Sequence[Measured], key: str, target: float) -> float | None:
    """The level above which `key` stays under the target, interpolated in log odds."""
    above = _last_above(curve, key, target)
    if above in (-1, len(curve) - 1):
        return None
    before, after = curve[above : above + 2]
    first, second = (_log_odds(point, key) for point in (before, after))
    share = (first - math.log(target / (1 - target))) / (first - second) if first > second else 0.5
    return before.level + min(max(share, 0), 1) * (after.level - before.level)


def _last_above(curve: Sequence[Measured], key: str, target: float) -> int:
    return max((n for n, point in enumerate(curve) if getattr(point, key) > target), default=-1)


def _next_level(curve: Sequence[Measured], key: str, target: float, within: float) -> set[float]:
    above = _last_above(curve, key, target)
    first, last = curve[0], curve[-1]
    step = max(_FIRST_STEP, (last.level - first.level) / 2)
    if above == -1:
        # No lower level gives more errors than guessing does.
        is_out_of_reach = first.level <= _LOWEST or first.rate == 1
        return set() if is_out_of_reach else {max(first.level - step, _LOWEST)}
    if above == len(curve) - 1:
        is_out_of_reach = last.level >= _HIGHEST or last.rate == 0
        return set() if is_out_of_reach else {min(last.level + step, _HIGHEST)}
    before, after = curve[above : above + 2]
    return {(before.level + after.level) / 2} if after.level - before.level > within else set()


def _log_odds(point: Measured, key: str) -> float:
    """A rate of 0 or 1 stands for about half an error, which is an eighth of its interval."""
    rate = getattr(point, key)
    if rate in (0, 1):
        rate = abs(rate - (point.high - point.low) / 8)
    return math.log(rate / (1 - rate))
