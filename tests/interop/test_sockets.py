"""`ionosim live` between GNU Radio's own UDP and ZeroMQ blocks, and behind a backlog."""

import json
import select
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import zmq
from stand_ins import events, loopback_alone, radio_environment

from support import free_port

pytestmark = pytest.mark.interop


@pytest.mark.parametrize(
    ("kind", "option", "written"),
    [
        ("udp", 0, ""),
        ("udp", 1, ",header=seq"),
        ("zmq", 0, ""),
        ("zmq", 1, ",tags"),
        ("zmq-pub", 1, ",tags"),
    ],
)
def test_nothing_is_lost_between_gnu_radios_blocks(live, kind, option, written):
    """Its UDP Source listens on every interface."""
    peers = [sys.executable, Path(__file__).with_name("socket_peers.py"), kind, str(option)]
    with loopback_alone() as within:
        session = live(f"{kind}:5000 {kind}:5001{written} --rate 48k", within=within)
        output = subprocess.run(
            [*within, *peers], capture_output=True, text=True, check=True
        ).stdout
        [status] = session.stop()["directions"]
    tags = [[12345, {"at": [1, 0.5]}]] if "tags" in written else []
    assert json.loads(output.splitlines()[-1]) == {"share": 1, "same": True, "tags": tags}
    assert (status["overruns"], status["shed"], status["partial_samples"]) == (0, 0, 0)


def test_what_a_listener_on_this_computer_drops_is_counted(live):
    """As GNU Radio's does above some 60 kS/s."""
    with socket.socket(type=socket.SOCK_DGRAM) as deaf:
        deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        deaf.bind(("127.0.0.1", 0))
        session = live(f"udp:{(port := free_port())} udp:{deaf.getsockname()[1]} --rate 48k")
        deaf.sendto(bytes(40 * 1472), ("127.0.0.1", port))
        session.expect("does it keep up")
        deaf.setblocking(False)
        [status], kept = session.stop()["directions"], 0
        while select.select([deaf], [], [], 0)[0]:
            kept += len(deaf.recv(2**16)) // 1472
    assert status["undelivered"] == 40 - kept


@pytest.fixture
def into_a_radio(live, tmp_path):
    """A PUSH socket, the session that takes from it at 50 kS/s, and the radio's log."""
    port, log = free_port(), tmp_path / "log"
    with zmq.Context() as context, context.socket(zmq.PUSH) as push:
        push.linger = 0
        push.bind(f"tcp://127.0.0.1:{port}")
        flags = "--rate 50k --tx-frequency 7M --tx-gain 0 --delay 0.3"
        yield (
            push,
            live(
                f"zmq:{port} soapy:driver=paced {flags}",
                environment=radio_environment("paced", log),
            ),
            log,
        )


def test_a_backlog_from_a_source_with_a_clock_is_shed(into_a_radio):
    push, session, log = into_a_radio
    start = time.monotonic() - 30
    for piece in range(1750):
        times = start + (1000 * piece + np.arange(1000)) / 50e3
        time.sleep(max(times[-1] - time.monotonic(), 0))
        push.send((0.5 * np.exp(2j * np.pi * times / 16)).astype(np.complex64).tobytes())
    delay = min(events(log)["delay"][-4:])
    [status] = session.stop()["directions"]
    assert status["shed"] / 50e3 == pytest.approx(29.7, abs=1)
    assert delay == pytest.approx(0.3, abs=0.05)


def test_the_pauses_between_bursts_are_filled_and_the_delay_holds(into_a_radio):
    push, session, log = into_a_radio

    def send(seconds):
        start = time.monotonic()
        for piece in range(1, round(seconds * 50) + 1):
            time.sleep(max(start + piece / 50 - time.monotonic(), 0))
            times = start + (1000 * (piece - 1) + np.arange(1000)) / 50e3
            push.send((0.5 * np.exp(2j * np.pi * times / 16)).astype(np.complex64).tobytes())

    send(4)
    session.expect("holding a delay")
    underruns = len(events(log)["underrun"])
    for _ in range(2):
        time.sleep(1)
        send(1)
    time.sleep(0.5)
    [status] = session.stop()["directions"]
    assert len(events(log)["underrun"]) == underruns
    assert status["padded"] > 2 * 50e3
    assert events(log)["delay"][-2] == pytest.approx(0.3, abs=0.05)


def test_a_source_with_no_clock_loses_nothing_and_its_backlog_is_shown(into_a_radio):
    push, session, _ = into_a_radio
    for _ in range(100):
        push.send(bytes(8 * 30000))
    session.expect("nothing is shed")
    time.sleep(2)
    [status] = session.stop()["directions"]
    assert (status["shed"], status["padded"], status["delay_target"]) == (0, 0, None)
    assert 50 < status["delay"] < 60
