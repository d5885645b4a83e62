"""Medium-wave links, by ground and sky wave."""

from ionosim.links.medium_wave.keywords import DISTANCE, FREQUENCY, HEIGHT
from ionosim.links.medium_wave.link import MediumWaveLink
from ionosim.links.medium_wave.sky import SkyMode

__all__ = ["DISTANCE", "FREQUENCY", "HEIGHT", "MediumWaveLink", "SkyMode"]
