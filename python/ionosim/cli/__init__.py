"""The `ionosim` command."""

import argparse
import contextlib
import importlib
import io
import os
import re
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

import ionosim
from ionosim.errors import IonosimError, IonosimWarning, unknown

_COMMANDS = (
    "apply",
    "crossmod",
    "live",
    "stations",
    "link",
    "monitor",
    "ber",
    "conform",
    "verify",
    "measure",
    "plot",
    "presets",
    "examples",
    "grc",
    "doctor",
    "install-grc",
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(allow_abbrev=False, **kwargs)
        # So that -5dB and -1e3 are values, as -5 is.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf$)")

    def error(self, message: str) -> NoReturn:
        raise IonosimError(f"{message} (see '{self.prog} --help')")

    def parse_known_args(self, *args: Any, **kwargs: Any) -> Any:
        options, extra = super().parse_known_args(*args, **kwargs)
        for word in extra:
            if word.startswith("--"):
                flags = [flag for flag in self._option_string_actions if flag.startswith("--")]
                raise unknown("flag", word.partition("=")[0], flags)
        return options, extra


def make_parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    parser = _Parser(prog="ionosim", description="Ionospheric radio channels on IQ samples.")
    parser.add_argument("--version", action="version", version=ionosim.__version__)
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    # Each command brings its own libraries, so only the one that is asked for is loaded.
    for name in [name for name in arguments[:1] if name in _COMMANDS] or _COMMANDS:
        importlib.import_module(f"ionosim.cli.{name.replace('-', '_')}").add_to(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    parser = make_parser(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):  # σφ and Fк, in a locale that lacks them
        sys.stdout.reconfigure(errors="replace")
    # Unwind on a plain kill too, so that no partial file stays.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _plain_warnings():
            options = parser.parse_args(arguments)
            status = options.run(options)
        sys.stdout.flush()
        return status or 0
    except IonosimError as error:
        return _fail(str(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _fail("the reader of the output went away")
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        return _fail("interrupted", 130)


@contextlib.contextmanager
def _plain_warnings() -> Iterator[None]:
    """Ours come as one line each, once, without Python's file and line."""
    usual, said = warnings.showwarning, set()

    def show(message: Any, category: type[Warning], *place: Any) -> None:
        if not issubclass(category, IonosimWarning):
            usual(message, category, *place)
        elif str(message) not in said:
            said.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", IonosimWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _fail(reason: str, status: int = 2) -> int:
    print("ionosim:", " ".join(reason.splitlines()), file=sys.stderr)
    return status
