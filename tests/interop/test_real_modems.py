"""Other people's modems on the bench, by the very commands that the manual shows."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

from support import FALSE_ALARM

ROOT = Path(__file__).resolve().parents[2]
pytestmark = pytest.mark.interop


def manual(word, *without):
    """The manual's command that holds this word, less these flags and their values."""
    text = (ROOT / "docs/modems.md").read_text().replace("\\\n", "")
    [line] = [
        line for line in re.findall(r"^(?:ionosim ber|ft8sim) .*", text, re.M) if word in line
    ]
    for flag in without:
        line = re.sub(rf" {flag}( -?\d[-\d.:]*)+", "", line)
    return shlex.split(line)


@pytest.fixture
def points(tmp_path):
    subprocess.run([sys.executable, "-m", "ionosim", "examples"], cwd=tmp_path, check=True)

    def run(words):
        command = [sys.executable, "-m", *words, "--seed", "1", "--json"]
        done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)["points"]

    return run


@pytest.mark.parametrize(
    "word", ["minimodem", "gen_packets", "fdmdv_mod", "freedv_modem", "ofdm_tx"]
)
def test_one_command_gives_a_falling_curve_of_frames(points, word):
    first, *_, last = points(manual(word))
    assert first["fer_low"] > last["fer"]
    assert first["fer"] > 2 * last["fer"]
    assert last["fer"] < 0.2


def test_stock_gmsk_lies_between_coherent_and_useless(points):
    curve = points(manual("gmsk_tx"))
    rates = np.array([point["ber"] for point in curve])
    ideal = special.erfc(10 ** (np.array([point["ebn0"] for point in curve]) / 20)) / 2
    assert np.all(np.diff(rates) < 0)
    assert rates[0] > 0.05 > 1e-3 > rates[-1]
    assert np.all(rates >= ideal)


@pytest.mark.parametrize(
    ("preset", "published", "frames"), [("awgn", -20.8, 20), ("itu-mid-disturbed", -18.6, 20)]
)
def test_ft8_decodes_half_its_frames_near_the_published_snr(
    points, tmp_path, preset, published, frames
):
    """The manual has the thresholds themselves, which take too long to measure here."""
    subprocess.run(manual("ft8sim"), cwd=tmp_path, check=True, capture_output=True)
    levels = [str(published + offset) for offset in (-1.5, 1.5)]
    words = manual("jt9", "--snr", "--threshold", "--frames", "--seed")
    below, above = points([*words, "--preset", preset, "--frames", str(frames), "--snr", *levels])
    assert below["fer"] > 0.5 > above["fer"]
    counts = [[point["frame_errors"], frames - point["frame_errors"]] for point in (below, above)]
    assert stats.fisher_exact(counts, "greater")[1] < 100 * FALSE_ALARM


@pytest.mark.parametrize("more", [[], ["--frame-bytes", "126"]])
def test_datac3_is_clean_on_a_clean_channel(points, more):
    program = shlex.join([sys.executable, "-S", str(Path(__file__).with_name("datac3.py"))])
    flags = ["--format", "s16", "--rate", "8k", "--snr", "30", "--bits", "8k", *more]
    [point] = points(["ionosim", "ber", "--commands", f"{program} tx", f"{program} rx", *flags])
    assert (point["bits"] >= 8000, point["errors"]) == (True, 0)
