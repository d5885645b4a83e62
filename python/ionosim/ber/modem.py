"""What a sweep needs of a modem."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

import numpy as np

from ionosim._util.arrays import Array
from ionosim.config.fields import Integer
from ionosim.stages.chain import Chain

FRAME_BYTES = Integer(
    "frame_bytes", "the data bytes in a frame, to count frame errors too", 1, 2**17
)


class Ends(NamedTuple):
    """The samples of a burst that are not counted."""

    before: int
    """Ahead of the transmission itself."""
    guard: int
    """At each end of it."""


class MakeChannel(Protocol):
    def __call__(
        self,
        power: float,
        bit_rate: float,
        audio: bool,
        samples: int = 0,
        ends: Ends | None = None,
        /,
    ) -> Chain:
        """A new channel for a signal of this mean power, at a moment for so many counted samples.

        Without `ends`, they follow a lead-in that fills the channel's echoes and settles its rig.
        """


class Count(NamedTuple):
    bits: int
    errors: int
    lost: int = 0
    seconds: float = 0.0
    inverted: bool = False
    frames: int = 0
    frame_errors: int = 0


class Modem:
    sample_rate: float
    burst_bits: int | None = None
    """Of each realisation; None leaves it to the sweep."""
    frame_bits: int | None = None
    """Of data in a frame. None counts no frames."""
    fixed_frames: int = 0
    """The frames in each realisation of a modem that sends its own data, and so counts no bits."""
    timeout: float | None = None
    """Seconds for a realisation. A modem that has one runs in a process of its own."""
    knows_timing: bool = False
    """Whether it is handed the symbol timing, so that no clock error can affect it."""
    files: Mapping[str, Path] = MappingProxyType({})
    """Its code, by name. Saved results are resumed only while these stay as they were."""
    settings: Mapping[str, Any] | None = None
    """Those by which it was chosen from a family of modems, such as its waveform."""
    bit_rate: float | None = None
    """bit/s of data while it sends, once `prepared`."""
    peak_to_mean: float | None = None
    """Its peak envelope power over its mean power, once `prepared`."""
    sends_audio: bool = False
    """Whether its samples are real, once `prepared`."""
    burst_time: float = 0.0
    """Seconds of a realisation, once `prepared`, if the sweep cannot choose them."""
    errors_at_once: float = 16
    """The bit errors that one unlucky stretch of noise may cause."""
    ebn0_penalty: float | None = None
    """The factor on Eb/N0 that it needs beyond BPSK, if its errors follow the fades bit by bit."""
    remarks: tuple[str, ...] = ()
    """What `prepared` found, for the user."""

    @property
    def padding(self) -> float:
        """The seconds of `burst_time` that hold noise alone."""
        return 0.0

    def describe(self) -> dict[str, Any]:
        """Everything that affects its results."""
        raise NotImplementedError

    def prepared(self, channels: Sequence[Chain]) -> "Modem":
        """The modem as it will run on these channels, after a trial on a clean one.

        Raises:
            UnfitModem: If it does not work even there.
        """
        return self

    def count(self, rng: np.random.Generator, bits: int, make_channel: MakeChannel) -> Count:
        """Sends at least this many random bits through one new channel."""
        raise NotImplementedError

    def theory(self, make_channel: MakeChannel) -> float | None:
        """The BER on the channel as it is at that moment."""
        return None


def random_bits(rng: np.random.Generator, count: int) -> Array:
    return np.unpackbits(np.frombuffer(rng.bytes(-(-count // 8)), np.uint8), count=count)


def rounded_up(count: int, unit: int) -> int:
    return -(-count // unit) * unit


def frame_counts(is_bad: Array, frame_bits: int | None) -> tuple[int, int]:
    """The frames among these bits, and those with a bad bit."""
    if not frame_bits:
        return 0, 0
    frames = is_bad.reshape(-1, frame_bits)
    return len(frames), np.count_nonzero(frames.any(axis=1))


def peak_to_mean(samples: Array, power: float) -> float:
    """Of the envelope, so that a steady tone has 1 in audio as in IQ."""
    if samples.dtype.kind == "c":
        return float(np.abs(samples).max() ** 2 / power)
    size = 1 << len(samples).bit_length()
    envelope = 2 * np.abs(np.fft.ifft(np.fft.rfft(samples, size), size)[: len(samples)])
    # The Hilbert transform rings where the audio starts or stops at once, as no transmitter does.
    return float(max(np.quantile(envelope, 0.999), np.abs(samples).max()) ** 2 / 2 / power)
