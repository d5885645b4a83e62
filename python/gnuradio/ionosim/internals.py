"""All that rests on private parts of GNU Radio and GRC, and so may need mending for a new release.

The scheduler holds no reference to a Python block, and crashes if that is collected. So whatever
connects a block keeps it. The Python half of a hierarchical block may itself be collected while
its C++ half runs, so whatever connects that keeps what it keeps in turn.

GRC evaluates an expression without saying for which block, and can only report that an assertion
failed. So the block or field is found on the call stack. If it is not, the field keeps its usual
type, and a bad value is refused when the flowgraph starts.
"""

import gc
import inspect
import re
import weakref
from collections.abc import Iterator
from pathlib import Path
from types import FrameType
from typing import Any

import pmt
from gnuradio import gr

_CONNECTING = inspect.getfile(gr.hier_block2)


class KeptAlive:
    """For any Python block."""

    def to_basic_block(self) -> Any:
        """Called by `connect` and `msg_connect`."""
        keep(self)
        return super().to_basic_block()  # type: ignore[misc]


class _Keeper:
    """The blocks of ours in a flowgraph or a hierarchical block, and the keepers within it."""

    def __init__(self) -> None:
        self.kept: dict[int, object] = {}
        self.may_be_in: weakref.WeakSet[_Keeper] = weakref.WeakSet()
        self.is_secured = False

    def blocks(self, seen: set["_Keeper"]) -> Iterator[object]:
        seen.add(self)
        for thing in list(self.kept.values()):
            if not isinstance(thing, _Keeper):
                yield thing
            elif thing not in seen:
                yield from thing.blocks(seen)


_FLOWGRAPHS: weakref.WeakSet[_Keeper] = weakref.WeakSet()


def keep(block: object) -> None:
    """Hands it to the flowgraph or hierarchical block that is connecting something, if any is."""
    if (owner := _connecting()) is None:
        return
    keeper = _keeper_of(owner)
    keeper.kept[id(block)] = block
    _secure(owner, keeper)


def flowgraph_around(block: object) -> list[object]:
    """Our blocks in the same flowgraph as this one."""
    flowgraphs = (list(keeper.blocks(set())) for keeper in list(_FLOWGRAPHS))
    return next((found for found in flowgraphs if any(each is block for each in found)), [])


def _keeper_of(owner: Any) -> _Keeper:
    if keeper := vars(owner).get("_ionosim_keeper"):
        return keeper
    keeper = owner._ionosim_keeper = _Keeper()
    if isinstance(owner, gr.top_block):
        _FLOWGRAPHS.add(keeper)
        return keeper
    own = owner.to_basic_block

    def to_basic_block() -> Any:
        if (parent := _connecting()) is not None and (outer := _keeper_of(parent)) is not keeper:
            for guessed in keeper.may_be_in:
                guessed.kept.pop(id(keeper), None)
            keeper.may_be_in.clear()
            outer.kept[id(keeper)] = keeper
            _secure(parent, outer)
        return own()

    owner.to_basic_block = to_basic_block
    return keeper


def _secure(owner: Any, keeper: _Keeper) -> None:
    """It may have been connected already, unseen. So all others keep it, until one connects it."""
    if isinstance(owner, gr.top_block) or keeper.is_secured:
        return
    keeper.is_secured = True
    for other in gc.get_objects():
        is_owner = issubclass(type(other), gr.hier_block2) and "_impl" in vars(other)
        if is_owner and other is not owner:
            _keeper_of(other).kept[id(keeper)] = keeper
            keeper.may_be_in.add(_keeper_of(other))


def _connecting() -> Any:
    callers = (f.f_locals for f in _frames() if f.f_code.co_filename == _CONNECTING)
    return next((names["self"] for names in callers if "self" in names), None)


def _frames() -> Iterator[FrameType]:
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        yield frame


def post(block: Any, port: str, message: Any) -> None:
    """As if another block had sent it."""
    block.to_basic_block()._post(pmt.intern(port), message)


class EditedBlock:
    """A block on GRC's canvas."""

    def __init__(self, block: Any) -> None:
        self._block, self._flowgraph = block, block.parent_flowgraph
        self.kind: str = block.key.removeprefix("ionosim_")
        self.folder = Path(self._flowgraph.grc_file_path or ".").parent

    @classmethod
    def being_checked(cls) -> "EditedBlock | None":
        block = _within_grc("self", "templates")
        return None if block is None else cls(block)

    @property
    def has_valid_fields(self) -> bool:
        return all(field.is_valid() for field in self._block.params.values())

    @property
    def stream_outputs(self) -> int:
        return sum(port.domain == "stream" for port in self._block.active_sources)

    def keywords(self) -> dict[str, Any]:
        """Those that the generated script will pass. It raises whatever they raise."""
        call = self._block.templates.render("make")
        return self._flowgraph.evaluate("dict" + call[call.index("(") :])

    def channels_beside(self) -> list[str]:
        """The IDs of the flowgraph's channel blocks."""
        blocks = self._flowgraph.iter_enabled_blocks()
        return [b.name for b in blocks if b.key.startswith("ionosim_") and "block_tags" in b.params]

    def rests_on_a_parameter(self) -> bool:
        used: set[str] = set()
        texts = [self._block.templates.render("make")]
        variables = {variable.name: variable for variable in self._flowgraph.get_variables()}
        while texts:
            for word in set(re.findall(r"\w+", texts.pop())) - used:
                used.add(word)
                if word in variables:
                    texts += [field.value for field in variables[word].params.values()]
        return any(parameter.name in used for parameter in self._flowgraph.get_parameters())

    def mark(self, problem: str) -> None:
        """At the field that the problem starts with, if that is shown."""
        keyword, _, rest = problem.partition(" = ")
        field = self._block.params.get(keyword)
        if field is not None and field.hide != "all":
            field.add_error_message(f"{field.name} = {rest}")
        else:
            self._block.add_error_message(problem)

    def allow_bypass(self) -> None:
        """GRC counts hidden ports against its Bypass, and still calls a block that it left out."""
        block = self._block
        callbacks = type(block).get_callbacks
        block.get_callbacks = lambda: [] if block.get_bypassed() else callbacks(block)
        if "message_ports" in block.params:
            first_ports = block.sinks[:1], block.sources[:1]
            is_single = (block.active_sinks, block.active_sources) == first_ports
            block.can_bypass = lambda: is_single

    def list_typed_choices(self) -> None:
        """The Qt dialog does not open if a drop-down holds anything but one of its options."""
        for field in self._block.params.values():
            if field.options and not field.is_enum():
                field.options.pop(vars(field).pop("_ionosim_option", None), None)
                if field.value not in field.options:
                    field.options[field.value] = field._ionosim_option = field.value


def typed_text() -> tuple[str, bool]:
    """What stands in the field whose type GRC asks for, and whether that is a variable's name."""
    field = _within_grc("instance", "parent_block")
    text = field.value.strip() if field else ""
    return text, bool(text) and text in field.parent_flowgraph.namespace


def _within_grc(name: str, attribute: str) -> Any:
    """The nearest local variable of this name that has this attribute."""
    own = (f for f in _frames() if f.f_globals.get("__name__", "").startswith("gnuradio.grc"))
    return next((found for f in own if hasattr(found := f.f_locals.get(name), attribute)), None)
