"""Each format, whole and damaged."""

import bz2
import gzip
import io
import json
import lzma
import math
import subprocess
import zipfile
from pathlib import Path

import gnss_files as files
import hatanaka
import ncompress
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ionosim import ParameterError
from ionosim.gnss import monitor
from ionosim.gnss.readers import novatel, stream
from ionosim.gnss.records import Findings

DATA = Path(__file__).resolve().parents[3] / "shared/data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the real files are not here")
ONE = files.steady()
RIPPLE = 40 + 0.1 * 2**0.5 * np.sin(0.6 * np.pi * ONE.time)
RINEX = files.rinex({"G07": ONE}).encode()


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data)
    return content.getvalue()


SAMPLES = {
    "rinex 2": files.rinex({"G07": ONE}, 2.11).encode(),
    "rinex 3": RINEX,
    "rinex 4": files.rinex({"G07": ONE}, 4.01).encode(),
    "gzip": gzip.compress(RINEX, mtime=0),
    "compress": ncompress.compress(RINEX),
    "hatanaka": hatanaka.rnx2crx(RINEX),
    "hatanaka, compress": ncompress.compress(hatanaka.rnx2crx(RINEX)),
    "bzip2": bz2.compress(RINEX),
    "xz": lzma.compress(RINEX),
    "zip": zipped(a=hatanaka.rnx2crx(RINEX)),
    "ubx": files.ubx(ONE),
    "windows": b"\xef\xbb\xbf" + RINEX.replace(b"\n", b"\r\n"),
    "range": b"<OK\r\n[COM1]" + files.ranges(ONE),
    "rangecmp": files.ranges(ONE, compressed=True),
    "ismrawtec": b"".join(map(files.raw_tec, ONE.time, RIPPLE, np.diff(RIPPLE, prepend=40))),
    "ismredobs, ismredtec": files.reduced(60) + files.reduced(120),
    "ismr": files.ismr(2).encode(),
    "csv": files.table(ONE.time, RIPPLE).encode(),
    "csv, no heading": files.table(ONE.time, RIPPLE).encode()[9:],
    "csv, spreadsheet": (
        "Log\r\nTime;STEC [TECU];PRN\r\n"
        + "".join(
            f"2024-01-10 00:{t // 60:02.0f}:{t % 60:02.0f};{tec:.4f};7\r\n".replace(".", ",")
            for t, tec in zip(ONE.time, RIPPLE, strict=True)
        )
    ).encode("utf-16"),
}
AIDS = {
    **{f"nav {v}": files.navigation(v, "G07").encode() for v in (2.11, 3.04, 4.01)},
    "bias": files.biases(("DSB", "G07", "", "C1C", "C2W", 1)).encode(),
}


@pytest.fixture
def read(tmp_path):
    def run(*contents, **keywords):
        paths = [tmp_path / f"data{n}" for n in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return monitor(paths, **keywords).as_dict()

    return run


def column(report, key):
    return [row[key] for row in report["windows"]]


@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_gives_the_same_ionosphere(name, read):
    report = read(SAMPLES[name])
    assert column(report, "tec") == pytest.approx([40, 40], abs=0.1)
    assert column(report, "tec_sigma") == pytest.approx([0.1, 0.1], rel=0.03)
    assert column(report, "seconds") == [0, 60]
    assert report["skipped"] == {}
    if not name.startswith("csv") or "spreadsheet" in name:
        assert column(report, "time") == ["2024-01-10T00:00:00", "2024-01-10T00:01:00"]
        assert column(report, "satellite") == ["G07", "G07"]


def test_raw_observations_show_what_one_sample_a_second_cannot(read):
    time = np.arange(3000) / 50
    one = files.observe(time, 40 + 0.1 * 2**0.5 * np.sin(2 * np.pi * 5 * time), code_noise=0.02)
    (window,) = read(files.raw_observations(one))["windows"]
    assert window["tec"] == pytest.approx(40, abs=0.1)
    assert window["tec_sigma"] == pytest.approx(0.1, rel=0.01)


GLONASS = {"first": 1602e6 - 7 * 0.5625e6, "second": 1246e6 - 7 * 0.4375e6}
BEIDOU = {"first": 1561.098e6, "second": 1268.52e6}


@pytest.mark.parametrize(
    ("system", "content"),
    [
        ("E", files.rinex({"E11": files.steady(second=files.L5)})),
        ("R", files.rinex({"R03": files.steady(**GLONASS)})),
        ("R", files.rinex({"R03": files.steady(**GLONASS)}, 2.11)),
        ("C", files.rinex({"C20": files.steady(**BEIDOU)})),
        ("C", files.rinex({"C20": files.steady(**BEIDOU)}, 3.02).replace("2I", "1I")),
        ("R", files.ubx(files.steady(**GLONASS), 6, (0, 2), -7)),
        ("C", files.ubx(files.steady(**BEIDOU), 3, (0, 4))),
        ("E", files.ubx(files.steady(second=1207.14e6), 2, (0, 6))),
    ],
    ids=lambda value: value[:1] if len(value) == 1 else "",
)
def test_each_system_has_its_own_carriers(system, content, read):
    """Without its channel, as in RINEX 2, GLONASS's TEC is up to 0.5 % off."""
    report = read(content)
    assert column(report, "tec") == pytest.approx([40, 40], abs=0.25)
    assert column(report, "tec_sigma") == pytest.approx([0.1, 0.1], rel=0.03)
    assert (column(report, "satellite")[0][0], report["read"].get("cycle slips found")) == (
        system,
        None,
    )


def test_other_systems_are_named(read):
    assert read(files.rinex({"G07": ONE, "S23": ONE}))["skipped_systems"] == ["SBAS"]


@pytest.mark.parametrize(("signal", "carrier"), [(3, files.L2), (4, files.L5)])
def test_novatels_numbers_for_the_signals_of_qzss(signal, carrier, read):
    time = np.arange(3000) / 50
    one = files.observe(time, 40 + 0.1 * 2**0.5 * np.sin(2 * np.pi * time), carrier)
    windows = read(files.raw_observations(one, 7, (1, signal)))["windows"]
    assert [w["tec_sigma"] for w in windows if w["satellite"] == "J07"] == [
        pytest.approx(0.1, rel=0.01)
    ]


def test_a_zip_may_hold_the_orbits_and_other_files_too(read):
    report = read(zipped(a=RINEX, b=files.navigation(3.04, "G07"), readme="hello"))
    assert column(report, "elevation") == pytest.approx([90, 90], abs=1)
    assert report["skipped"] == {"files of other kinds in a zip archive": 1}


def test_a_cut_off_row_does_not_cost_the_dates(read):
    rows = "".join(f"2024-03-04 12:{t // 60:02}:{t % 60:02},{RIPPLE[t]}\n" for t in range(120))
    for cut in ("2024-03-04 12:0", "20", "2024,3"):
        assert column(read(f"time,tec\n{rows}{cut}"), "time")[1] == "2024-03-04T12:01:00"


def test_an_implausible_tec_is_flagged_and_left_out(read):
    jumped = files.steady()
    jumped.code[1] -= 2064
    for content in (files.rinex({"G07": jumped}), files.ismr().replace(",40,", ",-39000,")):
        report = read(content)
        assert (column(report, "tec")[0], "implausible" in column(report, "reason")[0]) == (
            None,
            True,
        )
        assert "TEC is implausible" in " ".join(report["notes"])


def test_rinex_2_continues_its_list_of_satellites(read):
    names = [f"G{n:02}" for n in range(1, 15)]
    assert column(read(files.rinex(dict.fromkeys(names, ONE), 2.11)), "satellite") == names * 2


@pytest.mark.parametrize("version", [2.11, 3.04, 4.01])
def test_elevation_is_that_of_plane_geometry(version, read):
    radius, angle = 5153.7**2, 0.6
    report = read(RINEX, files.navigation(version, "G07", angle))
    angle += (math.sqrt(3.986005e14 / radius**3) - 7.2921151467e-5) * 29.5
    expected = math.atan2(radius * math.cos(angle) - 6378137, radius * math.sin(angle))
    assert column(report, "elevation")[0] == pytest.approx(math.degrees(expected), abs=1e-3)
    with pytest.raises(ParameterError, match="120 samples under the elevation mask"):
        read(RINEX, files.navigation(version, "G07", 0.6), min_elevation=60)


def test_biases_are_chained_and_removed(read):
    biased = files.steady()
    biased.code[0] += (3 + 2 - 9) * 1e-9 * files.LIGHT
    table = files.biases(
        ("DSB", "G07", "", "C1C", "C1W", 3),
        ("DSB", "G07", "", "C2W", "C1W", -2),
        ("OSB", "G", "TEST00XYZ", "C1C", "", -4),
        ("OSB", "G", "TEST00XYZ", "C2W", "", 5),
    )
    raw, corrected = (read(files.rinex({"G07": biased}), *aid) for aid in ([], [table]))
    assert column(raw, "tec") == pytest.approx([40 + 4 * 2.853] * 2, abs=0.1)
    assert column(corrected, "tec") == pytest.approx([40, 40], abs=0.1)
    assert ["uncalibrated" in " ".join(r["notes"]) for r in (raw, corrected)] == [True, False]
    assert "no value for the receiver" in " ".join(read(RINEX, AIDS["bias"])["notes"])


def test_the_signals_are_those_that_the_bias_file_knows(read):
    """RINEX 2 has C1 and P1 for GPS, and does not say how Galileo was tracked."""
    biased = files.steady(second=files.L5)
    biased.code[0] += 5e-9 * files.LIGHT
    galileo = files.rinex({"E11": biased}, 2.11).replace("P2    L2", "C5    L5")
    table = files.biases(
        ("DSB", "E11", "", "C1X", "C5X", 9),
        ("DSB", "E11", "", "C1C", "C5Q", 1),
        ("DSB", "E", "TEST", "C1C", "C5Q", 4),
        ("DSB", "G07", "", "C1W", "C2W", 1),
        ("DSB", "G", "TEST", "C1W", "C2W", -1),
    )
    head, _, body = files.rinex({"G07": ONE}, 2.11).partition("END OF HEADER\n")
    lines = [
        row if row[:3] == " 24" or not row else f"{row:64}{float(row[:14]) + 9:14.3f}"
        for row in body.split("\n")
    ]
    both = head.replace("4    C1    L1    P2    L2      ", "5    P1    L1    P2    L2    C1")
    for content in (galileo, both + "END OF HEADER\n" + "\n".join(lines)):
        report = read(content, table)
        assert column(report, "tec") == pytest.approx([40, 40], abs=0.1)
        assert "uncalibrated" not in " ".join(report["notes"])


@pytest.mark.parametrize("name", ["ismr", "csv", "ismrawtec", "rinex 3"])
def test_a_bias_file_that_changes_nothing_leaves_the_warning(name, read):
    other_day = AIDS["bias"].replace(b"2024:01", b"2023:01")
    assert "TEC is uncalibrated" in " ".join(read(SAMPLES[name], other_day)["notes"])


@pytest.mark.parametrize(
    ("columns", "tec", "sigma_phi"), [(62, 40, 0.537), (14, None, 0.537), (9, None, 0.29273)]
)
def test_ismr_gives_what_its_columns_hold(columns, tec, sigma_phi, read):
    # S4 = 0.4, less a floor of 0.05, is a steady share of √(1 − 0.16 + 0.0025) = exp(−σφ²).
    window = read(files.ismr(columns=columns))["windows"][0]
    assert (window["tec"], window["s4"]) == (tec, pytest.approx(0.4))
    assert window["sigma_phi"] == pytest.approx(sigma_phi, rel=1e-4)


def test_young_locks_are_masked(read):
    assert read(files.ismr(lock=100))["windows"][0]["sigma_phi"] == pytest.approx(0.29273, rel=1e-4)
    with pytest.raises(ParameterError, match="under the lock-time mask"):
        read(files.ismr(lock=30))
    assert column(read(SAMPLES["range"], min_lock=160), "seconds") == [0]


@pytest.mark.parametrize("name", ["rinex 2", "rinex 3", "gzip", "hatanaka", "range"])
def test_a_cut_off_file_gives_its_beginning_and_says_so(name, read):
    report = read(SAMPLES[name][: int(len(SAMPLES[name]) * 0.7) + 9])
    assert column(report, "tec") == pytest.approx([40], abs=0.1)
    assert any("cut-off" in what for what in report["skipped"])


def test_a_bad_crc_costs_one_message(read):
    data = bytearray(SAMPLES["range"])
    data[5000] ^= 1
    report = read(bytes(data))
    assert (report["read"]["RANGE"], report["skipped"]) == (119, {"messages with a bad CRC": 1})


def test_events_are_counted_and_may_change_the_columns(read):
    swapped = files.Pass(ONE.time, ONE.code[::-1], ONE.phase[::-1], ONE.flagged)
    middle = "> 2024 01 10 00 01  0.0"
    event = f">{'':28}  4  1\n{'G    4 C2W L2W C1C L1C':60}SYS / # / OBS TYPES\n>{'':28}  5  0\n"
    later = files.rinex({"G07": swapped}).partition(middle)[2]
    report = read(RINEX.decode().partition(middle)[0] + event + middle + later)
    assert column(report, "tec") == pytest.approx([40, 40], abs=0.1)
    assert report["skipped"] == {"event records": 2}


def test_missing_observables(read):
    no_code, one_carrier = files.steady(), files.steady()
    no_code.code[1] = one_carrier.phase[1] = np.nan
    report = read(files.rinex({"G01": no_code, "G02": one_carrier}))
    assert column(report, "tec_sigma") == pytest.approx([0.1, 0.1], rel=0.03)
    assert column(report, "reason") == ["no absolute TEC in the data"] * 2
    assert report["skipped"] == {"records without carrier phase on two frequencies": 120}
    with pytest.raises(ParameterError, match="on two frequencies"):
        read(files.rinex({"G02": one_carrier}))


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ([b""], "is empty"),
        ([b"hello"], "is not RINEX"),
        ([b"$@\1\2\xbb\x0f\x10\0\xff\xfe" * 9], "SBF, which is not read: convert it with sbf2rin"),
        ([b"\xd3\0\2\x43\x50\1\2\3" * 9], "RTCM 3, which is not read: .* convbin"),
        ([b"$GPGGA,1,2*00\r\n" * 9], "NMEA, .* no carrier phase"),
        ([SAMPLES["ubx"].partition(b"\xb5\x62\x02")[0]], "no UBX-RXM-RAWX"),
        ([RINEX[:200]], "no END OF HEADER"),
        ([AIDS["bias"]], "none of the files holds observations"),
        ([b"time,tec\n0,4e17\n"], "line 2: tec = '4e17' is not a number in TECU"),
        ([RINEX, RINEX.replace(b"TEST", b"ELSE")], "not from station TEST"),
    ],
)
def test_refusals_name_the_cause(contents, cause, read):
    with pytest.raises(ParameterError, match=cause):
        read(*contents)


EDITS = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 40),
        st.binary(max_size=6)
        | st.sampled_from([b"\n", b"nan", b"9e99", b"-", b"    ", b"9", b","]),
    ),
    min_size=1,
    max_size=5,
)


def mutated(data, edits):
    for place, length, new in edits:
        at = int(place**2 * len(data))
        data = data[:at] + new + data[at + (length if length % 2 else len(new)) :]
    return data


def assert_result_or_clear_error(read, *contents):
    try:
        text = json.dumps(read(*contents), allow_nan=False)
    except ParameterError as error:
        text = str(error)
    assert text
    assert "\n" not in text


@pytest.mark.parametrize(
    "name", ["rinex 2", "rinex 3", "gzip", "hatanaka", "zip", "range", "ismr", "csv", *AIDS]
)
@settings(max_examples=25)
@given(edits=EDITS)
def test_damage_gives_a_result_or_a_clear_error(name, edits, read):
    others = [RINEX] if name in AIDS else []
    assert_result_or_clear_error(read, mutated((SAMPLES | AIDS)[name], edits), *others)


@given(st.sampled_from([42, 43, 140, 1389, 1390, 1393, 1394]), st.integers(0, 2**32), st.booleans())
def test_nonsense_under_a_good_crc_gives_a_result_or_a_clear_error(read, message, seed, fits):
    size = {42: 34, 43: 44, 140: 24, 1389: 212, 1390: 16}.get(message, 56) + (not fits)
    rng, prefix = np.random.default_rng(seed), bytes(4 * (message == 1389)) + b"\2\0\0\0"
    bodies = rng.choice([0, 0, 0, 1, 4, 28, 127, 255], (12, 2 * size)).astype(np.uint8)
    frames = (files.frame(message, n, prefix + body.tobytes()) for n, body in enumerate(bodies))
    assert_result_or_clear_error(read, b"".join(frames) + SAMPLES["ismredobs, ismredtec"])


@given(st.lists(st.integers(0, 700), max_size=12))
def test_frames_and_lines_do_not_depend_on_how_a_pipe_cuts_them(cuts):
    def pieces(data):
        return (data[a:b] for a, b in zip([0, *sorted(cuts)], [*sorted(cuts), None], strict=True))

    log, text = SAMPLES["range"][:700], SAMPLES["csv, spreadsheet"][:700]
    assert [f.time % 60 for f in novatel.frames(pieces(log), Findings())] == [0, 1, 2, 3, 4]
    assert list(stream.lines(pieces(text))) == text.decode("utf-16").splitlines()


@needs_data
def test_plain_and_hatanaka_delf_agree_exactly():
    nav = DATA / "rinex/cbw10010.21n.gz"
    plain, packed = (monitor(DATA / f"rinex/delf0010.21{end}", nav).as_dict() for end in "od")
    assert plain == packed
    assert (plain["read"]["RINEX epochs"], len(set(column(plain, "satellite"))) > 6) == (105, True)


@needs_data
@pytest.mark.parametrize(
    ("pattern", "counts"),
    [
        ("novatel/Arul*", {"RANGE": 1759, "ISMREDOBS": 30}),
        ("novatel/oemv*", {"RANGECMP": 46}),
        ("ubx/*", {"RXM-RAWX": 299}),
        ("ismr/PRU1305C*", {"ISMR rows": 1023}),
        ("ismr/PRU1305tot*", {"ISMR rows": 2012}),
    ],
)
def test_real_logs(pattern, counts):
    report = monitor(DATA.glob(pattern)).as_dict()
    assert counts.items() <= report["read"].items()
    assert "messages with a bad CRC" not in report["skipped"]
    assert 0.002 < np.median(column(report, "tec_sigma")) < 0.05


@needs_data
@pytest.mark.interop
def test_all_systems_agree_on_a_real_days_tec_with_either_bias_file():
    """Their orbits, carriers and biases are all their own, so a fault in any would part them."""
    for station, table, systems in (("BELE", "CAS", "ERC"), ("dgar", "GFZ", "ER")):
        paths = [
            path for start in (station, "BRDC", table) for path in DATA.glob(f"rinex/{start}*")
        ]
        found = {}
        for row in monitor(paths, start="05:00", end="22:00").rows:
            if row["vertical_tec"]:
                found.setdefault(row["time"], {}).setdefault(row["satellite"][0], []).append(
                    row["vertical_tec"]
                )
        for system in systems:
            apart = [
                np.median(at[system]) - np.median(at["G"]) for at in found.values() if system in at
            ]
            assert (len(apart) > 100, np.median(np.abs(apart)) < 3) == (True, True)


@needs_data
@pytest.mark.interop
@pytest.mark.parametrize(("pattern", "kind"), [("ubx/*", "ubx"), ("novatel/oemv*", "nov")])
def test_a_real_log_gives_what_rtklibs_rinex_of_it_gives(pattern, kind, tmp_path):
    content = next(DATA.glob(pattern)).read_bytes()
    (tmp_path / "log").write_bytes(gzip.decompress(content) if kind == "ubx" else content)
    convert = ["convbin", "-r", kind, "-v", "3.04", "-f", "3", "-o", "obs", "log"]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True)
    ours, theirs = (
        {(row["satellite"], row["time"]): row for row in monitor(tmp_path / name).rows}
        for name in ("log", "obs")
    )
    assert len(ours.keys() & theirs.keys()) > 12
    for key in ours.keys() & theirs.keys():
        assert ours[key]["tec"] == pytest.approx(theirs[key]["tec"], abs=0.5)
        assert ours[key]["tec_sigma"] == pytest.approx(theirs[key]["tec_sigma"], rel=0.15)
