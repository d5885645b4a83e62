"""An error count on a running stream, whose 95 % interval comes from batches of the run."""

import math
from collections import Counter

import numpy as np

from ionosim.ber.interval import rate_interval

_MOST_MARKS = 1024
_MARKS_IN_A_BATCH = 8
_FEWEST_BATCHES, _MOST_BATCHES = 8, 64
_FADES_IN_A_BATCH = 4
FEWEST_FADES = _FEWEST_BATCHES * _FADES_IN_A_BATCH
"""The correlation times that a run must last for an interval."""


class Batches:
    """Keeps the running totals at marks along the run, which thin out as it grows."""

    def __init__(self) -> None:
        self.trials = self.errors = 0
        self._marks = [(0, 0)]
        self._spacing = 1

    def add(self, trials: int, errors: int) -> None:
        """The next bits or frames, and the errors among them."""
        self.trials += trials
        self.errors += errors
        if self.trials - self._marks[-1][0] >= self._spacing:
            self._marks.append((self.trials, self.errors))
            if len(self._marks) > _MOST_MARKS:
                del self._marks[1::2]
                self._spacing = 2 * self.trials // _MOST_MARKS

    def interval(self, fade: float, cluster: float) -> tuple[float, float] | None:
        """The lower and the upper end of the rate, or None while the run is too short.

        Args:
            fade: The bits or frames in one correlation time of the fading; 0 without fading.
            cluster: The errors that one fade may cause.
        """
        count = min(
            _MOST_BATCHES,
            len(self._marks) // _MARKS_IN_A_BATCH,
            int(self.trials / max(_FADES_IN_A_BATCH * fade, 1)),
        )
        if count < _FEWEST_BATCHES:
            return None
        # The batches cover the whole run, so that the interval is about the very rate shown.
        trials, errors = np.array([*self._marks, (self.trials, self.errors)], float).T
        totals = np.interp(np.linspace(0, self.trials, count + 1), trials, errors)
        size = math.ceil(self.trials / count)
        each = np.minimum(np.diff(totals.round()), size).astype(int)
        low, high = rate_interval(Counter(each.tolist()), size, cluster)
        stretch = size * count / self.trials
        return low * stretch, min(high * stretch, 1)
