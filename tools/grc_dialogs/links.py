"""The link blocks, and the GNSS monitor that can drive one."""

from dataclasses import replace

from grc_dialogs.block import Block
from grc_dialogs.rows import Keywords, Row, on_tab, only_when, selector, switch
from grc_dialogs.shared import (
    BRANCH_OUTPUTS,
    BRANCHES,
    BUFFER,
    CLOCK_ERROR,
    DERIVED,
    FOLLOW_TIME,
    GAINS,
    INPUTS,
    LATENCY,
    LINK_DOC,
    NOISE_DOC,
    OPTIONAL_NOISE,
    RATE,
    SAMPLE_RATE,
    SCENARIO,
    SEED,
    STREAM_DOC,
    TIMELINE,
)
from ionosim.gnss import options
from ionosim.links import Link
from ionosim.links.hf import HfLink
from ionosim.links.satellite import SatelliteLink

hf, satellite, monitor = (
    Keywords(HfLink.fields),
    Keywords(SatelliteLink.fields),
    Keywords(options.FIELDS),
)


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
        replace(SCENARIO, used="source == 'scenario'"),
    ]
    rest = [only_when("source == 'fields'", row)[0] if row.id in own else row for row in rows[1:]]
    return Block(
        name,
        label,
        [rows[0], *choice, *rest],
        INPUTS,
        [*({**port, "multiplicity": ports} for port in BRANCH_OUTPUTS), DERIVED],
        f"{summary}{NOISE_DOC[1:]}{LINK_DOC}{STREAM_DOC}",
    )


HF_ROWS = [
    SAMPLE_RATE,
    hf("distance", "2000e3"),
    hf("frequency", "12.1e6"),
    hf("state"),
    hf("beta"),
    hf("modes", dtype="string"),
    BRANCHES,
    selector(
        "antennas_by",
        "Place antennas by",
        {"spacing": "Spacing", "positions": "Coordinates"},
        shown="branches > 1",
    ),
    hf("spacing", "100", used="antennas_by == 'spacing'", code="{} if ${branches} > 1 else None"),
    hf("positions", "[(0, 0), (100, 0)]", used="antennas_by == 'positions'"),
    *OPTIONAL_NOISE,
    SEED,
    GAINS,
    *on_tab(
        "Ionosphere",
        *map(
            hf,
            (
                "critical_frequency",
                "base_height",
                "half_thickness",
                "irregularity_size",
                "drift_speed",
                "vertical_speed",
            ),
        ),
        hf("e_critical_frequency", shown="'E' in modes.upper()"),
        hf("mode_gains", shown="len(modes) > 2"),
    ),
    TIMELINE,
    CLOCK_ERROR,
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
    satellite("frequency", "1575.42e6"),
    satellite("state"),
    satellite("tec"),
    satellite("fading", role="fixed", options=MODELS),
    selector("depth_by", "Set its depth by", STRENGTHS),
    satellite("tec_sigma", "0.1", used="depth_by == 'tec_sigma'"),
    satellite("sigma_phi", "0.5", used="depth_by == 'sigma_phi'"),
    satellite("s4", "0.5", used="depth_by == 's4'"),
    satellite("screen_strength", "0.5", used="depth_by == 'screen_strength'"),
    selector(
        "rate_by",
        "Set its rate by",
        {"drift": "Drift speed", "time": "Stationarity time", "tau0": "τ0"},
    ),
    satellite("drift_speed", used="rate_by == 'drift'"),
    *RATE,
    selector(
        "path_by", "Satellite", {"elevation": "At a fixed elevation", "pass": "Passing overhead"}
    ),
    satellite("elevation", used="path_by == 'elevation'"),
    *only_when(
        "path_by == 'pass'",
        satellite("orbit_height", "600e3"),
        satellite("peak_elevation", "60"),
        satellite("pass_doppler"),
    ),
    *OPTIONAL_NOISE,
    SEED,
    *on_tab(
        "Ionosphere",
        satellite("layer_height"),
        satellite("irregularity_size"),
        satellite("outer_scale", used="'phase' in fading or 'screen' in fading"),
        satellite("spectral_index", used="'phase' in fading"),
        *only_when(
            "'screen' in fading",
            satellite("screen_slope"),
            satellite("screen_high_slope"),
            satellite("screen_break", shown="screen_high_slope is not None"),
        ),
        satellite("reference_frequency", shown="depth_by not in ('state', 'tec_sigma')"),
        satellite("mapping", role="fixed"),
        satellite("group_delay"),
    ),
    *on_tab(
        "Outputs",
        satellite("faraday"),
        satellite("magnetic_field"),
        satellite("carriers", role="fixed"),
        satellite("positions"),
        GAINS,
    ),
    TIMELINE,
    CLOCK_ERROR,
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
    Row("nav", "Navigation file", "", "file_open", code="{} or None", on_face=False),
    Row("bias", "Bias file", "", "file_open", code="{} or None", on_face=False),
    monitor("follow"),
    monitor("satellite", dtype="string", default="", code="{} or None", on_face=False),
    monitor("elevation"),
    monitor("window"),
    monitor("min_elevation", on_face=False),
    monitor("speedup"),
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
