"""What `ionosim measure` adds for a medium-wave carrier: the layer's vertical speed."""

from typing import Any

from ionosim._util.arrays import Array
from ionosim.analysis import beat
from ionosim.config.link import Result
from ionosim.errors import IonosimError
from ionosim.io.recording import Recording
from ionosim.links.medium_wave import DISTANCE, FREQUENCY, HEIGHT
from ionosim.physics import medium_wave

FIELDS = (DISTANCE, FREQUENCY, HEIGHT)
Place = tuple[float, float, float]
"""Distance, frequency and height."""


def place(recording: Recording, values: dict[str, Any], sounding: bool) -> Place | None:
    """None if the speed is not asked for."""
    if not any(field.name in values for field in FIELDS):
        return None
    frequency = values.get("frequency", recording.layout.frequency)
    if sounding or "distance" not in values or not frequency:
        raise IonosimError("the vertical speed needs a carrier, with --distance and --frequency")
    distance, frequency = values["distance"], FREQUENCY.read(frequency)
    usual = float(medium_wave.reflection_height(distance, frequency))
    return distance, frequency, values.get("reflection_height", usual)


def results(gains: Array, rate: float, where: Place, tuned: bool, notes: list[str]) -> list[Result]:
    """`tuned` says that the user put the ground wave at 0 Hz."""
    found = beat.measure(gains, rate)
    shift, per_hertz = found.shift, float(medium_wave.vertical_speed(*where, 1.0))
    error = found.error
    if error is None:
        shift = -shift
        notes.append(
            "no steady ground wave shows, as when it is weak or an oscillator drifts: the vertical "
            "speed is from the envelope's strongest period, has no sign, and may be mere fading"
        )
    elif abs(shift) < 3 * error or abs(shift) * len(gains) / rate < 1:
        error = None
        notes.append("the record is too short for the vertical speed to stand out")
    elif found.both_steady and not tuned:
        notes.append(
            "both waves are steady, and the stronger is taken for the ground wave: if it is "
            "not, the speed has the other sign. --offset names the ground wave"
        )
    elif found.both_steady and abs(found.ground + shift) < abs(found.ground):
        shift = -shift
    return [
        Result("beat_period", "period of the beat", 1 / max(abs(shift), 1e-12), "s"),
        Result("reflection_height", "reflection height, as taken", where[2], "m"),
        Result("vertical_speed", "vertical speed, upward", shift * per_hertz, "m/s"),
        Result("vertical_speed_error", "  its standard error", error and -error * per_hertz, "m/s"),
    ]
