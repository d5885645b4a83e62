"""Circuits against the ITU's program, and their output against their report."""

import csv
import json
import sys
from datetime import date, datetime, timedelta, timezone
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionosim import Channel, IonosimWarning, ParameterError, calculate_link
from ionosim.config.place_and_date import Date, Place
from ionosim.links import iri
from ionosim.links.circuit import atmospheric_noise
from ionosim.stations import Air
from support import assert_agrees

DATA = Path(__file__).resolve().parents[3] / "shared/data/hf"
LINK = {"tx": "51.51,-0.13", "rx": "52.52,13.4", "date": "2024-03-15T12:00", "r12": 100}
LINK["frequency"] = 10.1e6
FLAGS = [word for name, value in LINK.items() for word in (f"--{name}", value)]
RATE = 8000


def report(**changes):
    return calculate_link("circuit", **LINK | changes)


def channel(rate=RATE, seed=1, **changes):
    keywords = LINK | {"signal_power": 1} | changes
    return Channel(rate, link="circuit", seed=seed, on_warning=pytest.fail, **keywords)


def decibels(power):
    return 10 * np.log10(power)


@pytest.mark.interop
@pytest.mark.skipif(not DATA.exists(), reason="the ITU program's results are not here")
def test_muf_field_noise_and_delay_are_those_of_the_itus_program():
    errors, modes = [], list(csv.DictReader((DATA / "circuit_modes.csv").read_text().splitlines()))
    for row in csv.DictReader((DATA / "circuits.csv").read_text().splitlines()):
        own = report(
            **{end: (row[f"{end}_lat"], row[f"{end}_lon"]) for end in ("tx", "rx")},
            date=datetime(2024, int(row["month"]), 15, int(row["hour_ut"])),
            r12=row["r12"],
            frequency=f"{row['mhz']}MHz",
        )
        theirs = {mode["mode"]: float(mode["delay_ms"]) for mode in modes if mode["n"] == row["n"]}
        best = max(own["modes"], key=lambda mode: mode["power_db"])
        errors.append(
            [
                100 * (own["basic_muf"] / 1e6 / float(row["basic_muf"]) - 1),
                own["field_dbuv"] - float(row["field_dbuv"]),
                own["snr"] - float(row["snr_3khz"]),
                own["atmospheric_noise"] - float(row["fa_atm"]),
                1e3 * best["delay"] - theirs.get(best["name"].split("-")[0], np.nan),
            ]
        )
    assert np.all(np.sqrt(np.nanmean(np.square(errors), axis=0)) < [5, 5, 5, 1, 0.5])


def test_atmospheric_noise_has_the_values_of_the_itus_code():
    assert atmospheric_noise.in_blocks((50, 10), 7, 5)[5] == pytest.approx(55.29, abs=0.01)
    assert atmospheric_noise.in_blocks((-26, 28), 1, 10)[2] == pytest.approx(30.23, abs=0.01)


def test_the_budget_adds_up():
    plain = report()
    received = plain["field_dbuv"] - 20 * np.log10(10.1) - 107.2
    assert plain["snr"] == pytest.approx(received - plain["noise_figure"] - 34.77 + 204, abs=0.05)
    other = report(transmit_power="5W", tx_antenna="6 dBi", rx_antenna=3)
    assert other["field_dbuv"] - plain["field_dbuv"] == pytest.approx(-23.01 + 6, abs=0.01)
    assert other["snr"] - plain["snr"] == pytest.approx(-23.01 + 9, abs=0.01)
    assert report(noise_environment="city")["noise_figure"] == pytest.approx(49.1, abs=0.2)


def test_a_table_of_gains_picks_among_the_modes(tmp_path):
    (tmp_path / "beam.csv").write_text("elevation,gain_db\n0,-inf\n5,9\n15,9\n20,-30\n90,-30\n")
    (tmp_path / "s.yaml").write_text(
        json.dumps(LINK | {"version": 1, "link": "circuit", "rx_antenna": "beam.csv"})
    )
    modes = Channel(RATE, scenario=tmp_path / "s.yaml").link_report()["modes"]
    assert sum(10 ** (mode["power_db"] / 10) for mode in modes if "1E" in mode["name"]) > 0.99


def test_solar_activity_has_three_scales():
    mufs = [
        report(**{"r12": None} | given)["basic_muf"]
        for given in ({"r12": 100}, {"sunspot_number": 100 / 0.7}, {"f107": 145.4})
    ]
    assert mufs == pytest.approx([mufs[0]] * 3, rel=1e-4)
    with pytest.raises(ParameterError, match="r12, sunspot_number or f107"):
        report(r12=None)


def test_the_output_has_the_reported_delays_and_powers():
    # Fast fading and turning, so that a short record holds the mean.
    fast = {"doppler_spread": 30, "polarisation_period": 0.1, "snr": "inf", "signal_power": None}
    rate, period, clusters = 48_000, 400, {}
    modes = report(frequency=9e6)["modes"]
    for mode in modes:
        clusters.setdefault(mode["name"][:2], []).append(mode)
    pulse = np.zeros(period)
    pulse[20:33] = np.hanning(13)
    times = (np.arange(period) - 26) / rate + modes[0]["delay"]
    strong = [clusters[name] for name in ("1E", "1F", "2F")]
    trials = []
    for seed in range(8):
        heard = channel(rate, seed, frequency=9e6, **fast).apply(np.tile(pulse, 250))
        profile = np.mean(np.abs(heard.reshape(-1, period)[1:]) ** 2, axis=0) / np.sum(pulse**2)
        near = [
            np.any([np.abs(times - m["delay"]) < 1.6e-4 for m in own], axis=0) for own in strong
        ]
        trials.append(
            [(profile[at].sum(), 1e3 * np.average(times[at], weights=profile[at])) for at in near]
        )
    weights = [[10 ** (mode["power_db"] / 10) for mode in own] for own in strong]
    delays = [
        np.average([m["delay"] for m in own], weights=w)
        for own, w in zip(strong, weights, strict=True)
    ]
    assert_agrees(np.array(trials)[..., 0] / list(map(sum, weights)), 1, 0.25)
    assert_agrees(np.array(trials)[..., 1], 1e3 * np.array(delays), 0.02)


@pytest.mark.parametrize("hour", [7, 12])
def test_the_output_has_the_reported_snr(hour):
    own = {"date": f"2024-03-15T{hour}"}
    noise = np.mean(np.abs(channel(**own).apply(np.zeros(200_000))) ** 2)
    assert -decibels(noise * 3000 / RATE) == pytest.approx(report(**own)["snr"], abs=0.04)
    assert channel(snr=7, **own).noise_power == pytest.approx(10**-0.7)
    given = channel(received_power=-100, **own).noise_power * 3000 / RATE
    assert decibels(given) == pytest.approx(
        100 - 174 + 34.77 + report(**own)["noise_figure"], abs=0.05
    )


@pytest.mark.filterwarnings("ignore:the frequency lies")
def test_the_signal_fades_away_above_the_muf():
    muf = report()["basic_muf"]
    fields = np.array(
        [report(frequency=share * muf)["field_dbuv"] for share in np.arange(0.9, 1.5, 0.05)]
    )
    assert np.all((np.diff(fields) < 0) & (np.diff(fields) > -7))
    assert fields[0] - fields[-1] > 20
    assert all(mode["gamma2"] < 0.02 for mode in report(frequency=1.2 * muf)["modes"])


def test_a_dead_band_is_dead_and_said_to_be():
    night = {"tx": "IO91wm", "rx": "IO92wm", "r12": 0, "date": "2019-12-15T02:00"}
    with pytest.warns(IonosimWarning, match="well above the MUF"):
        snrs = [report(frequency=frequency, **night)["snr"] for frequency in (10e6, 21e6, 28e6)]
    assert snrs == sorted(snrs, reverse=True)
    assert snrs[-1] < -30


@pytest.mark.parametrize(
    "own",
    [
        {"frequency": 3.6e6, "rx": "51.5,0", "tx": "FN31"},
        {"frequency": 14.1e6, "date": "2024-01-31T06:03"},
    ],
)
def test_over_a_day_no_level_steps(own):
    day, levels = channel(time_span="24h", normalize=False, **own), []
    for minute in range(0, 1441, 5):  # the levels run straight over ten minutes
        state = day.state_at(minute * 60)
        powers = [path.gain**2 for path in state.profile]
        levels.append(decibels([*powers, sum(powers), state.disturbance.noise_power]))
    assert np.abs(np.diff(levels, axis=0)).max() / 5 < 1
    assert np.ptp(np.array(levels)[:, -2]) > 20


def test_a_compressed_day_meets_each_hour_as_a_fixed_circuit_does():
    span = {"date": "2024-03-15T04:00", "time_span": "6h", "time_compression": 3600}
    for normalize in (True, False):
        day = channel(normalize=normalize, **span)
        for hour in (0, 2.5, 6, 9):
            day.seek(round(hour * RATE) + day.latency)
            fixed = report(date=datetime(2024, 3, 15, 4) + timedelta(hours=min(hour, 6)))
            power = sum(path.gain**2 for path in day.profile)
            assert day.link_report()["snr"] == pytest.approx(fixed["snr"], abs=0.01)
            assert decibels(power / day.noise_power * RATE / 3000) == pytest.approx(
                fixed["snr"], abs=0.01
            )
            assert power == pytest.approx(1) if normalize else power < (1 if hour else 0.1)


def test_a_sinking_layer_raises_the_frequency_at_dawn_and_lowers_it_at_dusk():
    for hour, sign in ((7, 1), (19, -1)):
        modes = report(date=f"2024-03-15T{hour}", frequency=7e6, polarisation_period="inf")["modes"]
        shifts = {mode["name"]: mode["doppler_shift"] for mode in modes}
        assert 0.05 < sign * shifts["1F2-O"] < 1


def test_the_state_follows_latitude_and_local_time():
    def spread(tx, rx, hour, **more):
        modes = report(tx=tx, rx=rx, date=f"2024-03-15T{hour}", frequency=7e6, **more)["modes"]
        return next(mode["doppler_spread"] for mode in modes if mode["name"] == "1F2-O")

    polar, tropical = ("78,15", "70,19"), ("9,0", "6,8")
    for place, hour, state in ((polar, 12, "polar"), (tropical, 23, "equatorial")):
        calm, disturbed = (spread(*place, hour, state=name) for name in ("normal", state))
        assert 5 * calm < spread(*place, hour) < disturbed / 3
    assert spread(*tropical, 12) == pytest.approx(spread(*tropical, 12, state="normal"), rel=0.1)


@pytest.mark.parametrize(
    ("tx", "rx", "long_path", "kilometres", "warning"),
    [
        ("50,10", "50,10", False, 0, "ground wave"),
        ("50,10", "50,10", True, 40024, "every direction"),
        ("40,-4", "-40,176", False, 20012, "every direction"),
        ("90,0", "-90,0", False, 20012, "every direction"),
        ("90,0", "80,100", False, 1112, None),
        ("0,179", "0,-179", False, 222, None),
    ],
)
def test_awkward_places_give_a_channel(tx, rx, long_path, kilometres, warning):
    said, own = [], LINK | {"tx": tx, "rx": rx, "long_path": long_path, "frequency": 3e6}
    link = Channel(RATE, link="circuit", signal_power=1, on_warning=said.append, **own)
    assert np.isfinite(link.apply(np.ones(500))).all()
    found = json.loads(json.dumps(link.link_report(), allow_nan=False))
    assert found["distance"] / 1e3 == pytest.approx(kilometres, abs=1)
    assert min(mode["delay"] for mode in found["modes"]) > max(kilometres, 200) / 3e5
    assert [warning in text for text in said] == ([True] if warning else [])


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "PyIRI.main_library", None)
    iri._day.cache_clear()
    with pytest.raises(ParameterError, match="pip install 'PyIRI"):
        report(rx="1,2")


def test_the_command_saves_draws_and_needs_no_frequency(command, tmp_path):
    files = ["--save", tmp_path / "s.yaml", "--plot", tmp_path / "p.png"]
    flags = [*FLAGS, "--noise-environment", "city", "--json"]
    said = json.loads(command("link", "circuit", *flags, *files)[1])
    assert Channel(RATE, scenario=tmp_path / "s.yaml").link_report() == said | {"open": True}
    again = command(
        "link", "circuit", "--scenario", files[1], "--transmit-power", "50dBm", "--json"
    )
    assert json.loads(again[1])["snr"] == pytest.approx(said["snr"] - 10)
    south = json.loads(command("link", "circuit", *FLAGS[:-2], "--tx", "-33.9,151.2", "--json")[1])
    assert south["distance"] == pytest.approx(16_095e3, rel=1e-3)
    assert "basic_muf" in south
    with pytest.raises(ParameterError, match="needs frequency"):
        channel(frequency=None)


def test_a_sweep_over_dates_says_when_a_modem_works(command):
    flags = [*FLAGS[:4], *FLAGS[6:], "--transmit-power", 100, "--bits", 40000, "--workers", 1]
    flags += ["--seed", 1]
    dates = ["--sweep", "date", "2024-03-15T03:00/9h/2024-03-15T12:00"]
    out = command(
        "ber",
        "--modem",
        "dbpsk",
        "--symbol-rate",
        "100",
        "--link",
        "circuit",
        *flags,
        *dates,
        "--json",
    )[1]
    night, noon = json.loads(out)["points"]
    assert (night["date"], noon["date"]) == ("2024-03-15T03:00:00", "2024-03-15T12:00:00")
    assert night["ber"] > 5 * noon["ber"]
    assert noon["link_snr"] == pytest.approx(report(transmit_power=100)["snr"])


def test_the_report_shows_the_power_and_the_antennas_that_it_assumed():
    found = report(rx_antenna="4dBi")
    assert (found["transmit_power"], found["antennas"]) == (1000, "isotropic to 4 dBi")


def test_a_power_that_is_unset_or_idle_is_warned_of():
    with pytest.warns(IonosimWarning, match="signal_power is unset"):
        Channel(RATE, link="circuit", **LINK).process(np.full(40_000, 0.1))
    with pytest.warns(IonosimWarning, match="transmit_power has no effect"):
        Channel(RATE, link="circuit", snr=3, transmit_power=5, **LINK)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("JO62qm", (52.520833, 13.375)),
        ("fn31", (41.5, -73)),
        ("AA00aa00", (-89.997917, -179.995833)),
        ("33.9S 151.2E", (-33.9, 151.2)),
        ("51.5° N, 0.13° W", (51.5, -0.13)),
        ("(10, 350)", (10, -10)),
    ],
)
def test_places_as_people_write_them(text, place):
    assert Place("tx", "").read(text) == pytest.approx(place)


@pytest.mark.parametrize(
    "text", ["London", "51,5,0,1", "91,0", "SS00", "-3S 4E", "13E 52N", 5, [1]]
)
def test_what_is_no_place_is_refused(text):
    with pytest.raises(ParameterError, match="tx"):
        Place("tx", "").read(text)


def test_dates_are_utc():
    read, noon = Date("date", "").read, "2024-03-15T12:00:00"
    zoned = datetime(2024, 3, 15, 7, tzinfo=timezone(timedelta(hours=-5)))
    forms = ["2024-03-15 12:00 UTC", "2024-03-15T12Z", "2024-03-15T14:00+02:00", zoned]
    assert list(map(read, forms)) == [noon] * 4
    assert read(date(2024, 3, 15)) == read("2024-03-15") == "2024-03-15T00:00:00"
    for text in ("03/04/2024", "2024-02-30", "2024-03-15T12.5", "1066-10-14", 2024):
        with pytest.raises(ParameterError, match="2024-03-15T12:00"):
            read(text)


@given(
    st.floats(-90, 90),
    st.floats(-180, 180),
    st.datetimes(datetime(1900, 1, 1), datetime(2100, 1, 1)),
)
def test_places_and_dates_read_back_the_same(north, east, moment):
    assert Place("tx", "").read(f"{north},{east}") == (north, east)
    assert Date("date", "").read(moment.isoformat()) == moment.isoformat()


def test_the_report_of_a_channel_has_the_snr_that_is_in_force():
    own = report()
    assert channel(snr=10, noise_bw=300).link_report()["snr"] == pytest.approx(0)
    weaker = channel(received_power=own["received_power"] - 7).link_report()
    assert (weaker["snr"], weaker["circuit_snr"]) == pytest.approx((own["snr"] - 7, own["snr"]))
    assert channel(snr=np.inf).link_report()["snr"] is None


@pytest.mark.parametrize("level", [{"transmit_power": 10}, {"snr": 10}], ids=["its own", "given"])
def test_stations_hear_each_other_at_the_snr_of_their_circuit(level):
    def heard(amplitude, **keywords):
        own = LINK | {"link": "circuit", "signal_power": 0.5, "seed": 1} | keywords
        tone = amplitude * np.cos(np.pi / 4 * np.arange(RATE))
        return Air("ab", RATE, on_warning=pytest.fail, **own).process([tone, 0 * tone])[1]

    noise = heard(0, **level)
    signal = heard(1, **level) - noise
    fade = np.mean(heard(1, snr=np.inf) ** 2) / (0.5 * 10**-1.2)
    found = decibels(np.mean(signal**2) / fade / (np.mean(noise**2) * 3000 / 4000))
    # 8000 values give the noise to 0.07 dB. This is 4σ.
    assert found == pytest.approx(level.get("snr") or report(**level)["snr"], abs=0.28)
