"""The channel blocks, and the channel's parts."""

from dataclasses import replace

from gnuradio.ionosim import burst_times

from grc_dialogs.block import Block, with_quoted_keys
from grc_dialogs.rows import Keywords, Row, on_tab, only_when, selector, switch
from grc_dialogs.shared import (
    BRANCH_OUTPUTS,
    BRANCHES,
    BUFFER,
    BYPASS,
    DERIVED,
    DISPERSION_DOC,
    FADING,
    FADING_DOC,
    GAINS,
    INPUTS,
    INTERFERENCE,
    NOISE_BW,
    NOISE_DOC,
    OUTPUT,
    PORTS_ARE_OFF,
    RATE,
    RATES,
    REAL_NOISE,
    RUN,
    SAMPLE_RATE,
    SCENARIO,
    SEED,
    STREAM,
    STREAM_DOC,
    keyword,
    noise_level,
    optional,
    signal_power,
    stream,
)
from ionosim import Channel, preset_names


def _preset_label(name: str) -> str:
    profile = Channel(48e3, preset=name).profile
    delay = max(path.delay for path in profile) * 1e3
    spreads = sorted({path.doppler_spread for path in profile if path.fades})
    if not spreads:
        return f"{name} (no fading)"
    spread = "–".join(f"{hertz:g}" for hertz in dict.fromkeys((spreads[0], spreads[-1])))
    return f"{name} ({f'{delay:g} ms' if delay else 'flat'}, {spread} Hz)"


SOURCES = {
    "parameters": "Parameters",
    "preset": "Preset",
    "scenario": "Scenario file",
    "paths": "List of paths",
    "link": "Link model, by name",
    "replay": "Replay of a record",
}
# GRC puts self. before any name that a variable has, even in dict(preset=…), so keys are quoted.
# A new preset would drop the spread, so the two change together.
PRESET_CALLBACK = "set_keywords({'preset': ${preset}, 'doppler_spread': ${preset_spread}})"
REPLAY_CALLBACK = "set_keywords({'replay': ${replay}, 'replay_start': ${replay_start}})"
# Either alone would be refused when the number of paths changes.
ECHO_CALLBACK = "set_keywords({'delays': (${delays}), 'gains_db': (${gains_db})})"
LINK_CALLBACK = with_quoted_keys("keywords", "follow_dialog({'link': ${link}, **(${quoted})})")
# The brackets let a list be written without any, as 0, -3.
ECHO_ROWS = [keyword(name, code="({})", callback=ECHO_CALLBACK) for name in ("delays", "gains_db")]
SHIFT = keyword("doppler_shift")
CORRELATION = keyword("branch_correlation")
CHANNEL_ROWS = [
    SAMPLE_RATE,
    *noise_level("model == 'scenario'"),
    selector("model", "Channel from", SOURCES),
    *only_when(
        "model == 'preset'",
        keyword(
            "preset",
            "ccir-poor",
            options={name: _preset_label(name) for name in preset_names()},
            callback=PRESET_CALLBACK,
        ),
        keyword(
            "doppler_spread",
            id="preset_spread",
            argument="doppler_spread",
            label="Override spread (Hz)",
            keyword=None,
            callback=PRESET_CALLBACK,
        ),
    ),
    replace(SCENARIO, used="model == 'scenario'"),
    keyword(
        "paths",
        "[dict(gamma2=4), dict(delay='1 ms', gain_db=-6, gamma2=0)]",
        used="model == 'paths'",
        callback=with_quoted_keys("paths", "set_paths(${quoted})"),
    ),
    *only_when(
        "model == 'link'",
        keyword("link", "hf", dtype="string", callback=LINK_CALLBACK),
        Row(
            "keywords",
            "Its keywords",
            "dict(distance=2000e3, frequency=12.1e6)",
            "raw",
            callback=LINK_CALLBACK,
        ),
    ),
    *only_when(
        "model == 'replay'",
        keyword("replay", dtype="file_open", callback=REPLAY_CALLBACK),
        keyword("replay_start", callback=REPLAY_CALLBACK),
    ),
    *only_when(
        "model == 'parameters'",
        *on_tab("Paths", *ECHO_ROWS),
        *FADING,
    ),
    SEED,
    *on_tab("Paths", *only_when("model != 'scenario'", SHIFT)),
    *optional("Paths", "doppler_rate", "dispersion_bw"),
    *on_tab("Paths", BRANCHES, *only_when("model != 'scenario'", CORRELATION)),
]
AUDIO_ROWS = on_tab(
    "Radios",
    keyword.unset("sideband"),
    keyword("ssb_filter"),
)
CHANNEL_DERIVED = {
    **DERIVED,
    "hide": f"${{ {PORTS_ARE_OFF} or model not in ('scenario', 'link') }}",
}
EITHER_TYPE = {"domain": "stream", "dtype": "${ 'float' if audio else 'complex' }"}

burst = Keywords((burst_times.GAP, burst_times.TAIL))
BURST_ROWS = [
    CHANNEL_ROWS[0],
    selector("carried_as", "Bursts come as", {"stream": "Tagged stream", "pdus": "PDUs"}),
    Row(
        "length_tag_key",
        "Length tag key",
        "packet_len",
        "string",
        used="carried_as == 'stream'",
    ),
    selector(
        "gap_by",
        "Time between bursts",
        {"tags": "By their time tags", "stated": "A stated gap", "clock": "By the clock"},
    ),
    burst(
        "gap",
        "1",
        shown="gap_by == 'stated'",
        code="${ gap if gap_by == 'stated' else repr(str(gap_by)) }",
    ),
    *CHANNEL_ROWS[1:],
    *on_tab("Stream", burst("tail")),
    *on_tab("Radios", switch("audio", "Real samples (audio)")),
    *stream("block_tags"),
    *(replace(row, shown="audio") for row in AUDIO_ROWS),
    *RUN,
]
AS_STREAM = {**EITHER_TYPE, "hide": "${ carried_as != 'stream' }"}
AS_PDUS = {"domain": "message", "id": "pdus", "hide": "${ carried_as != 'pdus' }"}
BURST_DOC = """
The channel for packets. Each burst comes out whole, aligned, and as soon as it has come in. The \
fading moves on between the bursts: by their tx_time or rx_time, by a stated gap, or by the clock.

A burst keeps its length, so its last echoes are cut off unless you give a tail. With several \
branches there is a PDU for each, with 'branch' in its metadata.
"""
ONE_PATH = [
    *on_tab("Fading", SHIFT, BRANCHES, CORRELATION),
    SEED,
    *STREAM,
    *GAINS,
    *optional("Stream", "latency", "threads"),
    *BUFFER,
    *BYPASS,
]

BLOCKS = [
    Block(
        "channel",
        "Ionospheric Channel",
        "Channels",
        [*CHANNEL_ROWS, *STREAM, *GAINS, *RUN],
        INPUTS,
        [*BRANCH_OUTPUTS, CHANNEL_DERIVED],
        "Fading, multipath, dispersion and noise of an ionospheric link, with a mean power gain "
        "of 1. For Watterson's model, choose a preset, or give the delays on the Paths tab. Beside "
        f"a scenario, None leaves its value in force.\n{NOISE_DOC}{FADING_DOC}"
        f"{DISPERSION_DOC[1:]}{STREAM_DOC}",
    ),
    Block(
        "audio_channel",
        "Ionospheric Audio Channel",
        "Channels",
        [*CHANNEL_ROWS, *AUDIO_ROWS, *STREAM, *RUN],
        [{**INPUTS[0], "dtype": "float"}, INPUTS[1]],
        [{**BRANCH_OUTPUTS[0], "dtype": "float"}, CHANNEL_DERIVED],
        "The channel between two SSB radios, on real audio. A full-scale sine has a signal power "
        f"of 0.5.\n{NOISE_DOC}{FADING_DOC}{STREAM_DOC}",
    ),
    Block(
        "burst_channel",
        "Burst Channel",
        "Channels",
        BURST_ROWS,
        [AS_STREAM, AS_PDUS, INPUTS[1]],
        [{**AS_STREAM, "label": "out", "multiplicity": "${ branches }"}, AS_PDUS, CHANNEL_DERIVED],
        f"{BURST_DOC}{NOISE_DOC}{FADING_DOC}",
    ),
    Block(
        "fading",
        "Ionospheric Fading",
        "Parts of a channel",
        [SAMPLE_RATE, *FADING, *ONE_PATH],
        INPUTS,
        BRANCH_OUTPUTS,
        f"Rician fading of one ray, with a mean power gain of 1.\n{FADING_DOC}{STREAM_DOC}",
    ),
    Block(
        "phase_fading",
        "Phase Fading",
        "Parts of a channel",
        [
            SAMPLE_RATE,
            keyword("sigma_phi", "0.5"),
            selector("rate_by", "Set fading rate by", {"tau0": "", **RATES}),
            *RATE,
            *on_tab("Fading", keyword("doppler_spectrum", "power-law", dtype="enum")),
            keyword("spectral_index", used="'power' in doppler_spectrum"),
            *ONE_PATH,
        ],
        INPUTS,
        BRANCH_OUTPUTS,
        "Turns the signal by a Gaussian phase of deviation σφ, whose spectrum falls as f^(1 − q). "
        f"The amplitude does not change.\n{STREAM_DOC}",
    ),
    Block(
        "dispersion",
        "Ionospheric Dispersion",
        "Parts of a channel",
        [
            SAMPLE_RATE,
            keyword("dispersion_bw", "samp_rate / 8"),
            *stream("block_tags", "align"),
            *optional("Stream", "latency", "threads"),
            *BUFFER,
            *BYPASS,
        ],
        INPUTS,
        OUTPUT,
        f"An all-pass filter.\n{DISPERSION_DOC}{STREAM_DOC}",
    ),
    Block(
        "noise",
        "Calibrated Noise",
        "Parts of a channel",
        [
            SAMPLE_RATE,
            keyword("snr", "20", dtype="raw"),
            NOISE_BW,
            signal_power(),
            SEED,
            *optional("Noise", *REAL_NOISE, "vd", "interferers"),
            *INTERFERENCE,
            *stream("block_tags"),
            *BUFFER,
            *BYPASS,
        ],
        INPUTS,
        OUTPUT,
        f"Adds white noise and interference.\n{NOISE_DOC}{STREAM_DOC}",
    ),
    Block(
        "clock_error",
        "Sample Clock Error",
        "Parts of a channel",
        [
            keyword("clock_error", "20", id="ppm"),
            switch("audio", "Real samples (audio)"),
        ],
        [EITHER_TYPE],
        [EITHER_TYPE],
        "Resamples as a receiver with this clock would; a positive error is a fast clock. It is "
        "flat over 80 % of the band.",
    ),
]
