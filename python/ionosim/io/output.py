"""Output files that appear whole or not at all."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from ionosim.errors import IonosimError


@contextlib.contextmanager
def whole_file(path: Path, inputs: Iterable[Path] = (), size: int = 0) -> Iterator[BinaryIO]:
    """A stream that replaces `path` once the block ends well. It will hold `size` bytes."""
    if path.exists() and any(path.samefile(source) for source in inputs):
        raise IonosimError(f"{path} is also an input; choose another name for the output")
    if path.exists() and not path.is_file():  # a pipe or device must not be replaced
        with path.open("wb") as stream:
            yield stream
        return

    target = path.resolve()
    partial = target.with_name(f".ionosim-{secrets.token_hex(4)}.part")
    try:
        free = shutil.disk_usage(target.parent).free
        if size > free:
            raise IonosimError(f"{path} needs {size:,} bytes, but its disk has {free:,} free")
        with partial.open("xb") as stream:
            yield stream
        os.replace(partial, target)
    except OSError as error:
        if error.filename in (None, str(partial), str(target.parent)):
            raise IonosimError(f"cannot write {path}: {error.strerror}") from None
        raise
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def write_all(files: Sequence[tuple[Path, bytes]], inputs: Sequence[Path] = ()) -> None:
    """Each content to its file, or none of them."""
    if any(str(path) == "-" for path, _ in files):
        raise IonosimError("this output needs a file's name; /dev/stdout is standard output")
    if len({path.resolve() for path, _ in files}) < len(files):
        raise IonosimError("two outputs have the same name")
    with contextlib.ExitStack() as stack:
        for path, content in files:
            stack.enter_context(whole_file(path, filter(Path.exists, inputs))).write(content)
