"""The link of docs/link-models.md, installed as a package of its own, and links that are wrong."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ionosim
from ionosim import Channel, Link, ParameterError, Real, register_link
from ionosim.config.link_registry import LINKS

GUIDE = (Path(__file__).resolve().parents[2] / "docs/link-models.md").read_text()
ONE_PATH = (ionosim.Path(),)
IN_A_BLOCK = """
from gnuradio import blocks, gr, ionosim
block = ionosim.channel(1e5, link="two-ray", distance=300e3, echo_spread=0, seed=1)
assert block.set_height(200e3)
flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
flowgraph.connect(blocks.vector_source_c([1] + [0] * 999), block, sink)
flowgraph.run()
echo = [abs(sample) for sample in sink.data()[block.latency + 20 :]]
print(20 + echo.index(max(echo)))
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Runs Python beside the installed package, and beside another that is broken."""
    folder = tmp_path_factory.mktemp("outside")
    source, site = folder / "source", folder / "site"
    source.mkdir()
    for language, name in (("python", "two_ray.py"), ("toml", "pyproject.toml")):
        (source / name).write_text(re.search(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL)[1])
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, source]
    subprocess.run(pip, check=True)
    broken = site / "broken-1.dist-info"
    broken.mkdir()
    (broken / "METADATA").write_text("Name: broken\nVersion: 1\n")
    (broken / "entry_points.txt").write_text("[ionosim.links]\nbroken = no_such_module:Link\n")

    def run(*arguments, status=0):
        done = subprocess.run(
            [sys.executable, *map(str, arguments)],
            env=os.environ | {"PYTHONPATH": str(site)},
            cwd=folder,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stderr
        return done.stdout if status == 0 else done.stderr

    run.folder = folder
    return run


def delay(height):
    return (np.hypot(300e3, 2 * height) - 300e3) / 299792458


def test_it_has_a_command_a_scenario_a_timeline_and_a_sweep(installed):
    def command(line, **options):
        return installed("-m", "ionosim", *line.split(), **options)

    report = command("link two-ray --distance 300km --save two.yaml --plot two.png --json")
    assert json.loads(report)["paths"][1]["delay"] == pytest.approx(delay(100e3))
    assert (installed.folder / "two.png").read_bytes().startswith(b"\x89PNG")

    np.ones(3000, np.complex64).tofile(installed.folder / "in.cf32")
    (installed.folder / "rise.csv").write_text("time,height (km)\n0,100\n1,200")
    report = command(
        "apply in.cf32 out.cf32 --rate 1k --scenario two.yaml --timeline rise.csv --json"
    )
    assert json.loads(report)["paths"][1]["delay"] == pytest.approx(delay(200e3))

    sweep = "ber --modem dbpsk --symbol-rate 100 --ebn0 30 --bits 20k --seed 1 --json"
    sweep += " --link two-ray --distance 300km --save run.json --sweep echo_db -40 0"
    report = command(sweep)
    steady, fading = (point["errors"] for point in json.loads(report)["points"])
    assert steady == 0 < fading

    with (installed.folder / "site/two_ray.py").open("a") as source:
        source.write("# edited\n")
    assert "the two-ray link changed" in command(sweep, status=2)
    assert "No module named 'no_such_module'" in command("verify --link broken", status=2)


def test_it_runs_in_a_block(installed):
    assert int(installed("-c", IN_A_BLOCK).split()[-1]) == round(delay(200e3) * 1e5)


@pytest.fixture
def make_link():
    known = dict(LINKS)

    def make(paths=ONE_PATH, **members):
        members = {"kind": "mine", "profile": lambda self: paths} | members
        return register_link(type("Mine", (Link,), members))

    yield make
    LINKS.clear()
    LINKS.update(known)


def test_a_registered_link_has_its_keywords_read_and_checked(make_link):
    fields = (
        Real("gain", "of its own", "dB", -9, 9, default="3 dB"),
        Real("gain_db", "", "dB", 0, 9),
    )
    make_link(fields=fields, profile=lambda self: [ionosim.Path(gain=self.values["gain"])])
    assert Channel(1e3, link="mine", normalize=False, gain_db=1).apply([1]) == [3]
    assert Channel(1e3, link="Mine", normalize=False, gain="2dB", gain_db=1).apply([1]) == [2]
    with pytest.raises(ParameterError, match="gain = 10 dB is out of range"):
        Channel(1e3, link="mine", gain=10)
    with pytest.raises(ParameterError, match="gain describes a link, and needs link = mine"):
        Channel(1e3, gain=1)


def test_a_unit_with_a_prefix_is_refused_and_a_spread_on_a_steady_path_warns(make_link):
    with pytest.raises(ParameterError, match="cannot be declared in MHz"):
        Real("frequency", "", "MHz", 1, 30)
    with pytest.warns(ionosim.IonosimWarning, match="path 0 of the mine link .* does not fade"):
        Channel(1e3, link=make_link([ionosim.Path(doppler_spread=5)]).kind)


@pytest.mark.parametrize(
    ("members", "reason"),
    [
        ({"kind": "hf"}, "exists already"),
        ({"kind": "My Link"}, "needs a kind"),
        ({"profile": Link.profile}, "needs a method profile"),
        ({"fields": (Real("snr", "", "dB", 0, 1),)}, "cannot have a keyword 'snr'"),
        ({"fields": Real("height", "", "m", 0, 1)}, "must be a tuple of fields"),
        ({"paths": [{"delay": 0}]}, "must return 1 to 1024 ionosim.Path"),
        ({"required": "distance"}, "must be a tuple"),
        ({"paths": [ionosim.Path(delay="1 ms")]}, "delay = '1 ms'"),
        ({"paths": []}, "must return 1 to 1024 ionosim.Path"),
        ({"paths": [ionosim.Path(gain=np.nan)]}, "gain = nan"),
        ({"paths": [ionosim.Path(gain=1j)]}, "gain = 1j"),
        ({"paths": [ionosim.Path(gamma2=-1)]}, "gamma2 = -1"),
        ({"paths": [ionosim.Path(delay=-1)]}, "delay = -1 s is out of range"),
    ],
)
def test_a_wrong_link_is_refused_with_the_cause(make_link, members, reason):
    with pytest.raises(ParameterError, match=reason):
        Channel(1e3, link=make_link(**members).kind)
