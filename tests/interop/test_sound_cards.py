"""`ionosim stations` and `ionosim live` on PulseAudio, with direwolf as the modem."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from stand_ins import loopback_alone, sound_server

from support import free_port

pytestmark = pytest.mark.interop
BEATING = "version: 1\npaths: [{}, {doppler_shift: 0.2}]\n"
"""Two equal rays, which cancel every five seconds."""


def cards(environment):
    listed = subprocess.check_output(
        ["pactl", "list", "short", "sinks"], env=environment, text=True
    )
    return sorted(line.split()[1] for line in listed.splitlines())


def test_direwolf_stations_pass_a_file_collide_and_are_overheard(running, tmp_path):
    """direwolf listens on every interface."""
    (tmp_path / "beating.yaml").write_text(BEATING)
    script = [sys.executable, Path(__file__).with_name("direwolf_net.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with sound_server(rate=24000) as (_, environment), loopback_alone() as within:
        flags = "--rate 24k --snr 15 --cushion 0.15 --seed 1"
        session = running(f"stations a b c {flags}", environment).started()
        with subprocess.Popen([*within, *script], env=environment, cwd=tmp_path, **pipes) as net:

            def order(line):
                print(line, file=net.stdin, flush=True)
                return json.loads(net.stdout.readline())

            good, alone, together = order("file"), order("say a"), order("say a b")
            session.type(f"scenario={tmp_path}/beating.yaml")
            session.expect("changed")
            poor = order("file")
        a, b, c = session.stop()["stations"]
    assert good["heard"] == {"a": "b", "b": "a", "c": "ab"}
    assert alone["heard"] == {"a": "", "b": "a", "c": "a"}
    assert (together["heard"]["a"], together["heard"]["b"]) == ("", "")
    assert (good["whole"], poor["whole"], poor["seconds"] > good["seconds"]) == (True,) * 3
    # Twice 256 bytes and two frames of 100, at 1200 bit/s.
    assert a["time_on_air"] > (2 * 256 + 200) * 8 / 1200
    assert a["time_on_air"] > b["time_on_air"] > 0
    assert (a["collisions"] > 0, b["collisions"] > 0, c["time_on_air"]) == (True, True, 0)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGHUP])
def test_the_cards_last_as_long_as_the_command(running, how):
    with sound_server("mine") as (_, environment):
        session = running("stations a b", environment).started()
        assert cards(environment) == ["a_rx", "a_tx", "b_rx", "b_tx", "mine"]
        if how == signal.SIGINT:
            assert "a_tx exists already" in running("stations c a", environment).failure()
        session.stop(how)
        assert cards(environment) == ["mine"]


def test_with_no_server_it_starts_one_and_ends_it(running, tmp_path):
    (tmp_path / "client.conf").write_text("autospawn = no")
    own = {"PULSE_CLIENTCONFIG": "client.conf", "PULSE_RUNTIME_PATH": "none", "TMPDIR": ""}
    environment = {
        name: value for name, value in os.environ.items() if name not in ("PULSE_SERVER", "DISPLAY")
    }
    session = running(
        "stations a b", environment | {name: str(tmp_path / file) for name, file in own.items()}
    )
    address = session.expect("export PULSE_SERVER=").split("=")[1].strip()
    session.started()
    assert len(cards(environment | {"PULSE_SERVER": address})) == 4
    children = (
        Path(f"/proc/{session.process.pid}/task/{session.process.pid}/children").read_text().split()
    )
    session.stop()
    assert [Path("/proc", child).exists() for child in children] == [False]
    assert not list(tmp_path.glob("ionosim-*"))


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("stations a b", "the sound server has ended"),
        ("live audio:pulse:x.monitor audio:pulse:y --rate 48k", "has gone away"),
    ],
)
def test_a_sound_server_that_dies_ends_the_run(running, command, message):
    with sound_server("x", "y") as (server, environment):
        session = running(command, environment).started()
        server.kill()
        assert message in session.failure()


def test_a_card_that_takes_another_rate_is_refused(running):
    """PulseAudio's has a highest rate."""
    with sound_server("x") as (_, environment):
        session = running(f"live udp:{free_port()} audio:pulse:x --rate 1M", environment)
        assert "kS/s, not 1 MS/s; give that --rate" in session.failure()
