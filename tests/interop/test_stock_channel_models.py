"""The conversions of docs/from-channel-model.md, held against GNU Radio's own channel blocks."""

import numpy as np
import pytest
from gnuradio import channels

from flowgraphs import run_block
from ionosim import Channel
from ionosim.analysis import estimators
from support import TRIALS, assert_agrees

pytestmark = pytest.mark.interop
RATE = 8e3


def through(block, signal):
    [sink] = run_block(block, signal, most=None)
    return np.array(sink.data())


def test_offset_epsilon_and_taps():
    epsilon, offset, taps = 1.001, 0.01, [1, 0, 0.5j]
    tone = np.exp(2j * np.pi * 0.05 * np.arange(20000))
    theirs = through(channels.channel_model(0, offset, epsilon, taps, 0), tone)
    paths = [
        {"delay": n / RATE, "gain": abs(tap), "phase": np.angle(tap)} for n, tap in enumerate(taps)
    ]
    keywords = {"doppler_shift": offset * RATE, "clock_error": (1 / epsilon - 1) * 1e6}
    ours = Channel(RATE, paths=paths, normalize=False, **keywords).apply(tone)
    # How much of its end the stock block keeps back depends on the scheduler.
    assert len(theirs) <= len(ours) == pytest.approx(len(tone) / epsilon, abs=1)
    # They shift after resampling and we before, which differs by offset times (epsilon − 1).
    turns = [
        np.angle(np.mean(y[101:-100] * y[100:-101].conj())) / 2 / np.pi for y in (ours, theirs)
    ]
    assert turns[0] == pytest.approx(turns[1], abs=1.5e-5)
    assert np.abs(ours[100:-100]).mean() == pytest.approx(
        np.abs(theirs[100:-100]).mean(), rel=0.002
    )


def test_noise_voltage():
    blocks = (channels.channel_model(0.3, 0, 1, [1], seed + 1) for seed in range(TRIALS))
    trials = [estimators.power(through(block, np.zeros(20000))) for block in blocks]
    assert_agrees(trials, Channel(RATE, snr=-20 * np.log10(0.3), signal_power=1).noise_power, 0.003)


def rms_doppler(gains):
    return np.sqrt(estimators.power(np.diff(gains)) / estimators.power(gains)) * RATE / 2 / np.pi


def test_the_fading_models_doppler_and_k():
    maximum = 10
    ours = Channel(RATE, doppler_spread=2**0.5 * maximum, seed=1).apply(np.ones(2_000_000))
    blocks = (
        channels.fading_model(32, maximum / RATE, False, 0, seed + 1) for seed in range(TRIALS)
    )
    assert_agrees(
        [rms_doppler(through(block, np.ones(50000))) for block in blocks], maximum / 2**0.5, 0.4
    )
    assert rms_doppler(ours) == pytest.approx(maximum / 2**0.5, rel=0.03)

    blocks = (channels.fading_model(32, 0.01, True, 4, seed + 1) for seed in range(TRIALS))
    s4 = Channel(RATE, gamma2=4).profile[0].describe()["s4"]
    assert_agrees([estimators.s4(through(block, np.ones(50000))) for block in blocks], s4, 0.03)
