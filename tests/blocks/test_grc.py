"""The block definitions and every example, through GRC's own compiler."""

import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import yaml
import zmq
from gnuradio import gr, ionosim
from gnuradio.grc.core.platform import Platform

import generate
import grc_dialogs
from flowgraphs import write_flowgraph
from ionosim.config.fields import names
from ionosim.links import LINK_FIELDS
from support import free_port

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted((ROOT / "examples").glob("*.grc"))


@pytest.fixture(scope="session")
def platform():
    """What GRC and grcc both work through. Loading the block library takes seconds."""
    version = gr.major_version(), gr.api_version(), gr.minor_version()
    loaded = Platform(name="GRC", prefs=gr.prefs(), version=gr.version(), version_parts=version)
    loaded.build_library([f"{gr.prefix()}/share/gnuradio/grc/blocks", str(ROOT / "grc")])
    return loaded


def compile_and_run(file, folder, platform, sliders, **arguments):
    """A flowgraph compiles even if a block cannot be imported, so its script is run too."""
    flowgraph, script = platform.load_and_generate_flow_graph(str(file), str(folder))
    assert script, flowgraph and flowgraph.get_error_messages()
    variables = {
        "XDG_CONFIG_HOME": str(folder),  # where Qt keeps the size of the window
        "PYTHONPATH": os.pathsep.join([str(ROOT / "tests"), str(ROOT / "python")]),
        "QT_QPA_PLATFORM": "offscreen",
    }
    runner = ROOT / "tests/blocks/run_generated.py", script, *map(json.dumps, (sliders, arguments))
    done = subprocess.run(
        [sys.executable, *runner],
        env=os.environ | variables,
        capture_output=True,
        text=True,
        cwd=folder,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    report = json.loads(next(line for line in done.stdout.splitlines() if line.startswith("{")))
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
    "unit": ("channel", {"coherence_bw": "3 ms"}, "Coherence band Fк (Hz) = '3 ms' is not in Hz"),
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
