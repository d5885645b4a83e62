"""A block whose keywords can change while it runs."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import pmt
from gnuradio.ionosim.base import Block
from gnuradio.ionosim.messages import to_parameters

from ionosim.config import keyword_table
from ionosim.stages.stage import refuse_assignment


class TunableBlock(Block):
    """Every keyword has a setter, such as `set_snr`, and may come by the `params` port.

    A setter or a message that is refused is logged and changes nothing; `update` raises instead.
    """

    keywords: ClassVar[tuple[str, ...]] = ()
    takes_any_link: ClassVar[bool] = False
    """Whether it also takes the keywords of link models from other packages."""

    @property
    def branches(self) -> int:
        return 1

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name in cls.keywords:
            if not hasattr(cls, f"set_{name}"):
                setattr(cls, f"set_{name}", _setter(name))

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.message_port_register_in(pmt.intern("params"))
        self.set_msg_handler(pmt.intern("params"), self.handle_params)

    def update(self, **keywords: Any) -> None:
        """Changes several keywords at once while the block runs.

        Raises:
            ParameterError: If a value is refused. Nothing changes then.
        """
        raise NotImplementedError

    def set_keywords(self, keywords: Mapping[str, Any]) -> bool:
        """Changes several keywords at once, and logs a refusal where `update` would raise it.

        Args:
            keywords: The new values by name, such as `{"gamma2": 4, "snr": 10}`.

        Returns:
            Whether the values were accepted.
        """
        return self.attempt(lambda: self.update(**keywords))

    def handle_params(self, message: Any) -> None:
        self.attempt(lambda: self.update(**to_parameters(message, self.branches)))

    def __getattr__(self, name: str) -> Any:
        keyword = name.removeprefix("set_")
        if keyword != name and self._takes(keyword):
            return _setter(keyword).__get__(self)
        return super().__getattr__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name[0] != "_" and self._takes(name):
            refuse_assignment(self, name)
        super().__setattr__(name, value)

    def _takes(self, name: str) -> bool:
        return name in self.keywords or (self.takes_any_link and keyword_table.is_keyword(name))


def _setter(name: str) -> Callable[[TunableBlock, Any], bool]:
    def setter(self: TunableBlock, value: Any) -> bool:
        return self.set_keywords({name: value})

    setter.__doc__ = f"Changes {name} while running. Returns whether it was accepted."
    return setter
