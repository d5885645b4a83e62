"""The tracks of a recording, each through a Chain of its own, and the headroom that they need."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim.config.fields import Field
from ionosim.config.noise_keywords import SIGNAL_POWER, set_against_power
from ionosim.config.path_keywords import SLOW_FADING
from ionosim.model.profile import Disturbance, Path, Profile
from ionosim.physics.noise import BURST_CHANCE
from ionosim.stages.chain import Chain
from ionosim.stages.interference import Interference, Recorded
from ionosim.stages.receiver import Agc

# Rayleigh fading and Gaussian noise pass these multiples of their rms about once in 1e5.
_FADING_CREST, _NOISE_CREST = 3.4, 4.4
_SLOW_CREST = 3.1
"""Deviations. A slow level lies above that for a thousandth of the time."""
_AGC_RIPPLE = 2
"""On noise the detector wanders below its mean, the more so in a narrow passband."""


def chains_like(model: Chain, tracks: int, headroom: float | None) -> list[Chain]:
    """Each track fades on its own, with the next seed."""
    keywords = model.given | {"headroom": headroom, "on_warning": None}
    return [
        Chain(model.sample_rate, **keywords | {"seed": model.seed + track})
        for track in range(tracks)
    ]


def side_by_side(chains: Sequence[Chain], chunks: Iterable[Array]) -> Iterator[Array]:
    """From shape (tracks, frames) to (tracks × branches, frames), aligned."""
    latest: list[Array] = []

    def rows(track: int) -> Iterator[Array]:
        while latest:
            yield latest[0][track]

    # The chains answer each piece with one, and end together. itertools.tee would hold on to
    # dozens of chunks.
    running = [chain.apply_chunks(rows(track)) for track, chain in enumerate(chains)]
    for chunk in chunks:
        latest[:] = [chunk]
        yield np.vstack([next(outputs) for outputs in running])
    latest.clear()
    yield from map(np.vstack, zip(*running, strict=True))


def adds_disturbance(chain: Chain) -> bool:
    """Whether there is noise, or anything else that is set against the power, now or later."""
    added, timeline = chain.disturbance, chain.parameters.get("timeline")
    later = timeline and timeline.columns.keys() & {"snr", "received_power", "interferers"}
    return bool(added.noise_power or added.tones or later or set_against_power(chain.parameters))


def needed_headroom(chain: Chain, peak: float) -> int:
    """Whole dB that keep an input of this peak from clipping; 0 if it passes untouched."""
    if chain.state.is_bypassed:
        return 0
    sent, others = _transmitted_peak(chain, peak), _interference_peak(chain)
    return max(_headroom_at(chain, sent, others, *moment) for moment in chain.extremes())


def _headroom_at(
    chain: Chain, peak: float, others: float, profile: Profile, added: Disturbance
) -> int:
    """`others` is the peak of the interference that is not in `added`."""
    if any(path.fades_in_amplitude for path in profile) or chain.duration:
        crest = max(
            _FADING_CREST, *(path.recorded.peak if path.recorded else 0 for path in profile)
        )
        peak *= crest * max(1, math.hypot(*(path.gain for path in profile)))
    elif _only_copies(chain):
        return 0
    else:
        peak *= math.sqrt(2) * sum(path.gain for path in profile)  # peaks between samples
    noise = math.sqrt(added.noise_power / 2 / (BURST_CHANCE if added.vd else 1))
    peak += _NOISE_CREST * noise + sum(amplitude for _, amplitude in added.tones) + others
    peak *= _agc_gain(chain, added)
    return math.ceil(20 * math.log10(max(peak, 1)))


def _only_copies(chain: Chain) -> bool:
    path, *others = chain.profile
    if chain.impairments:
        return False
    if others or chain.ratio != 1 or "ssb_filter" in chain.parameters or adds_disturbance(chain):
        return False
    return path == Path(delay=path.delay) and (path.delay * chain.sample_rate).is_integer()


def _transmitted_peak(chain: Chain, peak: float) -> float:
    """The input's peak with the ALC's overshoot and a high slow level. Compression is left out."""
    slow = _SLOW_CREST * _highest(chain, SLOW_FADING)
    return peak * 10 ** ((chain.parameters.get("alc_overshoot", 0) + slow) / 20)


def _interference_peak(chain: Chain) -> float:
    envelope = math.sqrt(_highest(chain, SIGNAL_POWER) * (2 if chain.audio else 1))
    return envelope * sum(
        10 ** (_highest(chain, stage.decibels) / 20)
        * (stage.waveform.peak() if isinstance(stage.waveform, Recorded) else 1)
        for stage in chain.stages
        if isinstance(stage, Interference)
    )


def _agc_gain(chain: Chain, added: Disturbance) -> float:
    """That with which the start of a burst passes, before the AGC has attacked."""
    for stage in chain.stages:
        if isinstance(stage, Agc):
            power = _highest(chain, SIGNAL_POWER)
            most = 1 / stage.resting_level(Disturbance(), power)
            return min(_AGC_RIPPLE / stage.resting_level(added, power), most)
    return 1


def _highest(chain: Chain, field: Field) -> float:
    """Over the whole of any timeline. A level that is never set is −∞ dB, and auto counts as 1."""
    values = chain.parameters
    columns = values["timeline"].columns if "timeline" in values else {}
    taken: list[Any] = columns[field.name][1] if field.name in columns else [field.of(values)]
    return max(-math.inf if v is None else 1.0 if isinstance(v, str) else v for v in taken)
