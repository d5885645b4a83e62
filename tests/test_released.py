"""What has been released stays: the names, what a seed gives, and the files that users stored.

Run as a script, this adds what is new to the two lists in released/, and changes no old entry.
"""

import importlib
import inspect
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml

import ionosim
from ionosim import _engine, cli
from ionosim.config import keyword_table
from ionosim.config.fields import names as names_of
from ionosim.links import LINKS
from support import elements

ROOT = Path(__file__).resolve().parents[1]
RELEASED = ROOT / "tests/released"
SAT = {"link": "sat", "frequency": 400e6, "drift_speed": 2000}
PASS = {"link": "sat", "frequency": 100e6, "s4": 0.4, "clock_doppler": True, "pass_doppler": True}
CIRCUIT = {"link": "circuit", "tx": "IO91", "rx": "JO62", "date": "2024-03-15T12:00", "r12": 100}
RIG = {"amplifier_backoff": 2, "alc_overshoot": 3, "agc": "data", "phase_noise": 10, "snr": 15}
CARRIERS = {"pulsed_db": 0, "pulse_width": 0.05, "swept_db": -6, "keyed_db": -3}
KINDS = {
    "noise": {"snr": 0},
    "impulses and tones": {"snr": 0, "vd": 6, "interferers": [(1000, -3)]},
    "rician": {"gamma2": 2, "doppler_spread": 20, "doppler_shift": 3, "doppler_rate": 50},
    "selective": {"sigma_phi": 0.9, "coherence_bw": 2e3, "stationarity_time": 0.01},
    "slow and selective": {"gamma2": 0, "coherence_bw": 2e3, "doppler_spread": 1e-3},
    "dispersion": {"dispersion_bw": 500},
    "preset": {"preset": "drm-3"},
    "branches": {"doppler_spread": 5, "branches": 3, "branch_correlation": 0.6},
    "phase": {"fading": "phase", "sigma_phi": 0.5, "correlation_time": 0.1},
    "timeline": {"timeline": [{"time": 0, "s4": 0.1}, {"time": 0.4, "s4": 0.9}]},
    "hf": {"link": "hf", "distance": 2000e3, "frequency": 9e6, "modes": "1F 2F"},
    "satellite": SAT | {"s4": 0.6, "faraday": True},
    "cornell": SAT | {"s4": 0.6, "fading": "cornell"},
    "screen": SAT | {"sigma_phi": 1, "fading": "screen"},
    "medium wave": {
        "link": "mw",
        "distance": 100e3,
        "frequency": 1e6,
        "median_drift": 5,
        "time_compression": 200,
    },
    "circuit": CIRCUIT | {"frequency": 13e6, "signal_power": 1},
    "a circuit's day": CIRCUIT | {"frequency": 9e6, "time_span": 7200, "time_compression": 7200},
    "pass": PASS | {"orbit_height": 800e3, "peak_elevation": 60, "path_loss": True},
    "pass from elements": PASS
    | {"tle": elements(), "station": "52.5,13.4", "date": "2017-01-01T11:00"},
    "rig": RIG | {"clock_error": 500, "slow_fading": 4, "slow_fading_time": 0.5},
    "rig on a measured power": RIG | {"signal_power": "auto", "preset": "ccir-poor"},
    "interference": CARRIERS | {"interference_file": RELEASED / "run-v1.sigmf-meta"},
    "interference on a timeline": {
        "timeline": [{"time": t, "swept_db": 9 * t, "signal_power": 1 + t} for t in (0, 0.4)]
    },
    "replay": {"replay": RELEASED / "gains-v1.sigmf-meta", "replay_start": 1},
}
SIGNAL = np.exp(1j * np.arange(4000) ** 2 / 3000)


def with_live_changes(method):
    channel = ionosim.Channel(8e3, coherence_bw=2e3, doppler_spread=3, swept_db=-9, seed=1)
    outputs = []
    for step, piece in enumerate(np.split(SIGNAL, 4)):
        outputs.append(getattr(channel, method)(piece))
        channel.update(doppler_spread=5 + step, doppler_shift=step, snr=20 - step, swept_db=-step)
        channel.skip(300 * step)
    return np.concatenate(outputs)


RUNS = {
    **{
        name: lambda keywords=keywords: ionosim.Channel(8e3, seed=1, **keywords).apply(SIGNAL)
        for name, keywords in KINDS.items()
    },
    "audio": lambda: ionosim.AudioChannel(
        8e3, preset="ccir-poor", snr=20, ssb_filter=(300, 3000), seed=1, on_warning=None
    ).apply(SIGNAL.real),
    "audio through the rig": lambda: ionosim.AudioChannel(
        8e3, "lower", interferers="700:-6", signal_power=0.5, seed=1, **RIG, **CARRIERS
    ).apply(SIGNAL.real),
    "live changes in a stream": lambda: with_live_changes("process"),
    "live changes between signals": lambda: with_live_changes("apply"),
    "clock": lambda: ionosim.ClockError(300).process(SIGNAL),
    "cross-modulation": lambda: ionosim.CrossModulation(8e3).process(SIGNAL, 1 + SIGNAL.real),
}


def picked(output):
    """Six samples of the last branch, as real and imaginary parts."""
    return np.atleast_2d(output)[-1, 500::650].astype(complex).view(float).round(6).tolist()


def stored(name):
    return json.loads((RELEASED / name).read_text())


@pytest.mark.parametrize("kernels", _engine.kernel_names())
@pytest.mark.parametrize("kind", RUNS)
def test_a_seed_gives_what_it_gave(kind, kernels, monkeypatch):
    monkeypatch.setenv("IONOSIM_KERNELS", kernels)
    assert picked(RUNS[kind]()) == pytest.approx(stored("outputs.json")[kind], abs=1e-4)


def members(thing):
    """Arguments of a function; of a class also the attributes that this project gives it."""
    if Exception in getattr(thing, "__mro__", ()):
        return [base.__name__ for base in thing.__mro__[1:-3]]
    names = list(inspect.signature(thing).parameters)
    for base in getattr(thing, "__mro__", ()):
        if "ionosim" in base.__module__ and "gnuradio" not in base.__module__:
            names += [f".{name}" for name in vars(base) if not name.startswith("_")]
    return names + list(getattr(thing, "keywords", ()))


def public_names():
    names = {parser.prog: parser._option_string_actions for parser in cli.make_parser([]).family()}
    for package in (
        "ionosim",
        "ionosim.ber",
        "ionosim.conform",
        "ionosim.gnss",
        "ionosim.verify",
        "gnuradio.ionosim",
    ):
        module = importlib.import_module(package)
        names |= {f"{package}.{name}": members(getattr(module, name)) for name in module.__all__}
    for file in (ROOT / "grc").iterdir():
        names[file.name] = [entry["id"] for entry in yaml.safe_load(file.read_text())["parameters"]]
    for kind, link in LINKS.items():
        names[f"link = {kind}"] = names_of(link.fields)
    names |= {
        "keywords": names_of(keyword_table.FIELDS),
        "presets": ionosim.preset_names(),
    }
    return {place: set(found) for place, found in names.items()}


def test_the_public_names_are_those_listed():
    assert public_names() == {
        place: set(text.split()) for place, text in stored("names.json").items()
    }


def test_every_module_of_the_first_release_imports_with_its_names():
    for path, names in stored("modules.json").items():
        module = importlib.import_module(path)
        assert [name for name in names.split() if not hasattr(module, name)] == [], path


def test_a_moved_module_is_the_very_one_at_its_new_place():
    program = """
import ionosim, pickle
assert ionosim.units is ionosim._util.units and ionosim.links.link.Link is ionosim.Link
from ionosim.profile import Path
from ionosim import parameters
assert Path is ionosim.Path is pickle.loads(b"cionosim.profile\\nPath\\n.")
assert "distance" in parameters.names(parameters.LINK_FIELDS)
assert ionosim.links.LINKS["hf"].rivals and ionosim.links.LINKS["hf"].questions
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_commands_own_chain_of_the_first_release_still_runs():
    keywords = {"preset": "ccir-poor", "clock_error": 100, "seed": 1}
    stages = importlib.import_module("ionosim.cli.chain").Chain(8e3, 2, False, keywords)
    output = np.hstack(list(stages.run([np.array([SIGNAL, SIGNAL])])))
    assert np.array_equal(output[1], ionosim.Channel(8e3, **keywords | {"seed": 2}).apply(SIGNAL))


@pytest.mark.parametrize(
    ("name", "some"),
    [
        ("paths", {"snr": 15, "noise_bw": 3e3}),
        ("hf", {"distance": 2000e3, "modes": ("1F", "2F"), "branches": 2}),
        ("sat", {"frequency": 1e9, "s4": 0.4, "fading": "cornell"}),
        ("mw", {"antenna": ((0, 0), (45, -6), (90, -40)), "transition": "dusk"}),
        ("replay", {"frequency": 400e6, "mapping": "thin-shell"}),
    ],
)
@pytest.mark.filterwarnings("error::ionosim.IonosimWarning")
def test_a_scenario_of_version_1_opens_whole(name, some):
    file = RELEASED / f"{name}-v1.yaml"
    channel = ionosim.Channel(8e3, scenario=file)
    assert some.items() <= channel.given.items()
    assert (
        yaml.safe_load(file.read_text()).keys() - {"version", "description"} <= channel.given.keys()
    )


def test_a_timeline_of_version_1():
    channel = ionosim.Channel(8e3, timeline=RELEASED / "timeline-v1.csv")
    channel.seek(30 * 8000 + channel.latency)
    assert (channel.parameters["s4"], channel.parameters["snr"]) == pytest.approx((0.5, 17.5))


def test_results_of_version_1_open_whole_and_plot_but_are_not_extended(tmp_path, command, refused):
    file = Path(shutil.copy(RELEASED / "ber-v1.json", tmp_path))
    assert command("ber", "--load", file, "--plot", tmp_path / "old.svg")[0] == 0
    assert "<svg" in (tmp_path / "old.svg").read_text()
    sweep = "ber --modem dbpsk --symbol-rate 2400 --ebn0 0 10 --bits 20k --doppler-spread 10"
    unfinished = tmp_path / "unfinished.json"
    unfinished.write_text(json.dumps(stored("ber-v1.json") | {"complete": False}))
    assert "cannot extend" in refused(*sweep.split(), "--save", unfinished)
    status, output, notes = command(*sweep.split(), "--save", file, "--json")
    assert (status, "not extended" in notes) == (0, True)
    assert json.loads(file.read_text()) == stored("ber-v1.json")
    for now, then in zip(
        json.loads(output)["points"], stored("ber-v1.json")["points"], strict=True
    ):
        assert {key: now[key] for key in then} == pytest.approx(then)


def test_results_of_version_2_open_whole_and_a_seed_counts_what_it_counted(tmp_path, command):
    file, then = Path(shutil.copy(RELEASED / "ber-v2.json", tmp_path)), stored("ber-v2.json")
    assert json.loads(command("ber", "--load", file, "--json")[1]) == then
    sweep = "ber --modem qpsk --symbol-rate 2400 --ebn0 5 15 --bits 20k --seed 1 --workers 1 --json"
    channel = "--doppler-spread 5 --agc data --keyed-db -12 --interferers 0:-15"
    for saving in (["--save", file], []):
        status, output, log = command(*sweep.split(), *channel.split(), *saving)
        assert (status, "reusing" in log) == (0, bool(saving))
        for now, point in zip(json.loads(output)["points"], then["points"], strict=True):
            assert {key: now[key] for key in point} == pytest.approx(point)


def test_a_conformance_table_of_version_1_gives_the_verdicts_of_version_1(tmp_path, command):
    flags = "--modem bpsk --symbol-rate 2400 --seed 1 --workers 1 --json --report"
    table, report = RELEASED / "table-v1.yaml", tmp_path / "report.html"
    now = json.loads(command("conform", table, *flags.split(), report)[1])
    then = stored("conformance-v1.json")
    assert then.keys() <= now.keys()
    for row, stored_row in zip(now["rows"], then["rows"], strict=True):
        assert stored_row.keys() <= row.keys()
        plain = {k: v for k, v in stored_row.items() if isinstance(v, int | float | str)}
        assert {key: row[key] for key in plain} == pytest.approx(plain)


def test_a_tec_table_of_version_1(command):
    now = json.loads(command("monitor", RELEASED / "tec-v1.csv", "--json")[1])
    assert now["windows"][0]["tec"] == pytest.approx(20, abs=0.1)


@pytest.mark.parametrize(("name", "is_doubted"), [("run-v1", True), ("run-v1-rig", False)])
def test_a_recorded_run_of_version_1_repeats(tmp_path, command, name, is_doubted):
    SIGNAL[:256].astype(np.complex64).tofile(tmp_path / "in.cf32")
    files = tmp_path / "in.cf32", tmp_path / "out.cf32"
    run = RELEASED / f"{name}.sigmf-meta"
    status, _, log = command("apply", *files, "--rate", "8k", "--repeat", run)
    assert (status, "made by release" in log) == (0, is_doubted)
    now, then = (np.fromfile(file, "<c8") for file in (files[1], run.with_suffix(".sigmf-data")))
    assert now == pytest.approx(then, abs=1e-4)


if __name__ == "__main__":
    old = stored("names.json")
    lists = {
        "outputs.json": {kind: picked(run()) for kind, run in RUNS.items()}
        | stored("outputs.json"),
        "names.json": old
        | {
            place: " ".join(sorted(found | set(old.get(place, "").split())))
            for place, found in public_names().items()
        },
    }
    for file, entries in lists.items():
        lines = (f" {json.dumps(key)}: {json.dumps(entries[key])}" for key in sorted(entries))
        (RELEASED / file).write_text("{\n" + ",\n".join(lines) + "\n}\n")
