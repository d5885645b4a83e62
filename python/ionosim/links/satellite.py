"""A link between a satellite and the ground."""

import cmath
import functools
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from ionosim import paths
from ionosim.errors import ParameterError
from ionosim.fields import Choice, Real, RealList, Switch
from ionosim.limits import MAX_BRANCHES
from ionosim.links import antennas, satellite_geometry
from ionosim.links.link import BANDWIDTH, Link, Result
from ionosim.links.satellite_report import report
from ionosim.links.scintillation import STRENGTHS, Scintillation
from ionosim.physics import satellite
from ionosim.physics.constants import LIGHT_SPEED
from ionosim.physics.dispersion import PowerOfFrequency
from ionosim.profile import Path, Profile

_STATES: dict[str, dict[str, Any]] = {
    "quiet": {"tec": 20.0, "beta": 0.005, "drift_speed": 50.0},
    "polar": {"tec": 30.0, "beta": 0.1, "drift_speed": 500.0},
    "equatorial": {"tec": 100.0, "beta": 0.2, "drift_speed": 100.0},
    "barium": {"tec": 100.0, "tec_sigma": 10.0, "drift_speed": 50.0},
}
_CARRIERS = ("Hz", 20e6, 100e9)
_ELEVATIONS = ("deg", 1, 90)


class SatelliteLink(Link):
    kind = "sat"
    summary = "a satellite link through the ionosphere"
    fields = (
        Real("frequency", "the carrier", *_CARRIERS),
        Choice("state", "sets TEC, its deviation and the drift (quiet)", tuple(_STATES)),
        Real("tec", "vertical total electron content", "TECU", 0, 1000),
        Real("elevation", "of the satellite (90)", *_ELEVATIONS),
        Choice("fading", "the model (rician)", ("rician", "phase", "cornell", "screen")),
        Real("tec_sigma", "σN, the vertical small-scale deviation of TEC", "TECU", 0, 100),
        Real("beta", "β, the intensity of the irregularities", "", 0, 1),
        *paths.DEPTH_FIELDS,
        Real("screen_strength", "U of the phase screen", "", 0, 1e5),
        Real("reference_frequency", "at which σφ, γ², S4, U and μ0 were given", *_CARRIERS),
        Real("reference_elevation", "likewise", *_ELEVATIONS),
        Real("drift_speed", "of the irregularities", "m/s", 0, 1e4),
        *paths.RATE_FIELDS,
        *paths.SPECTRUM_FIELDS,
        Real("outer_scale", "of a power law (735 m; 20 km for U or S4 on a screen)", "m", 10, 1e6),
        Real("screen_slope", "p1 of the screen's phase spectrum (3)", "", 2.2, 4.8),
        Real("screen_high_slope", "p2, above the break (p1)", "", 2.2, 4.8),
        Real("screen_break", "μ0, the wavenumber of the break times ρF (1)", "", 0.01, 100),
        Real("layer_height", "of the irregularities (300 km)", "m", 50e3, 2e6),
        Real("layer_thickness", "with β (150 km)", "m", 1e3, 1e6),
        Real("irregularity_size", "of the irregularities (400 m)", "m", 10, 1e5),
        Choice("mapping", "to slant values (flat; in a pass thin-shell)", ("flat", "thin-shell")),
        Switch("group_delay", "apply the group delay and the carrier's phase advance (false)"),
        Switch("faraday", "two outputs: along and across the sent polarisation (false)"),
        Real("magnetic_field", "along the path, for Faraday rotation (3e-5)", "T", -1e-4, 1e-4),
        RealList("carriers", "further carriers, each with its own outputs", *_CARRIERS),
        *antennas.FIELDS,
        Real("orbit_height", "of the satellite (infinite)", "m", 100e3, 4e8),
        Real("peak_elevation", "makes an overhead pass, with orbit_height", *_ELEVATIONS),
        Real("min_elevation", "at which the pass begins and ends (5)", *_ELEVATIONS),
        Real("pass_time", "since the rise, at the first sample (0)", "s", 0, 1e7),
        Switch("pass_doppler", "apply the Doppler shift of the pass (false)"),
    )
    questions = (
        BANDWIDTH,
        Choice("convention", "of S4 and stationarity time (output)", ("output", "paper")),
    )
    required = ("frequency",)
    rivals = (
        STRENGTHS,
        ("drift_speed", *paths.PACES),
        ("elevation", "peak_elevation"),
        antennas.RIVALS,
    )
    defaults: ClassVar = {
        "state": "quiet",
        "elevation": 90.0,
        "fading": "rician",
        "screen_slope": 3.0,
        "screen_break": 1.0,
        "layer_height": 300e3,
        "layer_thickness": 150e3,
        "irregularity_size": 400.0,
        "group_delay": False,
        "faraday": False,
        "magnetic_field": 3e-5,
        "min_elevation": 5.0,
        "pass_time": 0.0,
        "pass_doppler": False,
    }
    states = _STATES
    scalable = False

    @classmethod
    def duration(cls, values: Mapping[str, Any]) -> float:
        orbit = satellite_geometry.overhead_pass(values := cls.defaults | dict(values))
        return (
            max(2 * orbit.time_at(values["min_elevation"]) - values["pass_time"], 1e-9)
            if orbit
            else 0
        )

    @functools.cached_property
    def scintillation(self) -> Scintillation:
        """On the main carrier."""
        geometry = satellite_geometry.at_time(self.values, self.time)
        return Scintillation(self.values, geometry, self.values["frequency"])

    def profile(self) -> Profile:
        """The outputs run through the polarisations, then the antennas, then the carriers."""
        carriers = self._carriers
        return tuple(
            path
            for index, carrier in enumerate(carriers)
            for path in self._paths(replace(self.scintillation, frequency=carrier), index)
        )

    def results(self, **questions: Any) -> list[Result]:
        return report(self.scintillation, **questions)

    @property
    def _carriers(self) -> tuple[float, ...]:
        return (self.values["frequency"], *self.values.get("carriers", ()))

    @property
    def _polarisations(self) -> int:
        return 2 if self.values["faraday"] else 1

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
        count = antennas.count(placed)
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
        """One path for this carrier, or with Faraday rotation its two circular waves."""
        values, frequency, count = self.values, carrier.frequency, len(self._carriers)
        masts = (self.branches or 1) // count // self._polarisations
        places = None
        if self.branches:
            placed = antennas.points(values, masts) if masts > 1 else np.zeros((1, 1))
            places = np.tile(np.repeat(placed, self._polarisations, axis=0), (count, 1))
        advance = float(satellite.phase_advance(carrier.tec, frequency))
        delayed = values["group_delay"]
        path = replace(
            carrier.path(places),
            delay=float(satellite.group_delay(carrier.tec, frequency)) if delayed else 0.0,
            dispersion=(PowerOfFrequency(advance, frequency, 1),),
            doppler_shift=0.0
            - values["pass_doppler"] * carrier.geometry.range_rate * frequency / LIGHT_SPEED,
            # A phase or a screen is common to all carriers. Diffuse fields that far apart are not.
            stream=0 if values["fading"] in ("phase", "screen") else index,
        )
        reached = np.repeat(np.arange(count) == index, masts) * cmath.rect(
            1, advance if delayed else 0
        )
        if not values["faraday"]:
            return [replace(path, outputs=tuple(reached.tolist()))]
        rotation = float(
            satellite.faraday_rotation(carrier.tec, frequency, values["magnetic_field"])
        )
        return [
            replace(
                path,
                gain=math.sqrt(0.5),
                dispersion=(*path.dispersion, PowerOfFrequency(sense * rotation, frequency, 2)),
                outputs=tuple(
                    np.kron(
                        reached,
                        cmath.rect(math.sqrt(0.5), sense * rotation) * np.array([1, -1j * sense]),
                    ).tolist()
                ),
            )
            for sense in (1, -1)
        ]
