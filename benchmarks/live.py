"""The command as a process of its own: a sustained rate over ZeroMQ, and audio in a pipe."""

import os
import socket
import statistics
import subprocess
import sys
import time

import numpy as np
import zmq
from tqdm import tqdm

COMMAND = [sys.executable, "-m", "ionosim"]
RATE = 10e6
PIECE = 50_000
# A radio's buffers hold about this much. Further behind than that, it would lose samples.
LONGEST_BACKLOG = 0.25
AUDIO_TARGET = 0.025


def sustained(seconds: float) -> tuple[str, bool]:
    """Sends at the pace of a radio, never waiting, and counts what comes back."""
    ports = [_free_port(), _free_port()]
    push, pull = (zmq.Context.instance().socket(kind) for kind in (zmq.PUSH, zmq.PULL))
    push.linger = 0
    push.bind(f"tcp://127.0.0.1:{ports[0]}")
    pull.connect(f"tcp://127.0.0.1:{ports[1]}")
    ends = [f"zmq:{port}" for port in ports]
    flags = ["--rate", str(RATE), "--preset", "ccir-poor", "--snr", "10"]
    piece, pieces = np.ones(PIECE, np.complex64).tobytes(), int(seconds * RATE / PIECE)
    process = subprocess.Popen(
        [*COMMAND, "live", *ends, *flags], stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )

    def drain(patience_ms: int) -> int:
        count = 0
        while pull.poll(patience_ms):
            count += pull.recv(copy=False).buffer.nbytes // 8
        return count

    try:
        push.sndtimeo = 30_000
        push.send(piece)
        pull.poll(30_000)
        drain(500)
        start, received, backlog = time.perf_counter(), 0, 0.0
        for sent in tqdm(range(pieces), "live", leave=False, disable=None):
            time.sleep(max(0, start + sent * PIECE / RATE - time.perf_counter()))
            push.send(piece, copy=False)
            received += drain(0)
            backlog = max(backlog, time.perf_counter() - start - received / RATE)
        lost = pieces * PIECE - received - drain(1000)
    finally:
        process.terminate()
        process.wait()
    text = f"live at 10 MS/s for {seconds:g} s: {lost} samples lost, "
    text += f"at worst {backlog * 1e3:.0f} ms behind"
    return text, lost == 0 and backlog < LONGEST_BACKLOG


def audio_latency(rate: int) -> tuple[str, bool]:
    """From writing a sample into `apply - -`, in paced pieces of 2 ms, to reading it back."""
    flags = f"--format s16 --rate {rate} --sigma-phi 1 --coherence-bw 3k --ssb-filter 300:3000"
    flags += " --snr 20 --signal-power 0.5"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([*COMMAND, "apply", "-", "-", *flags.split()], **pipes)  # type: ignore[call-overload]
    size, sent, waits = rate // 500, rate // 10, []
    os.write(process.stdin.fileno(), bytes(2 * sent))
    received = len(os.read(process.stdout.fileno(), 2**16)) // 2
    for _ in range(1000):
        time.sleep(size / rate)
        start = time.perf_counter()
        sent += os.write(process.stdin.fileno(), bytes(2 * size)) // 2
        held = sent - size - received
        received += len(os.read(process.stdout.fileno(), 2**16)) // 2
        waits.append((held + size) / rate + time.perf_counter() - start)
    process.communicate()
    median, worst = statistics.median(waits), float(np.percentile(waits, 99))
    text = f"audio at {rate} S/s: {median * 1e3:.1f} ms late, "
    text += f"{worst * 1e3:.1f} ms at 99 %; target {AUDIO_TARGET * 1e3:g} ms"
    return text, worst < AUDIO_TARGET


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]
