"""The keywords of a satellite link."""

from dataclasses import replace
from typing import Any

from ionosim.config import path_keywords
from ionosim.config.conditions import FADES, Either, Given, Holds, Is, Situation
from ionosim.config.fields import Choice, FileName, Real, RealList, Switch
from ionosim.config.link import BANDWIDTH, STATE_IN_USE
from ionosim.config.place_and_date import Date, Place
from ionosim.links import antenna_keywords, iri
from ionosim.links.satellite.scintillation import STRENGTHS
from ionosim.links.satellite.true_pass import ElementSource, SatelliteName
from ionosim.physics import doppler

STATES: dict[str, dict[str, Any]] = {
    "quiet": {"tec": 20.0, "beta": 0.005, "drift_speed": 50.0},
    "polar": {"tec": 30.0, "beta": 0.1, "drift_speed": 500.0},
    "equatorial": {"tec": 100.0, "beta": 0.2, "drift_speed": 100.0},
    "barium": {"tec": 100.0, "tec_sigma": 10.0, "drift_speed": 50.0},
}
_CARRIERS = ("Hz", 20e6, 100e9)
_ELEVATIONS = ("deg", 1, 90)


def _is_slanted(now: Situation) -> bool:
    values = now.values
    lowest = min(values.get("elevation", 0), values.get("reference_elevation", 90))
    return lowest < 90


def _meets_a_slanted_shell(now: Situation) -> bool:
    return _is_slanted(now) and now.values.get("mapping") == "thin-shell"


def _has_a_pattern(now: Situation, power_law: bool) -> bool:
    """Whether a pattern of this kind on the ground sets the rate or the antennas' correlation."""
    path = now.profile[0]
    if path.screen or isinstance(path.spectrum, doppler.PowerLaw) != power_law:
        return False
    return bool(now.values.keys() & {"drift_speed", "spacing", "positions"})


_SCREEN = Is("fading", "screen")
_NO_SCREEN = Is("fading", "rician", "phase", "cornell")
_DIFFRACTS = Is("fading", "rician", "screen")
_PASS = Given("peak_elevation", "tle")
_SHELL = Holds("a slanted path with mapping = thin-shell", _meets_a_slanted_shell)
_BROKEN_SLOPE = Holds(
    "a screen_high_slope other than screen_slope",
    lambda now: now.values["fading"] == "screen"
    and now.values.get("screen_high_slope") not in (None, now.values["screen_slope"]),
)
_RESCALED = (Either(Given(*STRENGTHS[2:]), _BROKEN_SLOPE), FADES)

FIELDS = (
    Real("frequency", "the carrier frequency", *_CARRIERS, label="Frequency"),
    Choice(
        "state",
        "the state of the ionosphere, which sets tec, the depth of fading and drift_speed",
        tuple(STATES),
        label="Ionosphere",
        default="quiet",
        needs=(STATE_IN_USE,),
    ),
    Real(
        "tec",
        "the vertical total electron content",
        "TECU",
        0,
        1000,
        label="Vertical TEC",
        unset="by state",
    ),
    Real("elevation", "the satellite's elevation", *_ELEVATIONS, label="Elevation", default=90.0),
    Choice(
        "fading",
        "the model of the fading",
        ("rician", "phase", "cornell", "screen"),
        label="Fading model",
        default="rician",
        needs=(FADES,),
    ),
    Real(
        "tec_sigma",
        "σN, the standard deviation of the vertical TEC on small scales",
        "TECU",
        0,
        100,
        label="TEC σN",
    ),
    Real(
        "refractive_tec_sigma",
        "the rms deviation of vertical TEC on scales so large that only the phase varies",
        "TECU",
        0,
        100,
        label="Refractive σN",
        default=0.0,
        needs=(Is("fading", "rician", "cornell"),),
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
    *path_keywords.DEPTH_FIELDS,
    Real(
        "screen_strength",
        "U, the strength of the phase screen",
        "",
        0,
        1e5,
        label="Screen strength U",
    ),
    Real(
        "reference_frequency",
        "the frequency at which σφ, γ², S4, U and μ0 are given",
        *_CARRIERS,
        label="Depth holds at",
        unset="the link's own",
        needs=_RESCALED,
    ),
    Real(
        "reference_elevation",
        "the elevation at which σφ, γ², S4, U and μ0 are given",
        *_ELEVATIONS,
        label="Depth holds at",
        unset="the link's own",
        needs=_RESCALED,
    ),
    Real(
        "drift_speed",
        "the speed of the irregularities, which sets the rate of fading",
        "m/s",
        0,
        1e4,
        label="Drift speed",
        unset="by state",
        needs=(FADES,),
    ),
    *path_keywords.LINK_RATE_FIELDS,
    replace(
        path_keywords.DOPPLER_SPECTRUM,
        unset="by the model of the fading",
        needs=(_NO_SCREEN, FADES),
    ),
    replace(path_keywords.SPECTRAL_INDEX, needs=(_NO_SCREEN, FADES), reported=True),
    Real(
        "outer_scale",
        "Lm, the outer scale of the irregularities' power-law spectrum",
        "m",
        10,
        1e6,
        label="Outer scale",
        unset="735 m; 20 km for a screen that is set by U, γ² or S4",
        reported=True,
        needs=(
            Either(
                _SCREEN,
                Holds(
                    "a power-law spectrum with drift_speed or several antennas",
                    lambda now: _has_a_pattern(now, True),
                ),
            ),
            FADES,
        ),
    ),
    Real(
        "screen_slope",
        "p1, the slope of the screen's phase spectrum",
        "",
        2.2,
        4.8,
        label="Screen slope p1",
        default=3.0,
        needs=(_SCREEN, FADES),
    ),
    Real(
        "screen_high_slope",
        "p2, the slope of the screen's phase spectrum above screen_break",
        "",
        2.2,
        4.8,
        label="High slope p2",
        unset="p1",
        needs=(_SCREEN, FADES),
    ),
    Real(
        "screen_break",
        "μ0, the wavenumber at which the screen's slope changes, times the Fresnel scale ρF",
        "",
        0.01,
        100,
        label="Break μ0",
        default=1.0,
        needs=(_SCREEN, _BROKEN_SLOPE, FADES),
    ),
    Real(
        "layer_height",
        "z, the height of the irregularities",
        "m",
        50e3,
        2e6,
        label="Layer height",
        default=300e3,
        reported=True,
        needs=(Either(_DIFFRACTS, _PASS, _SHELL), Either(FADES, _PASS, _SHELL)),
    ),
    Real(
        "layer_thickness",
        "ze, the thickness of the layer of irregularities",
        "m",
        1e3,
        1e6,
        label="Layer thickness",
        default=150e3,
        needs=(Given("beta"), FADES),
    ),
    Real(
        "irregularity_size",
        "l, the size of the irregularities",
        "m",
        10,
        1e5,
        label="Irregularity size",
        default=400.0,
        reported=True,
        needs=(
            Either(
                Given("beta"),
                Is("fading", "rician"),
                Holds(
                    "drift_speed or several antennas, without a power law",
                    lambda now: _has_a_pattern(now, False),
                ),
            ),
            FADES,
        ),
    ),
    Choice(
        "mapping",
        "the mapping function between vertical and slant TEC",
        ("flat", "thin-shell"),
        label="Slant mapping",
        unset="flat; thin-shell in a pass",
        needs=(Holds("an elevation below 90°", _is_slanted),),
        reported=True,
    ),
    Switch(
        "group_delay",
        "apply the group delay and the carrier's phase advance",
        label="Apply group delay",
        default=False,
    ),
    Switch(
        "faraday",
        "apply Faraday rotation, with outputs along and across the transmitted polarisation",
        label="Faraday rotation",
        default=False,
    ),
    Real(
        "magnetic_field",
        "the magnetic field along the path",
        "T",
        -1e-4,
        1e-4,
        label="Magnetic field",
        default=3e-5,
        needs=(Is("faraday", True),),
        reported=True,
    ),
    RealList(
        "carriers",
        "further carrier frequencies, each with its own outputs",
        *_CARRIERS,
        pair_is_list=True,
        label="Further carriers",
        unset="none",
    ),
    *antenna_keywords.FIELDS,
    Real(
        "orbit_height",
        "the satellite's height",
        "m",
        100e3,
        4e8,
        label="Orbit height",
        unset="infinite",
        needs=(Either(_PASS, _DIFFRACTS), Either(_PASS, FADES)),
        reported=True,
    ),
    Real(
        "peak_elevation",
        "the highest elevation of a pass overhead; it needs orbit_height",
        *_ELEVATIONS,
        label="Peak elevation",
        unset="no pass",
    ),
    Real(
        "min_elevation",
        "the elevation at which the pass begins and ends",
        *_ELEVATIONS,
        label="Lowest elevation",
        default=5.0,
        needs=(_PASS,),
    ),
    Real(
        "pass_time",
        "how long after the satellite's rise the first sample comes",
        "s",
        0,
        1e7,
        label="Start in pass",
        default=0.0,
        needs=(_PASS,),
    ),
    Switch(
        "pass_doppler",
        "apply the Doppler shift of the pass",
        label="Doppler of the pass",
        default=False,
        unset="on with tle, and otherwise off",
        needs=(_PASS,),
    ),
    Switch(
        "clock_doppler",
        "delay the signal as the range changes, which shifts its symbol clock",
        label="Clock Doppler",
        default=False,
        unset="on with tle, and otherwise off",
        needs=(_PASS,),
    ),
    Switch(
        "path_loss",
        "weaken the signal as the range grows; the SNR then holds at the closest approach",
        label="Path loss",
        default=False,
        needs=(_PASS,),
    ),
    ElementSource("tle", "a file of two-line elements, or the lines themselves", label="TLE file"),
    SatelliteName(
        "satellite",
        "the satellite's name or catalogue number, if the tle file has several",
        label="Satellite",
    ),
    Place("station", "where the ground station stands", label="Station"),
    Real(
        "station_height",
        "the ground station's height above the WGS 84 ellipsoid",
        "m",
        -500,
        50e3,
        label="Station height",
        default=0.0,
        needs=(Given("tle"),),
    ),
    Date("date", "the time from which the next pass is sought", label="Next pass from (UTC)"),
    FileName(
        "ionex",
        "an IONEX file of TEC maps for the day of the pass, for use with tle",
        label="IONEX file",
    ),
    *iri.SOLAR_FIELDS,
)
REPORT_FIELDS = (
    BANDWIDTH,
    Choice(
        "convention",
        "whether to report the output's stationarity time, or that by Nazarov and Batanov (2022)",
        ("output", "paper"),
        default="output",
    ),
)
ALTERNATIVES = (
    STRENGTHS,
    ("drift_speed", *path_keywords.TIME_SCALES),
    ("elevation", "peak_elevation", "tle"),
    ("tec", "ionex", *iri.SOLAR_NAMES),
    antenna_keywords.ALTERNATIVES,
)
