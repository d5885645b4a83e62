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
    """The Ionospheric Channel block, which passes a stream of IQ through an `ionosim.Channel`.

    It has one complex input, and a complex output for each branch. The message port `params` takes
    new values of keywords, as a dict or a pair. The message port `derived` sends what a link model
    has derived, at the start and at each change. docs/streams.md says when you need the stream
    options, which are the arguments from `block_tags` to `buffer_samples`.

    Args:
        sample_rate: Samples per second.
        block_tags: Pass no tags on. Receivers that find their packets by themselves need this.
        align: Remove the latency, and give out a finite stream to its last sample, as
            `Channel.apply` does.
        gain_outputs: Add an output for each branch, with its true gain at the carrier.
        follow_time: Let the fading move on over the gaps that rx_time or tx_time tags reveal.
        buffer_samples: The most samples that the block takes in one call; unset is 4 ms of them, or
            GNU Radio's own size if that is more.
        **keywords: Those of `ionosim.Channel`; see docs/parameters.md.

    Attributes:
        channel: The `ionosim.Channel` inside the block.
        latency: The number of samples by which the signal and its tags come out late.
        seed: The seed, whether it was given or drawn.

    Raises:
        ParameterError: If a value is refused. The message gives its name, unit and allowed range.
    """

    keywords = names((*IQ_FIELDS, *LINK_FIELDS))
    takes_any_link = True


class audio_channel(channel):
    """The Ionospheric Audio Channel block, which is `channel` for real audio between SSB radios.

    It has one float input, a float output for each branch, and the message ports of `channel`.

    Args:
        sample_rate: Samples per second.
        sideband: "upper" or "lower"; unset is a scenario's, or else the upper one.
        ssb_filter: The receiver's passband in Hz, such as (300, 3000); unset is no filter.
        **keywords: Those of `ionosim.AudioChannel`, and the stream options of `channel` other than
            `gain_outputs`.
    """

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
    """The Ionospheric Fading block, which is one Rayleigh or Rician path without noise.

    The fading is Rayleigh unless you give `sigma_phi`, `gamma2` or `s4`. The block has the ports,
    setters and methods of `channel`.

    Args:
        sample_rate: Samples per second.
        **keywords: The depth and rate of fading, `coherence_bw` and `doppler_shift` (see
            docs/fading.md), and `branches`, `branch_correlation`, `seed`, `latency` and `threads`.
            The stream options of `channel` apply too.
    """

    keywords = (
        *keyword_table.FADING_NAMES,
        "doppler_shift",
        "bypass",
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
    """The Phase Fading block, which multiplies the signal by exp(jφ) with a Gaussian phase φ.

    The phase has a power-law spectrum by default. The block has the ports, setters and methods of
    `channel`.

    Args:
        sample_rate: Samples per second.
        sigma_phi: σφ, the standard deviation of the phase, in rad.
        **keywords: Those of `fading`, other than `gamma2`, `s4` and `coherence_bw`.
    """

    keywords = tuple(
        name for name in fading.keywords if name not in ("gamma2", "s4", "coherence_bw")
    )

    def __init__(self, sample_rate: float, sigma_phi: float, **keywords: Any) -> None:
        super().__init__(sample_rate, sigma_phi=sigma_phi, fading="phase", **keywords)


class dispersion(ChannelBlock):
    """The Ionospheric Dispersion block, a filter with the response H(F) = exp(+j(F/Fд)²).

    It has the ports, setters and methods of `channel`.

    Args:
        sample_rate: Samples per second.
        dispersion_bw: Fд, the offset from the carrier in Hz at which the phase has turned by 1 rad.
        **keywords: `latency`, `threads`, and the stream options of `channel`.
    """

    keywords = ("dispersion_bw", "bypass", "latency", "threads")

    def __init__(self, sample_rate: float, dispersion_bw: float, **keywords: Any) -> None:
        super().__init__(sample_rate, dispersion_bw=dispersion_bw, **keywords)


class noise(ChannelBlock):
    """The Calibrated Noise block, which adds noise and interference to a signal without fading.

    It has the ports, setters and methods of `channel`.

    Args:
        sample_rate: Samples per second.
        snr: The ratio in dB of `signal_power` to the noise within `noise_bw` Hz; unset is no noise,
            unless `received_power` is given.
        **keywords: Those in docs/noise.md and docs/interference.md, and `seed`. The stream options
            of `channel` apply too.
    """

    keywords = (*names(noise_keywords.FIELDS), "bypass", "seed")

    def __init__(self, sample_rate: float, snr: float | None = None, **keywords: Any) -> None:
        super().__init__(sample_rate, snr=snr, **keywords)
