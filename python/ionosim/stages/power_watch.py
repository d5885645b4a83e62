"""Telling the user when the input's power is far from the one that the SNR rests on."""

import math

from ionosim.config.noise_keywords import AUTO, set_against_power
from ionosim.stages.ionosphere import Ionosphere

_TOLERANCE_DB = 3.0
_LEAST_SAMPLES = 512
_ENOUGH_SAMPLES = 2**15
"""Active ones, after which an input of the right power is watched no longer."""


class PowerWatch:
    """Gives each warning once, and runs the meter only while something needs it."""

    def __init__(self, ionosphere: Ionosphere) -> None:
        self._ionosphere = ionosphere
        self._always_meters = self._checks_assumption = False
        self._assumption_is_judged = self._warned_of_lull = self._warned_of_click = False
        self._next_look_at_dc: float = _ENOUGH_SAMPLES
        self._of_the_rig: list[str] = []
        self._rig_follows = False

    def keep_measuring(self) -> None:
        self._always_meters = True
        self._switch_meter()

    def note_new_settings(self, wants_warnings: bool) -> None:
        values = self._ionosphere.schedule.settings.values
        names = {*values, *(values["timeline"].columns if "timeline" in values else ())}
        self._of_the_rig = set_against_power(values)
        # The rig follows at once, while the noise may still be waiting for its crossfade.
        self._rig_follows = bool(self._of_the_rig) and values.get("signal_power") == AUTO
        needs_power = bool(names & {"snr", "received_power", "interferers"} or self._of_the_rig)
        needs_power |= self._ionosphere.schedule.settings.has_budget
        assumes_1 = needs_power and "signal_power" not in names
        self._checks_assumption = wants_warnings and assumes_1 and not self._assumption_is_judged
        self._switch_meter()

    def warning(self) -> str | None:
        """What the input so far calls for, if that has not been said."""
        if self._checks_assumption:
            return self._of_misfit()
        if not self._follows:
            return None
        return (
            self.of_dc() or self._of_click() or (None if self._warned_of_lull else self._of_lull())
        )

    def of_dc(self, has_ended: bool = False) -> str | None:
        """It is judged once, over the meter's memory, since a slow signal at first seems DC."""
        due = self._next_look_at_dc
        if due == math.inf or (self._ionosphere.position < due and not has_ended):
            return None
        doubt, is_final = self._ionosphere.doubt_of_power()
        self._next_look_at_dc = math.inf if is_final else self._ionosphere.position * 1.1
        return doubt if (is_final or has_ended) and self._follows and self._matters else None

    @property
    def _follows(self) -> bool:
        return self._ionosphere.schedule.first.disturbance.follows_power

    @property
    def _matters(self) -> bool:
        return self._sets_snr or bool(self._of_the_rig)

    @property
    def _sets_snr(self) -> bool:
        added = self._ionosphere.state.disturbance
        return bool(added.noise_power or added.tones)

    def _switch_meter(self) -> None:
        self._ionosphere.set_metering(
            self._checks_assumption or self._always_meters or self._rig_follows
        )

    def _of_misfit(self) -> str | None:
        power, active_samples = self._ionosphere.input_power()
        if active_samples < _LEAST_SAMPLES:
            return None
        decibels = 10 * math.log10(power)
        misfits = self._matters and abs(decibels) > _TOLERANCE_DB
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

    def _of_click(self) -> str | None:
        if self._warned_of_click or not ((factor := self._ionosphere.click()) and self._matters):
            return None
        self._warned_of_click = True
        return (
            f"signal_power = auto took a click for the signal, so for a while {self._misjudged} "
            f"was {10 * math.log10(factor):.0f} dB lower than was set: give signal_power as a "
            "number"
        )

    def _of_lull(self) -> str | None:
        depth, _ = self._ionosphere.lull()
        if not (depth and self._matters):
            return None
        self._warned_of_lull, decibels = True, 10 * math.log10(depth)
        return (
            f"the input has long stayed {decibels:.0f} dB under the power that signal_power = auto "
            f"measured, and the noise has not followed. That is right for a pause. But if the "
            f"signal has become weaker, {self._misjudged} is {decibels:.0f} dB lower than was "
            f"set: give signal_power as a number"
        )
