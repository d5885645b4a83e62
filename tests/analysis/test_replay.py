"""`measure --save-gains` and `replay=`: the very fades of a record."""

import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import sigmf
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from ionosim import AudioChannel, Channel, IonosimWarning, ParameterError
from ionosim.analysis.sounding import Sounder
from ionosim.io import gains
from ionosim.io.encoding import RAW_FORMATS
from ionosim.io.recording import Layout
from ionosim.verify import verify
from support import in_pieces, white

RATE, SAMPLES = 8000, 160_000
SENT = np.tile(Sounder(RATE, 0.016).one_period(), SAMPLES // 128)
MODEM = signal.fftconvolve(white(SAMPLES), signal.firwin(301, 0.76), "same")
"""Noise that fills the sounded band."""


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def save(command):
    def run(received, *flags, rate=RATE):
        received.astype("c8").tofile("in.cf32")
        status, output, log = command(
            "measure", "in.cf32", "--rate", rate, "--json", *flags, "--save-gains", "g"
        )
        assert status == 0, log
        return " ".join(json.loads(output)["notes"])

    return run


def error_db(output, wanted):
    return 10 * np.log10(np.mean(np.abs(output - wanted) ** 2) / np.mean(np.abs(wanted) ** 2))


@pytest.mark.parametrize(
    ("channel", "snr"),
    [
        ({"preset": "ccir-poor"}, 25),
        ({"preset": "drm-3"}, 35),
        ({"preset": "itu-low-disturbed"}, 40),
        ({"delays": "0 0.33ms 0.45ms", "doppler_spread": 2, "doppler_shift": 5}, 40),
        ({"preset": "ccir-poor", "doppler_shift": 25}, 30),
        ({"preset": "ccir-poor", "doppler_shift": -165}, 30),
        ({"sigma_phi": 0.9, "coherence_bw": 600, "doppler_spread": 1}, 40),
        ({"preset": "ccir-moderate", "dispersion_bw": 1000}, 45),
    ],
    ids=[
        "ccir-poor",
        "drm-3",
        "fast",
        "close rays",
        "off tune",
        "by lines",
        "diffuse",
        "dispersive",
    ],
)
def test_a_replayed_sounding_gives_the_original_channels_output(save, channel, snr):
    received = Channel(RATE, seed=1, snr=snr, signal_power=0.05, **channel).apply(SENT)
    assert "keep their own mean power" in save(received, "--sounding")
    sigmf.fromfile("g.sigmf-meta").validate()
    output = Channel(RATE, replay="g.sigmf-meta").apply(MODEM)
    assert error_db(output, Channel(RATE, seed=1, **channel).apply(MODEM)) < -30
    assert error_db(output, Channel(RATE, seed=2, **channel).apply(MODEM)) > -10


def test_a_sounding_of_unknown_timing_and_level_replays_at_power_1_and_at_any_rate(save):
    original = {"preset": "ccir-poor", "seed": 1}
    received = 0.01 * Channel(RATE, **original).apply(SENT)
    assert "mean power of 1" in save(received[12_345:], "--sounding")
    with pytest.warns(IonosimWarning, match="sounded within ±3.19 kHz"):
        replay = Channel(6 * RATE, replay="g")
    assert [path.delay for path in replay.profile] == pytest.approx([0, 2e-3], abs=2e-5)
    times, offsets = np.arange(0, SAMPLES - 13_000, 50), np.linspace(-3e3, 3e3, 61)
    found = replay.frequency_response(offsets, 6 * times)
    wanted = Channel(RATE, **original).frequency_response(offsets, times + 12_345)
    assert np.mean(np.abs(found) ** 2) == pytest.approx(1, abs=0.01)
    assert error_db(np.abs(found), np.abs(wanted) / np.sqrt(np.mean(np.abs(wanted) ** 2))) < -30


@pytest.mark.parametrize(("offset", "rate"), [(0, 10), (213, 1000)])
def test_a_replayed_carrier_has_the_very_fades_without_the_records_noise(save, offset, rate):
    original = {"gamma2": 1, "doppler_spread": 0.3, "doppler_shift": 0.2, "seed": 1}
    tone = np.exp(2j * np.pi * offset / rate * np.arange(200 * rate))
    save(0.1 * Channel(rate, snr=30, noise_bw=10, **original).apply(tone), rate=rate)
    wanted = Channel(rate, **original).apply(np.ones(len(tone)))
    output = Channel(rate, replay="g").apply(np.ones(len(tone)))
    inner = slice(rate, -rate)
    assert error_db(output[inner], (wanted / np.sqrt(np.mean(np.abs(wanted) ** 2)))[inner]) < -33


def test_what_comes_before_and_after_the_signal_is_no_fade(save):
    for signal_, flags in ((SENT, ["--sounding"]), (np.full(SAMPLES, 0.2), [])):
        received = np.pad(Channel(RATE, s4=0.5, doppler_spread=2, seed=1).apply(signal_), 20_011)
        notes = save(received + 0.005 * white(len(received)), *flags)
        kept = np.abs(gains.read(Path("g")).values[0]) ** 2
        assert ("the rest is left out" in notes, np.mean(kept < 0.01) < 0.005) == (True, True)


@pytest.mark.parametrize("floor", [0, 1e-3])
def test_a_carriers_gains_keep_the_files_time_after_a_silent_start(save, floor):
    rate, lead = 100, 3000
    faded = Channel(rate, gamma2=2, doppler_spread=0.5, seed=1).apply(np.ones(12_000))
    save(np.pad(faded, (lead, 0)) + floor * white(lead + len(faded)), "--offset", 0, rate=rate)
    output = Channel(rate, replay="g", on_warning=None).apply(np.ones(lead + len(faded)))[lead:]
    assert error_db(output[200:-200], faded[200:-200] / np.mean(np.abs(faded) ** 2) ** 0.5) < -30


def test_another_line_is_not_taken_for_fading(save):
    faded = Channel(1000, doppler_spread=1, seed=1).apply(np.ones(100_000))
    received = faded * np.exp(2j * np.pi * 0.05 * np.arange(100_000)) + 0.3 + 0.01 * white(100_000)
    assert "another signal lies -50" in save(received, "--offset", 50, rate=1000)
    output = Channel(1000, replay="g").apply(np.ones(99_000))
    assert error_db(output[1000:], faded[1000:99_000] / np.std(faded)) < -30


def test_a_clock_error_is_named_with_the_way_to_undo_it(save):
    received = Channel(RATE, preset="ccir-poor", clock_error=20, seed=1).apply(SENT)
    undo = float(save(received, "--sounding").split("--clock-error ")[1].split("'")[0])
    assert undo == pytest.approx(-20, abs=1)
    assert "drift" not in save(Channel(RATE, clock_error=undo).apply(received), "--sounding")


def made_up(name="g", seconds=10):
    """Two paths whose gains are known at every time."""

    def known(times):
        return np.array([0.8 * np.exp(2j * np.pi * 1.3 * times), np.cos(2 * np.pi * 0.7 * times)])

    kept = gains.Gains(known(np.arange(20 * seconds) / 20 + 0.02), 20, (0, 1e-3), 0.02)
    gains.write(Path(name), kept, Layout(RAW_FORMATS["cf32"]))
    return known


def test_the_gains_are_played_as_they_are_from_any_start_and_again_after_their_end():
    known, said = made_up(), []
    channel = Channel(RATE, replay="g", replay_start=3, on_warning=said.append)
    samples = np.arange(0, 6 * RATE, 37)
    assert channel.path_gains(samples) == pytest.approx(known(3 + samples / RATE), abs=1e-3)
    channel.apply(np.ones(7 * RATE))
    assert not said
    looped = channel.apply(np.ones(14 * RATE))
    assert ["starts again" in warning for warning in said] == [True]
    assert np.abs(np.diff(looped[99:])).max() < 2e-3
    assert looped[-RATE:] == pytest.approx(looped[-round(12.6 * RATE) :][:RATE], abs=2e-3)


def test_noise_a_shift_and_a_timeline_add_to_it_and_a_change_does_not_move_it():
    made_up()
    plain = Channel(RATE, replay="g").apply(MODEM[:50_000])
    frames = [{"time": 0, "snr": 10}, {"time": 3, "snr": 10.001}]
    channel = Channel(RATE, replay="g", timeline=frames, doppler_shift=7, signal_power=1, seed=1)
    noise = channel.apply(MODEM[:50_000]) - plain * np.exp(
        2j * np.pi * 7 / RATE * np.arange(50_000)
    )
    assert np.mean(np.abs(noise) ** 2) == pytest.approx(0.1, rel=4 / 50_000**0.5)

    changed = Channel(RATE, preset="ccir-poor", latency=0)
    changed.process(MODEM[:9000])
    changed.update(replay="g")
    assert changed.process(MODEM[9000:50_000])[999:] == pytest.approx(plain[9999:], abs=1e-5)


def test_a_change_does_not_read_the_gains_again():
    made_up()
    channel, samples = Channel(RATE, replay="g"), np.arange(RATE, 9 * RATE, 999)
    before = channel.path_gains(samples)
    made_up(seconds=3)
    channel.update(snr=20)
    assert np.array_equal(channel.path_gains(samples), before)


@settings(max_examples=15)
@given(st.lists(st.integers(0, 6000), max_size=6))
def test_the_bits_are_the_same_however_the_stream_is_cut_or_copied(cuts):
    made_up()
    whole, cut = (AudioChannel(RATE, replay="g", threads=n) for n in (1, 2))
    audio = MODEM[:6000].real
    assert np.array_equal(in_pieces(cut.process, audio, cuts), whole.process(audio))
    for twin in (copy.deepcopy(cut), pickle.loads(pickle.dumps(cut))):
        assert np.array_equal(twin.process(audio), copy.copy(whole).process(audio))


def test_a_command_a_scenario_and_a_repeat_replay_alike(command, refused):
    Path("kept").mkdir()
    made_up("kept/g.sigmf")
    Path("kept/s.yaml").write_text("version: 1\nreplay: g.sigmf\nreplay_start: 2 s\n")
    MODEM[:9000].astype("c8").tofile("in.cf32")
    wanted = Channel(RATE, replay="kept/g.sigmf", replay_start=2).apply(MODEM[:9000])
    for name, flags in (
        ("a", "--replay kept/g.sigmf --replay-start 2"),
        ("b", "--scenario kept/s.yaml"),
        ("c", "--repeat a.sigmf-meta"),
    ):
        assert (
            command("apply", "in.cf32", f"{name}.sigmf-meta", "--rate", "8k", *flags.split())[0]
            == 0
        )
        assert np.array_equal(np.fromfile(f"{name}.sigmf-data", "c8"), wanted)
    made_up("kept/g.sigmf", seconds=3)
    log = command("apply", "in.cf32", "d.cf32", "--rate", "8k", "--repeat", "a.sigmf-meta")[2]
    assert "has changed since the run" in log
    assert (
        "starts again"
        in command("apply", "in.cf32", "d.cf32", "--rate", "1k", "--replay", "kept/g.sigmf")[2]
    )
    assert "also an input" in refused(
        "apply", "a.sigmf-meta", "kept/g.sigmf", "--scenario", "kept/s.yaml"
    )
    assert "give it as --replay" in refused("apply", "kept/g.sigmf", "out.cf32")
    assert "no gains to replay" in refused(
        "apply", "a.sigmf-meta", "o.cf32", "--replay", "b.sigmf-meta"
    )


def test_a_sweep_meets_all_of_the_record(command):
    """DBPSK errs with exp(−Eb/N0)/2, here on a level that is 10 dB lower in the second half."""
    levels = np.repeat([1, 0.1**0.5], 5000)
    gains.write(Path("g"), gains.Gains(levels[None] + 0j, 10), Layout(RAW_FORMATS["cf32"]))
    sweep = "ber --modem dbpsk --symbol-rate 2400 --ebn0 10 --bits 100k --errors 1M --workers 1"
    _, output, log = command(*sweep.split(), "--json", "--seed", 1, "--replay", "g")
    (point,) = json.loads(output)["points"]
    assert (
        point["ci_low"] < (np.exp(-10) + np.exp(-1)) / 4 < point["ci_high"] < 1.4 * point["ci_low"]
    )
    assert (point["theory"], "start anywhere in the 1000 s" in log) == (None, True)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"branches": 2}, "one antenna"),
        ({"replay_start": 11}, "past the record's 10"),
        ({"doppler_spread": 1}, "its own fades"),
        ({"preset": "ccir-poor"}, "contradict"),
        ({"replay": "absent"}, "cannot read"),
        ({"replay": None, "replay_start": 1}, "needs replay"),
        ({"sample_rate": 2}, "Doppler spectrum of the replay"),
    ],
)
def test_what_cannot_be_replayed_is_refused(keywords, words):
    made_up()
    with pytest.raises(ParameterError, match=words):
        Channel(**{"sample_rate": RATE, "replay": "g"} | keywords)


def test_verify_has_no_theory_for_it():
    made_up()
    with pytest.raises(ParameterError, match="a replay has none"):
        verify(RATE, replay="g")
