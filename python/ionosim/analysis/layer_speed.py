"""The layer's vertical speed from a medium-wave carrier, and its height from a sounding."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis import beat
from ionosim.analysis.sounding import Mode
from ionosim.config.link import Result
from ionosim.errors import IonosimError
from ionosim.physics import medium_wave

Place = tuple[float, float, float]
"""Distance, frequency and height."""
_LOWEST_LAYER, _MOST_WINDOWS = 50e3, 10_000


def results(
    gains: Array,
    rate: float,
    where: Place,
    tuned: bool,
    notes: list[str],
    flags: dict[str, Any] | None = None,
) -> list[Result]:
    """`tuned` says that the user put the ground wave at 0 Hz, which is `offset` among the flags."""
    flags, duration = flags or {}, len(gains) / rate
    per_hertz = float(medium_wave.vertical_speed(*where, 1.0))
    record = beat.Record(gains, rate, tuned, _further_shift(*where), beat.widest_shift(*where))
    shift, error = record.beat.shift, record.beat.error
    notes += _doubts(record.beat, per_hertz, duration, flags.get("offset", 0))
    if error is None:
        per_hertz = -per_hertz
    elif not _stands_out(record.beat, duration):
        error = None
    results = [
        Result("beat_period", "period of the beat", 1 / max(abs(shift), 1e-12), "s"),
        Result("reflection_height", "reflection height, as taken", where[2], "m"),
        Result("vertical_speed", "vertical speed, upward", shift * per_hertz, "m/s"),
        Result("vertical_speed_error", "  its standard error", error and -error * per_hertz, "m/s"),
    ]
    if "window" in flags:
        results += _in_windows(record, per_hertz, duration, flags)
    return results


def _stands_out(found: beat.Beat, duration: float) -> bool:
    return abs(found.shift) > max(3 * (found.error or 0), 1 / duration)


def _doubts(found: beat.Beat, per_hertz: float, duration: float, offset: float) -> Iterator[str]:
    size, ground = abs(found.shift), offset + found.ground
    if found.error is None:
        yield (
            "no steady ground wave shows, as when it is weak or an oscillator drifts: the vertical "
            "speed is from the envelope's strongest period, has no sign, and may be mere fading"
        )
    elif not _stands_out(found, duration):
        yield "the vertical speed does not stand out over the whole of this record"
    elif found.both_steady:
        yield (
            f"two lines are steady, and that at {ground:.5f} Hz is taken for the ground wave: if "
            f"it is the one near {ground + found.shift:.5f} Hz, the speed has the other sign. "
            "--offset names the ground wave"
        )
    elif (other := found.envelope_shift) and abs(other - size) > max(0.2 * size, 2 / duration):
        yield (
            f"the envelope's period gives {abs(other * per_hertz):.3g} m/s instead, so the speed "
            "changes within the record, or an oscillator drifts"
        )
    if abs(size * per_hertz) > beat.FASTEST_LAYER:
        yield "no layer moves so fast: if this is another signal or DC, give the carrier's --offset"
    if found.has_other_signals:
        yield "the speed leaves out other signals, whose shift no layer could make"
    if not found.has_ground:
        yield (
            "no ground wave shows, so the speed is from the shift against --offset, and is only as "
            "right as that: it takes a transmitter and a receiver that are locked to a standard"
        )
    if found.further_share:
        yield f"{found.further_share:.0%} of the sky wave is taken to make one more hop"


def heights(modes: Sequence[Mode], distance: float, notes: list[str]) -> list[list[Result]]:
    """The height from which each mode of a sounding came, if the first is the ground wave."""
    hops = medium_wave.hops(distance)
    found = medium_wave.height_from_delay(distance, np.array([mode.delay for mode in modes]), hops)
    if modes[0].statistics.s4 > 0.2 or len(modes) == 1 or found[1] < _LOWEST_LAYER:
        notes.append("no height is given: no steady ground wave shows, with a sky wave behind it")
        return [[] for _ in modes]
    return [[], *([Result("height", "height", height, "m")] for height in found[1:])]


def _further_shift(distance: float, frequency: float, height: float) -> float:
    """That of a mode with one more hop over that of the first, on paths that have one."""
    if not medium_wave.longness(distance):
        return 1.0
    hops = medium_wave.hops(distance) + np.arange(2)
    first, further = np.asarray(medium_wave.doppler_shift(distance, frequency, height, 1.0, hops))
    return further / first


def _in_windows(
    record: beat.Record, per_hertz: float, duration: float, values: dict[str, Any]
) -> list[Result]:
    length = values["window"]
    step = values.get("window_step", length / 6)
    if not 0 <= math.floor((duration - length) / step + 0.01) < _MOST_WINDOWS:
        raise IonosimError(
            f"--window and --window-step must cut the record's {pretty(duration, 's')} into 1 to "
            f"{_MOST_WINDOWS} windows"
        )
    rows = [
        [
            Result("time", "middle of the window", time + values.get("start", 0), "s"),
            Result("vertical_speed", "vertical speed", shift and shift * per_hertz, "m/s"),
        ]
        for time, shift in record.in_windows(length, step)
    ]
    return [
        Result("least_speed", "speed of one beat in a window", abs(per_hertz) / length, "m/s"),
        Result("windows", "windows", rows),
    ]
