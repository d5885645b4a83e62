"""Half-duplex stations that share a frequency, each pair joined by its own channel."""

from ionosim.stations.air import Air
from ionosim.stations.keying import Keying

__all__ = ["Air", "Keying"]
