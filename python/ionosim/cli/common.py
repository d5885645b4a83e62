"""Flags and output that the commands share."""

import argparse
import contextlib
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from tqdm import tqdm

from ionosim import parameters
from ionosim.arrays import Array
from ionosim.fields import Choice, Field, Real, Switch, only_set

_CHANNEL_FIELDS = tuple(field for field in parameters.FIELDS if field.name != "paths")


def add_command(
    commands: Any, name: str, summary: str, run: Callable[[argparse.Namespace], int | None]
) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.set_defaults(run=run)
    return parser


def add_flags(parser: argparse.ArgumentParser, title: str, fields: Iterable[Field]) -> None:
    group = parser.add_argument_group(title, "Numbers take units (30kHz, 70ms). Defaults in ( ).")
    for field in fields:
        metavar, meaning = "VALUE", field.meaning
        if isinstance(field, Real):
            metavar = field.unit or "NUMBER"
        elif isinstance(field, Choice):
            meaning += ": " + ", ".join(field.options)
        group.add_argument(_flag(field), metavar=metavar, help=meaning, **_bare(field))


def add_channel_flags(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "channel", _CHANNEL_FIELDS)
    for field in parameters.LINK_FIELDS:
        parser.add_argument(_flag(field), help=argparse.SUPPRESS, **_bare(field))
    parser.epilog = "With --link, or a link's scenario, the flags of 'ionosim link KIND' work too."


def channel_keywords(options: argparse.Namespace) -> dict[str, str]:
    return given_flags(options, (*_CHANNEL_FIELDS, *parameters.LINK_FIELDS))


def given_flags(options: argparse.Namespace, fields: Iterable[Field]) -> dict[str, str]:
    return only_set({field.name: getattr(options, field.name) for field in fields})


def _bare(field: Field) -> dict[str, Any]:
    """A switch alone means true."""
    return {"nargs": "?", "const": "true"} if isinstance(field, Switch) else {}


def _flag(field: Field) -> str:
    return "--" + field.name.replace("_", "-")


def with_progress(chunks: Iterable[Array], total: int | None, label: str) -> Iterator[Array]:
    """The chunks, with a progress bar if they take a while. A log gets fewer updates,
    and a pipe, which has no end to count toward, gets none."""
    delay, interval = (0.3, 0.1) if sys.stderr.isatty() else (5, 5)
    with tqdm(
        total=total,
        disable=total is None,
        desc=label,
        unit="S",
        unit_scale=True,
        delay=delay,
        mininterval=interval,
    ) as bar:
        for chunk in chunks:
            yield chunk
            bar.update(chunk.shape[-1])


@contextlib.contextmanager
def standard_output_to_error() -> Iterator[None]:
    """GNU Radio and its drivers log to standard output, which is kept for results."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def note(text: str) -> None:
    print(text, file=sys.stderr)
