"""Keeping a Python block alive for as long as a flowgraph may run it, and no longer.

GNU Radio's scheduler holds no reference to a Python block, and crashes if that is collected. So
whatever connects a block keeps it. The Python half of a hierarchical block may itself be
collected while its C++ half runs, so whatever connects that keeps what it keeps in turn.
"""

import inspect
from typing import Any

from gnuradio import gr

_CONNECTING = inspect.getfile(gr.hier_block2)


class KeptAlive:
    """For any Python block."""

    def to_basic_block(self) -> Any:
        """Called by `connect` and `msg_connect`."""
        keep(self)
        return super().to_basic_block()  # type: ignore[misc]


def keep(thing: object) -> None:
    """Hands it to the flowgraph or hierarchical block that is connecting something, if any is."""
    frame = inspect.currentframe()
    while frame and not (frame.f_code.co_filename == _CONNECTING and "self" in frame.f_locals):
        frame = frame.f_back
    if frame and (kept := _kept_by(frame.f_locals["self"])) is not thing:
        kept[id(thing)] = thing


def _kept_by(owner: Any) -> dict[int, object]:
    return vars(owner).setdefault("_ionosim_blocks", {})


def _connect_hierarchical_block(block: Any) -> Any:
    keep(_kept_by(block))
    return block._impl.to_basic_block()


# On the class, as a hierarchical block may be connected before any of our blocks is put into it.
# It has no such method of its own, and would forward the call just so.
gr.hier_block2.to_basic_block = _connect_hierarchical_block
