"""ionosim ber: a modem's bit error rate."""

import argparse
import copy
import functools
import runpy
import sys
from pathlib import Path
from typing import Any

from ionosim._util.units import pretty
from ionosim.ber import custom, modems, results, sources
from ionosim.ber.isolation import with_place
from ionosim.ber.modem import Modem
from ionosim.ber.resume import OtherSweep
from ionosim.ber.sweep import BITS, ERRORS, PRECISION, WORKERS, sweep
from ionosim.cli import common
from ionosim.config.fields import read_fields
from ionosim.errors import IonosimError
from ionosim.io.output import whole_file
from ionosim.plots import picture

_REFERENCE = (modems.SYMBOL_RATE, modems.CSI, modems.COMBINING)
_OWN = (custom.GUARD_BITS, custom.TIMEOUT)
_RUN = (BITS, ERRORS, PRECISION, WORKERS)


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "ber", "measure a modem's bit error rate", run)
    parser.add_argument("--modem", help=f"{', '.join(modems.NAME.options)}, or your FILE.py")
    parser.add_argument("--commands", nargs=2, metavar=("TX", "RX"), help="or your two commands")
    parser.add_argument("--rate", metavar="S/s", help="of the commands' samples")
    parser.add_argument("--ebn0", nargs="+", metavar="dB", help="per branch")
    parser.add_argument("--snr", nargs="+", metavar="dB", help="instead of Eb/N0")
    parser.add_argument(
        "--sweep",
        nargs="+",
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="a keyword of the channel, and its values",
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster")
    for flag, meaning in (
        ("save", "as JSON, and resume from it"),
        ("csv", "as CSV"),
        ("plot", "as a picture"),
    ):
        parser.add_argument(
            f"--{flag}", type=Path, metavar="FILE", help=f"write the results {meaning}"
        )
    common.add_flags(parser, "modem", (*_REFERENCE, custom.FORMAT, custom.BURST_BITS, *_OWN))
    common.add_flags(parser, "run", _RUN)
    common.add_channel_flags(parser, without=("snr",))


def run(options: argparse.Namespace) -> int:
    over = {name: values for name in ("ebn0", "snr") if (values := getattr(options, name))}
    over |= {name.replace("-", "_"): values for name, *values in options.sweep}
    keywords: dict[str, Any] = common.channel_keywords(options) | common.given_flags(options, _RUN)
    keywords.pop("snr", None)
    if options.plot:
        picture.check(options.plot)
    taken = {path.resolve() for path in (*common.named_files(keywords), Path(options.modem or ""))}
    for path in filter(None, (options.save, options.csv, options.plot)):
        if path.resolve() in taken:
            raise IonosimError(f"{path} is also an input or another output; choose another name")
        taken.add(path.resolve())
        if not path.resolve().parent.is_dir():
            raise IonosimError(f"cannot write {path}: its folder does not exist")
    with common.share_progress("sweep") as progress, common.standard_output_to_error():
        try:
            document = sweep(
                _modem(options),
                over,
                scheduler=options.scheduler,
                save=options.save,
                progress=progress,
                note=common.note,
                **keywords,
            )
        except OtherSweep as error:
            raise IonosimError(error.worded(functools.partial(_flag, options))) from None

    if options.json:
        common.print_json(document)
    else:
        _print_table(document)
    if options.csv:
        with whole_file(options.csv) as stream:
            stream.write(results.as_csv(document).encode())
    if options.plot:
        with whole_file(options.plot) as stream:
            stream.write(picture.render("ber", document, options.plot))
    common.note(f"seed {document['configuration']['seed']}")
    _advise(document["points"])
    _note_inversions(document["points"])
    failures = {point["failure"] for point in document["points"]} - {None}
    for failure in sorted(failures):
        common.note(f"failed: {failure}")
    return int(bool(failures))


def _flag(options: argparse.Namespace, part: str, name: str) -> str:
    """The flag that sets this entry of a saved configuration."""
    if part == "sweep" and name not in ("ebn0", "snr"):
        return "the order of --sweep" if name == "order" else f"--sweep {name}"
    if part == "modem" and name == "name":
        return "--commands or --format" if options.commands else "--modem"
    if part == "modem" and name == "sample_rate":
        return "--rate" if options.commands else "the sample rate of --modem"
    return "--" + name.replace("_", "-")


def _modem(options: argparse.Namespace) -> Modem:
    own = read_fields(
        common.given_flags(options, (custom.BURST_BITS, *_OWN)), (custom.BURST_BITS, *_OWN)
    )
    reference: dict[str, Any] = common.given_flags(options, _REFERENCE)
    if bool(options.modem) == bool(options.commands):
        raise IonosimError("give --modem or --commands")
    if options.modem and not options.modem.lower().endswith(".py"):
        modems.NAME.read(options.modem)
        if "symbol_rate" not in reference:
            raise IonosimError("a reference modem needs --symbol-rate")
        modem = modems.reference_modem(options.modem, **reference)
        own = {name: value for name, value in own.items() if name == "burst_bits"}
    elif reference:
        raise IonosimError("--symbol-rate, --csi and --combining are for the reference modems")
    elif options.modem:
        modem = copy.copy(_load(Path(options.modem)))
        own["files"] = {**modem.files, **sources.of_script(Path(options.modem))}
    elif options.rate is None:
        raise IonosimError("--commands needs --rate, the rate of their samples")
    else:
        modem = custom.CommandModem(
            options.commands[0],
            options.commands[1],
            options.rate,
            options.format or custom.FORMAT.default,
        )
    vars(modem).update(own)
    return modem


def _load(path: Path) -> Modem:
    path.stat()
    folder = str(path.resolve().parent)
    sys.path.insert(0, folder)
    try:
        names = runpy.run_path(str(path), run_name="ionosim_user_modem")
    except Exception as error:
        said = with_place(error)
        raise IonosimError(said if said.startswith(f"{path},") else f"{path}: {said}") from None
    finally:
        # Kept for imports within its functions, but last, where it hides no library from us.
        if folder in sys.path:
            sys.path.remove(folder)
        sys.path.append(folder)
    if not isinstance(names.get("modem"), Modem):
        raise IonosimError(f"{path} must set `modem = ionosim.ber.CustomModem(...)`")
    return names["modem"]


def _print_table(document: dict[str, Any]) -> None:
    points = document["points"]
    names = [*document["configuration"]["sweep"], *results.MEASURED]
    names = [n for n in names if n not in ("lost", "theory") or any(point[n] for point in points)]
    rows = [[_cell(name, point[name]) for name in names] for point in points]
    for row, point in zip(rows, points, strict=True):
        if point["failure"]:
            row[names.index("ber")] = "failed"
    common.print_table([names, *rows])


def _cell(name: str, value: Any) -> str:
    if name == "ssb_filter":
        return "{:g}:{:g}".format(*value)
    if not isinstance(value, float):
        return "-" if value is None else str(value)
    return f"{value:.3e}" if name in results.MEASURED else f"{value:g}"


def _note_inversions(points: list[dict[str, Any]]) -> None:
    inverted, total = (sum(point[key] for point in points) for key in ("inverted", "realisations"))
    if inverted:
        common.note(
            f"warning: the modem's bits came back inverted in {inverted} of {total} realisations, "
            "which count as a BER near 0.5: swap its 0 and 1, or resolve its phase ambiguity"
        )


def _advise(points: list[dict[str, Any]]) -> None:
    short = [point for point in points if (point["advised_seconds"] or 0) > point["seconds"]]
    if short:
        worst = max(short, key=lambda point: point["advised_seconds"] / point["seconds"])
        bits = worst["bits"] * worst["advised_seconds"] / worst["seconds"]
        common.note(
            f"ITU-R F.1487 would run {len(short)} of these points for longer, up to "
            f"{pretty(worst['advised_seconds'], 's', 2)} (--bits {bits:.1e})"
        )
