"""The one interface of everything that a signal passes."""

import copy
import functools
import os
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.config import keyword_table
from ionosim.config.fields import Choice, Integer, names
from ionosim.config.timeline import Timeline
from ionosim.errors import warn
from ionosim.model.limits import MAX_POSITION

POSITION = Integer("position", "a sample index", 0, MAX_POSITION)
_Self = TypeVar("_Self", bound="Stage")


class Stage(ABC):
    """The interface of everything that a stream of samples passes, such as a `Chain`.

    A stage can be copied or pickled, and the copy carries on with the same output. Samples run
    along an array's last axis. A first axis, if there is one, runs through the branches.
    """

    @abstractmethod
    def process(self, samples: ArrayLike) -> Array:
        """Returns the output for the next piece of the stream, however the stream is cut."""

    @property
    def latency(self) -> int:
        """The number of input samples by which `process` delays the signal. It is fixed."""
        return 0

    @abstractmethod
    def seek(self, position: int) -> None:
        """Jumps to the input sample of index `position`, as if silence had come before it."""

    @property
    @abstractmethod
    def given(self) -> dict[str, Any]:
        """A dict of the keywords that make this stage again, without the sample rate."""

    def __repr__(self) -> str:
        rate = [f"{self.sample_rate:.12g}"] if hasattr(self, "sample_rate") else []
        keywords = (f"{name}={_brief(value)}" for name, value in self.given.items())
        return f"{type(self).__name__}({', '.join([*rate, *keywords])})"

    def __copy__(self: _Self) -> _Self:
        """Two stages that shared their memory of the stream would each spoil the other's."""
        return copy.deepcopy(self)


class UsersStage(Stage):
    """One that users make from keywords, and might try to change by assigning to those."""

    @abstractmethod
    def _is_keyword(self, name: str) -> bool:
        """Whether a user may take an attribute of this name for a way to change the signal."""

    if not TYPE_CHECKING:  # or mypy would take any attribute for a valid one

        def __setattr__(self, name: str, value: Any) -> None:
            if name[0] != "_" and self._is_keyword(name):
                refuse_assignment(self, name)
            super().__setattr__(name, value)


def kernels_in_use() -> str:
    """The fastest kernels that this CPU runs, unless IONOSIM_KERNELS names others."""
    return _kernels_named(os.environ.get("IONOSIM_KERNELS"))


@functools.cache
def _kernels_named(name: str | None) -> str:
    names = tuple(_engine.kernel_names())
    return Choice("IONOSIM_KERNELS", "", names).read(name or names[0])


def refuse_assignment(owner: object, name: str) -> None:
    """For `channel.snr = 0`, which Python would accept and the signal would never notice."""
    kind = type(owner)
    changeable = hasattr(kind, "update") and name not in (*keyword_table.FIXED_NAMES, "headroom")
    advice = f"call update({name}=...)" if changeable else f"make a new {kind.__name__}"
    text = f"assigning to {name} does not change the signal: {advice}"
    # A program may well keep a label such as `frequency` there, and its own subclass any name.
    if (
        name in names(keyword_table.link_fields())
        or "ionosim" not in kind.__module__.split(".")[:2]
    ):
        warn(text)
    else:
        raise AttributeError(text)


def _brief(value: Any) -> str:
    if isinstance(value, Timeline):
        frames = value.keyframes()
        return repr(frames) if len(frames) <= 8 else f"<{len(frames)} keyframes>"
    return "float('inf')" if isinstance(value, float) and value == np.inf else repr(value)
