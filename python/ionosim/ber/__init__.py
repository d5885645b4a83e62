"""Bit and frame error rates of reference modems and of your own."""

from ionosim.ber.custom import CommandModem, CustomModem
from ionosim.ber.modems import reference_modem
from ionosim.ber.prbs import PrbsCounter, prbs
from ionosim.ber.recording import RecordingModem
from ionosim.ber.sweep import sweep

__all__ = [
    "CommandModem",
    "CustomModem",
    "PrbsCounter",
    "RecordingModem",
    "prbs",
    "reference_modem",
    "sweep",
]
