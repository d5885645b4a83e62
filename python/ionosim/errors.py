"""The errors that users meet. Each message is one line and names the cause."""

import contextlib
import difflib
import reprlib
import sys
import warnings
from collections.abc import Iterable, Iterator


class IonosimError(Exception):
    """Something the user can put right."""


class ParameterError(IonosimError, ValueError):
    """A parameter, preset or scenario that describes no channel."""


class LinkClosed(ParameterError):
    """A link that no ray gets through, such as one above its MUF."""


class IonosimWarning(UserWarning):
    """Something that is accepted, but is unlikely to be what the user meant."""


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


def unknown(kind: str, name: object, known: Iterable[str]) -> ParameterError:
    """The error for a name that is not among `known`, with the nearest one that is."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name)[:100].lower(), names, n=1)
    hint = f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(names)}"
    return ParameterError(f"unknown {kind} {shown(name)}; {hint}")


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
