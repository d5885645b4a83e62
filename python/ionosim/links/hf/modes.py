"""The propagation modes of an HF link: so many hops off one layer, by the low or high ray."""

import contextlib
import re
from dataclasses import dataclass
from typing import Any

from ionosim.config.fields import Field
from ionosim.errors import LinkClosed
from ionosim.physics import hf

_NAME = re.compile(r"([1-9])([EF])(-HIGH)?")
_MOST, _MOST_HOPS = 12, 9
_GROUND_LOSS = 10 ** (-2 / 10)


@dataclass(frozen=True)
class Modes(Field):
    def read(self, value: Any) -> tuple[str, ...]:
        names = re.split(r"[\s,;]+", value.strip()) if isinstance(value, str) else value
        if isinstance(names, list | tuple) and 1 <= len(names) <= _MOST:
            names = [name.upper() if isinstance(name, str) else "" for name in names]
            if all(map(_NAME.fullmatch, names)) and len(set(names)) == len(names):
                return tuple(name.replace("HIGH", "high") for name in names)
        raise self.refusal(
            value, f"is not a list of up to {_MOST} different modes, such as 1F, 1F-high, 2F, 1E"
        )


@dataclass(frozen=True)
class Mode:
    name: str
    total_distance: float
    layer: hf.Layer

    @property
    def hops(self) -> int:
        return int(self.name[0])

    @property
    def hop_distance(self) -> float:
        return self.total_distance / self.hops

    @property
    def muf(self) -> float:
        """Hz; 0 if its hops are too long at any frequency."""
        within_reach = self.hop_distance <= hf.single_hop_limit(self.layer)
        return float(hf.muf(self.hop_distance, self.layer)) if within_reach else 0.0

    def ray(self, frequency: float) -> hf.Ray:
        """Raises LinkClosed."""
        find = hf.high_ray if self.name.endswith("high") else hf.low_ray
        return find(self.hop_distance, frequency, self.layer)

    def power(self, ray: hf.Ray) -> float:
        """On an arbitrary scale: spreading, 2 dB at each ground reflection, and defocusing."""
        if self.name.endswith("high"):
            low = hf.any_low_ray(self.hop_distance, ray.frequency, self.layer)
            share = min(1.0, float(ray.focusing / low.focusing))
        else:
            low, share = ray, 1.0
        return share * _GROUND_LOSS ** (self.hops - 1) / float(self.hops * low.delay) ** 2


def fewest_hops(distance: float, frequency: float | None, layer: hf.Layer) -> str:
    """The first F mode that is within the single-hop limit, and clears the horizon."""
    modes = [Mode(f"{hops}F", distance, layer) for hops in range(1, _MOST_HOPS + 1)]
    possible = [mode for mode in modes if mode.muf] or modes
    for mode in possible if frequency else ():
        with contextlib.suppress(LinkClosed):
            mode.ray(frequency or 0)
            return mode.name
    return possible[0].name
