"""The channel block, and its parts as blocks of their own."""

from typing import Any

import numpy as np
from gnuradio.ionosim.channel_block import ChannelBlock

from ionosim import AudioChannel, Channel, ParameterError, disturbance, parameters
from ionosim.paths import DEPTH_FIELDS


class channel(ChannelBlock):
    """An ionospheric channel. Takes the keywords of ionosim.Channel."""

    keywords = parameters.names((*parameters.FIELDS, *parameters.LINK_FIELDS))


class audio_channel(channel):
    """The channel on real audio. Takes the keywords of ionosim.AudioChannel."""

    sample_type = np.float32

    def __init__(
        self, sample_rate: float, sideband: str = "upper", ssb_filter: Any = None, **keywords: Any
    ) -> None:
        if keywords.get("gain_outputs"):
            raise ParameterError("audio has no gain outputs")
        self._radio = sideband, ssb_filter
        super().__init__(sample_rate, **keywords)

    def _make_channel(self, sample_rate: float, keywords: dict[str, Any]) -> Channel:
        return AudioChannel(sample_rate, *self._radio, **keywords)


class fading(ChannelBlock):
    """Rician fading alone: σφ or γ² (0), Fк, and stationarity time or Doppler spread."""

    keywords = (
        *parameters.FADING_NAMES,
        "doppler_shift",
        "branches",
        "branch_correlation",
        "seed",
        "latency",
    )

    def __init__(self, sample_rate: float, **keywords: Any) -> None:
        if all(keywords.get(name) is None for name in parameters.names(DEPTH_FIELDS)):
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

    keywords = ("dispersion_bw", "latency")

    def __init__(self, sample_rate: float, dispersion_bw: float, **keywords: Any) -> None:
        super().__init__(sample_rate, dispersion_bw=dispersion_bw, **keywords)


class noise(ChannelBlock):
    """Adds white noise, `snr` dB below `signal_power` within `noise_bw` Hz."""

    keywords = (*parameters.names(disturbance.FIELDS), "seed")

    def __init__(self, sample_rate: float, snr: float | None = None, **keywords: Any) -> None:
        super().__init__(sample_rate, snr=snr, **keywords)
