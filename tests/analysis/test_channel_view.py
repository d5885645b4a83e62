"""The picture of a channel: what it shows is what the signal meets."""

import os
import subprocess
import sys

import numpy as np
import pytest

from ionosim import AudioChannel, Channel
from ionosim.analysis.channel_view import ChannelView
from support import assert_agrees, channels

IN_A_WINDOW = """
from PyQt5 import Qt
from gnuradio import blocks, gr, ionosim
application, flowgraph = Qt.QApplication([]), gr.top_block()
block = ionosim.channel(48e3, preset="ccir-poor", snr=20, signal_power=1)
scope, wrong = ionosim.channel_scope(block, span=2), ionosim.channel_scope(lambda: flowgraph)
scope.show()
application.processEvents()
flowgraph.connect(blocks.vector_source_c([0.1] * 200000), block, blocks.null_sink(8))
flowgraph.run()
scope.refresh()
print(scope.view.statistics.figures()[1].measured, scope.view.times[-1], wrong.view)
"""


def measured(view):
    return {figure.name: (figure.set, figure.measured) for figure in view.statistics.figures()}


def test_the_measured_figures_agree_with_theory():
    keywords = {"delays": [0, 2e-3], "gains_db": [0, -6], "gamma2": 1, "doppler_spread": 3}
    keywords |= {"branches": 2, "branch_correlation": 0.6, "doppler_shift": 7, "doppler_rate": 0.01}
    names = ["mean gain", "rms path delay", "S4", "Doppler spread", "branch correlation"]
    theory = [0, 2e-3 * 10**-0.3 / (1 + 10**-0.6), 0.75**0.5, 3, 0.6]
    views = [measured(ChannelView.ahead_of(channel, 1)) for channel in channels(8e3, **keywords)]
    assert [views[0][name][0] for name in names] == pytest.approx(theory, abs=1e-9)
    trials = [[view[name][1] for name in names] for view in views]
    assert_agrees(trials, theory, [0.1, 2e-5, 0.02, 0.15, 0.03])


@pytest.mark.parametrize("sideband", [None, "upper", "lower"])
def test_the_map_is_what_a_tone_meets(sideband):
    keywords = {"preset": "drm-3", "seed": 1}
    channel = AudioChannel(8e3, sideband, **keywords) if sideband else Channel(8e3, **keywords)
    view = ChannelView.ahead_of(channel, span=2)
    tone = np.exp(2j * np.pi * view.frequencies[70] / 8e3 * np.arange(17000))
    at = np.round(view.times[9:] * 8e3).astype(int)
    expected = view.response[9:, 70] * tone[at]
    output = channel.apply(tone.real if sideband else tone)[at]
    assert output == pytest.approx(expected.real if sideband else expected, abs=0.02)


def test_the_delay_profile_peaks_at_each_path_with_its_power():
    channel = Channel(20e6, delays=[1e-3, 3e-3], gains_db=[0, -20], normalize=False)
    delays, powers = ChannelView.ahead_of(channel).delay_profile()
    for delay, power in ((1e-3, 1), (3e-3, 0.01)):
        near = np.abs(delays - delay) < 5e-4
        assert delays[near][powers[near].argmax()] == pytest.approx(delay, abs=3e-5)
        assert powers[near].max() == pytest.approx(power, rel=0.03)


def test_the_picture_follows_a_timeline_and_leaves_the_channel_alone(tmp_path):
    channel = Channel(
        8e3,
        timeline=[
            {"time": 0, "sigma_phi": 0},
            {"time": 50, "sigma_phi": 0},
            {"time": 60, "sigma_phi": 2},
        ],
    )
    levels = np.abs(ChannelView.ahead_of(channel).gains[:, 0])
    assert (np.ptp(levels[:200]), np.ptp(levels[220:]) > 0.3) == (0, True)
    channel.plot(tmp_path / "channel.svg")
    assert (channel.position, "<svg" in (tmp_path / "channel.svg").read_text()) == (0, True)


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--link hf --distance 2000km --frequency 30MHz --when-closed mute",
        "--link sat --frequency 400MHz --fading screen --sigma-phi 0.5 --faraday",
        "--link mw --distance 120km --frequency 750kHz --median-drift 5 --ssb-filter 300:3000",
        "--fading phase --sigma-phi 1 --doppler-spread 0 --clock-error 100",
    ],
)
def test_the_command_draws_any_kind_of_channel(flags, tmp_path, command):
    assert command("plot", tmp_path / "a.png", "--json", *flags.split())[0] == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_the_scope_shows_the_true_snr_of_a_running_block():
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run(
        [sys.executable, "-c", IN_A_WINDOW], env=environment, capture_output=True, text=True
    )
    snr, time, wrong = done.stdout.splitlines()[-1].split()
    assert (float(snr), float(time)) == pytest.approx((0, 200000 / 48e3), abs=0.01)
    assert (wrong, "the scope needs a channel block" in done.stderr) == ("None", True)
