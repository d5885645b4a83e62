"""What the blocks around a Chain share: its setters, its log and the `derived` port."""

import threading
from collections.abc import Iterable
from typing import Any

import pmt
from gnuradio.ionosim.base import call_size
from gnuradio.ionosim.tunable import TunableBlock

from ionosim import Channel
from ionosim._util.units import pretty
from ionosim.errors import unknown

_NOTABLE_BUFFER_TIME = 1.0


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
        self._has_started = False

    @property
    def seed(self) -> int:
        return self.channel.seed

    def link_report(self) -> dict[str, Any]:
        """Returns the dict that the `derived` port sends, for use in a Function Probe."""
        return self.channel.link_report()

    def update(self, **keywords: Any) -> None:
        self._check_names(keywords.keys() - {"restart"})
        self.channel.update(**keywords)

    def restart(self) -> None:
        """Starts the timeline, pass or day again at the next input sample. The fading goes on.

        The message `{"restart": True}` does the same, together with any keywords that come with it.
        """
        self.channel.restart()

    def start(self) -> bool:
        if not self._has_started:  # GNU Radio starts a block again after each unlock
            self._has_started = True
            self.attempt(self._introduce)
        self.attempt(self._announce)
        return super().start()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} block: {self.channel!r}>"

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

    def _announce(self) -> None:
        with self._announcing:
            outage = self.channel.outage
            if outage and not self._muted:
                self.logger.warn(f"muted: {outage}")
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
