"""A medium-wave link: a steady ground wave, and a sky wave that fades against it."""

import functools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.config.link import BANDWIDTH, Link, Result
from ionosim.links.medium_wave import keywords, receiving, sky
from ionosim.links.medium_wave.sky import HIGHEST_LATITUDE, SkyMode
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
    fading: sky.Fading


class MediumWaveLink(Link):
    """The model of Vilensky and Yampolsky's monograph on medium waves in the ionosphere."""

    kind = "mw"
    summary = "a medium-wave link, by ground and sky wave"
    revision = 2
    fields = keywords.FIELDS
    report_fields = (BANDWIDTH,)
    headline_keys = ("ground_to_sky", "notch_spacing")
    required = ("frequency",)
    alternatives = keywords.ALTERNATIVES
    scalable = False
    steps = 1000
    least_step = 0.25

    def __init__(self, values: Mapping[str, Any], time: float | None = None) -> None:
        super().__init__(values, time)
        self.route = sky.route_of(self.values)
        self.light = sky.daylight(self.values, self.route.middle, time)

    @classmethod
    def duration(cls, values: Mapping[str, Any]) -> float:
        values = cls.defaults | dict(values)
        return sky.light_span(values) / values["time_compression"]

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
        least = sky.least_absorption(self.values, self.route.middle)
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
            sky.fading_of(values, distance, height, hops),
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
            phase_deviation=sky.WANDER,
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


def report(link: MediumWaveLink, bandwidth: float | None) -> list[Result]:
    values, distance = link.values, link.route.distance
    leading = max(link.arrivals, key=lambda arrival: arrival.power)
    mean = float(medium_wave.reflection_height(distance, values["frequency"]))
    height = values.get("reflection_height", link.light.height(mean))
    compression = values["time_compression"]
    results = [
        Result("distance", "distance", distance, "m"),
        Result("frequency", "frequency", values["frequency"], "Hz"),
        Result("reflection_height", "reflection height", height, "m"),
        *_levels(link),
        Result(
            "fade_depth",
            "fade depth, between the deciles",
            medium_wave.fade_depth(*link.parts),
            "dB",
        ),
        Result("nakagami_m", "Nakagami m, in the long run", medium_wave.nakagami_m(*link.parts)),
        Result("sky_wave_delay", "delay of the sky wave", leading.delay, "s"),
        Result("notch_spacing", "spacing of the notches", 1 / leading.delay, "Hz"),
        Result("sky_gamma2", "γ² of the sky wave", leading.fading.gamma2),
        Result("fade_time", "its own fade time", leading.fading.fade_time / compression, "s"),
    ]
    if speed := link.vertical_speed:
        beat = 1 / abs(leading.shift_per_speed * speed * compression)
        results.append(Result("vertical_speed", "vertical speed", speed, "m/s"))
        results.append(Result("beat_period", "period of its beat", beat, "s"))
    if bandwidth:
        results.append(Result("notches", "notches within the signal", bandwidth * leading.delay))
    results.append(Result("modes", "modes", _modes(link)))
    return (
        [*results, Result("antennas", "antennas", _antennas(link))]
        if receiving.are_given(values)
        else results
    )


def _levels(link: MediumWaveLink) -> list[Result]:
    values, distance = link.values, link.route.distance
    ground = float(link.ground_wave(distance))
    received = float(link.night_sky_wave(distance)) - link.absorption
    distances, grounds, skies = link.curves
    start, end = medium_wave.fading_zone(distances, grounds - skies)
    moment = "at this time of day"
    if values.get("transition", "none") != "none" and link.time is None:
        moment = f"in the middle of the {values['transition']}"
    return [
        Result(
            "sky_wave_dbuv",
            "night sky wave, 1 kW isotropic",
            link.isotropic_sky_wave(distance),
            "dBµV/m",
        ),
        Result(
            "geomagnetic_latitude",
            "at a geomagnetic latitude of",
            np.mean(link.route.latitudes),
            "deg",
        ),
        Result("absorption", f"absorption {moment}", link.absorption, "dB"),
        Result("coupling_loss", "polarisation coupling loss", link.route.coupling_loss, "dB"),
        Result("sea_gain", "sea gain", sky.sea_gain(values, distance), "dB"),
        Result("received_sky_wave_dbuv", "sky wave, with power and antenna", received, "dBµV/m"),
        Result("ground_wave_dbuv", "ground wave", ground, "dBµV/m"),
        Result("ground_to_sky", "ground over sky wave", ground - received, "dB"),
        Result("zone", "the receiver is in the zone of", _zone(ground - received)),
        Result("fading_zone_start", "the first fading zone begins at", start or math.inf, "m"),
        Result("fading_zone_end", "and ends at", end or math.inf, "m"),
    ]


def _zone(ratio: float) -> str:
    if abs(ratio) <= medium_wave.ZONE_EDGE:
        return "fading"
    return "the ground wave" if ratio > 0 else "the sky wave"


def _modes(link: MediumWaveLink) -> list[list[Result]]:
    """Those in use, and the layers that are not."""
    distance, total = link.route.distance, sum(link.powers[1:])
    least = int(medium_wave.hops(distance))
    found = {"E": (medium_wave.E_HEIGHT, least, 0.0), "F": (medium_wave.F_HEIGHT, least, 0.0)}
    for each in link.arrivals:
        found[each.name] = each.height, each.hops, round(each.power / total, 9)
    return [
        [
            Result("mode", "mode", name),
            Result("hops", "hops", hops),
            Result("height", "height", height, "m"),
            Result("elevation", "elevation", medium_wave.elevation(distance, height, hops), "deg"),
            Result("delay", "delay", medium_wave.sky_delay(distance, height, hops), "s"),
            Result("share", "share of the sky wave", share),
        ]
        for name, (height, hops, share) in found.items()
    ]


def _antennas(link: MediumWaveLink) -> list[list[Result]]:
    """The mean powers on each, against that of both waves on a loop in the plane of the path."""
    powers = np.array([np.abs(path.gain * np.array(path.outputs)) ** 2 for path in link.profile()])
    with np.errstate(divide="ignore"):
        levels = 10 * np.log10([powers[0], powers[1:].sum(axis=0)]).T
    return [
        [
            Result("antenna", "antenna", name),
            Result("ground_db", "ground wave", ground, "dB"),
            Result("sky_db", "sky wave", sky_wave, "dB"),
        ]
        for name, (ground, sky_wave) in zip(receiving.antennas(link.values), levels, strict=True)
    ]
