"""CSV as people and spreadsheets save it."""

import csv
import itertools
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ionosim.errors import ParameterError, located

_HEADING = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]])?")
_VERSION_LINE = re.compile(r"#\s*version\W*(\d{1,9})\W*", re.IGNORECASE)
_OPEN_QUOTE = re.compile(r'(^|[,;\t|]) *"')
_LINES_OF_A_CELL = 50
_DECIMAL_COMMA = re.compile(r"^([+-]?\d+),(\d+)")


@dataclass(frozen=True)
class Columns:
    names: list[str]
    """In lower case, with underscores for spaces."""
    units: list[str]
    """As in the heading `time (ms)`."""
    delimiter: str

    @classmethod
    def from_heading(cls, line: str) -> "Columns":
        delimiter = max(",;\t|", key=line.count)
        found = [match for cell in _split(line, delimiter) if (match := _HEADING.fullmatch(cell))]
        names = [re.sub(r"[\s-]+", "_", match[1].lower()) for match in found]
        return cls(names, [match[2] or "" for match in found], delimiter)

    def cells(self, line: str) -> dict[str, str]:
        """The cells that are filled, by name."""
        cells = _split(line, self.delimiter)
        if any(cell and not any(self.names[n : n + 1]) for n, cell in enumerate(cells)):
            raise ParameterError("a value stands under no heading")
        if self.delimiter == ";":  # as saved where the comma is the decimal mark
            cells = [_DECIMAL_COMMA.sub(r"\1.\2", cell) for cell in cells]
        return {name: cell for name, cell in zip(self.names, cells, strict=False) if cell}

    def with_units(self, line: str) -> dict[str, str]:
        """As `cells`, each followed by the unit of its heading."""
        units = dict(zip(self.names, self.units, strict=True))
        return {name: f"{cell} {units[name]}".strip() for name, cell in self.cells(line).items()}


def under_heading(
    lines: Iterable[str], is_heading: Callable[[list[str]], bool], wanted: str, version: int = 1
) -> Iterator[tuple[str, Columns, str]]:
    """Place, columns and text of each line below the first whose names suit `is_heading`."""
    columns = None
    for number, line in _rows(lines):
        line = line.strip(" ")
        if (stated := _VERSION_LINE.fullmatch(line)) and int(stated[1]) > version:
            raise ParameterError(f"version {stated[1]} is newer than this gr-ionosim reads")
        if line.startswith("# " if columns else "#"):  # but a spreadsheet's #REF! is no comment
            continue
        if columns:
            yield f"line {number}", columns, line
            continue
        with located(f"line {number}"):
            candidate = Columns.from_heading(line)
        if is_heading(candidate.names):
            columns, named = candidate, list(filter(None, candidate.names))
            if len(set(named)) < len(named):
                raise ParameterError(f"line {number}: two columns have the same name")
    if not columns:
        raise ParameterError(f"has no heading with {wanted}")


def _rows(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """With their numbers. A quoted cell may run over several lines, which are joined."""
    numbered = enumerate(lines, 1)
    waiting: deque[tuple[int, str]] = deque()
    while entry := waiting.popleft() if waiting else next(numbered, None):
        number, line = entry
        if not line.startswith("#") and _OPEN_QUOTE.search(line) and line.count('"') % 2:
            waiting.extend(itertools.islice(numbered, _LINES_OF_A_CELL - len(waiting)))
            closing = next((n for n, (_, text) in enumerate(waiting) if text.count('"') % 2), None)
            if closing is not None:
                line = " ".join([line, *(waiting.popleft()[1] for _ in range(closing + 1))])
        yield number, line


def _split(line: str, delimiter: str) -> list[str]:
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise ParameterError(f"not valid CSV: {error}") from None
    return [cell.strip() for cell in row]
