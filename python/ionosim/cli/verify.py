"""ionosim verify: is the channel what it says?"""

import argparse
import math
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ionosim.cli import common
from ionosim.config.keyword_table import SAMPLE_RATE
from ionosim.config.scenario import as_plain
from ionosim.errors import IonosimError
from ionosim.io.output import whole_file
from ionosim.plots import picture
from ionosim.verify import Check, Verification, report, verify, verify_appendix_e
from ionosim.verify.appendix_e import AUDIO, BANDWIDTH, CHANNEL_KEYWORDS
from ionosim.verify.fading import SNAPSHOTS

_PICTURE = Path("plots.png")
_RATE = "48k"


def add_to(commands: Any) -> None:
    parser = common.add_command(
        commands, "verify", "sound a channel and check it against theory", run
    )
    parser.add_argument(
        "--rate",
        metavar="S/s",
        help=f"the sample rate ({_RATE}; with --appendix-e, 4 samples a symbol)",
    )
    common.add_report_flag(parser, "verify.html")
    parser.add_argument(
        "--appendix-e",
        action="store_true",
        help="validate the simulator by MIL-STD-188-110C Appendix E, on that standard's channels; "
        f"of the channel's flags it takes only {_flags(CHANNEL_KEYWORDS)}",
    )
    common.add_flags(parser, "with --appendix-e", [BANDWIDTH, AUDIO])
    common.add_flags(parser, "sounding", [SNAPSHOTS])
    common.add_channel_flags(parser)


def run(options: argparse.Namespace) -> int:
    keywords = _keywords(options)
    picture.check(_PICTURE)
    with whole_file(options.report, common.named_files(keywords)) as stream:
        result, page = (_appendix_e if options.appendix_e else _sounding)(options.rate, keywords)
        stream.write(page.encode())
    if options.json:
        common.print_json(
            {
                "passed": result.passed,
                "sample_rate": result.sample_rate,
                "parameters": as_plain(result.parameters),
                "checks": list(map(_plain, result.checks)),
            }
        )
    else:
        common.print_table(report.table(result))
    common.note(
        f"{options.report}: {report.verdict(result.passed)}, seed {result.parameters['seed']}"
    )
    return int(not result.passed)


def _keywords(options: argparse.Namespace) -> dict[str, Any]:
    own = common.given_flags(options, [BANDWIDTH, AUDIO])
    if own and not options.appendix_e:
        raise IonosimError(f"give --appendix-e, or leave out {_flags(own)}")
    keywords = common.channel_keywords(options) | common.given_flags(options, [SNAPSHOTS])
    if options.appendix_e and (others := [n for n in keywords if n not in CHANNEL_KEYWORDS]):
        raise IonosimError(
            f"--appendix-e sets its own channels and lengths: leave out {_flags(others)}"
        )
    return keywords | own


def _sounding(rate: str | None, keywords: dict[str, Any]) -> tuple[Verification, str]:
    sample_rate = SAMPLE_RATE.read(_RATE if rate is None else rate)
    with common.share_progress("sounding") as progress:
        result = verify(sample_rate, progress=progress, **keywords)
    png = picture.render("verify", result.curves, _PICTURE) if result.curves else None
    return result, report.page(result, png)


def _appendix_e(rate: str | None, keywords: dict[str, Any]) -> tuple[Verification, str]:
    with common.share_progress("tones") as progress:
        result = verify_appendix_e(rate, progress=progress, **keywords)
    png = picture.render("appendix_e", result.curves, _PICTURE)
    return result, report.appendix_e_page(result, png)


def _plain(check: Check) -> dict[str, Any]:
    """JSON has no NaN, so what could not be measured is null."""
    measured = check.measured if math.isfinite(check.measured) else None
    return asdict(check) | {"measured": measured, "passed": check.passed}


def _flags(names: Iterable[str]) -> str:
    return ", ".join(map(common.flag_of, names))
