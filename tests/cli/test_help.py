"""What the command line does for someone who does not know it yet."""

import json
import shlex
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionosim import Channel, IonosimWarning, ParameterError
from ionosim._util import units
from ionosim.cli import make_parser
from ionosim.cli.guide import GUIDES
from ionosim.errors import close_names

PARSERS = {parser.prog.partition(" ")[2]: parser for parser in make_parser([]).family()}
BER = "ber --modem bpsk --symbol-rate 1k --bits 1k --workers 1 --json"


def help_of(command, capsys, arguments):
    with pytest.raises(SystemExit) as end:
        command(*arguments.split())
    assert end.value.code == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("arguments", ["", "help", "--HELP", "link"])
def test_a_missing_command_shows_those_that_there_are(command, capsys, arguments):
    text = help_of(command, capsys, arguments)
    assert all(name in text for name in PARSERS["link" if arguments == "link" else ""].commands)


def test_each_help_is_short_and_opens_with_examples_that_parse(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert GUIDES.keys() <= PARSERS.keys()
    for name in GUIDES:
        text = PARSERS[name].format_help()
        assert "examples:" in text.splitlines()[:7]
        assert text.count("\n") < 50
        printed = [
            shlex.split(line.partition(" >")[0])[1:]
            for line in text.replace("\\\n", "").splitlines()
            if line.startswith("  ionosim ") and "--help" not in line
        ]
        assert printed
        for words in printed:
            assert PARSERS[""].parse_args(words).run
    assert set(PARSERS[""].commands) <= GUIDES.keys()


def test_the_other_flags_come_on_request(command, capsys):
    assert "--agc-attack" not in help_of(command, capsys, "ber --help")
    assert "--agc-attack" in help_of(command, capsys, "ber --help-all")


@pytest.mark.parametrize(
    ("arguments", "ending"),
    [
        ("apply a b --ebn0 3", "see 'ionosim apply --help'. It is a flag of 'ionosim ber'"),
        ("apply a b --verbose", "see 'ionosim apply --help'"),
        ("apply a b --dopler-spread 1", "did you mean '--doppler-spread'?"),
        ("apply a b --coherence 1", "did you mean '--coherence-bw'?"),
        ("plot --preset watterson", "'ionosim presets' lists them"),
        ("plot --preset poor", "did you mean 'ccir-poor'?"),
        ("link circuit --r12 9", "needs tx and rx and date"),
        ("aply", "did you mean 'apply'?"),
        ("simulate", "see 'ionosim --help'"),
        ("link satellite", "choose from hf, sat, mw, circuit"),
    ],
)
def test_a_name_is_suggested_only_if_it_is_close(refused, arguments, ending):
    assert refused(*arguments.split()).endswith(ending + "\n")


@pytest.mark.parametrize("word", ["ebn0", "power", "output", "taps", "verbose", "gain", "baud"])
def test_unrelated_words_resemble_no_flag_of_a_channel(word):
    assert [name for name in close_names(word, PARSERS["plot"].flags) if word not in name] == []


def test_names_match_in_any_case(command):
    usual = f"{BER} --seed 1 --preset ccir-good --snr 9 --sweep doppler_spread 2"
    loud = usual.upper().replace("--SYMBOL-RATE 1K", "--Symbol_Rate=1k")
    first, second = (json.loads(command(*words.split())[1]) for words in (usual, loud))
    assert first["points"] == second["points"]
    link = "link hf --distance 2000km --frequency 12MHz --state"
    assert command(*f"{link} diffuse".split()) == command(*f"LINK Hf {link[8:]} Diffuse".split())


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("20dBW", "W", 100),
        ("50 dBm", "W", 100),
        ("-130 dBW", "dBm", -100),
        ("95%", "", 0.95),
        ("8 per cent", "", 0.08),
        ("0.01 %", "ppm", 100),
    ],
)
def test_dbw_and_per_cent_are_understood(text, unit, value):
    assert units.parse(text, unit) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(("text", "unit"), [("5%", "dB"), ("5%", "Hz"), ("5dBW", "dB")])
def test_they_are_refused_where_they_mean_nothing(text, unit):
    with pytest.raises(ValueError, match="is not in"):
        units.parse(text, unit)


@pytest.mark.parametrize(
    "flags",
    [
        "--ebn0 7,5",
        "--snr 0 2,5",
        "--ebn0 0:2,5:10",
        "--ebn0 5 --sweep doppler_spread 0,5Hz",
        "--ebn0 5 --delays 0,2ms",
        "--ebn0 5 --delays 0 0,5ms",
        "--ebn0 5 --delays 0 1ms 2ms --gains-db 0 -3,5",
    ],
)
def test_a_comma_that_could_be_either_is_refused(refused, flags):
    assert "is ambiguous: write" in refused(*f"{BER} {flags}".split())


@pytest.mark.parametrize("text", ["0,5,10", "0, 5, 10", "0;5;10", "0:5:10", "0.0,5 10"])
def test_a_comma_that_can_only_part_values_does(command, text):
    points = json.loads(command(*BER.split(), "--ebn0", text)[1])["points"]
    assert [point["ebn0"] for point in points] == [0, 5, 10]


def test_a_decimal_comma_in_a_single_value_is_read_aloud(command):
    status, _, log = command(*BER.split(), "--ebn0", "5", "--doppler-spread", "1,2")
    assert status == 0
    assert "--doppler-spread takes one number, so 1,2 is read as 1.2" in log


def test_a_comma_that_could_part_thousands_is_refused_and_not_read_aloud(refused):
    assert "is ambiguous" in refused(*BER.split(), "--ebn0", "5", "--doppler-spread", "1,500Hz")


@pytest.mark.parametrize(
    "keywords", [{"delays": "0 0.5 1ms"}, {"delays": [0, 0.5]}, {"paths": [{}, {"delay": 0.5}]}]
)
def test_a_delay_that_lacks_its_milliseconds_draws_a_warning(keywords):
    with pytest.warns(IonosimWarning, match="did you mean 0.5ms"):
        Channel(8e3, **keywords)


def test_the_listed_delays_of_a_preset_can_be_given_to_the_flag(command, recwarn):
    [row] = (line for line in command("presets")[1].splitlines() if line.startswith("drm-6"))
    listed = Channel(8e3, delays=row.split()[1:5]).profile
    assert [path.delay for path in listed] == [0, 2e-3, 4e-3, 6e-3]
    assert not recwarn


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--ebn0 5", ["noise alone"]),
        ("--ebn0 5 --doppler-spread 1", []),
        ("--snr 5 --preset ccir-good", ["SNR holds in 1 kHz"]),
        ("--snr 5 --preset ccir-good --noise-bw 300", []),
    ],
)
def test_ber_says_what_it_took_for_what_was_left_out(command, flags, said):
    log = command(*f"{BER} {flags}".split())[2]
    assert [text for text in ("noise alone", "SNR holds in 1 kHz") if text in log] == said


def test_no_default_bandwidth_is_claimed_where_a_timeline_sets_one(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.ones(100, "<c8").tofile("in.cf32")
    (tmp_path / "band.csv").write_text("time,noise_bw\n0,300\n9,300")
    for job in (BER, "apply in.cf32 out.cf32 --rate 8k"):
        status, _, log = command(*job.split(), "--snr", "5", "--timeline", "band.csv")
        assert (status, "SNR holds" in log, "SNR within" in log) == (0, False, False)


def test_a_missing_package_is_named_with_a_command_that_keeps_numpy(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    line = refused(*BER.split(), "--ebn0", "5", "--scheduler", "tcp://127.0.0.1:1")
    assert f"{sys.executable} -m pip install 'dask[distributed]' numpy=={np.__version__}" in line


def test_a_pair_whose_count_is_checked_stays_a_list_as_in_the_first_release():
    link = {"link": "hf", "distance": 2e6, "frequency": 8e6, "mode_gains": "0,3"}
    assert Channel(8e3, **link, modes="1F,2F").parameters["mode_gains"] == (0, 3)
    with pytest.raises(ParameterError, match="mode_gains"):
        Channel(8e3, **link)


@given(
    st.lists(st.integers(-999, 9999), min_size=1, max_size=5), st.sampled_from([" ", "; ", ", "])
)
def test_a_list_with_decimal_commas_is_never_read_as_other_numbers(tenths, between):
    text = between.join(f"{value / 10:g}".replace(".", ",") for value in tenths)
    if all(value % 10 == 0 for value in tenths):
        assert [float(entry) for entry in units.split_list(text)] == [n / 10 for n in tenths]
    else:
        with pytest.raises(ValueError, match="ambiguous"):
            units.split_list(text)
