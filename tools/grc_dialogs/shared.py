"""Fields, ports and help that several blocks share."""

from dataclasses import replace
from typing import Any

from grc_dialogs.rows import Keywords, Row, only_when, selector, switch
from ionosim.config import keyword_table

keyword = Keywords((keyword_table.SAMPLE_RATE, *keyword_table.FIELDS))

SAMPLE_RATE = keyword("sample_rate", "samp_rate", role="fixed")
SCENARIO = keyword("scenario", dtype="file_open")
SHIFT = keyword("doppler_shift", on_face=False)
BRANCHES = keyword("branches", "1", role="fixed", on_face=False)
CORRELATION = keyword("branch_correlation")
SEED = keyword("seed", role="fixed", on_face=False)
LATENCY = keyword("latency", role="fixed", tab="Advanced")
CLOCK_ERROR = keyword("clock_error", "None", role="fixed", tab="Advanced")
BUFFER = Row(
    "buffer_samples",
    "Buffer (samples)",
    "131072",
    "int",
    role="fixed",
    on_face=False,
    tab="Advanced",
)
GAINS = switch("gain_outputs", "True gain outputs")
TIMELINE = keyword(
    "timeline",
    dtype="file_open",
    default="",
    code="{} or None",
    role="fixed",
    on_face=False,
    tab="Advanced",
)
RATE = [
    *only_when(
        "rate_by == 'time'",
        keyword("stationarity_time", "0.17"),
        keyword("phase_tolerance", on_face=False),
        keyword("probability", on_face=False),
    ),
    keyword("correlation_time", "0.5", used="rate_by == 'tau0'"),
]
FADING = [
    selector("depth_by", "Set fading depth by", {"sigma_phi": "σφ", "gamma2": "γ²", "s4": "S4"}),
    keyword("sigma_phi", "0.9", used="depth_by == 'sigma_phi'"),
    keyword("gamma2", "0", used="depth_by == 'gamma2'"),
    keyword("s4", "0.5", used="depth_by == 's4'"),
    keyword("coherence_bw"),
    selector(
        "rate_by",
        "Set fading rate by",
        {"time": "Stationarity time", "spread": "Doppler spread", "tau0": "τ0"},
    ),
    *RATE,
    keyword("doppler_spread", "1", used="rate_by == 'spread'"),
    keyword("doppler_spectrum", "gaussian", role="fixed", on_face=False),
    keyword("spectral_index", used="'power' in doppler_spectrum"),
]
NOISE = [
    keyword("noise_bw", on_face=False),
    keyword(
        "signal_power", on_face=False, code="${ 'None' if signal_power == '1' else signal_power }"
    ),
    keyword("vd", on_face=False),
    keyword("interferers", on_face=False, tab="Advanced"),
]
FOLLOW_TIME = replace(switch("follow_time", "Fade on over time tags"), tab="Advanced")
OPTIONAL_NOISE = [keyword("snr"), *NOISE]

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
Vd: rms over mean envelope of the noise in 200 Hz, 1.05 to 14. None is Gaussian.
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
The derived port sends a dict of what the link gives at the start and at \
each change. 'ionosim link' prints the same.
"""
