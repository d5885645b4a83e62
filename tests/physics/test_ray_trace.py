"""Traced rays against closed forms, and against a published magneto-ionic case."""

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from ionosim.physics import antennas, ray_trace
from ionosim.physics.sky_wave import RADIUS as R

BASE, PEAK, CRITICAL = 200.0, 300.0, 7.0
RB, RM, YM = R + BASE, R + PEAK, PEAK - BASE


def quasi_parabolic(heights):
    r = R + heights
    return CRITICAL**2 * np.maximum(1 - ((r - RM) / YM * RB / r) ** 2, 0)


def closed_form(elevation, frequency):
    """Range and group path, by Croft and Hoogasian (1968)."""
    ratio, at_base = frequency / CRITICAL, np.arccos(R / RB * np.cos(elevation))
    k = (RB / (ratio * YM)) ** 2
    a, b, c = 1 - ratio**-2 + k, -2 * RM * k, k * RM**2 - (R * np.cos(elevation)) ** 2
    sine, square = np.sin(at_base), b**2 - 4 * a * c
    in_range = np.log(square / (4 * c * (sine + c**0.5 / RB + b / (2 * c**0.5)) ** 2))
    in_path = np.log(square / (2 * a * RB + b + 2 * RB * a**0.5 * sine) ** 2)
    return (
        2 * R * (at_base - elevation - R * np.cos(elevation) / (2 * c**0.5) * in_range),
        2 * (RB * sine - R * np.sin(elevation) + (-RB * sine - b / (4 * a**0.5) * in_path) / a),
    )


def exact_rays(hop, frequency):
    """Rows of elevation and group path, for the low ray and the high one."""
    k = (RB * CRITICAL / (frequency * YM)) ** 2
    squared = k * RM**2 - (RM * k) ** 2 / (1 - (CRITICAL / frequency) ** 2 + k)
    escape = np.arccos(squared**0.5 / R) - 1e-12

    def miss(elevation):
        return closed_form(elevation, frequency)[0] - hop

    nose = minimize_scalar(miss, bounds=(0, escape), method="bounded").x
    angles = brentq(miss, 0, nose), brentq(miss, nose, escape)
    return np.array([(angle, closed_form(angle, frequency)[1]) for angle in angles])


def traced(hop, frequency, plasma=quasi_parabolic, floor=BASE, ledge=BASE, **field):
    medium = ray_trace.Medium(plasma, floor, ledge, np.full((1, 1, 1), frequency), **field)
    return medium, ray_trace.low_and_high_ray(medium, np.full((1, 1), hop), np.full((1, 1), PEAK))


@pytest.mark.parametrize(("hop", "frequency"), [(600, 8), (1000, 10), (2000, 15), (3000, 20)])
def test_low_and_high_rays_are_those_of_the_quasi_parabolic_layer(hop, frequency):
    medium, ray = traced(hop, frequency)
    elevation, path = exact_rays(hop, frequency).T
    assert ray.group_path[0] == pytest.approx(path, abs=0.6)  # 2 µs
    assert np.degrees(ray.elevation[0]) == pytest.approx(np.degrees(elevation), abs=0.05)
    slope = (path - exact_rays(hop, frequency - 0.01)[:, 1]) / 0.01
    found = ray_trace.delay_slope(medium, np.full((1, 1), hop), ray)
    assert found[0] == pytest.approx(slope, rel=0.06)
    # Power goes as the spread of angles that a stretch of ground takes in.
    tubes = np.abs(exact_rays(hop + 0.1, frequency)[:, 0] - elevation) / np.tan(elevation)
    assert ray.focusing[0, 1] / ray.focusing[0, 0] == pytest.approx(tubes[1] / tubes[0], rel=0.15)


def test_a_vertical_ray_has_the_closed_form_too():
    _, ray = traced(0, 5)
    assert ray.group_path[0, 0] == pytest.approx(closed_form(np.pi / 2, 5)[1], abs=0.6)


def test_within_the_skip_distance_both_rays_are_the_one_at_its_edge():
    _, ray = traced(500, 14)
    assert ray.apex[0, 0] == ray.apex[0, 1]
    assert not ray.lands.any()


def test_a_rising_layer_lengthens_the_phase_path_as_a_mirror_does():
    medium, ray = traced(300, 5)
    growth = ray_trace.lengthening(
        medium, ray, lambda at: (quasi_parabolic(at - 1e-4) - quasi_parabolic(at)) / 1e-4
    )
    cosine = np.sqrt(1 - (R * np.cos(ray.elevation[0, 0]) / (R + ray.apex[0, 0])) ** 2)
    assert growth[0, 0] == pytest.approx(2 * cosine, rel=0.02)


@pytest.mark.parametrize(
    ("hop", "frequency", "angle", "lag"),
    [(300, 5.3, 25, 79), (1000, 9, 60, 4.5), (2000, 14, 30, 5.5)],
)
def test_the_x_wave_lags_as_in_another_tracer(hop, frequency, angle, lag):
    def epstein(at):
        f2, e = 7 / np.cosh(np.minimum(at - 300, 0) / 70), 3 / np.cosh(np.minimum(at - 110, 0) / 10)
        return np.maximum(f2, e) ** 2

    field = {"field_cosine": np.cos(np.radians(angle))}
    o, x = (
        traced(hop, frequency, epstein, 70, 110, gyrofrequency=g, **field)[1] for g in (1.2, -1.2)
    )
    assert (x.group_path - o.group_path)[0, 0] / 0.29979 == pytest.approx(lag, rel=0.1, abs=0.5)


def test_antennas_have_their_handbook_lobes():
    angles = np.arange(0.0, 91)
    high, low = (antennas.horizontal_dipole(angles, 14e6, height) for height in (0.5, 0.2))
    whip = antennas.monopole(angles, 14e6)
    assert (high.argmax(), high.max()) == pytest.approx((28, 7.2), abs=1)
    assert low[90] == pytest.approx(6, abs=1)
    assert (whip.argmax(), whip.max()) == pytest.approx((27, 0), abs=1)
    assert max(high[0], whip[0], whip[90]) < -40
