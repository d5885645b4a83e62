"""The link blocks, the combiner and the BER counter."""

from dataclasses import replace

from grc_block import Block, Row, on_tab, only_when, selector, switch
from grc_rows import (
    BRANCH_OUTPUTS,
    BRANCHES,
    BUFFER,
    DERIVED,
    FIELDS,
    FOLLOW_TIME,
    GAINS,
    INPUTS,
    LATENCY,
    LINK_DOC,
    NOISE_DOC,
    OPTIONAL_NOISE,
    OUTPUT,
    RATE,
    SAMPLE_RATE,
    SEED,
    STREAM_DOC,
    TIMELINE,
)
from ionosim.links import Link
from ionosim.links.hf import HfLink
from ionosim.links.satellite import SatelliteLink


def state_row(link: type[Link]) -> Row:
    options = {name: name for name in link.states}
    return Row("state", "Ionosphere", link.defaults["state"], "string", options)


HF_ROWS = [
    SAMPLE_RATE,
    Row("distance", "Distance (m)", "2000e3"),
    Row("frequency", "Frequency (Hz)", "12.1e6"),
    state_row(HfLink),
    Row("beta", "β (None: by state)", "None", "raw"),
    Row("modes", "Modes", "1F", "string"),
    BRANCHES,
    selector(
        "antennas_by",
        "Place antennas by",
        {"spacing": "Spacing", "positions": "Coordinates"},
        shown="branches > 1",
    ),
    Row(
        "spacing",
        "Antenna spacing (m)",
        "100",
        used="antennas_by == 'spacing'",
        shown="branches > 1",
    ),
    Row(
        "positions",
        "Coordinates (m)",
        "[(0, 0), (100, 0)]",
        "raw",
        used="antennas_by == 'positions'",
    ),
    *OPTIONAL_NOISE,
    SEED,
    GAINS,
    *on_tab(
        "Ionosphere",
        Row("critical_frequency", "Critical frequency (Hz)", "7e6"),
        Row("base_height", "Base height (m)", "250e3"),
        Row("half_thickness", "Half thickness (m)", "100e3"),
        Row("irregularity_size", "Irregularity size (m)", "200"),
        Row("drift_speed", "Drift (m/s; None: by state)", "None", "raw"),
        Row("vertical_speed", "Vertical speed (m/s)", "0"),
        Row(
            "e_critical_frequency", "E critical frequency (Hz)", "3e6", shown="'E' in modes.upper()"
        ),
        Row("mode_gains", "Mode gains (dB)", "None", "raw", shown="len(modes) > 2"),
    ),
    TIMELINE,
    FOLLOW_TIME,
    LATENCY,
    BUFFER,
]
HF_DOC = """
The channel of an HF sky-wave link, derived from its path. Above the MUF the signal is muted, \
and it returns when the frequency does.

Ionosphere: sets β, the intensity of the irregularities, and their drift speed.
Modes: a list such as 1F, 1F-high, 2F, 1E. 1F is one hop off the F layer by the low ray.
Antenna spacing: in a line; it sets the correlation of the branches.
"""
COMBINER = Block(
    "diversity_combiner",
    "Diversity Combiner",
    [
        replace(BRANCHES, default="2", on_face=True),
        Row(
            "method",
            "Method",
            "mrc",
            "string",
            {"mrc": "Maximal ratio", "egc": "Equal gain", "selection": "Selection"},
        ),
        selector("gains_by", "Gains from", {"inputs": "Gain inputs", "pilots": "Pilots"}),
        *only_when(
            "gains_by == 'pilots'",
            Row("pilot_spacing", "Pilot spacing (samples)", "16", "int", role="fixed"),
            Row("pilot_offset", "First pilot (sample)", "0", "int", role="fixed"),
            Row("pilot_symbols", "Pilot symbols", "[1]", "complex_vector", role="fixed"),
            Row("pilot_window", "Pilots averaged (odd)", "5", "int", role="fixed"),
        ),
        BUFFER,
    ],
    [
        {**BRANCH_OUTPUTS[0], "label": "in"},
        {**BRANCH_OUTPUTS[1], "hide": "${ gains_by == 'pilots' }"},
    ],
    OUTPUT,
    """
Combines the branches into one equalised signal.

Gain inputs: connect a channel's true gain outputs, or your own estimates.
Pilots: known symbols at a fixed spacing, at one sample a symbol. Count the channel's latency \
into the first pilot. The output is then late by the spacing times half the pilots averaged, \
rounded up.
""",
    FIELDS,
)


MODELS = {
    "'rician'": "Rician",
    "'phase'": "Phase alone",
    "'cornell'": "Cornell",
    "'screen'": "Phase screen",
}
STRENGTHS = {
    "state": "State",
    "tec_sigma": "σN",
    "sigma_phi": "σφ",
    "s4": "S4",
    "screen_strength": "U (screen)",
}
SATELLITE_ROWS = [
    SAMPLE_RATE,
    Row("frequency", "Frequency (Hz)", "1575.42e6"),
    state_row(SatelliteLink),
    Row("tec", "Vertical TEC (TECU)", "None", "raw"),
    Row("fading", "Fading", "'rician'", "enum", MODELS, role="fixed"),
    selector("depth_by", "Set its depth by", STRENGTHS),
    Row("tec_sigma", "Vertical σN (TECU)", "0.1", used="depth_by == 'tec_sigma'"),
    Row("sigma_phi", "σφ (rad)", "0.5", used="depth_by == 'sigma_phi'"),
    Row("s4", "S4", "0.5", used="depth_by == 's4'"),
    Row("screen_strength", "U", "0.5", used="depth_by == 'screen_strength'"),
    selector(
        "rate_by",
        "Set its rate by",
        {"drift": "Drift speed", "time": "Stationarity time", "tau0": "τ0"},
    ),
    Row("drift_speed", "Drift (m/s; None: by state)", "None", "raw", used="rate_by == 'drift'"),
    *RATE,
    selector(
        "path_by", "Satellite", {"elevation": "At a fixed elevation", "pass": "Passing overhead"}
    ),
    Row("elevation", "Elevation (deg)", "90", used="path_by == 'elevation'"),
    *only_when(
        "path_by == 'pass'",
        Row("orbit_height", "Orbit height (m)", "600e3"),
        Row("peak_elevation", "Peak elevation (deg)", "60"),
        switch("pass_doppler", "Doppler of the pass"),
    ),
    *OPTIONAL_NOISE,
    SEED,
    *on_tab(
        "Ionosphere",
        Row("layer_height", "Layer height (m)", "300e3"),
        Row(
            "irregularity_size",
            "Irregularity size (m)",
            "400",
            shown="'rician' in fading or 'cornell' in fading",
        ),
        Row(
            "outer_scale",
            "Outer scale (m)",
            "None",
            "raw",
            used="'phase' in fading or 'screen' in fading",
        ),
        Row("spectral_index", "Spectral index q", "4", used="'phase' in fading"),
        *only_when(
            "'screen' in fading",
            Row("screen_slope", "Slope p1", "3"),
            Row("screen_high_slope", "Slope p2 (None: p1)", "None", "raw"),
            Row("screen_break", "Break μ0", "1", shown="screen_high_slope is not None"),
        ),
        Row(
            "reference_frequency",
            "Depth given at (Hz)",
            "None",
            "raw",
            shown="depth_by not in ('state', 'tec_sigma')",
        ),
        Row(
            "mapping",
            "Slant mapping",
            "None",
            "enum",
            {"None": "Automatic", "'flat'": "Flat", "'thin-shell'": "Thin shell"},
            role="fixed",
        ),
        switch("group_delay", "Group delay"),
    ),
    *on_tab(
        "Outputs",
        switch("faraday", "Faraday rotation"),
        Row("magnetic_field", "Field along the path (T)", "3e-5", shown="faraday"),
        Row("carriers", "Further carriers (Hz)", "None", "raw", role="fixed"),
        Row("positions", "Antenna positions (m)", "None", "raw"),
        GAINS,
    ),
    TIMELINE,
    FOLLOW_TIME,
    LATENCY,
    BUFFER,
]
SATELLITE_PORTS = "${ (2 if faraday else 1) * (1 + len(carriers or ())) * len(positions or (0,)) }"
SATELLITE_DOC = """
A link through the ionosphere: exact dispersion, and scintillation by one of four models.

Rician: frequency-selective, for the far zone. Phase alone: no amplitude fading. Cornell: flat, \
by S4 and τ0. Phase screen: amplitude and phase arise together, timed by the drift speed.
Ionosphere: sets TEC, its deviation and the drift, wherever you leave them open.
Outputs: with Faraday rotation two for each antenna, then each antenna (a list of positions along \
the drift), then each carrier (a list).
"""

PRBS_ORDER = Row(
    "order", "Order", "15", "enum", {n: n for n in ("7", "9", "11", "15")}, role="fixed"
)

BLOCKS = [
    COMBINER,
    Block(
        "prbs_source",
        "PRBS Source",
        [PRBS_ORDER],
        [],
        [{"domain": "stream", "dtype": "byte"}],
        "The bits that the BER Counter expects, one in each byte.",
        (),
    ),
    Block(
        "ber_counter",
        "BER Counter",
        [
            PRBS_ORDER,
            Row(
                "restart_on", "Restart when this changes", "0", "raw", role="trigger", on_face=False
            ),
        ],
        [{"domain": "stream", "dtype": "byte"}],
        [{"domain": "stream", "dtype": "float"}],
        "Locks to a PRBS Source of the same order, and gives the BER so far. Slips and inversions "
        "are followed, and counted apart. A Function Probe on summary gives the totals.",
        (),
    ),
    Block(
        "hf_link",
        "HF Link",
        HF_ROWS,
        INPUTS,
        [*BRANCH_OUTPUTS, DERIVED],
        f"{HF_DOC}{NOISE_DOC[1:]}{LINK_DOC}{STREAM_DOC}",
        (*HfLink.fields, *FIELDS),
    ),
    Block(
        "satellite_link",
        "Satellite Link",
        SATELLITE_ROWS,
        INPUTS,
        [*({**port, "multiplicity": SATELLITE_PORTS} for port in BRANCH_OUTPUTS), DERIVED],
        f"{SATELLITE_DOC}{NOISE_DOC[1:]}{LINK_DOC}{STREAM_DOC}",
        (*SatelliteLink.fields, *FIELDS),
    ),
]
