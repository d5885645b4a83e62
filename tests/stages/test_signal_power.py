"""signal_power = auto, and the warning where the power is taken as 1."""

import copy
import json
import subprocess
import sys
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from ionosim import AudioChannel, Chain, Channel, IonosimWarning, ParameterError
from ionosim.analysis.power import measure_level
from ionosim.verify import verify
from support import FALSE_ALARM, in_pieces, white

RATE = 8e3
AUTO = {"signal_power": "auto", "snr": 10, "seed": 1}


def carrier(count, power):
    return np.sqrt(power) * np.exp(0.3j * np.arange(count)).astype(np.complex64)


def assert_noise_power(noise, power):
    """Within the chi-square interval for so many samples, and the meter's step of 0.2 %."""
    freedom = len(noise) * (2 if np.iscomplexobj(noise) else 1)
    low, high = np.array(stats.chi2.interval(1 - FALSE_ALARM, freedom)) / freedom
    assert low - 0.002 < np.mean(np.abs(noise) ** 2) / power < high + 0.002


def noise_on(signal, **keywords):
    return Channel(RATE, **AUTO | keywords).apply(signal) - signal


@pytest.mark.parametrize("power", [1e-9, 0.0063, 1, 4e6])
def test_the_snr_is_true_at_any_level(power):
    assert_noise_power(noise_on(carrier(50000, power))[64:], power / 10)


def test_the_check_catches_a_power_taken_as_1():
    with pytest.raises(AssertionError):
        assert_noise_power(noise_on(carrier(50000, 0.9), signal_power=1), 0.09)


@pytest.mark.parametrize("floor", [0, 1e-4])
@pytest.mark.parametrize("length", [100, 3001])
def test_the_level_is_that_of_the_bursts_and_holds_between_them(length, floor):
    period = np.append(carrier(length, 0.01), np.zeros(9 * length + 7))
    signal = np.tile(period, 300000 // len(period))
    signal = (signal + np.sqrt(0.01 * floor) * white(len(signal))).astype(np.complex64)
    noise, in_burst = noise_on(signal), np.abs(signal) > 0.05
    later = np.arange(len(signal)) > 5 * len(period)
    assert_noise_power(noise[later & in_burst], 0.001)
    assert_noise_power(noise[later & ~in_burst], 0.001)


@pytest.mark.parametrize(
    "before",
    [np.zeros(20000), 1e-3 * white(20000), np.append(30 * np.ones(20), np.zeros(500))],
    ids=["silence", "a noise floor", "a click"],
)
def test_what_comes_before_the_signal_does_not_set_its_level(before):
    signal = np.append(before, carrier(80000, 1)).astype(np.complex64)
    assert_noise_power(noise_on(signal)[-60000:], 0.1)


def test_noise_starts_within_three_blocks_of_the_first_burst():
    signal = np.append(1e-3 * white(20007), carrier(9000, 1)).astype(np.complex64)
    assert_noise_power(noise_on(signal)[20007 + 96 :][:1000], 0.1)


def test_an_hour_of_a_weak_floor_does_not_become_the_signal():
    channel = Channel(RATE, **AUTO, on_warning=None)
    channel.process(carrier(20000, 1))
    floor = 0.05 * white(2**20)
    for _ in range(28):
        channel.process(floor)
    assert channel.measured_power == pytest.approx(1, rel=0.003)


@pytest.mark.parametrize("first", [800, 8000])
def test_a_drop_that_is_taken_for_a_pause_is_said_once(first):
    warned = []
    channel = Channel(RATE, **AUTO, on_warning=warned.append)
    channel.process(np.concatenate([carrier(first, 400), carrier(int(9 * RATE), 1)]))
    channel.process(np.zeros(int(60 * RATE)))
    assert not warned
    assert not channel.in_lull
    channel.process(carrier(int(2 * RATE), 1))
    assert channel.in_lull
    channel.process(
        np.concatenate([carrier(99, 400), carrier(int(11 * RATE), 1), carrier(99, 400)])
    )
    assert ["26 dB lower than was set" in warning for warning in warned] == [True]
    assert not channel.in_lull


@pytest.mark.parametrize("by_skip", [False, True])
def test_the_silence_that_flushes_a_short_signal_out_is_not_measured(by_skip):
    channel = Channel(RATE, latency=100, **AUTO)
    for _ in range(300):
        (channel.process if by_skip else channel.apply)(carrier(8, 0.5))
        channel.skip(999 * by_skip)
    assert channel.measured_power == pytest.approx(0.5, rel=0.003)


def test_a_change_of_level_is_followed_within_a_minute():
    channel = Channel(RATE, **AUTO)
    channel.process(carrier(200000, 1))
    channel.process(carrier(int(60 * RATE), 0.25))
    assert channel.measured_power == pytest.approx(0.25, rel=0.01)
    assert channel.noise_power == pytest.approx(channel.measured_power / 10)


def test_audio_interferers_and_impulses_follow_the_measured_power():
    signal = carrier(40000, 0.02).real
    keywords = {"snr": 10, "vd": 5, "interferers": "1k:-3", "ssb_filter": "300:3000", "seed": 1}
    auto, told = (
        AudioChannel(RATE, signal_power=p, **keywords).apply(signal) for p in ("auto", 0.01)
    )
    assert auto[9000:] == pytest.approx(told[9000:], rel=0.003, abs=1e-3)


def test_a_sample_that_is_no_number_leaves_the_level_alone():
    signal = carrier(9000, 0.1)
    signal[[500, 4000]] = np.nan, np.inf
    channel = Channel(RATE, **AUTO)
    assert np.count_nonzero(~np.isfinite(channel.process(signal))) == 2
    assert channel.measured_power == pytest.approx(0.1, rel=0.003)


@given(
    st.lists(st.integers(0, 6000), max_size=6),
    st.sampled_from([{}, {"preset": "ccir-poor", "latency": 37}]),
)
def test_the_bits_are_the_same_however_the_stream_is_cut_or_copied(cuts, keywords):
    signal = white(6000) * np.repeat(np.float32([0, 0.01, 1, 0, 30, 1]), 1000)
    whole, cut = (Channel(RATE, interferers="9:0", **AUTO, **keywords) for _ in range(2))
    assert np.array_equal(in_pieces(cut.process, signal, cuts), whole.process(signal))
    assert np.array_equal(copy.deepcopy(cut).process(signal), whole.process(signal))


def test_a_rewind_repeats_the_run_and_a_later_signal_keeps_the_level():
    channel, signal = Channel(RATE, **AUTO), carrier(999, 0.1)
    first = channel.apply(signal)
    assert channel.apply(np.zeros(9)).all()
    channel.seek(0)
    assert np.array_equal(channel.apply(signal), first)


def test_a_level_in_dbfs_and_where_auto_has_no_place():
    assert Channel(RATE, snr=10, signal_power="-20 dBFS").noise_power == pytest.approx(1e-3)
    with pytest.raises(ParameterError, match="auto cannot follow a timeline"):
        Channel(RATE, snr=10, timeline=[{"time": 0, "signal_power": "auto"}])
    assert verify(RATE, snapshots=4096, **AUTO).checks[0].set == pytest.approx(0.1)


@pytest.mark.parametrize(("power", "words"), [(0.0063, "22.0 dB lower"), (2.1, "3.2 dB higher")])
@pytest.mark.parametrize("audio", [False, True])
def test_a_power_that_is_taken_as_1_and_is_not_warns_once(power, words, audio):
    chain = Chain(RATE, audio=audio, snr=20)
    signal = carrier(20000, 2 * power).real if audio else carrier(20000, power)
    with pytest.warns(IonosimWarning, match=words) as caught:
        chain.process(np.append(np.zeros(50000), signal))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        chain.process(signal)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("power", "keywords"),
    [
        (0.55, {"snr": 9}),
        (0, {"snr": 9}),
        (0.01, {"snr": 9, "signal_power": 1}),
        (0.01, {"snr": "inf"}),
    ],
)
def test_no_warning_where_the_snr_is_what_was_meant(power, keywords):
    Channel(RATE, **keywords).process(carrier(9000, power))


def test_a_pipe_is_measured_as_it_comes(tmp_path, command):
    signal, flags = carrier(30000, 0.004), ["--rate", "8k", "--snr", "10", "--seed", "1"]
    expected = Channel(RATE, **AUTO).apply(signal)
    piped = [sys.executable, "-m", "ionosim", "apply", "-", "-", "--format", "cf32", *flags]
    done = subprocess.run(piped, input=signal.tobytes(), capture_output=True, check=True)
    assert np.array_equal(np.frombuffer(done.stdout, np.complex64), expected)
    assert b"signal power 0.004 at the end" in done.stderr

    signal.tofile(tmp_path / "in.cf32")
    files = tmp_path / "in.cf32", tmp_path / "out.cf32"
    _, report, _ = command("apply", *files, *flags, "--signal-power", "auto", "--json")
    assert np.array_equal(np.fromfile(files[1], np.complex64), expected)
    assert json.loads(report)["noise_power"] == pytest.approx(4e-4, rel=0.003)


@pytest.mark.parametrize("audio", [False, True])
@pytest.mark.parametrize(("length", "gap"), [(1, 32), (20, 4000), (40, 40), (33, 77), (3001, 99)])
def test_the_power_is_that_of_bursts_of_any_length_between_zeros(length, gap, audio):
    chips = 0.3 * np.random.default_rng(0).choice([-1.0, 1.0], length)
    signal = np.tile(np.pad(chips, (gap // 2, gap - gap // 2)), 50)
    chain = Chain(RATE, audio=audio, **AUTO)
    chain.process(signal[: 2 * (length + gap) + chain.latency])
    assert chain.measured_power == pytest.approx(0.09, rel=1e-5)
    chain.process(signal[chain.position :])
    assert chain.measured_power == pytest.approx(0.09, rel=1e-5)
    level = measure_level([signal], RATE)
    assert (level.power, level.active_share) == pytest.approx((0.09, length / (length + gap)))


def test_the_zeros_of_fast_keying_count_as_signal():
    signal = np.tile(np.repeat([1, 0], [31, 31]), 999)
    channel = Channel(RATE, **AUTO)
    channel.process(signal)
    assert channel.measured_power == pytest.approx(0.5, rel=0.01)


def test_the_tails_of_a_filtered_burst_do_not_lower_its_power():
    burst = np.pad(np.pad(carrier(400, 1), 40, constant_values=1e-3), 500)
    channel = Channel(RATE, **AUTO)
    channel.process(np.tile(burst, 99))
    assert channel.measured_power == pytest.approx(1, rel=0.01)


@given(st.lists(st.integers(0, 70), max_size=60), st.lists(st.integers(0, 2000), max_size=9))
def test_runs_of_zeros_are_judged_alike_however_the_stream_is_cut(runs, cuts):
    signal = np.repeat(np.arange(len(runs)) % 2, runs) * white(sum(runs))
    whole, cut = (Channel(RATE, agc="data", on_warning=None, **AUTO) for _ in range(2))
    assert np.array_equal(in_pieces(cut.process, signal, cuts), whole.process(signal))


def test_a_rewind_keeps_what_was_measured_before_the_run():
    channel, signal = Channel(RATE, **AUTO), carrier(999, 0.1)
    channel.measure(2 * signal)
    first = channel.apply(signal)
    channel.seek(0)
    assert channel.measured_power == pytest.approx(0.4)
    assert np.array_equal(channel.apply(signal), first)


@pytest.mark.parametrize("clicks", [40, 100])
def test_clicks_in_the_silence_between_bursts_do_not_raise_the_power(clicks):
    silence = np.zeros(16000)
    silence[100 :: 15000 // clicks][:clicks] = 0.5
    signal = np.tile(np.append(carrier(8000, 0.01), silence), 4)
    channel = Channel(RATE, **AUTO)
    channel.process(signal)
    powers = channel.measured_power, measure_level([signal], RATE).power
    assert powers == pytest.approx((0.01, 0.01), rel=0.03)


@pytest.mark.parametrize("latency", [0, 20])
def test_a_skipped_gap_is_a_silence_however_short(latency):
    channel = Channel(RATE, latency=latency, **AUTO)
    for _ in range(99):
        channel.process(np.ones(8))
        channel.skip(8)
    assert channel.measured_power == pytest.approx(1)
