"""The rig and the interference beside the other features, and in the front ends."""

import copy
import json
import pickle

import numpy as np
import pytest
from gnuradio import ionosim
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special
from scipy.io import wavfile

from flowgraphs import run_block
from ionosim import Chain, Channel, IonosimWarning, ParameterError
from ionosim.ber import reference_modem
from ionosim.ber.expected import ideal_ber
from ionosim.ber.plan import plan_job, with_burst
from ionosim.verify import verify
from support import Disagrees, assert_agrees, in_pieces, white

RATE = 8000
TRANSMITTER = {"amplifier_backoff": 3, "alc_overshoot": 4, "alc_release": 0.02}
RECEIVER = {"agc": "data", "phase_noise": 8}
OTHERS = {"pulsed_db": 3, "swept_db": -9, "keyed_db": -3, "keying_speed": 100}
ALL = TRANSMITTER | RECEIVER | OTHERS | {"slow_fading": 4, "snr": 15, "seed": 1}
FRAMES = [
    {"time": 0.1, "signal_power": 1, "swept_db": -20},
    {"time": 0.3, "signal_power": 3, "swept_db": 0},
]
KINDS = {
    "measured": ALL | {"signal_power": "auto", "preset": "ccir-poor", "branches": 2, "threads": 2},
    "audio": ALL | {"audio": True, "ssb_filter": "300:2700", "signal_power": "auto", "branches": 2},
    "timeline": ALL | {"swept_db": None, "timeline": FRAMES, "clock_error": 300, "headroom": 6},
}
SIGNAL = white(5000) * np.repeat([0, 1, 0, 3, 1], 1000).astype(np.float32)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=4)
@given(st.lists(st.integers(0, 2500), max_size=6), st.sampled_from([0, 2**50 + 7]))
def test_the_bits_do_not_depend_on_the_cuts_or_on_a_copy(kind, cuts, start):
    whole, cut = (Chain(RATE, on_warning=None, **KINDS[kind]) for _ in range(2))
    for chain in (whole, cut):
        chain.seek(start)
    for half in np.split(SIGNAL.real if whole.audio else SIGNAL, 2):
        assert np.array_equal(whole.process(half), in_pieces(cut.process, half, cuts))
        for chain in (whole, cut):
            chain.update(pulsed_db=-5, signal_power=2)
        cut = pickle.loads(pickle.dumps(copy.deepcopy(cut)))


@pytest.mark.parametrize("kind", KINDS)
def test_a_rewind_and_the_given_keywords_repeat_the_run(kind):
    chain = Chain(RATE, on_warning=None, **KINDS[kind])
    sent = SIGNAL.real if chain.audio else SIGNAL
    first = chain.apply(sent)
    chain.seek(0)
    assert np.isfinite(first).all()
    assert np.array_equal(chain.apply(sent), first)
    assert np.array_equal(Chain(RATE, on_warning=None, **chain.given).apply(sent), first)


@pytest.mark.parametrize("gap", [300, 10**4])
def test_a_skip_is_as_good_as_silence(gap):
    keywords = TRANSMITTER | RECEIVER | {"doppler_spread": 2, "latency": 50, "signal_power": 1}
    skipping, waiting = (Channel(RATE, seed=1, **keywords) for _ in range(2))
    burst = white(1000)
    skipping.process(burst)
    skipping.skip(gap)
    waiting.process(np.append(burst, np.zeros(gap)))
    assert skipping.process(burst)[50:] == pytest.approx(waiting.process(burst)[50:], rel=1e-4)


def test_the_back_off_follows_signal_power_and_a_frozen_copy_holds_it():
    frames = [{"time": 0, "signal_power": 1}, {"time": 1, "signal_power": 4}]
    chain = Channel(RATE, amplifier_backoff=0, timeline=frames)
    powers = 1 + 3 * np.arange(RATE) / RATE
    assert_allclose(chain.apply(np.sqrt(powers)), np.sqrt(powers) / 2**0.25, rtol=1e-4)
    chain.seek(RATE // 2 + chain.latency)
    assert chain.frozen().apply(np.full(RATE, 2.5**0.5)) == pytest.approx(2.5**0.5 / 2**0.25)


def test_the_gain_outputs_hold_the_receiver_and_not_the_interference():
    keywords = RECEIVER | {"doppler_spread": 3, "slow_fading": 4, "branches": 2, "headroom": 3}
    sent = white(2000)
    output, gains = Chain(RATE, seed=1, **keywords).process_with_gains(sent)
    assert_allclose(output, gains * sent, rtol=1e-4)
    assert np.all(Channel(RATE, **OTHERS).process_with_gains(sent)[1] == 1)


def test_the_readouts_hold_the_phase_noise():
    chain = Channel(RATE, phase_noise=30, delays=[0, 1e-3], doppler_spread=2, branches=2, seed=1)
    times = np.arange(100, 900)
    met = chain.apply(np.ones(1000))[:, times]
    assert chain.path_gains(times).sum(axis=1) == pytest.approx(met, abs=1e-4)
    assert chain.frequency_response([0], times)[..., 0] == pytest.approx(met, abs=1e-4)


def test_true_gains_say_once_what_they_leave_out():
    said = []
    chain = Channel(RATE, amplifier_backoff=3, agc="data", on_warning=said.append)
    for _ in range(2):
        chain.process_with_gains(np.ones(9))
        chain.path_gains([0])
    assert [warning.split(" leave out ")[1].split(",")[0] for warning in said] == [
        "amplifier_backoff",
        "amplifier_backoff and agc",
    ]


def test_an_unset_signal_power_that_is_wrong_draws_a_warning():
    with pytest.warns(IonosimWarning, match="for amplifier_backoff, is 20.0 dB lower"):
        Channel(RATE, amplifier_backoff=3).process(np.full(2000, 0.1))


def test_the_block_gives_what_python_gives():
    keywords = ALL | {"signal_power": 1}
    output = run_block(ionosim.channel(RATE, **keywords), SIGNAL)
    assert np.array_equal(output[0].data(), Channel(RATE, **keywords).process(SIGNAL))


@pytest.mark.parametrize(
    "flags",
    [
        "--agc voice --snr 20",
        "--agc data",
        "--alc-overshoot 7",
        "--pulsed-db 20",
        "--slow-fading 6 --slow-fading-time 0.01",
    ],
)
def test_the_automatic_headroom_leaves_nothing_clipped(tmp_path, command, flags):
    tone = np.cos(np.arange(RATE)) * np.repeat([0, 30000], RATE // 2)
    wavfile.write(tmp_path / "in.wav", RATE, tone.astype(np.int16))
    arguments = ("apply", tmp_path / "in.wav", tmp_path / "out.wav", "--seed", 1, "--json")
    chosen = json.loads(command(*arguments, *flags.split())[1])
    tight = json.loads(command(*arguments, *flags.split(), "--headroom", 3)[1])
    assert (chosen["clipped"], tight["clipped"] > 0) == (0, True)


@pytest.mark.parametrize(
    "name",
    ["amplifier_backoff", "alc_overshoot", "agc", "phase_noise", "slow_fading", *list(OTHERS)[:3]],
)
def test_no_theory_and_no_verification_ignores_the_rig(name):
    keywords = {name: ALL[name], "snr": 5}
    chain = Channel(RATE, **keywords)
    assert reference_modem("bpsk", RATE).theory(lambda *_: chain) is None
    assert ideal_ber(chain, RATE, "bpsk") is None
    with pytest.raises(ParameterError, match=name):
        verify(RATE, **keywords)


def job_of(modem, **keywords):
    job, _ = plan_job(reference_modem(modem, RATE, "perfect"), {"ebn0": 30}, keywords | {"seed": 1})
    return with_burst(job, 1000)


@pytest.mark.parametrize("kind", ["pulsed", "keyed", "recorded"])
def test_bursts_meet_interference_at_any_phase_even_if_all_start_at_once(kind, tmp_path):
    """A carrier of amplitude a turns a BPSK bit with a chance of arccos(1/a)/π."""
    pulse = np.repeat([[1, 0], [0, 0]], [2000, 6000], axis=0).astype(np.float32)
    wavfile.write(tmp_path / "pulse.wav", RATE, pulse)
    duty, keywords = {
        "pulsed": (0.25, {"pulsed_db": 20, "pulse_period": 1, "pulse_width": 0.25}),
        "keyed": (0.44, {"keyed_db": 20, "keying_speed": 2}),
        "recorded": (0.25, {"interference_file": tmp_path / "pulse.wav", "recorded_db": 13.98}),
    }[kind]
    counts, _ = job_of("bpsk", doppler_rate=1e-6, **keywords).run(0, 0, 240)
    rates = [count.errors / count.bits for count in counts]
    assert_agrees(rates, duty * np.arccos(0.1) / np.pi, 0.07)
    with pytest.raises(Disagrees):
        assert_agrees(rates, np.arccos(0.1) / np.pi, 0.07)


def test_perfect_csi_sees_through_the_receiver():
    job, _ = plan_job(
        reference_modem("qpsk", RATE), {"ebn0": 3}, {"agc": "data", "phase_noise": 60, "seed": 1}
    )
    counts, _ = with_burst(job, 10**6).run(0, 0, 24)
    assert_agrees(
        [count.errors / count.bits for count in counts], special.erfc(10**0.15) / 2, 0.005
    )


def test_a_sweep_warns_of_what_perfect_csi_cannot_know():
    assert "transmitter's gain" in "".join(job_of("16qam", amplifier_backoff=3).warnings())
    assert "gain of the AGC" in "".join(job_of("ofdm", agc="data").warnings())
    assert not list(job_of("qpsk", agc="data").warnings())
