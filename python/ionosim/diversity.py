"""Combining the branches of a channel into one signal."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array
from ionosim.config.fields import Choice, Integer
from ionosim.errors import ParameterError

METHOD = Choice("method", "selection, equal gain or maximal ratio", ("selection", "egc", "mrc"))
_LONGEST_PILOT_WINDOW = 2**20


def combine(received: ArrayLike, gains: ArrayLike, method: str = "mrc") -> Array:
    """Combines the branches of a diversity receiver into one signal.

    The noise is taken to be equally strong on all branches.

    Args:
        received: The received samples, of shape (branches, samples).
        gains: The channel's complex gains, of the same shape. They may come from
            `Chain.process_with_gains` or `Pilots.estimate`.
        method: "selection", "egc" (equal gain) or "mrc" (maximal ratio).

    Returns:
        An array of shape (samples,). It is equalised, so that the wanted signal has a gain of 1,
        and it is 0 where all the gains are 0.

    Raises:
        ParameterError: If the shapes differ, or the method is unknown.
    """
    method = METHOD.read(method)
    signals, channels = (np.atleast_2d(np.asarray(a, np.complex64)) for a in (received, gains))
    if signals.shape != channels.shape or signals.ndim != 2:
        raise ParameterError(
            f"received {signals.shape} and gains {channels.shape} must both be (branches, samples)"
        )
    with np.errstate(invalid="ignore", over="ignore"):
        sizes = np.abs(channels)
        if method == "selection":
            weights = np.arange(len(sizes))[:, None] == sizes.argmax(axis=0)
        else:
            weights = _ratio(np.ones_like(sizes), sizes) if method == "egc" else np.True_
        matched = weights * channels.conj()
        return _ratio((matched * signals).sum(axis=0), (weights * sizes**2).sum(axis=0))


@dataclass(frozen=True)
class Pilots:
    """A pattern of known pilot symbols, from which a receiver estimates the channel's gains.

    Args:
        spacing: The number of samples from one pilot to the next.
        offset: The index of the first pilot's sample.
        symbols: The pilots' values, which are repeated in a cycle. None of them may be 0.
        window: The odd number of pilots over which each estimate is averaged, centred on its own.
    """

    spacing: int
    offset: int = 0
    symbols: ArrayLike = field(default=(1,))
    window: int = 1

    def __post_init__(self) -> None:
        for name, low, high in (("spacing", 1, 2**20), ("offset", 0, 2**60), ("window", 1, 2**20)):
            value = Integer(f"pilot {name}", "", low, high).read(getattr(self, name))
            object.__setattr__(self, name, value)
        if self.window % 2 == 0 or self.window * self.spacing > _LONGEST_PILOT_WINDOW:
            raise ParameterError(
                f"pilot window = {self.window} must be odd, and span at most "
                f"{_LONGEST_PILOT_WINDOW} samples"
            )
        symbols = np.ravel(self.symbols)
        numeric = symbols.size and symbols.dtype.kind in "cfiu"
        if not (numeric and np.all(np.isfinite(symbols) & (symbols != 0))):
            raise ParameterError("pilot symbols must be finite numbers other than 0")

    @property
    def reach(self) -> int:
        """How many samples to each side of it a sample's estimate draws on."""
        return (self.window // 2 + 1) * self.spacing

    def estimate(self, received: ArrayLike, start: int = 0) -> Array:
        """Estimates the gain at each pilot, and interpolates linearly between the pilots.

        Args:
            received: The received samples, of shape (branches, samples).
            start: The index of their first sample within the stream.

        Returns:
            The complex gains, of shape (branches, samples). They are 0 if no pilot is in reach.
        """
        signals = np.atleast_2d(np.asarray(received, np.complex64))
        first = max(0, -((self.offset - start) // self.spacing))
        places = np.arange(
            self.offset + first * self.spacing - start, signals.shape[1], self.spacing
        )
        if not len(places):
            return np.zeros_like(signals)
        symbols = np.ravel(self.symbols)
        known = symbols[(first + np.arange(len(places))) % len(symbols)]

        def windowed(values: Array) -> Array:
            return np.convolve(values, np.ones(self.window))[self.window // 2 :][: len(places)]

        energy, times = windowed(np.abs(known) ** 2), np.arange(signals.shape[1])
        with np.errstate(invalid="ignore"):
            at_pilots = (windowed(row[places] * known.conj()) / energy for row in signals)
            return np.array([np.interp(times, places, row) for row in at_pilots], np.complex64)


class PilotTracker:
    """`Pilots.estimate` on a stream, which comes out `pilots.reach` samples late."""

    def __init__(self, pilots: Pilots, branches: int) -> None:
        self._pilots = pilots
        self._past = np.zeros((branches, 2 * pilots.reach), np.complex64)
        self._start = -2 * pilots.reach

    def process(self, received: ArrayLike) -> tuple[Array, Array]:
        """The delayed samples, and their gains."""
        reach = self._pilots.reach
        span = np.hstack([self._past, np.asarray(received, np.complex64)])
        gains = self._pilots.estimate(span, self._start)
        self._start += span.shape[1] - 2 * reach
        self._past = span[:, -2 * reach :]
        return span[:, reach:-reach], gains[:, reach:-reach]


def _ratio(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom != 0)
