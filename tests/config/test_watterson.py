"""Watterson's channels without a file: delays and gains_db, and a preset with another spread."""

import json

import numpy as np
import pytest

from ionosim import Channel, ParameterError
from ionosim.analysis import estimators
from ionosim.ber import reference_modem, sweep
from support import assert_agrees, channels, white


@pytest.mark.parametrize(
    "delays", [["0", "2ms"], ["0,", "2ms"], ["0 2ms"], ["0", "2", "ms"], ["0;", "2e-3"]]
)
def test_two_delays_and_a_spread_are_ccir_poor(delays, tmp_path, command):
    signal = white(5000)
    signal.tofile(tmp_path / "in.cf32")
    files = tmp_path / "in.cf32", tmp_path / "out.cf32"
    command(
        "apply", *files, "--rate", "8k", "--delays", *delays, "--doppler-spread", "1", "--seed", "1"
    )
    expected = Channel(8e3, preset="ccir-poor", seed=1).apply(signal)
    assert np.array_equal(np.fromfile(files[1], np.complex64), expected)


def test_without_fading_keywords_the_echoes_are_steady(tmp_path, command):
    output = Channel(1e3, delays=[0, 0.003], gains_db=[0, -20], normalize=False).apply([1, 0, 0, 0])
    assert output == pytest.approx([1, 0, 0, 0.1])
    _, report, _ = command(
        "plot", tmp_path / "a.png", "--delays", "0", "1ms", "--gains-db", "0", "-10", "--json"
    )
    figures = {figure["name"]: figure["set"] for figure in json.loads(report)["figures"]}
    assert figures["rms path delay"] == pytest.approx(1e-3 * 0.1**0.5 / 1.1)


def test_another_spread_moves_a_presets_fading_paths_and_leaves_the_steady_ones():
    trials = []
    for channel in channels(1e3, preset="drm-2", doppler_spread=5):
        steady, fading = channel.path_gains(np.arange(0, 200_000, 10))
        assert np.ptp(np.abs(steady)) == 0
        trials.append(estimators.doppler_spread(fading, 0.01))
    assert_agrees(trials, 5, 0.15)


def test_a_presets_spread_is_swept():
    modem, over = reference_modem("dbpsk", 100), {"doppler_spread": [1, 10]}
    points = sweep(modem, over, bits=1e5, workers=1, preset="ccir-flat-slow", seed=1)["points"]
    for point, spread in zip(points, (1, 10), strict=True):
        floor = (1 - np.exp(-((np.pi * spread / 100) ** 2) / 2)) / 2
        assert point["ci_low"] < floor < point["ci_high"]


def test_a_slider_can_take_the_delays_anywhere():
    channel = Channel(1e3, delays="[0, 2 ms]", doppler_spread=1)
    for delay in np.arange(1, 200) * 1e-5:
        channel.update(delays=[0, delay])
        assert channel.profile[1].delay == delay


def test_delays_take_a_presets_place_while_running():
    channel = Channel(8e3, preset="drm-3")
    channel.update(delays=[0, 1e-3], gamma2=0)
    assert [path.delay for path in channel.profile] == [0, 1e-3]


@pytest.mark.parametrize(
    ("keywords", "reason"),
    [
        ({"gains_db": [0, -3]}, "gains_db needs delays"),
        ({"delays": [0, 1e-3], "gains_db": [0]}, "gains_db has 1 values, but delays has 2"),
        ({"delays": [0], "preset": "awgn"}, "delays and preset contradict"),
        ({"delays": [-1e-3]}, "delays = -1 ms is out of range"),
    ],
)
def test_delays_that_do_not_fit_are_refused(keywords, reason):
    with pytest.raises(ParameterError, match=reason):
        Channel(8e3, **keywords)
