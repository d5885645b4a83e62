"""A Channel as a block: tags, setters and the message port."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar

import pmt
from gnuradio.ionosim.base import BUFFER_SAMPLES, Block
from gnuradio.ionosim.messages import to_parameters

from ionosim import Channel, IonosimError
from ionosim.arrays import Array
from ionosim.errors import unknown


class ChannelBlock(Block):
    """One input; one output for each branch, and with `gain_outputs` one more for its gain.

    Every keyword has a setter, such as `set_snr`. A setter or a message that is refused is
    logged and changes nothing; `update` raises instead.
    """

    keywords: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        for name in cls.keywords:
            setattr(cls, f"set_{name}", _setter(name))

    def __init__(
        self,
        sample_rate: float,
        *,
        gain_outputs: bool = False,
        buffer_samples: int = BUFFER_SAMPLES,
        **keywords: Any,
    ) -> None:
        self._check_names(keywords)
        self.channel = self._make_channel(sample_rate, keywords)
        outputs = self.channel.branches * (2 if gain_outputs else 1)
        super().__init__(f"ionosim_{type(self).__name__}", 1, outputs, buffer_samples)
        self.declare_sample_delay(self.latency)
        self.message_port_register_in(pmt.intern("params"))
        self.set_msg_handler(pmt.intern("params"), self.handle_params)
        if keywords.get("seed") is None and "seed" in self.keywords:
            self.logger.info(f"seed {self.seed}")

    @property
    def latency(self) -> int:
        """Samples by which the signal and its tags come out late."""
        return self.channel.latency

    @property
    def seed(self) -> int:
        return self.channel.seed

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        self.channel.process_into(inputs[0], outputs)

    def update(self, **keywords: Any) -> None:
        """Change several parameters at once, or raise ParameterError."""
        self._check_names(keywords)
        self._update_channel(keywords)

    def handle_params(self, message: Any) -> None:
        self._try(lambda: self.update(**to_parameters(message)))

    def _make_channel(self, sample_rate: float, keywords: dict[str, Any]) -> Channel:
        return Channel(sample_rate, **keywords)

    def _update_channel(self, keywords: dict[str, Any]) -> None:
        self.channel.update(**keywords)

    def _check_names(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.keywords:
                raise unknown("parameter", name, self.keywords)

    def _try(self, change: Callable[[], None]) -> bool:
        # An exception would hang the scheduler in a message handler, and abort Qt in a slot.
        try:
            change()
        except Exception as error:
            reason = error if isinstance(error, IonosimError) else repr(error)
            self.logger.error(f"keeping the old parameters: {reason}")
            return False
        return True


def _setter(name: str) -> Callable[[ChannelBlock, Any], bool]:
    def setter(self: ChannelBlock, value: Any) -> bool:
        return self._try(lambda: self.update(**{name: value}))

    setter.__doc__ = f"Change {name} while running. Returns whether it was accepted."
    return setter
