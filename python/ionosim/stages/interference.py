"""Other stations at the receiver's antenna: pulsed, swept or keyed carriers, or a recording.

Each waveform is a function of the sample index.
"""

import contextlib
import math
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array, Values
from ionosim._util.files import version_of
from ionosim._util.recent import Recent
from ionosim._util.units import pretty
from ionosim.automation.changes import Change
from ionosim.config import interference_keywords as keywords
from ionosim.config import rig_keywords
from ionosim.config.fields import Real, out_of_range
from ionosim.config.file_keywords import as_parameter_errors, loaded_files
from ionosim.errors import ParameterError, located
from ionosim.io import formats, gains
from ionosim.io.recording import Recording
from ionosim.stages.power import Reference
from ionosim.stages.ssb import SsbTransmitter
from ionosim.stages.stage import Stage

_DOT_AT_1_WPM, _KEYING_EDGE = 1.2, 0.005
_MARKS, _SPACES, _WORD_SPACE = (1,) * 10 + (3,) * 4, (1,) * 9 + (3,) * 4, 7
"""In dots: those of PARIS, the word by which speeds are counted."""
_WORD = sum(_MARKS) + sum(_SPACES) + _WORD_SPACE
_MEASURED: Recent[tuple[float, int]] = Recent(16)
"""A sweep makes a channel for each burst, and must not read a long file through each time."""


class Waveform(ABC):
    """It has a power of 1 while it is on.

    It is made in blocks at fixed places, so its bits do not depend on how it is read.
    """

    block_length = 2**12
    time_scale: float
    """Seconds after which it has gone through its whole pattern."""
    _held: tuple[int, Array] | None = None

    def read(self, first: int, count: int) -> Array:
        samples, done = np.empty(count, np.complex64), 0
        while done < count:
            start = first + done - (skipped := (first + done) % self.block_length)
            # A readout or a copy in another thread may replace what is held.
            if (held := self._held) is None or held[0] != start:
                held = self._held = start, self._block(start).astype(np.complex64)
            piece = held[1][skipped : skipped + count - done]
            samples[done : done + len(piece)] = piece
            done += len(piece)
        return samples

    def __deepcopy__(self, memo: Any) -> "Waveform":
        return self

    @abstractmethod
    def _block(self, start: int) -> Array:
        """`block_length` samples from this index on."""


MakeCarrier = Callable[[Mapping[str, Any], float, bool, int], Waveform]


class Interference(Stage):
    """Adds one waveform to every branch, in place. Any rows of gains stay as they are.

    Args:
        decibels: The keyword of its level.
        source: A recording, or the kind of carrier that the keywords describe.
        mirrors: Whether it must lie below the carrier to be heard.
    """

    def __init__(
        self, reference: Reference, decibels: Real, source: "Recorded | MakeCarrier", mirrors: bool
    ) -> None:
        self._reference, self._source, self._mirrors = reference, source, mirrors
        self.decibels = decibels
        self._carriers: Recent[Waveform] = Recent(2)

    @property
    def given(self) -> dict[str, Any]:
        return {
            self.decibels.name: self.decibels.of(self._reference.ionosphere.changes.latest.values)
        }

    @property
    def waveform(self) -> Waveform:
        return self.waveform_for(self._reference.ionosphere.changes.latest.values)

    def waveform_for(self, values: Mapping[str, Any]) -> Waveform:
        """It raises ParameterError for keywords that the signal has no room for."""
        if isinstance(source := self._source, Recorded):
            return source
        ionosphere = self._reference.ionosphere
        signal = ionosphere.sample_rate, self._reference.audio, ionosphere.seed
        key = tuple(values.get(field.name) for field in keywords.WAVEFORM_FIELDS)
        return self._carriers.get(key, lambda: source(values, *signal))

    def process(self, samples: ArrayLike) -> Array:
        rows, reference = np.asarray(samples), self._reference
        first = reference.time - reference.ionosphere.changes.lead

        def heard(change: Change) -> Values:
            if not np.any(levels := np.float32(reference.envelope(change, self.decibels))):
                return np.zeros(1, np.complex64)
            added = self.waveform_for(change.values).read(first, rows.shape[1])
            return (added.conj() if self._mirrors else added) * levels

        rows[: reference.ionosphere.branches] += reference.traced(heard).astype(
            np.complex64, copy=False
        )
        return rows

    def seek(self, position: int) -> None:
        """It has no memory."""


class _Carrier(Waveform):
    """The seed draws its phase, and where in its pattern it starts."""

    def __init__(
        self, offset: Real, values: Mapping[str, Any], rate: float, audio: bool, seed: int
    ) -> None:
        self._key = f"{offset.name} {seed:x}"
        draw = random.Random(self._key).random
        self._phase, self._lead = draw(), draw()
        self._frequency = values.get(offset.name, keywords.AUDIO_CENTRE if audio else 0.0)
        self._rate, self._lowest = rate, 0 if audio else -rate / 2
        # In audio, the power of a carrier at either end of the band would depend on its phase.
        is_on_edge = audio and self._frequency in (0, rate / 2)
        if is_on_edge or not self._lowest <= self._frequency <= rate / 2:
            raise out_of_range(offset.name, self._frequency, "Hz", self._band)

    @property
    def _band(self) -> str:
        return f"between {pretty(self._lowest, 'Hz')} and {pretty(self._rate / 2, 'Hz')}"

    def _carrier(self, start: int, more_cycles: Array | float = 0.0) -> Array:
        step = self._frequency / self._rate
        first = self._phase + float(Fraction(step) * start % 1)
        return np.exp(2j * np.pi * (first + step * np.arange(self.block_length) + more_cycles))

    def _place(self, start: int) -> tuple[int, float]:
        """How many patterns lie before this sample, and how many samples of the next."""
        period = Fraction(self.time_scale * self._rate)
        whole, rest = divmod(start + Fraction(self._lead) * period, period)
        return whole, float(rest)


class Pulsed(_Carrier):
    """Rectangular pulses. A sample on an edge has the share of the power that falls to it."""

    def __init__(self, values: Mapping[str, Any], rate: float, audio: bool, seed: int) -> None:
        super().__init__(keywords.PULSE_OFFSET, values, rate, audio, seed)
        self.time_scale, width = keywords.PULSE_PERIOD.of(values), keywords.PULSE_WIDTH.of(values)
        self._width = width * rate
        if self._width < 1 - 1e-9 or width >= self.time_scale:
            allowed = f"from one sample, {pretty(1 / rate, 's')}, to under pulse_period"
            raise out_of_range("pulse_width", width, "s", allowed)

    def _block(self, start: int) -> Array:
        edges = self._place(start)[1] + np.arange(self.block_length + 1)
        pulses, rest = np.divmod(edges, self.time_scale * self._rate)
        powers = np.diff(pulses * self._width + np.minimum(rest, self._width))
        return np.sqrt(powers.clip(0, 1)) * self._carrier(start)


class Swept(_Carrier):
    """A sawtooth in frequency, with no step in phase."""

    def __init__(self, values: Mapping[str, Any], rate: float, audio: bool, seed: int) -> None:
        super().__init__(keywords.SWEEP_OFFSET, values, rate, audio, seed)
        span, speed = keywords.SWEEP_SPAN.of(values), keywords.SWEEP_RATE.of(values)
        low, high = self._frequency - span / 2, self._frequency + span / 2
        if low < self._lowest or high > rate / 2:
            raise ParameterError(
                f"sweep_offset and sweep_span give a sweep from {pretty(low, 'Hz')} to "
                f"{pretty(high, 'Hz')}, which must lie {self._band}"
            )
        slowest, fastest = span * rate / 2**40, span * rate / 2
        if not slowest <= abs(speed) <= fastest:
            allowed = f"{slowest:.3g} to {fastest:.3g} Hz/s of either sign, for this span and rate"
            raise out_of_range("sweep_rate", speed, "Hz/s", allowed)
        self.time_scale, self._slope = span / abs(speed), speed / rate**2

    def _block(self, start: int) -> Array:
        period = self.time_scale * self._rate
        elapsed = (self._place(start)[1] + np.arange(self.block_length)) % period
        return self._carrier(start, self._slope / 2 * elapsed * (elapsed - period))


class Keyed(_Carrier):
    """Morse words that each have the marks and spaces of PARIS, in a random order."""

    def __init__(self, values: Mapping[str, Any], rate: float, audio: bool, seed: int) -> None:
        super().__init__(keywords.KEYING_OFFSET, values, rate, audio, seed)
        speed = keywords.KEYING_SPEED.of(values)
        self.time_scale, self._dot = _WORD * _DOT_AT_1_WPM / speed, _DOT_AT_1_WPM / speed * rate
        if self._dot < 1:
            allowed = f"up to {_DOT_AT_1_WPM * rate:g} wpm, at which a dot is one sample"
            raise out_of_range("keying_speed", speed, "wpm", allowed)

    def _block(self, start: int) -> Array:
        first, elapsed = self._place(start)
        dots = (elapsed + np.arange(self.block_length)) / self._dot
        words = range(int(dots[-1] // _WORD) + 1)
        edges = np.concatenate([self._edges(first + word) + word * _WORD for word in words])
        corners = np.column_stack([edges, edges + _KEYING_EDGE * self._rate / self._dot]).ravel()
        ramps = np.interp(dots, corners, np.tile([0, 1, 1, 0], len(edges) // 2))
        return np.sin(np.pi / 2 * ramps) ** 2 * self._carrier(start)

    def _edges(self, word: int) -> Array:
        """In dots from the word's start: when the key goes down, up, down and so on."""
        draw = random.Random(f"{self._key} {word}").random
        marks, spaces = (sorted(each, key=lambda _: draw()) for each in (_MARKS, _SPACES))
        return np.cumsum(np.column_stack([[0, *spaces], marks]).ravel())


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
