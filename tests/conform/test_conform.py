"""Tables of requirements: their figures, the verdicts, and the report."""

import json
from html.parser import HTMLParser

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionosim import Channel, IonosimError
from ionosim.ber import reference_modem
from ionosim.conform import conform, load_table, table_names

# BPSK has a BER of 1e-3 at 6.79 dB, and 4800 bit/s in 3 kHz take 2.04 dB more.
MODEM = """import numpy as np
from ionosim.ber import CustomModem

def modem(margin, bit_rate=4800):
    share = 10 ** ((6.79 + 2.04 + margin - 17) / 10)
    pilot = (1 - share) ** 0.5 * 1j
    send = lambda bits: (1 - 2.0 * bits) * share**0.5 + pilot
    return CustomModem(send, lambda y: y.real < 0, 4800) if bit_rate == 4800 else None
"""
ODD = '<script>alert(1)</script> $x^$ & "ü"'


@pytest.mark.parametrize("name", table_names())
def test_every_row_of_a_built_in_table_describes_a_channel(name):
    for channel in {json.dumps(row.channel) for row in load_table(name).rows}:
        Channel(48e3, snr=10, **json.loads(channel))


def test_the_tables_hold_the_standards_figures():
    rows = {
        (name, row.name): row
        for name in ("xvi", "d-lii", "doppler")
        for row in load_table(name).rows
    }
    flutter = rows["xvi", "2400 bit/s, 2 ms, 5 Hz"]
    paths = Channel(48e3, snr=30, **flutter.channel).profile
    assert [(p.delay, p.doppler_spread, p.gamma2) for p in paths] == [(0, 5, 0), (2e-3, 5, 0)]
    assert (flutter.snr, flutter.ber) == (30, 1e-3)
    wide = rows["d-lii", "24 kHz, waveform 10, Poor"]
    assert (wide.snr, wide.ber, wide.time) == (33, 1e-4, 5 * 3600)
    timeline = Channel(48e3, snr=24, **rows["doppler", "sweep, AWGN"].channel).given["timeline"]
    times, shifts = timeline.columns["doppler_shift"]
    assert np.abs(np.diff(shifts) / np.diff(times)) == pytest.approx(3.5, rel=1e-4)


@pytest.mark.parametrize(("margin", "status"), [(0.5, 0), (-1, 1)])
def test_a_modem_that_meets_a_row_passes_and_one_a_decibel_short_fails(
    command, tmp_path, margin, status
):
    """Of the 100 errors that the row allows, 0.5 dB to spare leave 53, and 1 dB short makes 293."""
    (tmp_path / "mine.py").write_text(MODEM)
    flags = ["--modem", tmp_path / "mine.py", "--set", f"margin={margin}", "--rows", "AWGN"]
    found, output, _ = command(
        "conform", "xvi", *flags, "--seed", 1, "--report", tmp_path / "r.html", "--json"
    )
    first, *others = json.loads(output)["rows"]
    assert (found, first["passed"], {row["passed"] for row in others}) == (
        status,
        not status,
        {None},
    )
    assert first["time"] == pytest.approx(100 / 1e-3 / 4800, rel=0.01)
    assert status or first["seconds"] >= first["time"]


def test_rows_for_another_modem_are_not_tested():
    slow = reference_modem("bpsk", 75)
    with pytest.raises(IonosimError, match="for 3200 bit/s, and the modem has 75"):
        conform("c-xvii", slow)
    with pytest.raises(IonosimError, match="takes no waveform or bandwidth"):
        conform("d-liii", slow)
    result = conform("c-xvii", slow, rows=[1], through_radios=True, time_share=1e-3, workers=1)
    assert (result["tested"], result["rows"][0]["snr"]) == (1, 11)
    assert "not the modem's rate" in result["rows"][0]["remark"]


@pytest.fixture
def table(tmp_path):
    rows = [{"name": ODD, "snr": 9, "ber": 1e-3}, {"name": "frames", "snr": 4, "fer": 0.01}]
    document = {"version": 1, "title": ODD, "note": ODD, "defaults": {"time": "10 s"}, "rows": rows}
    (tmp_path / "mine.yaml").write_text(json.dumps(document))
    return tmp_path / "mine.yaml"


def test_the_report_keeps_odd_names_as_text(command, table, tmp_path):
    flags = "--modem bpsk --symbol-rate 1k --frame-bytes 8 --seed 1 --workers 1"
    assert command("conform", table, *flags.split(), "--report", tmp_path / "r.html")[0] == 1
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), texts.append
    parser.feed((tmp_path / "r.html").read_text())
    assert (tags.count("script"), tags.count("img")) == (0, 2)
    assert f"1. {ODD}" in texts


def test_an_interrupted_run_resumes(table, tmp_path):
    def interrupt(done):
        if done > 0.5:
            raise KeyboardInterrupt

    modem, run, seen = reference_modem("bpsk", 1e3, frame_bytes=8), {"workers": 1, "seed": 1}, []
    with pytest.raises(KeyboardInterrupt):
        conform(table, modem, save=tmp_path / "counts.json", progress=interrupt, **run)
    resumed = conform(table, modem, save=tmp_path / "counts.json", progress=seen.append, workers=2)
    assert resumed == conform(table, modem, **run)
    assert seen[0] > 0.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rows: [{snr: 1, ber: 0.1}]", "version: 1"),
        ("version: 2", "newer"),
        ("version: 1\nrows: []", "list of 1 to"),
        ("version: 1\nrows: [{snr: 1}]", "row 1: a row needs"),
        ("version: 1\nrows: [{snr: 1, ber: 0.1, tiem: 1}]", "did you mean 'time'"),
        ("version: 1\nrows: [{snr: 1, ber: 0.1, channel: {snr: 3}}]", "does not belong"),
        ("version: 1\nrows: [{snr: 1, ber: 0.1, channel: {presett: x}}]", "did you mean 'preset'"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(refused, tmp_path, text, message):
    (tmp_path / "bad.yaml").write_text(text)
    assert message in refused("conform", tmp_path / "bad.yaml")


def test_a_table_in_a_code_page_is_read_with_a_warning(tmp_path):
    text = "version: 1\r\nrows: [{name: Télé, snr: 1, ber: 0.1}]"
    (tmp_path / "old.yaml").write_text(text, encoding="cp1252")
    with pytest.warns(UserWarning, match="not in UTF-8"):
        assert load_table(tmp_path / "old.yaml").rows[0].snr == 1


KEYS = st.sampled_from(["snr", "ber", "name", "time", "channel", "modem", "timeline", "x"])
VALUES = st.recursive(
    st.none() | st.sampled_from(["1", "0.1", "", "x"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=4),
)


@given(VALUES, VALUES)
def test_any_table_is_read_or_refused(tmp_path, defaults, more):
    row = {"snr": 1, "ber": 0.1} | more if isinstance(more, dict) else more
    (tmp_path / "any.yaml").write_text(
        json.dumps({"version": 1, "defaults": defaults, "rows": [row]})
    )
    try:
        assert load_table(tmp_path / "any.yaml").rows[0].limit > 0
    except IonosimError as error:
        assert "any.yaml" in str(error)  # noqa: PT017
