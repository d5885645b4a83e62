"""Virtual sound cards in PulseAudio, or in PipeWire's server for it."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence

from ionosim.errors import IonosimError, shown

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,31}")
_PATIENCE = 10.0
_PACKAGES = "Debian: apt install pulseaudio pulseaudio-utils libasound2-plugins"
_STOPS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}


def check_names(names: Sequence[str]) -> None:
    for name in names:
        if not _NAME.fullmatch(name):
            raise IonosimError(
                f"the station {shown(name)} needs a name of up to 32 letters, digits, - and _"
            )


@contextlib.contextmanager
def server() -> Iterator[str | None]:
    """The user's own, or else one that lasts for this block. Gives that one's address."""
    if not shutil.which("pactl"):
        raise IonosimError(f"stations need the program pactl ({_PACKAGES})")
    if _answers():
        yield None
        return
    if named := os.environ.get("PULSE_SERVER"):
        raise IonosimError(f"no sound server answers at PULSE_SERVER={named}")
    if not shutil.which("pulseaudio"):
        raise IonosimError(f"no sound server is running, and there is none to start ({_PACKAGES})")
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="ionosim-"))
        with _uninterrupted():
            stack.callback(_end, process := _start(folder))
        os.environ["PULSE_SERVER"] = address = f"unix:{folder}/native"
        stack.callback(os.environ.pop, "PULSE_SERVER")
        until = time.monotonic() + _PATIENCE
        while not _answers():
            if process.poll() is not None or time.monotonic() > until:
                raise IonosimError("no sound server is running, and pulseaudio does not start")
            time.sleep(0.05)
        yield address


@contextlib.contextmanager
def cards(names: Sequence[str], sample_rate: float) -> Iterator[None]:
    """They are removed at the end, however that comes."""
    listed = [line.split("\t") for line in _pactl("list", "short", "modules").splitlines()]
    taken = {
        name: number
        for number, *arguments in listed
        for name in names
        if f"sink_name={name} " in " ".join(arguments) + " "
    }
    if taken:
        removal = "; ".join(f"pactl unload-module {number}" for number in taken.values())
        raise IonosimError(
            f"the sound card {next(iter(taken))} exists already: choose other names or, if it is "
            f"left over, run '{removal}'"
        )
    modules: list[str] = []
    try:
        for name in names:
            with _uninterrupted():
                modules.append(_load_card(name, sample_rate))
        yield
    finally:
        with _uninterrupted():
            for module in modules:
                with contextlib.suppress(IonosimError):  # the server may have died
                    _pactl("unload-module", module)


def _load_card(name: str, sample_rate: float) -> str:
    # A rewind would take back audio that its monitor has already given out.
    settings = f"rate={round(sample_rate)} channels=1 format=float32le norewinds=1"
    named = f"sink_name={name}", f"sink_properties=device.description={name}"
    return _pactl("load-module", "module-null-sink", *named, *settings.split()).strip()


def _start(folder: str) -> "subprocess.Popen[bytes]":
    """With no devices, and a socket in a folder that only the user can enter."""
    protocol = f"module-native-protocol-unix socket='{folder}/native' auth-anonymous=1"
    own = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "PULSE_RUNTIME_PATH"), folder)
    return subprocess.Popen(
        [
            "pulseaudio",
            "-n",
            "--daemonize=no",
            "--exit-idle-time=-1",
            "--use-pid-file=no",
            "-L",
            protocol,
        ],
        env=os.environ | own,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()


def _answers() -> bool:
    try:
        return bool(_pactl("info"))
    except IonosimError:
        return False


def _pactl(*arguments: str) -> str:
    try:
        # In a session of its own, Ctrl-C does not end it half-way.
        done = subprocess.run(
            ["pactl", *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_PATIENCE,
            start_new_session=True,
        )
    except subprocess.TimeoutExpired:
        raise IonosimError("the sound server does not answer") from None
    if done.returncode:
        raise IonosimError(f"the sound server refuses '{' '.join(arguments[:3])}': {done.stderr}")
    return done.stdout


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """A signal to stop takes effect after this block."""
    came: list[int] = []
    usual = {stop: signal.signal(stop, lambda number, _: came.append(number)) for stop in _STOPS}
    try:
        yield
    finally:
        for stop, handler in usual.items():
            signal.signal(stop, handler)
    if came:
        raise KeyboardInterrupt
