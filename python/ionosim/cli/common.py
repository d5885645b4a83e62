"""Flags, input and output that the commands share."""

import argparse
import contextlib
import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from ionosim._util.arrays import Array
from ionosim._util.units import could_be_a_list, could_part_thousands, pretty
from ionosim.config import keyword_table
from ionosim.config.fields import (
    Choice,
    Field,
    Integer,
    Real,
    RealList,
    Switch,
    only_set,
    read_fields,
)
from ionosim.config.file_keywords import names_a_file
from ionosim.config.link import Result
from ionosim.config.link_registry import LinkKind, all_links, find_link
from ionosim.config.path_keywords import ECHO_FIELDS
from ionosim.config.place_and_date import Date, Place
from ionosim.config.settings import Settings
from ionosim.errors import IonosimError, warn
from ionosim.io import formats, stereo
from ionosim.io.recording import Recording, naming
from ionosim.stages import interference

_CHANNEL_FIELDS = tuple(field for field in keyword_table.FIELDS if field.name != "paths")
_LEADING_TO_MORE_FILES = ("scenario", "interference_file", "replay")
_OF_A_LINK = "link."
_LEAST_GAMMA2 = 1e-9
"""No record could tell a smaller γ² from Rayleigh fading."""

_TRACK = Real("track", "", "Hz", 1, 1e12)


def add_command(
    commands: Any, name: str, summary: str, run: Callable[[argparse.Namespace], int | None]
) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        name, help=summary.replace("%", "%%"), description=f"{summary[:1].upper()}{summary[1:]}."
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.set_defaults(run=run)
    return parser


def add_flags(parser: argparse.ArgumentParser, title: str, fields: Iterable[Field]) -> None:
    group = parser.add_argument_group(title)
    for field in fields:
        _add_flag(group, field, metavar=_metavar(field), help=_help(field))


def add_hidden_flags(parser: argparse.ArgumentParser, fields: Iterable[Field]) -> None:
    """For those that the help describes as a family."""
    for field in fields:
        _add_flag(parser, field, help=argparse.SUPPRESS)


def add_report_flag(parser: argparse.ArgumentParser, usual: str) -> None:
    meaning = f"where the report goes ({usual})"
    parser.add_argument("--report", type=Path, default=Path(usual), metavar="FILE", help=meaning)


def add_channel_flags(parser: argparse.ArgumentParser, without: tuple[str, ...] = ()) -> None:
    """To be called last: where a link's keyword has the name of a flag, the flag keeps it."""
    fields = [field for field in _CHANNEL_FIELDS if field.name not in without]
    add_flags(parser, "channel", fields)
    all_links()
    for field in keyword_table.link_fields():
        if flag_of(field.name) not in parser._option_string_actions:
            _add_flag(parser, field, dest=_OF_A_LINK + field.name, help=argparse.SUPPRESS)
    parser.epilog = "With --link, or a link's scenario, the flags of 'ionosim link KIND' work too."


def _add_flag(to: Any, field: Field, **options: Any) -> None:
    action = to.add_argument(flag_of(field.name), **options, **_form(field))
    action.suggestions = getattr(field, "options", getattr(field, "names", ()))  # for the Tab key


def _metavar(field: Field) -> str:
    if isinstance(field, Real):
        return field.unit.replace("%", "PERCENT") or "NUMBER"
    if isinstance(field, Place | Date):
        return type(field).__name__.upper()
    if isinstance(field, Integer):
        return "N"
    if names_a_file(field.name, "FILE"):
        return "FILE"
    return "NAME" if isinstance(field, Choice | LinkKind) or field.name == "preset" else "VALUE"


def _help(field: Field) -> str:
    text = field.meaning
    if isinstance(field, Choice | LinkKind | Place | Date):
        text += f": {field.allowed}"
    if field.when_unset:
        text += f" ({field.when_unset})"
    return text.replace("%", "%%")


def named_files(keywords: dict[str, Any]) -> list[Path]:
    """The files that these channel keywords read, which no output may replace."""
    named = (Path(text).expanduser() for key, text in keywords.items() if names_a_file(key, text))
    files = list(filter(Path.exists, named))
    own = {name: keywords[name] for name in _LEADING_TO_MORE_FILES if name in keywords}
    with contextlib.suppress(IonosimError):  # which making the channel reports
        files += interference.files_of(Settings().changed(own).values)
    return files


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Before long work, whose results would otherwise be lost or replace an input."""
    taken = {path.resolve() for path in inputs}
    for path in outputs:
        if path.resolve() in taken:
            raise IonosimError(f"{path} is also an input or another output; choose another name")
        taken.add(path.resolve())
        if path.is_dir():
            raise IonosimError(f"cannot write {path}: it is a folder")
        if not path.resolve().parent.is_dir():
            raise IonosimError(f"cannot write {path}: its folder does not exist")


def channel_keywords(options: argparse.Namespace) -> dict[str, str]:
    of_links = {
        name.removeprefix(_OF_A_LINK): value
        for name, value in only_set(vars(options)).items()
        if name.startswith(_OF_A_LINK)
    }
    keywords = given_flags(options, _CHANNEL_FIELDS)
    for field in (
        find_link(keyword_table.LINK.read(keywords["link"])).fields if "link" in keywords else ()
    ):
        if field.name not in keywords and getattr(options, field.name, None) is not None:
            flag = flag_of(field.name)
            note(f"warning: {flag} is this command's own; give the link's in a scenario")
    return keywords | of_links


def given_flags(options: argparse.Namespace, fields: Iterable[Field]) -> dict[str, str]:
    return only_set({field.name: getattr(options, field.name, None) for field in fields})


def read_flags(options: argparse.Namespace, fields: Sequence[Field]) -> dict[str, Any]:
    """The values of those that were given."""
    return read_fields(given_flags(options, fields), fields)


class _Joined(argparse.Action):
    """As one text, in which a comma can then only part two entries."""

    def __call__(self, parser: Any, options: Any, words: Any, flag: Any = None) -> None:
        setattr(options, self.dest, " ".join(words))


class _OneNumber(argparse.Action):
    """A decimal comma is read, but aloud, since its writer may have meant a list."""

    def __call__(self, parser: Any, options: Any, word: Any, flag: Any = None) -> None:
        if could_be_a_list(word) and not could_part_thousands(word):  # that is refused
            warn(f"{flag} takes one number, so {word} is read as {word.replace(',', '.')}")
        setattr(options, self.dest, word)


def _form(field: Field) -> dict[str, Any]:
    """A switch alone means true, and the paths' lists take several words."""
    if field in ECHO_FIELDS:
        return {"nargs": "+", "action": _Joined}
    if isinstance(field, Real) and not isinstance(field, RealList):
        return {"action": _OneNumber}
    return {"nargs": "?", "const": "true"} if isinstance(field, Switch) else {}


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def with_progress(chunks: Iterable[Array], total: int | None, label: str) -> Iterator[Array]:
    """The chunks, with a progress bar. A pipe, which has no end to count toward, gets none."""
    with _bar(label, total=total, disable=total is None, unit="S", unit_scale=True) as bar:
        for chunk in chunks:
            yield chunk
            bar.update(chunk.shape[-1])


@contextlib.contextmanager
def share_progress(label: str) -> Iterator[Callable[[float], object]]:
    """A function that takes the share of the work that is done."""
    with _bar(label, total=1, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:
        yield lambda share: bar.update(max(share - bar.n, 0))


def _bar(label: str, **options: Any) -> Any:
    """It shows only if the work takes a while. A log gets fewer updates than a terminal."""
    delay, interval = (0.3, 0.1) if sys.stderr.isatty() else (5, 5)
    return tqdm(desc=label, delay=delay, mininterval=interval, **options)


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


def print_results(results: list[Result]) -> None:
    tables = [result.value for result in results if isinstance(result.value, list)]
    single = [result for result in results if not isinstance(result.value, list)]
    lines = [(result.label, _text(result).splitlines()) for result in single]
    print_table([["" if n else label, text[n]] for label, text in lines for n in range(len(text))])
    for rows in tables:
        header = [result.label for result in max(rows, key=len)]
        cells = [[*map(_text, row), *[""] * (len(header) - len(row))] for row in rows]
        print()
        print_table([header, *cells])


def _text(result: Result) -> str:
    if isinstance(result.value, str | None):
        return result.value or "unknown"
    if isinstance(result.plain, bool):
        return "yes" if result.value else "no"
    if np.ndim(result.value):
        return "\n".join(" ".join(f"{entry:.3f}" for entry in row) for row in result.value)
    if result.key == "gamma2" and result.value < _LEAST_GAMMA2:
        return "0"
    return pretty(float(result.value), result.unit)


def note(text: str) -> None:
    print(text, file=sys.stderr)


def add_input_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rate", metavar="S/s", help="the sample rate, if neither the file nor its name holds it"
    )
    parser.add_argument(
        "--format", type=str.lower, choices=formats.FORMATS, help="the input's format (by its name)"
    )
    parser.add_argument(
        "--stereo",
        type=str.lower,
        choices=["iq", "audio"],
        help="what the channels of a sound file are (by its name, header and content)",
    )
    parser.add_argument(
        "--track", metavar="N", help="one of its channels, by number from 1 or by frequency (all)"
    )


def stereo_is_iq(options: argparse.Namespace) -> bool | None:
    return None if options.stereo is None else options.stereo == "iq"


def open_input(path: Path, options: argparse.Namespace) -> Recording:
    """By the flags of `add_input_flags`. Its sample rate is then known."""
    recording = formats.open_recording(path, options.format, stereo_is_iq(options))
    if options.stereo and recording.layout.encoding.is_complex != stereo_is_iq(options):
        if recording.layout.encoding.is_complex or recording.layout.channels == 1:
            kind = "IQ" if recording.layout.encoding.is_complex else "one channel of audio"
            recording = recording.warned(f"--stereo has no effect: {path} holds {kind}")
        else:
            with naming(path):
                recording = stereo.interpreted(recording, True)
    if (track := getattr(options, "track", None)) is not None:
        recording = recording.track(_index_of(_TRACK.read(track), recording, path))
    own = recording.layout.sample_rate
    if options.rate is None and own is None:
        raise IonosimError(f"{path} does not hold its sample rate: give --rate")
    rate = keyword_table.SAMPLE_RATE.read(own if options.rate is None else options.rate)
    if not own:
        recording = recording.known_by(sample_rate="--rate")
    elif not math.isclose(rate, own, rel_tol=1e-7):
        recording = recording.known_by(sample_rate="--rate").warned(
            f"--rate {pretty(rate, 'S/s', 8)} overrides the {pretty(own, 'S/s', 8)} that {path} "
            "states; the samples are not resampled"
        )
    return replace(recording, layout=replace(recording.layout, sample_rate=rate))


def tracks_text(recording: Recording) -> str:
    """What `--track` can choose from."""
    listed = ", ".join(pretty(frequency, "Hz", 9) for frequency in recording.frequencies)
    return f"1 to {recording.layout.channels}" + (f", or {listed}" if listed else "")


def describe_input(recording: Recording) -> dict[str, Any]:
    """How it was read, with what told each fact under `from`."""
    layout = recording.layout
    facts = {
        "format": recording.container,
        "signal": "IQ" if layout.encoding.is_complex else "audio",
        "sample_rate": layout.sample_rate,
        "frequency": layout.frequency,
    }
    is_raw = recording.container.startswith("raw")
    usual = dict.fromkeys(facts, "its header") | ({"signal": "its format"} if is_raw else {})
    origins = {name: recording.origins.get(name, usual[name]) for name in facts if facts[name]}
    return facts | {"datatype": layout.encoding.datatype, "from": origins}


def input_summary(path: Path, recording: Recording) -> str:
    found = describe_input(recording)
    texts = {
        "format": found["format"],
        "signal": found["signal"],
        "sample_rate": pretty(found["sample_rate"], "S/s", 8),
        "frequency": f"centre {pretty(found['frequency'] or 0, 'Hz', 11)}",
    }
    by_origin: dict[str, list[str]] = {}
    for name, origin in found["from"].items():
        by_origin.setdefault(origin, []).append(texts[name])
    parts = [f"{', '.join(facts)} (from {origin})" for origin, facts in by_origin.items()]
    return f"{'standard input' if path == formats.STANDARD else path}: {'; '.join(parts)}"


def _index_of(track: float, recording: Recording, path: Path) -> int:
    if track.is_integer() and track <= recording.layout.channels:
        return int(track) - 1
    for index, frequency in enumerate(recording.frequencies):
        if math.isclose(frequency, track, rel_tol=1e-4):
            return index
    raise IonosimError(f"{path} has no such track: give --track {tracks_text(recording)}")
