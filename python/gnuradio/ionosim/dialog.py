"""What the blocks' definitions ask of us while GNU Radio Companion edits a flowgraph.

GRC evaluates an expression without saying for which block, and can only report that an assertion
failed. So these functions find the block or field on the call stack. If they do not, the field
keeps its usual type, and a bad value is refused when the flowgraph starts.
"""

import ast
import functools
import inspect
import re
import warnings
from pathlib import Path
from typing import Any

from gnuradio import ionosim

from ionosim import IonosimError
from ionosim.config import keyword_table
from ionosim.config.fields import by_name
from ionosim.config.file_keywords import names_a_file
from ionosim.gnss import options as gnss_options
from ionosim.stages import cross_modulation

_WORDS = ("auto", "inf")


def field_type(usual: str) -> str:
    """Text for a quantity such as 12.1 MHz, which is no Python; otherwise the usual type."""
    field = _caller("instance", "parent_block")
    text = field.value.strip() if field else ""
    if text in _WORDS:
        return usual if text in field.parent_flowgraph.namespace else "string"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            expression = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError):
        return "string" if re.match(r"\[?\s*[-+−.\d]", text) else usual
    is_quoted = isinstance(expression, ast.Constant) and isinstance(expression.value, str)
    return "string" if is_quoted else usual


def check() -> bool:
    """Marks the block with the very error that it would raise when the flowgraph starts."""
    block = _caller("self", "templates")
    if block is None or not all(field.is_valid() for field in block.params.values()):
        return True
    call = block.templates.render("make")
    try:
        keywords = block.parent_flowgraph.evaluate("dict" + call[call.index("(") :])
    except Exception as error:
        block.add_error_message(str(error))
        return True
    name = block.key.removeprefix("ionosim_")
    problem = _single_problem(name, keywords)
    if not problem and name != "gnss_monitor" and not _may_change_at_run_time(block, call):
        problem = _joint_problem(block, name, keywords)
    if problem:
        keyword, _, rest = problem.partition(" = ")
        field = block.params.get(keyword)
        if field is not None and field.hide != "all":
            field.add_error_message(f"{field.name} = {rest}")
        else:
            block.add_error_message(problem)
    return True


def check_scope(channel_id: str) -> bool:
    block = _caller("self", "templates")
    if block is None:
        return True
    channels = [
        other.name
        for other in block.parent_flowgraph.iter_enabled_blocks()
        if other.key.startswith("ionosim_") and "block_tags" in other.params
    ]
    if channel_id not in channels and (channel_id or len(channels) != 1):
        choice = ", ".join(channels) or "there is none in this flowgraph"
        block.add_error_message(f"Give the ID of the channel block to show: {choice}")
    return True


def _caller(name: str, attribute: str) -> Any:
    """The nearest local variable of this name, within GRC, that has this attribute."""
    frame = inspect.currentframe()
    while frame:
        if frame.f_globals.get("__name__", "").startswith("gnuradio.grc"):
            found = frame.f_locals.get(name)
            if hasattr(found, attribute):
                return found
        frame = frame.f_back
    return None


def _single_problem(name: str, keywords: dict[str, Any]) -> str | None:
    """Of a keyword by itself."""
    fields = {
        "gnss_monitor": by_name(gnss_options.FIELDS),
        "cross_modulation": by_name(cross_modulation.FIELDS),
    }.get(name)
    try:
        link = getattr(getattr(ionosim, name), "kind", None)
        for keyword, field in (fields or keyword_table.fields_with(link)).items():
            if keywords.get(keyword) is not None and not names_a_file(keyword, keywords[keyword]):
                field.read(keywords[keyword])
    except IonosimError as error:
        return str(error)
    return None


def _may_change_at_run_time(block: Any, call: str) -> bool:
    """A Parameter block's value in the editor may be a mere placeholder."""
    flowgraph = block.parent_flowgraph
    used: set[str] = set()
    texts = [call]
    variables = {variable.name: variable for variable in flowgraph.get_variables()}
    while texts:
        for word in set(re.findall(r"\w+", texts.pop())) - used:
            used.add(word)
            if word in variables:
                texts += [field.value for field in variables[word].params.values()]
    return any(parameter.name in used for parameter in flowgraph.get_parameters())


def _joint_problem(block: Any, name: str, keywords: dict[str, Any]) -> str | None:
    """Of the keywords together. Files are looked for beside the flowgraph, where it will run."""
    folder, keywords, changed = (
        Path(block.parent_flowgraph.grc_file_path or ".").parent,
        dict(keywords),
        [],
    )
    for keyword, value in keywords.items():
        if names_a_file(keyword, value):
            if not (file := folder / Path(value).expanduser()).is_file():
                return None  # it may be written later, or lie on another machine
            keywords[keyword] = str(file)
            changed.append(file.stat().st_mtime_ns)
    problem, outputs = _trial(_Call(name, keywords, changed))
    ports = sum(port.domain == "stream" for port in block.active_sources)
    if not problem and ports and outputs != ports:
        return f"these values give {outputs} outputs, but the block shows {ports}: set its branches"
    return problem


class _Call:
    """Equal to another with the same text, as GRC checks every block at every edit."""

    def __init__(self, name: str, keywords: dict[str, Any], changed: list[int]) -> None:
        self.name, self.keywords, self._text = name, keywords, repr((name, keywords, changed))

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Call) and other._text == self._text


@functools.lru_cache(maxsize=256)
def _trial(call: _Call) -> tuple[str | None, int]:
    """The error of making the block, if there is one, and otherwise its number of outputs."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            block = getattr(ionosim, call.name)(**call.keywords)
    except IonosimError as error:
        return str(error), 0
    return None, block.output_signature().max_streams()
