"""The results of a sweep as a file, from which an interrupted one also resumes."""

import csv
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ionosim._util.files import read_text
from ionosim.ber.tally import Tally
from ionosim.errors import IonosimError, located
from ionosim.io.output import whole_file

FORMAT, VERSION = "ionosim-ber", 2
MEASURED = ("bits", "errors", "lost", "ber", "ci_low", "ci_high", "theory", "realisations")
OF_FRAMES = ("frames", "frame_errors", "fer", "fer_low", "fer_high", "throughput")
Document = dict[str, Any]

_LARGEST = 2**27
_SINCE_VERSION_1 = dict.fromkeys((*OF_FRAMES, "floor")) | {
    "frames": 0,
    "frame_errors": 0,
    "inverted": 0,
}


def save(path: Path, document: Document) -> None:
    with whole_file(path) as stream:
        stream.write(json.dumps(document, indent=2, allow_nan=False).encode() + b"\n")


def together(runs: Sequence[Document]) -> Document:
    """One run is its own document."""
    if len(runs) == 1:
        return runs[0]
    complete = all(run["complete"] for run in runs)
    return {"format": FORMAT, "version": VERSION, "complete": complete, "runs": list(runs)}


def runs_of(document: Document) -> list[Document]:
    return document.get("runs", [document])


def read(path: Path) -> list[Document]:
    """The runs in a file of any version, each with all of today's keys in its points."""
    with located(str(path)):
        text = read_text(path, _LARGEST)
    try:
        document = json.loads(text)
        if document["format"] != FORMAT:
            raise KeyError
        if document["version"] > VERSION:
            raise IonosimError(f"{path} is of version {document['version']}, newer than {VERSION}")
        runs = [_checked(run) for run in runs_of(document)]
        return [runs[0], *runs[1:]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise IonosimError(f"{path} holds no results of a sweep, and is left as it is") from None


def _checked(run: Document) -> Document:
    configuration = run["configuration"]
    points = [_SINCE_VERSION_1 | point for point in run["points"]]
    for point in points:
        Tally.from_plain(point)
        numbers = (point[name] for name in (*MEASURED, *OF_FRAMES, "seconds", "advised_seconds"))
        if not all(isinstance(number, int | float | None) for number in numbers):
            raise TypeError
    needed = (
        (run, ("version", "complete")),
        (configuration, ("modem", "channel", "sweep", "seed", "stop")),
        *((point, (*configuration["sweep"], "failure")) for point in [points[0], *points]),
    )
    if not all(entries.keys() >= set(keys) for entries, keys in needed):
        raise KeyError
    return run | {"points": points}


def load(path: Path) -> tuple[dict[str, Any], list[Tally]]:
    """The configuration and the tallies of the file's first run."""
    return load_with_hashes(path)[:2]


def load_with_hashes(path: Path) -> tuple[dict[str, Any], list[Tally], dict[str, str]]:
    """Also the hashes of the modem's files, which a file need not have."""
    run = read(path)[0]
    tallies = [Tally.from_plain(point) for point in run["points"]]
    return run["configuration"], tallies, run.get("modem_hashes", {})


def labels(runs: Sequence[Document]) -> list[str]:
    """For each run its modem's name, and what tells it from others of that name."""
    settings = [
        {"seed": own["seed"], "snr_reference": own.get("snr_reference"), "version": run["version"]}
        | own["channel"]
        | own["modem"]
        for run in runs
        for own in [run["configuration"]]
    ]
    texts: list[str] = []
    for run, own in zip(runs, settings, strict=True):
        namesakes = [other for other in settings if other.get("name") == own.get("name")]
        differing = [
            f"{name} {value:g}" if isinstance(value, float) else f"{name} {value}"
            for name, value in own.items()
            if value is not None
            and not isinstance(value, list | dict)
            and any(
                other.get(name) != value
                for other in (
                    namesakes if name in (*run["configuration"]["modem"], "seed") else settings
                )
            )
        ]
        text = ", ".join([str(own.get("name", "modem")), *differing])
        text = run["configuration"].get("label", text)
        texts.append(f"{text} ({len(texts) + 1})" if text in texts else text)
    return texts


def rows(document: Document) -> list[dict[str, Any]]:
    """One for each point of each run, in the order of the sweep, under the same columns."""
    runs = runs_of(document)
    swept = list({name: None for run in runs for name in run["configuration"]["sweep"]})
    has_frames = any(point["frames"] for run in runs for point in run["points"])
    if any("link_snr" in point for run in runs for point in run["points"]):
        swept.append("link_snr")
    columns = [*swept, *MEASURED, "failure", *(OF_FRAMES if has_frames else ())]
    return [
        ({"modem": label} if len(runs) > 1 else {}) | {name: point.get(name) for name in columns}
        for run, label in zip(runs, labels(runs), strict=True)
        for point in in_order(run)
    ]


def in_order(run: Document) -> list[dict[str, Any]]:
    """Its points, with those that a search has added in their places."""
    if "thresholds" not in run:
        return run["points"]
    level = "ebn0" if "ebn0" in run["configuration"]["sweep"] else "snr"
    return sorted(run["points"], key=lambda point: float(point[level]))


def as_csv(document: Document) -> str:
    text, table = io.StringIO(), rows(document)
    csv.writer(text).writerows([table[0], *(map(_cell, row.values()) for row in table)])
    return text.getvalue()


def _cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value
