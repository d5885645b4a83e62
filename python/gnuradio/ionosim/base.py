"""What every block needs to be safe and fast as a Python block."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from gnuradio import gr

from ionosim._util.arrays import Array
from ionosim.config.fields import Integer
from ionosim.errors import IonosimError

BUFFER_SAMPLES = 131072
_BUFFER = Integer("buffer_samples", "", 0, 2**22)
_WORK_DONE = -1
_ownerless: set["KeptAlive"] = set()


class KeptAlive:
    """For any Python block."""

    def to_basic_block(self) -> Any:
        """Called by `connect`. The scheduler holds no reference to a Python block, and
        crashes if it is collected, so the flowgraph that is connecting it gets one."""
        frame = inspect.currentframe()
        while frame and not isinstance(frame.f_locals.get("self"), gr.hier_block2):
            frame = frame.f_back
        owner = frame.f_locals["self"] if frame else None
        if isinstance(owner, gr.top_block):
            vars(owner).setdefault("_ionosim_blocks", set()).add(self)
        else:  # the Python half of a hierarchical block may itself be collected
            _ownerless.add(self)
        return super().to_basic_block()  # type: ignore[misc]


class Block(KeptAlive, gr.basic_block):  # type: ignore[misc, name-defined, unused-ignore]
    """Subclasses give `transform` if their streams are of one rate, and otherwise `step`."""

    def __init__(
        self,
        name: str,
        inputs: int,
        outputs: int,
        buffer_samples: int,
        kind: Any = np.complex64,
        output_kind: Any = None,
    ) -> None:
        buffer_samples = _BUFFER.read(buffer_samples)
        super().__init__(name, [kind] * inputs, [output_kind or kind] * outputs)
        # Python is fast only in long calls. The history is never read: it is the one way
        # for a block to enlarge the buffer before it.
        self._unread = buffer_samples
        if buffer_samples:
            self.set_history(buffer_samples + 1)
            for port in range(outputs):
                self.set_min_output_buffer(port, 2 * buffer_samples)

    def stop(self) -> bool:
        """GNU Radio notes each buffer's size as its maximum, and then ignores the minimum when
        the flowgraph starts again."""
        for port in range(self.output_signature().max_streams()):
            if 0 < 2 * self._unread <= self.max_output_buffer(port):
                self.set_max_output_buffer(port, -1)
        return True

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        raise NotImplementedError

    def step(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> tuple[int, int]:
        """Returns how many samples it took from each input, and gave to each output."""
        count = min(map(len, (*inputs, *outputs)))
        done = self.work([items[:count] for items in inputs], [items[:count] for items in outputs])
        return done, done

    def work(self, input_items: Sequence[Array], output_items: Sequence[Array]) -> int:
        self.transform(input_items, output_items)
        return len((output_items or input_items)[0])

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [self._unread + 1] * ninputs

    def general_work(self, input_items: Sequence[Array], output_items: Sequence[Array]) -> int:
        try:
            taken, given = self.step([items[self._unread :] for items in input_items], output_items)
        except Exception as error:  # one that escapes would hang the flowgraph
            self.logger.error(f"ending the stream: {error!r}")
            return _WORK_DONE
        self.consume_each(taken)
        return given

    def attempt(self, change: Callable[[], None]) -> bool:
        """Make a live change, and log it if refused: an exception would hang the scheduler
        in a message handler, and abort Qt in a slot."""
        try:
            change()
        except Exception as error:
            reason = error if isinstance(error, IonosimError) else repr(error)
            self.logger.error(f"keeping the old parameters: {reason}")
            return False
        return True
