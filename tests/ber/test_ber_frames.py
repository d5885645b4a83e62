"""Frames, thresholds, peak power, and several modems at once."""

import csv
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

from ionosim import IonosimError
from ionosim.ber import CustomModem, align, reference_modem, sweep
from ionosim.ber.modem import Count, Modem
from support import FALSE_ALARM

RUN = {"workers": 1, "seed": 1}


def bpsk_ber(decibels):
    return special.erfc(10 ** (decibels / 20)) / 2


def bpsk(bits):
    return 1 - 2.0 * bits + 0j


def is_binomial(count, trials, chance):
    low, high = stats.binom.interval(1 - FALSE_ALARM, trials, chance)
    return low <= count <= high


@pytest.mark.parametrize(("frame", "frames"), [(112, 73), (32, 256), (1008, 8), (112, 3000)])
@pytest.mark.parametrize("share", [0.2, 0.6])
def test_lost_frames_are_found_exactly_and_half_their_bits_are_errors(frame, frames, share):
    rng = np.random.default_rng(1)
    sent = rng.integers(2, size=(frames, frame), dtype=np.uint8)
    lost = rng.random(frames) < share
    fate = align.fates(sent.ravel(), sent[~lost].ravel(), frame).reshape(frames, frame)
    assert np.array_equal(fate, np.outer(lost, [align.LOST] * frame))
    found = align.compare(sent.ravel(), sent[~lost].ravel(), slice(None))
    assert found == (lost.sum() * frame / 2, lost.sum() * frame)


@given(st.floats(0, 0.3), st.integers(-500, 500), st.integers(1, 40), st.integers(0, 2**16))
def test_a_slip_hides_no_errors_and_adds_few(rate, delay, slip, seed):
    rng = np.random.default_rng(seed)
    sent, wrong = rng.integers(2, size=6000, dtype=np.uint8), rng.random(6000) < rate
    noisy = np.delete(sent ^ wrong, range(3000, 3000 + slip))
    received = np.append(
        rng.integers(2, size=max(delay, 0), dtype=np.uint8), noisy[max(-delay, 0) :]
    )
    errors, lost = align.compare(sent, received, slice(600, None))
    assert lost == slip
    assert abs(errors - wrong[600:].sum() - slip * (0.5 - rate)) <= 12


def test_a_modem_that_drops_a_fifth_of_its_frames():
    def demodulate(samples):
        frames = (samples.real < 0).reshape(-1, 112)
        return frames[np.random.default_rng(frames[9].astype(int)).random(len(frames)) >= 0.2]

    modem = CustomModem(bpsk, demodulate, 1e3, frame_bytes=14)
    [point] = sweep(modem, {"snr": [30]}, frames=2000, **RUN)["points"]
    assert is_binomial(point["frame_errors"], point["frames"], 0.2)
    assert point["ber"] == pytest.approx(point["fer"] / 2)
    assert point["throughput"] == pytest.approx(1e3 * (1 - point["fer"]))


@pytest.mark.parametrize(
    "modem",
    [
        reference_modem("qpsk", 500, frame_bytes=5),
        CustomModem(bpsk, lambda y: y.real < 0, 1e3, frame_bytes=5),
    ],
)
def test_the_frame_error_rate_is_that_of_independent_bits(modem):
    [point] = sweep(modem, {"ebn0": [4]}, frames=2000, **RUN)["points"]
    wanted = 1 - (1 - bpsk_ber(4)) ** 40
    assert is_binomial(point["frame_errors"], point["frames"], wanted)
    assert point["fer_low"] < point["fer"] < point["fer_high"] < point["fer_low"] + 0.15
    assert point["throughput"] == pytest.approx(1e3 * (1 - point["fer"]))


@pytest.mark.parametrize("start", [-20, 5, 40])
def test_the_threshold_is_found_from_any_start(start):
    modem = reference_modem("bpsk", 1e3)
    vars(modem)["burst_bits"] = 5000
    result = sweep(modem, {"ebn0": [start]}, threshold=1e-2, bits=2e5, **RUN)
    [found] = result["thresholds"]
    wanted, width = 4.323, found["threshold_high"] - found["threshold_low"]
    assert bpsk_ber(wanted) == pytest.approx(1e-2, rel=1e-3)
    assert abs(result["threshold"] - wanted) < width < 0.4


def test_a_search_for_a_frame_rate_resumes_for_each_curve(tmp_path):
    def interrupt(done):
        if done > 0.5:
            raise KeyboardInterrupt

    modem = reference_modem("bpsk", 1e3, frame_bytes=10)
    vars(modem)["burst_bits"] = 4000
    over, run = {"noise_bw": [1e3, 100]}, RUN | {"threshold": 0.5, "frames": 1000}
    whole = sweep(modem, over, **run)
    with pytest.raises(KeyboardInterrupt):
        sweep(modem, over, save=tmp_path / "run.json", progress=interrupt, **run)
    assert sweep(modem, over, save=tmp_path / "run.json", **run) == whole
    wanted = optimize.brentq(lambda db: (1 - bpsk_ber(db)) ** 80 - 0.5, 0, 10)
    for found, offset in zip(whole["thresholds"], (0, 10), strict=True):
        width = found["threshold_high"] - found["threshold_low"]
        assert abs(found["threshold"] - offset - wanted) < width < 0.5


def test_a_floor_above_the_target_has_no_threshold(command):
    flags = "--modem dbpsk --symbol-rate 1k --doppler-spread 100 --threshold 1e-3 --bits 10k"
    status, output, _ = command("ber", *flags.split(), "--burst-bits", "2k", "--workers", "1")
    assert (status, "none; the curve does not cross" in output) == (0, True)
    with pytest.raises(IonosimError, match=r"needs bits = 1e\+07"):
        sweep(reference_modem("bpsk", 1e3), {}, threshold=1e-6)


@pytest.mark.parametrize("audio", [False, True])
def test_against_the_peak_the_snr_is_lower_by_the_crest_factor(audio):
    """A quarter of the symbols have twice the amplitude."""
    pulse = np.cos(np.pi / 2 * np.arange(64)) if audio else np.ones(64, complex)
    pulse *= np.sin(np.pi * np.arange(64) / 64)

    def modulate(bits):
        return np.outer((1 - 2.0 * bits) * np.resize([1, 1, 1, 2], len(bits)), pulse).ravel()

    def demodulate(samples):
        return (samples.reshape(-1, 64) @ pulse).real < 0

    modem = CustomModem(modulate, demodulate, 8e3, burst_bits=2048)
    peak = sweep(modem, {"snr": [-8]}, snr_reference="peak", bits=4096, **RUN)
    crest = peak["signal"]["peak_to_mean_db"]
    assert crest == pytest.approx(10 * np.log10(4 / (7 / 4 / 2)), abs=0.1)
    mean = sweep(modem, {"snr": [-8 - crest]}, bits=4096, **RUN)
    assert peak["points"][0]["errors"] == mean["points"][0]["errors"] > 100


def test_modems_of_other_sample_rates_meet_the_same_fades():
    gains = []

    class Listener(Modem):
        def __init__(self, sample_rate):
            self.sample_rate, self.burst_bits = sample_rate, 1

        def describe(self):
            return {}

        def count(self, rng, bits, make_channel):
            gains.append(make_channel(1, 1, False).apply([1])[0])
            return Count(1, 0, seconds=1)

    sweep([Listener(8e3), Listener(48e3)], {}, bits=20, doppler_spread=1, **RUN)
    assert gains[:20] == pytest.approx(gains[20:], abs=0.01)
    assert np.std(gains) > 0.5


def test_lists_ranges_modems_and_saved_runs_share_one_table_and_plot(command, tmp_path):
    saved, table, plot = (tmp_path / name for name in ("run.json", "all.csv", "all.svg"))
    flags = ["--symbol-rate", "1k", "--bits", "1k", "--workers", "1"]
    two = ["--modem", "bpsk", "--modem", "fsk", "--name", "=$a$", "--name", "_b"]
    assert command("ber", *two, "--ebn0", "10, 20", *flags, "--save", saved)[0] == 0
    outputs = ["--csv", table, "--plot", plot, "--json"]
    result = command(
        "ber", "--load", saved, "--modem", "qpsk", "--ebn0", "-1:0.1:-.8", *flags, *outputs
    )
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [(row["modem"], float(row["ebn0"])) for row in rows] == [
        *((name, level) for name in ("'=$a$", "_b") for level in (10, 20)),
        *(("qpsk", level) for level in (-1, -0.9, -0.8)),
    ]
    assert len({run["configuration"]["seed"] for run in json.loads(result[1])["runs"]}) == 1
    assert all(f"<!--  {name} -->" in plot.read_text() for name in ("_b", "qpsk"))


def test_a_released_flag_that_has_no_effect_still_runs_with_a_warning(command):
    flags = "--modem bpsk --symbol-rate 1k --bits 1 --workers 1 --rate 8k --guard-bits 8"
    status, _, log = command("ber", *flags.split())
    assert (status, log.count("has no effect")) == (0, 2)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--ebn0 0:20", "start:step:stop"),
        ("--ebn0 0:10:2", "start:step:stop"),
        ("--ebn0 0:-1:20", "start:step:stop"),
        ("--ebn0 0:1e-9:20", "up to 10000"),
        ("--frames 10", "needs frame_bytes"),
        ("--ebn0 5 --snr-reference peak", "give snr"),
        ("--noise-before 1", "only for modems of your own"),
        ("--decoder cat", "go together"),
        ("--modem a.grc", "two .grc files"),
        ("--name a --name b", "once for each"),
    ],
)
def test_flags_that_would_be_misread_or_ignored_are_refused(refused, flags, message):
    assert message in refused("ber", "--modem", "bpsk", "--symbol-rate", "1k", *flags.split())
