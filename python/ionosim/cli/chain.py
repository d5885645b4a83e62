"""The stages that a recording goes through: channel, sample clock and headroom."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ionosim import audio
from ionosim.arrays import Array
from ionosim.channel import Channel
from ionosim.clock import CLOCK_ERROR, ClockError
from ionosim.errors import IonosimError
from ionosim.fields import Real, read_fields
from ionosim.physics.noise import BURST_CHANCE

HEADROOM = Real("headroom", "by which the output is lowered (integers: as needed)", "dB", -60, 120)
FIELDS = (audio.SIDEBAND, audio.SSB_FILTER, CLOCK_ERROR, HEADROOM)

# Rayleigh fading and Gaussian noise pass these multiples of their rms about once in 1e5.
_FADING_CREST, _NOISE_CREST = 3.4, 4.4


def take_options(keywords: dict[str, Any], is_audio: bool) -> dict[str, Any]:
    """Removes the values of FIELDS from the keywords, and returns them read."""
    options = read_fields(
        {f.name: keywords.pop(f.name) for f in FIELDS if f.name in keywords}, FIELDS
    )
    if not is_audio and options.keys() & {"sideband", "ssb_filter"}:
        raise IonosimError("--sideband and --ssb-filter are for audio, but the input is IQ")
    return options


class Chain:
    """Each of several input channels fades on its own, with the next seed."""

    def __init__(
        self, sample_rate: float, inputs: int, is_audio: bool, keywords: dict[str, Any]
    ) -> None:
        keywords = dict(keywords)
        self.options = take_options(keywords, is_audio)
        keywords |= {
            name: self.options[name] for name in ("sideband", "ssb_filter") if name in self.options
        }
        kind = audio.AudioChannel if is_audio else Channel
        self.channel = kind(sample_rate, **keywords)
        seeds = range(self.channel.seed + 1, self.channel.seed + inputs)
        self._channels = [
            self.channel,
            *(kind(sample_rate, **keywords | {"seed": s}) for s in seeds),
        ]
        self.outputs = inputs * self.channel.branches
        self.ratio = ClockError(self.options.get("clock_error", 0)).ratio

    @property
    def adds_disturbance(self) -> bool:
        added, timeline = self.channel.disturbance, self.channel.parameters.get("timeline")
        later = timeline and timeline.columns.keys() & {"snr", "received_power", "interferers"}
        return bool(added.noise_power or added.tones or later)

    def update(self, **keywords: Any) -> None:
        for channel in self._channels:
            channel.update(**keywords)

    def needed_headroom(self, peak: float) -> int:
        """Whole dB that keep an input of this peak from clipping; 0 if it passes untouched."""
        profile, added = self.channel.profile, self.channel.disturbance
        fades = any(path.gamma2 < math.inf or path.screen for path in profile)
        if fades or self.channel.duration:
            peak *= _FADING_CREST * max(1, math.hypot(*(path.gain for path in profile)))
        elif self.ratio == 1 and not self.adds_disturbance and self._only_copies():
            return 0
        else:
            peak *= math.sqrt(2) * sum(path.gain for path in profile)  # peaks between samples
        noise = math.sqrt(added.noise_power / 2 / (BURST_CHANCE if added.vd else 1))
        peak += _NOISE_CREST * noise + sum(amplitude for _, amplitude in added.tones)
        return math.ceil(20 * math.log10(max(peak, 1)))

    def run(self, chunks: Iterable[Array]) -> Iterator[Array]:
        """From shape (inputs, frames) to (outputs, frames), aligned."""
        channels = [channel.apply_chunks for channel in self._channels]
        pieces = _row_by_row(channels, chunks)
        if self.ratio != 1:
            clocks = [ClockError(self.options["clock_error"]) for _ in range(self.outputs)]
            pieces = _row_by_row([clock.apply_chunks for clock in clocks], pieces)
        scale = np.float32(10 ** (-self.options.get("headroom", 0) / 20))
        return pieces if scale == 1 else (piece * scale for piece in pieces)

    def _only_copies(self) -> bool:
        path, *others = self.channel.profile
        plain = path == type(path)(delay=path.delay)
        whole = (path.delay * self.channel.sample_rate).is_integer()
        return plain and whole and not others and "ssb_filter" not in self.options


def _row_by_row(stages: list[Any], chunks: Iterable[Array]) -> Iterator[Array]:
    """Row n goes through stage n. The stages answer each piece with one, and end together."""
    latest: list[Array] = []

    def rows(index: int) -> Iterator[Array]:
        while latest:
            yield latest[0][index]

    # itertools.tee would hold on to dozens of chunks.
    running = [stage(rows(index)) for index, stage in enumerate(stages)]
    for chunk in chunks:
        latest[:] = [chunk]
        yield np.vstack([next(stage) for stage in running])
    latest.clear()
    yield from map(np.vstack, zip(*running, strict=True))
