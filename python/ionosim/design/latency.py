"""How late a channel's output comes, so that its filters can look ahead."""

import math

from ionosim.design.schedule import Schedule
from ionosim.errors import ParameterError
from ionosim.model import limits

_SPARE_LATENCY, _SPARE_TIMELINE_LATENCY = 256, 64
_SPARE_LATENCY_TIME = 0.02
_SPARE_AUDIO_LATENCY_TIME = 0.005
_ROOM_FOR_ANY_DELAY = 32
"""Samples. No filter for a fractional delay looks further ahead."""


def require_latency(latency: int, look_ahead: int) -> None:
    if look_ahead > latency:
        raise ParameterError(
            f"latency = {latency} samples is too short for this coherence_bw, "
            f"dispersion_bw or fractional delay: make the channel with "
            f"latency = {max(look_ahead, _ROOM_FOR_ANY_DELAY)} or more"
        )


def default_latency(schedule: Schedule) -> int:
    """None where none is needed; otherwise with room for Fк, Fд and `delays` to change."""
    for_delays = _ROOM_FOR_ANY_DELAY if "delays" in schedule.settings.values else 0
    return max(_latency_with_spare(schedule), for_delays)


def _latency_with_spare(schedule: Schedule) -> int:
    least, state = schedule.furthest_ahead
    link, paths = state.settings.link, state.profile
    selective = any(path.dispersion or path.coherence_bw < math.inf for path in paths)
    if not (least or selective or link or schedule.grid.end):
        return 0
    for_link = round(link.latency_time * schedule.sample_rate) if link else 0
    with_spare = max(4 * least, _SPARE_LATENCY, for_link)
    longest = _SPARE_AUDIO_LATENCY_TIME if schedule.audio else _SPARE_LATENCY_TIME
    with_spare = min(with_spare, round(longest * schedule.sample_rate), limits.MAX_DELAY)
    # A timeline was only sampled, and a moment in between may need more.
    return max(2 * least + _SPARE_TIMELINE_LATENCY if schedule.grid.end else least, with_spare)
