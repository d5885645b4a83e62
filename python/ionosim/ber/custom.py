"""Your own modem: two functions, or two commands."""

from collections.abc import Callable, Sequence
from types import MethodType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array
from ionosim.ber import align, commands, sources, trial
from ionosim.ber.burst import NOISE_AFTER, NOISE_BEFORE, TIMEOUT, Burst
from ionosim.ber.commands import FORMAT, Command, SampleFormat
from ionosim.ber.isolation import isolated_call
from ionosim.ber.modem import (
    FRAME_BYTES,
    Count,
    MakeChannel,
    Modem,
    frame_counts,
    random_bits,
    rounded_up,
)
from ionosim.config.fields import Integer
from ionosim.config.keyword_table import SAMPLE_RATE
from ionosim.errors import IonosimError, ParameterError
from ionosim.stages.chain import Chain

__all__ = ["BURST_BITS", "FORMAT", "GUARD_BITS", "TIMEOUT", "CommandModem", "CustomModem"]

BURST_BITS = Integer("burst_bits", "the bits that are counted in each burst", 1, 2**22)
GUARD_BITS = Integer(
    "guard_bits",
    "uncounted bits at each end of a burst, for your modem to lock and flush",
    0,
    2**20,
    default=256,
    unset="256, or more if needed",
)
_USUAL_BURST_BITS = 8192
_MOST_RECEIVED = 16
"""Times the bits that were sent."""


class CustomModem(Modem):
    """A modem made of two Python functions, for `sweep`. See docs/modems.md.

    Args:
        modulate: A function that turns an array of bits into samples. Complex samples are IQ, and
            real ones are audio.
        demodulate: A function that turns samples into bits, which may come late or with gaps. With
            several branches it gets a row of samples for each.
        sample_rate: The modem's samples per second.
        name: Its name in tables and plots.
        burst_bits: The number of bits that are counted in each burst; unset is 8192.
        guard_bits: The number of uncounted bits at each end of a burst, for the modem to lock and
            flush. Unset is 256, or as many as it needs on a clean channel.
        frame_bytes: The number of data bytes in a frame. Bursts and guards are then whole frames,
            and frame errors are counted too.
        noise_before: Seconds of noise alone before each burst.
        noise_after: Seconds of noise alone after each burst. Unset is none, unless the receiver
            needs some on a clean channel.
        timeout: The longest time in s that one burst may take.
    """

    burst_bits: int
    timeout: float

    def __init__(
        self,
        modulate: Callable[[Array], ArrayLike],
        demodulate: Callable[[Array], ArrayLike],
        sample_rate: float,
        *,
        name: str = "custom",
        burst_bits: int | None = None,
        guard_bits: int | None = None,
        timeout: float = TIMEOUT.default,
        frame_bytes: int | None = None,
        noise_before: float = NOISE_BEFORE.default,
        noise_after: float | None = None,
    ) -> None:
        self.modulate, self.demodulate, self.name = modulate, demodulate, name
        self.sample_rate = SAMPLE_RATE.read(sample_rate)
        self.burst_bits, self.guard_bits = _USUAL_BURST_BITS, GUARD_BITS.default
        self.noise_before = self.noise_after = 0.0
        self.given_options: frozenset[str] = frozenset()
        self.configure(
            burst_bits=burst_bits,
            guard_bits=guard_bits,
            timeout=timeout,
            frame_bytes=frame_bytes,
            noise_before=noise_before,
            noise_after=noise_after,
        )

    def __copy__(self) -> "CustomModem":
        """Where its two functions are its own methods, they become those of the copy."""
        other = object.__new__(type(self))
        for name, value in vars(self).items():
            is_own = getattr(value, "__self__", None) is self
            vars(other)[name] = MethodType(value.__func__, other) if is_own else value
        return other

    def configure(self, **options: Any) -> None:
        """Sets those of the constructor's options that are not None."""
        for field in (BURST_BITS, GUARD_BITS, TIMEOUT, FRAME_BYTES, NOISE_BEFORE, NOISE_AFTER):
            if (value := options.get(field.name)) is None:
                continue
            self.given_options |= {field.name}
            if field is FRAME_BYTES:
                self.frame_bits = 8 * FRAME_BYTES.read(value)
            else:
                setattr(self, field.name, field.read(value))

    @property
    def errors_at_once(self) -> float:  # type: ignore[override]
        """A decoder that fails may spoil all of its frame."""
        return max(Modem.errors_at_once, (self.frame_bits or 0) / 2)

    @property
    def padding(self) -> float:
        return self.noise_before + self.noise_after

    def describe(self) -> dict[str, Any]:
        options = {
            "frame_bytes": (self.frame_bits or 0) // 8,
            "noise_before": self.noise_before,
            "noise_after": self.noise_after,
        }
        given = {"name": self.name, "sample_rate": self.sample_rate, "guard_bits": self.guard_bits}
        return given | {name: value for name, value in options.items() if value}

    def prepared(self, channels: Sequence[Chain]) -> Modem:
        return trial.fitted(self, channels)

    def count(self, rng: np.random.Generator, bits: int, make_channel: MakeChannel) -> Count:
        sent, counted = self.draw(rng, bits)
        burst = Burst.of(self.modulate(sent.copy()), self.sample_rate, len(sent))
        received = self.receive(burst, len(sent), make_channel, counted.start)
        fate = align.fates(sent, received, self.frame_bits or 1)[counted]
        errors, lost = align.errors_and_lost(fate)
        inverted = False
        if errors > bits / 4:
            flipped = align.compare(sent, 1 - received, counted)[0]
            # For random bits the two counts differ by about √bits.
            inverted = flipped < min(errors / 2, errors - 3 * bits**0.5)
        frames = frame_counts(fate != align.RIGHT, self.frame_bits)
        return Count(
            len(fate), errors, lost, burst.seconds * len(fate) / len(sent), inverted, *frames
        )

    def draw(self, rng: np.random.Generator, bits: int) -> tuple[Array, slice]:
        """The bits of a burst, in whole frames or bytes, and those among them that count."""
        bits, guard = (rounded_up(count, self.frame_bits or 1) for count in (bits, self.guard_bits))
        return random_bits(rng, rounded_up(bits + 2 * guard, 8)), slice(guard, guard + bits)

    def receive(self, burst: Burst, bits: int, make_channel: MakeChannel, guard: int = 0) -> Array:
        """The bits that come back for a burst that carries so many, with a `guard` at each end."""
        samples = burst.through(make_channel, bits, self.noise_before, self.noise_after, guard)
        received = np.asarray(self.demodulate(samples))
        if samples.ndim == received.ndim == 2 and len(received) == len(samples):
            raise IonosimError("the demodulator gave a row for each branch: it must combine them")
        received = received.ravel()
        if not np.isin(received, (0, 1)).all():
            raise IonosimError("the demodulator gave values other than 0 and 1")
        share = 1 + self.padding / burst.seconds
        return received[: round(_MOST_RECEIVED * share * bits)].astype(np.uint8)

    def explain_failure(self) -> str:
        """Why the burst just received came back wrong, if its receiver has shown that."""
        return ""


class CommandModem(CustomModem):
    """A modem made of two programs, for `sweep`. See docs/modems.md.

    The commands run without a shell. They use standard input and output, or the files that stand
    for `{in}` and `{out}` among their arguments; `{dir}` is an empty folder. Bits are packed into
    bytes with the first one highest.

    Args:
        transmit: The command that turns bytes into samples.
        receive: The command that turns samples into bytes.
        sample_rate: Samples per second. It may be left out if `format` is "wav".
        format: The format of the samples: "wav", or a raw one such as "cf32".
        **options: Those of `CustomModem`, such as `frame_bytes`.
    """

    def __init__(
        self,
        transmit: str,
        receive: str,
        sample_rate: float | None = None,
        format: str = FORMAT.default,
        **options: Any,
    ) -> None:
        self._transmitter, self._receiver = Command(transmit), Command(receive)
        self._form, self._output = FORMAT.read(format), commands.Output(b"", "")
        if sample_rate is None and self._form != "wav":
            raise ParameterError("commands on raw samples need their sample_rate")
        if sample_rate is None:
            sample_rate = isolated_call(
                lambda: self._own_rate(options.get("frame_bytes")),
                TIMEOUT.read(options.get("timeout") or TIMEOUT.default),
            )
        options.setdefault("name", f"{transmit} | {format} | {receive}")
        super().__init__(self._transmit, self._receive, sample_rate, **options)
        self.files = sources.of_command(transmit) | sources.of_command(receive)

    def explain_failure(self) -> str:
        output, command = self._output, self._receiver.text
        if not output.data:
            return f"{command} gave no bytes{output.last_words}"
        if set(output.data) <= {0, 1}:
            return f"{command} gives one bit in each byte, where packed bytes are expected"
        if set(output.data) <= set(b"01 \r\n"):
            return f"{command} gives its bits as text, where packed bytes are expected"
        if output.is_text:
            text = " ".join(output.data[:200].decode(errors="replace").split())
            return f"{command} gave text, and not the bytes that were sent: {text}"
        return ""

    def _own_rate(self, frame_bytes: int | None) -> float:
        data = np.random.default_rng(0).bytes(rounded_up(1024, FRAME_BYTES.read(frame_bytes or 1)))
        return commands.transmitted(self._transmitter, data, self._form, None)[1].sample_rate or 0

    def _transmit(self, bits: Array) -> Array:
        data = np.packbits(bits).tobytes()
        samples, layout = commands.transmitted(
            self._transmitter, data, self._form, self.sample_rate
        )
        self._samples = SampleFormat.of(self._form, layout)
        return samples

    def _receive(self, samples: Array) -> Array:
        self._output = self._receiver.run(self._samples.encode(samples), (self._form, "bin"))
        return np.unpackbits(np.frombuffer(self._output.data, np.uint8))
