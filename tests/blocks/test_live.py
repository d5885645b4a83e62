"""`ionosim live` as a process of its own, with peers on the loopback interface."""

import json
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest
import zmq

from flowgraphs import wait_for
from ionosim import AudioChannel, Channel
from support import free_port, white

HOST = "127.0.0.1"
FLAGS = "--rate 48k --preset drm-3 --snr 20 --seed 1"
TUNED = "--rx-frequency 7M --tx-frequency 14M --tx-gain 0"
KEYWORDS = {"preset": "drm-3", "snr": 20, "seed": 1}


@pytest.fixture(scope="session")
def file_radio(tmp_path_factory):
    """Builds the SoapySDR driver `file`, and makes it the only one that child processes load."""
    folder, source = tmp_path_factory.mktemp("soapy"), Path(__file__).with_name("file_radio.cpp")
    flags = ["-std=c++17", "-shared", "-fPIC", "-Wall", "-Werror", "-lSoapySDR"]
    subprocess.run(["g++", source, *flags, "-o", folder / "libfileRadio.so"], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOAPY_SDR_PLUGIN_PATH", str(folder))
        patch.setenv("SOAPY_SDR_ROOT", str(folder))
        yield


class UdpPeer:
    """Sends to `source`, and listens at `sink`."""

    def __init__(self):
        self.socket, self.port = socket.socket(type=socket.SOCK_DGRAM), free_port()
        self.socket.bind((HOST, 0))
        self.socket.settimeout(30)
        self.ends = f"udp:{self.port} udp:{self.socket.getsockname()[1]}"

    def exchange(self, samples):
        received = b""
        for piece in np.array_split(samples, len(samples) // 300):
            self.socket.sendto(piece.tobytes(), (HOST, self.port))
            wanted = len(received) + piece.nbytes
            while len(received) < wanted:
                received += self.socket.recv(2**16)
        return np.frombuffer(received, samples.dtype)


def test_zeromq_carries_the_channel_bit_for_bit(live):
    samples, ports = white(200_000), (free_port(), free_port())
    with (
        zmq.Context() as context,
        context.socket(zmq.PUSH) as push,
        context.socket(zmq.PULL) as pull,
    ):
        push.linger, pull.rcvtimeo = 0, 30_000
        push.bind(f"tcp://{HOST}:{ports[0]}")
        pull.connect(f"tcp://{HOST}:{ports[1]}")
        session = live(f"zmq:{ports[0]} zmq:{ports[1]} {FLAGS}")
        for piece in np.array_split(samples, 20):
            push.send(piece.tobytes())
        received = b""
        while len(received) < samples.nbytes:
            received += pull.recv()
    assert received == Channel(48e3, **KEYWORDS).process(samples).tobytes()
    assert "is each peer there" in session.expect("nothing passes")
    assert session.stop()["directions"][0]["samples"] == len(samples)


def test_udp_runs_two_ways_on_loopback_only(live):
    there, back, samples = UdpPeer(), UdpPeer(), white(5000)
    session = live(f"{there.ends} --back {back.ends} {FLAGS}")
    assert f"0100007F:{there.port:04X}" in Path("/proc/net/udp").read_text()
    for peer, seed in ((there, 1), (back, 2)):
        expected = Channel(48e3, **KEYWORDS | {"seed": seed}).process(samples)
        assert np.array_equal(peer.exchange(samples), expected)
    assert [(s["samples"], s["overruns"]) for s in session.stop()["directions"]] == [(5000, 0)] * 2


def test_audio_runs_over_udp(live):
    peer, samples = UdpPeer(), white(5000).real.copy()
    session = live(f"{peer.ends} --audio --sideband lower {FLAGS}")
    assert np.array_equal(
        peer.exchange(samples), AudioChannel(48e3, "lower", **KEYWORDS).process(samples)
    )
    assert session.stop()["directions"][0]["latency"] < 0.025


def test_typed_changes_take_hold_and_bad_ones_do_not(live):
    peer, zeros = UdpPeer(), np.zeros(1000, np.complex64)
    session = live(f"{peer.ends} --rate 8k")
    for bad, reason in (
        ("snr=loud", "is not a number"),
        ("hello", "name=value"),
        ("a='", "quotation"),
    ):
        session.type(bad)
        assert reason in session.expect("keeping the old")
    assert not peer.exchange(zeros).any()
    session.type("interferers=0:6.0206")
    session.expect("changed")
    assert peer.exchange(zeros)[-1] == pytest.approx(2, rel=1e-4)
    session.stop()


def test_a_vanished_listener_is_reported_and_silence_can_time_out(live):
    peer = UdpPeer()
    session = live(f"udp:{peer.port} udp:{free_port()} --rate 8k --timeout 3")
    for _ in range(5):
        peer.socket.sendto(bytes(8000), (HOST, peer.port))
    session.expect("is its listener there")
    session.expect("ionosim: after 3 s, nothing passes")
    assert session.process.wait(30) == 2


def test_soapy_radios_through_the_real_blocks(live, file_radio, tmp_path):
    samples, sent, log = white(300_000) * np.float32(2), tmp_path / "tx", tmp_path / "log"
    samples.tofile(tmp_path / "rx")
    session = live(
        f"soapy:driver=file,path={tmp_path}/rx soapy:driver=file,path={sent},log={log} {FLAGS} "
        "--rx-frequency 7.1MHz --tx-frequency 14MHz --tx-gain 3"
    )
    wait_for(lambda: sent.stat().st_size == samples.nbytes)
    [status] = session.stop()["directions"]
    parts = (Channel(48e3, **KEYWORDS).process(samples) * np.float32(10**-0.6)).view(np.float32)
    assert np.array_equal(np.fromfile(sent, np.float32), parts.clip(-1, 1))
    assert status["clipped"] == np.count_nonzero((np.abs(parts) > 1).reshape(-1, 2).any(axis=1)) > 0
    assert list(map(float, log.read_text().split())) == [48e3, 14e6, 3]


def test_a_sound_card_through_alsas_null_device(live):
    session = live("audio:null audio:null --rate 8k --snr 0 --clock-error 100 --duration 1")
    assert json.loads(session.process.communicate(timeout=60)[0])["directions"][0]["samples"] > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("udp:5 soapy:driver=file --tx-frequency 7M", "needs --tx-frequency and --tx-gain"),
        ("soapy:driver=file udp:5", "needs --rx-frequency"),
        ("udpp:5 udp:6", "did you mean 'udp'"),
        ("udp:99999 udp:6", "write udp:PORT"),
        ("audio soapy:driver=file --tx-frequency 7M --tx-gain 0", "cannot be joined to audio"),
        ("udp:5 udp:6 --branches 2", "takes no branches"),
        ("udp:5,header=seq udp:6", "finds headers and tags by itself"),
        ("zmq:5 udp:6,heder=seq", "did you mean 'header'"),
        ("zmq:5 udp:6,payload=1001", "whole samples of 8 bytes"),
        ("uhd udp:5 --rx-frequency 7M --rx-gain 3 --rx-agc", "--rx-agc and --rx-gain contradict"),
        ("uhd udp:5 --rx-frequency 7M --rx-gains 3", "is not a list such as LNA=16"),
        ("udp:5 udp:6 --back uhd udp:7 --rx-frequency 7M", "needs --back-rx-frequency"),
        *(
            (f"soapy:driver=hackrf{one} soapy:driver=hackrf{other} {TUNED}", "half duplex")
            for one, other in [("", ""), (",serial=a1", ""), (",serial=00A1", ",serial=a1")]
        ),
    ],
)
def test_refusals_come_before_anything_is_opened(refused, arguments, message):
    assert message in refused("live", "--rate", "8k", *arguments.split()).splitlines()[-1]


def test_a_partial_sample_is_counted_and_hints_at_audio(live):
    peer = UdpPeer()
    session = live(f"{peer.ends} --rate 8k")
    peer.socket.sendto(bytes(4 * 101), (HOST, peer.port))
    assert "--audio" in session.expect("part of a sample")
    assert session.stop()["directions"][0]["partial_samples"] == 1


def test_the_input_power_holds_between_bursts(live):
    peer = UdpPeer()
    session = live(f"{peer.ends} --rate 48k")
    peer.exchange(np.append(np.full(1840, 0.5, np.complex64), np.zeros(1840, np.complex64)))
    assert session.stop()["directions"][0]["input_power"] == pytest.approx(0.25, rel=0.02)


@pytest.mark.parametrize("first", [0, 2**30])
def test_sequence_numbers_are_found_even_in_mid_stream_and_show_a_loss(live, first):
    peer, samples = UdpPeer(), white(368).reshape(4, -1)
    session = live(f"{peer.ends} --rate 48k")
    for step, piece in zip((0, 1, 4, 5), samples, strict=True):
        peer.socket.sendto(
            (first + step).to_bytes(8, "little") + piece.tobytes(), (HOST, peer.port)
        )
    assert peer.socket.recv(2**16) + peer.socket.recv(2**16) == samples.tobytes()
    assert session.stop()["directions"][0]["overruns"] == 2


def test_a_real_sample_is_not_taken_for_a_sequence_number(live):
    peer, samples = UdpPeer(), np.ones(368, np.complex64)
    live(f"{peer.ends} --rate 48k")
    assert np.array_equal(peer.exchange(samples), samples)
