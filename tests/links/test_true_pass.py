"""Passes from two-line elements, against skyfield itself."""

import gzip
import json
import os
import pickle
import sys
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from skyfield import api

from ionosim import Channel, IonosimError, IonosimWarning, ParameterError, calculate_link
from ionosim.ber import reference_modem, sweep
from ionosim.io.ionex import read_ionex
from ionosim.links import iri
from support import elements

JPL = Path(__file__).resolve().parents[3] / "shared/data/satellite/jplg0010.17i.gz"
LIGHT = 299_792_458
PASS = {"tle": elements(), "station": "52.5,13.4", "date": "2017-01-01T11:00", "frequency": 437e6}
CLEAN = PASS | {"link": "sat", "tec": 0, "tec_sigma": 0}
RATE = 48_000


def report(**changes):
    return calculate_link("sat", **PASS | changes)


def by_skyfield(start, seconds, height=0):
    """Elevation in degrees, range in m and its rate in m/s."""
    scale, site = api.load.timescale(builtin=True), api.wgs84.latlon(52.5, 13.4, height)
    start = datetime.fromisoformat(start.replace("Z", "+00:00"))
    times = scale.from_datetimes([start + timedelta(seconds=each) for each in seconds])
    seen = (api.EarthSatellite(*elements().splitlines()[1:]) - site).at(times)
    elevation, _, distance, _, _, rate = seen.frame_latlon_and_rates(site)
    return elevation.degrees, distance.m, rate.m_per_s


def test_the_pass_runs_from_rise_to_set():
    found = report()
    elevations = by_skyfield(found["pass_start"], np.linspace(0, found["pass_duration"], 999))[0]
    assert elevations[[0, -1]] == pytest.approx(5, abs=0.001)
    assert found["elevation"] == pytest.approx(elevations.max(), abs=0.01)
    assert report(date=found["date"])["pass_start"][:19] == found["date"][:19]


def test_the_output_has_the_doppler_of_carrier_and_clock_and_the_path_loss():
    link = Channel(RATE, path_loss=True, station_height=2000, **CLEAN)
    start, seconds = link.link_report()["pass_start"], np.linspace(1, link.duration - 2, 5).round()
    _, ranges, rates = by_skyfield(start, seconds + 0.05, 2000)
    closest = by_skyfield(start, np.linspace(0, link.duration, 2000), 2000)[1].min()
    pulse = np.zeros(4800, np.complex64)
    pulse[2380:2421] = np.hanning(41)
    for second, distance, rate in zip(seconds, ranges, rates, strict=True):
        link.seek(round(second * RATE))
        heard = link.apply(np.ones(4800))[800:-800]
        shift = np.angle(np.vdot(heard[:-1], heard[1:])) * RATE / (2 * np.pi)
        assert shift == pytest.approx(-rate * 437e6 / LIGHT, abs=0.05)
        assert np.abs(heard).mean() == pytest.approx(closest / distance, rel=3e-3)
        link.seek(round((second + 0.5) * RATE))
        arrival = np.average(np.arange(4800), weights=np.abs(link.apply(pulse)) ** 2)
        farther = distance + 0.5 * rate - closest
        assert arrival - 2400 == pytest.approx(farther / LIGHT * RATE, abs=0.02)


def test_a_radio_that_tracks_keeps_only_the_clocks_doppler():
    (path,) = Channel(8000, pass_doppler=False, **CLEAN).profile
    assert (path.doppler_shift, path.delay > 1e-3) == (0, True)
    with pytest.raises(ParameterError, match="pass_doppler moves the carrier"):
        Channel(8000, **CLEAN)


def test_a_catalogue_gives_the_named_satellite_and_its_nearest_epoch(tmp_path, command):
    file, saved = tmp_path / "amateur.txt", tmp_path / "s.yaml"
    others = elements("OTHER", 99002, tilt=51.6) + elements(epoch="16301.00000000")
    file.write_bytes(("\ufeff" + others + "\n" + elements()).replace("\n", " \r\n").encode())
    assert report(tle=file, satellite="testsat") == report(tle=file, satellite=99001) == report()
    for name, words in ((None, "holds 2 satellites"), ("ISS", "no satellite 'ISS'")):
        with pytest.raises(ParameterError, match=words):
            report(tle=file, satellite=name)
    flags = [word for pair in (PASS | {"tle": file}).items() for word in (f"--{pair[0]}", pair[1])]
    said = command("link", "sat", *flags, "--satellite", "TEST", "--save", saved, "--json")[1]
    file.unlink()
    assert (
        Channel(RATE, scenario=saved).link_report()["pass_start"] == json.loads(said)["pass_start"]
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tle": elements().replace("97.5", "97.6")}, "line 2 .* checksum"),
        ({"tle": elements().replace("  ", " ")}, "spaces merged"),
        ({"tle": elements()[:78]}, "not followed by its line 2"),
        ({"tle": "no\nelements"}, "no two-line elements"),
        ({"tle": "missing.txt"}, "cannot be read"),
        ({"tle": elements(drag=50000), "date": "2019-01-01"}, "give no orbit"),
        ({"tle": elements(tilt=0)}, "does not rise"),
        ({"station": None}, "tle needs station"),
        ({"tle": None}, "station needs tle"),
        ({"elevation": 30}, "contradict"),
    ],
)
def test_what_gives_no_pass_is_refused(changes, words):
    with pytest.raises(ParameterError, match=words):
        report(**changes)


def test_stale_elements_and_a_missing_extra_are_named(monkeypatch):
    with pytest.warns(IonosimWarning, match="59 days before date"):
        Channel(RATE, **CLEAN | {"date": "2017-03-01"})
    monkeypatch.setitem(sys.modules, "skyfield", None)
    with pytest.raises(ParameterError, match="pip install skyfield"):
        report(tle=elements(number=99777))


def test_a_geostationary_satellite_never_sets():
    link = Channel(RATE, **CLEAN | {"tle": elements(turns=1.0027, tilt=0.1)})
    link.seek(2 * 86400 * RATE)
    assert link.link_report()["open"]
    assert link.link_report()["max_doppler_shift"] < 10


def ionex(tec):
    """Two maps of one day, from a function of latitude and hour."""
    rows = [
        ("     1.0            IONOSPHERE MAPS     GPS", "IONEX VERSION / TYPE"),
        ("   450.0 450.0   0.0", "HGT1 / HGT2 / DHGT"),
        ("    80.0 -80.0 -20.0", "LAT1 / LAT2 / DLAT"),
        ("  -180.0 180.0  90.0", "LON1 / LON2 / DLON"),
        ("", "END OF HEADER"),
    ]
    for hour in (0, 24):
        rows += [("", "START OF TEC MAP"), (f"  2017 1 1 {hour} 0 0", "EPOCH OF CURRENT MAP")]
        for north in range(80, -81, -20):
            rows += [(f"  {north:6.1f}", "LAT/LON1/LON2/DLON/H"), (f"{tec(north, hour):5}" * 5, "")]
        rows.append(("", "END OF TEC MAP"))
    return "".join(f"{text:60}{label}\n" for text, label in rows)


def test_ionex_gives_the_tec_where_the_path_crosses_its_shell(tmp_path):
    file, text = tmp_path / "maps.17i.gz", ionex(lambda north, hour: 900 + 10 * north + 10 * hour)
    file.write_bytes(gzip.compress(text.encode()))
    rise = Channel(RATE, link="sat", ionex=file, **PASS).link_report()
    start = datetime.fromisoformat(rise["date"][:-1])
    zenith = np.arcsin(6370 / 6820 * np.cos(np.radians(5)))
    arc, here = np.radians(85) - zenith, np.radians(52.5)
    sine = np.sin(here) * np.cos(arc) + np.cos(here) * np.sin(arc) * np.cos(
        np.radians(rise["azimuth"])
    )
    vertical = 90 + np.degrees(np.arcsin(sine)) + start.hour + start.minute / 60
    assert rise["slant_tec"] == pytest.approx(vertical / np.cos(zenith), rel=1e-3)
    with pytest.raises(ParameterError, match="do not hold 2017-01-03"):
        report(ionex=file, date="2017-01-03")
    for content, words in (
        (text[:-200], "damaged"),
        ("RINEX", "no IONEX"),
        (ionex(lambda *_: 9999), "no TEC"),
    ):
        (file := tmp_path / f"{words}.17i").write_text(content)
        with pytest.raises(ParameterError, match=words):
            report(ionex=file)


@pytest.mark.parametrize(
    ("keyword", "texts", "key"),
    [
        ("tle", (elements(), elements(epoch="17001.00100000")), "pass_start"),
        ("ionex", (ionex(lambda *_: 100), ionex(lambda *_: 300)), "slant_tec"),
    ],
    ids=["tle", "ionex"],
)
def test_a_file_is_read_only_when_it_is_named(tmp_path, keyword, texts, key):
    (file := tmp_path / "file").write_text(texts[0])
    link = Channel(RATE, link="sat", tec_sigma=0, **PASS | {keyword: file})
    before = link.link_report()[key]
    file.write_text(texts[1])
    os.utime(file, (0, 0))
    for same in (link, pickle.loads(pickle.dumps(link))):
        same.update(snr=20)
        assert same.link_report()[key] == before
    assert link.parameters[keyword] == str(file)
    link.update(**{keyword: file})
    assert link.link_report()[key] != before


def test_a_repeat_and_a_resumed_sweep_notice_new_elements(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    Path("tle.txt").write_text(elements())
    np.ones(100, "c8").tofile("in.cf32")
    own = CLEAN | {"tle": "tle.txt", "pass_doppler": False, "clock_doppler": False}
    flags = [word for name in own for word in (f"--{name.replace('_', '-')}", own[name])]
    assert command("apply", "in.cf32", "a.sigmf-meta", "--rate", "8k", *flags)[0] == 0
    run = {"bits": 128, "workers": 1, "save": "run.json", **own}
    sweep(reference_modem("bpsk", 9600), {"ebn0": [40]}, **run)
    Path("tle.txt").write_text(elements(epoch="17001.00100000"))
    log = command("apply", "in.cf32", "b.cf32", "--rate", "8k", "--repeat", "a.sigmf-meta")[2]
    assert "tle.txt has changed since the run" in log
    with pytest.raises(IonosimError, match=r"tle\.txt changed"):
        sweep(reference_modem("bpsk", 9600), {"ebn0": [40]}, **run)


def test_a_scenario_whose_file_is_gone_takes_another(tmp_path):
    (saved := tmp_path / "s.yaml").write_text("version: 1\nlink: sat\ntle: gone.txt\n")
    assert Channel(RATE, scenario=saved, **PASS).link_report()["satellite"] == "TESTSAT"


@pytest.mark.skipif(not JPL.exists(), reason="JPL's maps are not here")
def test_jpls_maps_are_read_and_the_median_ionosphere_is_near_them():
    maps = read_ionex(JPL)
    assert maps.at(87.5, -180, datetime(2017, 1, 1)) == pytest.approx(3.3)
    assert maps.at(85, -170, datetime(2017, 1, 1)) == pytest.approx(3.5)
    high = {"tle": elements(turns=12)}
    measured, median = (report(**high, **own)["slant_tec"] for own in ({"ionex": JPL}, {"r12": 20}))
    assert 0.5 < median / measured < 2
    # PyIRI's own sum over its own profile, at R12 = 0.
    import PyIRI
    from PyIRI import main_library as library

    place, heights = (np.array([13.0]), np.array([52.0])), np.arange(60.0, 2001, 2)
    layers = library.IRI_monthly_mean_par(1960, 1, np.array([12.0]), *place, PyIRI.coeff_dir, 0)
    densities = library.reconstruct_density_from_parameters(*layers[:3], heights)[0]
    own = iri.vertical_tec(*place[::-1], [datetime(2017, 1, 15, 12)], 0, 2e7)
    assert own == pytest.approx(library.edp_to_vtec(densities, heights)[0], rel=0.01)


def test_a_reference_modem_follows_the_range():
    modem = reference_modem("bpsk", 9600)
    (point,) = sweep(modem, {"ebn0": [40]}, bits=4000, workers=1, pass_doppler=False, **CLEAN)[
        "points"
    ]
    assert point["errors"] == 0
