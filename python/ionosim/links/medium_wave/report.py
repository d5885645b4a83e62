"""What the calculator says of a medium-wave link."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ionosim.config.link import Result
from ionosim.links.medium_wave import receiving, sky
from ionosim.physics import medium_wave

if TYPE_CHECKING:
    from ionosim.links.medium_wave.link import MediumWaveLink


def report(link: "MediumWaveLink", bandwidth: float | None) -> list[Result]:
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


def _levels(link: "MediumWaveLink") -> list[Result]:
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


def _modes(link: "MediumWaveLink") -> list[list[Result]]:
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


def _antennas(link: "MediumWaveLink") -> list[list[Result]]:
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
