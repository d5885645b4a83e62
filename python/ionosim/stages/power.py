"""The signal's power: its meter, the warnings about it, and the levels that are set against it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim._util.arrays import Array, Values
from ionosim.automation.changes import Change
from ionosim.config.fields import Real
from ionosim.config.noise_keywords import SIGNAL_POWER, set_against_power
from ionosim.config.timeline import names_ever_set
from ionosim.stages.ionosphere import Ionosphere
from ionosim.stages.stage import Stage

_MEMORY_TIME, _SHORTEST_MEMORY = 10.0, 2**16
_TRANSIENT_TIME, _SHORTEST_TRANSIENT = 0.02, 128
_LEAST_DC_SHARE = 0.1
_BARE_CARRIER = 1e-4
"""The share of the power beside a carrier at 0 Hz, under which that carrier is the signal."""
_LEAST_QUADRATURE = 0.2
TOLERANCE_DB = 3.0
_LEAST_SAMPLES = 512
_ENOUGH_SAMPLES = 2**15
"""Active ones, after which an input of the right power is watched no longer."""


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


class InputPower:
    """The meter of a chain's input. It runs only while needed, and gives each warning once."""

    def __init__(self, ionosphere: Ionosphere) -> None:
        self._ionosphere, self._audio = ionosphere, ionosphere.schedule.audio
        self._at_start: _engine.PowerMeter | None = None
        """As it stood before the first sample, if it had been shown a signal."""
        self._is_paused = self._always_meters = self._checks_assumption = False
        self._assumption_is_judged = self._warned_of_lull = self._warned_of_click = False
        self._next_look_at_dc: float = _ENOUGH_SAMPLES
        self._of_the_rig: list[str] = []
        self.rewind()

    @property
    def meter(self) -> _engine.PowerMeter:
        """A copy."""
        return self._ionosphere.engine.meter()

    def measure(self, samples: Array, keeps_for_a_rewind: bool = False) -> None:
        """Of a whole signal, which does not pass."""
        meter = self.meter
        meter.take_burst(np.require(samples, np.complex64, ["C", "A"]))
        self._ionosphere.engine.set_meter(meter)
        if keeps_for_a_rewind:
            self._at_start = meter

    def rewind(self) -> None:
        meter = self._at_start or new_meter(self._ionosphere.sample_rate, self._audio)
        self._ionosphere.engine.set_meter(meter)

    def foreseen(self, samples: Array) -> Values:
        """The measured power that each of these samples will meet, if they pass next."""
        if self._is_paused:
            return self.meter.power
        powers = np.empty(len(samples))
        self.meter.foresee(samples, powers)
        return powers

    def pause(self, is_paused: bool) -> bool:
        """Returns whether it was paused before."""
        was_paused, self._is_paused = self._is_paused, is_paused
        self._ionosphere.engine.pause_meter(is_paused)
        return was_paused

    def __getstate__(self) -> dict[str, Any]:
        """Nobody would end a copy's pause."""
        return vars(self) | {"_is_paused": False}

    def keep_measuring(self) -> None:
        self._always_meters = True
        self._switch_meter()

    def note_new_settings(self, wants_warnings: bool) -> None:
        values = self._ionosphere.schedule.settings.values
        names = names_ever_set(values)
        self._of_the_rig = set_against_power(values)
        needs_power = bool(names & {"snr", "received_power", "interferers"} or self._of_the_rig)
        needs_power |= self._ionosphere.schedule.settings.has_budget
        assumes_1 = (
            needs_power
            and "signal_power" not in names
            and not self._ionosphere.schedule.settings.is_bypassed
        )
        self._checks_assumption = wants_warnings and assumes_1 and not self._assumption_is_judged
        self._switch_meter()

    def warning(self) -> str | None:
        """What the input so far calls for, if that has not been said."""
        if self._checks_assumption:
            return self._of_misfit()
        if not _follows_power(self._ionosphere.changes.latest):
            return None
        meter = self.meter
        return self.of_dc() or self._of_click(meter.click) or self._of_lull(meter.lull_depth)

    def of_dc(self, has_ended: bool = False) -> str | None:
        """It is judged once, over the meter's memory, since a slow signal at first seems DC."""
        due = self._next_look_at_dc
        if due == math.inf or (self._ionosphere.position < due and not has_ended):
            return None
        reading = self.meter.reading()
        is_final = reading.means_are_final
        self._next_look_at_dc = math.inf if is_final else self._ionosphere.position * 1.1
        is_due = (is_final or has_ended) and _follows_power(self._ionosphere.changes.latest)
        return doubt_of_dc(reading, self._audio) if is_due and self._matters else None

    @property
    def _matters(self) -> bool:
        return self._sets_snr or bool(self._of_the_rig)

    @property
    def _sets_snr(self) -> bool:
        added = self._ionosphere.changes.present.disturbance
        return bool(added.noise_power or added.tones)

    def _switch_meter(self) -> None:
        self._ionosphere.engine.set_metering(self._checks_assumption or self._always_meters)

    def _of_misfit(self) -> str | None:
        meter = self.meter
        power, active_samples = meter.power, meter.active_samples
        if active_samples < _LEAST_SAMPLES:
            return None
        decibels = 10 * math.log10(power)
        misfits = self._matters and abs(decibels) > TOLERANCE_DB
        if misfits or active_samples >= _ENOUGH_SAMPLES:
            self._assumption_is_judged, self._checks_assumption = True, False
            self._switch_meter()
        if not misfits:
            return None
        return (
            f"the input's power is {power:.3g}, but signal_power is unset and taken as 1, so "
            f"{self._misjudged} is {abs(decibels):.1f} dB {'higher' if decibels > 0 else 'lower'} "
            f"than was set: give signal_power = auto, or the number that you mean"
        )

    @property
    def _misjudged(self) -> str:
        if self._sets_snr:
            return "the true SNR"
        return f"the signal, for {' and '.join(self._of_the_rig)},"

    def _of_click(self, factor: float) -> str | None:
        if self._warned_of_click or not (factor and self._matters):
            return None
        self._warned_of_click = True
        return (
            f"signal_power = auto took a click for the signal, so for a while {self._misjudged} "
            f"was {10 * math.log10(factor):.0f} dB lower than was set: give signal_power as a "
            "number"
        )

    def _of_lull(self, depth: float) -> str | None:
        if self._warned_of_lull or not (depth and self._matters):
            return None
        self._warned_of_lull, decibels = True, 10 * math.log10(depth)
        return (
            f"the input has long stayed {decibels:.0f} dB under the power that signal_power = auto "
            f"measured, and the noise has not followed. That is right for a pause. But if the "
            f"signal has become weaker, {self._misjudged} is {decibels:.0f} dB lower than was "
            f"set: give signal_power as a number"
        )


class Reference(Stage):
    """Passes the signal on, and gives the rig `signal_power` for each sample of the latest piece.

    It stands before the transmitter, so `signal_power` is always the power of the chain's input.
    Of two rows, the first is that input and the second is passed on.

    Attributes:
        samples: The input of the latest piece.
        time: The time of the ionosphere's first output for that piece.
    """

    def __init__(self, ionosphere: Ionosphere, power: InputPower) -> None:
        self.ionosphere, self._power, self.audio = ionosphere, power, ionosphere.schedule.audio
        self.sample_rate, self.time = ionosphere.sample_rate, 0
        self.samples: Array = np.empty(0, np.complex64)
        self._measured: Values = None

    @property
    def given(self) -> dict[str, Any]:
        return {"signal_power": SIGNAL_POWER.of(self.ionosphere.schedule.settings.values)}

    def process(self, samples: ArrayLike) -> Array:
        rows = np.atleast_2d(np.require(samples, np.complex64, ["C", "A"]))
        self.samples, self.time = rows[0], self.ionosphere.time
        if any(map(_follows_power, self.ionosphere.changes.in_effect(self.time))):
            self._measured = np.sqrt(self._power.foreseen(self.samples))
        return rows[-1]

    def seek(self, position: int) -> None:
        """It has no memory."""

    def envelope(self, change: Change, decibels: Real) -> Values:
        """The signal's rms envelope at the ionosphere's output, raised by a keyword's dB."""
        first, count = self.time - change.origin, len(self.samples)
        return self._envelope(change, 0) * change.schedule.trace(decibels, first, count, _amplitude)

    def traced(self, level: Callable[[Change], Values]) -> Values:
        """What each change gives for the piece, across any crossfade."""
        return self.ionosphere.changes.traced(self.time, len(self.samples), level)

    def drive(self, ahead: int) -> Array:
        """The factors that bring the signal's rms envelope to 1, or 0 while that is not known.

        They are for a stage that has each sample `ahead` samples before the ionosphere's output.
        """

        def drive(change: Change) -> Values:
            envelope = np.asarray(self._envelope(change, ahead), float)
            return np.divide(1, envelope, out=envelope, where=envelope > 0)

        factors = self.traced(drive)
        return factors if np.ndim(factors) else np.full(len(self.samples), factors)

    def __getstate__(self) -> dict[str, Any]:
        """A copy has no use for the last piece, which may be long, or a block's buffer."""
        return vars(self) | {"samples": np.empty(0, np.complex64), "_measured": None}

    def _envelope(self, change: Change, ahead: int) -> Values:
        # The envelope of audio has twice the power of the audio itself.
        factor = 2 if self.audio else 1
        if _follows_power(change):
            return math.sqrt(factor) * self._measured
        first, count = self.time + ahead - change.origin, len(self.samples)
        return change.schedule.trace(SIGNAL_POWER, first, count, lambda own: np.sqrt(factor * own))


def _follows_power(change: Change) -> bool:
    return change.schedule.first.disturbance.follows_power


def _amplitude(decibels: Values) -> Values:
    return 0.0 if decibels is None else 10 ** (decibels / 20)
