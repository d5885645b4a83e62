"""Links between a satellite and the ground."""

from ionosim.links.satellite.link import SatelliteLink

__all__ = ["SatelliteLink"]
