"""Write grc/*.block.yml, which share most of their fields. A test checks that they are current."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from grc_block import Block, Row, on_tab, only_when, selector
from ionosim import parameters, preset_names
from ionosim.links import Link
from ionosim.links.hf import HfLink

FIELDS = (parameters.SAMPLE_RATE, *parameters.FIELDS)

SAMPLE_RATE = Row("sample_rate", "Sample rate (S/s)", "samp_rate", role="fixed")
SHIFT = Row("doppler_shift", "Doppler shift (Hz)", "0", on_face=False)
BRANCHES = Row("branches", "Branches", "1", "int", role="fixed", on_face=False)
CORRELATION = Row("branch_correlation", "Branch correlation", "0", "raw", shown="branches > 1")
SEED = Row("seed", "Seed (None: random)", "None", "raw", role="fixed", on_face=False)
LATENCY = Row("latency", "Latency (samples)", "None", "raw", role="fixed", tab="Advanced")
BUFFER = Row(
    "buffer_samples",
    "Buffer (samples)",
    "65536",
    "int",
    role="fixed",
    on_face=False,
    tab="Advanced",
)
GAINS = Row(
    "gain_outputs",
    "True gain outputs",
    "False",
    "bool",
    {"False": "No", "True": "Yes"},
    role="fixed",
    on_face=False,
)
SPECTRA = {
    "'gaussian'": "Gaussian",
    "'butterworth'": "Butterworth",
    "'power-law'": "Power law",
    "'drift'": "Frozen drift",
}
FADING = [
    selector("depth_by", "Set fading depth by", {"sigma_phi": "σφ", "gamma2": "γ²"}),
    Row("sigma_phi", "σφ (rad)", "0.9", used="depth_by == 'sigma_phi'"),
    Row("gamma2", "γ² (power ratio)", "0", used="depth_by == 'gamma2'"),
    Row("coherence_bw", "Coherence band Fк (Hz)", "None", "raw"),
    selector(
        "rate_by", "Set fading rate by", {"time": "Stationarity time", "spread": "Doppler spread"}
    ),
    *only_when(
        "rate_by == 'time'",
        Row("stationarity_time", "Stationarity time (s)", "0.17"),
        Row("phase_tolerance", "Phase tolerance (deg)", "10", on_face=False),
        Row("probability", "Probability", "0.95", on_face=False),
    ),
    Row("doppler_spread", "Doppler spread 2σ (Hz)", "1", used="rate_by == 'spread'"),
    Row(
        "doppler_spectrum",
        "Doppler spectrum",
        "'gaussian'",
        "enum",
        SPECTRA,
        role="fixed",
        on_face=False,
    ),
    Row("spectral_index", "Spectral index q", "4", used="'power' in doppler_spectrum"),
]
NOISE = [
    Row(
        "noise_bw",
        "SNR bandwidth (Hz)",
        "None",
        "raw",
        shown="snr is not None",
        on_face=False,
    ),
    Row("signal_power", "Signal power (mean |x|²)", "1", shown="snr is not None", on_face=False),
]
OPTIONAL_NOISE = [Row("snr", "SNR (dB)", "None", "raw"), *NOISE]

INPUTS: list[dict[str, Any]] = [
    {"domain": "stream", "dtype": "complex"},
    {"domain": "message", "id": "params", "optional": True},
]
OUTPUT = [{"domain": "stream", "dtype": "complex"}]
BRANCH_OUTPUTS = [
    {"label": "out", "domain": "stream", "dtype": "complex", "multiplicity": "${ branches }"},
    {
        "label": "gain",
        "domain": "stream",
        "dtype": "complex",
        "multiplicity": "${ branches }",
        "hide": "${ not gain_outputs }",
    },
]

FADING_DOC = """
σφ or γ²: the depth of fading. γ² = 1/(exp σφ² − 1) is steady over diffuse power; 0 is Rayleigh.
Fк: a half-width. The diffuse parts at f0 − Fк and f0 + Fк correlate by 1/e. None is flat fading.
Stationarity time: the phase stays within the tolerance for this long, with the given probability.
Doppler spread: 2σ of the Gaussian power spectrum.
Branch correlation: of the diffuse gains; one number for every pair, or a (complex) matrix.
"""
DISPERSION_DOC = """
Fд: dispersion, H(F) = exp(+j(F/Fд)²), so higher frequencies arrive first. None is no dispersion.
"""
NOISE_DOC = """
SNR: against the stated signal power, before any fading, within the SNR bandwidth \
(None: the sample rate). An SNR of None is no noise.
"""
STREAM_DOC = """
Underlined numbers follow sliders live. The params port takes a dict or a pair of the same \
names (such as snr or sigma_phi). A refused value is logged, and the old one stays.

Signal and tags come out late by the latency (None: automatic). \
Raise it if a slider's range is refused.
Put a Throttle before this block, not after it. Behind a sink that sets the pace, \
a small buffer makes sliders answer sooner.
"""

DERIVED = {"domain": "message", "id": "derived", "optional": True}
LINK_DOC = """
The derived port sends a dict of what the link gives (σφ, γ², Fк and more) at the start and at \
each change. 'ionosim link' prints the same.
"""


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

BLOCKS = [
    COMBINER,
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
        "channel",
        "Ionospheric Channel",
        [
            SAMPLE_RATE,
            selector(
                "model",
                "Channel from",
                {"parameters": "Parameters", "preset": "Preset", "scenario": "Scenario file"},
            ),
            Row(
                "preset",
                "Preset",
                "ccir-poor",
                "string",
                {name: name for name in preset_names()},
                used="model == 'preset'",
            ),
            Row("scenario", "Scenario", "", "file_open", used="model == 'scenario'"),
            *only_when("model == 'parameters'", *FADING),
            Row("dispersion_bw", "Dispersion band Fд (Hz)", "None", "raw"),
            *only_when("model != 'scenario'", SHIFT),
            BRANCHES,
            *only_when("model != 'scenario'", CORRELATION),
            *OPTIONAL_NOISE,
            SEED,
            GAINS,
            LATENCY,
            BUFFER,
        ],
        INPUTS,
        [*BRANCH_OUTPUTS, {**DERIVED, "hide": "${ model != 'scenario' }"}],
        "Fading, multipath, dispersion and noise of an ionospheric link, with a mean power gain "
        f"of 1. Beside a scenario, None leaves its value in force.\n{FADING_DOC}"
        f"{DISPERSION_DOC[1:]}{NOISE_DOC[1:]}{STREAM_DOC}",
        FIELDS,
    ),
    Block(
        "fading",
        "Ionospheric Fading",
        [SAMPLE_RATE, *FADING, SHIFT, BRANCHES, CORRELATION, SEED, GAINS, LATENCY, BUFFER],
        INPUTS,
        BRANCH_OUTPUTS,
        f"Rician fading of one ray, with a mean power gain of 1.\n{FADING_DOC}{STREAM_DOC}",
        FIELDS,
    ),
    Block(
        "dispersion",
        "Ionospheric Dispersion",
        [
            SAMPLE_RATE,
            Row("dispersion_bw", "Dispersion band Fд (Hz)", "samp_rate / 8"),
            LATENCY,
            BUFFER,
        ],
        INPUTS,
        OUTPUT,
        f"An all-pass filter.\n{DISPERSION_DOC}{STREAM_DOC}",
        FIELDS,
    ),
    Block(
        "noise",
        "Calibrated Noise",
        [SAMPLE_RATE, Row("snr", "SNR (dB)", "20"), *NOISE, SEED, BUFFER],
        INPUTS,
        OUTPUT,
        f"Adds white Gaussian noise.\n{NOISE_DOC}{STREAM_DOC}",
        FIELDS,
    ),
]


def definitions() -> dict[Path, str]:
    folder = Path(__file__).resolve().parents[1] / "grc"
    return {folder / f"ionosim_{block.name}.block.yml": block.to_yaml() for block in BLOCKS}


if __name__ == "__main__":
    for path, text in definitions().items():
        path.write_text(text, encoding="utf-8")
