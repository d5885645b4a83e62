"""What the calculator says of a medium-wave link."""

import math
from typing import TYPE_CHECKING

from ionosim.config.link import Result
from ionosim.physics import medium_wave

if TYPE_CHECKING:
    from ionosim.links.medium_wave.link import MediumWaveLink


def report(link: "MediumWaveLink", bandwidth: float | None) -> list[Result]:
    distance, frequency = link.values["distance"], link.values["frequency"]
    leading = max(link.modes, key=lambda mode: float(mode.field))
    ground = float(link.ground_wave(distance))
    sky = float(link.night_sky_wave(distance)) - link.absorption
    distances, grounds, skies = link.curves
    start, end = medium_wave.fading_zone(distances, grounds - skies)
    delay = float(medium_wave.sky_delay(distance, leading.height))
    beat = medium_wave.beat_period(distance, frequency, leading.height, link.vertical_speed)
    height = medium_wave.reflection_height(distance, frequency)
    compression = link.values["time_compression"]
    moment = "at this time of day"
    if link.values["transition"] != "none" and link.time is None:
        moment = f"in the middle of {link.values['transition']}"
    results = [
        Result("distance", "distance", distance, "m"),
        Result("frequency", "frequency", frequency, "Hz"),
        Result(
            "reflection_height",
            "reflection height",
            link.values.get("reflection_height", height),
            "m",
        ),
        Result(
            "sky_wave_dbuv",
            "night sky wave, 1 kW isotropic",
            link.book_sky_wave(distance),
            "dBµV/m",
        ),
        Result("absorption", f"absorption {moment}", link.absorption, "dB"),
        Result("received_sky_wave_dbuv", "sky wave, with power and antenna", sky, "dBµV/m"),
        Result("ground_wave_dbuv", "ground wave", ground, "dBµV/m"),
        Result("ground_to_sky", "ground over sky wave", ground - sky, "dB"),
        Result("zone", "the receiver is in the zone of", _zone(ground - sky)),
        Result("fading_zone_start", "the fading zone begins at", start or math.inf, "m"),
        Result("fading_zone_end", "and ends at", end or math.inf, "m"),
        Result(
            "fade_depth",
            "fade depth, between the deciles",
            medium_wave.fade_depth(*link.parts),
            "dB",
        ),
        Result("nakagami_m", "Nakagami m", medium_wave.nakagami_m(*link.parts)),
        Result("sky_wave_delay", "delay of the sky wave", delay, "s"),
        Result("notch_spacing", "spacing of the notches", 1 / delay, "Hz"),
        Result(
            "fade_time",
            "fade time, apart from a beat",
            link.values["fade_time"] / compression,
            "s",
        ),
    ]
    if link.vertical_speed:
        results.append(Result("vertical_speed", "vertical speed", link.vertical_speed, "m/s"))
        results.append(Result("beat_period", "period of its beat", beat / compression, "s"))
    if bandwidth:
        results.append(Result("notches", "notches within the signal", bandwidth * delay))
    return [*results, Result("modes", "modes", _modes(link))]


def _zone(ratio: float) -> str:
    if abs(ratio) <= medium_wave.ZONE_EDGE:
        return "fading"
    return "the ground wave" if ratio > 0 else "the sky wave"


def _modes(link: "MediumWaveLink") -> list[list[Result]]:
    """Those in use, and the layers that are not."""
    distance, skies = link.values["distance"], link.powers[1:]
    found = {"E": (medium_wave.E_HEIGHT, 0.0), "F": (medium_wave.F_HEIGHT, 0.0)}
    for mode, power in zip(link.modes, skies, strict=True):
        found[mode.name] = float(mode.height), round(power / sum(skies), 9)
    return [
        [
            Result("mode", "mode", name),
            Result("height", "height", height, "m"),
            Result("elevation", "elevation", medium_wave.elevation(distance, height), "deg"),
            Result("delay", "delay", medium_wave.sky_delay(distance, height), "s"),
            Result("share", "share of the sky wave", share),
        ]
        for name, (height, share) in found.items()
    ]
