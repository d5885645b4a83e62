"""ionosim link: the calculator, for every kind of link."""

import argparse
from pathlib import Path
from typing import Any

from ionosim import calculator, parameters
from ionosim.cli import common, picture
from ionosim.fields import Field
from ionosim.io.output import write_all
from ionosim.links import LINKS, Link
from ionosim.links.link import as_dict
from ionosim.scenario import scenario_text


def add_to(commands: Any) -> None:
    summary = "derive a channel from a description of the link"
    parser = commands.add_parser("link", help=summary, description=summary)
    kinds = parser.add_subparsers(metavar="KIND", dest="kind", required=True)
    for link in LINKS.values():
        parser = common.add_command(kinds, link.kind, link.summary, run)
        parser.add_argument("--save", type=Path, metavar="FILE", help="write it as a scenario")
        parser.add_argument("--plot", type=Path, metavar="FILE", help="draw it: PNG, SVG or PDF")
        common.add_flags(parser, "link", _fields(link))


def run(options: argparse.Namespace) -> None:
    keywords = common.given_flags(options, _fields(LINKS[options.kind]))
    link, results = calculator.solve(options.kind, **keywords)
    files = []
    if options.save:
        files.append((options.save, scenario_text(link).encode()))
    if options.plot:
        files.append((options.plot, picture.render(link.kind, link, options.plot)))
    write_all(files)
    if options.json:
        common.print_json(as_dict(results))
    else:
        common.print_results(results)


def _fields(link: type[Link]) -> tuple[Field, ...]:
    branches = [field for field in parameters.COMMON_FIELDS if field.name == "branches"]
    return (*link.fields, *branches, *link.questions)
