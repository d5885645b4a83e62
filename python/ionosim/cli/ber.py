"""ionosim ber: modems' bit and frame error rates, and what a reader must know of them."""

import argparse
import functools
import math
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from ionosim._util.console import keyword_name
from ionosim._util.units import could_be_a_list, pretty, split_list
from ionosim.ber import results, resume
from ionosim.ber.plan import EBN0, MOST_POINTS
from ionosim.ber.results import Document
from ionosim.ber.sweep import (
    BITS,
    ERRORS,
    FRAMES,
    PRECISION,
    SNR_REFERENCE,
    THRESHOLD,
    WORKERS,
    sweep,
)
from ionosim.cli import common, modem_flags
from ionosim.config import keyword_table
from ionosim.config.fields import Field, Real, RealList
from ionosim.config.link_registry import LINKS
from ionosim.config.place_and_date import Date
from ionosim.errors import IonosimError, warn
from ionosim.io.output import whole_file
from ionosim.plots import picture

_RUN = (BITS, FRAMES, ERRORS, PRECISION, THRESHOLD, SNR_REFERENCE, WORKERS)

_RATES = ("ber", "ci_low", "ci_high", "theory", "fer", "fer_low", "fer_high")
_FEW_BURSTS, _SHORTEST_FRAME = 10, 4
_OF_BITS = ("bits", "errors", "ber", "ci_low", "ci_high")


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "ber", "measure modems' bit and frame error rates", run)
    for name, meaning in (("ebn0", "Eb/N0 in each branch"), ("snr", "the SNR, in place of Eb/N0")):
        parser.add_argument(
            f"--{name}",
            nargs="+",
            action="extend",
            metavar="dB",
            help=f"{meaning}: values, or start:step:stop",
        )
    parser.add_argument(
        "--sweep",
        nargs="+",
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="measure for each of these values of a channel's keyword; may be repeated",
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster there")
    parser.add_argument(
        "--load",
        nargs="+",
        action="extend",
        default=[],
        type=Path,
        metavar="FILE",
        help="saved results, to show alone or beside the modems",
    )
    for flag, meaning in (
        ("save", "as JSON, and resume from it"),
        ("csv", "as CSV"),
        ("plot", "as a picture"),
    ):
        parser.add_argument(
            f"--{flag}", type=Path, metavar="FILE", help=f"write the results {meaning}"
        )
    modem_flags.add_to(parser)
    common.add_flags(parser, "run", _RUN)
    common.add_channel_flags(parser, without=("snr",))


def run(options: argparse.Namespace) -> int:
    keywords: dict[str, Any] = common.channel_keywords(options) | common.given_flags(options, _RUN)
    keywords.pop("snr", None)
    if options.plot:
        picture.check(options.plot)
    inputs = [*common.named_files(keywords), *modem_flags.named_files(options), *options.load]
    common.check_outputs(filter(None, (options.save, options.csv, options.plot)), inputs)
    runs = [run for path in options.load for run in _loaded(path)]
    runs += _measured(options, keywords, runs[0]["configuration"]["seed"] if runs else None)
    document = results.together(runs)

    if options.json:
        common.print_json(document)
    else:
        _print_results(document)
    if options.csv:
        with whole_file(options.csv) as stream:
            stream.write(results.as_csv(document).encode())
    if options.plot:
        labelled = dict(zip(results.labels(runs), runs, strict=True))
        with whole_file(options.plot) as stream:
            stream.write(picture.render("ber", {"labelled": labelled}, options.plot))
    for line in _remarks(runs):
        common.note(line)
    return int(any(point["failure"] for run in runs for point in run["points"]))


def _loaded(path: Path) -> list[results.Document]:
    runs = results.read(path)
    if runs[0]["version"] == 1:
        warn(resume.version_1_caveat(path))
    for made in (run["configuration"] for run in runs):
        link = LINKS.get(made["channel"].get("link"))
        if link and made.get("link_revision", 1) < link.revision:
            warn(f"the {link.kind} link's model has been corrected since {path} was measured")
        if "timeline" in made["channel"] and "revision" not in made and runs[0]["version"] > 1:
            warn(resume.revision_caveat(path))
    if not all(run["complete"] for run in runs):
        warn(f"{path} holds a sweep that was not finished")
    return runs


def _measured(
    options: argparse.Namespace, keywords: dict[str, Any], seed: int | None
) -> list[results.Document]:
    """`seed` is that of loaded results, whose fades a new modem is to meet."""
    over, makers = _axes(options), modem_flags.makers(options)
    if not (makers or options.load):
        raise IonosimError("give --modem, --commands or --recording (see 'ionosim ber --help')")
    if not makers and (over or keywords or options.save):
        raise IonosimError("give --modem, --commands or --recording; --load alone measures nothing")
    if not makers:
        return []
    with common.share_progress("sweep") as progress, common.standard_output_to_error():
        try:
            document = sweep(
                [modem for make in makers if (modem := make({}))],
                over,
                scheduler=options.scheduler,
                save=options.save,
                names=options.name,
                progress=progress,
                note=common.note,
                **{"seed": seed} | keywords,
            )
        except resume.OtherSweep as error:
            raise IonosimError(error.worded(functools.partial(_flag, options))) from None
    return results.runs_of(document)


def _axes(options: argparse.Namespace) -> dict[str, list[Any]]:
    given = [(name, words) for name in ("ebn0", "snr") if (words := getattr(options, name))]
    given += [(keyword_name(name), words) for name, *words in options.sweep]
    fields = {
        field.name: field for field in (EBN0, *keyword_table.FIELDS, *keyword_table.link_fields())
    }
    axes: dict[str, list[Any]] = {}
    for name, words in given:
        axes.setdefault(name, []).extend(_values(fields.get(name), words))
    return axes


def _dates(field: Date, word: str) -> list[str]:
    """A date has colons of its own, so a row is start/step/stop."""
    if word.count("/") != 2:
        return word.split(",")
    first, step, last = word.split("/")
    start, stop = (datetime.fromisoformat(field.read(end)) for end in (first, last))
    stride = timedelta(seconds=Real("the step of date", "", "s", 60, 1e9).read(step))
    if not 0 <= (count := (stop - start) // stride) < MOST_POINTS:
        raise field.refusal(word, f"is not a rising row of up to {MOST_POINTS} dates")
    return [(start + index * stride).isoformat() for index in range(count + 1)]


def _values(field: Field | None, words: list[str]) -> Iterator[Any]:
    """Between numbers a comma parts two values, and start:step:stop gives a row of them."""
    if isinstance(field, Date):
        yield from (date for word in words for date in _dates(field, word))
        return
    if not isinstance(field, Real) or isinstance(field, RealList):
        yield from words
        return
    for word in filter(None, (part for text in words for part in _entries(field, text))):
        if ":" not in word:
            yield word
            continue
        number = Real(field.name, "", field.unit, -1e30, 1e30)
        start, step, stop, *_ = *map(number.read, word.split(":")), math.nan
        count = (stop - start) / step if step and word.count(":") == 2 else math.nan
        if not (count == 0 or 1 - 1e-9 <= count < MOST_POINTS):
            reason = f"is not start:step:stop, as 0:5:20 is, for up to {MOST_POINTS} values"
            raise field.refusal(word, reason)
        yield from (
            float(f"{round(start + n * step, 12):.12g}") for n in range(int(count + 1e-9) + 1)
        )


def _entries(field: Field, text: str) -> list[str]:
    try:
        if ":" in text and any(map(could_be_a_list, text.split(":"))):
            raise ValueError("is ambiguous: write decimals with a point, and part values by spaces")
        return split_list(re.sub(r"\s*:\s*", ":", text))
    except ValueError as error:
        raise field.refusal(text, str(error)) from None


def _flag(options: argparse.Namespace, part: str, name: str) -> str:
    """The flag that sets this entry of a saved configuration."""
    if part == "sweep" and name not in ("ebn0", "snr"):
        return "the order of --sweep" if name == "order" else f"--sweep {name}"
    if part == "modem" and name == "name":
        return "--modem" if options.modem else "the commands or their --format"
    if part == "modem" and name == "sample_rate":
        return "the sample rate of --modem" if options.modem else "--rate"
    return "--name" if name == "label" else common.flag_of(name)


def _print_results(document: Document) -> None:
    rows = results.rows(document)
    names = [name for name in rows[0] if name != "failure"]
    hidden = [
        name
        for name in ("lost", "theory", "throughput")
        if all(row.get(name) is None or (name == "lost" and not row[name]) for row in rows)
    ]
    if "frames" in names and not any(row["bits"] for row in rows):
        hidden += _OF_BITS
    names = [name for name in names if name not in hidden]
    table = [[_cell(name, row[name]) for name in names] for row in rows]
    for cells, row in zip(table, rows, strict=True):
        if row["failure"]:
            cells[names.index("ber" if "ber" in names else "fer")] = "failed"
    common.print_table([names, *table])
    runs = results.runs_of(document)
    for run, label in zip(runs, results.labels(runs), strict=True):
        for found in run.get("thresholds", ()):
            print(_threshold(run, found, [label] if len(runs) > 1 else []))


def _remarks(runs: list[Document]) -> Iterator[str]:
    seeds = list({run["configuration"]["seed"]: None for run in runs})
    other_fades = ": these runs met different fades" if len(seeds) > 1 else ""
    yield f"seed {', '.join(map(str, seeds))}{other_fades}"
    yield from _conditions(runs)
    points = [point for run in runs for point in run["points"]]
    yield from _advice(points)
    if any(0 < point["realisations"] < _FEW_BURSTS and point["bits"] for point in points):
        yield "few bursts make wide intervals: raise --bits, or lower --burst-bits"
    for run, label in zip(runs, results.labels(runs), strict=True):
        yield from _floors(run, label)
        inverted, total = (
            sum(p[key] for p in run["points"]) for key in ("inverted", "realisations")
        )
        frame_bytes = run["configuration"]["modem"].get("frame_bytes") or _SHORTEST_FRAME
        if frame_bytes < _SHORTEST_FRAME and any(point["lost"] for point in run["points"]):
            yield (
                f"warning: {label} loses frames of under {_SHORTEST_FRAME} bytes, and one between "
                "two lost ones cannot be found, so its error rates read too high"
            )
        if inverted:
            yield (
                f"warning: the bits of {label} came back inverted in {inverted} of {total} "
                "realisations, which count as a BER near 0.5: resolve its phase ambiguity"
            )
    for failure in sorted({point["failure"] for point in points} - {None}):
        yield f"failed: {failure}"


def _conditions(runs: list[Document]) -> Iterator[str]:
    """What the table does not show, and a reader might assume otherwise."""
    made = [run["configuration"] for run in runs]
    if all({*own["channel"], *own["sweep"]} <= {"ebn0", "snr", "noise_bw"} for own in made):
        yield "no fading was asked for, so the channel has noise alone"
    for run, label in zip(runs, results.labels(runs), strict=True):
        if "noise_bw" in run:
            whose = f" of {label}" if len(runs) > 1 else ""
            yield f"the SNR{whose} holds in {pretty(run['noise_bw'], 'Hz')} (see --noise-bw)"


def _cell(name: str, value: Any) -> str:
    if name == "ssb_filter" and value:
        return "{:g}:{:g}".format(*value)
    if name == "link_snr" and isinstance(value, float):
        return f"{value:.1f}"
    if name == "frequency" and isinstance(value, float):
        return pretty(value, "Hz", 9).replace(" ", "")
    if not isinstance(value, float):
        return "-" if value is None else " ".join(str(value).split())
    return (
        f"{value:.3e}"
        if name in _RATES
        else f"{value:.5g}"
        if name == "throughput"
        else f"{value:g}"
    )


def _curve(run: Document, values: dict[str, Any]) -> list[str]:
    names = [name for name in run["configuration"]["sweep"] if name not in ("ebn0", "snr")]
    return [f"{name} {_cell(name, values[name])}" for name in names]


def _threshold(run: Document, found: dict[str, Any], label: list[str]) -> str:
    configuration = run["configuration"]
    rate = "FER" if any(point["frames"] for point in run["points"]) else "BER"
    level = "Eb/N0" if "ebn0" in configuration["sweep"] else "SNR"
    head = ", ".join([f"{rate} {configuration['threshold']:g}", *label, *_curve(run, found)])
    if found["threshold"] is None:
        return f"threshold for {head}: none; the curve does not cross that rate"
    low, high = (
        "unknown" if found[key] is None else f"{found[key]:.2f}"
        for key in ("threshold_low", "threshold_high")
    )
    return f"threshold for {head}: {level} {found['threshold']:.2f} dB (95 %: {low} to {high})"


def _floors(run: Document, label: str) -> Iterator[str]:
    if floored := [point for point in run["points"] if point["floor"]]:
        curves = "; ".join(filter(None, (", ".join(_curve(run, point)) for point in floored)))
        yield (
            f"{label} has a floor from delay spread{f' at {curves}' if curves else ''}: "
            "it does not equalise these echoes, so some of its errors stay at any power"
        )


def _advice(points: list[dict[str, Any]]) -> Iterator[str]:
    short = [point for point in points if (point["advised_seconds"] or 0) > point["seconds"]]
    if short:
        worst = max(short, key=lambda point: point["advised_seconds"] / point["seconds"])
        bits = worst["bits"] * worst["advised_seconds"] / worst["seconds"]
        yield (
            f"ITU-R F.1487 advises a longer run for {len(short)} of these points: up to "
            f"{pretty(worst['advised_seconds'], 's', 2)} of signal (--bits {bits:.1e})"
        )
