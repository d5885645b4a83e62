"""The combiner and the BER blocks."""

from dataclasses import replace

from gnuradio.ionosim import scope

from grc_dialogs.block import Block
from grc_dialogs.rows import Keywords, Row, only_when, selector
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
            Row("pilot_spacing", "Pilot spacing (samples)", "16", "int", role="fixed"),
            Row("pilot_offset", "First pilot (sample)", "0", "int", role="fixed"),
            Row("pilot_symbols", "Pilot symbols", "[1]", "complex_vector", role="fixed"),
            Row("pilot_window", "Pilots averaged (odd)", "5", "int", role="fixed"),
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


PRBS_ORDER = Row(
    "order", "Order", "15", "enum", {n: n for n in ("7", "9", "11", "15")}, role="fixed"
)

scope_row = Keywords(scope.FIELDS)
SCOPE = Block(
    "channel_scope",
    "Channel Scope",
    "Receive and measure",
    [
        Row("channel", "Channel block ID", "", "string", role="fixed"),
        *(scope_row(field.name, role="fixed", only_if_changed=True) for field in scope.FIELDS),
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
        "ber_counter",
        "BER Counter",
        "Receive and measure",
        [
            PRBS_ORDER,
            Row(
                "restart_on", "Restart when this changes", "0", "raw", role="trigger", on_face=False
            ),
        ],
        [{"domain": "stream", "dtype": "byte"}],
        [{"domain": "stream", "dtype": "float"}],
        "Locks to a PRBS Source of the same order, and gives the BER so far. Slips and inversions "
        "are followed, and counted apart. A Function Probe on summary gives the totals.",
    ),
]
