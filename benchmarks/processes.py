"""The command as a process of its own: at a sustained rate, in a pipe, and on a large file."""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import zmq
from tqdm import tqdm

COMMAND = [sys.executable, "-m", "ionosim"]
RATE = 10e6
PIECE = 50_000
# A radio's buffers hold about this much. Further behind than that, it would lose samples.
LONGEST_BACKLOG = 0.25
AUDIO_TARGET = 0.025
MEMORY_TARGET_MB = 200


def sustained(seconds: float) -> tuple[str, bool]:
    """Sends at the pace of a radio, never waiting, and counts what comes back."""
    push, pull = (zmq.Context.instance().socket(kind) for kind in (zmq.PUSH, zmq.PULL))
    push.linger = 0
    with zmq.Context() as context, context.socket(zmq.PUSH) as probe:
        ports = [end.bind_to_random_port("tcp://127.0.0.1") for end in (push, probe)]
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


def large_file(gigabytes: float) -> tuple[str, bool]:
    # The child reports its own peak: the figure from wait4 would include this process.
    program = (
        "import sys; from ionosim.cli import main; status = main(); "
        "print(open('/proc/self/status').read()); sys.exit(status)"
    )
    piece = np.random.default_rng(1).standard_normal(2**22, np.float32)
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.cf32"), Path(folder, "out.cf32")
        with source.open("wb") as stream:
            for _ in range(int(np.ceil(gigabytes * 2**30 / piece.nbytes))):
                stream.write(piece.data)
        flags = ["--rate", "48k", "--preset", "ccir-poor", "--snr", "10", "--seed", "1"]
        command = [sys.executable, "-c", program, "apply", str(source), str(target), *flags]
        status = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
        size, whole = source.stat().st_size, source.stat().st_size == target.stat().st_size
    peak = int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6
    return (
        f"apply on {size / 2**30:.3g} GiB: {peak:.0f} MB of memory; target {MEMORY_TARGET_MB} MB",
        whole and peak < MEMORY_TARGET_MB,
    )
