"""ionosim install-grc: make the blocks appear in GNU Radio Companion."""

import argparse
import shlex
import shutil
import sys
from pathlib import Path
from typing import Any

from ionosim.cli import common, companion


def add_to(commands: Any) -> None:
    summary = "register the blocks with GNU Radio Companion"
    parser = common.add_command(commands, "install-grc", summary, run)
    parser.add_argument("--folder", type=Path, help="instead of GRC's folder in your home")
    parser.add_argument("--remove", action="store_true", help="take them out again")


def run(options: argparse.Namespace) -> None:
    python = companion.launcher_python()
    found = companion.probe(python or sys.executable)
    folder = options.folder or companion.user_folder(found.version)
    files = companion.definitions()
    for file in files:
        if options.remove:
            (folder / file.name).unlink(missing_ok=True)
        elif file.parent != folder.resolve():
            folder.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, folder / file.name)
    if options.json:
        common.print_json({"folder": str(folder), "files": [file.name for file in files]})
    else:
        print(f"{len(files)} blocks {'removed from' if options.remove else 'written to'} {folder}")
    if python and found.error and not options.remove:
        command = shlex.join([sys.executable, companion.launcher() or ""])
        common.note(f"GRC's own Python does not see this install, so start GRC as: {command}")
