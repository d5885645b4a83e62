"""ionosim grc: GNU Radio Companion, with the blocks and in the Python that runs them."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

import ionosim
from ionosim.cli import companion
from ionosim.errors import IonosimError


def add_to(commands: Any) -> None:
    summary = "start GNU Radio Companion with the blocks"
    parser = commands.add_parser(
        "grc", help=summary, description=f"{summary[0].upper()}{summary[1:]}."
    )
    parser.add_argument("files", metavar="FILE", nargs="*", type=Path, help="flowgraphs to open")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    launcher = companion.launcher()
    if launcher is None:
        raise IonosimError("gnuradio-companion is not installed; on Debian: apt install gnuradio")
    for file in options.files:
        file.stat()
    if companion.probe(sys.executable).error:
        # An install to a prefix of one's own, which only this command's script knows of.
        _extend("PYTHONPATH", Path(ionosim.__file__).parents[1])
        if error := companion.probe(sys.executable).error:
            raise IonosimError(f"this Python cannot run the blocks ({error}): see 'ionosim doctor'")
    _extend("GRC_BLOCKS_PATH", companion.definitions()[0].parent)
    os.execv(
        sys.executable,
        [sys.executable, launcher, *(str(file.absolute()) for file in options.files)],
    )


def _extend(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [os.environ.get(variable), str(folder)]))
