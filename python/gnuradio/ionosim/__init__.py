"""GNU Radio blocks that emulate ionospheric radio channels."""

from gnuradio.ionosim.channels import channel, dispersion, fading, noise
from gnuradio.ionosim.combiner import diversity_combiner
from gnuradio.ionosim.links import hf_link

__all__ = ["channel", "dispersion", "diversity_combiner", "fading", "hf_link", "noise"]
