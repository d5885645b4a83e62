"""The files that a user's modem is made of, and their hashes."""

import ast
import contextlib
import os
import shlex
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ionosim._util.files import sha256_of
from ionosim.config.link_registry import find_link
from ionosim.stages import interference

MAIN = "the modem file"
"""Its name in the hashes, so that it may be moved or renamed."""


def hashes(files: Mapping[str, Path]) -> dict[str, str]:
    """SHA-256 by name, of those that can be read."""
    found = {}
    for name, path in files.items():
        with contextlib.suppress(OSError):
            found[name] = sha256_of(path)
    return found


def of_link(kind: str | None) -> dict[str, Path]:
    """The file of a link model from outside gr-ionosim."""
    if kind is None or (link := find_link(kind)).is_built_in():
        return {}
    file = getattr(sys.modules.get(link.__module__), "__file__", None)
    return {f"the {kind} link": Path(file)} if file else {}


def of_recordings(keywords: Iterable[Mapping[str, Any]]) -> dict[str, Path]:
    """The files of the recordings that these sets of keywords add or replay."""
    return {str(file): file for values in keywords for file in interference.files_of(values)}


def of_command(command: str) -> dict[str, Path]:
    """Its program and the files among its words, also in --flag=FILE and in `sh -c '...'`."""
    words = _words(command)
    inner = [part for word in words for part in _words(word)]
    names = [*words, *inner, *(word.partition("=")[2] for word in inner)]
    files = {name: Path(name) for name in names if os.path.isfile(name)}
    if words and (program := shutil.which(words[0])):
        files[words[0]] = Path(program)
    return files


def _words(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError:
        return []


def of_script(script: Path) -> dict[str, Path]:
    """The script, and the modules and packages beside it that it imports, however indirectly.

    Read from the source, because an import within a function has not run yet.
    """
    folder, files, waiting = script.resolve().parent, {MAIN: script}, [script]
    while waiting:
        for module in _imported(waiting.pop()):
            for path in (folder / f"{module}.py", *sorted((folder / module).rglob("*.py"))):
                if path.is_file() and (name := str(path.relative_to(folder))) not in files:
                    files[name] = path
                    waiting.append(path)
    return files


def _imported(path: Path) -> Iterator[str]:
    with contextlib.suppress(OSError, SyntaxError, ValueError):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module.partition(".")[0]
