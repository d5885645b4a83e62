"""A block whose keywords can change while it runs."""

from collections.abc import Callable
from typing import Any, ClassVar

import pmt
from gnuradio.ionosim.base import Block
from gnuradio.ionosim.messages import to_parameters


class TunableBlock(Block):
    """Every keyword has a setter, such as `set_snr`, and may come by the `params` port.

    A setter or a message that is refused is logged and changes nothing; `update` raises instead.
    """

    keywords: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        for name in cls.keywords:
            setattr(cls, f"set_{name}", _setter(name))

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.message_port_register_in(pmt.intern("params"))
        self.set_msg_handler(pmt.intern("params"), self.handle_params)

    def update(self, **keywords: Any) -> None:
        """Change several parameters at once, or raise ParameterError."""
        raise NotImplementedError

    def handle_params(self, message: Any) -> None:
        self.attempt(lambda: self.update(**to_parameters(message)))


def _setter(name: str) -> Callable[[TunableBlock, Any], bool]:
    def setter(self: TunableBlock, value: Any) -> bool:
        return self.attempt(lambda: self.update(**{name: value}))

    setter.__doc__ = f"Change {name} while running. Returns whether it was accepted."
    return setter
