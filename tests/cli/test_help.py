"""What the command line does for someone who does not know it yet."""

import json
import shlex
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionosim import Channel, ParameterError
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


def test_bash_completes_commands_flags_names_and_files(command, tmp_path):
    (tmp_path / "night.yaml").touch()
    (tmp_path / "script").write_text(command("completion", "bash")[1])
    offers = {
        "ver": "verify",
        "link ci": "circuit",
        "apply --doppler-sh": "--doppler-shift",
        "ber --link hf --dist": "--distance",
        "ber --preset ccir-p": "ccir-poor",
        "link hf --state dif": "diffuse",
        "plot --scenario ni": "night.yaml",
    }
    asks = "".join(
        f"COMP_WORDS=(ionosim {typed}); COMP_CWORD={len(typed.split())}; "
        '_shtab_ionosim; echo "${COMPREPLY[*]}"\n'
        for typed in offers
    )
    printed = subprocess.check_output(
        ["bash", "-c", f". ./script\n{asks}"], cwd=tmp_path, text=True
    )
    assert printed.splitlines() == list(offers.values())
