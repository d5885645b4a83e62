"""What every block needs to be safe and fast as a Python block."""

import functools
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from gnuradio import gr
from gnuradio.gr.gateway import py_io_signature
from gnuradio.ionosim.internals import KeptAlive

from ionosim._util.arrays import Array
from ionosim.config.fields import Integer
from ionosim.errors import IonosimError

BUFFER = Integer(
    "buffer_samples",
    "the most samples that the block takes in one call",
    0,
    2**22,
    "samples",
    label="Buffer",
    unset="4 ms, or GNU Radio's own size if that is more",
)
BUFFER_SAMPLES = 2**18
"""The most that a buffer sized by time takes in one call; more would be no faster."""
STOCK_CALL_BYTES = 32768
"""GNU Radio's own buffers hold twice this."""
_BUFFER_TIME = 0.004
_WORK_DONE = -1


def call_size(buffer_samples: int | None, sample_rate: float) -> int:
    """Python is fast only in long calls, but buffers that stand full delay the signal."""
    if buffer_samples is not None:
        return BUFFER.read(buffer_samples)
    return min(int(_BUFFER_TIME * sample_rate) // 1024 * 1024, BUFFER_SAMPLES)


class _ConsoleLog:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, level: str) -> Callable[[str], None]:
        return lambda text: print(f"{self._name} :{level}: {text}", file=sys.stderr, flush=True)


class PythonBlock(KeptAlive, gr.basic_block):  # type: ignore[misc, name-defined, unused-ignore]
    """Kept alive by its flowgraph, and with a `logger`, which GNU Radio gives only from 3.10.5."""

    _arguments: dict[str, Any]

    def __init_subclass__(cls) -> None:
        """Notes the arguments that a block is made with, for `follow_dialog`."""
        if make := vars(cls).get("__init__"):

            @functools.wraps(make)
            def noting(block: Any, *positional: Any, **arguments: Any) -> None:
                vars(block).setdefault("_arguments", dict(arguments))
                make(block, *positional, **arguments)

            cls.__init__ = noting  # type: ignore[method-assign, assignment, unused-ignore]

    def __getattr__(self, name: str) -> Any:
        try:
            return super().__getattr__(name)
        except AttributeError:
            if name != "logger":
                raise
            return _ConsoleLog(self.name())

    def follow_dialog(self, arguments: Mapping[str, Any]) -> None:
        """For GRC's fields that have no setter: says so if their variable has changed."""
        for name, value in arguments.items():
            if not is_same(value, first := self._arguments.get(name)):
                self.logger.error(
                    f"{name} cannot change while the flowgraph runs, and stays {first!r}: start "
                    f"the flowgraph again for {value!r}"
                )

    def attempt(
        self, change: Callable[[], None], otherwise: str = "keeping the old parameters"
    ) -> bool:
        """Logs a failure: an exception would hang the scheduler, and abort Qt in a slot."""
        try:
            change()
        except Exception as error:
            self.logger.error(f"{otherwise}: {_reason(error)}")
            return False
        return True


class Block(PythonBlock):
    """Subclasses give `transform` if their streams are of one rate, and otherwise `step`."""

    def __init__(
        self,
        name: str,
        inputs: int,
        outputs: int,
        buffer_samples: int,
        kind: Any = np.complex64,
        output_kind: Any = None,
        optional_streams: bool = False,
    ) -> None:
        buffer_samples = BUFFER.read(buffer_samples)
        signatures = (
            py_io_signature(0 if optional_streams else count, count, [each] * count)
            for count, each in ((inputs, kind), (outputs, output_kind or kind))
        )
        super().__init__(name, *signatures)
        is_large = buffer_samples * np.dtype(kind).itemsize > STOCK_CALL_BYTES
        self._call_size = buffer_samples if is_large else 0
        self._has_started = False
        self._ask_for_buffers()

    def start(self) -> bool:
        if not self._has_started:  # GNU Radio starts a block again after each unlock
            self._has_started = True
            self.attempt(self._introduce)
        if self._call_size:
            self.set_output_multiple(1)
        return True

    def stop(self) -> bool:
        self._ask_for_buffers()
        return True

    def _introduce(self) -> None:
        """Logs what the user should know of it, once."""

    def _ask_for_buffers(self) -> None:
        """Buffers are made while a block is stopped, and hold twice its multiple on each side."""
        if self._call_size:
            self.set_output_multiple(self._call_size)

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        raise NotImplementedError

    def work(self, input_items: Sequence[Array], output_items: Sequence[Array]) -> int:
        self.transform(input_items, output_items)
        return len((output_items or input_items)[0])

    def step(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> tuple[int, int]:
        """Returns how many samples it took from each input, and gave to each output."""
        count = min(map(len, (*inputs, *outputs)))
        done = self.work([items[:count] for items in inputs], [items[:count] for items in outputs])
        return done, done

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [1] * ninputs

    def general_work(self, input_items: Sequence[Array], output_items: Sequence[Array]) -> int:
        try:
            taken, given = self.step(input_items, output_items)
        except Exception as error:  # one that escapes would hang the flowgraph
            self.logger.error(f"ending the stream: {_reason(error)}")
            return _WORK_DONE
        self.consume_each(taken)
        return given


def is_same(one: Any, other: Any) -> bool:
    return bool(np.array_equal(np.asarray(one, object), np.asarray(other, object)))


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, IonosimError) else repr(error)
