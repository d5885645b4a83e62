"""A medium-wave link: a steady ground wave, and a sky wave that fades against it."""

import functools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.config.link import BANDWIDTH, Link, Result
from ionosim.links.medium_wave import daylight, keywords, receiving, sky, sky_fading
from ionosim.links.medium_wave.report import report
from ionosim.links.medium_wave.route import HIGHEST_LATITUDE, route_of
from ionosim.links.medium_wave.sky import SkyMode
from ionosim.model.profile import Path, Profile, SlowLevel
from ionosim.physics import doppler, ground_wave, medium_wave

_GRID = np.geomspace(*medium_wave.DISTANCES, 470)
_STREAMS_OF_HORIZONTAL = 16
"""Past those of the modes' rays and diffuse parts."""


class Arrival(NamedTuple):
    """A sky mode as it comes in now."""

    name: str
    height: float
    hops: int
    power: float
    elevation: float
    delay: float
    shift_per_speed: float
    """Hz for each m/s of the layer."""
    fading: sky_fading.Fading


class MediumWaveLink(Link):
    """The model of Vilensky and Yampolsky's monograph on medium waves in the ionosphere."""

    kind = "mw"
    summary = "a medium-wave link, by ground and sky wave"
    revision = 2
    fields = keywords.FIELDS
    report_fields = (BANDWIDTH,)
    required = ("frequency",)
    alternatives = keywords.ALTERNATIVES
    scalable = False
    steps = 1000
    least_step = 0.25

    def __init__(self, values: Mapping[str, Any], time: float | None = None) -> None:
        super().__init__(values, time)
        self.route = route_of(self.values)
        self.light = daylight.daylight(self.values, self.route.middle, time)

    @classmethod
    def duration(cls, values: Mapping[str, Any]) -> float:
        values = cls.defaults | dict(values)
        return daylight.span(values) / values["time_compression"]

    @property
    def can_close(self) -> bool:
        return False

    def profile(self) -> Profile:
        """The ground wave, each mode's ray and diffuse part, and then their horizontal parts."""
        on_the_ground = (each.ground for each in receiving.responses(self.values, 0))
        ground = Path(gain=math.sqrt(self.powers[0]), outputs=self._outputs(on_the_ground))
        parts = [self._paths(arrival, index) for index, arrival in enumerate(self.arrivals)]
        across = [paths[2] for paths in parts] if receiving.are_given(self.values) else []
        return (ground, *(path for paths in parts for path in paths[:2]), *across)

    def results(self, **keywords: Any) -> list[Result]:
        return report(self, keywords.get("bandwidth"))

    def cautions(self) -> Iterator[str]:
        if (highest := max(map(abs, self.route.latitudes))) > HIGHEST_LATITUDE:
            yield (
                f"the path lies at {highest:.0f}° of geomagnetic latitude, and its loss is taken "
                f"as at {HIGHEST_LATITUDE:g}°; paths over the pole were measured 15 to 20 dB "
                "stronger"
            )

    @functools.cached_property
    def modes(self) -> list[SkyMode]:
        return self.modes_at(self.route.distance)

    def modes_at(self, distance: Values) -> list[SkyMode]:
        return sky.modes(self.values, self.route, distance)

    @functools.cached_property
    def arrivals(self) -> list[Arrival]:
        return list(map(self._arrival, self.modes, self.powers[1:]))

    def isotropic_sky_wave(self, distance: Values) -> Values:
        return sky.isotropic_sky_wave(self.values, self.route, distance)

    def night_sky_wave(self, distance: Values) -> Values:
        """dB(µV/m) of all modes, with the user's power and antenna."""
        return 10 * np.log10(sum(10 ** (mode.field / 10) for mode in self.modes_at(distance)))

    def ground_wave(self, distance: Values) -> Values:
        """dB(µV/m). A level that the user gave shifts the soil's whole curve."""
        values, here, soil = self.values, self.route.distance, receiving.soil(self.values)
        field = ground_wave.ground_wave(distance, values["frequency"], *soil)
        given = values.get("ground_wave_dbuv")
        if "ground_to_sky" in values:
            given = values["ground_to_sky"] + self.night_sky_wave(here)
        if given is None:
            return field + 10 * math.log10(values["transmit_power"] / 1e3)
        return field + given - ground_wave.ground_wave(here, values["frequency"], *soil)

    @functools.cached_property
    def curves(self) -> tuple[Array, Array, Array]:
        """Distances, and the ground wave and the present sky wave there."""
        sky = self.night_sky_wave(_GRID) - self.absorption
        return _GRID, np.asarray(self.ground_wave(_GRID)), np.asarray(sky)

    @functools.cached_property
    def powers(self) -> list[float]:
        """Of the ground wave and each mode. They add up to 1 at the darkest moment of the run."""
        ground = 10 ** (float(self.ground_wave(self.route.distance)) / 10)
        at_night = [10 ** (float(mode.field) / 10) for mode in self.modes]
        now = [power * 10 ** (-self.absorption / 10) for power in at_night]
        least = daylight.least_absorption(self.values, self.route.middle)
        total = ground + sum(at_night) * 10 ** (-least / 10)
        return [power / total for power in (ground, *now)]

    @property
    def parts(self) -> tuple[list[float], float]:
        """The powers of the rays, the ground wave first, and that of the diffuse rest."""
        (ground, *skies), share = self.powers, self.arrivals[0].fading.diffuse_share
        return [ground, *(power * (1 - share) for power in skies)], share * sum(skies)

    @property
    def absorption(self) -> float:
        """dB on the sky wave, now."""
        return self.light.absorption

    @property
    def vertical_speed(self) -> float:
        return self.values.get("vertical_speed", self.light.speed)

    def _count_branches(self, values: Mapping[str, Any]) -> int | None:
        return receiving.count(values)

    def _arrival(self, mode: SkyMode, power: float) -> Arrival:
        values, distance, hops = self.values, self.route.distance, int(mode.hops)
        height = values.get("reflection_height", self.light.height(float(mode.height)))
        return Arrival(
            mode.name,
            height,
            hops,
            power,
            float(medium_wave.elevation(distance, height, hops)),
            float(medium_wave.sky_delay(distance, height, hops)),
            float(medium_wave.doppler_shift(distance, values["frequency"], height, 1.0, hops)),
            sky_fading.fading_of(values, distance, height, hops),
        )

    def _paths(self, arrival: Arrival, index: int) -> tuple[Path, Path, Path]:
        """The ray, and the diffuse parts in and across the plane of incidence."""
        values, fading, compression = self.values, arrival.fading, self.values["time_compression"]
        level = None
        if values["median_drift"]:
            level = SlowLevel(values["median_drift"], values["median_drift_time"] / compression)
        mode = Path(
            delay=arrival.delay,
            doppler_shift=arrival.shift_per_speed * self.vertical_speed * compression + 0.0,
            slow_level=level,
            correlation=((1,) * self.branches,) * self.branches if self.branches else None,
        )
        spread = doppler.SPREAD_TIMES_TAU0 * compression
        seen = receiving.responses(values, arrival.elevation)
        ray = replace(
            mode,
            gain=math.sqrt(arrival.power * (1 - fading.diffuse_share)),
            phase_deviation=sky_fading.WANDER,
            doppler_spread=spread / fading.ray_time,
            outputs=self._outputs(each.vertical + each.horizontal for each in seen),
        )
        diffuse = replace(
            mode,
            gain=math.sqrt(arrival.power * fading.diffuse_share),
            gamma2=0.0,
            doppler_spread=spread / fading.diffuse_time,
            outputs=self._outputs(each.vertical for each in seen),
        )
        across = self._outputs(each.horizontal for each in seen)
        return ray, diffuse, replace(diffuse, outputs=across, stream=_STREAMS_OF_HORIZONTAL + index)

    def _outputs(self, factors: Iterable[complex]) -> tuple[complex, ...]:
        return tuple(map(complex, factors)) if receiving.are_given(self.values) else ()
