"""The Luxembourg effect against its closed form."""

import numpy as np
import pytest
import soundfile
from gnuradio import ionosim
from hypothesis import given
from hypothesis import strategies as st

from flowgraphs import run_block
from ionosim import CrossModulation, ParameterError
from support import white

TONES = [30, 100, 300, 1000, 3000]


def am(rate, tone, depth, seconds=2):
    return 1 + depth * np.cos(2 * np.pi * tone * np.arange(round(rate * seconds)) / rate)


def line(values, rate, tone):
    """The complex amplitude of this tone in the last second."""
    return 2 * np.fft.fft(values[-rate:])[tone] / rate


def assert_follows_the_model(change, rate, tone, kappa, depth, relaxation):
    ratio = 2 * np.pi * tone / relaxation
    first, second = (-line(change, rate, n * tone) for n in (1, 2))
    assert abs(first) == pytest.approx(2 * kappa * depth / np.hypot(1, ratio), rel=0.03)
    assert -np.angle(first) == pytest.approx(np.arctan(ratio), rel=0.03)
    assert abs(second) == pytest.approx(kappa * depth**2 / 2 / np.hypot(1, 2 * ratio), rel=0.03)


@pytest.mark.parametrize("tone", TONES)
@pytest.mark.parametrize(("rate", "relaxation"), [(20000, 500), (48000, 2000), (250000, 1000)])
def test_depth_lag_and_second_harmonic(rate, relaxation, tone):
    heater = 0.03j * am(rate, tone, 0.8)
    effect = CrossModulation(rate, depth=0.12, relaxation_rate=relaxation, phase_ratio=1.5)
    exponent = np.log(effect.process(np.ones(len(heater)), heater))
    assert_follows_the_model(exponent.real, rate, tone, 0.06, 0.8, relaxation)
    assert_follows_the_model(exponent.imag, rate, tone, 0.09, 0.8, relaxation)
    assert abs(exponent[-rate:].mean()) < 1e-3
    with pytest.raises(AssertionError):
        assert_follows_the_model(exponent.real, rate, tone, 0.06, 0.8, 1.1 * relaxation)


@pytest.mark.parametrize("tone", TONES)
def test_a_shallow_transfer_shows_the_same_in_the_envelope(tone):
    output = CrossModulation(48000, depth=0.02).process(np.ones(96000), am(48000, tone, 1))
    assert_follows_the_model(np.abs(output), 48000, tone, 0.01, 1, 1000)


def test_the_depth_can_be_stated_at_a_tone_and_against_a_carrier():
    effect = CrossModulation(48000, depth=0.04, depth_frequency=400, carrier_power=2)
    output = effect.process(np.ones(96000), am(48000, 400, 1))
    assert abs(line(np.abs(output), 48000, 400)) == pytest.approx(0.02, rel=0.01)


def test_self_action_takes_away_modulation():
    sizes = np.abs(CrossModulation(8000, depth=0.27).process(am(8000, 10, 0.1)))
    assert abs(line(sizes, 8000, 10)) / sizes[-8000:].mean() == pytest.approx(0.073, rel=0.01)


@given(st.lists(st.integers(0, 3000), max_size=8))
def test_the_cuts_do_not_matter(cuts):
    pair = np.array([white(3000, 1), white(3000, 2)])
    effect = CrossModulation(8000)
    pieces = [effect.process(*piece) for piece in np.split(pair, sorted(cuts), axis=1)]
    assert np.array_equal(np.concatenate(pieces), CrossModulation(8000).process(*pair))


def test_silence_and_nan_in_the_heater_do_no_harm():
    heater = np.concatenate([np.zeros(500), am(8000, 100, 0.5), [np.nan], am(8000, 100, 0.5)])
    output = CrossModulation(8000).process(np.ones(len(heater)), heater)
    assert np.all(output[:500] == 1)
    assert np.abs(output - 1).max() < 0.05


def test_a_change_glides_and_a_refused_one_changes_nothing():
    effect, heater = CrossModulation(48000, depth=0), am(48000, 50, 1, 1.01)
    before = effect.process(np.ones(len(heater)), heater)
    effect.update(depth=0.3)
    with pytest.raises(ParameterError, match="depth_frequency"):
        effect.update(depth_frequency=3000)
    after = effect.process(np.ones(len(heater)), 2 - heater)
    assert np.abs(np.diff(np.append(before, after))).max() < 0.005 < np.ptp(np.abs(after)) / 100


def test_the_block_passes_the_wanted_signals_tags_alone():
    wanted, heater = white(9000), am(9000, 100, 1, 1).astype(np.complex64)
    (sink,) = run_block(ionosim.cross_modulation(9000), wanted, heater, tags=[0, 8999], most=1000)
    assert np.array_equal(sink.data(), CrossModulation(9000).process(wanted, heater))
    assert [tag.offset for tag in sink.tags()] == [0, 8999]
    (sink,) = run_block(ionosim.cross_modulation(9000, self_action=True), heater)
    assert np.array_equal(sink.data(), CrossModulation(9000).process(heater))


def test_files_with_a_programme_as_the_heater(tmp_path, command, refused):
    wanted, programme, out = (tmp_path / name for name in ("in.cf32", "show.wav", "out.cf32"))
    np.ones(80000, np.complex64).tofile(wanted)
    soundfile.write(programme, am(8000, 100, 0.5, 3) - 1, 8000)
    flags = "--heater", programme, "--depth", "0.1"
    status, _, notes = command("crossmod", wanted, out, "--rate", "8k", *flags)
    assert (status, "repeated" in notes) == (0, True)
    change = np.log(np.abs(np.fromfile(out, np.complex64)))
    assert_follows_the_model(change, 8000, 100, 0.05, 0.5, 1000)
    assert "resample it" in refused("crossmod", wanted, out, "--rate", "9k", *flags)
    assert "also an input" in refused("crossmod", wanted, programme, "--rate", "8k", *flags)


@pytest.mark.parametrize(("strength", "left", "distortion"), [(1, 0.39, 0.08), (3, 0.21, 0.19)])
def test_a_strong_station_limits_itself(strength, left, distortion):
    sent = 1 + 0.5 * np.cos(2 * np.pi * np.arange(16_000) / 800)
    effect = CrossModulation(8000, heater_strength=strength, carrier_power=1, relaxation_rate=2000)
    lines = np.abs(np.fft.rfft(np.abs(effect.process(sent)[-800:])))
    assert 2 * lines[1] / lines[0] == pytest.approx(left, abs=0.006)
    assert np.linalg.norm(lines[2:]) / lines[1] == pytest.approx(distortion, abs=0.006)
    with pytest.raises(ParameterError, match="depth needs heater_strength left unset"):
        effect.update(depth=0.2)
