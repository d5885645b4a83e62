"""A link between a satellite and the ground, and what the calculator says of it."""

import functools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any, ClassVar

import numpy as np

from ionosim.config import path_builder, path_keywords
from ionosim.config.link import Link, Result
from ionosim.config.place_and_date import utc_text
from ionosim.errors import ParameterError
from ionosim.links import antenna_keywords
from ionosim.links.satellite import geometry, keywords
from ionosim.links.satellite.scintillation import Scintillation
from ionosim.links.satellite.true_pass import IONEX_READER, TLE_READER, TruePass, slant_tec
from ionosim.model.limits import MAX_BRANCHES
from ionosim.model.profile import Path, Profile
from ionosim.physics import doppler, fading, satellite, stationarity
from ionosim.physics.constants import LIGHT_SPEED
from ionosim.physics.dispersion import PowerOfFrequency

_WITH_ELEMENTS = {"pass_doppler": True, "clock_doppler": True}
_FRESH_DAYS = 14
_STREAM_OF_REFRACTION = MAX_BRANCHES
"""Past those of the carriers."""


class SatelliteLink(Link):
    """Dispersion by the total electron content, and scintillation by one of four models.

    The formulas are those of Pashintsev et al. (2024, doi 10.31857/S0016794024020114).
    """

    kind = "sat"
    summary = "a satellite link through the ionosphere"
    fields = keywords.FIELDS
    report_fields = keywords.REPORT_FIELDS
    headline_keys = ("elevation", "doppler_shift")
    required = ("frequency",)
    alternatives = keywords.ALTERNATIVES
    file_readers: ClassVar = {"tle": TLE_READER, "ionex": IONEX_READER}
    states = keywords.STATES
    scalable = False

    def __init__(self, values: Mapping[str, Any], time: float | None = None) -> None:
        super().__init__(values, time)
        if "tle" in values:
            self.unset_values |= _WITH_ELEMENTS
            self.values |= {name: values.get(name, on) for name, on in _WITH_ELEMENTS.items()}
        self.orbit = geometry.pass_of(self.values)
        if isinstance(self.orbit, TruePass):
            # A saved scenario then outlasts the file, which its owner keeps up to date.
            self.values["tle"] = self.orbit.elements.text + "\n"
            self.values.pop("satellite", None)

    @classmethod
    def duration(cls, values: Mapping[str, Any]) -> float:
        orbit = geometry.pass_of(values := cls.defaults | dict(values))
        return max(orbit.duration - values["pass_time"], 1e-9) if orbit else 0

    @property
    def can_close(self) -> bool:
        return bool(self.orbit and self.orbit.sets)

    @property
    def largest_shift(self) -> float:
        return self.orbit.fastest * max(self._carriers) / LIGHT_SPEED if self.orbit else 0.0

    @functools.cached_property
    def scintillation(self) -> Scintillation:
        """On the main carrier."""
        values = self.values
        if self.orbit:
            now = geometry.in_pass(values, self.orbit, self.time)
        else:
            now = geometry.at_elevation(values, values["elevation"])
        if isinstance(self.orbit, TruePass):
            values = values | {
                "orbit_height": self.orbit.height_at(now.since_rise),
                "peak_elevation": self.orbit.elevation(self.orbit.peak_time),
            }
            if (slant := slant_tec(values, self.orbit, now.since_rise)) is not None:
                values["tec"] = slant / now.slant
        return Scintillation(values, now, values["frequency"])

    def headline(self, is_open: bool) -> list[Result]:
        figures = super().headline(is_open)
        if not self.values.get("pass_doppler"):
            label = "Doppler shift, not applied"
            figures = [replace(f, label=label) if f.key == "doppler_shift" else f for f in figures]
        if is_open and self.orbit and self.orbit.sets:
            left = self.orbit.duration - self.scintillation.geometry.since_rise
            figures.append(Result("time_left", "time left", round(left), "s"))
        return figures

    def cautions(self) -> Iterator[str]:
        if isinstance(orbit := self.orbit, TruePass) and abs(orbit.age) > _FRESH_DAYS:
            yield (
                f"the elements' epoch lies {abs(orbit.age):.0f} days "
                f"{'before' if orbit.age > 0 else 'after'} date, so the true pass may come at "
                "another time, with another Doppler shift: fetch elements of that date"
            )

    def profile(self) -> Profile:
        """The outputs run through the polarisations, then the antennas, then the carriers."""
        carriers = self._carriers
        return tuple(
            path
            for index, carrier in enumerate(carriers)
            for path in self._paths(replace(self.scintillation, frequency=carrier), index)
        )

    def results(self, **keywords: Any) -> list[Result]:
        return report(self.scintillation, **keywords)

    @property
    def _carriers(self) -> tuple[float, ...]:
        return (self.values["frequency"], *self.values.get("carriers", ()))

    @property
    def _polarisations(self) -> int:
        return 2 if self.values["faraday"] else 1

    @property
    def _antennas(self) -> int:
        return (self.branches or 1) // len(self._carriers) // self._polarisations

    def _count_branches(self, values: Mapping[str, Any]) -> int | None:
        each = len(self._carriers) * self._polarisations
        placed = dict(values)
        if "branches" in values:
            placed["branches"], spare = divmod(values["branches"], each)
            if spare:
                raise ParameterError(
                    f"carriers and faraday need a multiple of {each} outputs, "
                    f"but the channel has {values['branches']}"
                )
        count = antenna_keywords.count(placed)
        if count is None and self.values["fading"] == "screen" and placed.get("branches", 1) > 1:
            raise ParameterError("several antennas behind a screen need spacing or positions")
        if (
            each > 1
            and count is None
            and (placed.get("branches", 1) > 1 or "branch_correlation" in values)
        ):
            raise ParameterError("with carriers or faraday, place antennas by spacing or positions")
        if (count or 1) * each > MAX_BRANCHES:
            raise ParameterError(f"carriers, antennas and faraday make over {MAX_BRANCHES} outputs")
        return (count or 1) * each if count or each > 1 else None

    def _paths(self, carrier: Scintillation, index: int) -> list[Path]:
        """The paths for this carrier, each with Faraday rotation as its two circular waves."""
        values, count, antennas = self.values, len(self._carriers), self._antennas
        places = None
        if self.branches:
            placed = antenna_keywords.points(values, antennas) if antennas > 1 else np.zeros((1, 1))
            places = np.tile(np.repeat(placed, self._polarisations, axis=0), (count, 1))
        return [
            wave for path in carrier.paths(places) for wave in self._waves(path, carrier, index)
        ]

    def _waves(self, scattered: Path, carrier: Scintillation, index: int) -> list[Path]:
        values, frequency, count = self.values, carrier.frequency, len(self._carriers)
        antennas = self._antennas
        is_common = values["fading"] in ("phase", "screen")
        advance = float(satellite.phase_advance(carrier.tec, frequency))
        delayed = values["group_delay"]
        delay = float(satellite.group_delay(carrier.tec, frequency)) if delayed else 0.0
        farther = max(carrier.geometry.range - self.orbit.closest, 0) if self.orbit else 0.0
        spreading = 1 - farther / carrier.geometry.range if values["path_loss"] else 1.0
        path = replace(
            scattered,
            gain=scattered.gain * spreading,
            delay=delay + values["clock_doppler"] * farther / LIGHT_SPEED,
            dispersion=(PowerOfFrequency(advance, frequency, 1),),
            carrier_phase=advance if delayed else 0.0,
            doppler_shift=0.0
            - values["pass_doppler"] * carrier.geometry.range_rate * frequency / LIGHT_SPEED,
            # A phase or a screen is common to all carriers. Diffuse fields that far apart are not.
            stream=0
            if is_common
            else _STREAM_OF_REFRACTION
            if scattered.phase_deviation
            else index,
        )
        reached = np.repeat(np.arange(count) == index, antennas).astype(complex)
        if not values["faraday"]:
            return [replace(path, outputs=tuple(reached.tolist()))]
        rotation = float(
            satellite.faraday_rotation(carrier.tec, frequency, values["magnetic_field"])
        )
        return [
            replace(
                path,
                gain=math.sqrt(0.5) * path.gain,
                dispersion=(*path.dispersion, PowerOfFrequency(sense * rotation, frequency, 2)),
                carrier_phase=path.carrier_phase + sense * rotation,
                outputs=tuple(
                    np.kron(reached, math.sqrt(0.5) * np.array([1, -1j * sense])).tolist()
                ),
            )
            for sense in (1, -1)
        ]


def report(link: Scintillation, **keywords: Any) -> list[Result]:
    values, frequency = link.values, link.frequency
    deviation = _whole_sigma_phi(link) / satellite.phase_advance(satellite.TECU, frequency)
    rotation = satellite.faraday_rotation(link.tec, frequency, values["magnetic_field"])
    return [
        Result("frequency", "frequency", frequency, "Hz"),
        Result("elevation", "elevation", link.geometry.elevation, "deg"),
        *_pass(link),
        Result("slant_tec", "slant TEC", link.tec / satellite.TECU, "TECU"),
        Result("slant_tec_sigma", "its deviation σN", deviation, "TECU"),
        Result("group_delay", "group delay", satellite.group_delay(link.tec, frequency), "s"),
        Result("faraday_rotation", "Faraday rotation", rotation, "rad"),
        *_depth(link),
        *_bands(link, keywords.get("bandwidth")),
        *_times(link, keywords.get("convention") == "paper"),
    ]


def _whole_sigma_phi(link: Scintillation) -> float:
    return math.hypot(link.sigma_phi, link.refraction.sigma_phi if link.refraction else 0)


def _pass(link: Scintillation) -> list[Result]:
    now = link.geometry
    if (orbit := now.orbit) is None:
        return []
    waves = link.frequency / LIGHT_SPEED
    results = [
        Result("pass_duration", "duration of the pass", orbit.duration, "s"),
        Result("max_doppler_shift", "its largest Doppler shift", orbit.fastest * waves, "Hz"),
        Result("range", "range", now.range, "m"),
        Result("doppler_shift", "Doppler shift", 0.0 - now.range_rate * waves, "Hz"),
        Result(
            "free_space_loss",
            "free-space loss",
            20 * math.log10(4 * math.pi * now.range * waves),
            "dB",
        ),
        Result("scan_speed", "scan speed", now.scan_speed, "m/s"),
    ]
    if not isinstance(orbit, TruePass):
        return results
    moment = orbit.start + timedelta(seconds=now.since_rise)
    return [
        Result("azimuth", "azimuth", orbit.azimuth(now.since_rise), "deg"),
        Result("satellite", "satellite", orbit.elements.name or orbit.elements.number),
        Result("date", "these figures hold at", utc_text(moment)),
        Result("pass_start", "start of the pass", utc_text(orbit.start, "milliseconds")),
        *results,
    ]


def _depth(link: Scintillation) -> list[Result]:
    model, s4 = link.values["fading"], link.s4
    results = [
        Result("model", "fading model", model),
        Result("sigma_phi", "σφ", _whole_sigma_phi(link), "rad"),
        Result("gamma2", "γ² in the far zone", link.gamma2),
        Result("diffraction", "d1²", link.diffraction),
        Result("s4", "S4", s4),
        Result("nakagami_m", "Nakagami m", fading.nakagami_m(s4)),
        Result(
            "peak_to_peak_fading", "peak-to-peak fading", satellite.peak_to_peak_fading(s4), "dB"
        ),
    ]
    if link.refraction:
        results.append(Result("diffracting_sigma_phi", "σφ less refraction", link.sigma_phi, "rad"))
    if model == "screen":
        results.append(Result("screen_strength", "U", link.screen_strength))
        results.append(Result("fresnel_scale", "Fresnel scale ρF", link.fresnel_scale, "m"))
    from_phase = not link.values.keys() & {"s4", "gamma2"}
    if model in ("rician", "cornell") and from_phase and link.diffraction < 1 and link.sigma_phi:
        results.append(
            Result("caution", "caution", "d1² is below 1, so S4 may be overstated: try the screen")
        )
    return results


def _bands(link: Scintillation, bandwidth: float | None) -> list[Result]:
    strength = link.frequency, link.sigma_phi, link.diffraction
    bands = {
        "dispersion": float(satellite.dispersion_bw(link.tec, link.frequency)),
        "coherence": float(fading.traditional_coherence_bw(*strength)),
    }
    narrower = min(bands, key=lambda name: bands[name])
    results = [
        Result("dispersion_bw", "Fд, dispersion band", bands["dispersion"], "Hz"),
        Result("coherence_bw", "Fк, coherence band", bands["coherence"], "Hz"),
        Result(
            "diffuse_coherence_bw", "Fк of the diffuse part", fading.coherence_bw(*strength), "Hz"
        ),
        Result(
            "limiting_band", "the narrower band", narrower if bands[narrower] < math.inf else "none"
        ),
    ]
    if bandwidth:
        exceeded = " and ".join(name for name, band in bands.items() if bandwidth > band)
        results.append(Result("bandwidth", "signal bandwidth", bandwidth, "Hz"))
        results.append(Result("limited_by", "which is limited by", exceeded or "neither"))
    return results


def _times(link: Scintillation, as_in_paper: bool) -> list[Result]:
    values, results = link.values, []
    tolerance, probability = path_builder.stationarity_terms(values)
    if as_in_paper and "drift_speed" not in values:
        raise ParameterError("convention = paper derives the time from drift_speed")
    if as_in_paper:
        time = coherent = stationarity.paper_stationarity_time(
            min(link.s4, 1),
            link.speed,
            link.outer_scale,
            path_keywords.SPECTRAL_INDEX.of(values),
            tolerance,
            probability,
        )
    else:
        time, coherent = link.stationarity_times()
        if values["fading"] != "screen":
            spread = link.path().doppler_spread
            tau0 = doppler.SPREAD_TIMES_TAU0 / spread if spread else math.inf
            results.append(Result("doppler_spread", "Doppler spread", spread, "Hz"))
            results.append(Result("correlation_time", "τ0, correlation time", tau0, "s"))
    results += [
        Result("stationarity_time", "stationarity time", time, "s"),
        Result("coherent_integration_time", "integrate coherently for up to", coherent, "s"),
    ]
    if link.speed:
        wavelength = LIGHT_SPEED / link.frequency
        bound = stationarity.stationarity_bound(wavelength, link.geometry.distance, link.speed)
        results.append(Result("fresnel_time", "time to cross the Fresnel zone", bound, "s"))
    return results
