"""ionosim monitor: from a GNSS receiver's data to the bands of a link."""

import argparse
import csv
import io
import signal
from pathlib import Path
from typing import Any

from ionosim._util.units import pretty
from ionosim.cli import common
from ionosim.gnss import Monitor, Report
from ionosim.gnss import options as keywords
from ionosim.io.output import write_all
from ionosim.plots import picture

_COLUMNS = (
    ("time", "time", ""),
    ("satellite", "satellite", ""),
    ("elevation", "elev., °", ""),
    ("tec", "TEC, TECU", ""),
    ("tec_sigma", "σN, TECU", ""),
    ("s4", "S4", ""),
    ("sigma_phi", "σφ, rad", ""),
    ("gamma2", "γ²", ""),
    ("link_s4", "link's S4", ""),
    ("dispersion_bw", "Fд", "Hz"),
    ("coherence_bw", "Fк", "Hz"),
    ("limited_by", "limited by", ""),
    ("reason", "remark", ""),
)


def add_to(commands: Any) -> None:
    summary = "derive TEC, Fд and Fк from a GNSS receiver's data"
    parser = common.add_command(commands, "monitor", summary, run)
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="RINEX, UBX, NovAtel, ISMR or CSV; - is a pipe",
    )
    for flag, meaning in (("--nav", "RINEX navigation data"), ("--bias", "Bias-SINEX code biases")):
        parser.add_argument(
            flag, type=Path, action="append", default=[], metavar="FILE", help=meaning
        )
    for flag, meaning in (
        ("--csv", "write the windows as CSV"),
        ("--plot", "draw them: PNG, SVG or PDF"),
        ("--save", "write a scenario that replays them"),
    ):
        parser.add_argument(flag, type=Path, metavar="FILE", help=meaning)
    common.add_flags(parser, "processing", keywords.PROCESSING)
    common.add_flags(parser, "your link", keywords.LINK)
    common.add_flags(parser, "replay", keywords.REPLAY)


def run(options: argparse.Namespace) -> None:
    if options.plot:
        picture.check(options.plot)
    given = common.given_flags(options, keywords.FIELDS)
    source = Monitor(options.files, options.nav, options.bias, **given)
    if source.is_live:  # a stream has no other end
        signal.signal(signal.SIGINT, lambda *_: source.stop.set())
    with common.share_progress("reading") as source.on_progress:
        report = Report(source)
    files = []
    if options.csv:
        files.append((options.csv, _csv(report).encode()))
    if options.save:
        files.append((options.save, report.scenario_text().encode()))
    if options.plot:
        files.append((options.plot, picture.render("monitor", report, options.plot)))
    write_all(files, [*options.files, *options.nav, *options.bias])
    document = report.as_dict()
    if options.json:
        common.print_json(document)
    elif not files:
        _print_table(report)
    for heading in ("read", "skipped"):
        if counts := [f"{count} {what}" for what, count in document[heading].items()]:
            common.note(f"{heading.title()}: {'; '.join(counts)}.")
    if document["skipped_systems"]:
        common.note(f"Systems not used: {', '.join(document['skipped_systems'])}.")
    for note in report.notes + (report.replay_notes() if options.save else []):
        common.note(note)
    for path, _ in files:
        common.note(f"Wrote {path}, from {len(report.rows)} windows.")


def _csv(report: Report) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, report.rows[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(report.rows)
    return text.getvalue()


def _print_table(report: Report) -> None:
    filled = [c for c in _COLUMNS if any(row.get(c[0]) is not None for row in report.rows)]
    cells = [[_cell(key, row[key], unit) for key, _, unit in filled] for row in report.rows]
    common.print_table([[label for _, label, _ in filled], *cells])


def _cell(key: str, value: Any, unit: str) -> str:
    if isinstance(value, float) and key != "time":
        return pretty(0.0 if abs(value) < 1e-9 else value, unit, 3)
    return "" if value is None else str(value)
