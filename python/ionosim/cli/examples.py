"""ionosim examples: copy the example flowgraphs to where they can be edited."""

import argparse
import filecmp
import shlex
import shutil
from pathlib import Path
from typing import Any

from ionosim.cli import common, companion


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "examples", "copy the examples into a folder", run)
    parser.add_argument(
        "folder",
        metavar="FOLDER",
        nargs="?",
        type=Path,
        default=Path("ionosim-examples"),
        help="where they go (ionosim-examples)",
    )


def run(options: argparse.Namespace) -> None:
    options.folder.mkdir(parents=True, exist_ok=True)
    copied, kept = [], []
    for example in companion.examples():
        target = options.folder / example.name
        if not (target.exists() or target.is_symlink()):
            shutil.copyfile(example, target)
            copied.append(target.name)
        elif not filecmp.cmp(example, target, shallow=False):
            kept.append(target.name)
            common.note(f"{target} differs from the example, and is left as it is")
    if options.json:
        common.print_json({"folder": str(options.folder), "copied": copied, "kept": kept})
    else:
        first = shlex.quote(str(options.folder / companion.FIRST_EXAMPLE))
        print(f"{len(copied)} files copied to {options.folder}. Start with: ionosim grc {first}")
