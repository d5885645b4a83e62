"""The medium-wave link: its fields, and what its output does."""

import json
import math

import numpy as np
import pytest
from gnuradio import ionosim

from flowgraphs import outputs
from ionosim import Channel, ParameterError, calculate_link
from ionosim.physics import medium_wave
from ionosim.physics.ground_wave import SOILS
from ionosim.verify import verify
from support import Disagrees, assert_agrees, assert_digits, carrier, channels, sound

LINK = {"link": "mw", "distance": 120e3, "frequency": 750e3}
LIGHT = 299792458


def solve(**keywords):
    return calculate_link("mw", **{"distance": 120e3, "frequency": 750e3} | keywords)


def test_the_sky_wave_has_the_reference_values():
    fields = [solve(distance=km * 1e3)["sky_wave_dbuv"] for km in (120, 230, 460)]
    assert_digits(fields, "49.4 41.9 48.7")


@pytest.mark.parametrize(
    ("km", "khz"), [(30, 200), (200, 600), (100, 1000), (90, 1600), (1500, 999)]
)
def test_the_sky_wave_follows_the_books_formulas(km, khz):
    height = min(max(0.3 * 200 * khz / math.sqrt(km**2 + 40000) - 80, 100), 220)
    path = math.sqrt(km**2 + 4 * height**2)
    tangents = math.tan(math.radians(50)) ** 2 - math.tan(math.radians(37)) ** 2
    loss = 1.9 * khz**0.15 + 0.24 * khz**0.4 * tangents + 0.01 * 4 * 80
    onset = 100 + 0.279 * khz if khz >= 750 else 612 - 0.404 * khz
    critical = math.sqrt(max(0, -0.0085 * km**2 + (3.12 + 0.0011 * khz) * km - onset))
    place = {"geomagnetic_latitude": 50, "sunspot_number": 80, "region": "north-america"}
    found = solve(distance=km * 1e3, frequency=khz * 1e3, **place)
    assert found["reflection_height"] == pytest.approx(height * 1e3)
    expected = 105.3 - 20 * math.log10(path) - 0.001 * loss * path - critical
    assert found["sky_wave_dbuv"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("khz", "soil", "fields"),
    [
        (150, "sea", [89.53, 75.42, 69.15, 62.42, 51.25, 37.81, 13.97]),
        (150, "very-dry", [86.95, 66.33, 54.03, 39.68, 17.72, -7.47, -53.60]),
        (500, "wet", [88.73, 72.19, 63.15, 51.47, 28.42, -1.78, -58.57]),
        (1000, "land", [80.46, 51.65, 37.88, 22.47, -8.09, -53.12, -140.40]),
        (1600, "sea", [89.49, 75.06, 68.21, 59.91, 42.43, 17.17, -30.35]),
        (1600, "dry", [65.45, 36.36, 22.80, 6.48, -28.77, -82.69, -187.67]),
    ],
)
def test_the_ground_wave_is_that_of_ntia_lfmf(khz, soil, fields):
    """From proplib-lfmf 1.1.0, with both antennas on the ground and a refractivity of 315."""
    distances = np.array([10, 50, 100, 200, 500, 1000, 2000]) * 1e3
    assert medium_wave.ground_wave(distances, khz * 1e3, *SOILS[soil]) == pytest.approx(
        fields, abs=0.05
    )


def test_the_zone_lies_between_ratios_of_two_and_a_half():
    found = solve()
    ends = [
        solve(distance=found[f"fading_zone_{end}"])["ground_to_sky"] for end in ("start", "end")
    ]
    assert ends == pytest.approx([6.02, -6.02], abs=0.05)


def test_a_table_is_an_antenna_and_an_anti_fading_one_moves_the_zone_out(tmp_path, command):
    angles = np.arange(0, 91.0)
    rows = "".join(
        f"{a:g};{2 * math.cos(math.radians(a)):.6f}\r\n".replace(".", ",") for a in angles
    )
    (tmp_path / "mast.csv").write_text(f"Elevation (deg);Field\r\n{rows}", "utf-16")
    usual, tabled = solve(), solve(antenna=tmp_path / "mast.csv")
    assert tabled["fading_zone_start"] == pytest.approx(usual["fading_zone_start"], rel=1e-3)
    assert solve(antenna="anti-fading")["fading_zone_start"] > 1.5 * usual["fading_zone_start"]

    flags = "--distance", "120km", "--frequency", "750kHz", "--antenna", tmp_path / "mast.csv"
    files = "--save", tmp_path / "mw.yaml", "--plot", tmp_path / "mw.png"
    assert command("link", "mw", *flags, *files)[0] == 0
    (tmp_path / "mast.csv").unlink()
    assert Channel(8e3, scenario=tmp_path / "mw.yaml").link_report() == {"open": True} | tabled


def depth(gains):
    return np.diff(20 * np.log10(np.quantile(np.abs(gains), [0.1, 0.9])))[0]


def records(seconds=40000, **keywords):
    """A carrier, at one sample in four seconds."""
    tone = np.ones(seconds // 4)
    return [channel.apply(tone)[20:-20] for channel in channels(0.25, **LINK | keywords)]


def test_fading_is_deepest_where_both_waves_are_equal():
    ratios = [-12, -6, 0, 6, 12]
    depths = np.transpose([list(map(depth, records(ground_to_sky=ratio))) for ratio in ratios])
    expected = [solve(ground_to_sky=ratio)["fade_depth"] for ratio in ratios]
    assert_agrees(depths, expected, 0.6)
    assert np.argmax(depths.mean(axis=0)) == ratios.index(0)


@pytest.mark.parametrize("ratio", [1, 2, 4])
def test_nakagami_m(ratio):
    """Var |g|² is the squared total, less the squares of the parts whose size is constant."""
    powers = np.abs(records(ground_to_sky=20 * math.log10(ratio))) ** 2
    variance = 1 - (ratio**4 + 0.8**2) / (ratio**2 + 1) ** 2
    assert_agrees(powers.mean(axis=1), 1, 0.04)
    assert_agrees(((powers - 1) ** 2).mean(axis=1), variance, 0.08 * variance)


@pytest.mark.parametrize(
    "keywords", [{}, {"distance": 50e3}, {"distance": 800e3}, {"sky_gamma2": 0}]
)
def test_the_amplitudes_correlation_halves_in_about_40_s(keywords):
    def alike(gains, seconds):
        sizes = np.abs(gains)
        return np.corrcoef(sizes[seconds // 4 :], sizes[: -seconds // 4])[0, 1]

    found = records(60000, **keywords)
    assert np.mean([alike(g, 36) for g in found]) > 0.5 > np.mean([alike(g, 44) for g in found])
    assert_agrees([alike(np.abs(g) ** 2, 40) for g in found], 0.5, 0.03)
    with pytest.raises(Disagrees):
        assert_agrees(
            [alike(np.abs(g) ** 2, 40) for g in records(fade_time=46, **keywords)], 0.5, 1
        )


@pytest.mark.parametrize(("modes", "height"), [("mean", 112.9e3), ("e", 100e3), ("f", 220e3)])
def test_notches_are_spaced_by_the_inverse_of_the_delay(modes, height):
    channel = Channel(48e3, **LINK, sky_modes=modes, ground_to_sky=0, fade_time=math.inf, seed=3)
    response, cycles = sound(channel.apply, 8192, 1)
    sizes = np.abs(response[0])
    notches = cycles[1:-1][(sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] <= sizes[2:])] * 48e3
    spacing = LIGHT / (math.hypot(120e3, 2 * height) - 120e3)
    assert np.diff(notches) == pytest.approx(spacing, abs=48e3 / 8192 + 1)
    assert len(notches) >= 0.8 * 48e3 // spacing


def test_both_layers_share_the_sky_wave():
    found = solve(frequency=1e6, sky_modes="e+f", antenna="isotropic")
    assert found["received_sky_wave_dbuv"] == pytest.approx(found["sky_wave_dbuv"])
    upper = (found["reflection_height"] - 100e3) / 120e3
    assert [mode["share"] for mode in found["modes"]] == pytest.approx([1 - upper, upper])


def test_time_compression_is_a_faster_clock():
    slow, fast = (
        Channel(k, **LINK, time_compression=k, vertical_speed=1, median_drift=5, latency=99, seed=1)
        for k in (1, 64)
    )
    times = np.arange(0, 20000, 37)
    assert fast.path_gains(times) == pytest.approx(slow.path_gains(times), abs=1e-3)


def test_the_median_drifts_log_normally_under_a_steady_ground_wave():
    times, trials = np.arange(0, 2_000_000, 3600), []
    for channel in channels(1, **LINK, median_drift=5.5, sky_gamma2=math.inf):
        ground, ray, _ = np.abs(channel.path_gains(times))
        assert np.ptp(ground) == 0
        level = 20 * np.log10(ray / channel.profile[1].gain)
        trials.append(
            [level.mean(), np.mean(level**2) / 5.5, np.mean(level[1:] * level[:-1]) / 5.5]
        )
    assert_agrees(trials, [0, 5.5, 5.5 / math.e], 0.5)


@pytest.mark.parametrize(("transition", "order"), [("dusk", 1), ("dawn", -1)])
def test_a_transition_brings_or_takes_the_sky_wave(transition, order):
    channel = Channel(100, **LINK, transition=transition, season="winter", time_compression=72)
    moments = []
    for second in (0, 50, 101):
        channel.seek(100 * second + channel.latency)
        moments.append(channel.profile)
    ground, ray = ([profile[n].gain for profile in moments[::order]] for n in (0, 1))
    assert ground == [ground[0]] * 3
    assert 20 * np.log10(np.divide(ray, ray[-1])) == pytest.approx([-20, -5, 0], abs=0.05)
    period = LIGHT / 750e3 * math.hypot(1, 120 / 2 / 112.9) / 2 / 72
    assert [p[1].doppler_shift for p in moments[1:]] == pytest.approx(
        [-order / period, 0], rel=1e-3
    )


def measured(command, tmp_path, gains, *more):
    gains.astype(np.complex64).tofile(tmp_path / "carrier.cf32")
    flags = "--rate", "2", "--distance", "120km", "--frequency", "750kHz", "--json"
    return json.loads(command("measure", tmp_path / "carrier.cf32", *flags, *more)[1])


@pytest.mark.parametrize(("speed", "ratio"), [(3, 0), (1, 6), (-1, -6), (0.3, 0)])
def test_a_set_vertical_speed_is_recovered(speed, ratio, command, tmp_path):
    link = LINK | {"vertical_speed": speed, "ground_to_sky": ratio, "doppler_shift": 0.234}
    count = round(7200 * max(1, 2 / abs(speed)))
    for seed in range(2):
        found = measured(command, tmp_path, carrier(Channel(2, **link, snr=20, seed=seed), count))
        assert found["vertical_speed"] == pytest.approx(speed, rel=0.1)


def test_with_a_drifting_oscillator_the_envelope_gives_the_speed(command, tmp_path):
    time = np.arange(7200) / 2
    period = LIGHT / 750e3 * math.hypot(1, 120 / 2 / 112.9) / (2 * 2.0)
    gains = (1 + 0.5 * np.exp(2j * np.pi * time / period)) * np.exp(2e-5j * time**2)
    found = measured(command, tmp_path, gains)
    assert found["vertical_speed"] == pytest.approx(2, rel=0.01)
    assert any("has no sign" in note for note in found["notes"])


def test_of_two_steady_waves_the_offset_names_the_ground_wave(command, tmp_path):
    gains = 1 + 2 * np.exp(-2j * np.pi * 0.008837 * np.arange(7200) / 2)
    assert "other sign" in " ".join(measured(command, tmp_path, gains)["notes"])
    named = measured(command, tmp_path, gains, "--offset", "0")
    assert named["vertical_speed"] == pytest.approx(2, rel=0.01)


def test_verify_passes_the_link():
    result = verify(8e3, **LINK, time_compression=100, seed=1)
    assert result.passed
    assert "S4" in [check.name for check in result.checks]


def test_the_block_is_the_channel():
    keywords = {"distance": 120e3, "frequency": 750e3, "time_compression": 100, "seed": 1}
    tone = np.ones(20000, np.complex64)
    expected = Channel(8e3, link="mw", **keywords).process(tone)
    assert np.array_equal(outputs(ionosim.medium_wave_link(8e3, **keywords), tone)[0], expected)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--distance", "100km", "--frequency", "3MHz"), "allowed: 150 kHz to 1.6 MHz"),
        (("--distance", "100km", "--frequency", "77.5kHz"), "allowed: 150 kHz to 1.6 MHz"),
        (("--distance", "5000km", "--frequency", "1MHz"), "allowed: 10 km to 2000 km"),
        (("--distance", "120", "--frequency", "1MHz"), "allowed: 10 km to 2000 km"),
    ],
)
def test_outside_the_model_is_refused_with_the_range(flags, words, refused):
    assert words in refused("link", "mw", *flags)


@pytest.mark.parametrize(
    "antenna",
    ["dipole", [(10, 0), (20, -3)], [(0, 0), (1.57, -9)], [(0, -40), (90, 0)], [1, 2], "no.csv"],
)
def test_a_bad_antenna_is_refused(antenna):
    with pytest.raises(ParameterError, match=r"antenna|no\.csv"):
        solve(antenna=antenna)
