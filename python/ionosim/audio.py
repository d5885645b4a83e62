"""The channel for real audio, as it passes between two SSB radios."""

from typing import TYPE_CHECKING, Any, Literal

from ionosim.channel import Channel
from ionosim.config import keyword_table
from ionosim.config.fields import with_keywords
from ionosim.config.rig_keywords import SIDEBAND, SSB_FILTER, Passband
from ionosim.errors import warn
from ionosim.links import LINK_FIELDS
from ionosim.stages.chain import Chain, OnWarning

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ionosim.config.typed_keywords import IqKeywords

__all__ = ["SIDEBAND", "SSB_FILTER", "AudioChannel", "Passband"]


class AudioChannel(Channel):
    """An ionospheric channel on real audio, as it passes between two SSB radios.

    The audio x becomes x ± j·Hilbert(x), passes the channel, and comes back as the real part, in
    float32. The carrier lies at an audio frequency of 0 Hz. The SNR holds in 3 kHz unless
    `noise_bw` is given. The methods and properties are those of `Channel` and `Chain`.

    Args:
        sample_rate: Samples per second.
        sideband: "upper" or "lower"; unset is a scenario's, or else the upper one.
        ssb_filter: The receiver's passband in Hz, such as (300, 3000), which shapes the noise too;
            unset is no filter.
        on_warning: As for `Channel`.
        **keywords: Those of `Channel`.

    Raises:
        ParameterError: If a value is refused. The message gives its name, unit and allowed range.
    """

    @with_keywords((*keyword_table.FIELDS, *LINK_FIELDS))
    def __init__(
        self,
        sample_rate: float,
        sideband: Literal["upper", "lower"] | None = None,
        ssb_filter: tuple[float, float] | str | None = None,
        *,
        on_warning: OnWarning = warn,
        **keywords: "Unpack[IqKeywords]",
    ) -> None:
        Chain.__init__(
            self,
            sample_rate,
            audio=True,
            on_warning=on_warning,
            sideband=sideband,
            ssb_filter=ssb_filter,
            **keywords,
        )

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in super().given.items() if name != "audio"}
