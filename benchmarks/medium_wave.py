"""The medium-wave figures of docs/validation.md, in about a minute."""

import math
from typing import Any

import numpy as np

from ionosim import Channel
from ionosim._util.arrays import Array
from ionosim.analysis import layer_speed, loop_and_whip
from ionosim.physics import medium_wave

RECORDS, HOUR = 100, 3600


def carrier(km: float, khz: float, hours: int, seed: int, rate: float = 1, **more: Any) -> Array:
    way = {"distance": km * 1e3, "frequency": khz * 1e3, "signal_power": 1}
    channel = Channel(rate, link="mw", seed=seed, on_warning=None, **way | more)
    return channel.apply(np.ones(round(hours * HOUR * rate) + 40))[..., 20:-20]


def hourly_m() -> None:
    print("Ground over sky wave, and the Nakagami m of one-minute means within an hour")
    for ratio, km in ((1, 400), (1.5, 291), (2, 233), (3, 175), (4, 145), (8, 97)):
        gains = carrier(km, 394, 2000, 1, 0.2, ground_to_sky=20 * math.log10(ratio))
        powers = np.abs(gains).reshape(-1, 60, 12).mean(axis=2) ** 2
        print(f"{ratio:4g}{np.mean(powers.mean(axis=1) ** 2 / powers.var(axis=1)):7.1f}")


def speeds() -> None:
    print("km, kHz, m/s, hours, and the error of the speed that nine of ten records stay within")
    for km, khz, speed, hours in (
        (150, 750, 3, 1),
        (150, 750, 1, 1),
        (150, 750, 0.3, 3),
        (150, 200, 1, 1),
        (1000, 750, 3, 3),
        (1000, 750, 1, 3),
    ):
        place = km * 1e3, khz * 1e3, float(medium_wave.reflection_height(km * 1e3, khz * 1e3))
        errors = []
        for seed in range(RECORDS):
            gains = carrier(km, khz, hours, seed, vertical_speed=speed, ground_to_sky=0, snr=20)
            found = {row.key: row.value for row in layer_speed.results(gains, 1, place, False, [])}
            errors.append(abs(found["vertical_speed"] / speed - 1))
        print(f"{km:5}{khz:5}{speed:5}{hours:3}{np.quantile(errors, 0.9):6.0%}")


def ratios() -> None:
    print("km, hours, and likewise the error of the ratio of amplitudes from a loop and a whip")
    for km, hours in ((60, 1), (150, 1), (300, 1), (150, 4)):
        height = medium_wave.reflection_height(km * 1e3, 750e3)
        cosine, errors = math.cos(math.radians(medium_wave.elevation(km * 1e3, height))), []
        for seed in range(RECORDS):
            both = carrier(km, 750, hours, seed, ground_to_sky=0, snr=20, rx_antennas="loop whip")
            waves = loop_and_whip.parted(both[0], both[1], 1, cosine)
            errors.append(abs(math.sqrt(waves.ground / waves.sky) - 1))
        print(f"{km:5}{hours:3}{np.quantile(errors, 0.9):6.0%}")


if __name__ == "__main__":
    hourly_m()
    speeds()
    ratios()
