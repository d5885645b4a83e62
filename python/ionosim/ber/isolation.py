"""Running a user's code so that its crash or hang cannot take the sweep along."""

import contextlib
import multiprocessing
import os
import runpy
import shutil
import signal
import sysconfig
import tempfile
import traceback
from collections.abc import Callable, Iterator
from typing import TypeVar

from ionosim.errors import IonosimError

T = TypeVar("T")


class ModemFailure(IonosimError):
    """With the modem's own words, where it had any."""


class UnfitModem(ModemFailure):
    """A modem that runs, but whose errors would say nothing of the channel."""


def with_place(error: BaseException) -> str:
    """The error, after the last line of the user's own code that it passed, or else a library's."""
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    libraries = tuple(sysconfig.get_path(name) + os.sep for name in ("stdlib", "purelib"))
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith((package, "<")) and frame.filename != runpy.__file__
    ]
    own = [
        frame
        for frame in frames
        if not frame.filename.startswith(libraries) and "-packages" + os.sep not in frame.filename
    ]
    kind = type(error).__name__
    if isinstance(error, SyntaxError) and error.filename:
        return f"{error.filename}, line {error.lineno}: {kind}: {error.msg}"
    if not frames:
        return f"{kind}: {error}"
    last = (own or frames)[-1]
    return f"{last.filename}, line {last.lineno}: {kind}: {error}"


def isolated_call(function: Callable[[], T], timeout: float) -> T:
    [result] = isolated(lambda: iter([function()]), timeout)
    return result


def isolated(results: Callable[[], Iterator[T]], timeout: float) -> Iterator[T]:
    """The results, made in a child process that has `timeout` s for each."""
    reader, writer = multiprocessing.Pipe(duplex=False)
    scratch = tempfile.mkdtemp(prefix="ionosim-")  # removed here, as a killed child cannot
    # Not multiprocessing's Process: the workers of a pool or cluster may not start one.
    child = os.fork()
    if not child:
        try:
            os.setpgid(0, 0)
            tempfile.tempdir = scratch
            os.dup2(2, 1)  # what the modem prints must not end up among the results
            for result in results():
                writer.send(("result", result))
            writer.send(("end", None))
        except BaseException as error:
            named = isinstance(error, IonosimError)
            kind = "unfit" if isinstance(error, UnfitModem) else "error"
            writer.send((kind, str(error) if named else with_place(error)))
        finally:
            os._exit(0)
    writer.close()
    try:
        while reader.poll(timeout):
            kind, content = reader.recv()
            if kind == "end":
                return
            if kind != "result":
                failure = ModemFailure if kind == "error" else UnfitModem
                raise failure(" ".join(content.split())[:500])
            yield content
        raise ModemFailure(f"the modem hung: no answer within the timeout of {timeout:g} s")
    except EOFError:
        pass  # the child has ended, and its status will say why
    finally:
        reader.close()
        for kill in (os.killpg, os.kill):
            # macOS refuses a signal to a group whose processes have all ended.
            with contextlib.suppress(ProcessLookupError, PermissionError):
                kill(child, signal.SIGKILL)
        _, status = os.waitpid(child, 0)
        shutil.rmtree(scratch, ignore_errors=True)
    cause = signal.strsignal(os.WTERMSIG(status)) if os.WIFSIGNALED(status) else "it called exit"
    raise ModemFailure(f"the modem crashed: {cause}")
