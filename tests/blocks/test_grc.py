"""The block definitions and every example, through GRC's own compiler."""

import json
import threading
import warnings
from pathlib import Path

import pytest
import yaml
import zmq
from gnuradio import ionosim

import generate
import grc_dialogs
from flowgraphs import run_script, write_flowgraph
from ionosim.config.fields import names
from ionosim.links import LINK_FIELDS
from support import free_port

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted((ROOT / "examples").glob("*.grc"))


def compile_and_run(file, folder, platform, sliders, **arguments):
    """A flowgraph compiles even if a block cannot be imported, so its script is run too."""
    flowgraph, script = platform.load_and_generate_flow_graph(str(file), str(folder))
    assert script, flowgraph and flowgraph.get_error_messages()
    report = run_script(
        "run_generated.py", folder, script, json.dumps(sliders), json.dumps(arguments)
    )
    assert report["blocks"]
    return report, Path(script).read_text()


def test_definitions_types_and_the_manuals_tables_are_current():
    generated = generate.files()
    assert {file: file.read_text() for file in [*(ROOT / "grc").iterdir(), *generated]} == generated


@pytest.mark.parametrize("block", grc_dialogs.BLOCKS, ids=lambda block: block.name)
def test_every_keyword_of_a_block_is_in_its_dialog(block):
    rows = {row.argument or row.id for row in block.rows}
    fixed_by_the_block = {"link", "fading"} if "model" not in rows else set()
    by_the_dict = names(LINK_FIELDS) if "keywords" in rows else ()
    keywords = getattr(getattr(ionosim, block.name), "keywords", ())
    assert set(keywords) - {*rows, *fixed_by_the_block, *by_the_dict} == set()
    first_view = [row.id for row in block.rows if row.tab == "General"][:6]
    assert "snr" not in keywords or "snr" in first_view


MISTAKES = {
    "range": ("channel", {"snr": "500"}, "SNR (dB) = 500 dB is out of range; allowed: -100 dB to"),
    "unit": ("channel", {"coherence_bw": "3 ms"}, "Coherence Fк (Hz) = '3 ms' is not in Hz"),
    "muf": ("hf_link", {"frequency": "30 MHz"}, "above the MUF"),
    "rate": ("channel", {"doppler_shift": "100e3"}, "half the sample rate"),
    "both": ("noise", {"received_power": "-90"}, "snr and received_power contradict"),
    "twice": ("channel", {"model": "link", "keywords": "dict(snr=3)"}, "multiple values"),
    "file": ("channel", {"model": "scenario", "scenario": "link.yaml"}, "did you mean 'snr'"),
    "scope": ("channel_scope", {"channel": "nothing"}, "Give the ID of the channel block"),
    "list": ("channel", {"delays": "[0, 2 ms]", "gains_db": "0, -3"}, None),
    "muted": ("hf_link", {"frequency": "30 MHz", "when_closed": "'mute'"}, None),
    "placeholder": ("hf_link", {"frequency": "2 * given"}, None),
    "later_file": ("channel", {"model": "scenario", "scenario": "none yet.yaml"}, None),
    "units": ("hf_link", {"distance": "2000 km", "frequency": "'9MHz'", "snr": "inf"}, None),
}


def test_grc_marks_a_mistake_in_words_before_anything_runs(tmp_path, platform):
    (tmp_path / "link.yaml").write_text("version: 1\nsnrr: 3")
    parts = {
        f"the_{name}": (f"ionosim_{kind}", fields) for name, (kind, fields, _) in MISTAKES.items()
    }
    parts["samp_rate"] = "variable", {"value": "48000"}
    parts["given"] = "parameter", {"value": "30e6", "type": "eng_float"}
    write_flowgraph(tmp_path / "mistakes.grc", parts, [], "qt_gui")
    flowgraph = platform.make_flow_graph(str(tmp_path / "mistakes.grc"))
    for key in [key for key in platform.blocks if key.startswith("ionosim_")]:
        flowgraph.new_block(key).params["id"].set_value(f"new_{key}")  # as if dragged from the tree
    flowgraph.rewrite()
    flowgraph.validate()
    errors = {
        block.name: [text for place, text in block.iter_error_messages() if not place.is_port]
        for block in flowgraph.blocks
    }
    assert [name for name in errors if name.startswith("new_") and errors[name]] == [
        "new_ionosim_channel_scope"
    ]
    for name, (_, _, words) in MISTAKES.items():
        found = errors[f"the_{name}"]
        assert [words in error for error in found] == [True] if words else found == [], (
            name,
            found,
        )


def new_blocks(platform, folder, **fields):
    """One of each kind, as if dragged from the tree."""
    write_flowgraph(
        folder / "new.grc", {"samp_rate": ("variable", {"value": "48000"})}, [], "qt_gui"
    )
    flowgraph = platform.make_flow_graph(str(folder / "new.grc"))
    made = {key: flowgraph.new_block(key) for key in platform.blocks if key.startswith("ionosim_")}
    for key, block in made.items():
        for name, value in {"id": f"new_{key}", **fields}.items():
            if name in block.params:
                block.params[name].set_value(value)
    flowgraph.rewrite()
    flowgraph.validate()
    return made


def test_grc_can_bypass_a_block_once_its_message_ports_are_off(tmp_path, platform):
    def bypassable(**fields):
        made = new_blocks(platform, tmp_path, **fields).items()
        return {key.removeprefix("ionosim_") for key, block in made if block.can_bypass()}

    channels = {block.name for block in grc_dialogs.BLOCKS if "bypass" in block.to_yaml()}
    others = {"clock_error", "prbs_packet_source"}
    assert (len(channels), bypassable()) == (11, others)
    assert bypassable(message_ports="off") == others | channels
    assert "channel" not in bypassable(message_ports="off", branches="2")


def test_a_slider_does_not_call_a_block_that_grc_has_bypassed(tmp_path, platform):
    block = new_blocks(platform, tmp_path, message_ports="off")["ionosim_noise"]
    assert block.get_callbacks()
    assert block.set_bypassed()
    assert block.get_callbacks() == []


def test_a_drop_down_lists_the_variable_that_stands_in_it(tmp_path, platform):
    """The Qt GRC of 3.10.12 looks the value up among the options."""
    field = new_blocks(platform, tmp_path, bypass="samp_rate < 0")["ionosim_noise"].params["bypass"]
    assert list(field.options) == ["False", "True", "samp_rate < 0"]


def test_no_starting_value_is_cut_short_on_the_canvas():
    """GRC leaves 27 characters for both, and writes a number in up to 5, as 12.1M."""
    for row in (row for block in grc_dialogs.BLOCKS for row in block.rows if row.on_face):
        length = len(row.default) if row.dtype == "string" else 5
        assert row.options or len(row.label) + length <= 27, row.label


def test_no_fading_depth_warns_only_of_a_rate_that_the_user_gave(tmp_path, platform):
    def warnings_of(**fields):
        block = new_blocks(platform, tmp_path, sigma_phi="0", **fields)["ionosim_channel"]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            eval(block.templates.render("make"), {"ionosim": ionosim, "samp_rate": 48e3})
        return [str(warning.message).split()[0] for warning in caught]

    assert (warnings_of(), warnings_of(stationarity_time="0.3")) == ([], ["stationarity_time"])


def test_a_slider_changes_the_number_of_paths_with_their_gains(tmp_path, platform):
    echoes = {"delays": "[i * 1e-4 for i in range(n)]", "gains_db": "[-i for i in range(n)]"}
    parts = {
        "samp_rate": ("variable", {"value": "48000"}),
        "n": ("variable", {"value": "4"}),
        "source": ("blocks_null_source", {}),
        "channel": ("ionosim_channel", echoes),
        "sink": ("blocks_null_sink", {}),
    }
    connections = [["source", "0", "channel", "0"], ["channel", "0", "sink", "0"]]
    write_flowgraph(tmp_path / "paths.grc", parts, connections)
    report, _ = compile_and_run(tmp_path / "paths.grc", tmp_path, platform, {"n": [2, 5]})
    assert (report["sliders"], report["log"]) == ({"n": True}, [])


@pytest.mark.interop
@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_an_example_runs_and_its_sliders_work_from_end_to_end(file, tmp_path, platform, request):
    sliders = {
        block["name"]: [float(block["parameters"][end]) for end in ("start", "stop")]
        for block in yaml.safe_load(file.read_text())["blocks"]
        if block["id"] == "variable_qtgui_range"
    }
    arguments = {}
    if file.stem == "live_audio":
        arguments = {"recorder": "null", "player": "null"}
    elif file.stem == "gnss_replay":
        arguments = {"log": str(ROOT / "examples/gnss_night.csv")}
    elif file.stem == "live_zeromq":
        arguments = {
            "source": f"tcp://127.0.0.1:{free_port()}",
            "sink": f"tcp://127.0.0.1:{free_port()}",
        }
        sender = zmq.Context.instance().socket(zmq.PUSH)
        request.addfinalizer(lambda: sender.close(0))
        sender.bind(arguments["source"])
        threading.Thread(target=sender.send, args=(bytes(8 * 11000),), daemon=True).start()
    report, _ = compile_and_run(file, tmp_path, platform, sliders, **arguments)
    assert report["sliders"] == dict.fromkeys(sliders, True)
    assert report["log"] == []
    assert all(report["scopes"])
    assert all(ber < 0.1 for ber in report["ber"])


@pytest.mark.parametrize(
    ("kind", "fields", "passed", "left_out"),
    [
        ("channel", {"model": "preset", "preset": "drm-3"}, "preset='drm-3'", "sigma_phi"),
        (
            "channel",
            {"model": "scenario", "scenario": "link.yaml"},
            "scenario='link.yaml'",
            "preset",
        ),
        (
            "channel",
            {"depth_by": "gamma2", "rate_by": "spread", "doppler_spectrum": "'power-law'"},
            "spectral_index=4",
            "stationarity_time",
        ),
        (
            "satellite_link",
            {"fading": "'screen'", "path_by": "pass", "faraday": "True", "timeline": "time.csv"},
            "screen_slope=3",
            " elevation=",
        ),
        (
            "channel",
            {
                "model": "preset",
                "preset_spread": "0.5Hz",
                "sample_rate": "48 kS/s",
                "noise_bw": "3k",
            },
            "doppler_spread='0.5Hz'",
            "signal_power=1",
        ),
        (
            "medium_wave_link",
            {"source": "scenario", "scenario": "link.yaml"},
            "scenario='link.yaml'",
            "distance",
        ),
    ],
)
def test_a_block_passes_only_the_fields_that_apply(
    kind, fields, passed, left_out, tmp_path, platform
):
    (tmp_path / "link.yaml").write_text("version: 1\npreset: ccir-poor")
    (tmp_path / "time.csv").write_text("time,tec\n0,10\n9,20")
    fields = {"branches": "2", "gain_outputs": "True", "snr": "level"} | fields
    parts = {
        "samp_rate": ("variable", {"value": "48000"}),
        "level": ("variable", {"value": "10"}),
        "source": ("blocks_null_source", {}),
        "channel": (f"ionosim_{kind}", fields),
        "sink": ("blocks_null_sink", {"num_inputs": "4"}),
    }
    connections = [["source", "0", "channel", "0"]]
    connections += [["channel", str(port), "sink", str(port)] for port in range(4)]
    write_flowgraph(tmp_path / "modes.grc", parts, connections)
    report, script = compile_and_run(tmp_path / "modes.grc", tmp_path, platform, {"level": [0, 20]})
    assert (report["sliders"], report["log"]) == ({"level": True}, [])
    assert passed in script
    assert left_out not in script
