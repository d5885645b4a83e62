"""What the blocks around a Chain share: its setters, its log and the `derived` port."""

import threading
from collections.abc import Iterable, Mapping
from typing import Any

import pmt
from gnuradio.ionosim.base import call_size, is_same
from gnuradio.ionosim.internals import flowgraph_around
from gnuradio.ionosim.tunable import TunableBlock

from ionosim import Channel
from ionosim._util.units import pretty
from ionosim.config import keyword_table
from ionosim.config.fields import names
from ionosim.config.link_registry import find_link
from ionosim.errors import unknown

_NOTABLE_BUFFER_TIME = 1.0
_AGAIN = "; restart(), or in GRC a new date or 'Restart when this changes', plays it again"
_RUN_FROM_A_DATE = ("time_span", "tle")


class ChainBlock(TunableBlock):
    """A link that closes while running is muted, and what a link derives goes out on the
    `derived` port at each change."""

    def __init__(
        self,
        chain: Channel,
        outputs: int,
        buffer_samples: int | None,
        logs_seed: bool,
        **options: Any,
    ) -> None:
        self.channel = chain
        chain.mute_when_closed()
        self._announcing, self._muted, self._logs_seed = threading.Lock(), False, logs_seed
        size = call_size(buffer_samples, chain.sample_rate)
        super().__init__(
            f"ionosim_{type(self).__name__}", 1, outputs, size, chain.sample_type, **options
        )
        self.message_port_register_out(pmt.intern("derived"))
        chain.on_change = lambda: self.attempt(self._announce)
        chain.on_warning = self._warn
        self._is_running = self._warned_of_seed = False
        self._beside_the_link: set[str] = set()

    @property
    def seed(self) -> int:
        return self.channel.seed

    @property
    def branches(self) -> int:
        return self.channel.branches

    def link_report(self) -> dict[str, Any]:
        """Returns the dict that the `derived` port sends, for use in a Function Probe."""
        return self.channel.link_report()

    def update(self, **keywords: Any) -> None:
        self._check_names(keywords.keys() - {"restart"})
        self.channel.update(**keywords)

    def restart(self, *_: object) -> None:
        """Starts the timeline, pass or day again at the next input sample. The fading goes on.

        The message `{"restart": True}` does the same, together with any keywords that come with it.
        It ignores its arguments, so that any GRC variable can call it.
        """
        self.channel.restart()

    def follow_dialog(self, arguments: Mapping[str, Any]) -> None:
        """A new date plays from that date, and a link's keywords replace those that it had."""
        if "link" in arguments or "date" in arguments:
            self.attempt(lambda: self._follow_link(dict(arguments)))
        else:
            super().follow_dialog(arguments)

    def start(self) -> bool:
        self._is_running = super().start()
        self.attempt(self._check_seed)
        self.attempt(self._announce)
        return True

    def stop(self) -> bool:
        self._is_running = False
        return super().stop()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} block: {self.channel!r}>"

    def _follow_link(self, new: dict[str, Any]) -> None:
        old, given = self._arguments, self.channel.given
        if "link" in new:
            own = names(find_link(old["link"]).fields) if old.get("link") == new["link"] else ()
            dropped = ({*own} & old.keys() | self._beside_the_link) & given.keys()
            self._beside_the_link = new.keys() & set(names(keyword_table.COMMON_FIELDS))
            new = dict.fromkeys(dropped) | new
        has_new_date = "date" in new and not is_same(new["date"], old.get("date"))
        restarts = has_new_date and any((given | new).get(name) for name in _RUN_FROM_A_DATE)
        self.update(**new, restart=restarts)
        old.update(new)

    def _warn(self, text: str) -> None:
        self.logger.warn(text)

    def _introduce(self) -> None:
        if self._logs_seed:
            self.logger.info(f"seed {self.seed}")
        if (time := 4 * self._call_size / self.channel.sample_rate) > _NOTABLE_BUFFER_TIME:
            self.logger.info(
                f"buffer_samples makes the signal up to {pretty(time, 's', 2)} late if a later "
                "block sets the pace; None sizes the buffers by time"
            )

    def _check_seed(self) -> None:
        """Whichever of two blocks starts later finds the other."""
        others = (each for each in flowgraph_around(self) if isinstance(each, ChainBlock))
        for other in others:
            is_twin = other is not self and other._is_running and other.seed == self.seed
            if not is_twin or self._warned_of_seed or other._warned_of_seed:
                continue
            if shared := sorted(self.channel.random_parts & other.channel.random_parts):
                self._warned_of_seed = True
                self.logger.warn(
                    f"{other.alias()} has the same seed, {self.seed}, and so the same "
                    f"{' and '.join(shared)}: give each block its own seed, unless you want that"
                )

    def _announce(self) -> None:
        with self._announcing:
            outage = self.channel.outage
            if outage and not self._muted:
                self.logger.warn(f"muted: {outage}{_AGAIN if self.channel.duration else ''}")
            elif self._muted and not outage:
                self.logger.info("the link is open again")
            self._muted = outage is not None
            port = pmt.intern("derived")
            if not pmt.is_null(self.message_subscribers(port)) and (report := self.link_report()):
                self.message_port_pub(port, pmt.to_pmt(report))

    def _check_names(self, names: Iterable[str]) -> None:
        """A block that takes any link leaves this to the Chain, which knows the link."""
        for name in names:
            if not (self.takes_any_link or name in self.keywords):
                raise unknown("parameter", name, self.keywords)
