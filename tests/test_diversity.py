"""Combining, against the SNR that theory gives each method."""

import numpy as np
import pytest
from gnuradio import ionosim
from hypothesis import given
from hypothesis import strategies as st

from flowgraphs import outputs, run_block
from ionosim import ParameterError, Pilots, combine
from ionosim.diversity import PilotTracker
from support import Disagrees, assert_agrees, channels, white

COUNT = 2**17


def bpsk_error_rates(method, pilots=None, correlation=0):
    """Two Rayleigh branches at 5 dB. All symbols are +1, which also serves as the pilot."""
    keywords = {"doppler_spread": 1, "snr": 5, "branches": 2, "branch_correlation": correlation}
    for channel in channels(1000 if pilots else 64, **keywords):
        received, gains = channel.process_with_gains(np.ones(COUNT))
        if pilots:
            gains = pilots.estimate(received)
        yield np.mean(combine(received, gains, method).real[1::2] < 0)


def rayleigh_error_rate(snr):
    return (1 - np.sqrt(snr / (1 + snr))) / 2


SNR = 10**0.5
ALONE = rayleigh_error_rate(SNR)
THEORY = {
    "mrc": ALONE**2 * (3 - 2 * ALONE),
    "egc": (1 - np.sqrt(1 - 1 / (1 + SNR) ** 2)) / 2,
    "selection": 2 * ALONE - rayleigh_error_rate(SNR / 2),
}


@pytest.mark.parametrize("method", THEORY)
def test_error_rate_is_the_closed_form(method):
    rates = list(bpsk_error_rates(method))
    assert_agrees(rates, THEORY[method], 0.06 * THEORY[method])
    for other in THEORY.keys() - {method}:
        with pytest.raises(Disagrees):
            assert_agrees(rates, THEORY[other], 1)


def test_pilots_cost_what_their_noise_predicts():
    """An estimate from n pilots lowers the effective SNR to g²/(g + (g + 1)/n).

    Midway between two pilots, windows of 9 weigh as 9²/8.5 of them.
    """
    effective = rayleigh_error_rate(SNR**2 / (SNR + (SNR + 1) * 8.5 / 81))
    theory = effective**2 * (3 - 2 * effective)
    assert_agrees(list(bpsk_error_rates("mrc", Pilots(2, window=9))), theory, 0.2 * theory)


@pytest.mark.parametrize("method", THEORY)
def test_the_signal_comes_out_equalised_and_silence_stays_finite(method):
    signal, gains = white(100), white(300, seed=1).reshape(3, -1)
    gains[0, :10] = gains[:, -1] = 0
    output = combine(gains * signal, gains, method)
    assert output.dtype == np.complex64
    assert output == pytest.approx(np.append(signal[:-1], 0), abs=1e-5)


def test_pilots_follow_a_straight_line_exactly():
    pilots, time = Pilots(8, offset=3, symbols=[1, -1j, -1], window=3), np.arange(400)
    sent, gain = white(400), 1 + 0.01j * time
    sent[3::8] = np.resize([1, -1j, -1], 50)
    assert pilots.estimate(sent * gain)[0, 20:-20] == pytest.approx(gain[20:-20], abs=1e-5)


@given(
    st.builds(
        Pilots, st.integers(1, 20), st.integers(0, 50), st.just([1, 2j]), st.sampled_from([1, 5])
    ),
    st.lists(st.integers(0, 400), max_size=10),
)
def test_tracking_a_stream_equals_estimating_the_whole(pilots, cuts):
    received, tracker = white(800).reshape(2, -1), PilotTracker(pilots, 2)
    pieces = [tracker.process(piece) for piece in np.split(received, sorted(cuts), axis=1)]
    delayed, gains = (np.hstack(parts)[:, pilots.reach :] for parts in zip(*pieces, strict=True))
    assert np.array_equal(delayed, received[:, : -pilots.reach])
    whole = pilots.estimate(received)[:, : -pilots.reach]
    assert gains[:, pilots.offset :] == pytest.approx(whole[:, pilots.offset :], abs=1e-5)


def test_the_block_equals_the_function_and_passes_each_tag_once():
    received, gains = white(20000).reshape(2, -1), white(20000, seed=1).reshape(2, -1)
    block = ionosim.diversity_combiner(2, "selection")
    assert block.set_method("egc")
    assert not block.set_method("best")
    assert outputs(block, *received, *gains)[0] == pytest.approx(
        combine(received, gains, "egc"), abs=1e-4
    )

    block = ionosim.diversity_combiner(2, pilot_spacing=10, pilot_window=3)
    [sink] = run_block(block, *received, tags=[0, 5000], most=999)
    expected = combine(received, Pilots(10, window=3).estimate(received))
    assert np.array(sink.data())[20:] == pytest.approx(expected[:-20], rel=1e-3)
    assert [tag.offset for tag in sink.tags()] == [20, 5020]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: combine(np.ones((2, 3)), np.ones((3, 2))), "must both be"),
        (lambda: combine([1], [1], "mcr"), "did you mean 'mrc'"),
        (lambda: Pilots(0), "pilot spacing = 0"),
        (lambda: Pilots(4, window=2), "must be odd"),
        (lambda: Pilots(4, symbols=[1, 0]), "other than 0"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(ParameterError, match=message):
        call()
