"""The power meter for a sample rate, and what its reading leaves in doubt."""

import math

from ionosim import _engine

_MEMORY_TIME, _SHORTEST_MEMORY = 10.0, 2**16
_TRANSIENT_TIME, _SHORTEST_TRANSIENT = 0.02, 128
_LEAST_DC_SHARE = 0.1
_BARE_CARRIER = 1e-4
"""The share of the power beside a carrier at 0 Hz, under which that carrier is the signal."""
_LEAST_QUADRATURE = 0.2


def new_meter(sample_rate: float, audio: bool, forgets: bool = True) -> _engine.PowerMeter:
    """One that `forgets` follows the level of a stream; otherwise it takes a whole file's."""
    memory = max(_MEMORY_TIME * sample_rate, _SHORTEST_MEMORY) if forgets else math.inf
    transient = max(_TRANSIENT_TIME * sample_rate, _SHORTEST_TRANSIENT)
    return _engine.PowerMeter(memory, transient, audio)


def doubt_of_dc(reading: _engine.Reading, audio: bool) -> str | None:
    """The sidebands of AM lie in phase with its carrier, where a signal beside DC does not."""
    dc = abs(reading.mean) ** 2
    rest = reading.mean_power - dc
    if dc <= _LEAST_DC_SHARE * reading.power or rest < _BARE_CARRIER * dc:
        return None
    along = ((reading.mean_square - reading.mean**2) * reading.mean.conjugate() ** 2).real / dc
    if not audio and rest - along < 2 * _LEAST_QUADRATURE * rest:
        return None
    without = reading.power - dc if reading.power > 1.01 * reading.mean_power else rest
    return (
        f"{min(dc / reading.power, 1):.0%} of the signal's power is DC. If that is the receiver's "
        f"offset and no carrier, the SNR is up to {10 * math.log10(reading.power / without):.1f} "
        "dB lower than was set: remove the offset, or for a signal with no pauses give "
        f"signal_power = {without:.3g}"
    )
