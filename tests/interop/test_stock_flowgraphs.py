"""GNU Radio's own examples, read from its folder, with our block in place of the Channel Model."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from gnuradio import gr
from scipy import stats

from support import FALSE_ALARM

pytestmark = pytest.mark.interop

ROOT = Path(__file__).resolve().parents[2]
STOCK = Path(gr.prefix(), "share/gnuradio/examples/digital")
PACKETS = 200
RUN_TO_RUN = 5
# With two SNRs in dB: where it loses some packets, and where it loses most.
EXAMPLES = {
    "ofdm/rx_ofdm.grc": (17, 15),
    "ofdm/ofdm_loopback.grc": (17, 15),
    "packet/packet_loopback_hier.grc": (18, 8),
}


@pytest.fixture(scope="module")
def call(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    variables = {
        "GRC_BLOCKS_PATH": str(ROOT / "grc"),
        "GRC_HIER_PATH": str(home / "hier"),
        "XDG_CONFIG_HOME": str(home),  # where Qt keeps the size of the window
        "QT_QPA_PLATFORM": "offscreen",
    }
    (home / "hier").mkdir()

    def run(*command, folder=home):
        environment = os.environ | variables | {"PYTHONPATH": f"{folder}:{home / 'hier'}"}
        done = subprocess.run(
            [sys.executable, *command],
            env=environment,
            cwd=folder,
            capture_output=True,
            timeout=60,
            text=True,
        )
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
        return done.stdout

    run("/usr/bin/grcc", "-u", STOCK / "packet/packet_tx.grc", STOCK / "packet/packet_rx.grc")
    return run


def packets(results):
    return [result["packets"] for result in results]


def decode(call, folder, example, settings, block=None, **fields):
    """The results for each of these settings, with this block of ours in the channel's place."""
    flowgraph = yaml.safe_load((STOCK / example).read_text())
    [channel] = (part for part in flowgraph["blocks"] if part["id"] == "channels_channel_model")
    if block:
        channel["id"], channel["parameters"] = block, {"block_tags": "True", "seed": "1"} | fields
    folder.mkdir()
    (folder / "example.grc").write_text(yaml.dump(flowgraph))
    call("/usr/bin/grcc", "-o", folder, folder / "example.grc")
    name = flowgraph["options"]["parameters"]["id"]
    output = call(
        Path(__file__).with_name("run_stock.py"), name, json.dumps(settings), folder=folder
    )
    return json.loads(output.splitlines()[-1])


@pytest.mark.parametrize("example", EXAMPLES)
def test_it_decodes_as_with_the_channel_model_at_the_same_true_snr(example, call, tmp_path):
    snrs = EXAMPLES[example]
    awgn = {"model": "preset", "preset": "awgn", "sample_rate": "8000"}
    fading = {"preset": "ccir-flat-fast", "doppler_spread": 5}
    settings = [
        {"snr": None},
        *({"snr": snr} for snr in snrs),
        {"keywords": fading | {"snr": snrs[0]}},
    ]
    clean, *noisy, faded = decode(
        call, tmp_path / "ours", example, settings, "ionosim_channel", **awgn
    )
    voltages = [0, *((clean["power"] / 10 ** (snr / 10)) ** 0.5 for snr in snrs)]
    settings = [{"noise_voltage": voltage, "taps": [1]} for voltage in voltages]
    their_clean, *their_noisy = packets(decode(call, tmp_path / "theirs", example, settings))
    print(example, [clean, *noisy, faded], their_clean, their_noisy)

    # The stock receivers lose some packets without any noise, and a few more or less in each run.
    assert clean["packets"] + RUN_TO_RUN >= their_clean > 0.7 * PACKETS
    assert [result["snr"] for result in noisy] == pytest.approx(snrs, abs=0.3)
    some_lost, most_lost = packets(noisy)
    assert clean["packets"] > some_lost > max(most_lost, faded["packets"])
    for ours, theirs in zip(packets(noisy), their_noisy, strict=True):
        table = [[ours, PACKETS - ours], [theirs, PACKETS - theirs]]
        assert stats.fisher_exact(table)[1] > FALSE_ALARM


@pytest.mark.parametrize("example", ["ofdm/rx_ofdm.grc", "packet/packet_loopback_hier.grc"])
def test_the_burst_channel_takes_the_same_place(example, call, tmp_path):
    fields = {"model": "preset", "preset": "awgn", "sample_rate": "8000", "gap_by": "stated"}
    snr = EXAMPLES[example][1]
    settings = [{"snr": None}, {"snr": snr}]
    clean, noisy = decode(
        call, tmp_path / "ours", example, settings, "ionosim_burst_channel", **fields
    )
    print(example, clean, noisy)
    assert noisy["snr"] == pytest.approx(snr, abs=0.3)
    assert clean["packets"] > 0.7 * PACKETS > noisy["packets"]
