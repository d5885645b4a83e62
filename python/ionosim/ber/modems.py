"""The reference modems. They know the symbol timing and the carrier, and do not equalise."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ionosim import diversity
from ionosim._util.arrays import Array
from ionosim.ber.modem import Count, MakeChannel, Modem, random_bits
from ionosim.ber.theory import FlatChannel
from ionosim.config.fields import Choice, Real
from ionosim.errors import ParameterError
from ionosim.stages.chain import Chain

SYMBOL_RATE = Real(
    "symbol_rate", "of a reference modem; for ofdm, its sample rate", "Hz", 1e-2, 1e9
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


@dataclass(frozen=True)
class Reference(Modem):
    name: str
    symbol_rate: float
    csi: str
    combining: str
    knows_timing = True

    @property
    def sample_rate(self) -> float:  # type: ignore[override]
        return self.symbol_rate

    @property
    def bit_rate(self) -> float:
        """Of the data alone, so that Eb includes the energy of pilots and prefix."""
        return self.symbol_rate

    def describe(self) -> dict[str, Any]:
        return asdict(self)

    def count(self, rng: np.random.Generator, bits: int, make_channel: MakeChannel) -> Count:
        sent = random_bits(rng, -(-bits // self._frame_bits) * self._frame_bits)
        received = self._through(sent, make_channel(1, self.bit_rate, False))
        return Count(len(sent), np.count_nonzero(received != sent), 0, len(sent) / self.bit_rate)

    def theory(self, make_channel: MakeChannel) -> float | None:
        flat = FlatChannel.of(make_channel(1, self.bit_rate, False))
        return self._theory(flat) if flat else None

    @property
    def _frame_bits(self) -> int:
        return 1

    def _through(self, bits: Array, channel: Chain) -> Array:
        raise NotImplementedError

    def _theory(self, flat: FlatChannel) -> float | None:
        raise NotImplementedError

    def _decide(self, metrics: Array, energies: Array) -> Array:
        """Without a carrier phase, both mrc and egc add the branches after detection."""
        if self.combining == "selection":
            metrics = np.take_along_axis(metrics, np.abs(energies).argmax(axis=0)[None], 0)
        return (metrics[0] if len(metrics) == 1 else metrics.sum(axis=0)) < 0

    def _adds_branches(self, flat: FlatChannel, *methods: str) -> bool:
        return len(flat.correlation) == 1 or self.combining in methods


class Dbpsk(Reference):
    def _through(self, bits: Array, channel: Chain) -> Array:
        phases = np.bitwise_xor.accumulate(np.append(np.uint8(0), bits))
        received = np.atleast_2d(channel.apply(np.array([1, -1], np.complex64).take(phases)))
        products = received[:, 1:] * received[:, :-1].conj()
        return self._decide(products.real, products)

    def _theory(self, flat: FlatChannel) -> float | None:
        return flat.against_reference({-1: 1}) if self._adds_branches(flat, "mrc", "egc") else None


class Fsk(Reference):
    """Two tones, one symbol rate apart, detected by their energy."""

    @property
    def sample_rate(self) -> float:  # type: ignore[override]
        return self.symbol_rate * _FSK_SAMPLES

    def _through(self, bits: Array, channel: Chain) -> Array:
        tones = np.exp(1j * np.pi * np.outer([-1, 1], np.arange(_FSK_SAMPLES)) / _FSK_SAMPLES)
        tones = tones.astype(np.complex64)
        signs = np.resize(np.array([1, -1], np.float32), len(bits))  # keep the phase continuous
        received = channel.apply((tones[bits] * signs[:, None]).ravel())
        energies = (
            np.abs(received.reshape(channel.branches, -1, _FSK_SAMPLES) @ tones.conj().T) ** 2
        )
        return self._decide(energies[..., 0] - energies[..., 1], energies.sum(axis=-1))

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
    def bit_rate(self) -> float:
        return self.symbol_rate * self._width * (1 - (self.csi == "pilots") / self._spacing)

    @property
    def _frame_bits(self) -> int:
        return self._width * self._lanes * (self._spacing - 1)

    def _through(self, bits: Array, channel: Chain) -> Array:
        symbols = _map(bits, self._width).reshape(-1, self._lanes)
        if self.csi == "perfect":
            received, gains = self._carry(symbols, channel), self._true_gains(len(symbols), channel)
        else:
            slots = np.arange(len(symbols) // (self._spacing - 1) * self._spacing + 1)
            is_data, frame = (
                slots % self._spacing > 0,
                np.ones((len(slots), self._lanes), np.complex64),
            )
            frame[is_data] = symbols
            carried = self._carry(frame, channel).swapaxes(1, 2)
            estimated = diversity.Pilots(self._spacing).estimate(carried.reshape(-1, len(slots)))
            received, gains = (
                a.reshape(carried.shape).swapaxes(1, 2)[:, is_data] for a in (carried, estimated)
            )
        rows = (a.reshape(channel.branches, -1) for a in (received, gains))
        return _demap(diversity.combine(next(rows), next(rows), self.combining), self._width)

    def _carry(self, symbols: Array, channel: Chain) -> Array:
        """From (slots, lanes) to (branches, slots, lanes)."""
        return channel.apply(symbols.ravel()).reshape(channel.branches, -1, 1)

    def _true_gains(self, slots: int, channel: Chain) -> Array:
        channel.seek(channel.position - slots)
        gains = channel.process_with_gains(np.zeros(slots + channel.latency, np.complex64))[1]
        return gains[..., channel.latency :]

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
    def bit_rate(self) -> float:
        return super().bit_rate * self._lanes / (_FFT + _PREFIX)

    def _carry(self, symbols: Array, channel: Chain) -> Array:
        # A fixed chirp across the carriers keeps the pilot symbols from being pulses.
        chirp = np.exp(1j * np.pi * _CARRIERS**2 / self._lanes)
        scale = _FFT / math.sqrt(self._lanes)
        bins = np.zeros((len(symbols), _FFT), complex)
        bins[:, _CARRIERS] = symbols * chirp * scale
        body = np.fft.ifft(bins)
        received = channel.apply(np.hstack([body[:, -_PREFIX:], body]).ravel())
        windows = received.reshape(channel.branches, len(symbols), -1)[
            ..., _PREFIX - _EARLY : -_EARLY
        ]
        return np.fft.fft(np.roll(windows, -_EARLY, axis=-1))[..., _CARRIERS] / (chirp * scale)

    def _true_gains(self, slots: int, channel: Chain) -> Array:
        middles = (
            channel.position
            + np.arange(-slots, 0) * (_FFT + _PREFIX)
            + _PREFIX
            - _EARLY
            + _FFT // 2
        )
        return channel.frequency_response(_CARRIERS * self.sample_rate / _FFT, middles)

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


def reference_modem(
    name: str, symbol_rate: float, csi: str | None = None, combining: str = COMBINING.default
) -> Modem:
    """bpsk, qpsk, 16qam, dbpsk, fsk or ofdm, at `symbol_rate` Hz."""
    name = NAME.read(name)
    if not issubclass(_KINDS[name], Coherent):
        if csi is not None:
            raise ParameterError(f"{name} is not coherent, so it takes no csi")
        csi = "none"
    else:
        csi = CSI.read(csi or ("pilots" if name == "ofdm" else "perfect"))
    return _KINDS[name](name, SYMBOL_RATE.read(symbol_rate), csi, COMBINING.read(combining))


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
