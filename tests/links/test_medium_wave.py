"""The medium-wave link: its fields, and what its output does."""

import json
import math

import numpy as np
import pytest
from gnuradio import ionosim

from flowgraphs import outputs
from ionosim import Channel, ParameterError, calculate_link
from ionosim.links import MediumWaveLink
from ionosim.physics import heated_grating, medium_wave
from ionosim.physics.ground_wave import SOILS
from ionosim.physics.polarisation import coupling_loss
from ionosim.verify import verify
from support import Disagrees, assert_agrees, assert_digits, channels, sound

LINK = {"link": "mw", "distance": 120e3, "frequency": 750e3}
LIGHT = 299792458


def solve(**keywords):
    return calculate_link("mw", **{"distance": 120e3, "frequency": 750e3} | keywords)


def by_monopole(km, khz):
    return np.array(
        [solve(distance=at * 1e3, frequency=khz * 1e3)["received_sky_wave_dbuv"] for at in km]
    )


def test_the_sky_wave_is_as_the_book_measured_it():
    assert_digits(by_monopole([120, 220, 460], 750), "47.2 34.1 48.0")
    assert by_monopole([120, 220, 460], 750) == pytest.approx([48, 34, 48], abs=1.5)
    assert_digits(
        [np.diff(by_monopole([300, 500], khz)) for khz in (750, 1000, 1500)], "12.4 11.7 14.9"
    )
    assert_digits(by_monopole([150, 470], 1000), "38.4 47.7")
    km = np.arange(131.0, 501)
    for khz, place in ((750, 259), (1000, 188), (1500, 223)):
        link = MediumWaveLink({"distance": 1e5, "frequency": khz * 1e3})
        assert km[np.argmin(link.night_sky_wave(km * 1e3))] == pytest.approx(place, abs=1)
    km = np.array([85, 125, 180, 500])
    mirror = 20 * np.log10(3e5 * km / (km**2 + 200**2))
    assert mirror - by_monopole(km, 200) == pytest.approx([12.9, 9.3, 6.8, 6.5], abs=0.1)


def test_long_paths_have_the_books_formula():
    for khz, fields in ((200, "41.1 30.9 23.1 10.3"), (1000, "39.9 28.6 19.7 4.5")):
        found = [solve(distance=km * 1e3, frequency=khz * 1e3) for km in (1000, 2000, 3000, 5000)]
        assert_digits([each["sky_wave_dbuv"] for each in found], fields)
    tangents = math.tan(math.radians(50)) ** 2 - math.tan(math.radians(37)) ** 2
    place = {"geomagnetic_latitude": 50, "sunspot_number": 80, "region": "north-america"}
    loss = (
        solve(distance=1500e3)["sky_wave_dbuv"] - solve(distance=1500e3, **place)["sky_wave_dbuv"]
    )
    assert loss == pytest.approx(1.5 * (0.24 * 750**0.4 * tangents + 0.01 * 4 * 80))


@pytest.mark.parametrize(("km", "hops", "later"), [(1000, 1, 190), (1500, 1, 132), (3000, 2, 112)])
def test_a_long_path_has_a_mode_with_one_more_hop(km, hops, later):
    _, first, _, second, _ = Channel(8e3, **LINK | {"distance": km * 1e3, "sky_gamma2": 1}).profile
    assert (second.delay - first.delay) * 1e6 == pytest.approx(later, abs=1)
    assert 20 * math.log10(second.gain / first.gain) == pytest.approx(-6, abs=0.15)
    assert solve(distance=km * 1e3)["modes"][-1]["hops"] == hops + 1


def test_the_curved_earth_shortens_the_beat():
    periods = [
        solve(distance=km * 1e3, vertical_speed=1)["beat_period"] for km in (500, 1000, 2000)
    ]
    flat = LIGHT / 750e3 * np.hypot(1, np.array([500, 1000, 2000]) / 200) / 2
    assert_digits(flat / periods, "1.04 1.19 1.77")


def test_sea_gain_and_coupling_loss():
    coasts = [solve(distance=km * 1e3, frequency=1e6, coasts="one") for km in (500, 1000, 2000)]
    assert_digits([each["sea_gain"] for each in coasts], "1.3 2.7 8.7")
    assert solve(distance=2001e3, frequency=1e6, coasts="one")["sea_gain"] == coasts[2]["sea_gain"]
    losses = [coupling_loss(*place, 1e6) for place in ((0, 0), (20, 0), (0, 30), (45, 0), (46, 0))]
    assert_digits(losses, "28.0 6.6 3.9 2.0 0.0")
    # The dipole's equator crosses the geographic one at 18° E, and peaks at 108° E.
    along, across = (
        solve(distance=None, tx=tx, rx=rx)
        for tx, rx in (("9.3,103", "9.3,113"), ("4,108", "14,108"))
    )
    assert (along["coupling_loss"], across["coupling_loss"]) == pytest.approx((54, 0), abs=2)
    plain = solve(distance=along["distance"], geomagnetic_latitude=0, coasts="both")
    lost = plain["received_sky_wave_dbuv"] - along["received_sky_wave_dbuv"]
    assert lost == pytest.approx(along["coupling_loss"] + plain["sea_gain"], abs=0.01)


def test_a_date_gives_the_hourly_loss_around_sunset_and_sunrise():
    # On the equator at Greenwich on 20 March 2024, the Sun's centre sets at 18:07:24.
    def loss(clock, **more):
        places = {"distance": None, "tx": "-2,0", "rx": "2,0"}
        return solve(**places | more, date=f"2024-03-20T{clock}:07:24")["absorption"]

    assert [loss(hour) for hour in (17, 18, 19, 20)] == pytest.approx(
        [24.9, 12.4, 5.7, 2.8], abs=0.1
    )
    assert [loss(hour) for hour in (5, 6, 7)] == pytest.approx([2.2, 9.6, 28.3], abs=0.2)
    assert (loss(0), loss(12)) == (0, 45)
    assert loss(12, tx="73,0", rx="77,0") == pytest.approx(20, abs=0.1)


def test_a_date_runs_through_the_night():
    way = {"tx": "JO62", "rx": "JO60", "date": "2024-03-15T12:00", "time_span": "24h"}
    channel = Channel(1000, link="mw", frequency=750e3, time_compression=3600, **way)
    levels = []
    for hour in range(25):
        channel.seek(1000 * hour + channel.latency)
        levels.append([path.gain for path in channel.profile[:2]])
    ground, sky = 20 * np.log10(levels).T
    assert np.ptp(ground) == 0
    assert sky[12] - sky[[0, 24]] == pytest.approx([32.5, 32.5], abs=1)
    by_day = Channel(1000, link="mw", frequency=750e3, **way | {"rx": "IO91", "time_span": 60})
    assert sum(path.gain**2 for path in by_day.profile) == pytest.approx(1)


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
    depths = np.transpose(
        [list(map(depth, records(100_000, ground_to_sky=ratio))) for ratio in ratios]
    )
    expected = [solve(ground_to_sky=ratio)["fade_depth"] for ratio in ratios]
    assert_agrees(depths, expected, 0.6)
    assert np.argmax(depths.mean(axis=0)) == ratios.index(0)


@pytest.mark.parametrize("ratio", [1, 2, 4])
def test_nakagami_m_in_the_long_run(ratio):
    """Var |g|² is the squared total, less the squares of the parts whose size is constant."""
    powers = np.abs(records(ground_to_sky=20 * math.log10(ratio))) ** 2
    variance = 1 - (ratio**4 + (2 / 3) ** 2) / (ratio**2 + 1) ** 2
    assert_agrees(powers.mean(axis=1), 1, 0.08)
    assert_agrees(((powers - 1) ** 2).mean(axis=1), variance, 0.12 * variance)


@pytest.mark.parametrize(
    ("ratio", "km", "m", "under"),
    [
        (1, 400, 2.8, 14),
        (1.5, 291, 3.6, 20),
        (2, 233, 5.0, 28),
        (3, 175, 9.0, 34),
        (4, 145, 14.5, 38),
        (8, 97, 51, 43),
    ],
)
def test_nakagami_m_within_an_hour_is_the_books(ratio, km, m, under):
    def hourly(**more):
        link = LINK | {
            "distance": km * 1e3,
            "frequency": 394e3,
            "ground_to_sky": 20 * math.log10(ratio),
        }
        channel = Channel(0.2, seed=1, **link | more)
        sizes = np.abs(channel.apply(np.ones(1500 * 720))).reshape(1500, 60, 12)
        minutes = sizes.mean(axis=2) ** 2
        are_under = np.mean(sizes**2, axis=(1, 2)) < channel.profile[0].gain ** 2
        return np.mean(minutes.mean(axis=1) ** 2 / minutes.var(axis=1)), 100 * are_under.mean()

    found = hourly()
    assert found[0] == pytest.approx(m, rel=0.08)
    assert found[1] == pytest.approx(under, abs=5)  # four standard errors of 1500 hours
    if ratio == 2:
        assert hourly(wander_speed=2)[0] != pytest.approx(m, rel=0.08)


def test_the_ray_wanders_by_the_books_millihertz():
    found = []
    for khz in (535, 1050, 1550):
        link = LINK | {"distance": 150e3, "frequency": khz * 1e3}
        turns = [
            np.angle(
                np.divide(
                    *c.path_gains(np.add.outer([1, 0], np.arange(800) * 3001).ravel())[1].reshape(
                        2, -1
                    )
                )
            )
            for c in channels(1, **link)
        ]
        found.append(np.mean(np.square(turns), axis=1) * (1e3 / (2 * np.pi)) ** 2)
    # Those are for a flat Earth, which makes the square 0.7 % smaller.
    assert_agrees(np.transpose(found) / np.square([0.43, 2.29, 4.89]), 1, 0.08)


def sky_alone(seconds=60000, **keywords):
    return np.abs(records(seconds, ground_to_sky=-100, **keywords))


@pytest.mark.parametrize(
    ("keywords", "time"),
    [
        ({}, 40),
        ({"sky_gamma2": 0}, 40),
        ({"frequency": 1.5e6, "fade_time": 24}, 24),
        ({"distance": 1500e3, "fade_time": 76}, 76),
    ],
)
def test_the_sky_waves_own_amplitude_halves_its_correlation_in_the_fade_time(keywords, time):
    def alike(records):
        return [np.corrcoef(sizes[time // 4 :], sizes[: -time // 4])[0, 1] for sizes in records]

    assert_agrees(alike(sky_alone(**keywords)), 0.5, 0.03)
    with pytest.raises(Disagrees):
        assert_agrees(alike(sky_alone(**keywords | {"fade_time": 1.15 * time})), 0.5, 1)


@pytest.mark.parametrize(
    ("keywords", "scatter", "deciles"),
    [
        ({}, 0.40, [3.8, -6.2]),
        ({"distance": 1500e3}, 0.52, [5.2, -8.2]),
        ({"sky_gamma2": 4}, 0.32, [3.0, -4.5]),
    ],
)
def test_short_paths_are_rician_and_long_ones_rayleigh(keywords, scatter, deciles):
    sizes = sky_alone(120_000, **keywords)
    assert np.mean(sizes.std(axis=1) / sizes.mean(axis=1)) == pytest.approx(scatter, abs=0.01)
    low, middle, high = 20 * np.log10(np.quantile(sizes, [0.1, 0.5, 0.9], axis=1))
    assert_agrees(np.transpose([high - middle, low - middle]), deciles, 0.3)


def test_a_long_paths_fades_last_as_long_as_the_books():
    hours = sky_alone(72_160, distance=1500e3).reshape(-1, 900)
    stays = []
    for share, side in ((0.5, 1), (0.9, 1), (0.1, -1)):
        beyond = side * (hours - np.quantile(hours, share, axis=1, keepdims=True)) > 0
        starts, ends = np.flatnonzero(np.diff(np.pad(beyond, ((0, 0), (1, 1))))).reshape(-1, 2).T
        stays.append(4 * np.median(ends - starts))
    assert stays == pytest.approx([145, 85, 45], abs=10)


@pytest.mark.parametrize(("km", "decile"), [(120, 8.3), (1500, 9.1)])
def test_over_many_nights_the_upper_decile_is_8_to_9_db(km, decile):
    sizes = sky_alone(200_000, distance=km * 1e3, median_drift=5.5, median_drift_time=100)
    assert_agrees(
        np.diff(20 * np.log10(np.quantile(sizes, [0.5, 0.9], axis=1)), axis=0)[0], decile, 0.4
    )


def curved_delay(distance, height):
    top, angle = 6370e3 + height, distance / 2 / 6370e3
    return (
        2 * math.sqrt(top**2 + 6370e3**2 - 2 * top * 6370e3 * math.cos(angle)) - distance
    ) / LIGHT


@pytest.mark.parametrize(
    ("keywords", "height"),
    [
        ({}, 112.9e3),
        ({"sky_modes": "e"}, 100e3),
        ({"sky_modes": "f"}, 220e3),
        ({"time_of_day": "day", "ground_to_sky": -45}, 72e3),
    ],
)
def test_notches_are_spaced_by_the_inverse_of_the_delay(keywords, height):
    channel = Channel(48e3, **LINK | {"ground_to_sky": 0} | keywords, fade_time=math.inf, seed=3)
    response, cycles = sound(channel.apply, 8192, 1)
    sizes = np.abs(response[0])
    notches = cycles[1:-1][(sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] <= sizes[2:])] * 48e3
    spacing = 1 / curved_delay(120e3, height)
    assert np.diff(notches) == pytest.approx(spacing, abs=48e3 / 8192 + 1)
    assert len(notches) >= 0.8 * 48e3 // spacing


@pytest.mark.parametrize(
    ("khz", "km", "share", "counted"),
    [
        (535, 150, 0, 0),
        (1050, 75, 0.5, 0.31),
        (1050, 230, 0.222, 0.25),
        (1550, 75, 0.5, 0.58),
        (1550, 230, 0.5, 0.6),
    ],
)
def test_the_e_mode_never_vanishes(khz, km, share, counted):
    link = {"frequency": khz * 1e3, "distance": km * 1e3}
    found = solve(sky_modes="e+f", **link)
    assert found["received_sky_wave_dbuv"] == pytest.approx(solve(**link)["received_sky_wave_dbuv"])
    assert [mode["share"] for mode in found["modes"]] == pytest.approx([1 - share, share], abs=1e-3)
    assert found["modes"][1]["share"] == pytest.approx(counted, abs=0.2)


def test_in_an_eclipse_the_sky_wave_appears_and_the_layer_rises_and_sinks():
    link = {"distance": 700e3, "frequency": 164e3, "transition": "eclipse", "season": "winter"}
    channel, moments = Channel(1, link="mw", **link), []
    for second in range(0, 7201, 100):
        channel.seek(second + channel.latency)
        moments.append(channel.link_report())
    absorptions, speeds, heights = (
        [now.get(key, 0) for now in moments]
        for key in ("absorption", "vertical_speed", "reflection_height")
    )
    assert absorptions[::36] == pytest.approx([20, 5, 20], abs=0.01)
    assert (np.mean(speeds[:36]), np.mean(speeds[36:-1])) == pytest.approx((1.53, -1.53), abs=0.01)
    assert heights[36] - heights[0] == pytest.approx(100 * sum(speeds[:36]), rel=0.01)
    still = solve(distance=700e3, frequency=164e3, reflection_height=70e3, vertical_speed=1.5)
    assert still["beat_period"] / 60 == pytest.approx(45.8, abs=0.1)


def test_a_heated_grating():
    assert heated_grating.period(155e3) == pytest.approx(967, abs=0.5)
    assert_digits(
        heated_grating.matching_plasma_frequency(4.6e6, np.array([5.5e6, 5.7e6])) / 1e6, "3.98 4.50"
    )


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
    period = (
        LIGHT
        / 750e3
        / (curved_delay(120e3, 112.9e3 + 1) - curved_delay(120e3, 112.9e3))
        / LIGHT
        / 72
    )
    assert [p[1].doppler_shift for p in moments[1:]] == pytest.approx(
        [-order / period, 0], rel=1e-3
    )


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
        (("--distance", "5001km", "--frequency", "1MHz"), "allowed: 10 km to 5000 km"),
        (("--distance", "120", "--frequency", "1MHz"), "allowed: 10 km to 5000 km"),
        (("--tx", "0,0", "--rx", "0,50", "--frequency", "1MHz"), "allowed: 10 km to 5000 km"),
        (("--tx", "0,0", "--frequency", "1MHz"), "distance, or both tx and rx"),
        (("--distance", "99km", "--date", "now", "--frequency", "1MHz"), "date needs tx and rx"),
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


def test_a_run_of_the_old_model_is_said_to_be_no_exact_repeat(tmp_path, command):
    np.ones(99, np.complex64).tofile(source := tmp_path / "in.cf32")
    run, flags = (
        tmp_path / "run.sigmf-meta",
        ("--link", "mw", "--distance", "99km", "--frequency", "1M"),
    )
    command("apply", source, run, "--rate", "8k", *flags)
    again = "apply", source, tmp_path / "out.cf32", "--rate", "8k", "--repeat", run
    assert "corrected" not in command(*again)[2]
    document = json.loads(run.read_text())
    del document["global"]["ionosim:run"]["link_revision"]  # as release 0.1.0 wrote it
    run.write_text(json.dumps(document))
    status, _, notes = command(*again)
    assert (status, "model has been corrected" in notes) == (0, True)
