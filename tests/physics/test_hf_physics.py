"""The HF and spatial formulas against reference values.

"Computed" values come from an independent evaluation, and must match to their last digit.
"Printed" ones are the papers', and must match within 1.5 %.
"""

import numpy as np
import pytest
from scipy import optimize

from ionosim import LinkClosed
from ionosim.physics import hf, spatial
from ionosim.physics.constants import LIGHT_SPEED
from support import assert_digits

X = np.array([0.2, 0.4, 0.6, 0.8, 0.9])
RAYS = hf.ray_at(X, 2000e3)
# The papers' tables have 2 where their formula has √π.
AS_PRINTED = 1.0623


def assert_printed(values, reference):
    assert values == pytest.approx(np.array(reference), rel=0.015)


def test_geometry():
    assert_digits(RAYS.frequency / 1e6, "4.44 8.58 12.10 14.57 15.05")
    assert_digits(RAYS.virtual_height / 1e3, "254 267 292 338 382")
    assert_digits(RAYS.layer_path / 1e3, "16.6 67.4 157.6 308.1 436.9")
    assert_digits(RAYS.free_path / 1e3, "1032 968 872 748 666")
    assert_digits(hf.muf(np.array([1500e3, 2000e3, 3000e3])) / 1e6, "12.7 15.0 18.0")


def test_scattering_as_computed():
    normal, diffuse = hf.Scattering(RAYS, 0.005), hf.Scattering(RAYS, 0.05)
    assert_digits(normal.diffraction, "1.25e6 3.11e5 1.41e5 8.81e4 8.02e4")
    assert_digits(normal.sigma_phi, "0.056 0.234 0.571 1.179 1.720")
    assert_digits(normal.coherence_bw / 1e3, "3.15 12.17 24.83 33.40 29.54")
    assert_digits(diffuse.coherence_bw / 1e3, "3.06 6.54 5.65 4.16 3.09")
    assert_digits(hf.optimal_frequency(2000e3, np.array([0.005, 0.05])) / 1e6, "14.6 8.2")


def test_scattering_as_printed():
    normal, diffuse = (hf.Scattering(RAYS, beta * AS_PRINTED) for beta in (0.005, 0.05))
    assert_printed(normal.sigma_phi, [0.060, 0.249, 0.606, 1.251, 1.826])
    assert_printed(normal.coherence_bw / 1e3, [3.15, 12.2, 24.7, 32.6, 28.2])
    assert_printed(normal.traditional_coherence_bw / 1e3, [66.5, 61.8, 53.2, 39.2, 29.1])
    assert_printed(diffuse.coherence_bw / 1e3, [3.04, 6.17, 5.32, 3.92, 2.91])
    betas = np.array([0.005, 0.05]) * AS_PRINTED
    assert_printed(hf.optimal_frequency(2000e3, betas) / 1e6, [14.4, 8])


def test_correlation_distance_as_printed():
    sigma_phi = np.array([0.1, 0.5, 1, 1.25, 1.5, 2, 3, 4, 5, 10])
    distance = spatial.correlation_distance(sigma_phi, 500)
    assert_printed(distance, [495, 480, 425, 381, 340, 263, 172, 127, 101, 50.3])
    old_rule_holds = np.abs(500 / sigma_phi / distance - 1) < 0.06
    assert old_rule_holds.tolist() == (sigma_phi >= 1.25).tolist()


def test_correlation_as_printed():
    table = spatial.correlation([100, 200, 500], np.array([[0.64], [1.39], [2.89]]), 500)
    assert_printed(table.ravel()[:-1], [0.953, 0.826, 0.322, 0.915, 0.710, 0.176, 0.721, 0.292])
    assert_digits(table[-1, -1], "0.005")  # printed with one digit


@pytest.mark.parametrize("sigma_phi", [0, 1e-9, 0.7, 100])
def test_spacing_inverts_correlation(sigma_phi):
    wanted = np.array([0.001, 0.3, 0.99, 1])
    spacing = spatial.spacing_for(wanted, sigma_phi, 200)
    assert spatial.correlation(spacing, sigma_phi, 200) == pytest.approx(wanted)


def test_rays_are_found_for_arrays_and_the_low_one_is_the_lower():
    distance, frequency = np.array([[1500e3], [2000e3], [3000e3]]), np.array([11.5e6, 12e6, 12.6e6])
    low, high = hf.low_ray(distance, frequency), hf.high_ray(distance, frequency)
    for ray in (low, high):
        assert ray.frequency == pytest.approx(np.tile(frequency, (3, 1)), rel=1e-10)
    assert np.all((low.x < 0.9) & (high.x > 0.9) & (high.delay > low.delay))
    assert np.all((low.delay_slope > 0) & (high.delay_slope < 0))
    assert hf.low_ray(2000e3, RAYS.frequency).x == pytest.approx(X)


def test_a_vertical_ray_has_the_textbook_delay_and_slope():
    ray, x = hf.low_ray(0, 4.2e6), 0.6
    height = 250e3 + 50e3 * x * np.log((1 + x) / (1 - x))
    height_per_hz = (50e3 * np.log((1 + x) / (1 - x)) + 100e3 * x / (1 - x**2)) / 7e6
    assert ray.delay == pytest.approx(2 * height / LIGHT_SPEED)
    assert ray.delay_slope / (2 * height_per_hz / LIGHT_SPEED) == pytest.approx(1)
    assert ray.free_path == pytest.approx(250e3)


def test_defocusing_matches_a_traced_ray_tube_where_the_earth_is_nearly_flat():
    distance, frequency = 600e3, 8.6e6
    layer = hf.Layer(7e6, 150e3, 100e3)

    def reach(angle):
        x = frequency * np.cos(angle) / 7e6
        return 2 * np.tan(angle) * (150e3 + 100e3 * x * np.arctanh(x))

    def density(start, stop):
        angle = optimize.brentq(lambda angle: reach(angle) - distance, start, stop, xtol=1e-15)
        return np.tan(angle) / abs(reach(angle + 1e-9) - reach(angle - 1e-9))

    steepest, nose = np.arccos(7e6 / frequency) + 1e-8, np.arccos(0.92 * 7e6 / frequency)
    traced = density(steepest, nose) / density(nose, 1.5)
    low, high = hf.low_ray(distance, frequency, layer), hf.high_ray(distance, frequency, layer)
    assert 10 * np.log10(high.focusing / low.focusing / traced) == pytest.approx(0, abs=2)


@pytest.mark.parametrize(
    ("distance", "frequency", "message"),
    [
        (2000e3, [9e6, 16e6], "16 MHz is above the MUF of 15.048 MHz"),
        (4500e3, 16e6, "single-hop limit of 4415"),
        (4000e3, 6e6, "below the horizon; it needs 16.69 MHz"),
    ],
)
def test_a_closed_path_is_refused_with_the_way_out(distance, frequency, message):
    with pytest.raises(LinkClosed, match=message):
        hf.low_ray(distance, np.array(frequency))
