"""For a block that gives out another number of samples than it takes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ionosim._util.arrays import Array


class Backlog:
    """Output that waits for room, and where among it each input sample lands.

    Input sample n comes out at (n + `delay`)·`ratio`.
    """

    def __init__(self, ratio: float, delay: int = 0) -> None:
        self._ratio, self._delay = ratio, delay
        self._rows: Array = np.empty((0, 0))
        self._taken = self._given = 0

    def __len__(self) -> int:
        return self._rows.shape[1]

    def pass_tags(self, block: Any, count: int, ports: int) -> None:
        """Those of the next `count` input samples. To be called before `add`."""
        first_in = block.nitems_read(0) - self._taken
        first_out = block.nitems_written(0) - self._given
        for tag in block.get_tags_in_window(0, 0, count):
            offset = first_out + round((tag.offset - first_in + self._delay) * self._ratio)
            for port in range(ports):
                block.add_item_tag(port, offset, tag.key, tag.value, tag.srcid)

    def add(self, taken: int, output: Array) -> None:
        """What so many input samples became. The backlog must be empty."""
        self._taken += taken
        self._rows = np.atleast_2d(output)

    def give(self, outputs: Sequence[Array]) -> int:
        """Fills the outputs as far as it can, and returns how far."""
        count = min(len(self), len(outputs[0]))
        for output, row in zip(outputs, self._rows, strict=False):
            output[:count] = row[:count]
        self._rows = self._rows[:, count:]
        self._given += count
        return count
