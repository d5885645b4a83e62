"""Link models: a description of a radio path, turned into a profile and a report."""

from ionosim._released import aliases
from ionosim.config import keyword_table
from ionosim.config.link import Link
from ionosim.config.link_registry import LINKS, register_link
from ionosim.links.circuit import CircuitLink
from ionosim.links.hf import HfLink
from ionosim.links.medium_wave import MediumWaveLink
from ionosim.links.satellite import SatelliteLink

__all__ = [
    "LINKS",
    "LINK_FIELDS",
    "CircuitLink",
    "HfLink",
    "Link",
    "MediumWaveLink",
    "SatelliteLink",
]

__getattr__ = aliases.attribute_finder(__name__)

register_link(HfLink)
register_link(SatelliteLink)
register_link(MediumWaveLink)
register_link(CircuitLink)

LINK_FIELDS = keyword_table.link_fields()
"""One field for each name that only these take."""
