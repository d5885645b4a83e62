"""The commands around GNU Radio Companion: examples, grc and install-grc."""

import os
import subprocess
import sys

import pytest

from ionosim.cli import companion


def test_examples_are_copied_out_and_an_edited_one_is_kept(command, tmp_path):
    assert command("examples", tmp_path)[0] == 0
    assert {"channel_sliders.grc", "gnss_night.csv"} < {file.name for file in tmp_path.iterdir()}
    (tmp_path / "ber_hf.grc").write_text("mine")
    _, _, notes = command("examples", tmp_path)
    assert ((tmp_path / "ber_hf.grc").read_text(), notes.count("left as it is")) == ("mine", 1)


def test_grc_is_started_in_this_python_with_the_blocks_on_its_path(tmp_path, refused):
    launcher = tmp_path / "gnuradio-companion"
    launcher.write_text(
        "import os, sys\nprint(sys.executable, os.environ['GRC_BLOCKS_PATH'], sys.argv[1])"
    )
    launcher.chmod(0o755)
    environment = os.environ | {"PATH": str(tmp_path), "GRC_BLOCKS_PATH": "/mine"}
    command = [sys.executable, "-m", "ionosim", "grc", launcher]
    said = subprocess.run(command, env=environment, capture_output=True, text=True).stdout.split()
    assert said == [sys.executable, f"/mine:{companion.definitions()[0].parent}", str(launcher)]
    assert "No such file" in refused("grc", tmp_path / "missing.grc")


@pytest.mark.parametrize(
    ("version", "existing", "chosen"),
    [
        ("3.10.5.1", [".local/state/gnuradio"], ".grc_gnuradio"),
        ("3.10.12.0", [".grc_gnuradio"], ".grc_gnuradio"),
        ("3.10.12.0", [], ".local/state/gnuradio"),
        ("3.10.12.0", [".grc_gnuradio", ".local/state/gnuradio"], ".local/state/gnuradio"),
    ],
)
def test_install_grc_makes_no_folder_that_would_hide_the_users_blocks(
    version, existing, chosen, tmp_path, monkeypatch
):
    monkeypatch.setenv("HOME", str(tmp_path))
    for variable in ("GRC_HIER_PATH", "XDG_STATE_HOME"):
        monkeypatch.delenv(variable, raising=False)
    for folder in existing:
        (tmp_path / folder).mkdir(parents=True)
    assert companion.user_folder(version) == tmp_path / chosen
