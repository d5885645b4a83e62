"""Fields, ports and help that several blocks share."""

from dataclasses import replace
from typing import Any

from grc_block import Row, only_when, selector, switch
from ionosim import parameters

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
    "131072",
    "int",
    role="fixed",
    on_face=False,
    tab="Advanced",
)
GAINS = switch("gain_outputs", "True gain outputs")
TIMELINE = Row(
    "timeline",
    "Timeline (CSV)",
    "",
    "file_open",
    role="fixed",
    on_face=False,
    tab="Advanced",
    blank_is_unset=True,
)
SPECTRA = {
    "'gaussian'": "Gaussian",
    "'butterworth'": "Butterworth",
    "'power-law'": "Power law",
    "'drift'": "Frozen drift",
}
RATE = [
    *only_when(
        "rate_by == 'time'",
        Row("stationarity_time", "Stationarity time (s)", "0.17"),
        Row("phase_tolerance", "Phase tolerance (deg)", "10", on_face=False),
        Row("probability", "Probability", "0.95", on_face=False),
    ),
    Row("correlation_time", "Correlation time τ0 (s)", "0.5", used="rate_by == 'tau0'"),
]
FADING = [
    selector("depth_by", "Set fading depth by", {"sigma_phi": "σφ", "gamma2": "γ²", "s4": "S4"}),
    Row("sigma_phi", "σφ (rad)", "0.9", used="depth_by == 'sigma_phi'"),
    Row("gamma2", "γ² (power ratio)", "0", used="depth_by == 'gamma2'"),
    Row("s4", "S4", "0.5", used="depth_by == 's4'"),
    Row("coherence_bw", "Coherence band Fк (Hz)", "None", "raw"),
    selector(
        "rate_by",
        "Set fading rate by",
        {"time": "Stationarity time", "spread": "Doppler spread", "tau0": "τ0"},
    ),
    *RATE,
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
NOISE += [
    Row("vd", "Impulsiveness Vd (dB)", "None", "raw", shown="snr is not None", on_face=False),
    Row("interferers", "Interferers [(Hz, dB)]", "None", "raw", on_face=False, tab="Advanced"),
]
FOLLOW_TIME = replace(switch("follow_time", "Fade on over time tags"), tab="Advanced")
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
