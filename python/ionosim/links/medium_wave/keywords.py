"""The keywords of a medium-wave link."""

import math

from ionosim.config.conditions import Either, Given, Holds, Is, Unset
from ionosim.config.fields import Choice, PowerRatio, Real
from ionosim.config.place_and_date import Date, Place
from ionosim.links.antenna_table import ElevationPattern
from ionosim.links.medium_wave import receiving
from ionosim.links.medium_wave.sky import COASTS, DARKNESS
from ionosim.physics import ground_wave, medium_wave

_SENSES_ACROSS = Holds(
    "an antenna that senses the horizontal field",
    lambda now: any(each.horizontal for each in receiving.responses(now.values, 45)),
)
_BY_SOIL = Either(Unset("ground_wave_dbuv", "ground_to_sky"), _SENSES_ACROSS)
_SOIL_IN_USE = Holds(
    "conductivity or permittivity left unset",
    lambda now: not now.values.keys() >= {"conductivity", "permittivity"},
)
_HAS_A_RAY = Holds("a sky_gamma2 above 0", lambda now: now.link.parts[0][1])
_FREE_RATIO = Unset("ground_to_sky")
_TRANSITION = Is("transition", "dusk", "dawn", "eclipse")
_SUNSPOT_REGIONS = [name for name, factor in medium_wave.SOLAR_FACTORS.items() if factor]

DISTANCE = Real(
    "distance", "the distance along the ground", "m", *medium_wave.DISTANCES, label="Distance"
)
FREQUENCY = Real(
    "frequency", "the carrier frequency", "Hz", *medium_wave.FREQUENCIES, label="Frequency"
)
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
    Place("tx", "where the transmitter stands, in place of distance", label="Transmitter"),
    Place("rx", "where the receiver stands", label="Receiver"),
    Date(
        "date",
        "the date and time of the first sample, for use with tx and rx",
        label="Date (UTC)",
    ),
    Real(
        "time_span",
        "how long the daylight keeps changing after date; it then stands still",
        "s",
        0,
        48 * 3600,
        label="Time span",
        default=0.0,
        needs=(Given("date"),),
    ),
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
        label="Antenna or CSV",
        default="monopole",
        needs=(
            Either(_FREE_RATIO, Holds("several sky modes", lambda now: len(now.link.modes) > 1)),
        ),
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
        "the soil's relative permittivity",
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
        "the ground wave's field strength at the receiver, in dB(µV/m)",
        "dB",
        -100,
        160,
        label="Field over 1 µV/m",
        unset="by soil",
    ),
    Real(
        "ground_to_sky",
        "the ratio of the ground wave to the sky wave at night",
        "dB",
        -100,
        100,
        label="Ground over sky",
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
        "a dusk, dawn or solar eclipse that begins at the first sample",
        ("none", "dusk", "dawn", "eclipse"),
        label="Transition",
        default="none",
    ),
    Real(
        "transition_time",
        "how long the transition lasts",
        "s",
        1,
        86400,
        label="Transition time",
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
        label="Geomag. latitude",
        default=37.0,
        unset="37°, or as tx and rx give it",
        needs=(Unset("tx"), _FREE_RATIO),
        reported=True,
    ),
    Real(
        "coupling_loss",
        "the polarisation coupling loss of both ends together, near the magnetic equator",
        "dB",
        0,
        60,
        label="Coupling loss",
        unset="0, or as tx and rx give it",
        needs=(_FREE_RATIO,),
        reported=True,
    ),
    Choice(
        "coasts",
        "how many of the ends stand on a coast with the path over the sea, for the sea gain",
        tuple(COASTS),
        label="Ends on a coast",
        default="none",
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
    Real(
        "further_hop",
        "the power of a sky mode with one more hop, relative to the others",
        "dB",
        -math.inf,
        20,
        label="One more hop",
        unset="none up to 600 km, and −6 dB from 1000 km",
    ),
    PowerRatio(
        "sky_gamma2",
        "the Rician K factor of each sky mode; 0 is Rayleigh",
        "",
        0,
        1e20,
        True,
        label="γ² of a sky mode",
        unset="2 up to 600 km, and 0 from 1000 km; always 2 below 300 kHz",
    ),
    Real(
        "fade_time",
        "the time in which the autocorrelation of a sky mode's own amplitude halves",
        "s",
        1e-3,
        1e6,
        True,
        label="Fade time",
        unset="40 s up to 600 km, and 75 s from 1000 km",
        needs=(
            Holds(
                "a sky_gamma2 below inf",
                lambda now: now.link.parts[1] or now.values["fade_time"] == math.inf,
            ),
        ),
    ),
    Real(
        "wander_speed",
        "the layer's rms vertical speed, which makes a sky mode's steady phase wander",
        "m/s",
        0,
        50,
        label="Layer's wander",
        unset="0.15 m/s at 100 km to 0.5 m/s at 220 km; 0 if fade_time is inf",
        needs=(_HAS_A_RAY,),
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
        "the standard deviation of a slow drift in the sky wave's median; 5.5 dB is usual",
        "dB",
        0,
        12,
        label="Median drift",
        default=0.0,
    ),
    Real(
        "median_drift_time",
        "the correlation time of median_drift",
        "s",
        1,
        1e6,
        label="Time of that drift",
        default=3600.0,
        needs=(Holds("a median_drift above 0", lambda now: now.values["median_drift"]),),
    ),
    Real(
        "time_compression",
        "how many times faster the fading, beat, drift and transition run; delays do not change",
        "",
        1e-3,
        1e5,
        label="Time compression",
        default=1.0,
    ),
    receiving.AntennaList(
        "rx_antennas",
        "the receiving antennas at one site, each with its own output",
        label="Receiving antennas",
        unset="one loop",
    ),
    Real(
        "loop_angle",
        "by how much the vertical loops are turned from the path; 90° nulls the ground wave",
        "deg",
        -360,
        360,
        label="Loop's angle",
        unset="0",
        needs=(
            Holds(
                "a vertical loop",
                lambda now: set(receiving.antennas(now.values)) - {"whip", "horizontal-loop"},
            ),
        ),
    ),
    Real(
        "polarisation_ratio",
        "p, the ratio of the sky wave's field in the plane of incidence to its field across it",
        "",
        0.05,
        100,
        label="Polarisation ratio p",
        default=1.0,
        needs=(_SENSES_ACROSS,),
    ),
    Real(
        "polarisation_phase",
        "Δ, the phase lead of the sky wave's steady field across the plane of incidence",
        "deg",
        -180,
        180,
        label="Polar. phase Δ",
        default=60.0,
        needs=(_SENSES_ACROSS, _HAS_A_RAY),
    ),
)
ALTERNATIVES = (
    ("ground_wave_dbuv", "ground_to_sky"),
    ("distance", "tx"),
    ("distance", "rx"),
    ("time_of_day", "date"),
    ("transition", "date"),
)
