"""The channel block and its parts."""

from dataclasses import replace

from grc_block import Block, Row, only_when, selector, switch
from grc_rows import (
    BRANCH_OUTPUTS,
    BRANCHES,
    BUFFER,
    CORRELATION,
    DERIVED,
    DISPERSION_DOC,
    FADING,
    FADING_DOC,
    FIELDS,
    FOLLOW_TIME,
    GAINS,
    INPUTS,
    LATENCY,
    NOISE,
    NOISE_DOC,
    OPTIONAL_NOISE,
    OUTPUT,
    RATE,
    SAMPLE_RATE,
    SEED,
    SHIFT,
    STREAM_DOC,
    TIMELINE,
)
from ionosim import preset_names

CHANNEL_ROWS = [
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
]
AUDIO_ROWS = [
    Row(
        "sideband",
        "Sideband",
        "'upper'",
        "enum",
        {"'upper'": "Upper", "'lower'": "Lower"},
        role="fixed",
    ),
    Row("ssb_filter", "SSB filter (low, high Hz)", "None", "raw", role="fixed"),
    TIMELINE,
    LATENCY,
    replace(BUFFER, default="0"),
]
EITHER_TYPE = [{"domain": "stream", "dtype": "${ 'float' if audio else 'complex' }"}]

BLOCKS = [
    Block(
        "audio_channel",
        "Ionospheric Audio Channel",
        [*CHANNEL_ROWS, *AUDIO_ROWS],
        [{**INPUTS[0], "dtype": "float"}, INPUTS[1]],
        [{**BRANCH_OUTPUTS[0], "dtype": "float"}],
        "The channel between two SSB radios, on real audio. The SNR bandwidth is 3 kHz unless "
        f"you set it; a full-scale sine has a signal power of 0.5.\n{FADING_DOC}{STREAM_DOC}",
        FIELDS,
    ),
    Block(
        "clock_error",
        "Sample Clock Error",
        [Row("ppm", "Clock fast by (ppm)", "20", role="fixed"), switch("audio", "Real samples")],
        EITHER_TYPE,
        EITHER_TYPE,
        "Resamples as a receiver with this clock would. Flat over 80 % of the band.",
        FIELDS,
    ),
    Block(
        "channel",
        "Ionospheric Channel",
        [*CHANNEL_ROWS, GAINS, TIMELINE, FOLLOW_TIME, LATENCY, BUFFER],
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
        "phase_fading",
        "Phase Fading",
        [
            SAMPLE_RATE,
            Row("sigma_phi", "σφ (rad)", "0.5"),
            selector("rate_by", "Set fading rate by", {"tau0": "τ0", "time": "Stationarity time"}),
            *RATE,
            Row("spectral_index", "Spectral index q", "4"),
            BRANCHES,
            CORRELATION,
            SEED,
            GAINS,
            BUFFER,
        ],
        INPUTS,
        BRANCH_OUTPUTS,
        "Turns the signal by a Gaussian phase of deviation σφ, whose spectrum falls as f^(1 − q). "
        f"The amplitude does not change.\n{STREAM_DOC}",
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
        f"Adds white noise.\n{NOISE_DOC}{STREAM_DOC}",
        FIELDS,
    ),
]
