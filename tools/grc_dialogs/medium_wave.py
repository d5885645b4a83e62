"""The medium-wave blocks."""

from dataclasses import replace

from grc_dialogs.block import Block
from grc_dialogs.links import CORRELATION, link_block
from grc_dialogs.rows import Keywords, on_tab, only_when, selector, switch
from grc_dialogs.shared import BRANCHES, BUFFER, INPUTS, OUTPUT, PARAMS, SAMPLE_RATE
from ionosim.links.medium_wave import MediumWaveLink
from ionosim.stages import cross_modulation

link, effect = Keywords(MediumWaveLink.fields), Keywords(cross_modulation.FIELDS)

LINK_ROWS = [
    selector(
        "path_by",
        "Path by",
        {"distance": "Distance", "places": "Two places", "date": "Places and a date"},
    ),
    link("distance", "120e3", used="path_by == 'distance'"),
    *only_when(
        "path_by != 'distance'",
        link("tx", "JO62qm", dtype="string"),
        link("rx", "JO61ah", dtype="string"),
    ),
    *only_when(
        "path_by == 'date'", link("date", "2024-03-15T18:00", dtype="string"), link("time_span")
    ),
    link("frequency", "750e3"),
    link("time_of_day", used="path_by != 'date'"),
    link("time_compression"),
    *on_tab(
        "Ground",
        selector(
            "ground_by",
            "Ground wave by",
            {"soil": "Soil", "ratio": "Ratio to the sky wave", "field": "Field strength"},
        ),
        *only_when("ground_by == 'soil'", *map(link, ("soil", "conductivity", "permittivity"))),
        link("ground_to_sky", "0", used="ground_by == 'ratio'"),
        *only_when("ground_by == 'field'", link("ground_wave_dbuv", "45")),
        link("transmit_power", keyword=None),
        link(
            "antenna",
            dtype="string",
            options={n: n for n in ("monopole", "anti-fading", "isotropic")},
        ),
    ),
    *on_tab(
        "Sky",
        *map(link, ("sky_modes", "reflection_height", "sky_gamma2", "fade_time", "vertical_speed")),
        *map(link, ("wander_speed", "further_hop", "coupling_loss", "coasts")),
        link("median_drift"),
        link("median_drift_time", shown="median_drift != 0"),
        link("transition", dtype="string", used="path_by != 'date'"),
        link("transition_time"),
        *map(link, ("season", "geomagnetic_latitude", "region", "sunspot_number")),
    ),
    *on_tab(
        "Antennas",
        link("rx_antennas", dtype="string", default="", code="{} or None"),
        *map(link, ("loop_angle", "polarisation_ratio", "polarisation_phase")),
        replace(BRANCHES, code="{} if ${branches} > 1 else None"),
        CORRELATION,
    ),
]
PORTS = "${ max(branches, len(rx_antennas.replace(',', ' ').split())) }"
LINK_DOC = """
A steady ground wave and a slowly fading sky wave, at 150 to 1600 kHz and 10 to 5000 km. \
Fading is deepest, and selective, where the two are equally strong.

Transition: dusk, dawn or an eclipse passes during the run, and the ground wave stays as it is.
Time compression: fades last a minute; 60 makes that a second.
Sky modes: one wave at the mean height, or the E and F layers by themselves.
Receiving antennas: a list such as loop, whip, each with its own output. The loop's angle turns \
the vertical loops, and 90° nulls the ground wave.
Drift of the median: log-normal; 5.5 dB is usual from hour to hour.
"""
CROSS_DOC = """
The Luxembourg effect: the heater's modulation appears on the wanted signal, low tones most. \
With self-action there is one input, which loses some of its own modulation.

Depth: of the AM that a fully modulated heater transfers, at the given tone. \
A few per cent is usual. In self-action, the share of the modulation that is lost.
δν: the transfer falls off above δν/2π Hz. 500 to 2000 is usual.
Heater over plasma field: for a strong station, whose exact law then takes the place of the depth.
Heater's carrier power: None follows its mean amplitude, so its level does not matter.
"""

BLOCKS = [
    link_block("medium_wave_link", "Medium-Wave Link", MediumWaveLink, LINK_ROWS, LINK_DOC, PORTS),
    Block(
        "cross_modulation",
        "Cross-Modulation",
        "Parts of a channel",
        [
            SAMPLE_RATE,
            switch("self_action", "Self-action"),
            effect("depth"),
            effect("depth_frequency", on_face=False),
            *map(effect, ("relaxation_rate", "phase_ratio", "carrier_power")),
            effect("heater_strength"),
            effect("linear_absorption", shown="heater_strength is not None"),
            *BUFFER,
        ],
        [
            {"label": "wanted", **INPUTS[0]},
            {"label": "heater", **INPUTS[0], "hide": "${ self_action }"},
            PARAMS,
        ],
        OUTPUT,
        CROSS_DOC,
    ),
]
