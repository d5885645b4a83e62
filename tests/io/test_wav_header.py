"""The plain WAV header, the centre frequency beside it, and the change to RF64."""

import io
import os
import wave
from dataclasses import replace

import numpy as np
import pytest
import soundfile

from ionosim import IonosimError, IonosimWarning
from ionosim.io import output, wav
from ionosim.io.encoding import RAW_FORMATS, Encoding
from ionosim.io.formats import create_recording, open_recording
from ionosim.io.recording import Layout

AUDIO = Layout(RAW_FORMATS["s16"], sample_rate=8000)
BYTES = Layout(Encoding(False, "u", 8), sample_rate=8000)
IQ = Layout(RAW_FORMATS["cs16"], sample_rate=8000)
LAYOUTS = pytest.mark.parametrize("layout", [AUDIO, BYTES, IQ], ids=["audio", "odd", "iq"])
VALUES = np.random.default_rng(0).integers(-128, 128, (3001, 2)) / 128


def samples(layout):
    if layout.encoding.is_complex:
        return (VALUES @ [1, 1j]).astype(np.complex64)[None]
    return VALUES[:, 0].astype(np.float32)[None]


def fill(writer, layout):
    with writer as write:
        for piece in np.array_split(samples(layout), 7, axis=1):
            write(piece)


def piped(content):
    return np.hstack(list(wav.read_stream(io.BytesIO(content), True).chunks()))


def assert_whole(path, layout, container):
    content, recording = path.read_bytes(), open_recording(path)
    assert (soundfile.info(path).format, recording.warnings) == (container, ())
    theirs = soundfile.read(path, always_2d=True)[0]
    assert np.array_equal(theirs, VALUES[:, : 1 + layout.encoding.is_complex])
    assert np.array_equal(np.hstack(list(recording.chunks())), samples(layout))
    assert np.array_equal(piped(content), samples(layout))
    assert recording.layout.frequency == layout.frequency
    total = content[20:28] if container == "RF64" else content[4:8]
    assert int.from_bytes(total, "little") == len(content) - 8


@pytest.fixture
def low_limit(monkeypatch):
    monkeypatch.setattr(wav, "_LARGEST_RIFF", 2000)
    monkeypatch.setattr(output, "_MOVED_AT_ONCE", 700)


@pytest.mark.parametrize("size", [None, 0, 1000, 2**32 - 200])
@pytest.mark.parametrize("layout", [AUDIO, IQ, replace(AUDIO, frequency=7.1e6)])
def test_the_header_is_44_bytes(layout, size):
    header = wav.header(layout, size)
    assert (len(header), header[:4], header[36:40]) == (44, b"RIFF", b"data")


def test_the_header_is_the_one_that_python_writes():
    with wave.open(theirs := io.BytesIO(), "wb") as writer:
        writer.setparams((1, 2, 8000, 0, "NONE", ""))
        writer.writeframes(bytes(1000))
    assert wav.header(AUDIO, 1000) == theirs.getvalue()[:44]


def test_rf64_starts_where_the_riff_length_no_longer_fits():
    assert [wav.header(AUDIO, 2**32 - n)[:4] for n in (38, 36)] == [b"RIFF", b"RF64"]


@LAYOUTS
def test_the_frequency_precedes_iq_and_follows_audio(tmp_path, layout):
    layout, path = replace(layout, frequency=7.1e6), tmp_path / "a.wav"
    fill(create_recording(path, "wav", layout), layout)
    assert_whole(path, layout, "WAV")
    assert path.read_bytes()[36:40] == (b"auxi" if layout.encoding.is_complex else b"data")
    with wave.open(str(path)) as reader:
        assert reader.getnframes() == len(VALUES)


@LAYOUTS
@pytest.mark.parametrize("frequency", [None, 7.1e6])
@pytest.mark.parametrize("frames", [None, 10, len(VALUES)])
def test_a_file_past_the_limit_is_a_whole_rf64(tmp_path, low_limit, layout, frequency, frames):
    layout = replace(layout, frequency=frequency, frames=frames)
    fill(create_recording(tmp_path / "a.wav", "wav", layout), layout)
    assert_whole(tmp_path / "a.wav", layout, "RF64")


def test_so_is_one_that_the_shell_opened_for_writing_only(tmp_path, low_limit):
    with (tmp_path / "a.wav").open("wb") as stream:
        fill(wav.writer(stream, AUDIO), AUDIO)
    assert_whole(tmp_path / "a.wav", AUDIO, "RF64")


def test_a_file_that_stays_shorter_than_expected_is_plain(tmp_path):
    with (tmp_path / "a.wav").open("wb") as stream:
        fill(wav.writer(stream, replace(AUDIO, frames=2**32)), AUDIO)
    assert_whole(tmp_path / "a.wav", AUDIO, "WAV")


def test_a_file_opened_for_appending_is_written_as_a_pipe(tmp_path):
    with (tmp_path / "a.wav").open("ab") as stream:
        fill(wav.writer(stream, AUDIO), AUDIO)
    assert np.array_equal(piped((tmp_path / "a.wav").read_bytes()), samples(AUDIO))


def test_a_frequency_that_is_lost_is_warned_of():
    reading, writing = os.pipe()
    with open(writing, "wb") as stream, pytest.warns(IonosimWarning, match="in a pipe"):
        fill(wav.writer(stream, replace(AUDIO, frequency=7.1e6)), AUDIO)
    with open(reading, "rb") as stream:
        assert np.array_equal(piped(stream.read()), samples(AUDIO))
    with pytest.warns(IonosimWarning, match="cannot hold a centre frequency of 10 GHz"):
        fill(wav.writer(io.BytesIO(), replace(IQ, frequency=1e10)), IQ)


def test_a_pipe_tells_chunks_from_samples():
    start = wav.header(replace(AUDIO, frequency=7.1e6), 4) + b"\0\1" * 2
    assert piped(start + b"kiwi\1\0\0\0x\0" + b"data\2\0\0\0\0\1").tolist() == [[2**-7] * 3]
    assert piped(start + b"\0\1" * 9).tolist() == [[2**-7] * 11]
    with pytest.raises(IonosimError, match="cut off"):
        piped(start + b"LIST\0\1\0\0short")
