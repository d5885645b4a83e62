"""The keywords of an HF link."""

import re
from dataclasses import dataclass
from typing import Any

from ionosim.config import path_keywords
from ionosim.config.conditions import FADES, Holds, Situation
from ionosim.config.fields import Choice, Field, Real, RealList
from ionosim.config.keyword_table import NORMALIZE
from ionosim.config.link import BANDWIDTH, STATE_IN_USE
from ionosim.links import antenna_keywords
from ionosim.physics import hf

STATES: dict[str, dict[str, Any]] = {
    "quiet": {"beta": 0.001, "drift_speed": 30.0},
    "normal": {"beta": 0.005, "drift_speed": 50.0},
    "diffuse": {"beta": 0.05, "drift_speed": 100.0},
    "polar": {"beta": 0.1, "drift_speed": 500.0},
    "equatorial": {"beta": 0.2, "drift_speed": 150.0},
}
_MODE_NAME = re.compile(r"([1-9])([EF])(-HIGH)?")
_MOST_MODES = 12


@dataclass(frozen=True)
class Modes(Field):
    def read(self, value: Any) -> tuple[str, ...]:
        names = re.split(r"[\s,;]+", value.strip()) if isinstance(value, str) else value
        if isinstance(names, list | tuple) and 1 <= len(names) <= _MOST_MODES:
            names = [name.upper() if isinstance(name, str) else "" for name in names]
            if all(map(_MODE_NAME.fullmatch, names)) and len(set(names)) == len(names):
                return tuple(name.replace("HIGH", "high") for name in names)
        raise self.refusal(
            value,
            f"is not a list of up to {_MOST_MODES} different modes, such as 1F, 1F-high, 2F, 1E",
        )


def _off_layer(layer: str) -> tuple[Holds]:
    def is_used(now: Situation) -> bool:
        return any(name[1] == layer for name in now.values["modes"])

    return (Holds(f"an {layer} mode among the modes", is_used),)


_UNEQUAL_MODES = Holds(
    "several modes, or normalize = false",
    lambda now: len(now.values["modes"]) > 1 or not NORMALIZE.of(now.values),
)

FIELDS = (
    Real(
        "distance",
        "the distance along the ground; 0 is vertical incidence",
        "m",
        0,
        20e6,
        label="Distance",
    ),
    Real("frequency", "the carrier frequency", "Hz", hf.LOWEST_FREQUENCY, 60e6, label="Frequency"),
    Choice(
        "state",
        "the state of the ionosphere, which sets beta and drift_speed",
        tuple(STATES),
        label="Ionosphere",
        default="normal",
        needs=(STATE_IN_USE,),
    ),
    Real(
        "critical_frequency",
        "the critical frequency of the F layer",
        "Hz",
        1e6,
        25e6,
        label="Critical foF2",
        default=hf.F_LAYER.critical_frequency,
        needs=_off_layer("F"),
    ),
    Real(
        "base_height",
        "h0, the height at which the F layer begins",
        "m",
        80e3,
        600e3,
        label="F base height",
        default=hf.F_LAYER.base_height,
        needs=_off_layer("F"),
    ),
    Real(
        "half_thickness",
        "zm, half the thickness of the F layer",
        "m",
        5e3,
        300e3,
        label="F half thickness",
        default=hf.F_LAYER.half_thickness,
        needs=_off_layer("F"),
    ),
    Real(
        "beta",
        "β, the irregularities' rms fluctuation of electron density, relative to its mean",
        "",
        0,
        1,
        label="Irregularities β",
        unset="by state",
    ),
    Real(
        "irregularity_size",
        "l, the size of the irregularities",
        "m",
        10,
        1e4,
        label="Irregularity size",
        default=200.0,
        needs=(FADES,),
    ),
    Real(
        "drift_speed",
        "the speed of the irregularities, which sets the rate of fading",
        "m/s",
        0,
        5e3,
        label="Drift speed",
        unset="by state",
        needs=(FADES,),
    ),
    *path_keywords.LINK_RATE_FIELDS,
    Modes(
        "modes",
        "the propagation modes: any of 1F, 1F-high, 2F, 1E and the like",
        label="Modes",
        default="1F",
        unset="1F, or as many hops as the distance needs",
    ),
    RealList(
        "mode_gains",
        "the mean power of each mode",
        "dB",
        -200,
        120,
        pair_is_list=True,
        label="Mode gains",
        unset="by geometry",
        needs=(_UNEQUAL_MODES,),
    ),
    Real(
        "e_critical_frequency",
        "the critical frequency of the E layer",
        "Hz",
        3e5,
        25e6,
        label="Critical foE",
        default=3e6,
        needs=_off_layer("E"),
    ),
    Real(
        "vertical_speed",
        "the upward speed of the layers, which gives each mode a Doppler shift",
        "m/s",
        -500,
        500,
        label="Vertical speed",
        default=0.0,
    ),
    *antenna_keywords.FIELDS,
)
CORRELATION = Real(
    "correlation", "the correlation that is wanted between two antennas", "", 1e-3, 1, default=0.5
)
REPORT_FIELDS = (BANDWIDTH, CORRELATION)
ALTERNATIVES = (("drift_speed", *path_keywords.TIME_SCALES), antenna_keywords.ALTERNATIVES)
