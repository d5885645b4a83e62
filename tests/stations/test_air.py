"""Stations on one frequency, without sound cards."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ionosim import ParameterError
from ionosim.stations import Air, Keying, exchange

RATE = 8000
NAMES = ("a", "b", "c")


def burst(hertz, begin, end, seconds=2, amplitude=0.5):
    times = np.arange(round(seconds * RATE)) / RATE
    return amplitude * np.cos(2 * np.pi * hertz * times) * ((begin <= times) & (times < end))


def heard(air, *rows, piece=80):
    """Less the latency. Stations that are not given are silent."""
    sent = np.zeros((len(air.names), len(rows[0]) + air.latency))
    sent[: len(rows), : len(rows[0])] = rows
    pieces = [air.process(sent[:, at : at + piece]) for at in range(0, sent.shape[1], piece)]
    return np.hstack(pieces)[:, air.latency :]


def level(audio, hertz, begin, end):
    """The power of a tone, and that of all else."""
    part = audio[round(begin * RATE) : round(end * RATE)]
    own = 2 * abs(np.mean(part * np.exp(-2j * np.pi * hertz * np.arange(len(part)) / RATE))) ** 2
    return own, np.mean(part**2) - own


def test_those_who_send_at_once_are_deaf_and_a_third_hears_both():
    air = Air(NAMES, RATE, keying=Keying(key_hang=0.01, turnaround=0.2), seed=1)
    a, b, c = heard(air, burst(1000, 0.2, 1), burst(1500, 0.6, 1.8, amplitude=0.05))
    assert not a[round(0.2 * RATE) : round(1.21 * RATE) - 2].any()
    assert a[round(1.21 * RATE) : round(1.215 * RATE)].any()
    assert not b[round(0.6 * RATE) :].any()
    # Every station has the same power on the air, however loud its audio.
    powers = [
        level(*where)[0]
        for where in [
            (a, 1500, 1.3, 1.7),
            (b, 1000, 0.3, 0.5),
            (c, 1000, 0.7, 0.9),
            (c, 1500, 0.7, 0.9),
        ]
    ]
    assert powers == pytest.approx([0.25 * 10**-1.2] * 4, rel=0.02)
    rows = air.summary()
    assert [row["time_on_air"] for row in rows] == pytest.approx([0.81, 1.21, 0], abs=1e-3)
    assert [row["time_in_collision"] for row in rows] == pytest.approx([0.41, 0.41, 0], abs=1e-3)
    assert [(row["transmissions"], row["collisions"]) for row in rows] == [(1, 1), (1, 1), (0, 0)]


def test_what_is_too_weak_or_too_early_does_not_go_out():
    air = Air("ab", RATE, keying=Keying(key_level="-30 dBFS", key_delay="100 ms"), signal_power=1)
    audio = heard(air, burst(1000, 0, 0.5, amplitude=0.03) + burst(1000, 1, 1.5))[1]
    assert np.flatnonzero(np.abs(audio) > 0.05)[[0, -1]] / RATE == pytest.approx(
        [1.1, 1.5], abs=2e-3
    )
    assert not audio[:RATE].any()


def test_each_way_has_its_snr_over_one_noise():
    ways = {
        ("a", "c"): {"snr": 5},
        ("b", "c"): {
            "timeline": [{"time": 0, "snr": 20}, {"time": 4, "snr": 20}, {"time": 4, "snr": 12}]
        },
    }
    air = Air(NAMES, RATE, ways=ways, snr=30, seed=1, on_warning=None)
    _, b, c = heard(air, burst(1000, 0, 2, 6), burst(1500, 2, 6, 6), piece=800)
    found = [
        level(*where)
        for where in [
            (b, 1000, 0.2, 1.8),
            (c, 1000, 0.2, 1.8),
            (c, 1500, 2.2, 3.8),
            (c, 1500, 4.2, 5.8),
        ]
    ]
    # 12800 values give the noise to 0.054 dB, and a signal at 5 dB to 0.05 dB. This is 4σ.
    snrs = [10 * np.log10(signal / (noise * 3000 / 4000)) for signal, noise in found]
    assert snrs == pytest.approx([30, 5, 20, 12], abs=0.3)
    assert found[1][1] == pytest.approx(found[3][1], rel=0.07)


@pytest.mark.parametrize("reciprocal", [True, False])
def test_a_reciprocal_pair_fades_alike_and_no_other_pair_does(reciprocal):
    def air():
        return Air(NAMES, RATE, reciprocal=reciprocal, doppler_spread=9, signal_power=0.1, seed=1)

    tone = burst(1000, 0, 2)
    (_, at_b, at_c), (at_a, _, _) = heard(air(), tone), heard(air(), 0 * tone, tone)
    assert np.array_equal(at_a, at_b) == reciprocal
    assert np.std(at_b - at_c) > 0.5 * np.std(at_b)


def test_the_rig_acts_once_in_each_transmitter_and_receiver():
    air = Air(NAMES, RATE, ways={("a", "c"): {"snr": 40}}, snr=60, agc="data", swept_db=-60, seed=1)
    _, b, c = heard(air, burst(1000, 0, 2))
    assert level(c, 1000, 0.5, 1.5)[0] == pytest.approx(level(b, 1000, 0.5, 1.5)[0], rel=0.05)
    air = Air("ab", RATE, amplifier_backoff=7)
    audio = heard(air, burst(1000, 0, 2) + burst(1200, 0, 2))[1]
    third = level(audio, 1400, 0.5, 1.5)[0] / level(audio, 1200, 0.5, 1.5)[0]
    assert 10 * np.log10(third) == pytest.approx(-38.8, abs=0.2)  # docs/rig.md has the series


@pytest.mark.parametrize(("second", "words"), [(0.45, []), (0.1, ["a has sent 14 dB softer"])])
def test_a_transmission_at_another_level_draws_a_warning(second, words):
    said = []
    sent = (
        burst(1000, 0, 0.8)
        + burst(1000, 1, 1.4, amplitude=second)
        + burst(900, 1.5, 2, amplitude=second)
    )
    heard(Air("ab", RATE, snr=15, on_warning=said.append), sent)
    assert [text[:23] for text in said] == words


@pytest.mark.parametrize("snr", [-100, 0, 30])
def test_signal_and_noise_arrive_at_one_level(snr):
    audio = heard(Air("ab", RATE, snr=snr, seed=1), burst(1000, 0, 2))[1]
    assert 10 * np.log10(np.mean(audio[800:-800] ** 2)) == pytest.approx(-18.02, abs=0.2)


def test_ways_of_unequal_latency_arrive_together():
    air = Air(
        NAMES,
        RATE,
        ways={("a", "b"): {"delays": [0.01], "coherence_bw": 900, "gamma2": 1e9}},
        signal_power=1,
    )
    _, b, c = heard(air, np.eye(1, 900, 100)[0])
    assert (np.argmax(np.abs(b)), np.argmax(np.abs(c))) == (180, 100)


@settings(max_examples=10)
@given(st.integers(1, 900))
def test_pieces_of_any_size_give_the_same(piece):
    def run(size):
        air = Air(
            "ab",
            RATE,
            keying=Keying(key_delay=0.004),
            preset="ccir-poor",
            snr=9,
            signal_power=0.1,
            seed=1,
        )
        sent = burst(700, 0, 0.02, 0.2) + burst(700, 0.05, 0.07, 0.2), burst(900, 0.06, 0.1, 0.2)
        return heard(air, *sent, piece=size).tobytes(), [
            row | {"power": 0} for row in air.summary()
        ]

    assert run(piece) == run(5000)


@pytest.mark.parametrize(("power", "pieces"), [(0.1, (33, 80, 5000)), ("auto", (80, 240, 5000))])
def test_a_level_that_changes_does_not_rest_on_the_size_of_the_pieces(power, pieces):
    frames = [{"time": 0, "snr": 30}, {"time": 0.1, "snr": 20}, {"time": 0.1, "snr": 5}]
    sent = burst(1000, 0, 0.1, 0.2) + burst(1000, 0.1, 0.2, 0.2, amplitude=0.4)
    first, *others = (
        heard(Air("ab", RATE, timeline=frames, signal_power=power, seed=1), sent, piece=piece)
        for piece in pieces
    )
    assert all(np.array_equal(first, other) for other in others)


def test_a_change_does_not_read_the_files_of_a_way_again(tmp_path):
    scenario, timeline = tmp_path / "way.yaml", tmp_path / "way.csv"
    scenario.write_text("version: 1\ndoppler_shift: 100\n")
    timeline.write_text("time,doppler_shift\n0,200\n")
    air = Air(
        NAMES, RATE, ways={("a", "b"): {"scenario": scenario}, ("a", "c"): {"timeline": timeline}}
    )
    scenario.write_text("version: 1\ndoppler_shift: -100\n")
    timeline.unlink()
    air.update(snr=40)
    _, b, c = heard(air, burst(1000, 0, 0.5, 0.5))
    for audio, hertz in ((b, 1100), (c, 1200)):
        signal, rest = level(audio, hertz, 0.1, 0.4)
        assert signal > 100 * rest


def test_only_keywords_that_do_nothing_for_the_stations_draw_a_warning():
    said = []
    Air("ab", RATE, signal_power=0.1, sideband="lower", on_warning=said.append)
    assert not said
    Air("ab", RATE, slow_fading_time=5, on_warning=said.append)
    assert {text.split()[0] for text in said} == {"slow_fading_time"}


class _Card:
    """One that records silence, and takes all that is played."""

    breaks = 0

    def __init__(self, *_):
        self.read, self.write = lambda count: np.zeros(count, np.float32), len
        self.delay, self.close = lambda: 0, lambda: None


def test_nan_counts_as_clipped(monkeypatch):
    air = Air("ab", RATE)
    blocks = iter([np.array([[np.nan, 0.5, -2], [0, 0, 0]], np.float32)])
    monkeypatch.setattr(air, "process", lambda sent: next(blocks))
    monkeypatch.setattr(exchange, "SoundCard", _Card)
    cards = exchange.Exchange(air, 0)
    cards._thread.join(10)  # it ends with the blocks
    assert [counts["clipped"] for counts in cards.counts()] == [2, 0]


def test_a_change_reaches_all_but_what_a_way_has_of_its_own_and_a_refused_one_nothing():
    air = Air(NAMES, RATE, ways={("a", "c"): {"doppler_shift": 100}}, seed=1)
    with pytest.raises(ParameterError, match=r"from a to b: .*doppler_spread"):
        air.update(doppler_shift=50, doppler_spread=3000)
    air.update(doppler_shift=-100, snr=10)
    _, b, c = heard(air, burst(1000, 0, 2))
    for audio, hertz in ((b, 900), (c, 1100)):
        signal, noise = level(audio, hertz, 0.2, 1.8)
        assert 10 * np.log10(signal / noise / 0.75) == pytest.approx(10, abs=0.3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a", "2 to 8 stations"),
        ("a a", "a name of its own"),
        ("a b=1", "needs a name of up to 32 letters"),
        ("a b --way a x snr=3", "unknown station 'x'"),
        ("a b --pair a snr=3", "--pair takes two stations and keywords"),
        ("a b --way a b snrr=3", "from a to b: unknown parameter 'snrr'; did you mean 'snr'"),
        ("a b c --way a b snr=3", "b has one noise"),
        ("a b --snr 9 --way a b vd=5", "vd belongs to the receivers"),
        ("a b --pair a b branches=2", "one antenna"),
        ("a b --turnaround 30", "turnaround = 30"),
    ],
)
def test_refusals_come_before_any_card_is_made(refused, monkeypatch, arguments, message):
    monkeypatch.setenv("PATH", "")
    assert message in refused("stations", *arguments.split())
