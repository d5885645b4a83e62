"""Telling the user where a replay goes beyond what was recorded."""

import math

from ionosim._util.units import pretty
from ionosim.config.noise_keywords import AUDIO_NOISE_BW
from ionosim.config.replay import record_of
from ionosim.design.feed import EDGE
from ionosim.model.profile import Profile


def of_band(profile: Profile, sample_rate: float, audio: bool) -> str | None:
    """Audio is taken to fill an SSB channel, and IQ all of its band."""
    record, edge = (
        record_of(profile),
        min(EDGE * sample_rate, AUDIO_NOISE_BW if audio else math.inf),
    )
    if not (record and record.bandwidth and edge > 0.55 * record.bandwidth):
        return None
    return (
        f"replay was sounded within ±{pretty(record.bandwidth / 2, 'Hz', 3)} only, and holds for "
        "a signal within that band"
    )


def of_end(profile: Profile, seconds: float) -> str | None:
    """After so many seconds of the stream. The last moments of a record are never measured."""
    record = record_of(profile)
    if not record or profile[0].recorded_start + seconds < 1.01 * record.duration + 0.1:
        return None
    return f"replay has come to the end of its {pretty(record.duration, 's')}, and starts again"
