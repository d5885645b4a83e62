"""A modem of which there is only a recording, and a decoder that prints what it reads."""

import copy
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ionosim.ber import commands, sources
from ionosim.ber.burst import NOISE_AFTER, NOISE_BEFORE, TIMEOUT, Burst, clean_channel
from ionosim.ber.commands import FORMAT, Command, SampleFormat
from ionosim.ber.isolation import UnfitModem, isolated_call
from ionosim.ber.modem import FRAME_BYTES, Count, MakeChannel, Modem, peak_to_mean
from ionosim.config.keyword_table import SAMPLE_RATE
from ionosim.errors import ParameterError, shown
from ionosim.io import formats
from ionosim.stages.chain import Chain

_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_NOISE_TO_FLUSH = 1.0
"""s"""


class RecordingModem(Modem):
    """A recorded transmission and a decoder program, whose frame error rate `sweep` measures.

    It sends the same recording each time, and looks for text in what the decoder prints.

    Args:
        recording: A clean transmission, in any file that `ionosim apply` reads.
        decoder: A command, which gets the samples in the file `{in}` or on its standard input.
        expect: A regular expression for each frame of the recording. The frame is good if it is
            found in the decoder's standard output or error. One that is listed twice must be found
            twice.
        sample_rate: Samples per second, if the recording does not say.
        format: The format of the samples that the decoder gets.
        is_command: Whether `recording` is a command that writes the transmission, to `{out}` or to
            its standard output.
        name: The modem's name in tables and plots; unset is made from `recording` and `decoder`.
        frame_bytes: The number of data bytes in a frame, for the throughput and for Eb/N0.
        noise_before: Seconds of noise alone before each burst.
        noise_after: Seconds of noise alone after each burst. Unset is none, unless the receiver
            needs some on a clean channel.
        timeout: The longest time in s that one burst may take.
    """

    timeout: float

    def __init__(
        self,
        recording: str | Path,
        decoder: str,
        expect: str | Sequence[str],
        sample_rate: float | None = None,
        format: str = "wav",
        *,
        is_command: bool = False,
        name: str | None = None,
        frame_bytes: int | None = None,
        noise_before: float = NOISE_BEFORE.default,
        noise_after: float | None = None,
        timeout: float = TIMEOUT.default,
    ) -> None:
        self._decoder, form = Command(decoder), FORMAT.read(format)
        self._expected = [
            _pattern(text) for text in ([expect] if isinstance(expect, str) else expect)
        ]
        if not self._expected:
            raise ParameterError("expect needs a regular expression")
        self.name = name or f"{recording} | {decoder}"
        self.fixed_frames, self.timeout = len(self._expected), TIMEOUT.read(timeout)
        self.frame_bits = None if frame_bytes is None else 8 * FRAME_BYTES.read(frame_bytes)
        self.noise_before = NOISE_BEFORE.read(noise_before)
        self.noise_after = None if noise_after is None else NOISE_AFTER.read(noise_after)
        rate = None if sample_rate is None else SAMPLE_RATE.read(sample_rate)
        if is_command:
            transmitter, files = Command(str(recording)), sources.of_command(str(recording))
            samples, layout = isolated_call(
                lambda: commands.transmitted(transmitter, b"", form, rate), self.timeout
            )
        else:
            path = Path(recording)
            opened = formats.open_recording(path, None if formats.format_of(path) else form)
            samples, layout = commands.whole_signal(opened, str(path), rate)
            files = {f"the recording{n or ''}": file for n, file in enumerate(opened.files)}
            if formats.format_of(path) != "wav":  # the WAV that every decoder reads
                layout = replace(layout, encoding=replace(layout.encoding, kind="i", bits=16))
        if not np.iscomplexobj(samples):  # a sound card's offset is no signal
            samples = samples - samples.mean()
        self.files = files | sources.of_command(decoder)
        self.sample_rate = SAMPLE_RATE.read(layout.sample_rate)
        self._burst, self._form = Burst.of(samples, self.sample_rate), SampleFormat.of(form, layout)
        if self.frame_bits:
            self.bit_rate = self.fixed_frames * self.frame_bits / self._burst.active_time

    @property
    def padding(self) -> float:
        return self.noise_before + (self.noise_after or 0)

    def describe(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "sample_rate": self.sample_rate,
            "format": self._form.name,
            "expect": [pattern.pattern for pattern in self._expected],
            "frame_bytes": self.frame_bits and self.frame_bits // 8,
            "noise_before": self.noise_before,
            "noise_after": self.noise_after or 0.0,
        }

    def prepared(self, channels: Sequence[Chain]) -> Modem:
        clean, modem = clean_channel(self.sample_rate, channels[0].branches), copy.copy(self)
        remarks = [f"{self.name} sends {self._burst.summary()}"]

        def printed(burst: Burst) -> str:
            return isolated_call(lambda: modem._decoded(burst, clean), self.timeout)

        text = printed(self._burst)
        if self._missing(text) and self.noise_after is None:
            modem.noise_after = _NOISE_TO_FLUSH
            remarks.append(
                f"its decoder finishes late, so {_NOISE_TO_FLUSH:g} s of noise follow (noise_after)"
            )
            text = printed(self._burst)
        if missing := self._missing(text):
            raise UnfitModem(
                f"on a clean channel, {shown(missing[0])} is missing from what "
                f"{self._decoder.text} prints: {' '.join(text.split())[-400:] or 'nothing'}"
            )
        noise_alone = replace(self._burst, samples=np.zeros_like(self._burst.samples))
        pattern, finds = self._found(printed(noise_alone)).most_common(1)[0]
        if finds:
            raise UnfitModem(
                f"{shown(pattern)} is also in what {self._decoder.text} prints for noise alone, "
                "so no frame would ever count as lost"
            )
        for pattern in self._found(text) - Counter(p.pattern for p in self._expected):
            remarks.append(
                f"warning: {shown(pattern)} is found {self._found(text)[pattern]} times on a clean "
                "channel; if those are frames, give expect once for each"
            )
        modem.peak_to_mean = peak_to_mean(self._burst.samples, self._burst.power)
        modem.sends_audio = self._burst.audio
        modem.burst_time = self._burst.seconds + modem.padding
        modem.remarks = tuple(remarks)
        return modem

    def count(self, rng: np.random.Generator, bits: int, make_channel: MakeChannel) -> Count:
        missing = self._missing(self._decoded(self._burst, make_channel))
        return Count(0, 0, 0, self._burst.seconds, False, self.fixed_frames, len(missing))

    def _decoded(self, burst: Burst, make_channel: MakeChannel) -> str:
        bits = self.fixed_frames * (self.frame_bits or 1)
        samples = burst.through(make_channel, bits, self.noise_before, self.noise_after or 0)
        output = self._decoder.run(self._form.encode(samples), (self._form.name, "txt"))
        return _COLOUR.sub("", f"{output.data.decode(errors='replace')}\n{output.log}")

    def _missing(self, text: str) -> list[str]:
        """An expression that is given n times must be found n times."""
        return list((Counter(p.pattern for p in self._expected) - self._found(text)).elements())

    def _found(self, text: str) -> Counter[str]:
        return Counter({p.pattern: sum(1 for _ in p.finditer(text)) for p in self._expected})


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text, re.MULTILINE)
    except re.error as error:
        raise ParameterError(f"expect = {shown(text)} is no regular expression: {error}") from None
