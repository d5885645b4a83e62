"""A medium-wave link: a steady ground wave, and a sky wave that fades against it."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.config.link import BANDWIDTH, Link, Result
from ionosim.errors import ParameterError
from ionosim.links.medium_wave import elevation_pattern, keywords
from ionosim.links.medium_wave.report import report
from ionosim.model.profile import Path, Profile, SlowLevel
from ionosim.physics import doppler, ground_wave, medium_wave

_RISE = {"dusk": 1.0, "dawn": -1.0}
"""m/s of the layer."""
_WANDER = 3.0
"""rms rad of a sky ray's phase: enough to leave it no preferred value, to 1 %."""
_GRID = np.geomspace(*medium_wave.DISTANCES, 400)


@dataclass(frozen=True)
class SkyMode:
    name: str
    height: Values
    field: Values
    """dB(µV/m) at night."""


class MediumWaveLink(Link):
    """The model of Vilensky and Yampolsky's monograph on medium waves in the ionosphere."""

    kind = "mw"
    summary = "a medium-wave link, by ground and sky wave"
    fields = keywords.FIELDS
    report_fields = (BANDWIDTH,)
    required = ("distance", "frequency")
    alternatives = keywords.ALTERNATIVES
    scalable = False
    steps = 1000

    @classmethod
    def duration(cls, values: Mapping[str, Any]) -> float:
        values = cls.defaults | dict(values)
        passes = values["transition"] != "none"
        return values["transition_time"] / values["time_compression"] if passes else 0.0

    @property
    def can_close(self) -> bool:
        return False

    def profile(self) -> Profile:
        """The ground wave, then each mode's ray and its diffuse part."""
        values, (ground, *skies) = self.values, self.powers
        share, compression = 1 / (1 + values["sky_gamma2"]), values["time_compression"]
        spread = doppler.SPREAD_TIMES_TAU0 * self._lag_of_half * compression / values["fade_time"]
        level = None
        if values["median_drift"]:
            level = SlowLevel(values["median_drift"], values["median_drift_time"] / compression)
        profile = [Path(gain=math.sqrt(ground))]
        for mode, power in zip(self.modes, skies, strict=True):
            place = values["distance"], values["frequency"], mode.height
            shift = medium_wave.doppler_shift(*place, self.vertical_speed) * compression
            sky = Path(
                delay=float(medium_wave.sky_delay(values["distance"], mode.height)),
                doppler_shift=float(shift) + 0.0,
                slow_level=level,
            )
            ray = math.sqrt(power * (1 - share))
            profile += [
                replace(sky, gain=ray, phase_deviation=_WANDER, doppler_spread=spread / _WANDER),
                replace(sky, gain=math.sqrt(power * share), gamma2=0.0, doppler_spread=spread),
            ]
        return tuple(profile)

    def results(self, **keywords: Any) -> list[Result]:
        return report(self, keywords.get("bandwidth"))

    @functools.cached_property
    def modes(self) -> list[SkyMode]:
        return self.modes_at(self.values["distance"])

    def modes_at(self, distance: Values) -> list[SkyMode]:
        """E and F share the sky wave by where the mean height lies between theirs."""
        values, choice = self.values, self.values["sky_modes"]
        mean = medium_wave.reflection_height(distance, values["frequency"])
        lowest, highest = medium_wave.E_HEIGHT, medium_wave.F_HEIGHT
        layers: list[tuple[str, Any, Any]]
        if choice == "e+f":
            if "reflection_height" in values:
                raise ParameterError("reflection_height is for one mode, not for sky_modes = e+f")
            upper = np.clip((mean - lowest) / (highest - lowest), 1e-12, 1 - 1e-12)
            layers = [("E", lowest, 1 - upper), ("F", highest, upper)]
        else:
            height = values.get("reflection_height", {"e": lowest, "f": highest}.get(choice, mean))
            layers = [(choice.upper() if len(choice) == 1 else choice, height, 1)]
        field = self.book_sky_wave(distance) + self._power_db
        return [
            SkyMode(name, height, field + 10 * np.log10(share) + self._antenna(distance, height))
            for name, height, share in layers
        ]

    def book_sky_wave(self, distance: Values) -> Values:
        values = self.values
        solar = values["sunspot_number"] * medium_wave.SOLAR_FACTORS[values["region"]]
        return medium_wave.sky_wave(
            distance, values["frequency"], values["geomagnetic_latitude"], solar
        )

    def night_sky_wave(self, distance: Values) -> Values:
        """dB(µV/m) of all modes, with the user's power and antenna."""
        return 10 * np.log10(sum(10 ** (mode.field / 10) for mode in self.modes_at(distance)))

    def ground_wave(self, distance: Values) -> Values:
        """dB(µV/m). A level that the user gave shifts the soil's whole curve."""
        values, here = self.values, self.values["distance"]
        conductivity, permittivity = ground_wave.SOILS[values["soil"]]
        soil = values.get("conductivity", conductivity), values.get("permittivity", permittivity)
        field = ground_wave.ground_wave(distance, values["frequency"], *soil)
        given = values.get("ground_wave_dbuv")
        if "ground_to_sky" in values:
            given = values["ground_to_sky"] + self.night_sky_wave(here)
        if given is None:
            return field + self._power_db
        return field + given - ground_wave.ground_wave(here, values["frequency"], *soil)

    @functools.cached_property
    def curves(self) -> tuple[Array, Array, Array]:
        """Distances, and the ground wave and the present sky wave there."""
        sky = self.night_sky_wave(_GRID) - self.absorption
        return _GRID, np.asarray(self.ground_wave(_GRID)), np.asarray(sky)

    @functools.cached_property
    def powers(self) -> list[float]:
        """Of the ground wave and each mode. They add up to 1; in a transition, at night."""
        ground = 10 ** (float(self.ground_wave(self.values["distance"])) / 10)
        at_night = [10 ** (float(mode.field) / 10) for mode in self.modes]
        now = [power * 10 ** (-self.absorption / 10) for power in at_night]
        total = ground + sum(now if self.values["transition"] == "none" else at_night)
        return [power / total for power in (ground, *now)]

    @property
    def parts(self) -> tuple[list[float], float]:
        """The powers of the rays, the ground wave first, and that of the diffuse rest."""
        (ground, *skies), share = self.powers, 1 / (1 + self.values["sky_gamma2"])
        return [ground, *(power * (1 - share) for power in skies)], share * sum(skies)

    @property
    def absorption(self) -> float:
        """dB on the sky wave, now."""
        transition, darkness = (
            self.values["transition"],
            keywords.DARKNESS[self.values["time_of_day"]],
        )
        if transition != "none":
            darkness = self._progress if transition == "dusk" else 1 - self._progress
        by_day = medium_wave.DAY_ABSORPTION[self.values["season"]]
        return float(medium_wave.absorption(darkness, by_day))

    @property
    def vertical_speed(self) -> float:
        values = self.values
        usual = _RISE.get(values["time_of_day"], 0.0)
        if values["transition"] != "none":
            usual = _RISE[values["transition"]] * (self._progress < 1)
        return values.get("vertical_speed", usual)

    @property
    def _progress(self) -> float:
        return 0.5 if self.time is None else min(self.time / self.duration(self.values), 1)

    @property
    def _power_db(self) -> float:
        return 10 * math.log10(self.values["transmit_power"] / 1e3)

    def _antenna(self, distance: Values, height: Values) -> Values:
        return elevation_pattern.gain(
            self.values["antenna"], medium_wave.elevation(distance, height)
        )

    @property
    def _lag_of_half(self) -> float:
        """In τ0 of the diffuse part: where the received power's autocovariance has halved."""
        (ground, *rays), diffuse = self.parts
        lags = np.linspace(0, 1.5, 151)
        turning = np.exp(_WANDER**2 * np.expm1(-((lags / _WANDER) ** 2)))
        scattered = diffuse * np.exp(-(lags**2))
        # Each pair of parts beats. A ray alone has a steady power, and the diffuse part has not.
        pairs = sum(a * b for n, a in enumerate(rays) for b in rays[:n]) * turning**2
        beats = ground * (sum(rays) * turning + scattered) + sum(rays) * turning * scattered + pairs
        covariance = 2 * beats + scattered**2
        return float(np.interp(-0.5, -covariance / covariance[0], lags))
