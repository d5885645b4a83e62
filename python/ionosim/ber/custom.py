"""Your own modem: two functions, or two commands."""

import shlex
import subprocess
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array
from ionosim.analysis.power import measure_level
from ionosim.ber import align, sources
from ionosim.ber.modem import Count, MakeChannel, Modem, random_bits
from ionosim.config.fields import Choice, Integer, Real
from ionosim.config.keyword_table import SAMPLE_RATE
from ionosim.errors import IonosimError
from ionosim.io.encoding import RAW_FORMATS

BURST_BITS = Integer("burst_bits", "counted in each realisation", 1, 2**20)
GUARD_BITS = Integer(
    "guard_bits", "sent before and after them, for your modem", 0, 2**20, default=256
)
TIMEOUT = Real("timeout", "for your modem, on one realisation", "s", 0.1, 1e6, default=60)
FORMAT = Choice("format", "of the commands' samples", tuple(RAW_FORMATS), default="cf32")
_INTEGER_RMS = 0.15


class CustomModem(Modem):
    """`modulate` turns an array of bits into samples, and `demodulate` samples into bits.

    Real samples are audio. With several branches, `demodulate` gets a row for each. The bits
    may come back late, or with gaps. `guard_bits` at each end let the modem lock and flush.
    """

    def __init__(
        self,
        modulate: Callable[[Array], ArrayLike],
        demodulate: Callable[[Array], ArrayLike],
        sample_rate: float,
        *,
        name: str = "custom",
        burst_bits: int = 8192,
        guard_bits: int = GUARD_BITS.default,
        timeout: float = TIMEOUT.default,
    ) -> None:
        self.modulate, self.demodulate, self.name = modulate, demodulate, name
        self.sample_rate = SAMPLE_RATE.read(sample_rate)
        self.burst_bits, self.guard_bits = BURST_BITS.read(burst_bits), GUARD_BITS.read(guard_bits)
        self.timeout = TIMEOUT.read(timeout)

    def describe(self) -> dict[str, Any]:
        return {"name": self.name, "sample_rate": self.sample_rate, "guard_bits": self.guard_bits}

    def count(self, rng: np.random.Generator, bits: int, make_channel: MakeChannel) -> Count:
        sent = random_bits(rng, -(-(bits + 2 * self.guard_bits) // 8) * 8)
        samples = np.asarray(self.modulate(sent.copy()))
        numeric = samples.ndim == 1 and samples.size and samples.dtype.kind in "cfiu"
        if not (numeric and (level := measure_level([samples])).power):
            raise IonosimError("the modulator gave no signal: one row of samples is expected")
        seconds = len(samples) / self.sample_rate
        bit_rate = len(sent) / (seconds * level.active_share)
        channel = make_channel(level.power, bit_rate, samples.dtype.kind != "c")
        received = np.ravel(self.demodulate(channel.apply(samples)))
        if not np.isin(received, (0, 1)).all():
            raise IonosimError("the demodulator gave values other than 0 and 1")
        counted = slice(self.guard_bits, self.guard_bits + bits)
        received = received[: 8 * len(sent)].astype(np.uint8)
        errors, lost = align.compare(sent, received, counted)
        inverted = False
        if errors > bits / 4:
            flipped = align.compare(sent, 1 - received, counted)[0]
            # For random bits the two counts differ by about √bits.
            inverted = flipped < min(errors / 2, errors - 3 * bits**0.5)
        return Count(bits, errors, lost, seconds * bits / len(sent), inverted)


class CommandModem(CustomModem):
    """Two commands, run with no shell: bytes in and samples out, and the reverse.

    Bits are packed with the first one highest. Integer samples reach the receiver at an rms
    of 0.15 of full scale.
    """

    def __init__(
        self,
        transmit: str,
        receive: str,
        sample_rate: float,
        format: str = FORMAT.default,
        **options: Any,
    ) -> None:
        self._commands, self._encoding = (transmit, receive), RAW_FORMATS[FORMAT.read(format)]
        name = f"{transmit} | {format} | {receive}"
        super().__init__(self._transmit, self._receive, sample_rate, name=name, **options)
        self.files = sources.of_command(transmit) | sources.of_command(receive)

    def _transmit(self, bits: Array) -> Array:
        data = _run(self._commands[0], np.packbits(bits).tobytes())
        return self._encoding.decode(data[: len(data) - len(data) % self._encoding.size], 1)[0]

    def _receive(self, samples: Array) -> Array:
        if self._encoding.kind != "f":
            samples = samples * (_INTEGER_RMS / max(float(np.std(samples)), 1e-20))
        data = self._encoding.encode(np.atleast_2d(samples))[0].tobytes()
        return np.unpackbits(np.frombuffer(_run(self._commands[1], data), np.uint8))


def _run(command: str, data: bytes) -> bytes:
    done = subprocess.run(shlex.split(command) or [""], input=data, capture_output=True)
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()[-300:]
        raise IonosimError(f"{command} ended with status {done.returncode}: {said}")
    return done.stdout
