"""An SSB receiver does not hear the other sideband, whatever has put a signal there."""

import copy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionosim import AudioChannel, Chain, Channel, IonosimWarning
from support import assert_agrees, in_pieces, white

RATE = 8000
REJECTED = 10 ** (-50 / 20)


def tone(hertz, seconds=1, rate=RATE):
    return np.cos(2 * np.pi * hertz / rate * np.arange(round(seconds * rate)))


def amplitude(audio):
    return np.sqrt(2 * np.mean(audio**2))


def line(audio, hertz):
    window = np.blackman(len(audio))
    return (
        2
        * abs(np.sum(audio * window * np.exp(-2j * np.pi * hertz / RATE * np.arange(len(audio)))))
        / window.sum()
    )


@pytest.mark.parametrize(
    "rig", [{}, {"ssb_filter": "300:2700"}, {"amplifier_backoff": 30}, {"alc_overshoot": 6}]
)
@pytest.mark.parametrize(("sideband", "sense"), [("upper", 1), ("lower", -1)])
@pytest.mark.parametrize("shift", [-3000, -1700, 2700, -4000])
def test_a_tone_that_is_shifted_out_of_the_sideband_is_not_heard(shift, sideband, sense, rig):
    """Above half the sample rate it would alias into the other sideband."""
    keywords = rig | {"doppler_shift": sense * shift, "signal_power": 0.5, "on_warning": None}
    heard = AudioChannel(RATE, sideband, **keywords).apply(tone(1500))
    assert amplitude(heard[400:-400]) < REJECTED


@pytest.mark.parametrize("rig", [{}, {"alc_overshoot": 6, "alc_attack": 1e-3}])
def test_what_stays_in_the_sideband_keeps_its_level_and_its_snr(rig):
    sent, keywords = tone(1000) + tone(2500), rig | {"doppler_shift": -1500, "seed": 1}
    clean = AudioChannel(RATE, signal_power=1e-3, on_warning=None, **keywords).apply(sent)
    assert line(clean[400:-400], 1000) == pytest.approx(1, abs=2e-3)
    assert line(clean[400:-400], 500) < REJECTED
    channel = AudioChannel(RATE, snr=10, signal_power="auto", **keywords)
    channel.apply(sent)
    assert channel.measured_power == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("change", [{"doppler_shift": -3000}, {"doppler_rate": -6000}])
def test_a_shift_that_begins_live_is_rejected_too_and_without_a_click(change):
    channel, sent = AudioChannel(RATE), tone(1500, 0.8)
    before = channel.process(sent[:1003])
    channel.update(**change)
    heard = np.append(before, channel.process(sent[1003:]))
    assert channel.latency == 64
    assert amplitude(heard[4000:]) < REJECTED
    assert np.abs(heard).max() < 1.01
    channel.update(doppler_shift=None, doppler_rate=None)
    channel.seek(0)
    assert line(channel.apply(sent)[200:-200], 1500) == pytest.approx(1, abs=2e-3)


def test_the_second_half_of_a_pass_is_not_mirrored():
    link = {"link": "sat", "frequency": 437e6, "orbit_height": 8e5, "peak_elevation": 80, "beta": 0}
    channel, sent = AudioChannel(48e3, pass_doppler=True, **link), tone(1500, 0.2, 48e3)
    for share, wanted in ((0.1, 1), (0.9, 0)):
        channel.seek(round(share * channel.duration * 48e3))
        assert amplitude(channel.apply(sent)[1000:-1000]) == pytest.approx(wanted, abs=REJECTED)


@pytest.mark.parametrize(("sideband", "sense"), [("upper", 1), ("lower", -1)])
def test_paths_that_shift_apart_are_each_judged_by_their_own_shift(sideband, sense):
    paths = [{"doppler_shift": -2500 * sense}, {"doppler_shift": 200 * sense}]
    others = {"interferers": "600:0", "keyed_db": 0, "keying_offset": 3000, "signal_power": 0.5}
    keywords = others | {"normalize": False, "seed": 1, "on_warning": None}
    heard = AudioChannel(RATE, sideband, paths=paths, **keywords).apply(tone(1500))[400:-400]
    alike = AudioChannel(RATE, sideband, paths=paths[1:], **keywords).apply(tone(1500))[400:-400]
    assert heard == pytest.approx(alike, abs=2 * REJECTED)
    assert [line(heard, hertz) for hertz in (600, 1700)] == pytest.approx([1, 1], abs=2e-3)


def test_the_receivers_own_filter_leaves_the_noise_at_its_level():
    paths, trials = [{"doppler_shift": -2500}, {}], []
    for seed in range(24):
        noise = AudioChannel(RATE, paths=paths, snr=0, seed=seed).process(np.zeros(2**14))
        trials.append(np.mean(np.abs(np.fft.rfft(noise)[1024:7168]) ** 2) / 2**14)
    assert_agrees(trials, RATE / 2 / 3000, 0.02)


def test_paths_that_shift_apart_only_after_a_live_change_draw_a_warning():
    with pytest.warns(IonosimWarning, match="may come back mirrored"):
        AudioChannel(RATE).update(paths=[{"doppler_shift": -2500}, {}])


def test_an_interferer_in_the_other_sideband_is_not_heard_and_draws_a_warning():
    with pytest.warns(IonosimWarning, match="-1 kHz lies in the other sideband"):
        channel = AudioChannel(RATE, interferers="-1000:0, 700:-3")
    heard = channel.apply(np.zeros(RATE))
    assert [line(heard, 1000), line(heard, 700)] == pytest.approx([0, 1], abs=2e-3)


@given(st.lists(st.integers(0, 1500), max_size=6), st.booleans())
def test_the_moving_filter_minds_neither_the_cuts_nor_a_copy(cuts, compresses):
    keywords = {"doppler_rate": -4000, "amplifier_backoff": 9 if compresses else None, "seed": 1}
    whole, cut = (Chain(RATE, audio=True, on_warning=None, **keywords) for _ in range(2))
    for sent in np.split(white(3000).real, 2):
        assert np.array_equal(whole.process(sent), in_pieces(cut.process, sent, cuts))
        for chain in (whole, cut):
            chain.update(doppler_shift=2000)
        cut = copy.deepcopy(cut)


@pytest.mark.parametrize("rig", [{}, {"amplifier_backoff": 40}, {"ssb_filter": "100:3900"}])
@pytest.mark.parametrize("name", ["gains_db", "swept_db"])
def test_a_timeline_on_audio_acts_when_it_does_in_iq(name, rig):
    values = {"gains_db": ([-60], [0]), "swept_db": (-60, 0)}[name]
    frames = [{"time": 0.5, name: value} for value in values]
    keywords = {"delays": [0], "normalize": False, "sweep_span": 1, "sweep_rate": 1, "seed": 1}
    keywords |= {"timeline": frames, "signal_power": 0.5, "on_warning": None}
    sent = tone(2000) if name == "gains_db" else np.zeros(RATE)
    energy = np.sum(AudioChannel(RATE, **rig, **keywords).apply(sent)[:6000] ** 2)
    in_iq = np.sum(
        np.abs(Channel(RATE, **keywords).apply(np.abs(sent).max() * np.full(RATE, 0.5**0.5))[:6000])
        ** 2
    )
    # Each sample by which it came early would add a half.
    assert energy == pytest.approx(in_iq, abs=3)
    assert in_iq == pytest.approx((2000 - 50) / 2, abs=3)


@pytest.mark.parametrize("changes", [[], [{"doppler_rate": 0}]])
@pytest.mark.parametrize("paths", [None, [{}, {"doppler_shift": 60}]])
def test_a_drift_that_has_left_the_sideband_does_not_come_round_again(changes, paths):
    channel = AudioChannel(RATE, doppler_rate=-50, paths=paths)
    channel.seek(160 * RATE)
    for change in changes:
        channel.update(**change)
    assert amplitude(channel.apply(tone(1000))) < REJECTED


def test_the_filter_allows_for_the_delay_of_the_paths():
    frames = [
        {"time": t, "doppler_shift": hertz} for t, hertz in ((1, 0), (1, -3000), (2, -3000), (2, 0))
    ]
    frames = [{"time": 0.2, "delays": [0]}, {"time": 0.2, "delays": [0.15]}, *frames]
    heard = AudioChannel(RATE, timeline=frames).apply(tone(1500, 2.5))
    parts = heard[6000:7900], heard[8200:15900], heard[16200:18000]
    assert list(map(amplitude, parts)) == pytest.approx([1, 0, 1], abs=REJECTED)
