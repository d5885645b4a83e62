"""The Luxembourg effect as a block."""

from collections.abc import Sequence
from typing import Any

from gnuradio import gr
from gnuradio.ionosim.base import call_size
from gnuradio.ionosim.tunable import TunableBlock

from ionosim import CrossModulation
from ionosim._util.arrays import Array
from ionosim.config.fields import names
from ionosim.stages.cross_modulation import FIELDS


class cross_modulation(TunableBlock):
    """The Cross-Modulation block, which transfers a strong station's AM to the wanted signal.

    Input 0 is the wanted signal, and input 1 is the strong station that heats the ionosphere. The
    inputs and the one output are complex, and only the wanted signal's tags pass. Each keyword has
    a setter, and may also come by the message port `params`.

    Args:
        sample_rate: Samples per second.
        self_action: Whether the signal heats the ionosphere itself. There is then only one input.
        buffer_samples: The most samples that the block takes in one call; unset is 4 ms of them, or
            GNU Radio's own size if that is more.
        **keywords: Those in docs/cross-modulation.md, such as `depth`.
    """

    keywords = names(FIELDS)

    def __init__(
        self,
        sample_rate: float,
        *,
        self_action: bool = False,
        buffer_samples: int | None = None,
        **keywords: Any,
    ) -> None:
        self.effect = CrossModulation(sample_rate, **keywords)
        super().__init__(
            "ionosim_cross_modulation",
            1 if self_action else 2,
            1,
            call_size(buffer_samples, self.effect.sample_rate),
        )
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def update(self, **keywords: Any) -> None:
        self.effect.update(**keywords)

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        self.effect.process_into(inputs[0], inputs[-1], outputs[0])
        for tag in self.get_tags_in_window(0, 0, len(outputs[0])):
            self.add_item_tag(0, tag.offset, tag.key, tag.value, tag.srcid)
