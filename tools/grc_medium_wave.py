"""The medium-wave blocks."""

from dataclasses import replace

from grc_block import Block, Row, on_tab, selector, switch
from grc_links import link_block
from grc_rows import (
    BRANCHES,
    BUFFER,
    FOLLOW_TIME,
    GAINS,
    INPUTS,
    LATENCY,
    OPTIONAL_NOISE,
    OUTPUT,
    SAMPLE_RATE,
    SEED,
    TIMELINE,
)
from ionosim import cross_modulation
from ionosim.fields import Choice
from ionosim.links.medium_wave import MediumWaveLink


def choice(name: str, label: str) -> Row:
    field = next(field for field in MediumWaveLink.fields if field.name == name)
    assert isinstance(field, Choice)
    options = {option: option for option in field.options}
    return Row(name, label, MediumWaveLink.defaults[name], "string", options)


LINK_ROWS = [
    SAMPLE_RATE,
    Row("distance", "Distance (m)", "120e3"),
    Row("frequency", "Frequency (Hz)", "750e3"),
    selector("ground_by", "Ground wave by", {"soil": "Soil", "ratio": "Ratio to the sky wave"}),
    replace(choice("soil", "Soil"), used="ground_by == 'soil'"),
    Row("ground_to_sky", "Ground over sky (dB)", "0", used="ground_by == 'ratio'"),
    Row(
        "antenna",
        "Antenna (name or CSV)",
        "monopole",
        "string",
        {n: n for n in ("monopole", "anti-fading", "isotropic")},
    ),
    replace(choice("transition", "Transition"), role="fixed", on_face=False),
    replace(choice("time_of_day", "Time of day"), shown="transition == 'none'"),
    Row("transition_time", "Its length (s)", "7200", role="fixed", shown="transition != 'none'"),
    Row("time_compression", "Time compression", "1"),
    *OPTIONAL_NOISE,
    SEED,
    BRANCHES,
    GAINS,
    *on_tab(
        "Ionosphere",
        choice("sky_modes", "Sky modes"),
        Row("sky_gamma2", "γ² of a sky mode", "4"),
        Row("fade_time", "Fade time (s)", "40"),
        Row("vertical_speed", "Vertical speed (m/s)", "None", "raw"),
        Row("median_drift", "Drift of the median (dB)", "0"),
        Row("median_drift_time", "Its correlation time (s)", "3600", shown="median_drift > 0"),
        choice("season", "Season"),
        Row("geomagnetic_latitude", "Geomagnetic latitude (deg)", "37"),
    ),
    TIMELINE,
    FOLLOW_TIME,
    LATENCY,
    BUFFER,
]
LINK_DOC = """
A steady ground wave and a slowly fading sky wave, at 150 to 1600 kHz and 10 to 2000 km. \
Fading is deepest, and selective, where the two are equally strong.

Transition: dusk or dawn passes during the run, and the ground wave stays as it is.
Time compression: fades last a minute; 60 makes that a second.
Sky modes: one wave at the mean height, or the E and F layers by themselves.
Drift of the median: log-normal; 5.5 dB is usual from hour to hour.
"""
CROSS_DOC = """
The Luxembourg effect: the heater's modulation appears on the wanted signal, low tones most. \
With self-action there is one input, which loses some of its own modulation.

Depth: of the AM that a fully modulated heater transfers, at the given tone. \
A few per cent is usual. In self-action, the share of the modulation that is lost.
δν: the transfer falls off above δν/2π Hz. 500 to 2000 is usual.
Heater's carrier power: None follows its mean amplitude, so its level does not matter.
"""

BLOCKS = [
    link_block("medium_wave_link", "Medium-Wave Link", MediumWaveLink, LINK_ROWS, LINK_DOC),
    Block(
        "cross_modulation",
        "Cross-Modulation",
        [
            SAMPLE_RATE,
            switch("self_action", "Self-action"),
            Row("depth", "Depth", "0.05"),
            Row("depth_frequency", "Depth holds at (Hz)", "0", on_face=False),
            Row("relaxation_rate", "δν (1/s)", "1000"),
            Row("phase_ratio", "Phase ratio κφ/κ", "0.3"),
            Row("carrier_power", "Heater's carrier power", "None", "raw"),
            BUFFER,
        ],
        [
            {"label": "wanted", **INPUTS[0]},
            {"label": "heater", **INPUTS[0], "hide": "${ self_action }"},
            INPUTS[1],
        ],
        OUTPUT,
        CROSS_DOC,
        cross_modulation.FIELDS,
    ),
]
