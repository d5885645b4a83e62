"""`measure --save` writes a scenario that fades as its record does, or says that it does not."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from ionosim import Channel

CARRIERS = Path(__file__).resolve().parents[3] / "shared/data/carriers"
RATE = 10


def figures(gains):
    """S4, the count of 10 dB fades, and the intensity's correlation time in samples."""
    intensity = np.abs(gains.astype(complex)) ** 2
    intensity /= intensity.mean()
    alike = signal.correlate(intensity - 1, intensity - 1, method="fft")[len(gains) - 1 :]
    fades = np.sum((intensity[1:] < 0.1) & (intensity[:-1] >= 0.1))
    return intensity.std(), fades, np.argmax(alike < alike[0] / np.e)


def agree(one, other):
    (s4, *rest), (other_s4, *others) = figures(one), figures(other)
    return abs(s4 - other_s4) < 0.1 and np.abs(np.log(np.divide(rest, others))).max() < np.log(1.5)


@pytest.fixture
def saved(command, tmp_path):
    def run(record, *flags):
        record.astype("c8").tofile(tmp_path / "in.cf32")
        files = tmp_path / "in.cf32", "--save", tmp_path / "s.yaml"
        status, output, log = command("measure", *files, "--rate", RATE, "--json", *flags)
        assert status == 0, log
        channel = Channel(RATE, scenario=tmp_path / "s.yaml", seed=9, on_warning=pytest.fail)
        return json.loads(output), channel.apply(np.ones(len(record)))

    return run


def test_a_wandering_shift_is_not_taken_for_fading(saved, tmp_path):
    time = np.arange(12_000) / RATE
    turning = np.exp(2j * np.pi * np.cumsum(0.8 * np.sin(time / 100)) / RATE)
    record = Channel(RATE, gamma2=1, doppler_spread=0.2, seed=1).apply(np.ones(len(time))) * turning
    found, replay = saved(record, "--plot", tmp_path / "both.svg")
    assert (found["replay_matches"], agree(replay, record)) == (True, True)
    assert found["doppler_wander"] == pytest.approx(0.8 / 2**0.5, rel=0.15)
    assert found["fading_doppler_spread"] == pytest.approx(0.2, rel=0.25)
    assert "<svg" in (tmp_path / "both.svg").read_text()


def test_a_slow_level_gives_an_s4_above_rayleighs(saved):
    level = 10 ** (7 * np.sin(np.arange(12_000) / 500) / 20)
    record = Channel(RATE, doppler_spread=1.5, seed=1).apply(np.ones(12_000)) * level
    found, replay = saved(record)
    assert (figures(record)[0] > 1.5, found["replay_matches"]) == (True, True)
    assert found["slow_level_deviation"] == pytest.approx(7 / 2**0.5, rel=0.15)
    assert np.mean(np.abs(replay) ** 2) == pytest.approx(1, rel=0.15)


def test_where_the_replay_parts_from_the_record_it_is_said(saved):
    """Two steady rays beat at a rate that no keyframes follow, and with a null in every beat."""
    record = 1 + 0.9 * np.exp(2j * np.pi * 1.1 * np.arange(3000) / RATE)
    found, replay = saved(record + Channel(RATE, snr=40, seed=1).apply(np.zeros(3000)))
    assert (found["replay_matches"], agree(replay, record)) == (False, False)
    assert any("does not match the record: its" in note for note in found["notes"])


def test_a_gap_is_no_fade_and_a_stretch_can_be_chosen(saved):
    record = Channel(RATE, gamma2=20, doppler_spread=0.5, seed=1).apply(np.ones(9000))
    s4 = figures(record)[0]
    record[3000:4000] = np.nan
    assert saved(record)[0]["s4"] == pytest.approx(s4, rel=0.1)
    found, _ = saved(record, "--start", "7min", "--end", 800)
    assert (found["duration"], any("cut out" in note for note in found["notes"])) == (380, False)


@pytest.mark.interop
@pytest.mark.skipif(not CARRIERS.is_dir(), reason="the folder of real recordings is absent")
@pytest.mark.parametrize(
    "name",
    ["storm_chu7M85_0510T22", "w2naf_25M_0408T18", "w2naf_5M_0408T03", "w2naf_chu7M85_0408T16"],
)
def test_real_carriers_are_matched(saved, name):
    record = np.fromfile(CARRIERS / f"{name}.cf32", "c8")
    found, replay = saved(record)
    assert (found["replay_matches"], agree(replay, record)) == (True, True)
