"""The four satellite models, dispersion and polarisation, measured on the output."""

import json
import math

import numpy as np
import pytest
from gnuradio import ionosim
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from flowgraphs import outputs
from ionosim import Channel, ParameterError, calculate_link
from ionosim.analysis import estimators
from ionosim.links.satellite import SatelliteLink
from support import Disagrees, assert_agrees, channels, sound, white

L1, L2, L5 = 1575.42e6, 1227.6e6, 1176.45e6
C = 299792458
WEAK = {"screen_strength": 0.05}
STRONG = {
    "screen_strength": 2.2496,
    "screen_slope": 2.5,
    "screen_high_slope": 3.5,
    "screen_break": 0.56642,
}


def gains(rate, count, **keywords):
    ones = np.ones(count + 200, np.complex64)
    for channel in channels(rate, link="sat", **{"frequency": L1} | keywords):
        yield channel.apply(ones)[..., 100:-100]


def check_s4(theory, limit, rate, count, **keywords):
    trials = [estimators.s4(g) for g in gains(rate, count, **keywords)]
    assert_agrees(trials, theory, limit * theory)


@pytest.mark.parametrize("s4", [0.1, 0.4, 0.8, 1])
@pytest.mark.parametrize("model", ["rician", "cornell"])
def test_s4_is_as_set(model, s4):
    check_s4(s4, 0.03, 8, 30000, fading=model, s4=s4, correlation_time=0.5)


def test_the_check_catches_a_wrong_s4():
    with pytest.raises(Disagrees):
        check_s4(0.4, 0.03, 8, 30000, fading="cornell", s4=0.4 * 1.03, correlation_time=0.5)


@pytest.mark.parametrize("model", ["rician", "cornell"])
def test_tau0_is_as_set(model):
    trials = gains(32, 30000, fading=model, s4=0.6, correlation_time=0.5)
    spreads = np.array([estimators.doppler_spread(g, 1 / 32) for g in trials])
    assert_agrees(math.sqrt(2) / math.pi / spreads, 0.5, 0.05 * 0.5)


def test_the_rician_model_is_as_selective_as_the_calculator_says():
    link = {"frequency": 3e8, "tec_sigma": 1, "tec": 0, "doppler_spread": 20e3}
    width = calculate_link("sat", **link)["diffuse_coherence_bw"]
    soundings = (sound(c.apply, 16, 20000)[0] for c in channels(40e6, link="sat", **link))
    assert_agrees([estimators.coherence_bw(h, 2.5e6) for h in soundings], width, 0.05 * width)


@pytest.mark.parametrize(("sigma_phi", "index"), [(0.4, 4), (3, 3.4), (1, 4.4)])
def test_phase_fading_has_its_deviation_and_slope_and_no_amplitude_fading(sigma_phi, index):
    rate, trials = 256, []
    keywords = {"sigma_phi": sigma_phi, "spectral_index": index, "correlation_time": 0.5}
    for g in gains(rate, 2**17, fading="phase", tec=0, **keywords):
        assert np.abs(np.abs(g) - 1).max() < 3e-3
        phase = np.unwrap(np.angle(g).astype(float))
        frequency, density = signal.welch(phase, rate, "blackmanharris", 1024)
        band = (frequency >= 5) & (frequency <= 20)
        slope = np.polyfit(np.log(frequency[band]), np.log(density[band]), 1)[0]
        trials.append(
            [np.sqrt(np.mean((phase - 2 * np.pi * np.round(phase.mean() / 2 / np.pi)) ** 2)), slope]
        )
    assert_agrees(trials, [sigma_phi, 1 - index], [0.04 * sigma_phi, 0.05])


def test_the_phase_block_meets_its_stationarity_time():
    shares = []
    for seed in range(12):
        block = ionosim.phase_fading(1000, 2, stationarity_time=0.016, seed=seed)
        shares.append(estimators.stationary_share(outputs(block, np.ones(2**18))[0], 16, 10))
    assert_agrees(shares, 0.95, 0.01)


@pytest.mark.parametrize(("screen", "theory"), [(WEAK, 0.158), (STRONG, 0.915)])
def test_the_reference_screens(screen, theory):
    """The references have no outer scale, so the screen gets a very long one."""
    trials = list(gains(8, 40000, fading="screen", drift_speed=100, outer_scale=2e5, **screen))
    assert_agrees([estimators.s4(g) for g in trials], theory, 0.05 * theory)
    with pytest.raises(Disagrees):
        assert_agrees([estimators.s4(g) for g in trials], 1.05 * theory, 1)
    assert 10 * np.log10(estimators.power(np.array(trials))) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("screen", [WEAK, STRONG])
def test_the_reference_screens_by_default_and_in_the_calculator(screen):
    theory = 0.158 if screen is WEAK else 0.915
    measured = estimators.s4(
        np.array(list(gains(8, 10000, fading="screen", drift_speed=100, **screen)))
    )
    calculated = calculate_link("sat", frequency=L1, fading="screen", **screen)["s4"]
    assert [measured, calculated] == pytest.approx([theory] * 2, rel=0.05)


def test_the_screen_is_the_diffracted_phase_with_no_seam():
    """One FFT over the whole record diffracts the same phase. The stream took some 30 blocks."""
    rate, speed, count = 100, 100, 2**18
    link = {"link": "sat", "fading": "screen", "frequency": L1, "tec": 0, "sigma_phi": 1.5}
    link |= {"drift_speed": speed, "seed": 3}
    field = Channel(rate, **link).apply(np.ones(count))
    # From just under the screen, the phase is seen almost undiffracted.
    near = Channel(rate, orbit_height=300e3 + 3e3, **link).apply(np.ones(count))
    further = 300e3 - 300e3 * (1 - 300 / 303)
    wavenumber = 2 * np.pi * np.fft.fftfreq(count, speed / rate)
    direct = np.fft.ifft(
        np.fft.fft(near) * np.exp(0.5j * wavenumber**2 * further * C / (2 * np.pi * L1))
    )
    assert np.abs(field - direct)[20000:-20000].max() < 0.25
    assert estimators.power((field - direct)[20000:-20000]) < 2e-3
    # A step at a join would stand out of the Rayleigh tail of the second difference.
    bends = np.abs(np.diff(field, 2))
    assert bends.max() < 8 * np.sqrt(np.mean(bends**2))


def test_one_screen_serves_all_carriers_and_antennas():
    link = {"link": "sat", "fading": "screen", "tec": 0, "drift_speed": 100, "seed": 2}
    link |= {"sigma_phi": 0.1, "outer_scale": 5e3}
    ones = np.ones(200000)
    both = Channel(100, frequency=L1, carriers=[L2, L5], spacing=300, **link).apply(ones)
    assert both.shape == (6, len(ones))
    assert np.abs(both[1, 300:] - both[0, :-300]).max() < 1e-3
    alone = Channel(100, frequency=L5, reference_frequency=L1, **link).apply(ones)
    assert np.abs(alone - both[4]).max() < 1e-5
    slow = signal.sosfiltfilt(signal.butter(4, 0.001, output="sos"), np.angle(both[::2]))
    assert slow[1:] @ slow[0] / (slow[0] @ slow[0]) == pytest.approx([L1 / L2, L1 / L5], rel=0.002)
    assert estimators.s4(both[4]) / estimators.s4(both[0]) == pytest.approx(
        (L1 / L5) ** 1.5, rel=0.03
    )


def test_a_depletion_focuses():
    """Fewer electrons retard the phase, as a converging lens does, so the power there rises."""
    [g, *_] = gains(8, 20000, fading="screen", drift_speed=100, sigma_phi=0.1)
    assert np.corrcoef(np.angle(g), np.abs(g))[0, 1] < -0.2


@pytest.mark.parametrize(("carrier", "rate"), [(150e6, 20e6), (1.5e9, 400e6)])
@pytest.mark.parametrize("delayed", [True, False])
def test_a_pulse_meets_the_exact_phase(carrier, rate, delayed):
    time, tec = np.arange(4096), 1.2e18
    pulse = np.exp(-(((time - 1000) / 2.5) ** 2))
    offset = np.fft.fftfreq(len(time), 1 / rate)
    phase = 80.8 * np.pi * tec / (C * (carrier + offset))
    if not delayed:
        phase -= phase[0] * (1 - offset / carrier)
    direct = np.fft.ifft(np.fft.fft(pulse) * np.exp(1j * phase))
    link = {"frequency": carrier, "tec": 60, "elevation": 30, "beta": 0, "group_delay": delayed}
    output = Channel(rate, link="sat", **link).apply(pulse)
    assert np.abs(output - direct).max() < 1e-3
    assert np.abs(direct).max() < 0.95  # it did spread
    arrival = np.average(time - 1000, weights=np.abs(output) ** 2) / rate
    assert arrival == pytest.approx(
        delayed * 40.4 * tec / (C * carrier**2), rel=0.002, abs=0.2 / rate
    )


def test_faraday_rotation_across_the_band():
    link = {
        "link": "sat",
        "frequency": 150e6,
        "tec": 50,
        "sigma_phi": 0.5,
        "drift_speed": 0,
        "seed": 1,
    }
    both, cycles = sound(Channel(10e6, faraday=True, magnetic_field=4e-5, **link).apply, 100, 1)
    single, _ = sound(Channel(10e6, **link).apply, 100, 1)
    angle = 2.36e4 * 4e-5 * 5e17 / (150e6 + cycles * 10e6) ** 2
    assert np.abs(both[:, 0] - single * [np.cos(angle), np.sin(angle)]).max() < 0.005


@pytest.mark.parametrize("model", ["rician", "phase", "cornell", "screen"])
@pytest.mark.parametrize(
    "extreme", [{"sigma_phi": 100}, {"tec": 0}, {"elevation": 5, "state": "barium"}]
)
def test_extremes_work(model, extreme):
    link = {"frequency": 400e6, "fading": model, **extreme}
    json.dumps(calculate_link("sat", **link), allow_nan=False)
    output = Channel(48e3, link="sat", seed=1, **link).apply(np.ones(20000))
    assert 0.05 < estimators.power(output) < 5


def test_a_saturated_screen_keeps_its_power():
    powers = [
        estimators.power(g) for g in gains(2, 300, fading="screen", sigma_phi=100, drift_speed=1)
    ]
    assert_agrees(powers, 1, 0.15)


@settings(max_examples=150)
@given(
    st.fixed_dictionaries(
        {
            "frequency": st.floats(2e7, 3e10),
            "fading": st.sampled_from(["rician", "phase", "cornell"]),
        },
        optional={
            "state": st.sampled_from(list(SatelliteLink.states)),
            "tec": st.floats(0, 1000),
            "elevation": st.floats(1, 90),
            "sigma_phi": st.floats(0, 1000),
            "drift_speed": st.floats(0, 3000),
            "faraday": st.booleans(),
            "spacing": st.floats(0, 1e4),
            "mapping": st.just("thin-shell"),
        },
    )
)
def test_every_link_is_finite_or_refused_for_a_stated_limit(link):
    json.dumps(calculate_link("sat", bandwidth=1e6, **link), allow_nan=False)
    try:
        output = Channel(1e5, link="sat", **link).apply(white(100))
    except ParameterError as error:
        output = str(error)
    assert (
        ("allowed" in output or "limit" in output)
        if isinstance(output, str)
        else np.isfinite(output).all()
    )


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"tec": -1}, "tec = -1 TECU is out of range"),
        ({"tec": 1e17}, "allowed: 0 TECU to 1000 TECU"),
        ({"elevation": 0}, "allowed: 1 deg to 90 deg"),
        ({"s4": 1.2}, "s4 = 1.2 is out of range"),
        ({"frequency": 1575.42}, "allowed: 20 MHz"),
        ({"s4": 0.5, "tec_sigma": 1}, "contradict"),
        ({"s4": 0.5, "fading": "phase"}, "give sigma_phi"),
        ({"screen_strength": 1}, "needs fading = screen"),
        ({"fading": "screen", "stationarity_time": 1}, "drift_speed alone"),
        ({"fading": "screen", "branches": 2}, "spacing or positions"),
        ({"faraday": True, "branches": 3}, "multiple of 2"),
        ({"pass_doppler": True}, "needs a pass"),
        ({"orbit_height": 600e3, "pass_time": 300}, "needs a pass"),
        ({"peak_elevation": 50}, "needs orbit_height"),
        ({"peak_elevation": 50, "orbit_height": 200e3}, "above layer_height"),
        ({"frequency": 30e6}, "up to the carrier"),
        ({"distance": 1e6}, "needs link = hf"),
    ],
)
def test_impossible_values_are_refused(keywords, message):
    with pytest.raises(ParameterError, match=message):
        Channel(40e6, link="sat", **{"frequency": L1} | keywords)


@pytest.mark.parametrize("model", ["rician", "phase", "cornell", "screen"])
def test_each_model_goes_from_the_calculator_through_a_scenario_to_a_file(command, tmp_path, model):
    flags = f"--frequency 1GHz --tec 100 --tec-sigma 0.1 --fading {model} --faraday".split()
    scenario, picture = tmp_path / "sat.yaml", tmp_path / "sat.svg"
    report = command("link", "sat", *flags, "--json", "--save", scenario, "--plot", picture)[1]
    assert json.loads(report)["dispersion_bw"] == pytest.approx(34.4e6, rel=0.002)
    assert b"<svg" in picture.read_bytes()
    samples, files = white(3000), (tmp_path / "in.cf32", tmp_path / "out.cf32")
    samples.tofile(files[0])
    assert (
        command("apply", *files, "--rate", "1k", "--scenario", scenario, "--seed", 1, "--json")[0]
        == 0
    )
    link = {"frequency": 1e9, "tec": 100, "tec_sigma": 0.1, "fading": model, "faraday": True}
    block = ionosim.satellite_link(1e3, seed=1, **link)
    expected = outputs(block, np.pad(samples, (0, block.latency)))[:, block.latency :]
    assert np.array_equal(np.fromfile(files[1], "<c8").reshape(-1, 2).T, expected)


def test_the_calculator_names_the_limiting_band_and_the_coherent_time():
    calm = calculate_link("sat", frequency=L1, bandwidth=200e6)
    assert (calm["limited_by"], calm["coherent_integration_time"]) == ("dispersion", None)
    cloud = calculate_link("sat", frequency=3e8, state="barium", bandwidth=1e6)
    assert (cloud["limiting_band"], cloud["limited_by"]) == ("coherence", "coherence")
    assert cloud["coherent_integration_time"] == cloud["stationarity_time"] < 0.01


@pytest.mark.parametrize("depth", [{"screen_strength": 20}, STRONG])
def test_a_screens_output_meets_its_stationarity_time(depth):
    link = {"fading": "screen", "drift_speed": 100, "outer_scale": 2000, **depth}
    rate = 2 / calculate_link("sat", frequency=L1, **link)["stationarity_time"]
    moves = (np.angle(g[2:] * g[:-2].conj()) for g in gains(rate, 3000, **link))
    assert_agrees([np.mean(np.abs(move) < math.radians(10)) for move in moves], 0.95, 0.02)
