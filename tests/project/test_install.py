"""Each way to install, tried outside the checkout.

The engine is compiled once, unoptimised and with pip's pybind11, and shared through ccache. The
checkout's own build is optimised, and has the system's pybind11. The .deb is only unpacked here;
`./dev debian` installs it.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pybind11
import pytest

import ionosim

pytestmark = pytest.mark.interop  # pip and CMake, which need the package index

ROOT = Path(__file__).resolve().parents[2]
SYSTEM_PYTHON = Path(sys.executable).resolve()


@pytest.fixture
def run(tmp_path):
    quick_builds = {
        "CMAKE_CXX_COMPILER_LAUNCHER": "ccache",
        "CCACHE_DIR": str(ROOT / "build/ccache"),
        "CCACHE_MAXSIZE": "200M",
        # ccache knows a file again if the way to it from the build folder is the same.
        "CCACHE_BASEDIR": str(tmp_path),
        "TMPDIR": str(tmp_path),
        "CCACHE_SLOPPINESS": "locale",
        "CXX": "g++",
        "pybind11_ROOT": pybind11.get_cmake_dir(),
        "SKBUILD_CMAKE_DEFINE": f"pybind11_DIR={pybind11.get_cmake_dir()}",
        "SKBUILD_BUILD_DIR": "build",
        "SKBUILD_CMAKE_BUILD_TYPE": "None",
        "DEB_BUILD_OPTIONS": "noopt",
        "DEB_CPPFLAGS_SET": "",
        "DEB_CXXFLAGS_SET": "",
        "DPKG_DEB_COMPRESSOR_TYPE": "none",
        "PYTHONDONTWRITEBYTECODE": "",  # quicker, and an uninstall has to cope with it
    }

    def run_command(*command, check=True, **variables):
        environment = os.environ | quick_builds | variables
        if command[-1] == "doctor":
            environment["HOME"] = str(tmp_path)
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert not (check and done.returncode), done.stdout + done.stderr
        return done.stdout + done.stderr

    return run_command


@pytest.fixture
def source(tmp_path):
    """A copy of the working tree, without what was built in it."""
    copy = tmp_path / "source"
    ignored = (".git", ".venv", "build", "dist", "*.so", "__pycache__", ".*_cache", ".hypothesis")
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(*ignored))
    return copy


def check_main_job(run, prefix, python, curve=False, **variables):
    """The curve of a .grc modem is slow, and every install has the same code for it."""
    job = [ROOT / "packaging/main_job.sh", prefix / "bin/ionosim", python]
    assert f"blocks are in {prefix}" in run(*job, *[] if curve else ["--no-curve"], **variables)


def make_venv(run, venv, requirements, *options):
    """The checkout's pip fills it, since a pip of its own takes seconds to install."""
    run(SYSTEM_PYTHON, "-m", "venv", "--without-pip", *options, venv)
    pip = (sys.executable, "-m", "pip", "--python", venv / "bin/python")
    run(*pip, "install", "--no-compile", *requirements)
    return venv


def check_venv_with_gnu_radio(run, folder, requirement, curve=False):
    venv = make_venv(run, folder / "with-gnuradio", [requirement], "--system-site-packages")
    check_main_job(run, venv, venv / "bin/python", curve)
    assert (folder / "ionosim-examples/channel_sliders.grc").is_file()
    run(venv / "bin/ionosim", "install-grc", HOME=str(folder))
    assert sorted(os.listdir(folder / ".grc_gnuradio")) == sorted(os.listdir(ROOT / "grc"))
    return venv


def test_cmake_installs_and_uninstalls(run, source, tmp_path):
    prefix, build = tmp_path / "prefix", source / "build"
    options = ["-G", "Ninja", "-DCMAKE_BUILD_TYPE=None", f"-DCMAKE_INSTALL_PREFIX={prefix}"]
    run("cmake", "-S", source, "-B", build, *options, PATH=os.defpath)  # not an active venv's
    log = run("cmake", "--build", build, "--target", "install")
    advice = dict(line.split()[1].split("=") for line in log.splitlines() if "export " in line)
    assert advice["PYTHONPATH"] in run(prefix / "bin/ionosim", "doctor", check=False)
    check_main_job(run, prefix, SYSTEM_PYTHON, **advice)
    assert "GRC finds the blocks" in run(prefix / "bin/ionosim", "doctor", **advice)
    run("cmake", "--build", build, "--target", "uninstall")
    assert [path for path in prefix.rglob("*") if path.is_file() or "ionosim" in path.name] == []


@pytest.mark.parametrize("prefix", ["/usr", "/usr/local"])
def test_cmake_picks_a_folder_that_the_system_python_imports(run, prefix):
    folder = run(SYSTEM_PYTHON, ROOT / "cmake/python_dir.py", prefix).strip()
    assert f"'{prefix}/{folder}'" in run(SYSTEM_PYTHON, "-c", "import sys; print(sys.path)")


def test_the_wheel_runs_with_gnu_radio_and_with_numpy_2_alone(run, source, tmp_path):
    run(source / "packaging/build.sh", sys.executable, "dist", "wheel")
    [wheel] = (tmp_path / "dist").glob("*.whl")
    assert int(re.search(r"manylinux_2_(\d+)", wheel.name)[1]) <= 35  # Ubuntu 22.04
    venv = check_venv_with_gnu_radio(run, tmp_path, wheel, curve=True)
    assert "GRC finds the blocks" in run(venv / "bin/ionosim", "doctor")

    alone = make_venv(run, tmp_path / "alone", [wheel, "numpy>=2"])
    flags = "--rate 8k --sigma-phi 0.9 --stationarity-time 10ms --dispersion-bw 300 --snr 20"
    run(alone / "bin/ionosim", "apply", "in.cf32", "alone.cf32", *flags.split())
    assert len(set(np.fromfile(tmp_path / "alone.cf32", "<c8"))) > 4000
    assert "wrong Python" in run(alone / "bin/ionosim", "doctor", check=False)

    numpy_2 = str(next(alone.glob("lib/*/site-packages")))
    report = run(venv / "bin/ionosim", "doctor", check=False, PYTHONPATH=numpy_2)
    assert "built for numpy 1" in report


def test_pip_installs_from_a_git_url(run, source, tmp_path):
    git = ("git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Snapshot"]):
        run(*git, *arguments)
    check_venv_with_gnu_radio(run, tmp_path, f"git+file://{source}")


def test_the_deb_holds_a_working_install_in_the_systems_folders(run, source, tmp_path):
    run(source / "packaging/build.sh", sys.executable, "dist", "deb")
    [deb] = (tmp_path / "dist").glob(f"gr-ionosim_{ionosim.__version__}_*.deb")
    depends, minor = run("dpkg-deb", "--field", deb, "Depends"), sys.version_info.minor
    assert f"python3 (>= 3.{minor}~)" in depends
    assert f"python3 (<< 3.{minor + 1})" in depends

    run("dpkg-deb", "--raw-extract", deb, "root")
    assert "py3clean" in (tmp_path / "root/DEBIAN/prerm").read_text()  # removes the bytecode
    assert list(tmp_path.glob("root/**/__pycache__")) == []
    usr = tmp_path / "root/usr"
    modules = str(usr / "lib/python3/dist-packages")
    check_main_job(run, usr, SYSTEM_PYTHON, PYTHONPATH=modules)
    blocks = usr / "share/gnuradio/grc/blocks"
    assert sorted(os.listdir(blocks)) == sorted(os.listdir(ROOT / "grc"))
    for shell, file in {
        "bash": "bash-completion/completions/ionosim",
        "zsh": "zsh/vendor-completions/_ionosim",
        "fish": "fish/vendor_completions.d/ionosim.fish",
    }.items():
        assert "scenario" in (usr / "share" / file).read_text(), shell
