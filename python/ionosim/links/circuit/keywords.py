"""The keywords of an HF circuit."""

from ionosim.config import path_keywords
from ionosim.config.conditions import Either, Holds, Unset
from ionosim.config.fields import Choice, Real, Switch, by_name
from ionosim.config.link import STATE_IN_USE
from ionosim.config.place_and_date import Date, Place
from ionosim.links import antenna_keywords, iri
from ionosim.links.antenna_table import Antenna
from ionosim.links.hf import keywords as hf

STATES = {"auto": {}, **hf.STATES}
_OF_HF = by_name(hf.FIELDS)
_SETS_THE_SNR = Unset("snr", "received_power")
_SHAPES_OR_SETS = Either(
    _SETS_THE_SNR, Holds("an antenna with a pattern", lambda now: now.link.has_a_pattern)
)

TX = Place("tx", "where the transmitter stands", label="Transmitter")
RX = Place("rx", "where the receiver stands", label="Receiver")
FREQUENCY = Real("frequency", "the carrier frequency", "Hz", 1.5e6, 60e6, label="Frequency")
FIELDS = (
    TX,
    RX,
    Date("date", "the date and time of the first sample", label="Date (UTC)"),
    FREQUENCY,
    *iri.SOLAR_FIELDS,
    Switch("long_path", "go the long way round the Earth", label="Long path", default=False),
    Real(
        "transmit_power",
        "the power into the antenna",
        "W",
        1e-6,
        1e7,
        label="Transmit power",
        default=1e3,
        needs=(_SETS_THE_SNR,),
        reported=True,
    ),
    *(
        Antenna(
            f"{end}_antenna",
            f"the {side} antenna",
            label=f"{end.capitalize()} antenna",
            default="isotropic",
            needs=(_SHAPES_OR_SETS,),
            reported=True,
        )
        for end, side in (("tx", "transmitting"), ("rx", "receiving"))
    ),
    Real(
        "time_span",
        "how long the ionosphere keeps changing after date; it then stands still",
        "s",
        0,
        48 * 3600,
        label="Time span",
        default=0.0,
    ),
    Real(
        "time_compression",
        "how many times faster time_span passes; fading and Doppler shifts keep their rates",
        "",
        1,
        1e4,
        label="Time compression",
        default=1.0,
        needs=(Holds("a time_span", lambda now: now.values["time_span"]),),
    ),
    Choice(
        "state",
        "the state of the ionosphere, which sets beta and drift_speed; auto follows the "
        "geomagnetic latitude and the local time",
        tuple(STATES),
        label="Ionosphere",
        default="auto",
        needs=(STATE_IN_USE,),
    ),
    _OF_HF["beta"],
    _OF_HF["irregularity_size"],
    _OF_HF["drift_speed"],
    *path_keywords.LINK_RATE_FIELDS,
    Real(
        "polarisation_period",
        "the period of a beat that is added between the ordinary and extraordinary waves",
        "s",
        0.1,
        1e6,
        True,
        label="Polar. period",
        default=60.0,
    ),
    *antenna_keywords.FIELDS,
)
ALTERNATIVES = (iri.SOLAR_NAMES, *hf.ALTERNATIVES)
