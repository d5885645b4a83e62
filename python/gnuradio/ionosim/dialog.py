"""What the blocks' definitions ask of us while GNU Radio Companion edits a flowgraph."""

import ast
import functools
import re
import warnings
from pathlib import Path
from typing import Any

from gnuradio import ionosim
from gnuradio.ionosim.internals import EditedBlock, typed_text

from ionosim import IonosimError
from ionosim.config import keyword_table
from ionosim.config.fields import by_name
from ionosim.config.file_keywords import names_a_file
from ionosim.gnss import options as gnss_options
from ionosim.stages import cross_modulation

_WORDS = ("auto", "inf")


def field_type(usual: str) -> str:
    """Text for a quantity such as 12.1 MHz, which is no Python; otherwise the usual type."""
    text, is_variable = typed_text()
    if text in _WORDS:
        return usual if is_variable else "string"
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
    if (block := EditedBlock.being_checked()) is None:
        return True
    block.allow_bypass()
    block.list_typed_choices()
    if block.has_valid_fields and (problem := _problem(block)):
        block.mark(problem)
    return True


def check_scope(channel_id: str) -> bool:
    if (block := EditedBlock.being_checked()) is None:
        return True
    channels = block.channels_beside()
    if channel_id not in channels and (channel_id or len(channels) != 1):
        choice = ", ".join(channels) or "there is none in this flowgraph"
        block.mark(f"Give the ID of the channel block to show: {choice}")
    return True


def _problem(block: EditedBlock) -> str | None:
    try:
        keywords = block.keywords()
    except Exception as error:
        return str(error)
    problem = _single_problem(block.kind, keywords)
    # A Parameter block's value in the editor may be a mere placeholder.
    if problem or block.kind == "gnss_monitor" or block.rests_on_a_parameter():
        return problem
    return _joint_problem(block, keywords)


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


def _joint_problem(block: EditedBlock, keywords: dict[str, Any]) -> str | None:
    """Of the keywords together. Files are looked for beside the flowgraph, where it will run."""
    keywords, changed = dict(keywords), []
    for keyword, value in keywords.items():
        if names_a_file(keyword, value):
            if not (file := block.folder / Path(value).expanduser()).is_file():
                return None  # it may be written later, or lie on another machine
            keywords[keyword] = str(file)
            changed.append(file.stat().st_mtime_ns)
    problem, outputs = _trial(_Call(block.kind, keywords, changed))
    ports = block.stream_outputs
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
