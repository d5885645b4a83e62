"""From the data of a GNSS receiver to TEC, its deviation, and the bands of a satellite link."""

from ionosim.gnss.report import Report, monitor
from ionosim.gnss.source import Monitor

__all__ = ["Monitor", "Report", "monitor"]
