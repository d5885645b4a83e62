"""`measure` recovers the channel that a carrier or a sounding has met."""

import json
from pathlib import Path

import numpy as np
import pytest

from ionosim import AudioChannel, Channel
from ionosim.analysis.sounding import Sounder
from support import white

KIWI = Path(__file__).resolve().parents[3] / "shared/data/iqwav/20171127T104156Z_77500_DF0KL_iq.wav"
RATE = 1000


@pytest.fixture
def measure(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(samples, *flags):
        name = "in.cf32" if np.iscomplexobj(samples) else "in.f32"
        samples.astype("<c8" if name == "in.cf32" else "<f4").tofile(name)
        status, output, log = command("measure", name, "--rate", RATE, "--json", *flags)
        assert status == 0, log
        return json.loads(output)

    return run


def tone(seconds, drift=0):
    time = np.arange(seconds * RATE) / RATE
    return np.exp(2j * np.pi * (213.37 + drift * time) * time)


@pytest.mark.parametrize("audio", [False, True])
def test_a_rician_carrier_in_noise(measure, audio):
    """9000 correlation times: γ², the least certain, has a standard error of 2.5 %."""
    channel = (AudioChannel if audio else Channel)(
        RATE, gamma2=2, stationarity_time=0.04, snr=25, noise_bw=RATE, seed=1
    )
    found = measure(channel.apply(tone(4000).real if audio else tone(4000)), "--save", "s.yaml")
    spread = channel.profile[0].doppler_spread
    wanted = {
        "gamma2": 2,
        "s4": 5**0.5 / 3,
        "sigma_phi": np.log(1.5) ** 0.5,
        "doppler_spread": spread,
        "stationarity_time": 0.04,
    }
    assert {key: found[key] for key in wanted} == pytest.approx(wanted, rel=0.1)
    assert (found["doppler_shift"], found["notes"]) == (pytest.approx(213.37, abs=1e-3), [])
    [path] = Channel(RATE, scenario="s.yaml").profile
    assert (path.gamma2, path.doppler_spread) == pytest.approx((2, spread), rel=0.1)


def test_rayleigh_fades_have_rices_depth_and_duration(measure):
    found = measure(Channel(RATE, doppler_spread=2, snr=30, seed=1).apply(tone(2000)))
    stay = np.expm1(0.1) / (2 * np.sqrt(np.pi * 0.1))
    wanted = {"doppler_spread": 2, "fade_depth_10_percent": 9.77, "fade_duration_10_db": stay}
    assert {key: found[key] for key in wanted} == pytest.approx(wanted, rel=0.1)
    assert found["gamma2"] < 0.01


def test_a_drifting_oscillator_is_not_taken_for_rayleigh_fading(measure):
    found = measure(Channel(RATE, gamma2=10, doppler_spread=2, seed=1).apply(tone(2000, 1e-5)))
    assert (found["gamma2"], found["doppler_spread"]) == pytest.approx((10, 2), rel=0.1)
    assert "oscillator" in found["notes"][0]


def test_a_short_record_is_said_to_be_so(measure):
    found = measure(Channel(RATE, doppler_spread=0.2, snr=30, seed=1).apply(tone(15)))
    assert found["doppler_spread"] is None
    assert any("too short" in note for note in found["notes"])
    assert "no fading" in measure(Channel(RATE, snr=10, seed=1).apply(tone(60)))["notes"][-1]


def test_noise_and_silence_are_refused(refused, tmp_path):
    for samples, message in (
        (white(60000), "no carrier"),
        (0 * white(60000), "silent"),
        (white(9), "too short"),
    ):
        samples.tofile(tmp_path / "in.cf32")
        assert message in refused("measure", tmp_path / "in.cf32", "--rate", RATE)
    white(60000).tofile(tmp_path / "in.cf32")
    assert "no sounding" in refused("measure", tmp_path / "in.cf32", "--rate", "8k", "--sounding")


def test_a_sounding_gives_the_modes_and_a_scenario_that_replays_them(
    command, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    paths = [
        {"gamma2": 1, "coherence_bw": 600, "doppler_spread": 3},
        {"delay": 0.0031, "gain_db": -6, "doppler_spread": 5, "doppler_shift": 2},
    ]
    command("measure", "--write-sounding", "sent.cf32", "--rate", "8k", "--duration", "1500")
    sent = np.fromfile("sent.cf32", "<c8")
    Channel(8000, paths=paths, snr=40, seed=1).apply(sent)[1234:].tofile("received.cf32")
    command("measure", "received.cf32", "--rate", "8k", "--sounding", "--save", "found.yaml")
    first, second = Channel(8000, scenario="found.yaml").profile
    found = [
        first.gamma2,
        first.coherence_bw,
        first.doppler_spread,
        second.delay,
        second.gain / first.gain,
        second.doppler_spread,
        second.doppler_shift,
    ]
    assert found == pytest.approx([1, 600, 3, 0.0031, 0.5, 5, 2], rel=0.1)
    assert (second.gamma2 < 0.01, second.coherence_bw) == (True, np.inf)


@pytest.mark.skipif(not KIWI.exists(), reason="the folder of real recordings is absent")
def test_a_keyed_time_signal_is_steady_and_its_keying_is_no_fading(command):
    """DCF77 drops to 15 % for 0.1 or 0.2 s of each second."""
    found = json.loads(command("measure", KIWI, "--json")[1])
    assert "keyed: it drops to 15% 1" in found["notes"][0]
    assert found["s4"] < 0.05
    assert (found["doppler_spread"], abs(found["doppler_shift"]) < 0.1) == (None, True)


def received_sounding(folder, **channel):
    sent = np.tile(Sounder(8000, 0.016).one_period(), 600)
    Channel(8000, snr=30, seed=1, **channel).apply(sent)[77:].tofile(folder / "in.cf32")
    return "measure", folder / "in.cf32", "--rate", "8k"


@pytest.mark.parametrize("period", ["8ms", "20ms", "24ms", "32ms"])
def test_a_wrong_period_is_refused_with_the_right_one(refused, tmp_path, period):
    flags = received_sounding(tmp_path, preset="drm-3")
    assert "give --period 16ms" in refused(*flags, "--sounding", "--period", period)


def test_a_sounding_is_not_taken_for_a_carrier(command, refused, tmp_path):
    flags = received_sounding(tmp_path, preset="drm-3")
    assert "give --sounding --period 16ms" in refused(*flags)
    status, _, log = command(*flags, "--offset", "125", "--bandwidth", "40")
    assert (status, "note: this is a sounding" in log) == (0, True)


def test_a_modulated_carrier_is_not_taken_for_a_sounding(measure):
    turns = 2 * np.pi * np.arange(60 * RATE) * 16 / 128
    measure((1 + 0.9 * np.cos(turns)) * tone(60) + 0.01 * white(60 * RATE), "--bandwidth", "50")


@pytest.mark.parametrize(("spread", "noted"), [(8, False), (15, True), (20, True)])
def test_fading_too_fast_for_the_period_is_noted(command, tmp_path, spread, noted):
    status, _, log = command(*received_sounding(tmp_path, doppler_spread=spread), "--sounding")
    assert ("too long for this fading" in log) == noted
    assert noted or status == 0


def test_a_spread_that_a_drift_has_widened_is_noted(measure):
    found = measure(Channel(RATE, doppler_spread=1, seed=1).apply(tone(300, 0.01)))
    assert "wanders by 1.7 Hz" in found["notes"][0]
