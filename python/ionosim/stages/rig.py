"""The choice and the order of the stages on either side of the ionosphere."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ionosim.config import interference_keywords, noise_keywords, rig_keywords
from ionosim.stages.agc import Agc
from ionosim.stages.interference import Interference
from ionosim.stages.ionosphere import Ionosphere
from ionosim.stages.phase_noise import PhaseNoise
from ionosim.stages.recorded import Recorded
from ionosim.stages.reference import Reference
from ionosim.stages.ssb import SidebandFilter, SsbReceiver, SsbTransmitter
from ionosim.stages.stage import Stage
from ionosim.stages.transmitter import Alc, Amplifier
from ionosim.stages.waveforms import Keyed, Pulsed, Swept, Waveform

_CARRIERS = (
    (interference_keywords.PULSED_DB, Pulsed),
    (interference_keywords.SWEPT_DB, Swept),
    (interference_keywords.KEYED_DB, Keyed),
)


class Line(NamedTuple):
    """The stages before and after the ionosphere. An update replaces them all at once."""

    before: tuple[Stage, ...]
    after: tuple[Stage, ...]
    reference: Reference | None
    """If that is among them."""


class Rig:
    """The transmitter, the interference and the receiver that the keywords call for.

    Args:
        last: The stages that follow the receiver.
        shuffles: Whether the seed also draws where a recording starts.
    """

    def __init__(
        self, ionosphere: Ionosphere, audio: bool, last: Sequence[Stage], shuffles: bool = False
    ) -> None:
        values, rate = ionosphere.schedule.settings.values, ionosphere.sample_rate
        self._ionosphere, self._audio, self.last = ionosphere, audio, tuple(last)
        self._reference = reference = Reference(ionosphere, values, audio)
        self.alc = Alc(reference, values) if values.get("alc_overshoot") else None
        self.amplifier = Amplifier(reference, values) if "amplifier_backoff" in values else None
        self.phase_noise = PhaseNoise(ionosphere, values) if values.get("phase_noise") else None

        sideband = rig_keywords.SIDEBAND.of(values)
        self._modulator = [SsbTransmitter(rate, sideband)] if audio else []
        opposite = SidebandFilter(rate, sideband) if audio and self.amplifier else None
        self._transmitter = _present(self.alc, self.amplifier, opposite)
        passband = values.get("ssb_filter")
        detector = SsbReceiver(rate, ionosphere.branches, passband) if audio else None
        self.agc: Agc | None = None
        if rig_keywords.has_agc(values):
            self.agc = Agc(reference, values, detector.latency if detector else 0)
        self._receiver = _present(self.phase_noise, detector, self.agc)

        sending = (*self._modulator, *self._transmitter, ionosphere)
        self._lag = sum(stage.latency for stage in sending)
        self.interference: dict[str, Interference] = {}
        """By the keyword that turned each on."""
        self.warnings: tuple[str, ...] = ()
        if file := values.get("interference_file"):
            recorded = Recorded(file, rate, audio, ionosphere.seed if shuffles else None)
            self.interference["interference_file"] = Interference(
                reference, recorded, interference_keywords.RECORDED_DB, self._lag, fades_in=False
            )
            self.warnings = recorded.warnings
        self.follow(values, self.new_waveforms(values))

    @property
    def memory(self) -> int:
        """Samples after which the gain controls have forgotten an input."""
        return sum(control.memory for control in (self.alc, self.agc) if control)

    @property
    def impairments(self) -> dict[str, float]:
        """For the keyword of each that is on, the seconds over which its effect hangs together."""
        slow = {"alc_overshoot": self.alc, "phase_noise": self.phase_noise, "agc": self.agc}
        return (
            ({"amplifier_backoff": 0.0} if self.amplifier else {})
            | {name: stage.time_scale for name, stage in slow.items() if stage}
            | {
                name: stage.waveform.time_scale
                for name, stage in self.interference.items()
                if name in self._in_use
            }
        )

    def left_out(self, of_readouts: bool) -> list[str]:
        """The keywords whose gain rests on the signal, so that the true gains cannot hold it."""
        stages = {"alc_overshoot": self.alc, "amplifier_backoff": self.amplifier}
        own = [name for name, stage in stages.items() if stage]
        return [*own, "agc"] if self.agc and of_readouts else own

    def new_waveforms(self, values: Mapping[str, Any]) -> dict[str, Waveform]:
        """Those that these keywords add. It raises ParameterError, and changes nothing."""
        ionosphere, in_use = self._ionosphere, noise_keywords.set_against_power(values)
        return {
            level.name: kind(values, ionosphere.sample_rate, self._audio, ionosphere.seed)
            for level, kind in _CARRIERS
            if level.name in in_use and level.name not in self.interference
        }

    def follow(self, values: Mapping[str, Any], new: Mapping[str, Waveform]) -> None:
        """Takes new keywords, and their `new_waveforms`. What is turned off fades and stays."""
        reference, self._in_use = self._reference, noise_keywords.set_against_power(values)
        self.interference = self.interference | {
            level.name: Interference(
                reference, new[level.name], level, self._lag, self._ionosphere.is_running
            )
            for level, _ in _CARRIERS
            if level.name in new
        }
        reference.follow(values)
        is_needed = self._transmitter or self.interference or self.agc
        self.line = Line(
            (*self._modulator, *([reference] if is_needed else []), *self._transmitter),
            (*self.interference.values(), *self._receiver, *self.last),
            reference if is_needed else None,
        )


def _present(*stages: Stage | None) -> tuple[Stage, ...]:
    return tuple(filter(None, stages))
