"""The results of a sweep as a file, from which an interrupted one also resumes."""

import csv
import io
import json
from dataclasses import fields
from pathlib import Path
from typing import Any

from ionosim._util.textfile import read_text
from ionosim.ber.tally import Tally
from ionosim.errors import IonosimError
from ionosim.io.output import whole_file

FORMAT, VERSION = "ionosim-ber", 1
MEASURED = ("bits", "errors", "lost", "ber", "ci_low", "ci_high", "theory", "realisations")
_LARGEST = 2**27


def save(path: Path, document: dict[str, Any]) -> None:
    with whole_file(path) as stream:
        stream.write(json.dumps(document, indent=2, allow_nan=False).encode() + b"\n")


def load(path: Path) -> tuple[dict[str, Any], list[Tally]]:
    """The configuration and the tallies."""
    return load_with_hashes(path)[:2]


def load_with_hashes(path: Path) -> tuple[dict[str, Any], list[Tally], dict[str, str]]:
    """Also the hashes of the modem's files, which a file need not have."""
    try:
        document = json.loads(read_text(path, _LARGEST))
        if document["format"] != FORMAT:
            raise KeyError
        if document["version"] > VERSION:
            raise IonosimError(f"{path} is of version {document['version']}, newer than {VERSION}")
        points = [{"inverted": 0} | point for point in document["points"]]  # an optional key
        tallies = [Tally(*(point[f.name] for f in fields(Tally))) for point in points]
        return dict(document["configuration"]), tallies, dict(document.get("modem_hashes", {}))
    except (ValueError, KeyError, TypeError):
        raise IonosimError(f"{path} holds no results of a sweep; choose another name") from None


def as_csv(document: dict[str, Any]) -> str:
    names = [*document["configuration"]["sweep"], *MEASURED, "failure"]
    text = io.StringIO()
    rows = ([_cell(point[name]) for name in names] for point in document["points"])
    csv.writer(text).writerows([names, *rows])
    return text.getvalue()


def _cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value
