"""A recording as a waveform that repeats for ever."""

import contextlib
import math
import random
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.files import version_of
from ionosim._util.recent import Recent
from ionosim._util.units import pretty
from ionosim.config import rig_keywords
from ionosim.config.file_keywords import loaded_files
from ionosim.config.loaded_file import as_parameter_errors
from ionosim.errors import ParameterError, located
from ionosim.io import formats, gains
from ionosim.io.recording import Recording
from ionosim.stages.ssb import SsbTransmitter
from ionosim.stages.waveforms import Waveform

_MEASURED: Recent[tuple[float, int]] = Recent(16)
"""A sweep makes a channel for each burst, and must not read a long file through each time."""


class Recorded(Waveform):
    """Its mean power is scaled to 1, and it is read from the file a block at a time.

    Args:
        seed: Draws where in the file it starts; None is at its first sample.
    """

    block_length = 2**15

    def __init__(self, file: str, rate: float, audio: bool, seed: int | None) -> None:
        self._file, self._rate, self._audio = file, rate, audio
        self._recording: Recording | None = None
        with _naming_the_keyword():
            self._recording = recording = _open(file)
            _check_fit(recording, file, rate, audio)
            self._version = version_of(recording.files)
            power, self._frames = _MEASURED.get(self._version, lambda: _measure(recording, file))
        self.warnings, self.time_scale = recording.warnings, self._frames / rate
        self._scale = 1 / math.sqrt(power * (2 if audio else 1))
        lead = 0 if seed is None else random.Random(f"recorded {seed:x}").random()
        self._lead = int(lead * self._frames)

    def peak(self) -> float:
        """The largest sample, over the rms envelope. This reads the whole file."""
        with _naming_the_keyword():
            return self._scale * max(float(np.abs(c).max()) for c in self._opened().chunks())

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_recording": None, "_held": None}

    def _block(self, start: int) -> Array:
        if not self._audio:
            return self._looped(start, self.block_length)
        # As an envelope, so that phase noise turns it like the rest.
        analytic = SsbTransmitter(self._rate, "upper")
        margin = analytic.latency
        audio = self._looped(start - margin, self.block_length + 2 * margin)
        return analytic.process(audio)[2 * margin :]

    def _looped(self, start: int, count: int) -> Array:
        first, once = (start + self._lead) % self._frames, min(count, self._frames)
        with _naming_the_keyword():
            read, to_the_end = self._opened().read, min(once, self._frames - first)
            assert read
            samples = np.hstack([read(first, to_the_end), read(0, once - to_the_end)])[0]
        return np.resize(samples, count) * self._scale

    def _opened(self) -> Recording:
        self._recording = self._recording or _open(self._file)
        if version_of(self._recording.files) != self._version:
            raise ParameterError(f"{self._file} has changed since the channel was made")
        return self._recording


def files_of(values: Mapping[str, Any]) -> tuple[Path, ...]:
    """Those that the channel of these keywords holds by name, and not by their values."""
    recording, replay = _named(values), values.get("replay")
    files = (
        *(recording.files if recording else ()),
        *(gains.files_of(Path(replay)) if replay else ()),
        *loaded_files(values),
    )
    return tuple(dict.fromkeys(files))


def is_for_audio(values: Mapping[str, Any]) -> bool:
    """Whether only audio could pass a channel of these keywords."""
    recording = _named(values)
    is_real = recording is not None and not recording.layout.encoding.is_complex
    return is_real or rig_keywords.is_for_audio(values)


def _named(values: Mapping[str, Any]) -> Recording | None:
    with _naming_the_keyword():
        return _open(file) if (file := values.get("interference_file")) else None


@contextlib.contextmanager
def _naming_the_keyword() -> Iterator[None]:
    with located("interference_file"), as_parameter_errors():
        yield


def _open(file: str) -> Recording:
    path = Path(file)
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise ParameterError(f"{file} is no regular file, and so cannot be read in a loop")
    recording = formats.open_recording(path)
    if not (recording.layout.sample_rate and recording.read):
        fault = "is compressed" if recording.layout.sample_rate else "does not hold its sample rate"
        raise ParameterError(
            f"{file} {fault}: convert it with 'ionosim apply IN OUT.sigmf-meta --rate RATE'"
        )
    return recording


def _check_fit(recording: Recording, file: str, rate: float, audio: bool) -> None:
    layout = recording.layout
    if not math.isclose(layout.sample_rate or 0, rate, rel_tol=1e-7):
        own = pretty(layout.sample_rate or 0, "S/s", 8)
        raise ParameterError(
            f"{file} has {own}, but the channel has {pretty(rate, 'S/s', 8)}, and does not resample"
        )
    if layout.encoding.is_complex == audio:
        theirs, ours = ("IQ (or stereo)", "audio") if audio else ("audio", "IQ")
        raise ParameterError(f"{file} holds {theirs}, but the channel is for {ours}")
    if layout.channels > 1:
        raise ParameterError(f"{file} has {layout.channels} channels, and not one")


def _measure(recording: Recording, file: str) -> tuple[float, int]:
    """Its mean power, and its length."""
    energy, frames = 0.0, 0
    for chunk in recording.chunks():
        energy += float(np.sum(np.abs(chunk).astype(float) ** 2))
        frames += chunk.shape[-1]
    if not 1e-30 * frames < energy < math.inf:
        fault = "is silent" if math.isfinite(energy) else "has samples that are NaN or infinite"
        raise ParameterError(f"{file} {fault}")
    return energy / frames, frames
