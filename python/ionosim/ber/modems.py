"""The reference modems. They know the symbol timing and the carrier, and do not equalise."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ionosim import diversity
from ionosim._util.arrays import Array
from ionosim.ber.isolation import UnfitModem
from ionosim.ber.modem import (
    FRAME_BYTES,
    Count,
    MakeChannel,
    Modem,
    frame_counts,
    peak_to_mean,
    random_bits,
    rounded_up,
)
from ionosim.ber.theory import FlatChannel
from ionosim.config.fields import Choice, Real
from ionosim.errors import ParameterError
from ionosim.stages.chain import Chain

SYMBOL_RATE = Real(
    "symbol_rate",
    "the symbol rate of a reference modem; for ofdm, its sample rate",
    "Hz",
    1e-2,
    1e9,
)
CSI = Choice(
    "csi",
    "what a coherent modem knows of the channel",
    ("perfect", "pilots"),
    unset="perfect; for ofdm pilots",
)
COMBINING = Choice(
    "combining", "how the branches are combined", diversity.METHOD.options, default="mrc"
)

_PILOT_SPACING = 16
_FSK_SAMPLES = 4
_FFT, _PREFIX, _EARLY, _OFDM_PILOT_SPACING = 64, 16, 4, 4
_Q_TERMS: dict[int, list[tuple[float, float]]] = {
    1: [(1, 2)],
    2: [(1, 1)],
    4: [(0.75, 0.2), (0.5, 1.8), (-0.25, 5)],
}
"""By bits per symbol: the BER is the sum of share·Q(√(factor·Es/N0))."""
_CARRIERS = np.arange(-24, 24)
_CHIRP = np.exp(1j * np.pi * _CARRIERS**2 / len(_CARRIERS)) * _FFT / math.sqrt(len(_CARRIERS))
"""Across the carriers, it keeps the pilot symbols from being pulses. It also sets unit power."""
_TONES = np.exp(1j * np.pi * np.outer([-1, 1], np.arange(_FSK_SAMPLES)) / _FSK_SAMPLES)
_EBN0_PENALTIES = {"16qam": 3.0, "dbpsk": 1.5, "fsk": 3.0, "ofdm": 1.25}
_TRIAL_BITS = 2**14


@dataclass(frozen=True)
class Reference(Modem):
    """Its signal is a row of equal blocks, such as the symbols from one pilot to the next."""

    name: str
    symbol_rate: float
    csi: str
    combining: str
    frame_bits: int | None = None
    burst_bits: int | None = None
    peak_to_mean: float | None = None
    knows_timing = True

    @property
    def sample_rate(self) -> float:  # type: ignore[override]
        return self.symbol_rate

    @property
    def bit_rate(self) -> float:  # type: ignore[override]
        """Of the data alone, so that Eb includes the energy of pilots and prefix."""
        return self.sample_rate * self._block_bits / self._block_samples

    @property
    def errors_at_once(self) -> float:  # type: ignore[override]
        return 1

    @property
    def ebn0_penalty(self) -> float:  # type: ignore[override]
        return _EBN0_PENALTIES.get(self.name, 1) * (2 if self.csi == "pilots" else 1)

    def describe(self) -> dict[str, Any]:
        given = {name: vars(self)[name] for name in ("name", "symbol_rate", "csi", "combining")}
        return given | ({"frame_bytes": self.frame_bits // 8} if self.frame_bits else {})

    def prepared(self, channels: Sequence[Chain]) -> Modem:
        rng, bits = np.random.default_rng(0), rounded_up(_TRIAL_BITS, self.frame_bits or 1)
        if self.count(rng, bits, lambda *_: Chain(self.sample_rate)).errors:
            raise UnfitModem(f"{self.name} makes errors on a clean channel")
        signal = self._modulate(random_bits(rng, rounded_up(_TRIAL_BITS, self._block_bits)))
        return replace(self, peak_to_mean=peak_to_mean(signal, 1))

    def count(self, rng: np.random.Generator, bits: int, make_channel: MakeChannel) -> Count:
        """The bits are part of an endless transmission, so that each meets all its echoes."""
        size = self._block_samples
        sent = random_bits(rng, rounded_up(bits, self._block_bits))
        length = len(sent) // self._block_bits * size + self._closing_samples
        channel = make_channel(1, self.bit_rate, False, length)
        delay = _first_arrival(channel)
        before, after = (
            max(channel.memory - 2 * channel.latency - delay, 0),
            channel.latency + delay,
        )
        earlier, later = -(-before // size), -(-after // size)
        others = random_bits(rng, (earlier + later) * self._block_bits)
        split = earlier * self._block_bits
        signal = self._modulate(np.concatenate([others[:split], sent, others[split:]]))
        signal = signal[earlier * size - before :][: before + length + after]
        is_wrong = self._receive(signal, channel, before + after) != sent
        if self.frame_bits:
            is_wrong = is_wrong[:bits]
        frames = frame_counts(is_wrong, self.frame_bits)
        errors, seconds = np.count_nonzero(is_wrong), len(is_wrong) / self.bit_rate
        return Count(len(is_wrong), errors, 0, seconds, False, *frames)

    def theory(self, make_channel: MakeChannel) -> float | None:
        flat = FlatChannel.of(make_channel(1, self.bit_rate, False))
        return self._theory(flat) if flat else None

    @property
    def _block_bits(self) -> int:
        return 1

    @property
    def _block_samples(self) -> int:
        return 1

    @property
    def _closing_samples(self) -> int:
        """Beyond its blocks, those that the receiver needs of a signal: a reference or a pilot."""
        return 0

    def _modulate(self, bits: Array) -> Array:
        raise NotImplementedError

    def _receive(self, signal: Array, channel: Chain, skipped: int) -> Array:
        """The bits in the channel's output, from its sample `skipped` on."""
        return self._detect(np.atleast_2d(channel.process(signal))[:, skipped:])

    def _detect(self, received: Array) -> Array:
        """From shape (branches, samples) to bits."""
        raise NotImplementedError

    def _theory(self, flat: FlatChannel) -> float | None:
        raise NotImplementedError

    def _decide(self, metrics: Array, energies: Callable[[], Array]) -> Array:
        """Without a carrier phase, both mrc and egc add the branches after detection."""
        if self.combining == "selection":
            metrics = np.take_along_axis(metrics, energies().argmax(axis=0)[None], 0)
        return (metrics[0] if len(metrics) == 1 else metrics.sum(axis=0)) < 0

    def _adds_branches(self, flat: FlatChannel, *methods: str) -> bool:
        return len(flat.correlation) == 1 or self.combining in methods


class Dbpsk(Reference):
    @property
    def errors_at_once(self) -> float:  # type: ignore[override]
        return 2

    @property
    def _closing_samples(self) -> int:
        return 1

    def _modulate(self, bits: Array) -> Array:
        phases = np.bitwise_xor.accumulate(np.append(np.uint8(0), bits))
        return np.array([1, -1], np.complex64).take(phases)

    def _detect(self, received: Array) -> Array:
        parts = received.view(np.float32)  # numpy's complex conjugate is slow
        products = parts[:, 2:] * parts[:, :-2]
        return self._decide(
            products[:, ::2] + products[:, 1::2], lambda: np.abs(received[:, 1:] * received[:, :-1])
        )

    def _theory(self, flat: FlatChannel) -> float | None:
        return flat.against_reference({-1: 1}) if self._adds_branches(flat, "mrc", "egc") else None


class Fsk(Reference):
    """Two tones, one symbol rate apart, detected by their energy."""

    @property
    def sample_rate(self) -> float:  # type: ignore[override]
        return self.symbol_rate * _FSK_SAMPLES

    @property
    def _block_samples(self) -> int:
        return _FSK_SAMPLES

    def _modulate(self, bits: Array) -> Array:
        signs = np.resize(np.array([1, -1], np.float32), len(bits))  # keep the phase continuous
        return (_TONES.astype(np.complex64)[bits] * signs[:, None]).ravel()

    def _detect(self, received: Array) -> Array:
        symbols = received.reshape(len(received), -1, _FSK_SAMPLES)
        energies = np.abs(symbols @ _TONES.conj().T.astype(np.complex64)) ** 2
        return self._decide(energies[..., 0] - energies[..., 1], lambda: energies.sum(axis=-1))

    def _theory(self, flat: FlatChannel) -> float | None:
        known = self._adds_branches(flat, "mrc", "egc") and flat.is_steady_over(_FSK_SAMPLES)
        return flat.against_noise(_FSK_SAMPLES) if known else None


class Coherent(Reference):
    """Gray-coded BPSK, QPSK or 16-QAM. With pilots, every 16th symbol is one."""

    @property
    def _width(self) -> int:
        return {"bpsk": 1, "16qam": 4}.get(self.name, 2)

    @property
    def _spacing(self) -> int:
        return _PILOT_SPACING

    @property
    def _lanes(self) -> int:
        return 1

    @property
    def _slot_samples(self) -> int:
        return 1

    @property
    def errors_at_once(self) -> float:  # type: ignore[override]
        return 1 if self.csi == "perfect" else self._spacing / 4

    @property
    def _block_bits(self) -> int:
        return self._width * self._lanes * (self._spacing - 1)

    @property
    def _block_samples(self) -> int:
        return (self._spacing - (self.csi == "perfect")) * self._slot_samples

    @property
    def _closing_samples(self) -> int:
        return 0 if self.csi == "perfect" else self._slot_samples

    def _modulate(self, bits: Array) -> Array:
        symbols = _map(bits, self._width).reshape(-1, self._lanes)
        if self.csi == "perfect":
            return self._to_samples(symbols)
        count = len(symbols) // (self._spacing - 1) * self._spacing + 1
        slots = np.ones((count, self._lanes), np.complex64)
        slots[np.arange(count) % self._spacing > 0] = symbols
        return self._to_samples(slots)

    def _receive(self, signal: Array, channel: Chain, skipped: int) -> Array:
        if self.csi == "pilots":
            return super()._receive(signal, channel, skipped)
        received, gains = self._with_true_gains(signal, channel, skipped)
        return self._combine(self._to_slots(received), gains)

    def _detect(self, received: Array) -> Array:
        by_lane = self._to_slots(received).swapaxes(1, 2)
        count = by_lane.shape[-1]
        gains = diversity.Pilots(self._spacing).estimate(by_lane.reshape(-1, count))
        is_data = np.arange(count) % self._spacing > 0
        slots, gains = (a.reshape(by_lane.shape).swapaxes(1, 2) for a in (by_lane, gains))
        return self._combine(slots[:, is_data], gains[:, is_data])

    def _combine(self, slots: Array, gains: Array) -> Array:
        rows = (len(slots), -1)
        symbols = diversity.combine(slots.reshape(rows), gains.reshape(rows), self.combining)
        return _demap(symbols, self._width)

    def _to_samples(self, slots: Array) -> Array:
        """From shape (slots, lanes)."""
        return slots.ravel()

    def _to_slots(self, received: Array) -> Array:
        """From shape (branches, samples) to (branches, slots, lanes)."""
        return received[..., None]

    def _with_true_gains(self, signal: Array, channel: Chain, skipped: int) -> tuple[Array, Array]:
        received, gains = map(np.atleast_2d, channel.process_with_gains(signal))
        return received[:, skipped:], gains[:, skipped:]

    def _theory(self, flat: FlatChannel, gain: float = 1, slot: int = 1) -> float | None:
        """`gain` is the SNR of a symbol over that of a sample, and `slot` its samples."""
        if self.csi == "perfect":
            terms = _Q_TERMS[self._width]
            means = [flat.mean_q(factor * gain, self.combining) for _, factor in terms]
            return (
                None
                if None in means
                else float(np.dot([share for share, _ in terms], np.array(means)))
            )
        if self._width == 4 or not self._adds_branches(flat, "mrc"):
            return None
        spacing, turns = self._spacing, (0,) if self._width == 1 else (math.pi / 4, -math.pi / 4)
        references = (
            {-k * slot: 1 - k / spacing, (spacing - k) * slot: k / spacing}
            for k in range(1, spacing)
        )
        return float(
            np.mean([flat.against_reference(r, turn, gain) for r in references for turn in turns])
        )


class Ofdm(Coherent):
    """QPSK on 48 of 64 carriers, with a prefix of 16. With pilots, every 4th symbol is one."""

    @property
    def _spacing(self) -> int:
        return _OFDM_PILOT_SPACING

    @property
    def _lanes(self) -> int:
        return len(_CARRIERS)

    @property
    def _slot_samples(self) -> int:
        return _FFT + _PREFIX

    def _to_samples(self, slots: Array) -> Array:
        bins = np.zeros((len(slots), _FFT), complex)
        bins[:, _CARRIERS] = slots * _CHIRP
        body = np.fft.ifft(bins)
        return np.hstack([body[:, -_PREFIX:], body]).ravel()

    def _to_slots(self, received: Array) -> Array:
        symbols = received.reshape(len(received), -1, self._slot_samples)
        windows = symbols[..., _PREFIX - _EARLY : -_EARLY]
        return np.fft.fft(np.roll(windows, -_EARLY, axis=-1))[..., _CARRIERS] / _CHIRP

    def _with_true_gains(self, signal: Array, channel: Chain, skipped: int) -> tuple[Array, Array]:
        carriers, size = _CARRIERS * self.sample_rate / _FFT, self._slot_samples
        delay = _first_arrival(channel)
        undelay = np.exp(2j * np.pi * _CARRIERS * delay / _FFT).astype(np.complex64)
        channel.process(signal[:skipped])
        first = channel.position - channel.latency + _PREFIX - _EARLY + _FFT // 2
        received = np.atleast_2d(channel.process(signal[skipped:]))
        middles = first + np.arange(0, received.shape[1], size)
        return received, channel.frequency_response(carriers, middles) * undelay

    def _theory(self, flat: FlatChannel, gain: float = 1, slot: int = 1) -> float | None:
        if not flat.is_steady_over(_FFT):
            return None
        return super()._theory(flat, _FFT / self._lanes, _FFT + _PREFIX)


_KINDS = {
    "bpsk": Coherent,
    "qpsk": Coherent,
    "16qam": Coherent,
    "dbpsk": Dbpsk,
    "fsk": Fsk,
    "ofdm": Ofdm,
}
NAME = Choice("modem", "", tuple(_KINDS))


def is_coherent(name: str) -> bool:
    return issubclass(_KINDS.get(name, Reference), Coherent)


def reference_modem(
    name: str,
    symbol_rate: float,
    csi: str | None = None,
    combining: str = COMBINING.default,
    frame_bytes: int | None = None,
) -> Modem:
    """Makes one of the built-in modems, which docs/reference-modems.md describes.

    Args:
        name: "bpsk", "qpsk", "16qam", "dbpsk", "fsk" or "ofdm".
        symbol_rate: Symbols per second; for "ofdm", its sample rate.
        csi: What a coherent receiver knows of the channel: "perfect" is the true gain, and "pilots"
            is an estimate. Unset is "perfect", or "pilots" for "ofdm".
        combining: How branches are combined: "selection", "egc" (equal gain) or "mrc" (maximal
            ratio).
        frame_bytes: The number of bytes in a frame, which any wrong bit spoils; unset counts no
            frames.

    Returns:
        A modem for `sweep`.

    Raises:
        ParameterError: If a value is refused, or `csi` is given for "dbpsk" or "fsk".
    """
    name = NAME.read(name)
    if not is_coherent(name):
        if csi is not None:
            raise ParameterError(f"{name} is not coherent, so it takes no csi")
        csi = "none"
    else:
        csi = CSI.read(csi or ("pilots" if name == "ofdm" else "perfect"))
    frame_bits = None if frame_bytes is None else 8 * FRAME_BYTES.read(frame_bytes)
    rate = SYMBOL_RATE.read(symbol_rate)
    return _KINDS[name](name, rate, csi, COMBINING.read(combining), frame_bits)


def _first_arrival(channel: Chain) -> int:
    """The delay in samples to which the receivers are timed, once the rig has settled."""
    paths = channel.state_at((channel.position + channel.settling) / channel.sample_rate).profile
    return round(min(path.delay for path in paths) * channel.sample_rate)


def _map(bits: Array, width: int) -> Array:
    signs = 1 - 2 * bits.astype(np.float32)
    if width == 1:
        return signs.astype(np.complex64)
    if width == 2:
        return (signs * np.float32(0.5**0.5)).view(np.complex64)
    return (signs[::2] * (2 - signs[1::2]) * np.float32(0.1**0.5)).view(np.complex64)


def _demap(symbols: Array, width: int) -> Array:
    parts = symbols.real if width == 1 else symbols.view(np.float32)
    if width < 4:
        return parts < 0
    return np.column_stack([parts < 0, np.abs(parts) > 2 * 0.1**0.5]).ravel()
