"""Channels described by their link."""

from typing import Any, ClassVar

from gnuradio.ionosim.channel_block import ChannelBlock
from gnuradio.ionosim.channels import IQ_FIELDS

from ionosim.config import keyword_table
from ionosim.config.fields import names
from ionosim.links import LINKS


def _keywords(kind: str) -> tuple[str, ...]:
    common = (field for field in IQ_FIELDS if field in keyword_table.COMMON_FIELDS)
    return ("link", "scenario", *names((*LINKS[kind].fields, *common)))


class LinkBlock(ChannelBlock):
    kind: ClassVar[str]

    def __init__(self, sample_rate: float, **keywords: Any) -> None:
        if keywords.get("scenario") is None:
            keywords["link"] = self.kind
        super().__init__(sample_rate, **keywords)


class hf_link(LinkBlock):
    """The HF Link block, which derives a sky-wave channel from the path and the ionosphere.

    It has the ports, setters and methods of `channel`.

    Args:
        sample_rate: Samples per second.
        **keywords: The link's keywords in docs/hf.md, such as `distance` in m, `frequency` in Hz
            and `state`. It also takes those of `channel` that do not describe the paths, such as
            `snr`, `seed` and the stream options.
    """

    kind = "hf"
    keywords = _keywords(kind)


class circuit_link(LinkBlock):
    """The HF Circuit block, which predicts the channel and the SNR between two places.

    It has the ports, setters and methods of `channel`.

    Args:
        sample_rate: Samples per second.
        **keywords: The link's keywords in docs/circuit.md, such as the places `tx` and `rx`,
            `date`, `frequency` in Hz and the sunspot number `r12`. It also takes those of `channel`
            that do not describe the paths, such as `snr`, `seed` and the stream options.
    """

    kind = "circuit"
    keywords = _keywords(kind)


class satellite_link(LinkBlock):
    """The Satellite Link block, for the scintillation and dispersion of a path from space.

    It has the ports, setters and methods of `channel`.

    Args:
        sample_rate: Samples per second.
        **keywords: The link's keywords in docs/satellite.md, such as `frequency` in Hz, `tec` in
            TECU and `s4`. It also takes those of `channel` that do not describe the paths, such as
            `snr`, `seed` and the stream options.
    """

    kind = "sat"
    keywords = _keywords(kind)


class medium_wave_link(LinkBlock):
    """The Medium-Wave Link block, which adds a ground wave and a fading sky wave.

    It has the ports, setters and methods of `channel`.

    Args:
        sample_rate: Samples per second.
        **keywords: The link's keywords in docs/medium-wave.md, such as `distance` in m, `frequency`
            in Hz, `soil` and `time_of_day`. It also takes those of `channel` that do not describe
            the paths, such as `snr`, `seed` and the stream options.
    """

    kind = "mw"
    keywords = _keywords(kind)
