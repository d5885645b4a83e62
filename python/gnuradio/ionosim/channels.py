"""The channel block, and its parts as blocks of their own."""

from typing import Any

import numpy as np
from gnuradio.ionosim.channel_block import ChannelBlock

from ionosim import AudioChannel
from ionosim.config import keyword_table, noise_keywords, rig_keywords
from ionosim.config.fields import names
from ionosim.config.path_keywords import DEPTH_FIELDS
from ionosim.links import LINK_FIELDS

IQ_FIELDS = tuple(field for field in keyword_table.FIELDS if field not in rig_keywords.AUDIO_FIELDS)


class channel(ChannelBlock):
    """An ionospheric channel. Takes the keywords of ionosim.Channel."""

    keywords = names((*IQ_FIELDS, *LINK_FIELDS))
    takes_any_link = True


class audio_channel(channel):
    """The channel on real audio. Takes the keywords of ionosim.AudioChannel."""

    keywords = names((*keyword_table.FIELDS, *LINK_FIELDS))
    chain_class = AudioChannel
    sample_type = np.float32

    def __init__(
        self,
        sample_rate: float,
        sideband: str | None = None,
        ssb_filter: Any = None,
        **keywords: Any,
    ) -> None:
        super().__init__(sample_rate, sideband=sideband, ssb_filter=ssb_filter, **keywords)


class fading(ChannelBlock):
    """Rician fading alone: σφ or γ² (0), Fк, and stationarity time or Doppler spread."""

    keywords = (
        *keyword_table.FADING_NAMES,
        "doppler_shift",
        "branches",
        "branch_correlation",
        "seed",
        "latency",
        "threads",
    )

    def __init__(self, sample_rate: float, **keywords: Any) -> None:
        if all(keywords.get(name) is None for name in names(DEPTH_FIELDS)):
            keywords["gamma2"] = 0
        super().__init__(sample_rate, **keywords)


class phase_fading(ChannelBlock):
    """exp(jφ) alone: φ is Gaussian, of `sigma_phi` rad, with a power-law spectrum."""

    keywords = tuple(
        name for name in fading.keywords if name not in ("gamma2", "s4", "coherence_bw")
    )

    def __init__(self, sample_rate: float, sigma_phi: float, **keywords: Any) -> None:
        super().__init__(sample_rate, sigma_phi=sigma_phi, fading="phase", **keywords)


class dispersion(ChannelBlock):
    """H(F) = exp(+j(F/Fд)²), with Fд = `dispersion_bw` Hz."""

    keywords = ("dispersion_bw", "latency", "threads")

    def __init__(self, sample_rate: float, dispersion_bw: float, **keywords: Any) -> None:
        super().__init__(sample_rate, dispersion_bw=dispersion_bw, **keywords)


class noise(ChannelBlock):
    """Adds white noise, `snr` dB below `signal_power` within `noise_bw` Hz."""

    keywords = (*names(noise_keywords.FIELDS), "seed")

    def __init__(self, sample_rate: float, snr: float | None = None, **keywords: Any) -> None:
        super().__init__(sample_rate, snr=snr, **keywords)
