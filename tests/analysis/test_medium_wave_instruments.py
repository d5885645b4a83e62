"""What `measure` finds in medium-wave records: speed, height, and the ratio of the waves."""

import json
import math

import numpy as np
import pytest
from scipy.io import wavfile

from ionosim import Channel
from ionosim.analysis.sounding import Sounder

LINK = {"link": "mw", "distance": 150e3, "frequency": 750e3, "signal_power": 1, "snr": 25}
HOUR = 3600
HERTZ_PER_SPEED = -2 * 0.8012 * 750e3 / 299792458
"""At 150 km, under a layer at 100 km."""


@pytest.fixture
def measured(command, tmp_path):
    def run(gains, *more, km=150):
        flags = "--distance", f"{km}km", "--frequency", "750kHz", "--stereo", "iq", "--json"
        status, output, notes = command("measure", saved(tmp_path / "in.wav", gains), *flags, *more)
        assert status == 0, notes
        return json.loads(output)

    return run


def saved(file, gains, rate=1):
    wavfile.write(file, rate, np.ascontiguousarray(np.atleast_2d(gains).T, "c8").view("f4"))
    return file


def record(hours, seed=1, **keywords):
    channel = Channel(1, seed=seed, **LINK | {"doppler_shift": 0.123} | keywords)
    return channel.apply(np.ones(hours * HOUR + 60))[..., 30:-30]


@pytest.mark.parametrize(
    ("km", "speed", "ratio", "hours", "stated"),
    [
        (150, 3, 0, 1, 0.05),
        (150, -1, -3, 1, 0.1),
        (150, 0.3, 6, 3, 0.15),
        (1000, 3, 0, 3, 0.1),
        (1000, -1, 0, 3, 0.2),
    ],
)
def test_a_set_speed_is_recovered_within_what_the_manual_states(
    measured, km, speed, ratio, hours, stated
):
    own = {"distance": km * 1e3, "vertical_speed": speed, "ground_to_sky": ratio}
    found = [measured(record(hours, seed, **own), km=km)["vertical_speed"] for seed in range(6)]
    # Nine of ten are to lie within it; that three of six do not has a chance of 1.6 %.
    assert np.count_nonzero(np.abs(np.divide(found, speed) - 1) > stated) < 3


def test_one_steady_ray_over_a_curved_earth_gives_its_speed(measured):
    gains = 1 + 0.5 * np.exp(-2j * np.pi * 2 * 2 * 0.2333 * 750e3 / 299792458 * np.arange(3 * HOUR))
    assert measured(gains, km=1000)["vertical_speed"] == pytest.approx(2, rel=0.02)


def test_without_a_ground_wave_the_speed_needs_an_exact_offset(measured):
    gains = record(3, distance=1000e3, vertical_speed=3, doppler_shift=0)
    assert "may be mere fading" in " ".join(measured(gains, km=1000)["notes"])
    found = measured(gains, "--offset", 0, km=1000)
    assert found["vertical_speed"] == pytest.approx(3, rel=0.15)
    assert "locked to a standard" in " ".join(found["notes"])


def test_with_a_drifting_oscillator_the_envelope_gives_the_speed(measured):
    time = np.arange(HOUR)
    found = measured(
        (1 + 0.5 * np.exp(4j * np.pi * HERTZ_PER_SPEED * time)) * np.exp(2e-5j * time**2)
    )
    assert found["vertical_speed"] == pytest.approx(2, rel=0.01)
    assert any("has no sign" in note for note in found["notes"])


def test_of_two_steady_waves_the_offset_names_the_ground_wave(measured):
    gains = 1 + 2 * np.exp(4j * np.pi * HERTZ_PER_SPEED * np.arange(HOUR))
    assert "other sign" in " ".join(measured(gains)["notes"])
    assert "other sign" in " ".join(measured(gains, "--offset", -0.1)["notes"])
    assert measured(gains, "--offset", 0)["vertical_speed"] == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize("millihertz", [0.3, 1, 3])
def test_an_oscillators_slow_drift_is_taken_out(measured, millihertz):
    gains = record(1, vertical_speed=2, ground_to_sky=3)
    drift = np.exp(1j * np.pi * millihertz * 1e-3 / HOUR * np.arange(HOUR) ** 2)
    found = measured(gains * drift)["vertical_speed"]
    assert found == pytest.approx(measured(gains)["vertical_speed"], rel=0.03)


def test_dc_and_a_second_carrier_are_left_out_and_a_log_of_the_level_has_no_sign(measured):
    gains, time = record(1, vertical_speed=2, ground_to_sky=3), np.arange(HOUR)
    clean = measured(gains)["vertical_speed"]
    for other in (0.1, 0.3 * np.exp(-0.4j * np.pi * time)):
        assert measured(gains + other)["vertical_speed"] == pytest.approx(clean, rel=0.03)
    beside_dc = measured(gains + 3, "--offset", 0.123)
    assert beside_dc["vertical_speed"] == pytest.approx(clean, rel=0.05)
    level = measured(np.abs(1 + 0.5 * np.exp(4j * np.pi * HERTZ_PER_SPEED * time)))
    assert (level["vertical_speed"], level["vertical_speed_error"]) == (
        pytest.approx(2, rel=0.01),
        None,
    )


def test_windows_keep_the_files_time_across_silence(measured):
    frames = [{"time": 7200, "vertical_speed": speed} for speed in (3, -2)]
    gains = record(3, timeline=frames, ground_to_sky=3)
    gains[:1200] = gains[3600:4800] = 0
    windows = measured(gains, "--window", 1150, "--window-step", 1200)["windows"]
    expected = [None, 3, 3, None, 3, 3, -2, -2, -2]
    assert [window["vertical_speed"] for window in windows] == pytest.approx(expected, abs=0.4)


def test_windows_follow_a_layer_that_turns_round(measured):
    frames = [{"time": 0, "vertical_speed": 3}, {"time": 3 * HOUR, "vertical_speed": -3}]
    gains = record(3, timeline=frames, ground_to_sky=3)
    found = measured(gains, "--window", "30min", "--window-step", "5min")
    times, speeds = np.transpose([list(window.values()) for window in found["windows"]])
    assert times[:2] == pytest.approx([900, 1200])
    assert np.sqrt(np.mean((speeds - np.interp(times, [0, 3 * HOUR], [3, -3])) ** 2)) < 0.15
    assert found["least_speed"] == pytest.approx(1 / 1800 / -HERTZ_PER_SPEED, rel=0.01)


@pytest.mark.parametrize(("km", "ratio"), [(60, 10), (150, -10), (150, 0), (300, 6)])
def test_a_loop_and_a_whip_give_the_ratio_within_a_tenth(measured, km, ratio):
    gains = record(4, distance=km * 1e3, ground_to_sky=ratio, rx_antennas="loop whip")
    drifting = gains * np.exp(1e-7j * np.arange(gains.shape[1]) ** 2)
    found = measured(drifting, "--antennas", "loop,whip", km=km)
    assert 10 ** ((found["ground_to_sky"] - ratio) / 20) == pytest.approx(1, abs=0.1)
    assert "ratio is in doubt" not in " ".join(found["notes"])


def test_dc_on_a_loop_and_a_whip_is_left_out_of_the_ratio_and_the_balance(measured, tmp_path):
    own, dc = {"rx_antennas": "loop whip", "ground_to_sky": 0}, [[0.3], [-0.2j]]
    gains, by_day = record(2, **own), record(1, time_of_day="day", **own)
    clean = measured(gains, "--antennas", "loop,whip")["ground_to_sky"]
    for flags in ((), ("--balance", saved(tmp_path / "day.wav", by_day + dc))):
        found = measured(gains + dc, "--antennas", "loop,whip", *flags)
        assert found["ground_to_sky"] == pytest.approx(clean, abs=0.1)
        assert "ratio is in doubt" not in " ".join(found["notes"])


def test_the_whip_is_balanced_by_day_or_by_hand_and_a_wrong_gain_is_noticed(measured, tmp_path):
    own, unequal = {"rx_antennas": "whip loop", "ground_to_sky": 3}, [[0.5j], [1]]
    by_day = saved(tmp_path / "day.wav", record(1, time_of_day="day", **own) * unequal)
    gains, order = record(4, **own) * unequal, ("--antennas", "whip,loop")
    for flags in (("--balance", by_day), ("--whip-gain", -6.02, "--whip-phase", 90)):
        found = measured(gains, *order, *flags)
        assert found["ground_to_sky"] == pytest.approx(3, abs=20 * math.log10(1.1))
        assert found["whip_phase"] == pytest.approx(90, abs=0.5)
    assert "ratio is in doubt" in " ".join(measured(gains, *order)["notes"])
    assert "holds a sky wave" in " ".join(
        measured(gains, *order, "--balance", tmp_path / "in.wav")["notes"]
    )


def test_a_sounding_gives_the_heights_of_the_layers(command, tmp_path):
    own = {
        "frequency": 1.5e6,
        "sky_modes": "e+f",
        "ground_to_sky": 0,
        "snr": 40,
        "signal_power": "auto",
    }
    sent = np.tile(Sounder(24_000, 0.016).one_period(), 300)

    def heights(**more):
        file = saved(
            tmp_path / "s.wav", Channel(24_000, seed=1, **LINK | own | more).apply(sent), 24_000
        )
        found = json.loads(
            command(
                "measure", file, "--stereo", "iq", "--sounding", "--distance", "150km", "--json"
            )[1]
        )
        return [mode.get("height") for mode in found["modes"]]

    assert heights() == pytest.approx([None, 100e3, 220e3], abs=1e3)
    assert heights(ground_to_sky=-60, time_compression=100) == [None, None]
