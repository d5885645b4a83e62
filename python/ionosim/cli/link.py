"""ionosim link: the calculator, for every kind of link."""

import argparse
from pathlib import Path
from typing import Any

from ionosim import calculator
from ionosim.cli import common
from ionosim.config import combining, keyword_table
from ionosim.config.fields import Field, read_fields
from ionosim.config.link import Link, as_dict
from ionosim.config.link_registry import all_links, find_link, load_failures
from ionosim.config.scenario import scenario_text
from ionosim.config.settings import Settings
from ionosim.errors import IonosimError
from ionosim.io.output import write_all
from ionosim.plots import picture

_WITH_OWN_PLOT = ("hf", "circuit", "sat", "mw")


def add_to(commands: Any) -> None:
    summary = "derive a channel from a description of the link"
    parser = commands.add_parser("link", help=summary, description=f"{summary.capitalize()}.")
    kinds = parser.add_subparsers(title="kinds of link", metavar="KIND", dest="kind", required=True)
    for failure in load_failures():
        common.note(f"warning: {failure}")
    for link in all_links().values():
        parser = common.add_command(kinds, link.kind, link.summary, run)
        parser.add_argument("--scenario", type=Path, metavar="FILE", help="start from a saved one")
        parser.add_argument("--save", type=Path, metavar="FILE", help="write it as a scenario")
        parser.add_argument("--plot", type=Path, metavar="FILE", help="draw it: PNG, SVG or PDF")
        common.add_flags(parser, "link", _fields(link))


def run(options: argparse.Namespace) -> None:
    keywords = common.given_flags(options, _fields(find_link(options.kind)))
    inputs = common.named_files(keywords)  # not the scenario, which may be updated in place
    if options.scenario:
        values = Settings().changed({"scenario": options.scenario}).values
        if values.get("link") != options.kind:
            raise IonosimError(f"{options.scenario} holds no {options.kind} link")
        own = {field.name: field for field in _fields(find_link(options.kind))}
        saved = {name: value for name, value in values.items() if name in own}
        keywords = combining.overlay(saved, read_fields(keywords, own.values()), options.kind)
    link, results = calculator.solve(options.kind, **keywords)
    files = []
    if options.save:
        files.append((options.save, scenario_text(link).encode()))
    if options.plot:
        plot = link.kind if link.kind in _WITH_OWN_PLOT else "paths"
        files.append((options.plot, picture.render(plot, link, options.plot)))
    write_all(files, inputs)
    if options.json:
        common.print_json(as_dict(results))
    else:
        common.print_results(results)


def _fields(link: type[Link]) -> tuple[Field, ...]:
    return (*link.fields, *link.shared_fields, keyword_table.BRANCHES, *link.report_fields)
