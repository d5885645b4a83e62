"""ionosim verify: is the channel what it says?"""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ionosim.cli import common
from ionosim.config.scenario import as_plain
from ionosim.io.output import whole_file
from ionosim.plots import picture
from ionosim.verify import report, verify
from ionosim.verify.fading import SNAPSHOTS

_PICTURE = Path("plots.png")


def add_to(commands: Any) -> None:
    parser = common.add_command(
        commands, "verify", "sound a channel and check it against theory", run
    )
    parser.add_argument("--rate", metavar="S/s", default="48k", help="the sample rate (48k)")
    parser.add_argument(
        "--report", type=Path, default=Path("verify.html"), metavar="FILE", help="(verify.html)"
    )
    common.add_flags(parser, "sounding", [SNAPSHOTS])
    common.add_channel_flags(parser)


def run(options: argparse.Namespace) -> int:
    keywords: dict[str, Any] = common.channel_keywords(options) | common.given_flags(
        options, [SNAPSHOTS]
    )
    picture.check(_PICTURE)
    with whole_file(options.report, common.named_files(keywords)) as stream:
        with common.share_progress("sounding") as progress:
            result = verify(options.rate, progress=progress, **keywords)
        png = picture.render("verify", result.curves, _PICTURE) if result.curves else None
        stream.write(report.page(result, png).encode())
    if options.json:
        checks = [asdict(check) | {"passed": check.passed} for check in result.checks]
        common.print_json(
            {"passed": result.passed, "parameters": as_plain(result.parameters), "checks": checks}
        )
    else:
        common.print_table(report.table(result))
    common.note(
        f"{options.report}: {report.verdict(result.passed)}, seed {result.parameters['seed']}"
    )
    return int(not result.passed)
