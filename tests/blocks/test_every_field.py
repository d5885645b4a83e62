"""Each field of each dialog holds a variable of its own name, and that variable moves."""

import itertools
import json
import shutil
from pathlib import Path

import pytest

import grc_dialogs
from flowgraphs import run_script, write_flowgraph
from ionosim.config.fields import Choice
from support import elements
from trial_values import VALUES

ROOT = Path(__file__).resolve().parents[2]
FIRST = {
    "sample_rate": 8000, "snr": 20, "seed": 1, "dispersion_bw": 3000, "latency": 400,
    "scenario": "one.yaml", "replay": "gains-v1.sigmf-meta", "tle": "one.tle", "files": "gnss.csv",
    "date": "2017-01-01T11:00", "frame_bits": 320, "channel": "other",
}  # fmt: skip
MOVED = VALUES | {
    "frequency": 9e6, "orbit_height": 700e3,
    "sample_rate": 16000, "seed": 2, "latency": 500, "threads": 2, "buffer_samples": 4096,
    "scenario": "two.yaml", "timeline": "time.csv", "replay": "none.sigmf-meta", "replay_start": 1,
    "tle": "two.tle", "keywords": {"distance": 900e3, "frequency": 6e6}, "gains_db": [3],
    "delays": [2e-4], "mode_gains": [-5], "method": "egc", "channel": "another", "span": 0.5,
    "bandwidth": 900, "interval": 9, "depth": 0.2, "depth_frequency": 900, "relaxation_rate": 500,
    "ground_wave_dbuv": 30,
    "phase_ratio": 2, "carrier_power": 3, "heater_strength": 1, "linear_absorption": 3,
}  # fmt: skip


def variable(first, moved):
    return "variable", {"value": repr(first)}


def parameter(first, moved):
    return "parameter", {"value": repr(first), "type": ""}


def chooser(first, moved):
    options = {"num_opts": "0", "options": repr([first, moved]), "labels": "['a', 'b']"}
    return "variable_qtgui_chooser", {"value": repr(first), "type": "raw", **options}


def settings_that_use_every_row(block):
    """Yields the values of the enums, and the rows that they pass and no earlier ones did."""
    enums = {row.id: row for row in block.rows if row.dtype == "enum"}
    single = [(name, option) for name, row in enums.items() for option in row.options]
    left = [row for row in block.rows if row.role == "argument" and row.dtype != "enum"]
    for changes in itertools.chain(*(itertools.combinations(single, n) for n in range(3))):
        chosen = {name: row.default for name, row in enums.items()} | dict(changes)
        if chosen.get("depth_by") == "screen_strength":
            chosen["fading"] = "'screen'"
        passed = [row for row in left if eval(row.used, {}, chosen)]
        if new := [row for row in passed if row.id != "gap" or chosen["gap_by"] == "stated"]:
            left = [row for row in left if row not in new]
            yield chosen, new
    assert not left


def values_of(row):
    name = row.argument or row.id
    is_text = row.dtype in ("string", "file_open")
    first = row.default if is_text else eval(row.default, {"samp_rate": 8000})
    first = FIRST.get(row.id, first)
    if first == 1575.42e6:  # a pass must not shift the carrier out of the band
        return 60e6, 70e6
    if row.dtype == "bool" or isinstance(row.keyword, Choice):
        options = row.keyword.options[::-1] if row.dtype != "bool" else (False, True)
        return first, next(option for option in options if option != first)
    moved = MOVED.get(name, "other" if is_text else 7)
    return first, str(moved) if is_text else moved


def wire(flowgraph, block):
    for index, port in enumerate([*block.active_sinks, *block.active_sources]):
        if port.domain == "stream":
            other = flowgraph.new_block(f"blocks_null_{'source' if port.is_sink else 'sink'}")
            other.params["type"].set_value(port.dtype)
        else:
            other = flowgraph.new_block(f"blocks_message_{'strobe' if port.is_sink else 'debug'}")
        other.params["id"].set_value(f"{block.name}_{index}")
        other.rewrite()
        ends = (
            (other.sources[0], port) if port.is_sink else (port, other.sinks[1 % len(other.sinks)])
        )
        if port.domain == "stream" or not port.optional:
            flowgraph.connect(*ends)
        else:
            flowgraph.remove_element(other)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "time.csv").write_text("time,snr\n0,3\n9,9")
    (tmp_path / "one.tle").write_text(elements())
    (tmp_path / "two.tle").write_text(elements(tilt=97))
    shutil.copy(ROOT / "examples/gnss_night.csv", tmp_path / "gnss.csv")
    for file in (ROOT / "tests/released").glob("gains-v1.*"):
        shutil.copy(file, tmp_path)
    for name, preset in (("one", "ccir-poor"), ("two", "ccir-good")):
        (tmp_path / f"{name}.yaml").write_text(f"version: 1\npreset: {preset}")
    return tmp_path


@pytest.mark.parametrize(
    "kind", [variable, *(pytest.param(k, marks=pytest.mark.interop) for k in (parameter, chooser))]
)
@pytest.mark.parametrize(
    "block", [b for b in grc_dialogs.BLOCKS if b.name != "prbs_source"], ids=lambda b: b.name
)
def test_a_field_follows_its_variable_or_the_log_says_why_not(block, kind, folder, platform):
    rows = [row for row in block.rows if row.role == "argument" and row.dtype != "enum"]
    # GRC itself forbids the name window.
    names = {row.id: f"{row.id}_" if row.id == "window" else row.id for row in rows}
    parts = {names[row.id]: kind(*values_of(row)) for row in rows}
    for name in ("delay", "distance", "frequency", "doppler_spread", "gain_db", "gamma2"):
        parts.setdefault(name, kind(1, 2))  # as in the starting values of paths and keywords
    if any(row.id == "antennas_by" for row in block.rows):
        parts["branches"] = kind(2, 3)
    if block.name == "satellite_link":
        parts["sample_rate"] = kind(400e3, MOVED["sample_rate"])  # at which its Fк shows
        parts |= {"dispersion_bw": kind(None, MOVED["dispersion_bw"]), "latency": kind(2000, 500)}
        for name, tec in (("one", 10), ("two", 90)):
            text = f"version: 1\nlink: sat\nfrequency: 60e6\ntec: {tec}"
            (folder / f"{name}.yaml").write_text(text)
    if "channel" in names:
        idle = "ionosim_noise", {"sample_rate": "8000"}
        parts |= {"other": idle, "another": idle}
    scripts = {}
    for number, (chosen, new) in enumerate(settings_that_use_every_row(block)):
        fields = chosen | names
        for name in {"paths", "keywords"} & {row.id for row in new}:
            start = next(row.default for row in new if row.id == name)
            fields[name] = f"{name} if {name} != {start} else {start}"
        file = folder / f"variant_{number}.grc"
        write_flowgraph(file, parts | {"tested": (f"ionosim_{block.name}", fields)}, [], "qt_gui")
        flowgraph = platform.make_flow_graph(str(file))
        flowgraph.rewrite()
        for each in [b for b in flowgraph.blocks if b.key.startswith("ionosim_")]:
            wire(flowgraph, each)
        flowgraph.rewrite()
        flowgraph.validate()
        assert flowgraph.is_valid(), flowgraph.get_error_messages()
        (generator := platform.Generator(flowgraph, str(folder))).write()
        # when_closed shows only once the link closes.
        scripts[generator.file_path] = {
            names[row.id]: (row.argument or row.id, repr(values_of(row)[1]))
            for row in new
            if row.id != "when_closed"
        }
    (folder / "moves.json").write_text(json.dumps(scripts))
    unanswered = run_script("move_fields.py", folder, "moves.json")
    assert unanswered == {Path(script).stem: [] for script in scripts}
