"""The link blocks, and the GNSS monitor that can drive one."""

import re
from dataclasses import replace

from grc_dialogs.block import Block
from grc_dialogs.rows import Keywords, Row, on_tab, only_when, selector, switch
from grc_dialogs.shared import (
    BRANCH_OUTPUTS,
    BRANCHES,
    DEPTHS,
    DERIVED,
    GAINS,
    INPUTS,
    LINK_DOC,
    NOISE_DOC,
    RATE,
    RATES,
    RUN,
    SAMPLE_RATE,
    SCENARIO,
    SEED,
    STREAM,
    STREAM_DOC,
    keyword,
    noise_level,
    optional,
)
from ionosim.gnss import options
from ionosim.links import CircuitLink, Link, iri
from ionosim.links.hf import HfLink
from ionosim.links.satellite import SatelliteLink

hf, circuit, satellite, monitor = (
    Keywords(HfLink.fields),
    Keywords(CircuitLink.fields),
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
    own = {field.name for field in link.fields}
    own |= {row.id for row in rows if row.role == "selector" or row.argument in own}
    own -= set(re.findall(r"\w+", ports))
    return Block(
        name,
        label,
        "Links",
        [
            SAMPLE_RATE,
            *noise_level("source == 'scenario'"),
            selector(
                "source", "Describe the link", {"fields": "Here", "scenario": "By a scenario"}
            ),
            replace(SCENARIO, used="source == 'scenario'"),
            *(only_when("source == 'fields'", row)[0] if row.id in own else row for row in rows),
            SEED,
            *optional("Paths", "doppler_shift", "doppler_rate", "dispersion_bw"),
            *STREAM,
            *GAINS,
            *RUN,
        ],
        INPUTS,
        [*({**port, "multiplicity": ports} for port in BRANCH_OUTPUTS), DERIVED],
        f"{summary}{NOISE_DOC}{LINK_DOC}{STREAM_DOC}",
    )


BY_DRIFT = {"drift": "Drift speed", **RATES}
CORRELATION = keyword.unset("branch_correlation")
ANTENNAS = {"spacing": "Spacing", "positions": "Coordinates", "correlation": "Their correlation"}
DRIFT_ROWS = [
    selector("rate_by", "Set fading rate by", BY_DRIFT),
    hf("drift_speed", used="rate_by == 'drift'"),
    *RATE,
]
ANTENNA_ROWS = on_tab(
    "Antennas",
    BRANCHES,
    selector("antennas_by", "Place antennas by", ANTENNAS, shown="branches > 1"),
    hf(
        "spacing",
        "100",
        used="antennas_by == 'spacing'",
        code="{} if ${branches} > 1 else None",
    ),
    hf("positions", "[(0, 0), (100, 0)]", used="antennas_by == 'positions'"),
    replace(CORRELATION, used="antennas_by == 'correlation'"),
)
HF_ROWS = [
    hf("distance", "2000e3"),
    hf("frequency", "12.1e6"),
    hf("state"),
    hf("modes", dtype="string", default="", code="{} or None"),
    *on_tab(
        "Ionosphere",
        *map(
            hf,
            (
                "beta",
                "critical_frequency",
                "base_height",
                "half_thickness",
                "irregularity_size",
                "vertical_speed",
            ),
        ),
        hf("e_critical_frequency", shown="'E' in modes.upper()"),
        hf("mode_gains"),
    ),
    *on_tab("Fading", *DRIFT_ROWS),
    *ANTENNA_ROWS,
]
HF_DOC = """
The channel of an HF sky-wave link, derived from its path. Above the MUF the signal is muted, \
and it returns when the frequency does.

Ionosphere: sets β, the intensity of the irregularities, and their drift speed.
Modes: a list such as 1F, 1F-high, 2F, 1E. 1F is one hop off the F layer by the low ray. Left \
empty, it is the F mode with the fewest hops.
Antenna spacing: in a line; it sets the correlation of the branches.
"""
SOLAR_STARTS = {"sunspot_number": "100", "f107": "120", "r12": "70"}
SOLAR_LABELS = {field.name: field.label for field in iri.SOLAR_FIELDS}
CIRCUIT_ROWS = [
    circuit("tx", "51.51,-0.13", dtype="string"),
    circuit("rx", "JO62qm", dtype="string"),
    circuit("date", "2024-03-15T12:00", dtype="string"),
    circuit("frequency", "10.1e6"),
    selector("sun_by", "Solar activity", {name: SOLAR_LABELS[name] for name in SOLAR_STARTS}),
    *(circuit(name, start, used=f"sun_by == '{name}'") for name, start in SOLAR_STARTS.items()),
    circuit("transmit_power"),
    *on_tab(
        "Circuit",
        circuit("long_path"),
        circuit("time_span"),
        circuit("time_compression", shown="time_span"),
        circuit("tx_antenna", dtype="string"),
        circuit("rx_antenna", dtype="string"),
    ),
    *on_tab(
        "Fading",
        *map(circuit, ("state", "beta", "irregularity_size", "polarisation_period")),
        *DRIFT_ROWS,
    ),
    *ANTENNA_ROWS,
]
CIRCUIT_DOC = """
The channel between two places on a date, in that month's median ionosphere. It finds the modes, \
and sets the SNR from the power, the antennas and the noise at the receiver, unless you give one.

Places: a latitude and longitude such as 51.51,-0.13, or a Maidenhead locator.
Antennas: isotropic, dipole, low-dipole, monopole, a gain in dBi, or a CSV file.
Time span: lets the ionosphere run on, and time compression makes it run faster. To hear the \
signal fade against steady noise, turn off "Scale paths to power 1" on the Advanced tab.
"""
STRENGTHS = {
    "state": "The ionosphere's state",
    "tec_sigma": "TEC deviation σN",
    "beta": "Irregularities β",
    **DEPTHS,
    "screen_strength": "Screen strength U",
}
_STARTS = {
    "tec_sigma": "0.1",
    "beta": "0.05",
    "sigma_phi": "0.5",
    "gamma2": "4",
    "s4": "0.5",
    "screen_strength": "0.5",
}
SATELLITE_ROWS = [
    satellite("frequency", "1575.42e6"),
    satellite("state"),
    selector(
        "path_by",
        "Satellite",
        {"elevation": "At a fixed elevation", "pass": "Passing overhead", "tle": "By its TLE"},
    ),
    satellite("elevation", used="path_by == 'elevation'"),
    *only_when(
        "path_by == 'pass'",
        satellite("orbit_height", "600e3"),
        satellite("peak_elevation", "60"),
        *on_tab("Paths", satellite("pass_doppler"), satellite("clock_doppler")),
    ),
    *only_when(
        "path_by == 'tle'",
        satellite("tle", dtype="file_open"),
        satellite("satellite", code="{} or None", label="Name or number"),
        satellite("station", "JO62qm", dtype="string"),
        satellite("date", "now", dtype="string"),
        *on_tab(
            "Paths",
            satellite("station_height"),
            *(
                satellite(name, "True", id=f"tle_{name}", argument=name)
                for name in ("pass_doppler", "clock_doppler")
            ),
        ),
        *on_tab(
            "Ionosphere",
            satellite("ionex", dtype="file_open", code="{} or None"),
            *map(satellite, SOLAR_STARTS),
        ),
    ),
    *only_when(
        "path_by != 'elevation'",
        *on_tab("Paths", *map(satellite, ("path_loss", "pass_time", "min_elevation"))),
    ),
    *on_tab(
        "Fading",
        satellite("fading", dtype="enum"),
        selector("depth_by", "Set its depth by", STRENGTHS),
        *(satellite(name, start, used=f"depth_by == '{name}'") for name, start in _STARTS.items()),
        *(
            satellite(name, shown="depth_by not in ('state', 'tec_sigma', 'beta')")
            for name in ("reference_frequency", "reference_elevation")
        ),
        satellite("refractive_tec_sigma", used="'rician' in fading or 'cornell' in fading"),
        selector("rate_by", "Set its rate by", BY_DRIFT),
        satellite("drift_speed", used="rate_by == 'drift'"),
        *RATE,
        satellite("doppler_spectrum", dtype="enum"),
        satellite(
            "spectral_index",
            used="'power' in doppler_spectrum or 'phase' in fading and doppler_spectrum == 'None'",
        ),
    ),
    *on_tab(
        "Ionosphere",
        *map(satellite, ("tec", "layer_height", "layer_thickness", "irregularity_size")),
        satellite(
            "outer_scale",
            used="'phase' in fading or 'screen' in fading or 'power' in doppler_spectrum",
        ),
        *only_when(
            "'screen' in fading",
            satellite("screen_slope"),
            satellite("screen_high_slope"),
            satellite("screen_break", shown="screen_high_slope is not None"),
        ),
        satellite("mapping", dtype="enum"),
        satellite("group_delay"),
    ),
    *on_tab(
        "Outputs",
        satellite("faraday"),
        satellite("magnetic_field"),
        satellite("carriers", takes_units=False),
        satellite("positions", keyword=None),
        satellite("spacing", keyword=None),
        keyword.unset("branches"),
        replace(CORRELATION, keyword=None),
    ),
]
SATELLITE_PORTS = (
    "${ branches or (2 if faraday else 1) * (1 + len(carriers or ())) "
    "* (len(positions) if positions else 1 if spacing is None else 2) }"
)
SATELLITE_DOC = """
A link through the ionosphere: exact dispersion, and scintillation by one of four models.

Rician: frequency-selective, for the far zone. Phase alone: no amplitude fading. Cornell: flat, \
by S4 and τ0. Phase screen: amplitude and phase arise together, timed by the drift speed.
Ionosphere: sets TEC, its deviation and the drift, wherever you leave them open.
By its TLE: the next pass over the station, which starts with the flowgraph. Its TEC may come \
from an IONEX file, or from the solar activity.
Outputs: with Faraday rotation two for each antenna, then each antenna (a list of positions along \
the drift), then each carrier (a list).
"""

MONITOR_ROWS = [
    Row("files", "Log, pipe or port", "", "file_open"),
    Row("nav", "Navigation file", "", "file_open", code="{} or None", on_face=False),
    Row("bias", "Bias file", "", "file_open", code="{} or None", on_face=False),
    monitor("follow", dtype="enum"),
    monitor("satellite", dtype="string", default="", code="{} or None", on_face=False),
    monitor("elevation"),
    monitor("window"),
    monitor("min_elevation", on_face=False),
    monitor("speedup"),
    switch("repeat", "Repeat a file"),
]
MONITOR_DOC = """
Reads a GNSS receiver's data (RINEX, UBX, NovAtel, ISMR or CSV) and sends the vertical TEC, its \
deviation σN and the elevation, once a window. Connect it to the params port of a Satellite Link.

A file is replayed by the clock. A pipe or serial port is followed as its data arrives.
Follow: the satellite with the largest σN, the middle one, or the highest.
Link's elevation: None takes that of the GNSS satellite. Window: None is 60 s, or ten samples.
"""

BLOCKS = [
    Block(
        "gnss_monitor",
        "GNSS Monitor",
        "Links",
        MONITOR_ROWS,
        [],
        [{"domain": "message", "id": "params"}],
        MONITOR_DOC,
    ),
    link_block("hf_link", "HF Link", HfLink, HF_ROWS, HF_DOC),
    link_block("circuit_link", "HF Circuit", CircuitLink, CIRCUIT_ROWS, CIRCUIT_DOC),
    link_block(
        "satellite_link",
        "Satellite Link",
        SatelliteLink,
        SATELLITE_ROWS,
        SATELLITE_DOC,
        SATELLITE_PORTS,
    ),
]
