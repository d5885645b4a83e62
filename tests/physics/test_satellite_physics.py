"""The satellite and stationarity formulas against reference values."""

import math

import numpy as np
import pytest
from scipy import integrate, special

from ionosim import calculate_link
from ionosim.physics import doppler, fading, satellite, stationarity
from ionosim.physics.orbit import Pass
from ionosim.physics.screen import Screen
from support import assert_digits

TECU = 1e16


def test_dispersion_and_delay():
    assert_digits(satellite.dispersion_bw(np.array([10, 100]) * TECU, 1e9) / 1e6, "109 34.4")
    assert satellite.group_delay(TECU, 1e9) * 299792458 == pytest.approx(0.404)


def test_phase_fluctuation():
    assert_digits(satellite.phase_advance(1.7e17, 1.38e9), "104")
    deviation = satellite.tec_sigma(0.1, 1e18, 400, 100e3)
    assert deviation == pytest.approx(1e17 * math.sqrt(math.sqrt(math.pi) * 0.004))


def test_coherence_band_for_the_figures_size_and_for_the_stated_one():
    carriers = np.array([0.3e9, 1e9, 10e9])
    small = satellite.coherence_bw(1e17, carriers, 300e3, 100)
    # The reference's 55.6 kHz is 0.1 % high: its own formula gives 55.54 kHz.
    assert_digits(small, "55.54e3 2.0e6 0.77e9")
    assert_digits(satellite.coherence_bw(1e17, carriers, 300e3, 400), "575e3 8.1e6 0.83e9")


def test_elevation_scales_tec_its_deviation_and_the_distance():
    link = {"frequency": 1e9, "tec": 50, "tec_sigma": 1}
    high, low = (calculate_link("sat", elevation=angle, **link) for angle in (90, 30))
    ratios = {key: low[key] / high[key] for key in ("group_delay", "sigma_phi", "diffraction")}
    assert ratios == pytest.approx({"group_delay": 2, "sigma_phi": 2**0.5, "diffraction": 4})
    assert_digits(satellite.slant_factor(5, 350e3, thin_shell=True), "3.04")  # GNSS's usual figure


def test_conversions_agree_and_invert():
    gamma2 = np.array([0, 1, 4, 20.7, 1e9])
    s4 = fading.s4_from_gamma2(gamma2)
    assert s4**2 == pytest.approx((1 + 2 * gamma2) / (1 + gamma2) ** 2)
    assert fading.gamma2_from_s4(s4) == pytest.approx(gamma2)
    assert fading.s4_from_nakagami_m(fading.nakagami_m(s4)) == pytest.approx(s4)
    assert_digits(fading.gamma2_from_s4([0.3, 0.6]), "20.7 4.0")


def test_s4_rescales_by_the_itu_law_while_weak_and_never_passes_one():
    assert satellite.rescale_s4(0.01, 0.25) == pytest.approx(0.08, rel=0.002)
    assert satellite.rescale_s4(np.array([0, 0.9, 1]), 0.1).tolist() == [0, 1, 1]


def test_phase_correlation_is_the_papers_integral():
    def integral(lag):
        def integrand(k):
            return (
                k
                * (outer**2 + k**2) ** -1.8
                * special.j0(k * 300 * lag)
                * (1 + np.cos((k * 95) ** 2))
            )

        edges = np.linspace(0, 3, 3001)
        return sum(integrate.fixed_quad(integrand, a, a + 1e-3, n=24)[0] for a in edges[:-1])

    outer, lags = 2 * np.pi / 735, np.array([0.1, 0.5, 1])
    theory = [integral(lag) / integral(0) for lag in lags]
    assert stationarity.phase_correlation(lags, 300, 735, 3.6, 95) == pytest.approx(
        theory, abs=1e-3
    )
    x = outer * 300 * lags
    assert stationarity.phase_correlation(lags, 300, 735) == pytest.approx(
        x * special.k1(x), abs=1e-4
    )


def test_half_correlation_needs_an_outer_scale_of_735_m():
    shape = doppler.PowerLaw(4)
    half = doppler.lag_for(shape, 0.5) * shape.scale / (2 * np.pi) / np.array([300, 500])
    assert_digits(half * 20e3, "13.3 8.0")
    assert half * 735 == pytest.approx([0.48, 0.30], abs=0.011)


def test_quadrature_mapping_matches_simulated_phases():
    first, noise = np.random.default_rng(1).standard_normal((2, 10**6, 2)).view(complex)[..., 0]
    for rho in (0.3, 0.9, 0.99):
        second = rho * first + math.sqrt(1 - rho**2) * noise
        measured = np.corrcoef(np.angle(first), np.angle(second))[0, 1]
        assert stationarity.phase_from_quadrature_correlation(rho) == pytest.approx(
            measured, abs=4e-3
        )


def test_upper_bound():
    assert_digits(stationarity.stationarity_bound(np.array([0.75, 0.2]), 300e3, 300), "3.16 1.63")


@pytest.mark.parametrize(
    ("speed", "row"), [(500, [137, 233, 70, 110]), (300, [228, 388, 116, 183])]
)
def test_stationarity_time_by_the_papers_convention(speed, row):
    """The reference rests on a Monte Carlo 1 − ρ* good to 1 %, and is rounded to 1 ms."""
    cases = [(0.3, 10), (0.3, 20), (0.6, 10), (0.6, 20)]
    for (index, tolerance), milliseconds in zip(cases, row, strict=True):
        link = {"frequency": 400e6, "s4": index, "drift_speed": speed, "phase_tolerance": tolerance}
        time = calculate_link("sat", convention="paper", **link)["stationarity_time"]
        assert time * 1e3 == pytest.approx(milliseconds, abs=0.005 * milliseconds + 0.5)


def test_a_weak_screen_follows_first_order_theory():
    """For p = 3, S4² = U/2."""
    screen = Screen(3, 3, 1, 0.01)
    assert screen.s4(0.002) == pytest.approx(0.001**0.5, rel=0.02)
    assert screen.strength_for(0.158) == pytest.approx(0.05, rel=0.04)


def test_an_overhead_pass():
    orbit, speed = Pass(600e3, 90), math.sqrt(3.986e14 / 6970e3)
    assert orbit.time_at(0) == pytest.approx(math.acos(6370 / 6970) * 6970e3 / speed, rel=1e-5)
    assert orbit.range_rate(orbit.time_at(0)) == pytest.approx(speed * 6370 / 6970, rel=1e-5)
    assert orbit.scan_speed(0, 300e3) == pytest.approx(speed / 2, rel=1e-5)
    low = Pass(600e3, 25)
    assert [low.elevation(0), low.elevation(-low.time_at(5))] == pytest.approx([25, 5])
