"""The errors that users meet. Each message is one line and names the cause."""

import contextlib
import difflib
import re
import reprlib
import sys
import warnings
from collections.abc import Iterable, Iterator

_LEAST_LIKENESS = 0.75
_SWAPPED_LETTERS = 0.8
_MOST_LISTED = 12


class IonosimError(Exception):
    """The base class of the errors that a user can put right. Its message names the cause."""


class ParameterError(IonosimError, ValueError):
    """Raised when a keyword, preset or scenario is refused. It is also a `ValueError`."""


class LinkClosed(ParameterError):
    """The `ParameterError` for a link that no ray gets through, such as one above its MUF."""


class IonosimWarning(UserWarning):
    """Warns of something that is accepted, but is unlikely to be what the user meant."""


def warn(text: str) -> None:
    """Raises an IonosimWarning that points at the caller's own line, not at ours."""
    frame, level = sys._getframe(), 1
    while frame.f_back and "ionosim" in frame.f_globals.get("__name__", "").split(".")[:2]:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, IonosimWarning, stacklevel=level)


def shown(value: object) -> str:
    """A value as short, one-line text, however large it is."""
    if isinstance(value, float):
        return f"{value:g}"
    if isinstance(value, int) and value.bit_length() > 128:
        return f"a number of {value.bit_length()} bits"
    brief = reprlib.Repr()
    brief.maxlevel, brief.maxstring = 2, 60
    return " ".join(brief.repr(value).split())


def close_names(name: str, known: Iterable[str]) -> list[str]:
    """Those that `name` could be a slip for, or a part of: at most three, the best first."""

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, text[:100].lower()))

    typed, likeness = letters(name), {}
    for other in known:
        meant = letters(other)
        likeness[other] = difflib.SequenceMatcher(None, typed, meant).ratio()
        if typed[:1] == meant[:1] and sorted(typed) == sorted(meant):
            likeness[other] = max(likeness[other], _SWAPPED_LETTERS)
    best = max(likeness, key=likeness.__getitem__, default=None)
    longer = [other for other in likeness if len(typed) > 2 and letters(other).startswith(typed)]
    longer = longer or [other for other in likeness if typed in re.split("[-_]", other)]
    if longer and best is not None and likeness[best] < 1:
        return longer[:3]
    return [best] if best is not None and likeness[best] >= _LEAST_LIKENESS else []


def unknown(
    kind: str, name: object, known: Iterable[str], advice: str = "the manual lists them"
) -> ParameterError:
    """The error for a name that is not among `known`.

    It offers the names that are close; if none is, a short list of all; or else `advice`.
    """
    names = list(known)
    if close := close_names(str(name), names):
        advice = f"did you mean {' or '.join(map(repr, close))}?"
    elif len(names) <= _MOST_LISTED:
        advice = f"choose from {', '.join(names)}"
    return ParameterError(f"unknown {kind} {shown(name)}; {advice}")


@contextlib.contextmanager
def located(where: str) -> Iterator[None]:
    """Put `where`, if any, before the message of a ParameterError raised within."""
    try:
        yield
    except ParameterError as error:
        where = " ".join(where.splitlines())
        if where and not str(error).startswith(f"{where}: "):
            error.args = (f"{where}: {error}",)
        raise
