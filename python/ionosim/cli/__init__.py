"""The `ionosim` command."""

import contextlib
import importlib
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import ionosim
from ionosim.cli.parser import Parser, UnknownFlag
from ionosim.errors import IonosimError, IonosimWarning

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
    "completion",
)


def make_parser(arguments: Sequence[str]) -> Parser:
    parser = Parser(
        prog="ionosim",
        description="Emulate HF, satellite and medium-wave channels, and measure modems on them.",
        epilog="'ionosim COMMAND --help' gives examples and the main flags of a command.",
    )
    parser.add_argument("--version", action="version", version=ionosim.__version__)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    # Each command brings its own libraries, so only the one that is asked for is loaded.
    for name in [word.lower() for word in arguments[:1] if word.lower() in _COMMANDS] or _COMMANDS:
        importlib.import_module(f"ionosim.cli.{name.replace('-', '_')}").add_to(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments and arguments[0].lower() == "help":
        arguments = [*arguments[1:], "--help"]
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
    except UnknownFlag as error:
        return _fail(f"{error}{_other_users(error.flag)}")
    except IonosimError as error:
        return _fail(str(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _fail("the reader of the output went away")
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        return _fail("interrupted", 130)


def _other_users(flag: str) -> str:
    """Where a flag that this command lacks does belong, if that is a place or two."""
    users = [f"'{parser.prog}'" for parser in make_parser([]).family() if flag in parser.flags]
    return f". It is a flag of {' and '.join(users)}" if 0 < len(users) <= 2 else ""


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
