"""Receiving antennas on medium waves, as branches of the same fields."""

import math

import numpy as np
import pytest

from ionosim import Channel, ParameterError, calculate_link
from ionosim.physics import polarisation
from ionosim.physics.antennas import reflection_factors
from support import assert_agrees, assert_digits, channels

LINK = {"link": "mw", "distance": 150e3, "frequency": 750e3, "soil": "wet", "permittivity": 10}
UP = math.radians(52.58)
TONE = np.ones(10_000)


def heard(seed=1, **keywords):
    return Channel(0.25, seed=seed, **LINK | keywords).apply(TONE)[..., 20:-20]


def test_the_ground_has_the_reference_factors():
    _, horizontal = reflection_factors(45, 750e3, (0.01, 10))
    assert_digits([abs(1 - horizontal), abs(1 + horizontal)], "1.94 0.09")
    up = math.degrees(math.atan(0.5))
    places = (3, (4, 80)), (up, (1e-3, 4)), (up, (1e-4, 4))
    assert_digits(
        [1 - abs(1 + reflection_factors(at, 1.5e6, soil)[0]) / 2 for at, soil in places],
        "0.06 0.36 0.50",
    )
    left = [
        polarisation.response(
            "loop-minus-whip", 0, np.degrees(np.arctan2(200, km)), 1e6, (1, 9)
        ).vertical
        for km in (60, 150, 300, 500)
    ]
    assert_digits(20 * np.log10(left), "-2.9 -8.0 -15.5 -22.9")


def test_an_ellipse_has_the_books_ratio_and_phase():
    assert_digits(polarisation.ratio_and_phase(0.41, 70.9), "0.53 58")


def test_every_antenna_is_made_of_the_same_fields():
    names = "loop whip loop-minus-whip loop-pair cross-loop horizontal-loop"
    loop, whip, difference, pair, cross, flat = heard(rx_antennas=names)
    ground = Channel(1, **LINK).profile[0].gain
    assert loop == pytest.approx(heard(), abs=1e-5)
    assert whip == pytest.approx(ground + (loop - ground) * math.cos(UP), abs=3e-4)
    assert difference == pytest.approx(loop - whip, abs=1e-5)
    size = 2 * math.sin(math.pi * (1 - math.cos(UP)) / 2)
    assert np.abs(pair) == pytest.approx(size * np.abs(loop - ground), abs=1e-3)
    horizontal = reflection_factors(math.degrees(UP), 750e3, (0.01, 10))[1]
    assert flat == pytest.approx(
        -cross * (1 + horizontal) / (1 - horizontal) / math.tan(UP), abs=1e-3
    )
    turned = heard(loop_angle=30)
    assert turned == pytest.approx(loop * math.sqrt(0.75) + cross / 2, abs=1e-4)


@pytest.mark.parametrize(("ratio", "phase"), [(1, 60), (0.3, -26)])
def test_the_horizontal_field_has_the_set_ellipse(ratio, phase):
    vertical, horizontal = reflection_factors(math.degrees(UP), 750e3, (0.01, 10))
    own = {"polarisation_ratio": ratio, "polarisation_phase": phase, "ground_to_sky": -100}
    trials = []
    for channel in channels(0.25, rx_antennas="loop cross-loop", **LINK | own):
        along, across = channel.apply(TONE)
        across = -across * ratio * (1 + vertical) / (1 - horizontal) / math.sin(UP)
        alike = np.mean(across * along.conj())
        trials.append([np.mean(np.abs(across) ** 2), alike.real, alike.imag])
    # Only the rays, with two thirds of the power, are locked together.
    turn = math.radians(phase)
    assert_agrees(trials, [1, 2 / 3 * math.cos(turn), 2 / 3 * math.sin(turn)], 0.05)


def test_a_loop_nulls_the_station_by_day_and_at_no_angle_by_night():
    def deepest(light):
        along, across = heard(distance=80e3, time_of_day=light, rx_antennas="loop cross-loop")
        turns = np.radians(np.arange(0, 180))[:, None]
        powers = np.mean(np.abs(along * np.cos(turns) + across * np.sin(turns)) ** 2, axis=1)
        return np.argmin(powers), 10 * np.log10(powers.min())

    assert deepest("day")[0] == 90
    # The day's absorption takes 45 dB from the sky wave that fills the null.
    assert deepest("day")[1] < -55
    assert deepest("night")[1] > -20


def test_the_report_gives_each_antennas_powers():
    keywords = {name: value for name, value in LINK.items() if name != "link"}
    loop, whip = calculate_link("mw", rx_antennas=["loop", "whip"], **keywords)["antennas"]
    assert whip["sky_db"] - loop["sky_db"] == pytest.approx(20 * math.log10(math.cos(UP)), abs=0.01)
    assert whip["ground_db"] == loop["ground_db"]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"rx_antennas": "loop dipole"}, "dipole"),
        ({"rx_antennas": "loop whip", "branches": 3}, "lists 2"),
    ],
)
def test_bad_antennas_are_refused(keywords, words):
    with pytest.raises(ParameterError, match=words):
        heard(**keywords)
