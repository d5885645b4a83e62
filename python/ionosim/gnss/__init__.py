"""From the data of a GNSS receiver to TEC, its deviation, and the bands of a satellite link."""

from ionosim.gnss.monitor import Monitor
from ionosim.gnss.report import Report, monitor

__all__ = ["Monitor", "Report", "monitor"]
