"""The replay of GNSS data fades as its night did, and not as its receiver does."""

import gnss_files as files
import numpy as np
import pytest
from test_gnss_readers import DATA, needs_data

from ionosim import Channel, calculate_link
from ionosim.gnss import monitor
from support import TRIALS, assert_agrees

RATE = 200
BETWEEN = [0, 0, *[40, 0] * 4, 900, *["nan"] * 13]
"""ISMR's columns between the two σφ: TEC, and the lock time."""


@pytest.fixture
def replay(tmp_path):
    """Returns the report, and a function that makes its channel from a seed."""

    def run(content, **keywords):
        if isinstance(content, str):
            (tmp_path / "data").write_text(content)
        report = monitor(tmp_path / "data" if isinstance(content, str) else content, **keywords)
        (tmp_path / "s.yaml").write_text(report.scenario_text())
        return report, lambda seed=1: Channel(
            RATE, scenario=tmp_path / "s.yaml", seed=seed, on_warning=pytest.fail
        )

    return run


def ismr(minutes):
    """Each minute lists its satellites' S4, σφ, and σφ on the second signal."""
    rows = (
        [
            files.WEEK,
            files.SECOND + 60 * (n + 1),
            svid,
            0,
            0,
            40,
            45,
            s4,
            *[0] * 5,
            first,
            *BETWEEN,
            second,
        ]
        for n, satellites in enumerate(minutes)
        for svid, (s4, first, second) in enumerate(satellites, 1)
    )
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def gains_around(channel, middle):
    gains = channel.path_gains(RATE * middle + np.arange(-30 * RATE, 30 * RATE, 2))
    return np.atleast_2d(gains).sum(axis=0)


def reported_s4(channel, times):
    found = []
    for time in times:
        channel.seek(round(time * RATE) + channel.latency)
        found.append(channel.link_report()["s4"])
    return np.array(found)


@pytest.mark.parametrize(("s4", "sigma_phi"), [(0, 0.6), (0.3, 0.5), (0.3, 1.5)])
def test_measured_s4_and_sigma_phi_both_show_on_the_output(replay, s4, sigma_phi):
    _, channel = replay(ismr([[(s4, sigma_phi, "nan")]] * 3), drift_speed=1000)
    trials = [gains_around(channel(seed), 60) for seed in range(TRIALS)]
    variances = [np.mean((np.abs(gains) ** 2 - 1) ** 2).round(6) for gains in trials]
    assert_agrees(variances, max(s4**2 - 0.05**2, 0), 0.01)  # less the floor
    phases = [np.unwrap(np.angle(gains)) for gains in trials]
    deviations = [
        np.sqrt(np.mean((p - 2 * np.pi * round(p.mean() / 2 / np.pi)) ** 2)) for p in phases
    ]
    assert_agrees(deviations, sigma_phi, 0.08 * sigma_phi)


def test_one_minute_of_strong_s4_with_little_phase_is_kept_whole_and_remarked(replay):
    report, channel = replay(ismr([[(s4, 0.05, "nan")] for s4 in (0.15, 0.93, 0.15)]))
    assert np.sqrt(np.mean(reported_s4(channel(), range(30, 91)) ** 2)) == pytest.approx(
        0.93, abs=0.1
    )
    assert "multipath" in " ".join(report.replay_notes())


def test_measured_s4_goes_to_another_frequency_as_the_link_takes_it_there(replay):
    report, channel = replay(ismr([[(0.3, 0.25, "nan")]] * 2), frequency=900e6, elevation=25)
    given = {
        "s4": (0.3**2 - 0.05**2) ** 0.5,
        "reference_frequency": files.L1,
        "reference_elevation": 40,
    }
    wanted = calculate_link("sat", frequency=900e6, elevation=25, mapping="thin-shell", **given)
    found = [report.rows[0]["link_s4"], *reported_s4(channel(), [0])]
    assert found == pytest.approx([wanted["s4"]] * 2, rel=0.01)


@pytest.mark.parametrize(
    ("satellites", "is_clock"),
    [
        ([(0.036, 4.8, 3.74)], True),
        ([(0.036, 4.8 + n / 100, "nan") for n in range(5)], True),
        ([(0.036, 0.8, 1.03)] * 5, False),
        ([(0.036, 0.3 * n, "nan") for n in range(1, 6)], False),
    ],
    ids=["less on L2", "alike", "more on L2", "unlike"],
)
def test_clock_noise_is_told_from_the_ionosphere(replay, satellites, is_clock):
    report, channel = replay(ismr([satellites] * 2), satellite="G01")
    assert ("receiver's clock" in " ".join(report.notes)) == is_clock
    assert (report.rows[0]["tec_sigma"] < 0.01) == is_clock
    assert reported_s4(channel(), [30]) < 0.04


@pytest.mark.parametrize("interval", [0.1, 1, 30])
def test_the_receivers_floor_is_taken_out_and_a_disturbance_stays(replay, interval):
    """Phase noise of 2 mm on each carrier is 0.027 TECU, which alone would be S4 0.7 at 400 MHz."""
    window = max(60, 10 * interval)
    time = np.arange(0, 12.0 * window, interval)
    ripple = 0.3 * 2**0.5 * np.sin(0.6 * np.pi * time / interval) * (time // window == 8)
    one = files.observe(time, 40 + ripple, phase_noise=0.002)
    report, channel = replay(files.rinex({"G07": one}), frequency=400e6)
    s4 = reported_s4(channel(), window * np.array([0, 2, 4, 6, 8, 11]))
    assert s4 == pytest.approx([0, 0, 0, 0, 1, 0], abs=0.01)
    assert report.rows[2]["noise_floor"] == pytest.approx(0.025, rel=0.25)
    assert "below the receiver's floor" in report.rows[2]["reason"]


def test_weak_smooth_scintillation_is_not_taken_for_noise(replay):
    time = np.arange(9000) / 50
    one = files.observe(time, 40 + 0.03 * 2**0.5 * np.sin(2 * np.pi * 0.5 * time))
    _, channel = replay(files.rinex({"G07": one}))
    assert channel().link_report()["slant_tec_sigma"] == pytest.approx(0.03, rel=0.1)


@needs_data
def test_real_s4_is_replayed(replay):
    report, channel = replay(DATA.glob("ismr/PRU1305C*"), satellite="G21")
    rows = [row for row in report.rows if row["s4"] is not None]
    found = reported_s4(channel(), [row["seconds"] - rows[0]["seconds"] for row in rows])
    assert (found.max() > 0.9, found) == (True, pytest.approx([row["s4"] for row in rows], abs=0.1))


@needs_data
@pytest.mark.interop
@pytest.mark.parametrize(
    ("starts", "is_quiet"),
    [
        (["GRAS"], True),
        (["delf*o", "cbw"], True),
        (["dgar", "BRDC"], True),
        (["BELE", "BRDC"], False),
    ],
)
def test_real_quiet_days_are_quiet_at_400_mhz_and_beles_night_is_not(replay, starts, is_quiet):
    paths = [path for start in starts for path in DATA.glob(f"rinex/{start}*")]
    report, channel = replay(paths, frequency=400e6, **{} if is_quiet else {"end": "02:00"})
    s4 = reported_s4(channel(), sorted({row["seconds"] for row in report.rows}))
    assert np.sqrt(np.mean(s4**2)) < 0.15 if is_quiet else s4.min() > 0.95


def test_the_s4_of_a_weak_signal_is_a_last_resort(replay):
    weak = files.ismr(2, svid=9).replace(",0.5,0.3,", ",0.63,0.31,")
    _, channel = replay(files.ismr(2).replace(",0.5,0.3,", ",0.2,0.05,") + weak)
    assert reported_s4(channel(), [0]) == pytest.approx(0.19, abs=0.01)
