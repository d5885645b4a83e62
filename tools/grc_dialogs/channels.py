"""The channel block and its parts."""

from dataclasses import replace

from grc_dialogs.block import Block
from grc_dialogs.rows import Row, only_when, selector, switch
from grc_dialogs.shared import (
    BRANCH_OUTPUTS,
    BRANCHES,
    BUFFER,
    CLOCK_ERROR,
    CORRELATION,
    DERIVED,
    DISPERSION_DOC,
    FADING,
    FADING_DOC,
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
    SCENARIO,
    SEED,
    SHIFT,
    STREAM_DOC,
    TIMELINE,
    keyword,
)
from ionosim import preset_names

CHANNEL_ROWS = [
    SAMPLE_RATE,
    selector(
        "model",
        "Channel from",
        {
            "parameters": "Parameters",
            "preset": "Preset",
            "scenario": "Scenario file",
            "link": "Link model, by name",
        },
    ),
    keyword(
        "preset",
        "ccir-poor",
        options={name: name for name in preset_names()},
        used="model == 'preset'",
    ),
    replace(SCENARIO, used="model == 'scenario'"),
    keyword("link", "hf", dtype="string", role="fixed", used="model == 'link'"),
    Row(
        "keywords",
        "Its keywords (dict)",
        "dict(distance=2000e3, frequency=12.1e6)",
        "raw",
        used="model == 'link'",
    ),
    *only_when("model == 'parameters'", *FADING),
    keyword("dispersion_bw"),
    *only_when("model != 'scenario'", SHIFT),
    BRANCHES,
    *only_when("model != 'scenario'", CORRELATION),
    *OPTIONAL_NOISE,
    SEED,
]
AUDIO_ROWS = [
    keyword(
        "sideband",
        role="fixed",
        default="None",
        options={"None": "Upper, or as in the scenario", "'upper'": "Upper", "'lower'": "Lower"},
    ),
    keyword("ssb_filter", role="fixed"),
    TIMELINE,
    CLOCK_ERROR,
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
    ),
    Block(
        "clock_error",
        "Sample Clock Error",
        [keyword("clock_error", "20", id="ppm", role="fixed"), switch("audio", "Real samples")],
        EITHER_TYPE,
        EITHER_TYPE,
        "Resamples as a receiver with this clock would. Flat over 80 % of the band.",
    ),
    Block(
        "channel",
        "Ionospheric Channel",
        [*CHANNEL_ROWS, GAINS, TIMELINE, CLOCK_ERROR, FOLLOW_TIME, LATENCY, BUFFER],
        INPUTS,
        [*BRANCH_OUTPUTS, {**DERIVED, "hide": "${ model not in ('scenario', 'link') }"}],
        "Fading, multipath, dispersion and noise of an ionospheric link, with a mean power gain "
        f"of 1. Beside a scenario, None leaves its value in force.\n{FADING_DOC}"
        f"{DISPERSION_DOC[1:]}{NOISE_DOC[1:]}{STREAM_DOC}",
    ),
    Block(
        "fading",
        "Ionospheric Fading",
        [SAMPLE_RATE, *FADING, SHIFT, BRANCHES, CORRELATION, SEED, GAINS, LATENCY, BUFFER],
        INPUTS,
        BRANCH_OUTPUTS,
        f"Rician fading of one ray, with a mean power gain of 1.\n{FADING_DOC}{STREAM_DOC}",
    ),
    Block(
        "phase_fading",
        "Phase Fading",
        [
            SAMPLE_RATE,
            keyword("sigma_phi", "0.5"),
            selector("rate_by", "Set fading rate by", {"tau0": "τ0", "time": "Stationarity time"}),
            *RATE,
            keyword("spectral_index"),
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
    ),
    Block(
        "dispersion",
        "Ionospheric Dispersion",
        [
            SAMPLE_RATE,
            keyword("dispersion_bw", "samp_rate / 8"),
            LATENCY,
            BUFFER,
        ],
        INPUTS,
        OUTPUT,
        f"An all-pass filter.\n{DISPERSION_DOC}{STREAM_DOC}",
    ),
    Block(
        "noise",
        "Calibrated Noise",
        [SAMPLE_RATE, keyword("snr", "20"), *NOISE, SEED, BUFFER],
        INPUTS,
        OUTPUT,
        f"Adds white noise.\n{NOISE_DOC}{STREAM_DOC}",
    ),
]
