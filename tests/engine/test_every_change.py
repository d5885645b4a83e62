"""Every keyword that a timeline or a slider can move: no step, no dip, and true readouts.

The yardstick is the fixed channel of the same seed and of the keywords at that moment.
"""

from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, ndimage

from ionosim import Channel, ParameterError
from ionosim.config import keyword_table
from ionosim.config.fields import names
from ionosim.links import LINK_FIELDS
from support import elements

RATE, CROSSFADE = 8000, 80
START, LENGTH = 803, 6400
TONE = 0.125
"""Cycles per sample."""

SLOW = {"gamma2": 1, "doppler_spread": 0.05}
BY_TIME = {"gamma2": 1, "stationarity_time": 0.1}
ECHOES = SLOW | {"delays": [0, 1e-3]}
HF = {"link": "hf", "distance": 1000e3, "frequency": 6e6}
SAT = {"link": "sat", "frequency": 137e6, "drift_speed": 10, "elevation": 50}
DELAYED = SAT | {"group_delay": True, "fading": "phase"}
SCREEN = SAT | {"fading": "screen", "sigma_phi": 2}
PASS = {"link": "sat", "frequency": 20e6, "beta": 1e-4, "orbit_height": 8e5, "peak_elevation": 60}
MW = {"link": "mw", "distance": 150e3, "frequency": 1e6}
DUSK = MW | {"transition": "dusk", "transition_time": 20}
TLE = {"link": "sat", "frequency": 20e6, "beta": 1e-4, "tle": elements(), "pass_doppler": False}
TLE |= {"station": "52.5,13.4", "date": "2017-01-01T11:00", "clock_doppler": False}
CIRCUIT = {"link": "circuit", "tx": "IO91", "rx": "JO62", "date": "2024-03-15T12:00", "r12": 100}
CIRCUIT |= {"frequency": 13e6, "snr": np.inf, "doppler_spread": 0.05}
RAMPS = [
    ({"doppler_spread": 0.05}, "sigma_phi", 0.2, 1.5),
    ({"fading": "phase", "doppler_spread": 0.05, "branches": 2}, "sigma_phi", 2, 30),
    ({"doppler_spread": 0.05}, "gamma2", 1, 9),
    ({"doppler_spread": 0.05, "coherence_bw": 100}, "s4", 0.1, 0.9),
    (SLOW, "coherence_bw", 900, 1300),
    ({}, "stationarity_time", 0.01, 0.014),
    ({}, "doppler_spread", 0.5, 4),
    ({}, "correlation_time", 0.5, 0.7),
    (BY_TIME, "phase_tolerance", 10, 20),
    (BY_TIME, "probability", 0.6, 0.7),
    ({"fading": "phase", "sigma_phi": 5, "doppler_spread": 0.01}, "spectral_index", 4, 5),
    (SLOW, "dispersion_bw", 800, 1100),
    (SLOW, "doppler_shift", -3, 8),
    (SLOW, "doppler_rate", -3, 8),
    (SLOW | {"branches": 3}, "branch_correlation", 0.1, 0.8),
    (SLOW, "delays", [0, 0.3e-3], [0.2e-3, 2e-3]),
    (ECHOES, "gains_db", [0, -20], [-10, 0]),
    (SLOW, "slow_fading", 2, 6),
    (SLOW | {"slow_fading": 1}, "slow_fading_time", 100, 120),
    (HF, "distance", 1000e3, 1050e3),
    (HF | {"modes": "1F 1E"}, "frequency", 6e6, 6.1e6),
    (HF, "critical_frequency", 7e6, 7.1e6),
    (HF | {"modes": "1F 2F"}, "base_height", 250e3, 251e3),
    (HF, "half_thickness", 100e3, 105e3),
    (HF | {"modes": "1E"}, "e_critical_frequency", 3e6, 3.1e6),
    (CIRCUIT, "polarisation_period", 20, 25),
    (HF, "beta", 2e-3, 4e-3),
    (HF, "irregularity_size", 200, 250),
    (HF, "drift_speed", 20, 90),
    (HF, "vertical_speed", -50, 90),
    (HF, "spacing", 100, 200),
    (DELAYED, "tec", 20, 22),
    (DELAYED | {"faraday": True}, "elevation", 50, 52),
    (SAT, "tec_sigma", 0.002, 0.01),
    (SAT | {"s4": 0.3}, "reference_frequency", 100e6, 150e6),
    (SAT | {"s4": 0.3}, "reference_elevation", 30, 60),
    (SAT | {"mapping": "thin-shell"}, "layer_height", 300e3, 400e3),
    (SAT, "layer_thickness", 100e3, 200e3),
    (SAT | {"faraday": True}, "magnetic_field", 1e-5, 2e-5),
    (SCREEN, "sigma_phi", 3, 3.3),
    (SAT | {"fading": "screen"}, "screen_strength", 0.1, 0.13),
    (SCREEN, "outer_scale", 2000, 2200),
    (SCREEN, "screen_slope", 3, 3.1),
    (SCREEN, "screen_high_slope", 3.5, 3.6),
    (SCREEN | {"screen_high_slope": 4}, "screen_break", 1, 1.1),
    (PASS, "orbit_height", 800e3, 801e3),
    (PASS, "peak_elevation", 60, 61),
    (PASS, "min_elevation", 5, 5.1),
    (PASS | {"pass_doppler": True}, "pass_time", 100, 101),
    (SAT, "refractive_tec_sigma", 0.002, 0.01),
    (MW, "transmit_power", 1e3, 1e4),
    (MW, "conductivity", 0.003, 0.006),
    (MW, "permittivity", 10, 20),
    (MW, "ground_wave_dbuv", 30, 40),
    (MW, "ground_to_sky", -6, 6),
    (MW, "geomagnetic_latitude", 30, 50),
    (MW | {"region": "europe"}, "sunspot_number", 0, 100),
    (MW, "reflection_height", 100e3, 130e3),
    (MW, "coupling_loss", 0, 6),
    (MW, "further_hop", -10, -3),
    (MW, "wander_speed", 0.2, 0.4),
    (MW, "loop_angle", 10, 80),
    (MW | {"loop_angle": 50}, "polarisation_ratio", 0.5, 2),
    (MW | {"loop_angle": 50}, "polarisation_phase", 0, 90),
    (MW, "sky_gamma2", 1, 4),
    (MW, "fade_time", 5, 7),
    (MW, "median_drift", 2, 8),
    (MW | {"median_drift": 1}, "median_drift_time", 100, 120),
    (MW | {"median_drift": 3}, "time_compression", 10, 30),
    (DUSK, "transition_time", 20, 25),
]
STEPS = [
    ({}, "preset", "ccir-good", "ccir-poor"),
    ({"latency": 40}, "paths", [{"gamma2": 9}], [{"gamma2": 9, "phase": 3, "delay": 5e-4}]),
    ({"sigma_phi": 1}, "fading", "rician", "phase"),
    (SLOW, "doppler_spectrum", "gaussian", "butterworth"),
    (ECHOES, "normalize", True, False),
    (HF, "when_closed", "mute", "refuse"),
    (HF, "state", "quiet", "diffuse"),
    (HF, "modes", "1F", "1F 2F"),
    (HF | {"modes": "1F 2F"}, "mode_gains", [0, -10], [-3, 0]),
    (HF, "positions", "0; 100", "0; 150"),
    (SAT | {"fading": "phase"}, "group_delay", False, True),
    (SAT, "mapping", "flat", "thin-shell"),
    (DELAYED, "carriers", [150e6], [151e6]),
    (PASS, "pass_doppler", False, True),
    (PASS, "path_loss", False, True),
    (PASS | {"pass_time": 330}, "clock_doppler", False, True),
    (TLE, "tle", elements(), elements(tilt=97)),
    (TLE | {"tle": elements() + elements("B", 99002, tilt=97)}, "satellite", "TESTSAT", "B"),
    (TLE, "station", "52.5,13.4", "52,13"),
    (CIRCUIT, "tx", "IO91", "IO92"),
    (CIRCUIT, "rx", "JO62", "JO61"),
    (CIRCUIT, "date", "2024-03-15T12:00", "2024-03-15T13:00"),
    (CIRCUIT, "tx_antenna", "isotropic", "monopole"),
    (CIRCUIT, "rx_antenna", "isotropic", "dipole"),
    (MW, "antenna", "monopole", "isotropic"),
    (MW, "coasts", "none", "both"),
    (MW, "rx_antennas", "loop whip", "whip loop"),
    (MW, "soil", "dry", "sea"),
    (MW | {"sunspot_number": 100}, "region", "europe", "north-america"),
    (MW, "sky_modes", "e", "f"),
    (MW, "time_of_day", "night", "dusk"),
    (MW | {"time_of_day": "day"}, "season", "winter", "summer"),
    (DUSK, "transition", "dusk", "dawn"),
]
REAL = {"received_power": -90, "noise_frequency": 7e6}
NOISE_RAMPS = [
    ({}, "snr", 30, -10),
    ({"snr": 10}, "noise_bw", 300, 3000),
    ({"snr": 10, "interferers": "1k:3"}, "signal_power", 0.1, 2),
    (REAL, "received_power", -90, -70),
    (REAL, "noise_frequency", 3e6, 14e6),
    ({"snr": 10}, "vd", 3, 4),
    ({"pulse_period": 0.01, "pulse_width": 0.0099}, "pulsed_db", -10, 10),
    ({}, "swept_db", 10, -10),
    ({"swept_db": 0}, "signal_power", 1, 2),
    ({"keying_speed": 200}, "keyed_db", -10, 10),
    (
        {"interference_file": Path(__file__).parents[1] / "released/run-v1.sigmf-meta"},
        "recorded_db",
        -10,
        10,
    ),
]
NOISE_STEPS = [
    (REAL, "noise_environment", "rural", "city"),
    ({}, "interferers", "1k:0", "1050:-3"),
    ({}, "snr", np.inf, 10),
]
# faraday would change the number of outputs; a scenario or a link is a set of other keywords.
UNMOVABLE = {*keyword_table.FIXED_NAMES, "faraday", "scenario", "link", "timeline", "timeline_step"}
UNMOVABLE |= {"replay", "replay_start", *keyword_table.LIVE_ONLY_NAMES}
# These reach the engine only as another geometry or ionosphere, as those above do.
DERIVED_ALIKE = {"r12", "f107", "ionex", "station_height", "long_path", "time_span"}


def cases(table):
    return pytest.mark.parametrize(
        ("keywords", "name", "first", "last"), table, ids=[case[1] for case in table]
    )


def make(keywords, **more):
    return Channel(RATE, seed=5, on_warning=None, **keywords | more)


def on_timeline(keywords, name, first, last):
    frames = [{"time": START / RATE, name: first}, {"time": (START + LENGTH) / RATE, name: last}]
    return make(keywords, timeline=frames)


def response(channel, change=None):
    """What a tone met, as (branches, samples), once it is shown that the readouts say the same."""
    samples = np.arange(START + LENGTH + 800)
    tone = np.exp(2j * np.pi * TONE * np.arange(len(samples) + channel.latency))
    if not change:
        foretold = channel.frequency_response([TONE * RATE], samples[::97])
    before = channel.process_with_gains(tone[: START + channel.latency])
    if change:
        channel.update(**change)
    after = channel.process_with_gains(tone[START + channel.latency :])
    output, gains = (
        np.atleast_2d(np.hstack(parts))[:, channel.latency :]
        for parts in zip(before, after, strict=True)
    )
    met, filled = output / tone[samples], samples > 400
    read = channel.frequency_response([TONE * RATE], samples).reshape(met.shape)
    assert np.abs(read - met)[:, filled].max() < 2e-3
    assert np.abs(by_path(channel, samples).sum(axis=1) - gains).max() < 1e-5
    if not change:
        assert np.abs(foretold.reshape(len(met), -1) - read[:, ::97]).max() < 1e-6
    return met[:, filled]


def by_path(channel, samples):
    return channel.path_gains(samples).reshape(channel.branches, -1, len(samples))


def assert_jumps_smoothly(channel, met, sample):
    """Within the crossfade, no faster than half a turn or the change of delay, and with no dip."""
    speeds = np.abs(np.diff(met))
    assert speeds.max() < max(0.25 * np.abs(met).max(), 1.1 * speeds[:, -100:].max())
    # The curve starts and ends level.
    for edge in (sample - 402, sample - 402 + CROSSFADE):
        bend = np.abs(np.diff(np.abs(met[:, edge - 2 : edge + 3]), 2)).max()
        assert bend < 0.1 * speeds.max() + 1e-5
    gains = by_path(channel, sample + np.arange(-1, CROSSFADE + 1))
    lowest = np.abs(gains[..., [0, -1]]).min(axis=-1)
    if any(path.coherence_bw < np.inf for path in channel.profile):
        # No one turn suits all its frequencies, so it takes the straight way, as on a timeline.
        lowest = np.abs(np.linspace(gains[..., 0], gains[..., -1])).min(axis=0)
    assert np.all(np.abs(gains).min(axis=-1) > 0.95 * lowest - 1e-3)


def test_the_tables_hold_every_keyword():
    listed = {case[1] for case in RAMPS + STEPS + NOISE_RAMPS + NOISE_STEPS}
    assert listed == set(names((*keyword_table.FIELDS, *LINK_FIELDS))) - UNMOVABLE - DERIVED_ALIKE
    for name in UNMOVABLE - {"faraday"}:
        with pytest.raises(ParameterError, match="cannot follow a timeline"):
            Channel(RATE, timeline=[{"time": 0, name: 1}])


@cases(RAMPS)
def test_a_ramp_is_even_and_passes_through_the_fixed_channels(keywords, name, first, last):
    channel = on_timeline(keywords, name, first, last)
    speeds = np.abs(np.diff(response(channel)))
    # Steps of a tenth of a second, even crossfaded, would reach 15 times the mean.
    usual = ndimage.uniform_filter1d(speeds, 801)
    assert np.all(speeds < 5 * usual + 3e-6)

    middle = np.mean([first, last], axis=0).tolist()
    times, fixed = START + np.arange(5) * LENGTH // 4, []
    for time, value in zip(times, np.linspace(first, last, 5).tolist(), strict=True):
        fixed.append(make(keywords, **{name: value}))
        fixed[-1].seek(time + fixed[-1].latency)
    starts = [path.doppler_spread or 1 for path in make(keywords, **{name: middle}).profile]
    for number in range(len(channel.profile)):
        # The fading has come as far as the integral of its rate.
        spreads = np.array([each.profile[number].doppler_spread or 1 for each in fixed])
        come = START * spreads[0] + integrate.simpson(spreads[:3], dx=LENGTH / 4)
        # A pass is no fixed channel, and its own rate changes too.
        own = integrate.simpson(np.linspace(starts[number], spreads[2], 3), dx=times[2] / 2)
        alike = by_path(fixed[2].frozen(), [times[2] + round((come - own) / spreads[2])])[:, number]
        found = by_path(channel, [times[2]])[:, number]
        assert np.abs(found) == pytest.approx(np.abs(alike), abs=5e-3)


@cases([*RAMPS, *STEPS, (SLOW, "slow_fading", None, 6)])
def test_a_slider_makes_no_step_and_no_dip(keywords, name, first, last):
    channel = make(keywords, **{name: first})
    assert_jumps_smoothly(channel, response(channel, {name: last}), START)


@cases(STEPS)
def test_a_step_on_a_timeline_is_crossfaded(keywords, name, first, last):
    channel = on_timeline(keywords, name, first, last)
    assert_jumps_smoothly(channel, response(channel), START + LENGTH)


SILENCE = np.zeros(START + LENGTH + 800)


@cases(NOISE_RAMPS)
def test_noise_on_a_ramp_is_that_of_the_fixed_channels(keywords, name, first, last):
    added = on_timeline(keywords, name, first, last).apply(SILENCE)
    for sample in (START - 9, START + 333, START + LENGTH // 2 + 41, START + LENGTH + 9):
        value = np.interp(sample, [START, START + LENGTH], [first, last])
        fixed = make(keywords, **{name: float(value)}).apply(SILENCE)
        assert added[sample] == pytest.approx(fixed[sample], rel=3e-3)


@cases(NOISE_RAMPS + NOISE_STEPS)
def test_noise_under_a_slider_moves_straight_from_level_to_level(keywords, name, first, last):
    channel = make(keywords, **{name: first})
    before = channel.process(SILENCE[:START])
    channel.update(**{name: last})
    added = np.append(before, channel.process(SILENCE[:200]))[START - 20 :]
    then, now = (
        make(keywords, **{name: value}).process(SILENCE)[START - 20 : START + 200]
        for value in (first, last)
    )
    assert np.abs(added[:20]) == pytest.approx(np.abs(then[:20]), rel=1e-5)
    assert np.abs(added[110:]) == pytest.approx(np.abs(now[110:]), rel=1e-5)
    low, high = np.sort(np.abs([then, now]), axis=0)
    assert np.all((0.999 * low <= np.abs(added)) & (np.abs(added) <= 1.001 * high))
    if name == "interferers":
        assert np.abs(np.diff(np.unwrap(np.angle(added))) / 2 / np.pi * RATE - 1025).max() < 25.1
