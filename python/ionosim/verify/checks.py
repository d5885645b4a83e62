"""A whole verification: what can be checked, the noise, then the fading."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ionosim.config.noise_keywords import AUTO
from ionosim.errors import ParameterError
from ionosim.stages.chain import Chain
from ionosim.verify.fading import SNAPSHOTS, FadingChecks
from ionosim.verify.result import Verification


def verify(
    sample_rate: float,
    *,
    snapshots: int = SNAPSHOTS.default,
    actual: dict[str, Any] | None = None,
    progress: Callable[[float], object] | None = None,
    **keywords: Any,
) -> Verification:
    """Sounds a channel, and compares its statistics with theory, as `ionosim verify` does.

    See docs/verify.md.

    Args:
        sample_rate: Samples per second.
        snapshots: The number of impulse responses to measure, from 4096 to 262144.
        actual: Keywords to change in the channel that is sounded, but not in the theory. Use this
            to see that the checks notice a wrong channel.
        progress: A function that is called with the fraction that is done.
        **keywords: Those of `ionosim.Channel`.

    Returns:
        A `Verification`.

    Raises:
        ParameterError: If the channel has no steady theory, as with a timeline, a replay, slow
            fading, frozen fading or the impairments of a radio.
    """
    label = Chain(sample_rate, **keywords)
    if label.parameters.get("signal_power") == AUTO:  # a sounding has no power of its own
        label.update(signal_power=1)
    fading = [path for path in label.profile if path.fades]
    if not any(path.gain for path in label.profile):
        raise ParameterError(f"there is no signal to verify: {label.outage or 'every gain is 0'}")
    if label.duration or any(path.doppler_rate for path in label.profile):
        raise ParameterError(
            "verify needs steady parameters: no timeline, pass, transition or doppler_rate"
        )
    if "replay" in label.given:
        raise ParameterError("verify holds a channel against its theory, and a replay has none")
    if label.ratio != 1:
        raise ParameterError("verify sounds the ionosphere on one clock: leave out clock_error")
    if any(path.slow_level for path in label.profile):
        raise ParameterError("verify needs steady parameters: no median_drift or slow_fading")
    if names := " and ".join(label.impairments):
        raise ParameterError(f"verify sounds the ionosphere and its noise alone: leave out {names}")
    if not all(path.doppler_spread for path in fading):
        raise ParameterError("verify needs fading that moves, but the Doppler spread is 0")
    box = Chain(sample_rate, **label.given | {"latency": label.latency, "on_warning": None})
    box.update(**actual or {})
    result = Verification(label.sample_rate, label.given)
    _check_disturbance(result, label, box)
    box.update(snr=math.inf, interferers=None)
    FadingChecks(result, label, box, SNAPSHOTS.read(snapshots), progress).check()
    return result


def _check_disturbance(result: Verification, label: Chain, box: Chain) -> None:
    added = label.disturbance
    power = added.noise_power + sum(amplitude**2 for _, amplitude in added.tones)
    if power:
        output = np.atleast_2d(box.process(np.zeros(2**20, np.complex64)))[0].astype(complex)
        result.add("noise and interference power", power, np.abs(output) ** 2, 0.002 * power)
