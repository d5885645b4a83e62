"""The keywords of a medium-wave link."""

from ionosim.config.conditions import Either, Given, Holds, Is, Unset
from ionosim.config.fields import Choice, PowerRatio, Real
from ionosim.links.medium_wave.elevation_pattern import ElevationPattern
from ionosim.physics import ground_wave, medium_wave

DARKNESS = {"night": 1.0, "dusk": 0.5, "dawn": 0.5, "day": 0.0}

_BY_SOIL = Unset("ground_wave_dbuv", "ground_to_sky")
_SOIL_IN_USE = Holds(
    "conductivity or permittivity left unset",
    lambda now: not now.values.keys() >= {"conductivity", "permittivity"},
)
_FREE_RATIO = Unset("ground_to_sky")
_TRANSITION = Is("transition", "dusk", "dawn")
_SUNSPOT_REGIONS = [name for name, factor in medium_wave.SOLAR_FACTORS.items() if factor]

DISTANCE = Real(
    "distance", "the distance along the ground", "m", *medium_wave.DISTANCES, label="Distance"
)
FREQUENCY = Real("frequency", "the carrier", "Hz", *medium_wave.FREQUENCIES, label="Frequency")
HEIGHT = Real(
    "reflection_height",
    "the height from which a single sky mode returns",
    "m",
    70e3,
    400e3,
    label="Reflection height",
    unset="by distance and frequency",
)
FIELDS = (
    DISTANCE,
    FREQUENCY,
    Real(
        "transmit_power",
        "the radiated power, for the field strengths; it sets no SNR",
        "W",
        1e-3,
        1e7,
        label="Transmit power",
        default=1e3,
        needs=(Given("ground_wave_dbuv"),),
        reported=True,
    ),
    ElevationPattern(
        "antenna",
        "the transmitting antenna: monopole, anti-fading, isotropic, or a table",
        label="Antenna (name or CSV)",
        default="monopole",
        needs=(Either(_FREE_RATIO, Is("sky_modes", "e+f")),),
        reported=True,
    ),
    Choice(
        "soil",
        "the ground along the path",
        tuple(ground_wave.SOILS),
        label="Soil",
        default="land",
        needs=(_BY_SOIL, _SOIL_IN_USE),
        reported=True,
    ),
    Real(
        "conductivity",
        "the soil's conductivity",
        "S/m",
        1e-5,
        10,
        label="Conductivity",
        unset="by soil",
        needs=(_BY_SOIL,),
        reported=True,
    ),
    Real(
        "permittivity",
        "its relative permittivity",
        "",
        2,
        100,
        label="Permittivity",
        unset="by soil",
        needs=(_BY_SOIL,),
        reported=True,
    ),
    Real(
        "ground_wave_dbuv",
        "the ground wave at the receiver, in dB(µV/m)",
        "dB",
        -100,
        160,
        label="Ground wave over 1 µV/m",
        unset="by soil",
    ),
    Real(
        "ground_to_sky",
        "the ground wave over the night's sky wave",
        "dB",
        -100,
        100,
        label="Ground over sky wave",
    ),
    Choice(
        "time_of_day",
        "a time of day that holds for the whole run",
        tuple(DARKNESS),
        label="Time of day",
        default="night",
        needs=(Is("transition", "none"),),
    ),
    Choice(
        "transition",
        "a dusk or dawn that passes from the first sample on",
        ("none", "dusk", "dawn"),
        label="Transition",
        default="none",
    ),
    Real(
        "transition_time",
        "how long the transition lasts",
        "s",
        1,
        86400,
        label="Length of the transition",
        default=7200.0,
        needs=(_TRANSITION,),
    ),
    Choice(
        "season",
        "the season, which sets the absorption by day",
        tuple(medium_wave.DAY_ABSORPTION),
        label="Season",
        default="summer",
        needs=(Either(Is("time_of_day", "dusk", "dawn", "day"), _TRANSITION),),
    ),
    Real(
        "geomagnetic_latitude",
        "the geomagnetic latitude of the path",
        "deg",
        -60,
        60,
        label="Geomagnetic latitude",
        default=37.0,
        needs=(_FREE_RATIO,),
        reported=True,
    ),
    Real(
        "sunspot_number",
        "the sunspot number",
        "",
        0,
        400,
        label="Sunspot number",
        default=0.0,
        needs=(Is("region", *_SUNSPOT_REGIONS), _FREE_RATIO),
        reported=True,
    ),
    Choice(
        "region",
        "the region, which sets the effect of sunspots",
        tuple(medium_wave.SOLAR_FACTORS),
        label="Region",
        default="other",
        needs=(
            Holds("a sunspot_number above 0", lambda now: now.values["sunspot_number"]),
            _FREE_RATIO,
        ),
        reported=True,
    ),
    Choice(
        "sky_modes",
        "one sky wave from the mean height, or one from 100 km (e), 220 km (f) or both",
        ("mean", "e", "f", "e+f"),
        label="Sky modes",
        default="mean",
        needs=(Unset("reflection_height"),),
    ),
    HEIGHT,
    PowerRatio(
        "sky_gamma2",
        "a sky mode's ray over its diffuse part; 0 is Rayleigh",
        "",
        0,
        1e20,
        True,
        label="γ² of a sky mode",
        default=4.0,
    ),
    Real(
        "fade_time",
        "the time in which the amplitude's autocorrelation halves, under a layer at rest",
        "s",
        1e-3,
        1e6,
        True,
        label="Fade time",
        default=40.0,
    ),
    Real(
        "vertical_speed",
        "the upward speed of the layer",
        "m/s",
        -500,
        500,
        label="Vertical speed",
        unset="0; 1 m/s at dusk, −1 m/s at dawn",
    ),
    Real(
        "median_drift",
        "the log-normal deviation of the sky wave's median; 5.5 dB is usual",
        "dB",
        0,
        12,
        label="Drift of the median",
        default=0.0,
    ),
    Real(
        "median_drift_time",
        "the correlation time of that drift",
        "s",
        1,
        1e6,
        label="Time of that drift",
        default=3600.0,
        needs=(Holds("a median_drift above 0", lambda now: now.values["median_drift"]),),
    ),
    Real(
        "time_compression",
        "the factor by which fading, beat, drift and transition run faster; delays stay",
        "",
        1e-3,
        1e5,
        label="Time compression",
        default=1.0,
    ),
)
ALTERNATIVES = (("ground_wave_dbuv", "ground_to_sky"),)
