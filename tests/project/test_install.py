"""Each way to install, tried outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

pytestmark = pytest.mark.interop  # pip and CMake, which need the package index

ROOT = Path(__file__).resolve().parents[2]
SYSTEM_PYTHON = Path(sys.executable).resolve()
# These builds skip what repeats in each file; the checkout's own build takes the files one by one.
AS_ONE_FILE = ["-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0"]
FLOWGRAPH = """
from gnuradio import blocks, gr, ionosim
flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
channel = ionosim.channel(8e3, preset="ccir-poor", seed=1)
flowgraph.connect(blocks.vector_source_c([1] * 5000), channel, sink)
flowgraph.run()
assert len(set(sink.data())) > 4000
print(ionosim.__file__)
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setenv("SKBUILD_CMAKE_ARGS", ";".join(AS_ONE_FILE))

    def run_command(*command, check=True, **variables):
        environment = (
            os.environ | {"HOME": str(tmp_path)} if command[-1] == "doctor" else os.environ
        )
        done = subprocess.run(
            command, cwd=tmp_path, env=environment | variables, capture_output=True, text=True
        )
        assert not (check and done.returncode), done.stdout + done.stderr
        return done.stdout + done.stderr

    return run_command


@pytest.fixture
def source(tmp_path, run):
    """A repository of the working tree, without what was built in it."""
    copy = tmp_path / "source"
    ignored = (".git", ".venv", "build", "dist", "*.so", "__pycache__", ".*_cache", ".hypothesis")
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(*ignored))
    git = ("git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Snapshot"]):
        run(*git, *arguments)
    return copy


def check_command(run, folder, prefix):
    np.ones(5000, "<c8").tofile(folder / "in.cf32")
    flags = "--rate 8k --sigma-phi 0.9 --stationarity-time 10ms --dispersion-bw 300 --snr 20"
    run(prefix / "bin/ionosim", "apply", "in.cf32", "out.cf32", *flags.split())
    assert len(set(np.fromfile(folder / "out.cf32", "<c8"))) > 4000


def check_venv_with_gnu_radio(run, folder, requirement):
    venv = folder / "with-gnuradio"
    run(SYSTEM_PYTHON, "-m", "venv", "--system-site-packages", venv)
    run(venv / "bin/pip", "install", requirement)
    assert str(venv) in run(venv / "bin/python", "-c", FLOWGRAPH)
    check_command(run, folder, venv)
    run(venv / "bin/ionosim", "examples")
    assert (folder / "ionosim-examples/channel_sliders.grc").is_file()
    run(venv / "bin/ionosim", "install-grc", HOME=str(folder))
    assert "GRC finds the blocks" in run(venv / "bin/ionosim", "doctor")
    return venv


def test_cmake_installs_and_uninstalls(run, source, tmp_path):
    prefix = tmp_path / "prefix"
    options = ["-G", "Ninja", "-DCMAKE_BUILD_TYPE=None", f"-DCMAKE_INSTALL_PREFIX={prefix}"]
    options += AS_ONE_FILE
    run("cmake", "-S", source, "-B", "build", *options, PATH=os.defpath)  # not an active venv's
    log = run("cmake", "--build", "build", "--target", "install")
    advice = dict(line.split()[1].split("=") for line in log.splitlines() if "export " in line)
    assert advice["PYTHONPATH"] in run(prefix / "bin/ionosim", "doctor", check=False)
    assert str(prefix) in run(SYSTEM_PYTHON, "-c", FLOWGRAPH, **advice)
    check_command(run, tmp_path, prefix)
    assert "GRC finds the blocks" in run(prefix / "bin/ionosim", "doctor", **advice)
    run("cmake", "--build", "build", "--target", "uninstall")
    assert [path for path in prefix.rglob("*") if path.is_file() or "ionosim" in path.name] == []


@pytest.mark.parametrize("prefix", ["/usr", "/usr/local"])
def test_cmake_picks_a_folder_that_the_system_python_imports(run, prefix):
    folder = run(SYSTEM_PYTHON, ROOT / "cmake/python_dir.py", prefix).strip()
    assert f"'{prefix}/{folder}'" in run(SYSTEM_PYTHON, "-c", "import sys; print(sys.path)")


def test_a_wheel_from_the_sdist_runs_with_gnu_radio_and_with_numpy_2_alone(run, source, tmp_path):
    run(sys.executable, "-m", "build", "--outdir", "dist", source)
    [wheel] = (tmp_path / "dist").glob("*.whl")
    venv = check_venv_with_gnu_radio(run, tmp_path, wheel)

    alone = tmp_path / "alone"
    run(SYSTEM_PYTHON, "-m", "venv", alone)
    run(alone / "bin/pip", "install", wheel, "numpy>=2")
    check_command(run, tmp_path, alone)
    assert "wrong Python" in run(alone / "bin/ionosim", "doctor", check=False)

    numpy_2 = str(next(alone.glob("lib/*/site-packages")))
    report = run(venv / "bin/ionosim", "doctor", check=False, PYTHONPATH=numpy_2)
    assert "built for numpy 1" in report


def test_pip_installs_from_a_git_url(run, source, tmp_path, monkeypatch):
    monkeypatch.setenv("SKBUILD_CMAKE_BUILD_TYPE", "None")  # quick; the wheel's build is optimised
    check_venv_with_gnu_radio(run, tmp_path, f"git+file://{source}")
