"""Each stated limit, just within and just past, in a process with capped memory and time."""

import os
import resource
import signal
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ionosim import Channel, IonosimError
from ionosim.gnss import monitor
from ionosim.gnss.source import MAX_WINDOWS
from ionosim.io import formats
from ionosim.io.recording import MAX_CHANNELS
from ionosim.model import limits
from pairs import report

RATE = 48e3
EXTRA_MEMORY = 2**30
SECONDS = 60
_RAN, _FAILED, _REFUSED = 0, 1, 2

Attempt = Callable[[float], object]
"""Takes the share of the limit to ask for."""


def _stream(position: int = 0, **keywords: Any) -> None:
    channel = Channel(RATE, seed=1, **keywords)
    channel.seek(position)
    if not np.isfinite(channel.process(np.ones(4096))).all():
        raise ArithmeticError("the output is not finite")


def _file(name: str, text: str) -> Path:
    Path(name).write_text(text)
    return Path(name)


def _padded(text: str, size: float) -> str:
    return text + ("# " + "." * 61 + "\n") * int((size - len(text)) / 64)


def _rows(heading: str, count: float, value: str = "10") -> str:
    return heading + "".join(f"{n},{value}\n" for n in range(int(count)))


def _channels(count: int) -> None:
    _file("many.sigmf-data", "\0" * 8 * count)
    document = f'{{"global": {{"core:datatype": "cf32_le", "core:num_channels": {count}}}}}'
    list(formats.open_recording(_file("many.sigmf-meta", document)).chunks())


def _band(taps: float) -> float:
    return 0.9 * RATE / taps


def _screen(antennas: int) -> None:
    link = {"link": "sat", "frequency": 250e6, "fading": "screen", "sigma_phi": 100}
    _stream(**link, branches=antennas, spacing=100)  # type: ignore[arg-type]


ATTEMPTS: dict[str, Attempt] = {
    "paths": lambda x: _stream(paths=[{"gamma2": 0}] * round(x * limits.MAX_PATHS)),
    "branches": lambda x: _stream(preset="drm-3", branches=int(np.ceil(x * limits.MAX_BRANCHES))),
    "delay": lambda x: _stream(paths=[{"delay": x * limits.MAX_DELAY / RATE}]),
    "latency": lambda x: _stream(latency=int(x * limits.MAX_DELAY)),
    "taps of a path": lambda x: _stream(coherence_bw=_band(0.999 * x * limits.MAX_PATH_TAPS)),
    "taps in all": lambda x: _stream(
        coherence_bw=_band(0.999 * x * limits.MAX_TOTAL_TAPS / 16), branches=16
    ),
    "dispersion": lambda x: _stream(
        dispersion_bw=RATE / np.sqrt(np.pi * x * limits.MAX_FILTER_TAPS)
    ),
    "diffraction filters": lambda x: _screen(8 if x <= 1 else 16),
    "Doppler spread": lambda x: _stream(doppler_spread=x * RATE / 4),
    "Doppler shift": lambda x: _stream(doppler_shift=x * RATE / 2),
    "sample index": lambda x: _stream(int(x * limits.MAX_POSITION), preset="ccir-poor", snr=10),
    "scenario": lambda x: _stream(
        scenario=_file("s.yaml", _padded("version: 1\n", x * limits.MAX_SCENARIO_BYTES))
    ),
    "keyframes": lambda x: _stream(
        timeline=_file("t.csv", _rows("time,snr\n", x * limits.MAX_KEYFRAMES))
    ),
    "bytes of a timeline": lambda x: _stream(
        timeline=_file("t.csv", _padded("time,snr\n0,10\n", x * limits.MAX_TIMELINE_BYTES))
    ),
    "channels of a recording": lambda x: _channels(round(x * MAX_CHANNELS)),
    "GNSS windows": lambda x: monitor(
        _file("g.csv", _rows("time,tec\n", x * MAX_WINDOWS)), window=1
    ),
}


def _capped(attempt: Attempt, share: float) -> tuple[int, float, float]:
    """The outcome, the seconds, and the most MB in use."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        if not (child := os.fork()):
            os.chdir(folder)
            mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (mapped + EXTRA_MEMORY,) * 2)
            signal.alarm(SECONDS)
            try:
                attempt(share)
            except IonosimError:
                os._exit(_REFUSED)
            except BaseException:
                traceback.print_exc()
                os._exit(_FAILED)
            os._exit(_RAN)
        _, status, usage = os.wait4(child, 0)
        return os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss / 1e3


def run() -> Iterator[bool]:
    for name, attempt in ATTEMPTS.items():
        within, past = (_capped(attempt, share) for share in (0.9999, 1.02))
        yield report(
            f"{name}: runs in {within[1]:.1f} s and {within[2]:.0f} MB; "
            f"past the limit, refused in {past[1]:.1f} s and {past[2]:.0f} MB",
            (within[0], past[0]) == (_RAN, _REFUSED),
        )
