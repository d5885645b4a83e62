"""Rows, ports and help that several blocks share."""

from dataclasses import replace
from typing import Any

from gnuradio.ionosim.base import BUFFER as BUFFER_FIELD
from gnuradio.ionosim.channel_block import OPTIONS

from grc_dialogs.rows import Keywords, Row, on_tab, only_when, selector, trigger
from ionosim.config import interference_keywords, keyword_table, path_keywords, rig_keywords
from ionosim.config.fields import names

keyword = Keywords((keyword_table.SAMPLE_RATE, *keyword_table.FIELDS, *OPTIONS, BUFFER_FIELD))


def optional(tab: str, *names: str) -> list[Row]:
    """Rows that start unset, and so leave a scenario's values in force."""
    return on_tab(tab, *map(keyword.unset, names))


SAMPLE_RATE = keyword("sample_rate", "samp_rate")
SCENARIO = keyword("scenario", dtype="file_open")
BRANCHES = keyword("branches", "1", only_if_changed=True)
SEED = keyword("seed")
SNR = keyword("snr")
# GRC shows a row only once the one that it depends on is left, and people fill in both at once.
NOISE_BW = keyword("noise_bw", always_shown=True)
MESSAGE_PORTS = selector("message_ports", "Message ports", {"on": "On", "off": "Off"})
BYPASS = [keyword("bypass"), *on_tab("Stream", MESSAGE_PORTS)]
RATE = [
    *only_when(
        "rate_by == 'time'",
        keyword("stationarity_time", "0.17"),
        *on_tab("Fading", keyword("phase_tolerance"), keyword("probability")),
    ),
    keyword("correlation_time", "0.5", used="rate_by == 'tau0'"),
    keyword("doppler_spread", "1", used="rate_by == 'spread'"),
]
RATES = {"time": "Stationarity time", "spread": "Doppler spread", "tau0": "Correlation time"}
DEPTHS = {
    "sigma_phi": "Phase fluctuation σφ",
    "gamma2": "Rice factor γ² (0: Rayleigh)",
    "s4": "Scintillation index S4",
}
FADING = [
    selector("depth_by", "Set fading depth by", DEPTHS),
    keyword("sigma_phi", "0.9", used="depth_by == 'sigma_phi'"),
    keyword("gamma2", "0", used="depth_by == 'gamma2'"),
    keyword("s4", "0.5", used="depth_by == 's4'"),
    selector("rate_by", "Set fading rate by", RATES),
    *RATE,
    keyword("coherence_bw"),
    *on_tab(
        "Fading",
        keyword("fading", dtype="enum"),
        keyword("doppler_spectrum", "gaussian", dtype="enum"),
        keyword("spectral_index", used="'power' in doppler_spectrum"),
    ),
]
REAL_NOISE = ("received_power", "noise_environment", "noise_frequency")
TIMELINE = keyword("timeline", dtype="file_open", default="", code="{} or None")
BUFFER = optional("Stream", "buffer_samples")


def signal_power(beside_a_scenario: str = "False") -> Row:
    """A 1, which release 0.1.0 put there, is passed as unset, so that a wrong one is warned of."""
    unset = f"signal_power == '1' or ({beside_a_scenario} and 'auto' in signal_power)"
    return keyword(
        "signal_power",
        "'auto'",
        dtype="raw",
        code=f"${{ 'None' if {unset} else signal_power }}",
        only_if_changed=True,
    )


def noise_level(beside_a_scenario: str) -> list[Row]:
    return [SNR, NOISE_BW, signal_power(beside_a_scenario)]


def stream(*options: str) -> list[Row]:
    return on_tab("Stream", *map(keyword, options))


STREAM = stream("block_tags", "align", "follow_time")
GAINS = stream("gain_outputs")
INTERFERENCE = [
    replace(row, dtype="file_open", code="{} or None") if row.id == "interference_file" else row
    for row in optional("Interference", *names(interference_keywords.FIELDS))
]
_RADIOS = (
    *rig_keywords.TRANSMITTER_FIELDS,
    *rig_keywords.AGC_FIELDS,
    *rig_keywords.PHASE_NOISE_FIELDS,
)
RUN = [
    *optional("Noise", *REAL_NOISE, "vd", "interferers", *names(path_keywords.SLOW_FIELDS)),
    *INTERFERENCE,
    *optional("Radios", *names(_RADIOS)),
    *optional("Stream", "clock_error", "latency", "threads"),
    *BUFFER,
    *on_tab("Advanced", TIMELINE),
    *(replace(row, shown="timeline") for row in optional("Advanced", "timeline_step")),
    *optional("Advanced", "normalize", "when_closed"),
    *on_tab("Advanced", trigger("restart")),
    *BYPASS,
]

PARAMS = {"domain": "message", "id": "params", "optional": True}
PORTS_ARE_OFF = "message_ports == 'off'"
INPUTS: list[dict[str, Any]] = [
    {"domain": "stream", "dtype": "complex"},
    {**PARAMS, "hide": f"${{ {PORTS_ARE_OFF} }}"},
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
DERIVED = {**INPUTS[1], "id": "derived"}

FADING_DOC = """
The depth of fading is σφ, γ² or S4. γ² = 1/(exp σφ² − 1) is Rice's K factor; 0 is Rayleigh.
Its rate is the stationarity time, for which the phase stays within the tolerance with the given \
probability, or the Doppler spread, which is 2σ of the Gaussian power spectrum.
The coherence band Fк is a half-width: the diffuse parts at f0 − Fк and f0 + Fк correlate by 1/e.
The branch correlation is that of the diffuse gains: one number for every pair, or a matrix.
"""
DISPERSION_DOC = """
Dispersion is H(F) = exp(+j(F/Fд)²), so higher frequencies arrive first.
"""
NOISE_DOC = """
The SNR holds before any fading, within the SNR bandwidth. It is set against the signal power, \
which 'auto' measures on the input while there is a signal; a number or a level such as -20 dBFS \
fixes it. Give a number if the input fades already.
"""
STREAM_DOC = """
A number may carry its unit, as in 2 ms or 12.1 MHz. A field follows its slider while the \
flowgraph runs, or the log says why it cannot, and the old value stays. The params port takes a \
dict or a pair of the same keywords, such as snr.

Bypass lets the input pass untouched, and may be a check box. For GRC's own Bypass, turn off the \
message ports on the Stream tab.

Set Block tags before a receiver that finds its packets by itself, as with the Channel Model. \
The signal and its tags come out late by the latency, unless you set Align with the input. Raise \
the latency if a slider's range is refused.
"""
LINK_DOC = """
The derived port sends a dict of what the link gives at the start and at \
each change. 'ionosim link' prints the same.
"""
