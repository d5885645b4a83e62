"""Bit error rates of reference modems and of your own."""

from ionosim.ber.custom import CommandModem, CustomModem
from ionosim.ber.modems import reference_modem
from ionosim.ber.prbs import PrbsCounter, prbs
from ionosim.ber.sweep import sweep

__all__ = ["CommandModem", "CustomModem", "PrbsCounter", "prbs", "reference_modem", "sweep"]
