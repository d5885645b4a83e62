"""The work of a sweep, in pieces that depend on nothing but their numbers."""

import contextlib
import functools
from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionosim.ber.isolation import ModemFailure, isolated
from ionosim.ber.modem import Count, Modem
from ionosim.config import keyword_table, rig_keywords
from ionosim.errors import LinkClosed, shown
from ionosim.stages.chain import Chain


@contextlib.contextmanager
def naming_a_closed_point(swept: Mapping[str, Any]) -> Iterator[None]:
    try:
        yield
    except LinkClosed as error:
        point = ", ".join(f"{name} = {shown(value)}" for name, value in swept.items())
        advice = "with when_closed = mute, the sweep counts such a point"
        raise LinkClosed(f"at {point}: {error}; {advice}" if point else str(error)) from None


@dataclass(frozen=True)
class Job:
    modem: Modem
    keywords: dict[str, Any]
    """Of the channel, without those that are swept."""
    points: list[dict[str, Any]]
    """The swept keywords, among which `ebn0` may be."""
    seed: int
    burst_bits: int

    def channel(self, point: int, seed: int, power: float, bit_rate: float, audio: bool) -> Chain:
        values = self.keywords | self.points[point] | {"seed": seed, "signal_power": power}
        if "ebn0" in values:
            values["snr"], values["noise_bw"] = values.pop("ebn0"), bit_rate
        if self.modem.knows_timing:
            values.pop("clock_error", None)
        # The sweep has warned once for all realisations.
        return Chain(self.modem.sample_rate, audio=audio, on_warning=None, **values)

    def typical_channel(self, point: int) -> Chain:
        """A channel like those of the point's realisations."""
        # What a user's modem sends shows only once it runs, and a misfit is refused then.
        audio = rig_keywords.is_for_audio(self.keywords | self.points[point])
        with naming_a_closed_point(self.points[point]):
            return self.channel(point, 0, 1, self.modem.sample_rate, audio)

    def warnings(self) -> Iterator[str]:
        """Of keywords that have no effect at any point, as a swept one that gives a flat curve."""
        points = [self.keywords | point for point in self.points]
        if self.modem.knows_timing and any(point.get("clock_error") for point in points):
            yield "clock_error has no effect here: the reference modems are handed the timing"
        idle = [self.typical_channel(index).idle_keywords() for index in range(len(points))]
        fields = keyword_table.fields_with(self.keywords.get("link"))
        for name, warning in dict(ChainMap(*idle)).items():
            if name == "noise_bw" and "ebn0" in points[0]:  # the sweep's own doing
                continue
            default = fields[name].default if name in fields else None
            if all(
                name in found or point.get(name, "") == default
                for found, point in zip(idle, points, strict=True)
            ):
                yield warning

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

            def make_channel(*signal: Any, seed: int = seed, moment: float = moment) -> Chain:
                channel = self.channel(point, seed, *signal)
                if channel.duration:
                    channel.seek(int(moment * channel.duration * channel.sample_rate))
                return channel

            yield self.modem.count(rng, self.burst_bits, make_channel)
