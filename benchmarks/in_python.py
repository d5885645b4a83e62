"""Channel.process and the BER sweep, against numpy's noise and a bare C++ loop."""

import ctypes
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats
from tqdm import tqdm

from ionosim import AudioChannel, Channel
from ionosim._util.arrays import Array
from ionosim.ber import reference_modem, sweep
from pairs import SECONDS_PER_RUN, Speed, compare, in_calls, race, report

RATE = 48e3
CALL = 2**16
LONG_CALL = 2**22
_rng = np.random.default_rng(1)


def white(count: int) -> Array:
    return _rng.standard_normal(2 * count, np.float32).view(np.complex64)


def process(
    rate: float = RATE,
    call: int = CALL,
    audio: bool = False,
    seconds: float = SECONDS_PER_RUN,
    **keywords: Any,
) -> Speed:
    channel = (AudioChannel if audio else Channel)(rate, seed=1, on_warning=None, **keywords)
    samples = white(call).real.copy() if audio else white(call)
    return in_calls(lambda: channel.process(samples), call, seconds)


def numpy_noise(call: int) -> Speed:
    """Two values make a sample."""
    return in_calls(lambda: white(call), call)


def bare_loop(call: int) -> Speed:
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_name("bare_loop.cpp"), f"{folder}/bare.so"
        flags = ["-O3", "-march=native", "-ffast-math", "-fPIC"]
        subprocess.run(["g++", *flags, "-c", source, "-o", f"{library}.o"], check=True)
        # Linked without -ffast-math, which would change this process's rounding of subnormals.
        subprocess.run(["g++", "-shared", f"{library}.o", "-o", library], check=True)
        two_paths = ctypes.CDLL(library).two_paths
    samples, gains, output = white(call + 96), white(4), white(call)
    first, factors, to = (ctypes.c_void_p(a.ctypes.data) for a in (samples[96:], gains, output))
    return in_calls(lambda: (two_paths(first, call, 96, factors, to), samples, gains, output), call)


def run() -> Iterator[bool]:
    yield race("noise alone", process(snr=10), "numpy's float32 noise", numpy_noise(CALL), 8)
    speed, peer, ratio = compare(process(preset="ccir-poor"), bare_loop(CALL))
    yield report(
        f"two paths: {speed:.3g} MS/s, {ratio:.2g} x a bare loop ({peer:.4g} MS/s); "
        "target 400 MS/s or a third",
        speed >= 400 or ratio >= 1 / 3,
    )
    for name, keywords, peer_name, make_peer in (
        ("noise alone", {"snr": 10}, "numpy", numpy_noise),
        ("two paths", {"preset": "ccir-poor"}, "the bare loop", bare_loop),
    ):
        speed, _, ratio = compare(process(RATE, LONG_CALL, **keywords), make_peer(LONG_CALL))
        print(
            f"{'':7}{name}, in calls of 2^22 samples: {speed:.3g} MS/s, {ratio:.2g} x {peer_name}"
        )

    modem, bits = reference_modem("dbpsk", 2400), 3 * 10**7
    ber = in_calls(
        lambda: sweep(modem, {"ebn0": [10]}, bits=bits, workers=1, doppler_spread=1), bits
    )
    speed, _, ratio = compare(ber, numpy_noise(LONG_CALL), 5)
    yield report(
        f"DBPSK in Rayleigh fading on one core: {speed:.0f} Mbit/s, {ratio:.2g} x numpy's noise; "
        "target 10 Mbit/s or 0.5 x",
        speed >= 10 or ratio >= 0.5,
    )


def noise_tails() -> bool:
    """Each count must lie within the binomial's 99.998 % interval."""
    channel, silence = Channel(RATE, snr=-10 * np.log10(2), seed=1), np.zeros(CALL, np.complex64)
    sigmas, rounds = np.array([4, 4.5, 5, 5.5, 6]), 2**17
    far = []
    for _ in tqdm(range(rounds), "tails", leave=False, disable=None):
        sizes = np.abs(channel.process(silence).view(np.float32))
        far.append(sizes[sizes > sigmas[0]])
    counts = (np.concatenate(far)[:, None] > sigmas).sum(axis=0)
    law = stats.binom(2 * CALL * rounds, 2 * stats.norm.sf(sigmas))
    rows = zip(sigmas, counts, law.mean(), strict=True)
    return report(
        f"noise beyond σ, of {2 * CALL * rounds:.2g} values: "
        + ", ".join(f"{sigma:g}: {count} for {mean:.0f}" for sigma, count, mean in rows),
        bool(np.all((law.ppf(1e-5) <= counts) & (counts <= law.isf(1e-5)))),
    )
