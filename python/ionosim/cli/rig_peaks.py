"""By how much the rig and the interference may raise a signal's peaks, for the headroom."""

import math
from typing import Any

from ionosim.config.fields import Field
from ionosim.config.noise_keywords import SIGNAL_POWER
from ionosim.config.path_keywords import SLOW_FADING
from ionosim.model.profile import Disturbance
from ionosim.stages.agc import Agc
from ionosim.stages.chain import Chain
from ionosim.stages.interference import Interference
from ionosim.stages.recorded import Recorded

_SLOW_CREST = 3.1
"""Deviations. A slow level lies above that for a thousandth of the time."""
_AGC_RIPPLE = 2
"""On noise the detector wanders below its mean, the more so in a narrow passband."""


def transmitted(chain: Chain, peak: float) -> float:
    """The input's peak with the ALC's overshoot and a high slow level. Compression is left out."""
    slow = _SLOW_CREST * _highest(chain, SLOW_FADING)
    return peak * 10 ** ((chain.parameters.get("alc_overshoot", 0) + slow) / 20)


def of_interference(chain: Chain) -> float:
    envelope = math.sqrt(_highest(chain, SIGNAL_POWER) * (2 if chain.audio else 1))
    return envelope * sum(
        10 ** (_highest(chain, stage.decibels) / 20)
        * (stage.waveform.peak() if isinstance(stage.waveform, Recorded) else 1)
        for stage in chain.stages
        if isinstance(stage, Interference)
    )


def agc_gain(chain: Chain, added: Disturbance) -> float:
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
