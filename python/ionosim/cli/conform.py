"""ionosim conform: does a modem meet a table of requirements?"""

import argparse
from pathlib import Path
from typing import Any

from ionosim.ber.sweep import WORKERS
from ionosim.cli import common, modem_flags
from ionosim.conform import conform, load_table, report, table_names
from ionosim.conform.judge import SEED, TIME_SHARE
from ionosim.conform.table import Table
from ionosim.errors import IonosimError
from ionosim.io.output import whole_file
from ionosim.plots import picture

_RUN = (TIME_SHARE, SEED, WORKERS)
_PICTURE = Path("curve.png")


def add_to(commands: Any) -> None:
    parser = common.add_command(
        commands, "conform", "judge a modem by a table of requirements", run
    )
    parser.add_argument(
        "table",
        metavar="TABLE",
        help=f"your FILE.yaml, or {', '.join(table_names())}; with no modem, its rows are listed",
    )
    parser.add_argument(
        "--rows",
        nargs="+",
        action="extend",
        default=[],
        metavar="ROW",
        help="numbers, or words in their names (all that fit the modem)",
    )
    parser.add_argument(
        "--through-radios", action="store_true", help="add the table's allowance to each SNR"
    )
    common.add_report_flag(parser, "conform.html")
    parser.add_argument(
        "--save", type=Path, metavar="FILE", help="save the counts, and resume from them"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster there")
    modem_flags.add_to(parser)
    common.add_flags(parser, "run", _RUN)


def run(options: argparse.Namespace) -> int:
    table, makers = load_table(options.table), modem_flags.makers(options)
    if not makers:
        _list_rows(table, options.json)
        return 0
    if len(makers) > 1 or options.name:
        raise IonosimError("conform judges one modem, and takes no --name")
    for entry in options.set:
        if any((name := entry.partition("=")[0]) in row.settings for row in table.rows):
            raise IonosimError(f"--set {name} would override the table's own {name}")
    picture.check(_PICTURE)
    inputs = [Path(options.table), *modem_flags.named_files(options)]
    common.check_outputs(filter(None, (options.report, options.save)), inputs)
    given: dict[str, Any] = common.given_flags(options, _RUN)
    with common.share_progress("conform") as progress, common.standard_output_to_error():
        result = conform(
            table,
            makers[0],
            rows=options.rows,
            through_radios=options.through_radios,
            scheduler=options.scheduler,
            save=options.save,
            progress=progress,
            note=common.note,
            **given,
        )
    if options.json:
        common.print_json(result)
    else:
        common.print_table(report.table(result))
    for row in result["rows"]:
        if row["passed"] is not None and row["remark"]:
            common.note(f"{report.label(row)}: {row['remark']}")
    with whole_file(options.report) as stream:
        stream.write(
            report.page(result, lambda row: picture.render("conform", row, _PICTURE)).encode()
        )
    common.note(f"{options.report}: {report.summary(result)}; seed {result['seed']}")
    return int(not result["passed"])


def _list_rows(table: Table, as_json: bool) -> None:
    if as_json:
        common.print_json(vars(table) | {"rows": [vars(row) for row in table.rows]})
        return
    print(*filter(None, (table.title, table.source, table.note)), "", sep="\n")
    rows = [
        [
            report.label({"row": number, "name": row.name}),
            f"{row.snr:g}",
            f"{'BER' if row.ber else 'FER'} {row.limit:.3g}",
            report.duration(row.time) if row.time else "by F.1487",
            " ".join(f"{name}={value}" for name, value in row.settings.items()),
        ]
        for number, row in enumerate(table.rows, 1)
    ]
    common.print_table([["row", "SNR, dB", "limit", "time", "settings"], *rows])
