"""The link blocks, and the GNSS monitor that can drive one."""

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
    RATE,
    SAMPLE_RATE,
    SEED,
    STREAM_DOC,
    TIMELINE,
)
from ionosim.gnss import options
from ionosim.links import Link
from ionosim.links.hf import HfLink
from ionosim.links.satellite import SatelliteLink


def state_row(link: type[Link]) -> Row:
    options = {name: name for name in link.states}
    return Row("state", "Ionosphere", link.defaults["state"], "string", options)


def link_block(
    name: str,
    label: str,
    link: type[Link],
    rows: list[Row],
    summary: str,
    ports: str = "${ branches }",
) -> Block:
    """With the choice of a scenario file in place of the rows that describe the link."""
    own = {field.name for field in link.fields} | {row.id for row in rows if row.role == "selector"}
    own = {name for name in own if name not in ports}
    choice = [
        selector("source", "Describe the link", {"fields": "Here", "scenario": "By a scenario"}),
        Row("scenario", "Scenario file", "", "file_open", used="source == 'scenario'"),
    ]
    rest = [only_when("source == 'fields'", row)[0] if row.id in own else row for row in rows[1:]]
    return Block(
        name,
        label,
        [rows[0], *choice, *rest],
        INPUTS,
        [*({**port, "multiplicity": ports} for port in BRANCH_OUTPUTS), DERIVED],
        f"{summary}{NOISE_DOC[1:]}{LINK_DOC}{STREAM_DOC}",
        (*link.fields, *FIELDS),
    )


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

MONITOR_ROWS = [
    Row("files", "Log, pipe or port", "", "file_open"),
    Row("nav", "Navigation file", "", "file_open", blank_is_unset=True, on_face=False),
    Row("bias", "Bias file", "", "file_open", blank_is_unset=True, on_face=False),
    Row("follow", "Follow", "worst", "string", {n: n for n in ("worst", "median", "highest")}),
    Row("satellite", "Only satellites", "", "string", blank_is_unset=True, on_face=False),
    Row("elevation", "Link's elevation (deg)", "None", "raw"),
    Row("window", "Window (s)", "None", "raw"),
    Row("min_elevation", "Elevation mask (deg)", "20", on_face=False),
    Row("speedup", "Speed-up of a file", "1"),
    switch("repeat", "Repeat a file"),
]
MONITOR_DOC = """
Reads a GNSS receiver's data (RINEX, NovAtel, ISMR or CSV) and sends the vertical TEC, its \
deviation σN and the elevation, once a window. Connect it to the params port of a Satellite Link.

A file is replayed by the clock. A pipe or serial port is followed as its data arrives.
Follow: the satellite with the largest σN, the middle one, or the highest.
Link's elevation: None takes that of the GNSS satellite. Window: None is 60 s, or ten samples.
"""

BLOCKS = [
    Block(
        "gnss_monitor",
        "GNSS Monitor",
        [replace(row, role="fixed") for row in MONITOR_ROWS],
        [],
        [{"domain": "message", "id": "params"}],
        MONITOR_DOC,
        options.FIELDS,
    ),
    link_block("hf_link", "HF Link", HfLink, HF_ROWS, HF_DOC),
    link_block(
        "satellite_link",
        "Satellite Link",
        SatelliteLink,
        SATELLITE_ROWS,
        SATELLITE_DOC,
        SATELLITE_PORTS,
    ),
]
