"""The keywords of interference that is pulsed, swept, keyed or from a recording."""

from ionosim.config.conditions import Given
from ionosim.config.fields import FileName, Real, names

AUDIO_CENTRE = 1500.0
"""Hz"""


def _level(name: str, what: str, label: str) -> Real:
    meaning = f"the power of {what}, relative to signal_power"
    return Real(name, meaning, "dB", -200, 100, label=label, unset="none")


def _offset(name: str, meaning: str, label: str, level: Real) -> Real:
    unset = f"0 Hz; for audio {AUDIO_CENTRE / 1e3:g} kHz"
    needs = (Given(level.name),)
    return Real(name, meaning, "Hz", -5e9, 5e9, label=label, unset=unset, needs=needs)


PULSED_DB = _level("pulsed_db", "a pulsed carrier during its pulses", "Pulsed carrier")
PULSE_OFFSET = _offset(
    "pulse_offset", "the frequency offset of the pulsed carrier", "Pulse frequency", PULSED_DB
)
PULSE_PERIOD = Real(
    "pulse_period",
    "the time from one pulse to the next",
    "s",
    1e-9,
    1e4,
    label="Pulse period",
    default=0.1,
    needs=PULSE_OFFSET.needs,
)
PULSE_WIDTH = Real(
    "pulse_width",
    "the length of each pulse",
    "s",
    1e-9,
    1e4,
    label="Pulse width",
    default=0.005,
    needs=PULSE_OFFSET.needs,
)
SWEPT_DB = _level("swept_db", "a swept carrier", "Swept carrier")
SWEEP_OFFSET = _offset(
    "sweep_offset", "the frequency offset of the sweep's centre", "Sweep centre", SWEPT_DB
)
SWEEP_SPAN = Real(
    "sweep_span",
    "the width of the sweep",
    "Hz",
    1e-3,
    1e10,
    label="Sweep span",
    default=3000.0,
    needs=SWEEP_OFFSET.needs,
)
SWEEP_RATE = Real(
    "sweep_rate",
    "the speed of the sweep; a negative one runs downward",
    "Hz/s",
    -1e15,
    1e15,
    label="Sweep rate",
    default=300.0,
    needs=SWEEP_OFFSET.needs,
)
KEYED_DB = _level("keyed_db", "a Morse station while its key is down", "Keyed carrier")
KEYING_OFFSET = _offset(
    "keying_offset", "the frequency offset of the Morse station", "Keying frequency", KEYED_DB
)
KEYING_SPEED = Real(
    "keying_speed",
    "the speed of the Morse station, in words a minute",
    "wpm",
    1,
    200,
    label="Keying speed",
    default=20.0,
    needs=KEYING_OFFSET.needs,
)
INTERFERENCE_FILE = FileName(
    "interference_file",
    "a recording at the channel's sample rate, which is added in a loop",
    label="Recorded interference",
    unset="none",
)
RECORDED_DB = Real(
    "recorded_db",
    "the mean power of interference_file, relative to signal_power",
    "dB",
    -200,
    100,
    label="Recording's level",
    default=0.0,
    needs=(Given(INTERFERENCE_FILE.name),),
)
FIELDS = (
    *(PULSED_DB, PULSE_OFFSET, PULSE_PERIOD, PULSE_WIDTH),
    *(SWEPT_DB, SWEEP_OFFSET, SWEEP_SPAN, SWEEP_RATE),
    *(KEYED_DB, KEYING_OFFSET, KEYING_SPEED),
    *(INTERFERENCE_FILE, RECORDED_DB),
)
LEVEL_FIELDS = (PULSED_DB, SWEPT_DB, KEYED_DB, RECORDED_DB)
WAVEFORM_FIELDS = tuple(field for field in FIELDS if field not in LEVEL_FIELDS)
SWITCHES = names((PULSED_DB, SWEPT_DB, KEYED_DB, INTERFERENCE_FILE))
"""Each of these turns one kind on."""
