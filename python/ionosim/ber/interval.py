"""The 95 % interval of an error rate, from the error counts of independent realisations.

It is Gaffke's bound: a quantile of the counts' mean under random weights, with
one more realisation added that is as bad, or as good, as can be expected. For realisations of
one trial each that is Clopper and Pearson's interval. Neither end falls when an error is added.
"""

import math
from collections.abc import Mapping

import numpy as np

from ionosim._util.arrays import Array

_TAIL = 0.025


def rate_interval(histogram: Mapping[int, int], trials: int, cluster: float) -> tuple[float, float]:
    """The lower and the upper end.

    Args:
        histogram: For each number of errors, the realisations that had so many.
        trials: The bits or frames of one realisation.
        cluster: The errors that one fade or other event may cause. It stands for the events
            that are too rare to have been drawn.
    """
    errors, counts = np.array(sorted(histogram.items()), float).T
    realisations = counts.sum()
    mean = errors @ counts / realisations
    # The fewer the realisations, the less their extremes say of the next one.
    reach = cluster + (1 + 4 / math.sqrt(realisations)) * math.sqrt(cluster * mean)
    doubt = 1 + 2 / realisations
    worst = min(max(errors.max() * doubt, mean + reach), trials)
    best = max(min(errors.min() / doubt, mean - reach), 0)
    counts = np.append(counts, 1)
    low = -_upper_quantile(-np.append(errors, best), counts)
    return low / trials + 0.0, _upper_quantile(np.append(errors, worst), counts) / trials


def _upper_quantile(values: Array, counts: Array) -> float:
    """Of the mean of the values under Dirichlet weights with these counts."""
    from scipy.optimize import brentq

    mean, largest = values @ counts / counts.sum(), values.max()
    if values.min() == largest:
        return float(largest)
    offsets = (values - mean) / (largest - mean)
    deviation = math.sqrt(offsets**2 @ counts) / (counts.sum() + 1)
    nearest, furthest = min(deviation, 1) / 4, 1 - 1e-9
    level = brentq(
        lambda level: _chance_above_zero(offsets - level, counts) - _TAIL,
        nearest,
        furthest,
        xtol=1e-12 * nearest,
    )
    return float(mean + level * (largest - mean))


def _chance_above_zero(factors: Array, shapes: Array) -> float:
    """Of a weighted sum of gamma variables, by Lugannani and Rice's saddle-point formula."""
    from scipy.optimize import brentq
    from scipy.special import ndtr

    factors = factors / factors.max()
    saddle = brentq(lambda s: shapes @ (factors / (1 - s * factors)), 0, 1 - 1e-15, xtol=1e-300)
    root = math.sqrt(2 * shapes @ np.log1p(-saddle * factors))
    scaled = saddle * math.sqrt(shapes @ (factors / (1 - saddle * factors)) ** 2)
    density = math.exp(-(root**2) / 2) / math.sqrt(2 * math.pi)
    return float(ndtr(-root) + density * (1 / scaled - 1 / root))
