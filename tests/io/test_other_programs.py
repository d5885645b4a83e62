"""Recordings as other programs name and save them."""

import bz2
import contextlib
import gzip
import io
import lzma
import os
import struct
import zipfile
import zlib
from pathlib import Path

import digital_rf
import numpy as np
import pmt
import pytest
import scipy.io
import soundfile
from gnuradio import blocks, gr
from hypothesis import given, settings
from hypothesis import strategies as st
from recording_files import FORMAT, PCM, SAMPLES, STEPS, chunk, read, riff

from ionosim import IonosimError
from ionosim.io import wav
from ionosim.io.formats import open_recording

WAV = riff(FORMAT, chunk(b"data", PCM))
CU8 = (STEPS + 128).astype("u1").tobytes()
TONE = 0.5 * np.cos(2 * np.pi * np.arange(8000) / 8)


def facts(report):
    found = report["input"]
    return found["signal"], found["sample_rate"], found["frequency"]


@pytest.mark.parametrize(
    ("name", "content", "rate", "frequency", "program"),
    [
        ("gqrx_20240110_120000_7100000_96000_fc.raw", SAMPLES.tobytes(), 96e3, 7.1e6, "gqrx"),
        ("2024-01-10_12-00-00_8000SPS_137100000Hz.s16", PCM, 8e3, 137.1e6, "SatDump"),
        ("2024-01-10_12-00-00-250_8000SPS_137100000Hz.u8", CU8, 8e3, 137.1e6, "SatDump"),
        ("2024-01-10_12-00-00_8000SPS_7000Hz.f32", SAMPLES.tobytes(), 8e3, 7e3, "SatDump"),
        ("g001_433.92M_250k.cu8", CU8, 250e3, 433.92e6, "rtl_433"),
        ("a-f1.4204e+09-s2.048e+06-t20240110.cfile", SAMPLES.tobytes(), 2.048e6, 1420.4e6, "osmo"),
        ("RTL-20240110_120000-433_92MHz-1MSps-1MHz.complex32s", PCM, 1e6, 433.92e6, "URH"),
        ("baseband_7100000Hz_12-00-00_10-01-2024.wav", WAV, 12e3, 7.1e6, "SDR++"),
        ("SDRconnect_IQ_20240110_120000_5000HZ.wav", WAV, 12e3, 5e3, "SDRconnect"),
        ("HDSDR_20240110_120000Z_7100kHz_RF.wav", WAV, 12e3, 7.1e6, "SDR#"),
        ("40m_7.1MHz.wav", WAV, 12e3, 7.1e6, "its name"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_name_tells_format_rate_and_frequency(apply, name, content, rate, frequency, program):
    Path(name).write_bytes(content)
    report = apply(name, "out.cf32")
    assert facts(report) == ("IQ", rate, frequency)
    assert program in report["input"]["from"]["frequency"]
    assert f"(from {report['input']['from']['frequency']})" in report["log"]
    assert (np.array_equal(read("out.cf32")[0], SAMPLES), report["warnings"]) == (True, [])


@pytest.mark.parametrize(
    ("name", "channels", "expected"),
    [
        ("speech_8kHz.wav", 1, ("audio", 8000, None)),
        ("speech_48kHz.wav", 1, ("audio", 8000, None)),
        ("tone_1000Hz.wav", 2, ("IQ", 8000, None)),
        ("wwv_10000kHz.wav", 1, ("audio", 8000, 10e6)),
        ("audio_7100000Hz_12-00-00_10-01-2024.wav", 2, ("audio", 8000, 7.1e6)),
        ("gqrx_20240110_120000_7100000.wav", 2, ("audio", 8000, 7.1e6)),
        ("SDRSharp_20240110_120000Z_7100000Hz_AF.wav", 2, ("audio", 8000, 7.1e6)),
    ],
)
def test_a_name_is_not_taken_for_more_than_it_says(apply, name, channels, expected):
    soundfile.write(name, STEPS[:, :channels] / 128, 8000)
    assert facts(apply(name, "out.wav")) == expected


XML = '<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="7100000"/></SDR-XML-Root>'


@pytest.mark.parametrize(
    ("name", "auxi", "frequency"),
    [
        ("rec_10489750000Hz.wav", bytes(32) + struct.pack("<I", 10489750000 % 2**32), 10489.75e6),
        ("renamed_14000000Hz.wav", bytes(32) + struct.pack("<I", 7_100_000), 7.1e6),
        ("console.wav", XML.encode("utf-16-le"), 7.1e6),
        ("console.wav", XML.encode("utf-16"), 7.1e6),
    ],
    ids=["wrapped", "renamed", "XML", "XML with a mark"],
)
def test_the_frequency_in_a_wav_header(apply, name, auxi, frequency):
    Path(name).write_bytes(riff(FORMAT, chunk(b"auxi", auxi), chunk(b"data", PCM)))
    assert apply(name, "out.sigmf")["frequency"] == frequency


@pytest.mark.parametrize("name", ["in.wav", "in.flac", "pipe"])
def test_the_same_audio_in_two_channels_is_audio(apply, name, monkeypatch):
    dither = np.random.default_rng(0).integers(-1, 2, (len(TONE), 2)) / 2**15
    soundfile.write(name, TONE[:, None] + dither, 8000, format="WAV" if name == "pipe" else None)
    if name == "pipe":
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(Path(name).read_bytes())))
    source = ["-", "--format", "wav"] if name == "pipe" else [name]
    assert facts(apply(*source, "out.wav", "--doppler-shift", 100))[0] == "audio"
    lines = np.abs(np.fft.rfft(soundfile.read("out.wav")[0]))
    assert lines[900] < 1e-2 * lines[1100] == 1e-2 * lines.max()


@pytest.mark.parametrize("right", [0, -1, 0.5])
def test_one_real_signal_in_two_unlike_channels_is_iq_with_a_warning(apply, right):
    soundfile.write("in.wav", np.outer(TONE, [1, right]), 8000)
    assert "give --stereo audio" in apply("in.wav", "out.wav")["log"]
    assert not apply("in.wav", "out.wav", "--stereo", "iq")["warnings"]


def test_stereo_iq_pairs_any_even_number_of_channels(apply, refused):
    soundfile.write("four.wav", STEPS.reshape(-1, 4) / 128, 8000)
    assert "give --stereo iq" in apply("four.wav", "out.sigmf")["log"]
    for source in ("four.wav", "out.sigmf"):
        assert apply(source, "iq.cf32", "--stereo", "iq")["channels"] == 2
        assert np.array_equal(read("iq.cf32")[0], SAMPLES)
    apply("four.wav", "second.cf32", "--stereo", "iq", "--track", 2)
    assert np.array_equal(read("second.cf32")[0], SAMPLES[1::2])
    soundfile.write("three.wav", STEPS.reshape(-1, 3) / 128, 8000)
    assert "no pairs" in refused("apply", "three.wav", "out.wav", "--stereo", "iq")
    assert "no effect" in apply("iq.cf32", "o.wav", "--stereo", "audio", "--rate", "8k")["log"]


@pytest.mark.parametrize("extension", ["wav", "flac"])
@pytest.mark.parametrize("form", ["cs16", "s16"])
@pytest.mark.parametrize("spread", [0, 5])
def test_our_own_branches_read_back_as_what_they_are(apply, extension, form, spread):
    Path(f"in.{form}").write_bytes(PCM)
    flags = ["--rate", "8k", "--branches", 2, "--seed", 1, *["--doppler-spread", 5] * bool(spread)]
    for output in (f"out.{extension}", "out.sigmf"):
        apply(f"in.{form}", output, *flags)
    assert np.array_equal(read(f"out.{extension}"), read("out.sigmf"))
    assert "2 channels of" in soundfile.SoundFile(f"out.{extension}").comment


def sdriq(bits, checksum=True):
    head = struct.pack("<IQQII", 8000, 10489750000, 0, bits, 0)
    data = PCM if bits == 16 else (STEPS * 2**16).astype("<i4").tobytes()
    return head + struct.pack("<I", zlib.crc32(head) if checksum else 0) + data


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


def sound(container, subtype):
    soundfile.write(stream := io.BytesIO(), STEPS / 128, 8000, subtype, format=container)
    return stream.getvalue()


WITH_HEADERS = {
    "16.sdriq": sdriq(16),
    "24.sdriq": sdriq(24, checksum=False),
    "sdriq.bin": sdriq(24),
    "a.npy": npy(SAMPLES),
    "wide.npy": npy(SAMPLES.astype(">c16")),
    "columns.npy": npy((STEPS * 256).astype("i2")),
    "rows.npy": npy(np.ascontiguousarray(STEPS.T / 128)),
    "fortran.npy": npy(STEPS.T / 128),
    "npy.cf32": npy(SAMPLES),
    "wav.cs16": WAV,
    "a.w64": sound("W64", "PCM_24"),
    "a.aiff": sound("AIFF", "PCM_16"),
    "a.caf": sound("CAF", "FLOAT"),
    "au.raw": sound("AU", "PCM_32"),
    "flac.wav": sound("FLAC", "PCM_16"),
}


@pytest.mark.parametrize("flags", ["", "--format cs16"])
@pytest.mark.parametrize("name", WITH_HEADERS)
def test_a_header_is_never_read_as_samples(apply, name, flags):
    Path(name).write_bytes(WITH_HEADERS[name])
    report = apply(name, "out.cf32", *flags.split(), *["--rate", "8k"] * ("npy" in name))
    assert np.array_equal(read("out.cf32")[0], SAMPLES)
    assert report["frequency"] == (10489.75e6 if "sdriq" in name else None)
    assert ("and not as cs16" in report["log"]) == bool(flags)
    assert np.array_equal(open_recording(Path(name)).read(7, 90)[0], SAMPLES[7:97])


@pytest.mark.parametrize(
    ("name", "subtype"),
    [("a.ogg", "VORBIS"), ("a.mp3", None), ("a.wav", "ULAW"), ("a.wav", "GSM610")],
)
def test_audio_of_any_codec_is_read(apply, name, subtype):
    channels = 1 if name == "a.wav" else 2
    soundfile.write(name, np.column_stack([TONE, np.roll(TONE, 2)][:channels]), 8000, subtype)
    report, (expected, _) = apply(name, "out.sigmf"), soundfile.read(name, always_2d=True)
    assert facts(report) == ("audio", 8000, None)
    assert read("out.sigmf") == pytest.approx(expected.T, abs=1e-4)


def test_a_flac_whose_header_has_no_length_is_read_to_its_end():
    content = bytearray(sound("FLAC", "PCM_16"))
    content[21] &= 0xF0
    content[22:42] = bytes(20)  # the count of samples and the checksum, as in a pipe
    Path("piped.flac").write_bytes(content)
    assert open_recording(Path("piped.flac")).layout.frames == len(SAMPLES)
    assert np.array_equal(read("piped.flac")[0], SAMPLES)


def zipped(data):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("a", data)
    return stream.getvalue()


def matlab(_):
    scipy.io.savemat(stream := io.BytesIO(), {"x": SAMPLES})
    return stream.getvalue()


@pytest.mark.parametrize(
    ("pack", "words"),
    [
        (gzip.compress, "gzip"),
        (bz2.compress, "bzip2"),
        (lzma.compress, "xz"),
        (zipped, "zip archive"),
        (matlab, "MATLAB"),
        (lambda data: b"ZIQ_" + data, "SatDump's ZIQ"),
        (lambda data: b"BLUEEEEI" + data, "MIDAS BLUE"),
        (lambda data: b"\x89HDF\r\n\x1a\n" + data, "HDF5"),
    ],
)
def test_any_other_signature_is_refused_by_name(refused, monkeypatch, pack, words):
    Path("in.cu8").write_bytes(content := pack(PCM))
    assert words in refused("apply", "in.cu8", "out.cu8", "--rate", "8k", "--format", "cu8")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert words in refused("apply", "-", "out.cu8", "--rate", "8k", "--format", "cu8")


def test_a_format_that_is_only_read_is_refused_as_an_output(refused):
    Path("in.wav").write_bytes(WAV)
    for name in ("out.npy", "out.ogg", "out.sigmf.gz"):
        assert "not written" in refused("apply", "in.wav", name)


def test_gaps_filled_with_nan_are_counted(apply):
    np.where(np.arange(3000) % 10, SAMPLES, complex(np.nan, np.nan)).astype("c8").tofile("in.cf32")
    report = apply("in.cf32", "out.cf32", "--rate", "8k")
    assert (report["samples"], report["non_finite"]) == (3000, 300)


def record_with_meta(name, detached, tags=(), kind="c"):
    marks = [gr.python_to_tag((at, pmt.intern(key), v, pmt.PMT_F)) for at, key, v in tags]
    if kind == "c":
        source, form = blocks.vector_source_c(SAMPLES, False, 1, marks), (8, blocks.GR_FILE_FLOAT)
    else:
        source = blocks.vector_source_s((STEPS.ravel() * 256).tolist(), False, 2)
        form = 4, blocks.GR_FILE_SHORT
    sink = blocks.file_meta_sink(
        form[0], name, 8e3, 1, form[1], True, 700, pmt.make_dict(), detached
    )
    graph = gr.top_block()
    graph.connect(source, sink)
    graph.run()
    sink.close()


def stamp(seconds):
    return pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1))


@pytest.mark.parametrize("detached", [False, True])
def test_what_the_file_meta_sink_writes(apply, detached):
    steady = [
        (0, "rx_freq", pmt.to_pmt(7e6)),
        (0, "rx_time", stamp(1.7e9)),
        (900, "burst", pmt.PMT_T),
    ]
    record_with_meta("in.cf32", detached, [*steady, (2000, "rx_time", stamp(1.7e9 + 0.25))])
    report = apply("in.cf32", "out.cf32", "--format", "cf32")
    assert (facts(report), len(report["warnings"])) == (("IQ", 8000, 7e6), 1)
    assert np.array_equal(read("out.cf32")[0], SAMPLES)

    changes = [(1000, "rx_freq", pmt.to_pmt(14e6)), (2000, "rx_time", stamp(1.7e9 + 0.75))]
    record_with_meta("hops", detached, [*steady, *changes])
    log = apply("hops", "out.cf32")["log"]
    assert "retunes once, first to 14 MHz at sample 1000" in log
    assert "jumps once, first by 500 ms at sample 2000" in log

    record_with_meta("shorts.dat", detached, kind="s")
    assert np.array_equal(read("shorts.dat" + ".hdr" * detached)[0], SAMPLES)


@pytest.mark.parametrize("detached", [False, True])
def test_a_file_meta_sink_that_was_killed_is_read_to_its_end(apply, detached):
    record_with_meta("in", detached)
    headers = Path("in.hdr" if detached else "in")
    content = headers.read_bytes()
    before, _, after = content.rpartition(b"bytes\x0b" + struct.pack(">Q", 200 * 8))
    headers.write_bytes(before + b"bytes\x0b" + bytes(8) + after)
    assert "never closed" in apply("in", "out.cf32")["log"]
    assert np.array_equal(read("out.cf32")[0], SAMPLES)


@pytest.mark.parametrize(("dtype", "level"), [("i2", 9), ("f4", 0)])
@pytest.mark.filterwarnings("ignore::ionosim.IonosimWarning")
def test_digital_rf_as_hamsci_writes_it(apply, refused, dtype, level):
    """Three carriers at 10 S/s, in files of 50 s, with 20 s that were not recorded."""
    os.makedirs("OBS/ch0/metadata")
    start, columns = 17125344000, STEPS.reshape(-1, 6)
    columns = np.ascontiguousarray(columns * 255 if dtype == "i2" else columns / 128, dtype)
    form = {"compression_level": level, "num_subchannels": 3, "marching_periods": False}
    with digital_rf.DigitalRFWriter("OBS/ch0", dtype, 86400, 50000, start, 10, 1, **form) as writer:
        writer.rf_write(columns[:600])
        writer.rf_write(columns[800:], 800)
    notes = digital_rf.DigitalMetadataWriter("OBS/ch0/metadata", 86400, 86400, 10, 1, "metadata")
    notes.write(start, {"center_frequencies": np.array([2.5, 7.85, 10])})
    expected = SAMPLES[1::3] * (255 / 256 if dtype == "i2" else 1)
    expected[600:800] = 0

    report = apply("OBS", "out.cf32", "--track", "7.85MHz")
    assert (facts(report), "as silence" in report["log"]) == (("IQ", 10, 7.85e6), True)
    assert np.array_equal(read("out.cf32")[0], expected)
    apply(sorted(Path("OBS/ch0").glob("*/rf@*"))[1], "out.cf32", "--track", 2)
    assert np.array_equal(read("out.cf32")[0], expected[500:])
    assert "--track 1 to 3, or 2.5 MHz" in apply("OBS/ch0", "out.cf32")["log"]
    assert "no such track" in refused("apply", "OBS", "out.cf32", "--track", "5MHz")
    assert "no Digital RF" in refused("apply", "OBS/ch0/metadata", "out.cf32")


@pytest.mark.parametrize(("bits", "channels"), [(8, 1), (16, 2), (24, 1), (24, 2), (32, 3)])
@pytest.mark.parametrize("header", ["wrapped", "saturated"])
def test_a_plain_wav_past_4_gib_is_whole_at_any_sample_size(bits, channels, header):
    frame = bits // 8 * channels
    size = (2**32 // frame + 1000) * frame
    claimed = size % 2**32 if header == "wrapped" else (2**32 - 37) // frame * frame
    form = b"fmt " + struct.pack("<IHHIIHH", 16, 1, channels, 8000, 8000 * frame, frame, bits)
    with open("big.wav", "wb") as sparse:
        start = sparse.write(riff(form) + b"data" + struct.pack("<I", claimed))
        sparse.seek(start + claimed + claimed % 2)
        sparse.write(b"Look" + struct.pack("<I", 10))  # samples that spell a chunk
        sparse.truncate(start + size)
        if header == "wrapped":
            sparse.seek(start + size + size % 2)
            sparse.write(chunk(b"LIST", bytes(90)))
    assert wav.read_file(Path("big.wav"), False).layout.frames == size // frame


@settings(max_examples=200)
@given(
    st.sampled_from(["16.sdriq", "a.npy", "a.w64", "meta"]),
    st.integers(0, 160),
    st.integers(0, 4),
    st.binary(max_size=4),
)
def test_a_damaged_header_reads_or_is_refused(name, at, dropped, inserted):
    if not Path("whole").exists():
        record_with_meta("whole", False)
    content = WITH_HEADERS.get(name) or Path("whole").read_bytes()
    Path(name).write_bytes(content[:at] + inserted + content[at + dropped :])
    with contextlib.suppress(IonosimError):
        assert read(name).shape[1] == open_recording(Path(name)).layout.frames
