"""The work of a sweep, in pieces that depend on nothing but their numbers."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionosim.audio import AudioChannel
from ionosim.ber.isolation import ModemFailure, isolated
from ionosim.ber.modem import Count, Modem
from ionosim.channel import Channel


@dataclass(frozen=True)
class Job:
    modem: Modem
    keywords: dict[str, Any]
    """Of the channel, without those that are swept."""
    points: list[dict[str, Any]]
    """The swept keywords, among which `ebn0` may be."""
    seed: int
    burst_bits: int

    def channel(self, point: int, seed: int, power: float, bit_rate: float, audio: bool) -> Channel:
        values = self.keywords | self.points[point] | {"seed": seed, "signal_power": power}
        if "ebn0" in values:
            values["snr"], values["noise_bw"] = values.pop("ebn0"), bit_rate
        return (AudioChannel if audio else Channel)(self.modem.sample_rate, **values)

    def run(self, point: int, first: int, count: int) -> tuple[list[Count], str | None]:
        """The counts of these realisations, as far as the modem lasted, and why it did not."""
        counts: list[Count] = []
        results = functools.partial(self._counts, point, range(first, first + count))
        try:
            timeout = self.modem.timeout
            counts.extend(isolated(results, timeout) if timeout else results())
        except ModemFailure as failure:
            return counts, str(failure)
        return counts, None

    def _counts(self, point: int, realisations: range) -> Iterator[Count]:
        for realisation in realisations:
            # Every point meets the same bits and fades, which keeps the curve smooth.
            rng = np.random.default_rng([self.seed, realisation])
            seed, moment = int(rng.integers(2**62)), rng.random()

            def make_channel(*signal: Any, seed: int = seed, moment: float = moment) -> Channel:
                channel = self.channel(point, seed, *signal)
                if channel.duration:
                    channel.seek(int(moment * channel.duration * channel.sample_rate))
                return channel

            yield self.modem.count(rng, self.burst_bits, make_channel)
