"""The combiner and the BER blocks."""

from dataclasses import replace

from gnuradio.ionosim import scope

from grc_dialogs.block import Block
from grc_dialogs.rows import Keywords, Row, only_when, selector, trigger
from grc_dialogs.shared import BRANCH_OUTPUTS, BRANCHES, BUFFER, OUTPUT

COMBINER = Block(
    "diversity_combiner",
    "Diversity Combiner",
    "Receive and measure",
    [
        replace(BRANCHES, default="2", only_if_changed=False),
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
            Row("pilot_spacing", "Pilot spacing", "16", "int"),
            Row("pilot_offset", "First pilot (sample)", "0", "int"),
            Row("pilot_symbols", "Pilot symbols", "[1]", "complex_vector"),
            Row("pilot_window", "Pilots averaged (odd)", "5", "int"),
        ),
        *(replace(row, keyword=None) for row in BUFFER),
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
)


PRBS_ORDER = Row("order", "Order", "15", "enum", {n: n for n in ("7", "9", "11", "15")})

CHANNEL_BY_ID = "lambda: ionosim.scope.channel_of(self, {})"
scope_row = Keywords(scope.FIELDS)
SCOPE = Block(
    "channel_scope",
    "Channel Scope",
    "Receive and measure",
    [
        Row("channel", "Channel block ID", "", "string", code=CHANNEL_BY_ID),
        *(scope_row(field.name, only_if_changed=True) for field in scope.FIELDS),
        Row("gui_hint", "GUI hint", "", "gui_hint", role="selector", on_face=False),
    ],
    [],
    [],
    """
Shows a running channel: |H| over time and frequency, the delay profile, the gain of each branch, \
and what was set beside what is measured.

It needs no wires. Give it the ID of a channel or link block, or leave that empty if the flowgraph \
has only one.
""",
    check="check_scope(channel)",
    make="""ionosim.channel_scope(
    lambda: ionosim.scope.channel_of(self, ${channel}),
    span=${span},
    bandwidth=${bandwidth},
    interval=${interval},
)
${ gui_hint() % f'self.{id}' }""",
    flags=["python", "need_qt_gui"],
)

AS_STREAM = {"domain": "stream", "hide": "${ carried_as != 'stream' }"}
AS_PDUS = {"domain": "message", "hide": "${ carried_as != 'pdus' }"}
COUNTER = Block(
    "ber_counter",
    "BER Counter",
    "Receive and measure",
    [
        PRBS_ORDER,
        selector("carried_as", "Bits come as", {"stream": "Stream", "pdus": "PDUs"}),
        Row("frame_bits", "Frame length (bits)", "None", "raw"),
        Row("pdus", "PDUs", "True", "raw", used="carried_as == 'pdus'", shown="False"),
        Row(
            "skip_bits",
            "Leave out first (bits)",
            "0",
            "int",
            used="carried_as == 'stream'",
            only_if_changed=True,
        ),
        selector(
            "interval_by",
            "Interval from",
            {"none": "No interval", "channel": "A channel block", "time": "A correlation time"},
        ),
        Row("bit_rate", "Bit rate (bit/s)", "2400", used="interval_by != 'none'"),
        Row("fade_time", "Correlation time (s)", "1", used="interval_by == 'time'"),
        *only_when(
            "interval_by == 'channel'",
            Row(
                "channel",
                "Channel block ID",
                "",
                "string",
                code=CHANNEL_BY_ID,
                on_face=False,
            ),
            Row(
                "theory",
                "Theory",
                "None",
                "enum",
                {
                    "None": "None",
                    "'bpsk'": "BPSK",
                    "'bpsk-differential'": "BPSK, differential",
                },
            ),
            Row("branches", "Branches combined", "None", "raw", shown="theory != 'None'"),
        ),
        trigger("reset"),
    ],
    [
        {**AS_STREAM, "dtype": "byte"},
        {**AS_PDUS, "id": "sent", "optional": True},
        {**AS_PDUS, "id": "pdus"},
    ],
    [{**AS_STREAM, "dtype": "float"}],
    """
Counts bit and frame errors against a PRBS Source of the same order. A Function Probe on summary \
gives the totals.

Stream: one bit in each byte. The output is the BER so far. Slips and inversions are followed, and \
counted apart. With a frame length, frames are counted too.
PDUs: packets of the frame length, cut one after the other from the PRBS, without header or CRC. \
Those that never arrive are counted as lost. Give the sent port the transmitter's packets, or \
losses before the first arrival and after the last cannot be seen.

Errors cluster in fades, so a 95 % interval needs the bit rate, pauses included, and the fading's \
correlation time. Leave the channel block's ID empty if the flowgraph has only one. Theory is that \
of an ideal coherent receiver in flat fading, with or without differential decoding. It \
combines all of the channel's branches, unless you say how many.
""",
    check="check() and (interval_by != 'channel' or ionosim.dialog.check_scope(channel))",
)

BLOCKS = [
    SCOPE,
    COMBINER,
    Block(
        "prbs_source",
        "PRBS Source",
        "Receive and measure",
        [PRBS_ORDER],
        [],
        [{"domain": "stream", "dtype": "byte"}],
        "The bits that the BER Counter expects, one in each byte.",
        check="",
    ),
    Block(
        "prbs_packet_source",
        "PRBS Packet Source",
        "Receive and measure",
        [PRBS_ORDER, Row("frame_bits", "Frame length (bits)", "320", "int")],
        [{"domain": "message", "id": "generate"}],
        [{"domain": "message", "id": "pdus"}],
        "For each message, as from a Message Strobe, the next packet that the BER Counter expects. "
        "Its bits are packed into bytes.",
    ),
    COUNTER,
]
