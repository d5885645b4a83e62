"""Blocks against GNU Radio's own, between a null source and a null sink with default buffers."""

import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from gnuradio import blocks, channels, gr, ionosim

from pairs import SECONDS_PER_RUN, Speed, race

RATE = 20e6
"""Where speed counts, and where the default buffers are large."""
WIDEBAND: dict[str, Any] = {"sigma_phi": 3, "coherence_bw": 2e6, "dispersion_bw": 8e6}
_SIZE = gr.sizeof_gr_complex


def _silence() -> Any:
    return blocks.null_source(_SIZE)


def _signal() -> Any:
    return blocks.vector_source_c(np.exp(1j * np.arange(4096) ** 2), True)


def speed_of(make: Callable[[], Any], source: Callable[[], Any] = _silence) -> Speed:
    def run(samples: int) -> float:
        flowgraph = gr.top_block()
        flowgraph.connect(source(), blocks.head(_SIZE, samples), make(), blocks.null_sink(_SIZE))
        start = time.perf_counter()
        flowgraph.run()
        return samples / (time.perf_counter() - start)

    length = 2**16
    for _ in range(2):
        length = int(run(length) * 1.5 * SECONDS_PER_RUN)
    return lambda: run(length)


def channel(rate: float, **keywords: Any) -> Speed:
    return speed_of(lambda: ionosim.channel(rate, seed=1, **keywords))


def selective(delays: list[float], taps: int) -> Speed:
    gains = [len(delays) ** -0.5] * len(delays)
    return speed_of(
        lambda: channels.selective_fading_model(8, 1 / RATE, False, 4.0, 0, delays, gains, taps)
    )


def run() -> Iterator[bool]:
    yield race(
        "ccir-poor with noise",
        channel(RATE, preset="ccir-poor", snr=10),
        "blocks.copy",
        speed_of(lambda: blocks.copy(_SIZE)),
        0.75,
    )
    yield race(
        "the same on a signal, with signal_power = auto",
        speed_of(
            lambda: ionosim.channel(RATE, preset="ccir-poor", snr=10, signal_power="auto", seed=1),
            _signal,
        ),
        "blocks.copy",
        speed_of(lambda: blocks.copy(_SIZE), _signal),
        0.75,
    )
    yield race(
        "wideband at 61.44 MS/s",
        channel(61.44e6, **WIDEBAND),
        "selective_fading_model, 12 paths, 32 taps",
        selective(np.linspace(0, 27.5, 12).tolist(), 32),
        200,
    )
    for name, rate in (("ccir-poor", RATE), ("ccir-poor, fractional delay", RATE + 250)):
        peer = "selective_fading_model, 2 paths, 8 taps", selective([0, 2.5], 8)
        yield race(name, channel(rate, preset="ccir-poor"), *peer, 20)
    yield race(
        "flat Rician",
        channel(RATE, gamma2=4, doppler_spread=1),
        "fading_model",
        speed_of(lambda: channels.fading_model(8, 1 / RATE, True, 4.0, 0)),
        15,
    )
