"""The intervals: against Clopper and Pearson's, against theory, and as errors are added."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from ionosim.ber import CustomModem, reference_modem, sweep
from ionosim.ber.interval import rate_interval
from support import FALSE_ALARM


@pytest.mark.parametrize(("errors", "frames"), [(0, 20), (1, 20), (7, 100), (500, 1000), (9, 9)])
def test_single_frames_get_the_interval_of_clopper_and_pearson(errors, frames):
    exact = stats.binomtest(errors, frames).proportion_ci()
    found = rate_interval(+Counter({1: errors, 0: frames - errors}), 1, 1)
    assert found == pytest.approx(tuple(exact), abs=0.005 * (exact.high - exact.low))


@given(
    st.lists(st.sampled_from([0, 0, 0, 1, 2, 40, 480, 500, 999]), min_size=1, max_size=40),
    st.integers(0, 39),
    st.sampled_from([1, 16, 500]),
)
def test_an_added_error_lowers_neither_end(counts, place, cluster):
    before = rate_interval(Counter(counts), 1000, cluster)
    assert before[0] <= np.mean(counts) / 1000 <= before[1]
    counts[place % len(counts)] += 1
    after = rate_interval(Counter(counts), 1000, cluster)
    assert np.all(np.array(after) >= np.array(before) - 1e-12)


def test_one_error_raises_the_upper_end_for_a_users_modem():
    def upper_end(errors):
        calls = iter(range(10**6))

        def demodulate(samples):
            bits = samples.real < 0
            bits[1000] ^= errors and samples.imag.std() > 0.01 and next(calls) == 1
            return bits

        modem = CustomModem(lambda bits: 1 - 2.0 * bits + 0j, demodulate, 1e3)
        [point] = sweep(modem, {"snr": [25]}, bits=3 * 8192, workers=1, seed=1)["points"]
        assert point["errors"] == errors
        return point["ci_high"]

    assert upper_end(0) < upper_end(1)


def test_no_errors_bound_the_ber_by_bits_in_noise_but_by_realisations_in_deep_fading():
    def upper_end(**channel):
        modem = reference_modem("bpsk", 1000)
        vars(modem)["burst_bits"] = 135
        [point] = sweep(modem, {"ebn0": [70]}, bits=13500, workers=1, seed=1, **channel)["points"]
        assert point["errors"] == 0
        return point["ci_high"], point["realisations"]

    assert upper_end()[0] == pytest.approx(3.69 / 13500, rel=0.03)
    high, realisations = upper_end(gamma2=0, doppler_spread=0)
    assert high == pytest.approx(3.69 / 2 / realisations, rel=0.04)


@pytest.mark.parametrize(("spread", "gamma2"), [(0.2, 0), (200, 4)])
def test_the_interval_covers_theory_where_deep_fades_are_rare(spread, gamma2):
    """benchmarks/error_rates.py does this for every 5 dB, with more seeds and bursts."""
    modem, seeds = reference_modem("bpsk", 48e3), 40
    vars(modem)["burst_bits"] = 2000
    channel = {"doppler_spread": spread, "gamma2": gamma2}
    curves = [
        sweep(modem, {"ebn0": [5, 30]}, bits=5e4, workers=1, seed=seed, **channel)["points"]
        for seed in range(seeds)
    ]
    least = stats.binom.ppf(FALSE_ALARM, seeds, 0.95)
    for points in zip(*curves, strict=True):
        assert sum(p["ci_low"] <= p["theory"] <= p["ci_high"] for p in points) >= least
    plentiful = [curve[0] for curve in curves]
    needed = 2 * 1.96 * np.std([point["ber"] for point in plentiful], ddof=1)
    assert np.mean([point["ci_high"] - point["ci_low"] for point in plentiful]) < 2 * needed
    assert sum(p["ci_low"] <= 3 * p["theory"] <= p["ci_high"] for p in plentiful) < least
