"""A satellite's two-line elements, from text or from a catalogue."""

import functools
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from ionosim._util.files import read_text
from ionosim.config.fields import FileName, Text
from ionosim.config.loaded_file import FileReader
from ionosim.errors import ParameterError, located, shown

_MOST_BYTES = 2**24
_LINE_LENGTH = 69
_STARTS_A_LINE = re.compile(r"[12] [ \dA-Z]{0,4}\d[A-Z]? +\d|1 [ \dA-Z]{0,4}\d[A-Z ] ")
_NAMED_IN_AN_ERROR = 5
READER = FileReader(lambda file: read_text(file, _MOST_BYTES))


class Elements(NamedTuple):
    name: str
    first: str
    second: str

    @property
    def number(self) -> str:
        return self.first[2:7].strip().lstrip("0")

    @property
    def text(self) -> str:
        return "\n".join(filter(None, self))


@dataclass(frozen=True)
class ElementSource(FileName):
    """A file's name, or the lines themselves."""

    def read(self, value: Any) -> str:
        if isinstance(value, list | tuple) and all(isinstance(line, str) for line in value):
            value = "\n".join(value)
        if isinstance(value, str) and ("\n" in value.strip() or _STARTS_A_LINE.match(value)):
            return value.strip() + "\n"
        return super().read(value)


@dataclass(frozen=True)
class SatelliteName(Text):
    def read(self, value: Any) -> str:
        return super().read(str(value) if type(value) is int else value).strip()


def chosen(source: str, satellite: str | None) -> list[Elements]:
    """Those of one satellite, of which a history has many."""
    if "\n" in source:
        with located("tle"):
            return _chosen(source, satellite)
    with located(source):
        return _chosen(READER.content(source), satellite)


@functools.lru_cache(maxsize=8)
def _chosen(text: str, satellite: str | None) -> list[Elements]:
    found = every = _parse(text)
    if satellite is not None:
        wanted = satellite.upper()
        named = [
            one for one in every if wanted.lstrip("0") == one.number or wanted == one.name.upper()
        ]
        found = named or [one for one in every if wanted in one.name.upper()]
    if len(names := {one.number: one.name or one.number for one in found}) != 1:
        some = list(names.values()) or [one.name or one.number for one in every]
        listed = ", ".join(map(shown, some[:_NAMED_IN_AN_ERROR])) + ", …" * (
            len(some) > _NAMED_IN_AN_ERROR
        )
        if not names:
            raise ParameterError(f"holds no satellite {shown(satellite)}, but {listed}")
        raise ParameterError(f"holds {len(names)} satellites ({listed}): name one as satellite")
    for one in found:
        _check(one)
    return found


def _parse(text: str) -> list[Elements]:
    lines = [line for line in map(str.strip, text.splitlines()) if line and line[0] != "#"]
    found = []
    for index, line in enumerate(lines):
        if not (line.startswith("1 ") and _STARTS_A_LINE.match(line)):
            continue
        if not "".join(lines[index + 1 : index + 2]).startswith("2 "):
            raise ParameterError(f"the line {shown(line)} is not followed by its line 2")
        name = "" if not index or _STARTS_A_LINE.match(lines[index - 1]) else lines[index - 1]
        found.append(Elements(name.removeprefix("0 "), line, lines[index + 1]))
    if not found:
        raise ParameterError("holds no two-line elements: lines that begin with 1 and with 2")
    return found


def _check(elements: Elements) -> None:
    """SGP4 itself reads a damaged line without a word."""
    for line in (elements.first, elements.second):
        if len(line) != _LINE_LENGTH or not line.isascii():
            raise ParameterError(
                f"line {line[0]} of the elements has {len(line)} characters, and must have "
                f"{_LINE_LENGTH} plain ones: was it cut, or were its spaces merged?"
            )
        total = sum(int(sign) if sign.isdigit() else sign == "-" for sign in line[:-1])
        if str(total % 10) != line[-1]:
            raise ParameterError(f"line {line[0]} of the elements fails its checksum")
    if elements.first[2:7] != elements.second[2:7]:
        raise ParameterError("the two lines of the elements are of different satellites")
