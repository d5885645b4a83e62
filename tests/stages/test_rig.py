"""The amplifier, the ALC, the AGC, phase noise and slow fading, against their closed forms."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal, special

from ionosim import Chain, Channel, ParameterError
from support import Disagrees, assert_agrees, channels, white

RATE = 8000
TIME = np.arange(RATE) / RATE


def decibels(amplitude):
    return 20 * np.log10(np.abs(amplitude))


def two_tone_lines(audio=False, power=1.0, tones=(1400, 1500), **keywords):
    """The amplitude in each Hz, over that of a tone at the input."""
    pair = sum(np.exp(2j * np.pi * tone * TIME) for tone in tones)
    each = math.sqrt(power if audio else power / 2)
    chain = Chain(RATE, audio=audio, **{"signal_power": power} | keywords)
    output = chain.apply(np.tile(each * (pair.real if audio else pair), 3))[RATE : 2 * RATE]
    return np.abs(np.fft.fft(output)) / RATE / each * (2 if audio else 1)


def rapp_product(order, backoff, p):
    """The binomial series of Rapp's law. It converges while the peaks stay under saturation."""
    k = np.arange(60)
    power = 10 ** (-backoff / 10) / 2
    ways = special.comb(2 * p * k + 1, p * k - (order - 1) // 2)
    return abs(np.sum(special.binom(-1 / (2 * p), k) * power ** (p * k) * ways))


@pytest.mark.parametrize("p", [1, 2, 3])
@pytest.mark.parametrize("backoff", [4, 7, 10])
def test_two_tone_products_are_those_of_rapps_series(backoff, p):
    lines = two_tone_lines(power=0.01, amplifier_backoff=backoff, amplifier_smoothness=p)
    for order, places in {1: [1400, 1500], 3: [1300, 1600], 5: [1200, 1700]}.items():
        theory = decibels(rapp_product(order, backoff, p))
        assert decibels(lines[places]) == pytest.approx(theory, abs=0.01)
    assert abs(decibels(lines[1300] / rapp_product(3, backoff + 0.1, p))) > 0.04


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"sideband": "lower", "on_warning": None},
        {"signal_power": "auto", "tones": (1250, 1500)},
    ],
)
def test_in_audio_the_amplifier_acts_on_the_envelope(keywords):
    """The Hilbert filters ripple by 0.1 %, which the third order sees five times: 0.05 dB."""
    low, high = keywords.get("tones", (1400, 1500))
    lines = two_tone_lines(audio=True, power=0.1, amplifier_backoff=6, **keywords)
    theory = decibels(rapp_product(3, 6, 2))
    assert decibels(lines[[2 * low - high, 2 * high - low]]) == pytest.approx(theory, abs=0.05)
    # Compressing the audio itself would give third harmonics, which alias to here.
    assert lines[RATE - 3 * high] < 1e-3 * lines[high]


def test_a_product_in_the_other_sideband_does_not_fold_into_the_audio():
    lines = two_tone_lines(audio=True, tones=(500, 1700), amplifier_backoff=4)
    assert lines[700] < 1e-3 * lines[2900]


def test_a_hard_limiter_leaves_products_of_a_third_and_a_fifth():
    keywords = {"amplifier_backoff": -40, "amplifier_smoothness": 100}
    lines = two_tone_lines(tones=(1000, 1001), **keywords)
    assert lines[[999, 998]] / lines[1000] == pytest.approx([1 / 3, 1 / 5], rel=1e-3)


def test_the_snr_refers_to_the_input_of_the_amplifier_under_auto_too():
    sent, keywords = 0.1 * white(4000), {"signal_power": "auto", "seed": 1}
    noise = Channel(RATE, snr=10, **keywords).apply(sent) - sent
    clean, noisy = (
        Channel(RATE, amplifier_backoff=-6, snr=snr, **keywords).apply(sent) for snr in (None, 10)
    )
    assert np.mean(np.abs(clean[500:]) ** 2) < 0.01 / 4
    assert_allclose(noisy - clean, noise, atol=1e-6)


@pytest.mark.parametrize(("overshoot", "attack"), [(0.8, 0.025), (7, 0.002)])
def test_the_alc_overshoots_and_recovers_exponentially(overshoot, attack):
    chain = Channel(RATE, alc_overshoot=overshoot, alc_attack=attack, signal_power=4)
    output = chain.process(np.repeat([2, 0, 2], [RATE, RATE // 4, RATE])) / 2
    decay = overshoot * np.exp(-TIME / attack)
    assert_allclose(decibels(output[:RATE]), decay, atol=1e-4)
    assert_allclose(decibels(output[-RATE:]), -math.expm1(-0.25 / 0.5) * decay, atol=1e-4)


def test_the_alc_lifts_a_weak_signal_by_no_more_than_its_excess_gain():
    for level, lifted in ((-2, 0), (-10, -7)):
        output = Channel(RATE, alc_overshoot=3, signal_power=1).process(
            0 * TIME + 10 ** (level / 20)
        )
        assert decibels(output[-1]) == pytest.approx(lifted, abs=1e-4)


AGCS = [
    ({"agc": "data"}, 0.01, 0.025),
    ({"agc": "voice"}, 0.03, 1.0),
    ({"agc": "voice", "agc_attack": "50 ms", "agc_release": 0.8}, 0.05, 0.8),
]


@pytest.mark.parametrize(("keywords", "attack", "release"), AGCS)
def test_the_agc_follows_steps_with_its_two_time_constants(keywords, attack, release):
    chain = Channel(RATE, signal_power=0.25, **keywords)
    output, gains = chain.process_with_gains(0.5 * np.repeat([0.3, 3, 0.3], RATE))
    later = TIME + 1 / RATE
    rise, fall = 3 - 2.7 * np.exp(-later / attack), 0.3 + 2.7 * np.exp(-later / release)
    assert_allclose(output[RATE:], 0.5 * np.append(3 / rise, 0.3 / fall), rtol=1e-5)
    assert_allclose(gains[RATE:], 1 / np.append(rise, fall), rtol=1e-5)


@pytest.mark.parametrize(("keywords", "attack", "release"), AGCS[:2])
def test_in_audio_the_agc_has_the_same_times_and_hears_only_the_passband(keywords, attack, release):
    """The filters spread each step over some 0.2 ms, which is 2 % of the shortest time."""
    levels = np.repeat([0.3, 3, 0.3], [RATE, RATE, 2 * RATE])
    tone = np.sqrt(2) * np.cos(2 * np.pi * 1500 * np.arange(len(levels)) / RATE)
    chain = Chain(
        RATE, audio=True, ssb_filter="300:2700", interferers="3500:10", signal_power=1, **keywords
    )
    detected = levels * np.sqrt(2) / np.abs(signal.hilbert(chain.apply(levels * tone)))
    rise, fall = detected[RATE + 40 :], detected[2 * RATE + 40 :]
    assert (40 + np.argmax(rise > 3 - 2.7 / math.e)) / RATE == pytest.approx(attack, rel=0.02)
    assert (40 + np.argmax(fall < 0.3 + 2.7 / math.e)) / RATE == pytest.approx(release, rel=0.02)


def test_the_agc_stops_at_its_highest_gain_and_survives_a_nan():
    sent = np.full(RATE, 1e-3)
    sent[100] = np.nan
    output = Channel(RATE, agc="data", agc_max_gain=20, signal_power=1).process(sent)
    assert output[-1] == pytest.approx(1e-2)


@pytest.mark.parametrize("mode", ["data", "voice"])
def test_after_a_seek_the_agc_rests_where_the_noise_holds_it(mode):
    found = []
    for chain in channels(RATE, agc=mode, snr=15, signal_power=3):
        chain.seek(10**9)
        levels = 1 / chain.process_with_gains(np.zeros(RATE))[1].real
        found.append(levels[RATE // 2 :].mean() / levels[0])
    assert_agrees(found, 1, 0.01)


def test_each_branch_has_its_own_agc():
    chain = Channel(RATE, agc="data", gamma2=1, doppler_spread=0, branches=3, seed=1)
    assert np.abs(chain.process(np.ones(RATE))[:, -1]) == pytest.approx(1, abs=1e-4)


def test_phase_noise_has_its_deviation_and_its_exponential_correlation():
    lags, found = np.array([0, 6, 13, 26]), []
    for chain in channels(RATE, phase_noise=5, phase_noise_bw=100):
        phase = np.degrees(np.angle(chain.process(np.ones(2 * RATE))))
        found.append([np.mean(phase[lag:] * phase[: len(phase) - lag]) / 25 for lag in lags])
    assert_agrees(found, np.exp(-2 * np.pi * 100 * lags / RATE), 0.05)
    with pytest.raises(Disagrees):
        assert_agrees(found, np.exp(-2 * np.pi * 120 * lags / RATE), 0.05)


def test_slow_phase_noise_is_as_smooth_across_its_blocks_as_within_them():
    """For lags far under the correlation time, it is a random walk."""
    found, lags = [], np.array([1, 3000, 20000])
    for chain in channels(RATE, phase_noise=10, phase_noise_bw=0.05):
        phase = np.degrees(np.angle(chain.apply(np.ones(2**17))))
        theory = -200 * np.expm1(-2 * np.pi * 0.05 * lags / RATE)
        assert np.abs(np.diff(phase)).max() < 6.5 * math.sqrt(theory[0])
        found.append([np.mean((phase[lag:] - phase[:-lag]) ** 2) for lag in lags] / theory)
    assert_agrees(found, 1, [0.01, 0.3, 0.7])


def test_phase_noise_has_a_lorentzian_skirt():
    edges, found = np.array([10, 30, 100, 300]), []
    for chain in channels(RATE, phase_noise=2, phase_noise_bw=20):
        bins, density = signal.welch(np.angle(chain.process(np.ones(4 * RATE))), RATE, nperseg=RATE)
        theory = 2 * math.radians(2) ** 2 / (np.pi * 20 * (1 + (bins / 20) ** 2))
        found.append([np.mean((density / theory)[edge : 2 * edge]) for edge in edges])
    assert_agrees(found, 1, 0.2)


def test_phase_noise_is_common_to_the_branches_and_no_copy_of_the_fading():
    fading = {"fading": "phase", "sigma_phi": 0.1, "spectral_index": 3, "correlation_time": 1e-3}
    ones, keywords = np.ones(RATE), {"branches": 2, "seed": 1, **fading}
    faded = Channel(RATE, **keywords).apply(ones)
    turns = Channel(RATE, phase_noise=9, phase_noise_bw=159, **keywords).apply(ones) / faded
    assert_allclose(turns[0], turns[1], atol=1e-5)
    # A second holds 1000 independent products.
    assert abs(np.corrcoef(np.angle(turns[0]), np.angle(faded[0]))[0, 1]) < 4 / math.sqrt(1000)


def test_slow_fading_is_log_normal_of_median_1_and_alike_on_all_paths():
    found = []
    for chain in channels(10, slow_fading=4, delays=[0, 0.1], branches=2):
        gains = chain.path_gains(np.arange(0, 10**5, 50)) * math.sqrt(2)
        assert np.ptp(np.abs(gains), axis=(0, 1)).max() < 1e-5
        level = decibels(gains[0, 0]) / 4
        power = np.mean(np.abs(gains) ** 2)
        found.append([level.mean(), np.mean(level**2), np.mean(level[2:] * level[:-2]), power])
    theory = [0, 1, 1 / math.e, math.exp((0.4 * math.log(10)) ** 2 / 2)]
    assert_agrees(found, theory, 0.1)
    with pytest.raises(Disagrees):
        assert_agrees(np.array(found)[:, 3], 1, 0.1)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"agc": "fast"}, "unknown agc"),
        (
            {"link": "mw", "distance": 2e5, "frequency": 1e6, "median_drift": 3, "slow_fading": 4},
            "slow_fading and .*median_drift",
        ),
    ],
)
def test_what_cannot_be_is_refused(keywords, message):
    with pytest.raises(ParameterError, match=message):
        Channel(RATE, **keywords)
