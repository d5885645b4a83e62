"""Output files that appear whole or not at all."""

import contextlib
import fcntl
import io
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from ionosim.errors import IonosimError

_MOVED_AT_ONCE = 2**22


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
        with partial.open("x+b") as stream:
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


def can_rewrite(stream: BinaryIO) -> bool:
    """Whether what was written can be changed, as it cannot in a pipe or after the shell's >>."""
    with contextlib.suppress(io.UnsupportedOperation):  # a stream in memory has no descriptor
        if fcntl.fcntl(stream.fileno(), fcntl.F_GETFL) & os.O_APPEND:
            return False
    return stream.seekable()


def move_bytes(stream: BinaryIO, source: int, target: int, size: int) -> None:
    """Moves `size` bytes from one offset of a file to another, in flat memory."""
    stream.flush()
    starts = range(0, size, _MOVED_AT_ONCE)
    with contextlib.ExitStack() as stack:
        reader = stream
        if not stream.readable():  # as the shell's > opens it
            reader = stack.enter_context(open(f"/dev/fd/{stream.fileno()}", "rb"))
        for start in reversed(starts) if target > source else starts:
            reader.seek(source + start)
            data = reader.read(min(_MOVED_AT_ONCE, size - start))
            stream.seek(target + start)
            stream.write(data)
