"""The record of a run in SigMF metadata, from which it can be repeated."""

from pathlib import Path
from typing import Any

import ionosim
from ionosim.config.scenario import as_plain
from ionosim.errors import IonosimError
from ionosim.io import sigmf

VERSION = 1
_KEY = "ionosim:run"


def with_run(document: dict[str, Any], keywords: dict[str, Any]) -> dict[str, Any]:
    top = document.get("global", {})
    run = {"version": VERSION, "software": ionosim.__version__, "parameters": as_plain(keywords)}
    if _KEY in top:
        run["earlier"] = top[_KEY]
    return sigmf.with_own_field(document, "run", run)


def recorded_keywords(path: Path) -> dict[str, Any]:
    try:
        run = sigmf.read_document(path)[0]["global"].get(_KEY)
        if not (isinstance(run, dict) and isinstance(run.get("parameters"), dict)):
            raise IonosimError("holds no run of gr-ionosim to repeat")
        if run.get("version") != VERSION:
            raise IonosimError(
                f"its run is of another version than this gr-ionosim reads ({VERSION})"
            )
    except IonosimError as error:
        raise IonosimError(f"{path}: {error}") from None
    return run["parameters"]
