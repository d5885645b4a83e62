"""For a block that has more to give than its output has room for."""

from collections.abc import Sequence

import numpy as np

from ionosim._util.arrays import Array


class Backlog:
    """Output that waits, as a row for each port."""

    def __init__(self) -> None:
        self._rows: Array = np.empty((0, 0))

    def __len__(self) -> int:
        return self._rows.shape[1]

    def put(self, output: Array) -> None:
        """The backlog must be empty."""
        self._rows = np.atleast_2d(output)

    def give(self, outputs: Sequence[Array]) -> int:
        """Fills the outputs as far as it can, and returns how far."""
        count = min(len(self), len(outputs[0]))
        for output, row in zip(outputs, self._rows, strict=False):
            output[:count] = row[:count]
        self._rows = self._rows[:, count:]
        return count
