"""A sound card through ALSA, which also reaches PulseAudio and PipeWire.

GNU Radio's audio blocks tell neither the rate that a card took, nor its delay, nor its overruns.
"""

import ctypes
import errno
import functools
import os
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.errors import IonosimError

PERIOD = 0.005
"""s between two interrupts."""
_PATIENCE_MS = 100
_NONBLOCKING, _INTERLEAVED = 1, 3
_FORMATS = {14: ("<f4", 1.0), 10: ("<i4", 2.0**31 - 128), 2: ("<i2", 2.0**15 - 1)}
"""ALSA's numbers, with their types and full scales, best first."""
_BROKEN_OFF = (-errno.EPIPE, -86)  # the latter is ESTRPIPE, after the computer slept


@functools.cache
def _alsa() -> Any:
    library = ctypes.CDLL("libasound.so.2")
    library.snd_pcm_readi.restype = library.snd_pcm_writei.restype = ctypes.c_long
    return library


def has_alsa() -> bool:
    try:
        return bool(_alsa())
    except OSError:
        return False


class SoundCard:
    """One channel, to play or to record. Only one thread at a time may use it.

    A card with more channels plays the same on all, and records their mean.

    Args:
        room: The most s that may wait in it.

    Attributes:
        breaks: Its overruns or underruns so far.

    Raises:
        IonosimError: If it cannot be opened at this very rate, or fails later.
    """

    def __init__(self, name: str, sample_rate: float, plays: bool, room: float) -> None:
        if not has_alsa():
            raise IonosimError("sound cards need ALSA's library (Debian: apt install libasound2)")
        self.name, self._plays, self.breaks = name, plays, 0
        self._pcm = ctypes.c_void_p()
        opened = _alsa().snd_pcm_open(
            ctypes.byref(self._pcm), os.fsencode(name), int(not plays), _NONBLOCKING
        )
        self._check(opened, "cannot be opened")
        try:
            self._set_hardware(sample_rate, room)
            self._set_software()
        except BaseException:
            self.close()
            raise

    def read(self, most: int) -> Array:
        """What has been recorded, or nothing if a tenth of a second brings nothing."""
        frames = np.empty((most, self._channels), self._type)
        count = self._transfer(_alsa().snd_pcm_readi, frames)
        return (frames[:count].mean(axis=1, dtype=float) / self._full_scale).astype(np.float32)

    def write(self, samples: Array) -> int:
        """Returns how many it took. It waits a tenth of a second at most."""
        scaled = samples.astype(float).clip(-1, 1) * self._full_scale
        values = (scaled if self._full_scale == 1 else scaled.round()).astype(self._type)
        return self._transfer(_alsa().snd_pcm_writei, np.repeat(values[:, None], self._channels, 1))

    def delay(self) -> int:
        """Samples that have been written and not yet played, or recorded and not yet read."""
        frames = ctypes.c_long()
        return 0 if _alsa().snd_pcm_delay(self._pcm, ctypes.byref(frames)) else max(frames.value, 0)

    def close(self) -> None:
        if self._pcm:
            _alsa().snd_pcm_close(self._pcm)
            self._pcm = ctypes.c_void_p()

    def _transfer(self, move: Any, frames: Array) -> int:
        arguments = self._pcm, ctypes.c_void_p(frames.ctypes.data), ctypes.c_ulong(len(frames))
        count = move(*arguments)
        if count == -errno.EAGAIN:
            _alsa().snd_pcm_wait(self._pcm, _PATIENCE_MS)
            count = move(*arguments)
        if count in _BROKEN_OFF:
            self.breaks += 1
            self._check(_alsa().snd_pcm_prepare(self._pcm), "has gone away")
            count = move(*arguments)
        if count in (-errno.EAGAIN, -errno.EINTR, *_BROKEN_OFF):
            return 0
        self._check(count, "has gone away")
        return count

    def _set_hardware(self, sample_rate: float, room: float) -> None:
        alsa = _alsa()
        own = self._pcm, ctypes.create_string_buffer(alsa.snd_pcm_hw_params_sizeof())

        def nearest(name: str, wanted: float) -> int:
            value = ctypes.c_uint(min(round(wanted), 2**31))
            choose = getattr(alsa, f"snd_pcm_hw_params_set_{name}_near")
            self._check(choose(*own, ctypes.byref(value), None), f"takes no such {name}")
            return value.value

        self._check(alsa.snd_pcm_hw_params_any(*own), "cannot be set up")
        self._check(alsa.snd_pcm_hw_params_set_access(*own, _INTERLEAVED), "cannot be set up")
        usable = [kind for kind in _FORMATS if not alsa.snd_pcm_hw_params_test_format(*own, kind)]
        if not usable:
            raise IonosimError(f"sound card {self.name} has no usual sample format; try plughw")
        alsa.snd_pcm_hw_params_set_format(*own, usable[0])
        self._type, self._full_scale = _FORMATS[usable[0]]
        self._channels = nearest("channels", 1)
        if (rate := nearest("rate", sample_rate)) != sample_rate:
            raise IonosimError(
                f"sound card {self.name} runs at {pretty(rate, 'S/s', 9)}, not "
                f"{pretty(sample_rate, 'S/s', 9)}; give that --rate"
            )
        nearest("period_time", PERIOD * 1e6)
        nearest("buffer_time", room * 1e6)
        self._check(alsa.snd_pcm_hw_params(*own), "cannot be set up")

    def _set_software(self) -> None:
        """It starts with the first sample, and not only once it is full."""
        alsa = _alsa()
        own = self._pcm, ctypes.create_string_buffer(alsa.snd_pcm_sw_params_sizeof())
        alsa.snd_pcm_sw_params_current(*own)
        alsa.snd_pcm_sw_params_set_start_threshold(*own, ctypes.c_ulong(1))
        self._check(alsa.snd_pcm_sw_params(*own), "cannot be set up")

    def _check(self, status: int, trouble: str) -> None:
        if status < 0:
            raise IonosimError(f"sound card {self.name} {trouble} ({os.strerror(-status)})")
