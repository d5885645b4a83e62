"""ionosim completion: a script that lets a shell complete the commands, flags and names."""

import argparse
from typing import Any

from ionosim import cli
from ionosim.config.scenario import preset_names
from ionosim.errors import IonosimError


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "completion",
        help="print the script for your shell's Tab key",
        description="Print a script that makes the Tab key complete commands, flags and presets.",
    )
    parser.add_argument("shell", type=str.lower, choices=["bash", "zsh", "fish"])
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    try:
        import shtab
    except ImportError:
        raise IonosimError("completion needs the Python package shtab") from None
    if options.shell not in shtab.SUPPORTED_SHELLS:
        raise IonosimError(f"completion for {options.shell} needs a newer shtab")
    root = cli.make_parser([])
    for parser in root.family():
        for action in parser._actions:
            _prepare(action, shtab.FILE)
    print(shtab.complete(root, options.shell))


def _prepare(action: Any, files: object) -> None:
    """These parsers read nothing, so they may be given choices that are only suggestions."""
    if action.help == argparse.SUPPRESS:
        action.help = ""
    if action.choices or action.nargs == 0:
        return
    choices = preset_names() if action.dest == "preset" else getattr(action, "suggestions", ())
    if choices:
        action.choices = choices
    else:
        action.complete = files
