"""Running a modem's programs, and the forms in which they take and give samples."""

import re
import shlex
import subprocess
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis.power import measure_level
from ionosim.ber.isolation import UnfitModem
from ionosim.config.fields import Choice
from ionosim.errors import IonosimError, ParameterError, warn
from ionosim.io import wav
from ionosim.io.encoding import RAW_FORMATS, Encoding
from ionosim.io.recording import Layout, Recording

FORMAT = Choice(
    "format",
    "the format of the commands' samples",
    (*RAW_FORMATS, "wav"),
    default="cf32",
    unset="cf32; for a decoder, wav",
)
MOST_SAMPLES = 2**26
_MOST_BYTES = 8 * MOST_SAMPLES
_INTEGER_RMS, _INTEGER_PEAK = 0.15, 0.99
_PLACEHOLDER = re.compile(r"\{(in|out|dir)\}")
_TEXT = re.compile(r"(?=.*[A-Za-z]{3})(?=.*\s)[^\0-\x08\x0e-\x1a\ufffd]{8,}", re.DOTALL)
_QUOTED = 200


class Output(NamedTuple):
    data: bytes
    """What the command wrote to {out}, or else to its standard output."""
    log: str
    """What else it printed."""

    @property
    def is_text(self) -> bool:
        return bool(_TEXT.fullmatch(self.data[:4096].decode(errors="replace").rstrip("\ufffd")))

    @property
    def last_words(self) -> str:
        return f"; it said: {self.log[-_QUOTED:].strip()}" if self.log.strip() else ""


class Command:
    """A program and its arguments, run with no shell.

    {in} and {out} stand for files, in place of standard input and output, and {dir} for an
    empty folder. Each stays within its own argument.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        try:
            self._words = shlex.split(text)
        except ValueError as error:
            raise ParameterError(f"the command {text!r} cannot be read: {error}") from None
        if not self._words:
            raise ParameterError("a command is empty")
        for word in _unquoted(text):
            if word in ("|", "<", ">", "&&", ";", "2>&1") or re.match(r"2?>/", word):
                raise ParameterError(
                    f"the command {text!r} is run with no shell, so {word} would be an argument: "
                    "write {in} and {out} for files, or sh -c '...' for a pipeline"
                )

    def run(self, data: bytes, suffixes: tuple[str, str]) -> Output:
        """`suffixes` end the names of {in} and {out}, since some programs go by them."""
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            files = {"in": folder / f"in.{suffixes[0]}", "out": folder / f"out.{suffixes[1]}"}
            files["dir"], log = folder / "work", folder / "log"
            files["dir"].mkdir()
            files["in"].write_bytes(data)
            words = [_PLACEHOLDER.sub(lambda m: str(files[m[1]]), word) for word in self._words]
            printed = self._execute(words, None if "{in}" in self.text else files["in"], log)
            said = _end_of(log)
            if "{out}" not in self.text:
                return Output(printed, said)
            if files["out"].exists() and files["out"].stat().st_size > _MOST_BYTES:
                raise IonosimError(f"{self.text} wrote more than {_MOST_BYTES >> 20} MiB")
            written = files["out"].read_bytes() if files["out"].exists() else b""
            return Output(written, printed.decode(errors="replace") + said)

    def _execute(self, words: list[str], source: Path | None, log: Path) -> bytes:
        with log.open("wb") as errors, open(source or "/dev/null", "rb") as stdin:
            try:
                process = subprocess.Popen(
                    words, stdin=stdin, stdout=subprocess.PIPE, stderr=errors
                )
            except OSError as error:
                raise UnfitModem(f"cannot run {words[0]}: {error.strerror}") from None
            with process:
                assert process.stdout
                printed = process.stdout.read(_MOST_BYTES)
                if len(printed) == _MOST_BYTES:
                    process.kill()
                    raise IonosimError(f"{self.text} printed more than {_MOST_BYTES >> 20} MiB")
        if process.returncode:
            said = _end_of(log).strip() or printed[-_QUOTED:].decode(errors="replace").strip()
            raise IonosimError(f"{self.text} ended with status {process.returncode}: {said[-300:]}")
        return printed


def _unquoted(text: str) -> list[str]:
    return re.sub(r"""\\.|'[^']*'|"(?:\\.|[^"])*\"""", "_", text).split()


def _end_of(log: Path) -> str:
    with log.open("rb") as stream:
        stream.seek(max(log.stat().st_size - 2**20, 0))
        return stream.read().decode(errors="replace")


@dataclass(frozen=True)
class SampleFormat:
    name: str
    """One of FORMAT's."""
    encoding: Encoding
    sample_rate: float

    @classmethod
    def of(cls, name: str, layout: Layout) -> "SampleFormat":
        """For a receiver of a signal that has this layout. A WAV keeps its kind of numbers."""
        encoding = wav.storable(layout.encoding) if name == "wav" else RAW_FORMATS[name]
        if encoding.is_complex != layout.encoding.is_complex:
            kinds = ("audio", "IQ")
            raise ParameterError(
                f"format = {name} is for {kinds[encoding.is_complex]}, "
                f"but the signal is {kinds[layout.encoding.is_complex]}"
            )
        return cls(name, encoding, layout.sample_rate or 0)

    def encode(self, samples: Array) -> bytes:
        """Integers get an rms of 0.15 of full scale, or less if that would clip."""
        rows = np.atleast_2d(samples)
        if self.encoding.kind != "f" and (level := measure_level([rows])).power:
            rows = rows * min(_INTEGER_RMS / level.power**0.5, _INTEGER_PEAK / level.peak)
        data = self.encoding.encode(rows)[0].tobytes()
        if self.name != "wav":
            return data
        return wav.header(Layout(self.encoding, len(rows), self.sample_rate), len(data)) + data


def transmitted(
    command: Command, data: bytes, form: str, rate: float | None
) -> tuple[Array, Layout]:
    """The signal that a transmitter makes of the data. A WAV brings its own `rate`, in S/s."""
    output = command.run(data, ("bin", form))
    if not output.data:
        place = "{out}" if "{out}" in command.text else "its standard output"
        raise UnfitModem(f"{command.text} wrote no samples to {place}{output.last_words}")
    if output.is_text:
        text = output.data[:_QUOTED].decode(errors="replace")
        raise UnfitModem(f"{command.text} gave text, and no samples: {text}")
    if (output.data[:4] == b"RIFF") != (form == "wav"):
        found = "no WAV file" if form == "wav" else "a WAV file"
        raise UnfitModem(f"{command.text} gave {found}, but format is {form}")
    if form != "wav":
        encoding = RAW_FORMATS[form]
        whole = len(output.data) - len(output.data) % encoding.size
        return encoding.decode(output.data[:whole], 1)[0], Layout(encoding, 1, rate)
    with tempfile.NamedTemporaryFile() as file:
        file.write(output.data)
        file.flush()
        return whole_signal(
            wav.read_file(Path(file.name), None), f"the WAV of {command.text}", rate
        )


def whole_signal(recording: Recording, name: str, rate: float | None) -> tuple[Array, Layout]:
    """All samples of a recording. A `rate` in S/s must be its own, if it states one."""
    layout = recording.layout
    own = layout.sample_rate
    if not (own or rate):
        raise UnfitModem(f"{name} does not hold its sample rate: give the rate")
    if own and rate and abs(own - rate) > 1e-7 * rate:
        raise UnfitModem(f"{name} has {own:g} S/s, but the rate is given as {rate:g}")
    if layout.channels != 1:
        raise UnfitModem(f"{name} has {layout.channels} channels, where a modem sends one")
    if layout.frames is None or layout.frames > MOST_SAMPLES:
        raise UnfitModem(f"{name} is no file of at most {MOST_SAMPLES} samples")
    for warning in recording.warnings:
        warn(warning)
    samples = np.concatenate(list(recording.chunks()), axis=-1)[0]
    return samples, replace(layout, sample_rate=own or rate)
