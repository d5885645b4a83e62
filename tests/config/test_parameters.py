"""Keywords: what they mean together, and how bad ones are refused."""

import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ionosim import Channel, ParameterError
from ionosim._util import units
from ionosim.config import keyword_table
from ionosim.config.fields import Real, RealList
from ionosim.physics import stationarity
from support import white

REAL_FIELDS = [
    field
    for field in keyword_table.FIELDS
    if isinstance(field, Real) and not isinstance(field, RealList)
]


@pytest.mark.parametrize(
    ("tolerance", "row"),
    [
        (10, [0.9984, 0.9958, 0.9777, 0.846, None, None]),
        (20, [0.9937, 0.9837, 0.9107, 0.372, None, None]),
    ],
)
def test_required_correlation_matches_the_monte_carlo_table(tolerance, row):
    """To 1 % of 1 − ρ* and the last printed digit. None: below 1/e, where ρ* is held."""
    for gamma2, value in zip([0, 1, 4, 20.7, 100, 281], row, strict=True):
        found = stationarity.required_correlation(gamma2, tolerance, 0.95)
        assert found == (
            pytest.approx(value, abs=0.01 * (1 - value) + 5e-5) if value else 1 / math.e
        )
    assert stationarity.probability_within(10, 100, 0.215) == pytest.approx(0.95, abs=0.001)


@pytest.mark.parametrize("bad", [math.nan, -1e30, 1e300, "many", [1], 1j, True, 10**400])
@pytest.mark.parametrize("field", REAL_FIELDS, ids=lambda field: field.name)
def test_a_bad_number_is_refused_with_name_and_range(field, bad):
    with pytest.raises(ParameterError, match=rf"^{field.name} = .*allowed: .* to .*{field.unit}"):
        Channel(48e3, **{field.name: bad})


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"sigma_phi": -0.1}, "sigma_phi = -0.1 rad is out of range; allowed: 0 rad to"),
        ({"sigma_phi": 1, "gamma2": 1}, "sigma_phi and gamma2 contradict"),
        ({"stationarity_time": 1, "doppler_spread": 1}, "contradict"),
        ({"preset": "awgn", "sigma_phi": 1}, "sigma_phi and preset contradict"),
        ({"preset": "awgn", "scenario": "a.yaml"}, "scenario and preset contradict"),
        ({"preset": "ccir-por"}, "did you mean 'ccir-poor'"),
        ({"preset": "../presets/awgn"}, "unknown preset"),
        ({"coherence_bandwidth": 1}, "did you mean 'coherence_bw'"),
        ({"doppler_spectrum": "gauss"}, "did you mean 'gaussian'"),
        ({"spectral_index": 4}, "needs doppler_spectrum = power-law"),
        ({"seed": -1}, "seed = -1 is not a whole number from 0"),
        ({"seed": 1.5}, "seed = 1.5"),
        ({"branches": 17}, "from 1 to 16"),
        ({"branches": 0}, "from 1 to 16"),
        ({"branch_correlation": 0.5}, "needs branches"),
        ({"branches": 2, "branch_correlation": 1.1}, "magnitude of 0 to 1"),
        ({"branches": 2, "branch_correlation": math.nan}, "magnitude of 0 to 1"),
        ({"branches": 3, "branch_correlation": -0.6}, "allowed: -0.5 to 1"),
        ({"branches": 3, "branch_correlation": np.eye(2)}, "2 rows, but branches = 3"),
        ({"branch_correlation": [[1, 0.5], [0.4, 1]]}, "conjugate"),
        ({"branch_correlation": [[0.9, 0], [0, 1]]}, "diagonal"),
        ({"branch_correlation": [[1, 0.9, 0], [0.9, 1, 0.9], [0, 0.9, 1]]}, "semidefinite"),
        ({"branch_correlation": [[1, 0], [0]]}, "not a square matrix"),
        ({"branch_correlation": np.eye(300)}, "not a square matrix"),
        ({"paths": []}, "not a list of 1 to 1024 paths"),
        ({"paths": [{"gain": 0}]}, "gain of 0"),
        ({"paths": [{}, {"dely": 1}]}, r"paths\[1\]: unknown key 'dely'; did you mean 'delay'"),
        ({"coherence_bw": 100, "latency": 5}, "latency = 217 or more"),
    ],
)
def test_refusals_name_the_cause(keywords, message):
    with pytest.raises(ParameterError, match=message):
        Channel(48e3, **keywords)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"paths": [{"delay": 10}]}, "delay = 10 s .*4194304 samples"),
        ({"paths": [{}] * 1025}, "1 to 1024 paths"),
        ({"coherence_bw": 1}, "coherence_bw = 1 Hz .* 549.5 Hz or more at 10 MS/s"),
        ({"coherence_bw": 600, "branches": 16}, "fading taps in all"),
        ({"dispersion_bw": 1}, "dispersion_bw = 1 Hz .* kHz or more"),
        ({"doppler_spread": 3e6}, "doppler_spread = 3 MHz .* to 2.5 MHz"),
        ({"stationarity_time": 1e-9}, "stationarity_time"),
        ({"doppler_shift": 6e6}, "half the sample rate"),
    ],
)
def test_limits_are_checked_before_memory_is_taken(keywords, message):
    Channel(48e3, stationarity_time=1)  # so that imports are not counted
    tracemalloc.start()
    try:
        with pytest.raises(ParameterError, match=message):
            Channel(10e6, **keywords)
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("rate", [0, -1, math.nan, math.inf, None])
def test_a_bad_sample_rate_is_refused(rate):
    with pytest.raises(ParameterError, match="sample_rate"):
        Channel(rate)


def in_range(field):
    return st.floats(field.low, field.high) | st.floats(0, 50)


junk = st.recursive(
    st.none() | st.floats() | st.integers() | st.text(max_size=8) | st.complex_numbers(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner),
    max_leaves=6,
)
entries = st.one_of(
    st.sampled_from(REAL_FIELDS).flatmap(lambda f: st.tuples(st.just(f.name), in_range(f))),
    st.tuples(st.just("doppler_spectrum"), st.sampled_from(["drift", "power-law", "butterworth"])),
    st.just(("fading", "phase")),
    st.tuples(st.sampled_from([field.name for field in keyword_table.FIELDS]), junk),
)


@settings(max_examples=600)
@given(st.sampled_from([1, 48e3, 1e8]), st.lists(entries, max_size=4).map(dict))
def test_any_keywords_give_finite_output_or_one_clear_line(rate, keywords):
    try:
        channel = Channel(rate, **keywords)
    except ParameterError as error:
        message = str(error)
    else:
        assert np.isfinite(channel.process(white(300))).all()
        return
    assert 0 < len(message) < 600
    assert "\n" not in message


def test_what_is_left_out_takes_its_default():
    def path(**keywords):
        return Channel(48e3, **keywords).profile[0]

    assert (path(doppler_spread=2).gamma2, path(coherence_bw=1e3).gamma2) == (0, 0)
    assert path(dispersion_bw=1e4).gamma2 == math.inf
    assert path(sigma_phi=1).doppler_spread == 1
    assert path(gamma2="20 dB").gamma2 == 100


def test_a_live_value_displaces_its_rival():
    channel = Channel(48e3, sigma_phi=1, stationarity_time=0.1)
    channel.update(gamma2=3, doppler_spread=2)
    assert (channel.profile[0].gamma2, channel.profile[0].doppler_spread) == (3, 2)
    channel.update(preset="ccir-poor")
    assert len(channel.profile) == 2


def test_gains_are_normalized_unless_told_otherwise():
    paths = [{"gain": 3}, {"gain_db": 20 * math.log10(4), "delay": 1}]
    impulse = [1, 0]
    assert Channel(1, paths=paths).process(impulse) == pytest.approx([0.6, 0.8])
    assert Channel(1, paths=paths, normalize=False).process(impulse) == pytest.approx([3, 4])


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("2000km", "m", 2e6),
        ("500m", "m", 500),
        ("12.1MHz", "Hz", 12.1e6),
        ("3 khz", "Hz", 3e3),
        ("5mHz", "Hz", 5e-3),
        ("48k", "S/s", 48e3),
        ("2.4 Msps", "S/s", 2.4e6),
        ("48kHz", "S/s", 48e3),
        ("70ms", "s", 0.07),
        ("3µs", "s", 3e-6),
        ("2 min", "s", 120),
        ("1e3", "Hz", 1000),
        ("0,125", "s", 0.125),
        ("−5 dB", "dB", -5),
        ("180deg", "rad", math.pi),
        (".inf", "dB", math.inf),
    ],
)
def test_numbers_take_units(text, unit, value):
    assert units.parse(text, unit) == value


@pytest.mark.parametrize(
    ("text", "unit"),
    [("5ms", "Hz"), ("12mhz", "Hz"), ("2MS", "s"), ("5m", "s"), ("48,000", "S/s"), ("1:30", "s")],
)
def test_wrong_or_ambiguous_units_are_refused(text, unit):
    with pytest.raises(ValueError, match=r"^is "):
        units.parse(text, unit)


@given(st.floats(1e-12, 1e12), st.sampled_from(["Hz", "s", "m", "S/s", "rad", ""]))
def test_a_printed_value_reads_back(value, unit):
    assert units.parse(units.pretty(value, unit, 9), unit) == pytest.approx(value, rel=1e-8, abs=0)
