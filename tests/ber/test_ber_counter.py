"""The counters of bits, frames and packets, and their intervals and theory, without flowgraphs."""

import math
import pickle

import numpy as np
import pytest
from gnuradio.filter import firdes
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, special, stats

from ionosim import Channel, ParameterError, combine
from ionosim.ber import PrbsCounter, prbs
from ionosim.ber.batches import Batches
from ionosim.ber.expected import Fades, ideal_ber
from ionosim.ber.packets import PacketCounter
from support import FALSE_ALARM, Disagrees, assert_agrees, channels

SENT = np.resize(prbs(), 400_000)
NOISE = np.random.default_rng(0).integers(0, 2, 40_000, np.uint8)


def counted(bits, *arguments, cuts=(), **keywords):
    counter = PrbsCounter(15, *arguments, **keywords)
    for piece in np.split(bits, sorted(cuts)):
        counter.add(piece)
    return counter


def test_frames_in_independent_errors_fail_by_the_binomial_law():
    rates = [
        counted(SENT[:40_000] ^ (np.random.default_rng(seed).random(40_000) < 0.004), 100).fer
        for seed in range(24)
    ]
    assert_agrees(rates, 1 - 0.996**100, 0.03)
    with pytest.raises(Disagrees):
        assert_agrees(rates, 0.004 * 100, 1)


@settings(max_examples=25)
@given(st.integers(8, 700), st.integers(0, 900), st.lists(st.integers(0, 12_000), max_size=6))
def test_frames_lie_as_they_were_sent_whatever_the_delay_and_the_chunks(length, delay, cuts):
    bits = SENT[:12_000].copy()
    bits[[(2000 // length + 1) * length + place for place in (0, length - 1)]] ^= 1
    counter = counted(np.append(NOISE[:delay], bits), length, 600, cuts=cuts)
    assert (counter.errors, counter.frame_errors, counter.lost) == (2, 1, 0)
    assert counter.bits // length - counter.frames in (0, 1)


@settings(max_examples=25)
@given(st.sets(st.integers(2, 16)), st.lists(st.integers(0, 12_000), max_size=6))
def test_frames_that_are_missing_from_a_stream_are_lost(missing, cuts):
    frames = np.delete(SENT[: 20 * 640].reshape(20, -1), list(missing), 0)
    counter = counted(frames.ravel(), 640, cuts=cuts)
    assert (counter.frames, counter.errors) == (19, 0)
    assert counter.frame_errors == counter.lost == len(missing)


@pytest.mark.parametrize(("slip", "inverted"), [(1, 0), (-1, 0), (-30, 0), (0, 1)])
def test_a_slip_spoils_the_frame_that_it_is_in(slip, inverted):
    counter = counted(np.append(SENT[:5500], SENT[5500 + slip : 10_600] ^ inverted), 1000)
    assert (counter.slips, counter.frames, counter.frame_errors, counter.lost) == (1, 10, 1, 0)


def test_a_restart_keeps_the_frames_in_place_beyond_the_period():
    bits = SENT[:110_000].copy()
    bits[[105_000, 105_999]] ^= 1
    counter = counted(bits[:100_100], 1000).restarted()
    counter.add(bits[100_100:])
    assert (counter.frames, counter.frame_errors, counter.errors) == (8, 1, 2)


@pytest.mark.parametrize("delay", [8, 56, 120, 300])
def test_what_comes_before_the_signal_is_no_error(delay):
    assert counted(np.append(NOISE[:delay], SENT[:5000])).errors == 0


def packet(number, length=320):
    return prbs().take(number * length % 32767 + np.arange(length), mode="wrap")


def totals(counter):
    return counter.frames, counter.frame_errors, counter.lost


@pytest.mark.parametrize("length", [64, 320, 40_000])
@pytest.mark.parametrize("packing", ["big", "little", None])
def test_packets_are_known_through_gaps_longer_than_the_period(length, packing):
    counter = PacketCounter(15, length)
    for number in (5, 6, 9, 2000, 2500, 2501, 30_000, 30_001, 40_000, 40_001):
        bits = packet(number, length)
        bits[:3] ^= number == 9
        counter.add(np.packbits(bits, bitorder=packing) if packing else bits)
    assert totals(counter) == (39_997, 39_988, 39_987)
    assert (counter.bits, counter.errors, counter.unreadable) == (10 * length, 3, 0)


def test_noise_and_shifted_or_repeated_packets_make_no_gap():
    counter = PacketCounter(15, 320)
    strays = [NOISE[:320], np.zeros(320), SENT[8:328], 1 - packet(5), packet(6)[:-8], []]
    for number, stray in enumerate(strays):
        counter.add(packet(number))
        counter.add(stray)
    for number in (6, 6, 8, 7):
        counter.add(packet(number))
    assert totals(counter) == (9, 1, 1)
    assert (counter.unreadable, counter.repeated) == (6, 2)


@given(st.sets(st.integers(0, 59)), st.integers(-3, 60))
def test_with_the_sent_packets_losses_at_both_ends_are_counted(arriving, lag):
    counter = PacketCounter(9, 64)
    events = [(number, counter.sent, number) for number in range(60)]
    events += [(number + lag + 0.5, counter.add, number) for number in arriving]
    for _, take, number in sorted(events, key=lambda event: event[0]):
        take(prbs(9).take((480 + number) * 64 + np.arange(64), mode="wrap"))
    counter.finish()
    assert totals(counter) == (60, 60 - len(arriving), 60 - len(arriving))


@pytest.mark.parametrize(("knows_sent", "expected"), [(True, (5, 2, 2)), (False, (3, 0, 0))])
def test_an_outage_before_a_restart_is_not_counted_after_it(knows_sent, expected):
    counter = PacketCounter(15, 320)
    for number in range(105):
        if number == 100:
            assert counter.awaited == (97 if knows_sent else None)
            counter = counter.restarted()
        if knows_sent:
            counter.sent(packet(number))
        if not 3 <= number < 102:
            counter.add(packet(number))
    assert totals(counter) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PrbsCounter(15, 0), "frame_bits = 0"),
        (lambda: PacketCounter(15, 32), "too few"),
        (lambda: PacketCounter(7, 8 * 127), "only 1 different"),
        (lambda: PacketCounter(15, 320).sent(NOISE[:320]), "not 320 bits of the PRBS"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(ParameterError, match=message):
        call()


def rayleigh_ber(ebn0):
    return (1 - math.sqrt(ebn0 / (1 + ebn0))) / 2


def rayleigh_counts(seed, ebn0_db, fades):
    """BPSK at 25,600 bit/s, with frames of 16 bits, over so many correlation times of 0.1 s."""
    channel = Channel(1600, gamma2=0, correlation_time=0.1, snr=ebn0_db, noise_bw=25_600, seed=seed)
    powers = np.abs(channel.path_gains(np.arange(160 * fades))[0]).astype(float) ** 2
    chances = special.ndtr(-np.sqrt(2 * 10 ** (ebn0_db / 10) * powers))
    counter = PrbsCounter(7, 16)
    errors = np.random.default_rng(seed).binomial(16, chances).reshape(-1, 16)
    spoilt = np.count_nonzero(errors, axis=1)
    for bits, frames in zip(errors.sum(axis=1).tolist(), spoilt.tolist(), strict=True):
        counter.bit_count.add(256, bits)
        counter.frame_count.add(16, frames)
    return counter, Fades.of(channel, 25_600)


def rayleigh_fer(ebn0):
    powers = np.geomspace(1e-8, 30, 2000)
    spoilt = 1 - special.ndtr(np.sqrt(2 * ebn0 * powers)) ** 16
    return (spoilt * np.exp(-powers)) @ powers * math.log(powers[1] / powers[0])


@pytest.mark.parametrize(("ebn0_db", "fades"), [(5, 33), (30, 33), (15, 300)])
def test_intervals_cover_the_theory_of_rayleigh_fading(ebn0_db, fades):
    runs, ebn0 = 50, 10 ** (ebn0_db / 10)
    ber, fer = rayleigh_ber(ebn0), rayleigh_fer(ebn0)
    counts = [rayleigh_counts(seed, ebn0_db, fades) for seed in range(runs)]

    def covered(intervals, rate):
        return sum(low <= rate <= high for low, high in intervals)

    fewest = stats.binom.ppf(FALSE_ALARM, runs, 0.95)
    of_bits = [counter.ber_interval(fading, 25_600) for counter, fading in counts]
    assert covered(of_bits, ber) >= fewest
    assert covered((c.fer_interval(fading, 25_600) for c, fading in counts), fer) >= fewest
    binomial = ((c.errors + np.array([-2, 2]) * math.sqrt(c.errors)) / c.bits for c, _ in counts)
    assert covered(binomial, ber) < fewest
    if fades == 300:
        assert max(covered(of_bits, 2 * ber), covered(of_bits, ber / 2)) < runs - fewest


def test_there_is_no_interval_until_the_run_is_long_against_the_fading():
    counter, fading = rayleigh_counts(0, 10, 31)
    assert counter.ber_interval(fading, 25_600) is None
    for keywords in (
        {"gamma2": 0, "doppler_spread": 0},
        {"timeline": [{"time": 0, "snr": 0}, {"time": 1, "snr": 9}]},
    ):
        assert counter.ber_interval(Fades.of(Channel(1600, **keywords), 1), 1) is None


def test_batches_keep_their_memory_flat_and_their_interval_about_the_rate():
    batches = Batches()
    for step in range(50_000):
        batches.add(256, 200 * (step >= 49_995))
    low, high = batches.interval(1000, 2)
    assert low < 1000 / batches.trials < high
    assert len(pickle.dumps(batches)) < 20_000


def test_theory_is_the_closed_form_and_follows_the_channel():
    channel = Channel(9600, gamma2=0, doppler_spread=1, snr=10, noise_bw=2400, signal_power=3)
    assert ideal_ber(channel, 2400, "bpsk") == pytest.approx(rayleigh_ber(10))
    channel.update(snr=20)
    root = math.sqrt(100 / 101)
    mean_square = 1 / 4 - root * math.atan(1 / root) / math.pi
    expected = 2 * (rayleigh_ber(100) - mean_square)
    assert ideal_ber(channel, 2400, "bpsk-differential") == pytest.approx(expected)
    steady = special.ndtr(-math.sqrt(2))
    assert ideal_ber(Channel(2400, snr=0), 2400, "bpsk") == pytest.approx(steady)
    for keywords in ({"preset": "ccir-poor"}, {"vd": 6}, {"fading": "phase", "sigma_phi": 1}):
        assert ideal_ber(Channel(2400, snr=10, **keywords), 2400, "bpsk") is None


def test_theory_is_what_correlated_rician_branches_give():
    keywords = {"gamma2": 2, "doppler_spread": 50, "branches": 2, "branch_correlation": 0.7}
    rates = []
    for channel in channels(1000, snr=3, **keywords):
        rates.append(np.mean(combine(*channel.process_with_gains(np.ones(30_000))).real < 0))
    theory = ideal_ber(channel, 1000, "bpsk")
    assert_agrees(rates, theory, 0.08 * theory)


def raised_cosine(time):
    return np.sinc(time) * np.cos(0.35 * np.pi * time) / (1 - (0.7 * time) ** 2)


def ber_with_delay_spread(ebn0, spread, correlation):
    """Two Rayleigh branches, combined by their gains at the carrier, with `spread` in symbols.

    To first order each branch adds the signal's slope, times a Gaussian of that deviation.
    """
    lags = np.array([-3, -2, -1, 1, 2, 3])
    slopes = (raised_cosine(lags + 1e-4) - raised_cosine(lags - 1e-4)) / 2e-4
    neighbours = 1 - 2.0 * (np.arange(64)[:, None] >> np.arange(6) & 1)
    interference = (spread * neighbours @ slopes)[:, None, None] ** 2
    grid = np.geomspace(1e-7, 20, 120)
    weights = np.exp(-grid) * grid * math.log(grid[1] / grid[0])
    strong, weak = (1 + correlation) * grid[:, None], (1 - correlation) * grid
    power = strong + weak
    noise = power / ebn0 + interference * ((1 + correlation) * strong + (1 - correlation) * weak)
    return weights @ special.ndtr(-power * np.sqrt(2 / noise)).mean(axis=0) @ weights


def test_the_delay_spread_of_the_diversity_example_costs_five_times_the_errors_at_25_db():
    """Sent at 18 dB for enough errors, with Fк narrowed so that the ratio stays."""
    keywords = {"gamma2": 0, "doppler_spread": 20, "branches": 2, "branch_correlation": 0.7}
    spread, narrowing = 2400 / (2 * math.sqrt(2) * math.pi * 6560), 10 ** (7 / 20)
    flat = ideal_ber(Channel(2400, snr=25, **keywords), 2400, "bpsk")
    assert ber_with_delay_spread(10**2.5, 0, 0.7) == pytest.approx(flat, rel=0.01)
    assert ber_with_delay_spread(10**2.5, spread, 0.7) / flat == pytest.approx(5.2, abs=0.05)

    pulse = np.float32(firdes.root_raised_cosine(2, 2, 1, 0.35, 17))
    pulse *= math.sqrt(2 / (pulse @ pulse))
    symbols = 1 - 2 * SENT[:25_000].astype(np.float32)
    rates = []
    for channel in channels(4800, coherence_bw=6560 / narrowing, snr=18, noise_bw=2400, **keywords):
        received, gains = channel.process_with_gains(signal.upfirdn(pulse, symbols, 2))
        matched = np.convolve((received * gains.conj()).real.sum(axis=0), pulse)
        rates.append(np.mean(matched[channel.latency + 16 :: 2][:24_000] * symbols[:24_000] < 0))
    theory = ber_with_delay_spread(10**1.8, spread * narrowing, 0.7)
    assert_agrees(rates, theory, 0.5 * theory)
    with pytest.raises(Disagrees):
        assert_agrees(rates, ber_with_delay_spread(10**1.8, 0, 0.7), 1)
