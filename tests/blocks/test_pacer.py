"""Holding a delay between two clocks, in simulated time."""

import numpy as np
import pytest
from gnuradio.ionosim.live.clocks import Reading
from gnuradio.ionosim.live.pacer import Counts, Pacer
from hypothesis import given
from hypothesis import strategies as st

from ionosim.stages.clock import Resampler
from support import in_pieces

RATE, PACKET = 100_000, 0.02


def simulate(seconds, ppm=0, buffer=0.05, asked=None, stalls=(), pauses=(), may_resample=True):
    """A source that delivers every 20 ms, up to 3 ms late, and a radio that plays from its buffer.

    In a stall nothing runs, and in a pause the source's samples are lost. Returns the pacer, and
    for each packet its time, the true delay and the samples shed and padded so far.
    """
    rng, pacer = np.random.default_rng(1), Pacer(RATE, 0, False, asked, may_resample)
    sink_rate, rows = RATE * (1 + ppm * 1e-6), []
    arrived = taken = given = mended = 0
    empty_at = 0.0
    for due in np.arange(1, seconds / PACKET) * PACKET:
        if any(begin < due < end for begin, end in pauses):
            continue
        arrived += round(PACKET * RATE)
        if any(begin < due < end for begin, end in stalls):
            continue
        now = due + 0.003 * rng.random() ** 3
        pacer.update(Counts(now, Reading(now, arrived), taken, given, given))
        shed = min(max(pacer.excess, 0), arrived - taken)
        padded, pacer.excess = max(-pacer.excess, 0), max(pacer.excess - shed, 0)
        made = padded + (arrived - taken - shed) * pacer.ratio
        taken, given, mended = arrived, given + made, mended + shed + padded
        empty_at = max(empty_at, now) + made / sink_rate
        rows.append((due, empty_at - due, mended))
        for look in now + np.sort(rng.random(3)) * 0.016:
            waiting = max(empty_at - look - buffer, 0) * sink_rate
            pacer.see_sink(
                Reading(look, given - waiting - 50 * rng.random() * bool(waiting)), given
            )
    return pacer, np.array(rows).T


@pytest.mark.parametrize(("ppm", "seconds"), [(100, 600), (-100, 200), (1000, 200)])
def test_two_clocks_are_followed_by_resampling_alone(ppm, seconds):
    pacer, (times, delays, mended) = simulate(seconds, ppm, asked=0.1)
    settled = times > 30
    # A millisecond is let pass, one goes to the readings, and those are up to a second old.
    assert np.abs(delays[settled] - 0.1).max() < 0.002 + abs(ppm) * 1e-6
    assert (np.ptp(mended[settled]), pacer.underruns) == (0, 0)
    assert pacer.ratio - 1 == pytest.approx(ppm * 1e-6, abs=1e-5)


@pytest.mark.parametrize("buffer", [0.004, 0.3])
def test_the_least_delay_lies_just_above_the_sinks_buffer(buffer):
    pacer, (_, delays, _) = simulate(10, buffer=buffer, asked=0.001)
    assert pacer.target == pytest.approx(buffer + PACKET + 0.008, abs=0.003)
    assert (delays[-1], pacer.delay) == pytest.approx((pacer.target,) * 2, abs=0.002)


@pytest.mark.parametrize("trouble", ["stalls", "pauses"])
def test_after_a_break_the_delay_is_back_at_once_and_the_break_is_counted(trouble):
    pacer, (times, delays, mended) = simulate(12, asked=0.1, **{trouble: [(5, 5.5)]})
    assert np.abs(delays[times > 5.7] - 0.1).max() < 0.005
    assert pacer.underruns == 1
    assert mended[-1] > mended[times < 5][-1]


def test_where_it_may_not_resample_it_sheds():
    pacer, (times, delays, mended) = simulate(60, -500, asked=0.1, may_resample=False)
    assert pacer.ratio == 1
    assert np.abs(delays[times > 3] - 0.1).max() < PACKET / 4 + 0.002
    assert np.ptp(mended[times > 3]) == pytest.approx(57 * 500e-6 * RATE, abs=0.005 * RATE)


def test_a_source_with_no_clock_is_left_alone():
    pacer = Pacer(RATE, 0, False, 0.1, True)
    for step in range(1, 500):
        count = 10 * step * RATE // 100
        pacer.update(Counts(step / 100, Reading(step / 100, count), count, count, count))
        assert (pacer.target, pacer.excess, pacer.ratio) == (None, 0, 1)


@given(st.lists(st.integers(0, 3000), max_size=8), st.integers(0, 1000))
def test_the_resampler_joins_in_without_a_click(cuts, start):
    resampler, tone = Resampler(), np.exp(2j * np.arange(4000)).astype(np.complex64)
    before = resampler.process(tone[:start], 1)
    after = in_pieces(lambda piece: resampler.process(piece, 1.001), tone[start:], cuts)
    assert np.array_equal(before, tone[:start])
    assert after[20:] == pytest.approx(
        np.exp(2j * (start + np.arange(20, len(after)) / 1.001)), abs=1e-3
    )
    assert len(after) / 1.001 + resampler.waiting == pytest.approx(4000 - start)
