"""Link models: a description of a radio path, turned into a profile and a report."""

from ionosim.links.hf import HfLink
from ionosim.links.link import Link
from ionosim.links.medium_wave import MediumWaveLink
from ionosim.links.satellite import SatelliteLink

__all__ = ["LINKS", "Link"]

LINKS: dict[str, type[Link]] = {link.kind: link for link in (HfLink, SatelliteLink, MediumWaveLink)}
