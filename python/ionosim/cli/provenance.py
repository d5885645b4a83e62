"""The record of a run in SigMF metadata, from which it can be repeated."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ionosim
from ionosim._util.files import sha256_of
from ionosim.config.link_registry import revision_of
from ionosim.config.noise_keywords import AUTO
from ionosim.config.scenario import as_plain
from ionosim.errors import IonosimError
from ionosim.io import sigmf
from ionosim.stages import interference
from ionosim.stages.cautions import REVISION, audio_was_wrong
from ionosim.stages.chain import Chain

VERSION = 1
_KEY = "ionosim:run"
_FIRST_RELEASE = "0.1.0"


def with_run(document: dict[str, Any], keywords: dict[str, Any]) -> dict[str, Any]:
    top = document.get("global", {})
    run = {"version": VERSION, "software": ionosim.__version__, "parameters": as_plain(keywords)}
    run["revision"] = REVISION
    if hashes := _hashes(keywords):
        run["files"] = hashes
    if (revision := revision_of(keywords)) > 1:
        run["link_revision"] = revision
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


def changes(path: Path, chain: Chain) -> Iterator[str]:
    """A warning for the link's model, and for each file, that the recorded run saw otherwise."""
    run = sigmf.read_document(path)[0]["global"][_KEY]
    keywords = chain.given
    is_its_link = run["parameters"].get("link") == keywords.get("link")
    if is_its_link and run.get("link_revision", 1) != revision_of(keywords):
        yield (
            f"the {keywords.get('link')} link's model has been corrected since the run in {path}, "
            "so this is no exact repeat, and that run's results should be measured again"
        )
    elif run.get("software") == _FIRST_RELEASE or ("revision" not in run and _may_differ(chain)):
        yield (
            f"the run in {path} was made by release {run.get('software')}; where that release was "
            "wrong, the samples now differ (the manual's page on upgrading lists the cases)"
        )
    then = run.get("files")
    for name, digest in _hashes(keywords).items():
        if isinstance(then, dict) and then.get(name, digest) != digest:
            yield f"{name} has changed since the run in {path}, so this is no exact repeat"


def _may_differ(chain: Chain) -> bool:
    """From what the first revision gave."""
    if chain.audio and (chain.duration or audio_was_wrong(chain.extremes(), chain.sample_rate)):
        return True
    return bool(chain.duration and chain.impairments) or chain.given.get("signal_power") == AUTO


def _hashes(keywords: dict[str, Any]) -> dict[str, str]:
    files = filter(Path.is_file, interference.files_of(keywords))
    return {str(file): sha256_of(file) for file in files}
