"""The Channel Scope: a window on a running channel block."""

from collections.abc import Callable, Mapping
from typing import Any

from gnuradio.ionosim.chain_block import ChainBlock

from ionosim import ParameterError, Real
from ionosim.analysis.channel_view import BANDWIDTH, SPAN, ChannelView
from ionosim.plots import picture
from ionosim.stages.chain import READOUTS

INTERVAL = Real(
    "interval", "the time between two pictures", "s", 0.05, 60, label="Update every", default=0.4
)
FIELDS = (SPAN, BANDWIDTH, INTERVAL)


def channel_scope(
    block: ChainBlock | Callable[[], ChainBlock],
    span: float | str | None = None,
    bandwidth: float | str | None = None,
    interval: float | str = INTERVAL.default,
) -> Any:
    """Makes the Channel Scope, a live picture of what a channel block does to the signal.

    It has no ports: it reads the block's true gains, and the signal that it sends. It needs Qt and
    matplotlib.

    Args:
        block: Any channel block, or a function that returns it once the flowgraph is built.
        span: The time shown, in s; unset is about twenty fades.
        bandwidth: The band shown, in Hz; unset suits the delays.
        interval: The time between two pictures, in s.

    Returns:
        A Qt widget to add to your layout. Its `set_keywords` changes `span`, `bandwidth` and
        `interval`.
    """
    picture.require_matplotlib()
    from gnuradio.ionosim.scope_widget import ScopeWidget  # Qt, which other blocks do without

    given = {"channel": block, "span": span, "bandwidth": bandwidth, "interval": interval}
    return ScopeWidget(_view_of, _read, given)


def _read(keywords: Mapping[str, Any]) -> dict[str, Any]:
    values = dict(keywords)
    for field in FIELDS:
        value = values[field.name]
        values[field.name] = field.default if value is None else field.read(value)
    return values


def _view_of(channel: Any, span: float | None, bandwidth: float | None) -> ChannelView:
    found = channel if isinstance(channel, ChainBlock) or not callable(channel) else channel()
    if not isinstance(found, ChainBlock):
        raise ParameterError(f"the scope needs a channel block of gr-ionosim, not {found!r}")
    found.channel.keep_measuring()
    found.channel.excuse([READOUTS])  # the picture itself says what it leaves out
    return ChannelView(found.channel, span, bandwidth)


def channel_of(flowgraph: object, name: str) -> ChainBlock:
    """The block of this ID in a flowgraph that GRC made; without an ID, its one channel block."""
    found = {key: value for key, value in vars(flowgraph).items() if isinstance(value, ChainBlock)}
    if name in found:
        return found[name]
    if name or len(found) != 1:
        choice = ", ".join(found) or "there is none, or GRC has disabled or bypassed it"
        raise ParameterError(f"give the scope the ID of a channel block: {choice}")
    return next(iter(found.values()))
