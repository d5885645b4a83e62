"""GNU Radio blocks that emulate ionospheric radio channels."""

from gnuradio.ionosim.channels import channel, dispersion, fading, noise

__all__ = ["channel", "dispersion", "fading", "noise"]
