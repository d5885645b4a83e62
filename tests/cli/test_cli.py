"""The `ionosim` command."""

import json
import resource
import signal
import subprocess
import sys
import time
import tracemalloc

import numpy as np
import pytest

from ionosim import Channel, preset_names
from ionosim.cli.companion import Probe
from ionosim.cli.doctor import gnuradio_finding
from support import elements, white

SIGNAL = white(150_001) * np.float32(0.1)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SIGNAL.tofile("in.cf32")
    return tmp_path


def names(folder):
    return sorted(file.name for file in folder.iterdir())


def start(arguments, **options):
    command = [sys.executable, "-m", "ionosim", *arguments.split()]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options)


def test_apply_equals_the_channel_aligned_and_interleaved(command):
    flags = "--sigma-phi 0.9 --coherence-bw 3kHz --stationarity-time 70ms --dispersion-bw 2k"
    flags += " --rate 48k --branches 2 --branch-correlation 0.7 --seed 0"
    assert command("apply", "in.cf32", "out.CF32", *flags.split())[:2] == (0, "")
    channel = Channel(
        48e3,
        sigma_phi=0.9,
        coherence_bw=3e3,
        stationarity_time=0.07,
        dispersion_bw=2e3,
        branches=2,
        branch_correlation=0.7,
        seed=0,
    )
    assert np.array_equal(np.fromfile("out.CF32", "<c8").reshape(-1, 2).T, channel.apply(SIGNAL))


def test_snr_refers_to_the_power_of_the_file(command):
    arguments = "apply in.cf32 out.cf32 --rate 8k --snr -3dB --seed 1 --json"
    _, output, log = command(*arguments.split())
    report = json.loads(output)
    assert "SNR within 8 kHz" in log
    assert report["signal_power"] == pytest.approx(np.mean(np.abs(SIGNAL) ** 2), rel=1e-5)
    noise = np.mean(np.abs(np.fromfile("out.cf32", "<c8") - SIGNAL) ** 2)
    assert noise == pytest.approx(report["signal_power"] * 10**0.3, rel=4 / len(SIGNAL) ** 0.5)


def test_the_reported_seed_repeats_the_run(command, folder):
    flags = ["--rate", "8k", "--preset", "drm-3"]
    seed = command("apply", "in.cf32", "a.cf32", *flags)[2].split("seed ")[1].strip()
    command("apply", "in.cf32", "b.cf32", *flags, "--seed", seed)
    assert (folder / "a.cf32").read_bytes() == (folder / "b.cf32").read_bytes()


def test_a_nan_sample_is_reported_and_does_not_set_the_noise(command):
    np.concatenate([SIGNAL, [np.nan], SIGNAL]).astype("<c8").tofile("nan.cf32")
    status, _, log = command("apply", "nan.cf32", "out.cf32", "--rate", "8k", "--snr", "10")
    assert status == 0
    assert "1 input samples are NaN" in log
    assert np.count_nonzero(np.isnan(np.fromfile("out.cf32", "<c8"))) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("in.cf32 out.cf32", "give --rate"),
        ("in.cf32 out.cf32 --rate 0", "sample_rate = 0"),
        ("in.cf32 out.cf32 --rate 8k --sigma-phi nan", "sigma_phi = nan"),
        ("in.cf32 out.cf32 --rate 8k --preset ccir-pour", "did you mean 'ccir-poor'"),
        ("in.cf32 out.cf32 --rate 8k --sigmaphi 1", "did you mean '--sigma-phi'"),
        ("in.cf32 in.cf32 --rate 8k", "also an input"),
        ("in.cf32 link.cf32 --rate 8k", "also an input"),
        ("in.cf32 no/out.cf32 --rate 8k", "cannot write no/out.cf32"),
        ("in.cf32 . --rate 8k", "Is a directory"),
        ("in.cf32 out.mp9 --rate 8k", "give --out-format"),
        ("in.cf32 out.s16 --rate 8k", "is real, but the input is IQ"),
        ("in.cf32 out.cf32 --rate 8k --sideband lower", "are for audio"),
        ("absent.cf32 out.cf32 --rate 8k", "absent.cf32: No such file"),
        ("empty.cf32 out.cf32 --rate 8k", "is empty"),
        ("cut.cf32 out.cf32 --rate 8k", "is cut off"),
        ("silent.cf32 out.cf32 --rate 8k --snr 3", "--signal-power"),
        ("data.bin out.cf32 --rate 8k", "give --format"),
        ("in.cf32", "required: OUT"),
    ],
)
def test_a_refusal_is_one_line_and_touches_no_file(refused, folder, arguments, message):
    for name, size in {"empty.cf32": 0, "cut.cf32": 13, "silent.cf32": 80, "data.bin": 8}.items():
        (folder / name).write_bytes(bytes(size))
    (folder / "link.cf32").symlink_to("in.cf32")
    (folder / "out.cf32").write_text("earlier")
    before = names(folder)
    assert message in refused("apply", *arguments.split())
    assert names(folder) == before
    assert (folder / "out.cf32").read_text() == "earlier"
    assert (folder / "in.cf32").read_bytes() == SIGNAL.tobytes()


@pytest.mark.parametrize(
    "arguments", ["link sat --save", "ber --modem bpsk --symbol-rate 1k --ebn0 3 --link sat --csv"]
)
def test_no_output_replaces_a_file_that_a_link_reads(refused, folder, arguments):
    (folder / "orbit.txt").write_text(elements())
    flags = "orbit.txt --tle orbit.txt --station JO62 --date 2017-01-01T11:00 --frequency 437M"
    assert "also an input" in refused(*f"{arguments} {flags}".split())
    assert (folder / "orbit.txt").read_text() == elements()


def test_a_write_that_fails_midway_leaves_nothing(folder):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (600_000, 600_000))

    process = start("apply in.cf32 out.cf32 --rate 8k", preexec_fn=limit_file_size)
    assert process.communicate()[1] == "ionosim: cannot write out.cf32: File too large\n"
    assert (process.returncode, names(folder)) == (2, ["in.cf32"])


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_nothing(folder, stop):
    with open("in.cf32", "wb") as sparse:
        sparse.truncate(2**28)
    process = start(
        "apply in.cf32 out.cf32 --rate 48k --coherence-bw 20",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and not any(f.stat().st_size for f in folder.glob(".*.part")):
        time.sleep(0.02)
    process.send_signal(stop)
    assert process.communicate()[1].endswith("ionosim: interrupted\n")
    assert (process.returncode, names(folder)) == (130, ["in.cf32"])


def test_memory_does_not_grow_with_the_file(command):
    with open("in.cf32", "ab") as sparse:
        sparse.truncate(2**28)
    tracemalloc.start()
    status = command("apply", "in.cf32", "/dev/null", "--rate", "8k", "--snr", "9")[0]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert status == 0
    assert peak < 2**23


def test_a_muted_output_is_said_to_be_so(command):
    flags = "--rate 48k --link sat --frequency 437M --orbit-height 600km --peak-elevation 60"
    log = command("apply", "in.cf32", "out.cf32", *flags.split(), "--pass-time", "1h")[2]
    assert "ends muted: the satellite has set" in log


def test_presets_are_listed(command):
    listed = json.loads(command("presets", "--json")[1])["presets"]
    assert [preset["name"] for preset in listed] == preset_names()
    assert all(name in command("presets")[1] for name in preset_names())
    assert "ETSI" in command("presets", "drm-3")[1]


def test_doctor_sees_blocks_missing_installed_stale_and_removed(command, folder, monkeypatch):
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.delenv("GRC_BLOCKS_PATH", raising=False)
    assert "not on GRC's path" in command("doctor")[1]
    assert command("install-grc")[0] == 0
    assert "GRC finds the blocks" in command("doctor")[1]
    (folder / ".grc_gnuradio/ionosim_noise.block.yml").write_text("id: ionosim_noise")
    status, report, _ = command("doctor")
    assert status == 1
    assert "from another version" in report
    command("install-grc", "--remove")
    assert names(folder / ".grc_gnuradio") == []


def test_doctor_tells_the_faults_of_gnu_radio_apart():
    system = Probe(numpy="1.24.2", version="3.10.5.1")
    absent = Probe("ImportError: cannot import name 'gr' from 'gnuradio'", numpy="2.1.0")
    clash = Probe("ImportError: numpy.core.multiarray failed to import", numpy="2.1.0")
    assert "--system-site-packages" in gnuradio_finding(absent, system, "/usr/bin/python3").remedy
    assert "numpy==1.24.2" in gnuradio_finding(clash, system, "/usr/bin/python3").remedy
    assert gnuradio_finding(absent, Probe(), None).status == "note"


def test_an_outage_midway_is_reported_with_its_length(command, folder):
    (folder / "t.csv").write_text("time,frequency\n0,12M\n1,12M\n1,25M\n1.5,25M\n1.5,12M")
    flags = "--rate 48k --link hf --distance 2000km --timeline t.csv --timeline-step 0.5 --json"
    _, output, log = command("apply", "in.cf32", "out.cf32", *flags.split())
    assert "muted for 500 ms in all, first at 1 s" in log
    assert ("ends muted" in log, json.loads(output)["muted_time"]) == (False, 0.5)


def test_a_rate_that_overrides_the_files_own_is_warned_of(command):
    command("apply", "in.cf32", "in.wav", "--rate", "48k")
    assert "overrides the 48 kS/s" in command("apply", "in.wav", "out.wav", "--rate", "8k")[2]
    assert "warning" not in command("apply", "in.wav", "out.wav", "--rate", "48k")[2]


def test_too_long_a_hop_ends_in_its_advice(refused):
    line = refused("link", "hf", "--distance", "6000km", "--frequency", "14MHz", "--modes", "1F")
    assert "for mode 1F, a hop of" in line
    assert line.endswith("more hops\n")


def test_a_vanishing_gamma2_is_printed_as_0(command):
    table = command("link", "sat", "--frequency", "1GHz", "--sigma-phi", "16.5")[1]
    assert [line.split()[-1] for line in table.splitlines() if line.startswith("γ²")] == ["0"]
