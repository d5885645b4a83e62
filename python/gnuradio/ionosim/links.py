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
    """An HF sky-wave link: `distance` in m, `frequency` in Hz, and the ionosphere's state."""

    kind = "hf"
    keywords = _keywords(kind)


class circuit_link(LinkBlock):
    """An HF circuit: the places `tx` and `rx`, a `date`, `frequency` in Hz, and `r12`."""

    kind = "circuit"
    keywords = _keywords(kind)


class satellite_link(LinkBlock):
    """A link through the ionosphere: `frequency` in Hz, `tec` in TECU, and a `fading` model."""

    kind = "sat"
    keywords = _keywords(kind)


class medium_wave_link(LinkBlock):
    """Ground and sky wave: `distance` in m, `frequency` in Hz, the soil and the time of day."""

    kind = "mw"
    keywords = _keywords(kind)
