"""Every file format through `ionosim apply`."""

import contextlib
import os
import struct
import subprocess
import sys
import tarfile
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from recording_files import FORMAT, PCM, SAMPLES, STEPS, chunk, read, riff, validate, write_sigmf

from ionosim import Channel, IonosimError
from ionosim.io import wav
from ionosim.io.encoding import RAW_FORMATS
from ionosim.io.formats import open_recording
from ionosim.io.recording import Layout
from support import white

SHARED = Path(__file__).resolve().parents[3] / "shared/data"


@pytest.mark.skipif(not SHARED.is_dir(), reason="the folder of real recordings is absent")
@pytest.mark.parametrize(
    ("name", "flags", "rate", "frames", "frequency"),
    [
        ("sigmf/dmr_call_48k.sigmf-meta", "", 48000, 81600, 446006250),
        ("sigmf/freedv_1600_8k.sigmf-data", "", 8000, 24000, 0),
        ("sigmf/sigmf_logo.sigmf-meta", "", 48000, 288000, None),
        ("iqwav/20171127T104156Z_77500_DF0KL_iq.wav", "", 12001, 351744, 77500),
        ("iqwav/NXDN48 IQ.wav", "", 48000, 566400, None),
        ("raw/modes1.bin", "--format cu8 --rate 2M", 2e6, 356868, None),
        ("raw/homematic.complex32s", "--rate 1M", 1e6, 117396, None),
        ("raw/esaver.complex16s", "--rate 1M", 1e6, 299046, None),
        ("raw/enocean.complex", "--rate 1M", 1e6, 49100, None),
        ("audio/test_01.wav", "", 12000, 180000, None),
        ("audio/rtty.wav", "", 8000, 345000, None),
        ("audio/vk2tpm_004.wav", "", 8000, 280000, None),
    ],
)
def test_real_recordings_pass_whole_and_unchanged(apply, name, flags, rate, frames, frequency):
    report = apply(SHARED / name, "out.sigmf-meta", "--preset", "awgn", *flags.split())
    assert (report["sample_rate"], report["samples"], report["frequency"]) == (
        rate,
        frames,
        frequency,
    )
    assert validate("out.sigmf-meta").sample_count == frames
    source, data = (
        (SHARED / name.replace("-meta", "-data")).read_bytes(),
        Path("out.sigmf-data").read_bytes(),
    )
    if "DF0KL" in name:  # 26 bytes of time stamp and header before every 2048 of samples
        source = np.frombuffer(source[36:], np.uint8).reshape(-1, 2074)[:, 26:].tobytes()
    assert np.array_equal(
        *(
            np.frombuffer(b, "f4" if "f32" in report["datatype"] else "u1")
            for b in (source[-len(data) :], data)
        )
    )
    assert (
        apply(
            SHARED / name,
            f"faded{Path(name).suffix}",
            "--preset",
            "ccir-poor",
            "--snr",
            9,
            *flags.split(),
        )["samples"]
        == frames
    )


@pytest.mark.parametrize("field", ["c", "r"])
@pytest.mark.parametrize(
    "kind",
    [
        "i8",
        "u8",
        *(f"{k}_{o}" for k in ("i16", "u16", "i32", "u32", "f32", "f64") for o in ("le", "be")),
    ],
)
def test_every_sigmf_datatype_has_a_full_scale_of_one(apply, field, kind):
    bits = int(kind[1:].split("_")[0])
    numbers = STEPS / 128 if kind[0] == "f" else (STEPS + 128 * (kind[0] == "u")) * 2 ** (bits - 8)
    data = numbers.astype(f"{'>' if 'be' in kind else '<'}{kind[0]}{bits // 8}").tobytes()
    write_sigmf("in", data, {"datatype": field + kind, "num_channels": 2})
    values = SAMPLES if field == "c" else STEPS / 128
    assert np.array_equal(read("in.sigmf-meta").T, values.reshape(-1, 2))
    apply("in.sigmf-meta", "out.sigmf-data")
    assert Path("out.sigmf-data").read_bytes() == data


def test_sigmf_header_bytes_are_skipped_and_annotations_kept(apply):
    note = {"core:sample_start": 5, "core:sample_count": 9, "core:label": "ünï"}
    captures = [
        {"core:sample_start": 0, "core:header_bytes": 3, "core:frequency": 7e6},
        {"core:sample_start": 100, "core:header_bytes": 5},
    ]
    data = b"abc" + PCM[:400] + b"defgh" + PCM[400:] + b"zz"
    write_sigmf(
        "in", data, {"datatype": "ci16_le", "trailing_bytes": 2, "author": "A"}, captures, [note]
    )
    apply("in.sigmf-meta", "out.SIGMF")
    os.rename("out.SIGMF", "out.sigmf")
    archive = validate("out.sigmf")
    assert np.array_equal(archive.read_samples(), SAMPLES)
    assert (archive.get_annotations(), archive.get_global_field("core:author")) == ([note], "A")
    assert apply("out.sigmf", "again.cs16")["frequency"] == 7e6
    assert Path("again.cs16").read_bytes() == PCM


@pytest.mark.parametrize("real", [False, True])
def test_a_run_repeats_from_the_metadata_of_its_output(apply, real):
    Path("in.raw").write_bytes(PCM)
    Path("time.csv").write_text("time,snr\n0,20\n1,3")
    Path("s.yaml").write_text(
        "version: 1\ntimeline: time.csv\nbranch_correlation: 1 0.5j; -0.5j 1\n"
        "paths: [{gamma2: inf}, {delay: 1ms, stationarity_time: 0.1}]"
    )
    source = ["--format", "s16" if real else "cs16", "--rate", "8k"]
    flags = ["--scenario", "s.yaml", "--clock-error", "900", "--interferers", "1k:-9"]
    apply("in.raw", "a.sigmf-meta", *source, *flags, *["--ssb-filter", "300:2700"] * real)
    os.remove("s.yaml")
    os.remove("time.csv")
    apply("in.raw", "b.sigmf-meta", *source, "--repeat", "a.sigmf-meta")
    assert Path("a.sigmf-data").read_bytes() == Path("b.sigmf-data").read_bytes()
    assert validate("a.sigmf-meta").get_global_field("ionosim:run")["version"] == 1


AUXI = chunk(b"auxi", bytes(32) + struct.pack("<I", 7_100_000) + bytes(33))
KIWI = [
    part
    for n in range(0, len(PCM), 2000)
    for part in (chunk(b"kiwi", bytes(10)), chunk(b"data", PCM[n : n + 2000]))
]


@pytest.mark.parametrize(
    ("content", "warned"),
    [
        (riff(FORMAT, AUXI, chunk(b"data", PCM), chunk(b"LIST", b"odd")), False),
        (riff(FORMAT, *KIWI), False),
        (riff(FORMAT, chunk(b"data", PCM, 2**32 - 1)), False),
        (riff(FORMAT, chunk(b"data", PCM, 0)), True),
        (riff(FORMAT, chunk(b"data", PCM, 400)), True),
        (riff(FORMAT, chunk(b"data", PCM, 2**31)) + b"x", True),
    ],
    ids=["auxi", "kiwi", "piped", "never closed", "stale", "cut off"],
)
def test_untidy_wav_files_read_whole(apply, content, warned):
    Path("in.WAV").write_bytes(content)
    report = apply("in.WAV", "out.wav")
    assert ("cut off or never closed" in report["log"]) == warned
    data, rate = soundfile.read("out.wav")
    assert (rate, (data @ [1, 1j]).tolist()) == (12000, SAMPLES.tolist())
    assert open_recording(Path("out.wav")).layout.frequency == (
        7.1e6 if b"auxi" in content else None
    )


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize(
    ("container", "subtype"),
    [
        ("WAV", "PCM_U8"),
        ("WAVEX", "PCM_24"),
        ("WAV", "DOUBLE"),
        ("RF64", "FLOAT"),
        ("FLAC", "PCM_16"),
        ("FLAC", "PCM_24"),
    ],
)
def test_libsndfile_and_apply_read_each_other(apply, container, subtype, channels):
    extension, values = "flac" if container == "FLAC" else "wav", STEPS[:2999, :channels] / 128
    soundfile.write(f"in.{extension}", values, 8000, subtype, format=container)
    assert apply(f"in.{extension}", f"out.{extension}")["datatype"][0] == "rc"[channels - 1]
    assert soundfile.info(f"out.{extension}").subtype == subtype
    assert np.array_equal(soundfile.read(f"out.{extension}", always_2d=True)[0], values)


def test_wav_above_4_gib_is_written_as_rf64_and_read_whole_in_flat_memory():
    frames, layout = 2**29 + 1000, Layout(RAW_FORMATS["cf32"], sample_rate=2e6)
    with open("big.wav", "wb") as sparse:
        sparse.write(wav.header(layout, 8 * frames))
        sparse.seek(8 * (frames - 3000), os.SEEK_CUR)
        sparse.write(SAMPLES.tobytes())
    assert (soundfile.info("big.wav").format, soundfile.info("big.wav").frames) == ("RF64", frames)
    tracemalloc.start()
    count = 0
    for piece in open_recording(Path("big.wav")).chunks():
        count += piece.size
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (count, piece[0, -1], peak < 2**23) == (frames, SAMPLES[-1], True)

    with open("big.wav", "r+b") as wrapped:  # as a 32-bit writer leaves it
        plain = wav.header(layout, 8 * frames % 2**32)
        wrapped.write(plain[:12] + chunk(b"JUNK", bytes(28)) + plain[12:])  # over ds64
    assert open_recording(Path("big.wav")).layout.frames == frames


def test_snr_refers_to_the_bursts_and_not_to_the_silence(apply):
    bursts = white(400_000) * np.float32(0.3)
    on = np.arange(len(bursts)) % 40_000 < 4000
    np.where(on, bursts, bursts / 100).tofile("in.cf32")
    report = apply("in.cf32", "out.cf32", "--rate", "48k", "--snr", "10")
    assert report["signal_power"] == pytest.approx(np.mean(np.abs(bursts[on]) ** 2), rel=1e-3)
    assert report["active_share"] == pytest.approx(0.1, rel=0.01)


def test_integer_output_gets_headroom_and_counts_what_it_clips(apply):
    np.ones(100_000, "<c8").tofile("in.cf32")
    flags = ["--rate", "1k", "--doppler-spread", "20", "--seed", "1"]
    faded = Channel(1e3, doppler_spread=20, seed=1).apply(np.ones(100_000))
    report = apply("in.cf32", "out.cs16", *flags)
    assert (report["clipped"], report["headroom"]) == (0, 11)
    assert np.abs(read("out.cs16")[0] - faded * 10 ** (-11 / 20)).max() < 2**-15
    report = apply("in.cf32", "out.cs16", *flags, "--headroom", "0")
    assert report["clipped"] == np.count_nonzero(
        np.maximum(abs(faded.real), abs(faded.imag)) > 1 + 2**-16
    )
    assert "were clipped" in report["log"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("ints.cf32", "does not look like 32-bit floats"),
        ("ints.wav", "is not a WAV file"),
        ("ints.flac", "is not a whole FLAC file"),
        ("ints.sigmf", "no SigMF archive"),
        ("empty.wav", "is empty"),
        ("header.wav", "is empty"),
        ("cut.flac", "cut off"),
        ("cut.sigmf", "cut off"),
        ("odd.sigmf-meta", "is cut off"),
        ("hashed.sigmf-meta", "does not match its core:sha512"),
        ("typo.sigmf-meta", "no SigMF datatype"),
        ("lonely.sigmf-data", "lonely.sigmf-meta: No such file"),
    ],
)
def test_a_damaged_or_mislabelled_file_is_refused_and_leaves_no_output(
    refused, folder, name, message
):
    for extension in ("cf32", "wav", "flac", "sigmf"):
        Path(f"ints.{extension}").write_bytes(PCM)
    Path("empty.wav").touch()
    Path("header.wav").write_bytes(riff(FORMAT, chunk(b"data", b"")))
    Path("lonely.sigmf-data").write_bytes(PCM)
    write_sigmf("odd", PCM[:-1], {"datatype": "ci16_le"})
    write_sigmf("hashed", PCM, {"datatype": "ci16_le", "sha512": "0" * 128})
    write_sigmf("typo", PCM, {"datatype": "cs16"})
    soundfile.write("cut.flac", np.tile(STEPS[:, 0], 9) / 128, 8000)
    with tarfile.open("cut.sigmf", "w") as archive:
        for part in ("meta", "data"):
            archive.add(f"hashed.sigmf-{part}")
    for cut in ("cut.flac", "cut.sigmf"):
        os.truncate(cut, 9000)
    before = set(folder.iterdir())
    assert message in refused("apply", name, "out.sigmf-meta", "--rate", "8k")
    assert set(folder.iterdir()) == before


@pytest.mark.parametrize("name", ["full.cf32", "full.wav", "full.flac"])
def test_a_full_disk_is_named(refused, name):
    Path("in.cs16").write_bytes(PCM)
    Path(name).symlink_to("/dev/full")
    assert "No space left" in refused("apply", "in.cs16", name, "--rate", "8k")


@settings(max_examples=300)
@given(st.booleans(), st.integers(0, 150), st.integers(0, 4), st.binary(max_size=4))
def test_a_damaged_header_reads_or_is_refused(is_wav, at, dropped, inserted):
    captures = [{"core:sample_start": 0, "core:header_bytes": 4, "core:frequency": 1}]
    write_sigmf("in", PCM, {"datatype": "ci16_le", "num_channels": 1}, captures)
    Path("in.wav").write_bytes(riff(FORMAT, AUXI, chunk(b"data", PCM)))
    file = Path("in.wav" if is_wav else "in.sigmf-meta")
    file.write_bytes(file.read_bytes()[:at] + inserted + file.read_bytes()[at + dropped :])
    with contextlib.suppress(IonosimError):
        assert read(file).shape[1] == open_recording(file).layout.frames


def pipe(arguments, **options):
    command = [sys.executable, "-m", "ionosim", "apply", *arguments.split()]
    ends = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(command, **ends | options)


def test_a_pipe_answers_at_once_and_a_closed_one_is_reported():
    process = pipe("- - --format s16 --rate 8k", bufsize=0)
    process.stdin.write(PCM[:401])
    assert process.stdout.read(2**16) == PCM[: 2 * (200 - 64)]  # all but the 8 ms of latency
    process.stdout.close()
    process.stdin.write(PCM[401:])
    process.stdin.close()
    assert process.stderr.read() == b"ionosim: the reader of the output went away\n"
    assert process.wait() == 2


def test_wav_passes_through_pipes():
    Path("out.wav").write_bytes(
        pipe("- - --format wav").communicate(riff(FORMAT, chunk(b"data", PCM, 0)))[0]
    )
    assert np.array_equal(read("out.wav")[0], SAMPLES)


def test_minimodem_decodes_cleanly_and_then_worse_and_worse():
    lines = [f"the quick brown fox {number:03} jumps" for number in range(60)]
    modem = [
        "minimodem",
        "--quiet",
        "--samplerate",
        "8000",
        "--mark",
        "1600",
        "--space",
        "1300",
        "300",
    ]
    subprocess.run(
        [*modem, "--tx", "--file", "sent.wav"], input="\n".join(lines).encode() + b"\n", check=True
    )
    lost = []
    for flags in ("--snr 30", "--snr 20 --doppler-spread 1", "--snr 8 --preset ccir-poor"):
        with open("sent.wav", "rb") as sent:
            channel = pipe(f"- - --format wav --signal-power 0.5 --seed 1 {flags}", stdin=sent)
            text = subprocess.run(
                [*modem, "--rx", "--file", "-"], stdin=channel.stdout, capture_output=True
            ).stdout
        assert channel.wait() == 0
        lost.append(sum(line.encode() not in text for line in lines))
    assert 0 == lost[0] < lost[1] < lost[2]
