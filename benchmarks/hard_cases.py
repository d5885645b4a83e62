"""Channels that are wide, long, fast or changing, each against its nearest easy case."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from gnuradio import blocks, filter, gr

from in_flowgraphs import WIDEBAND, channel, speed_of
from in_python import CALL, RATE, process, white
from ionosim import Channel
from pairs import Speed, compare, race, report

_WIDE_RATE = 61.44e6
_MANY_TAPS: dict[str, Any] = {"coherence_bw": 100, "doppler_spread": 1}
_POLAR: dict[str, Any] = {"link": "sat", "frequency": 437e6, "state": "polar", "orbit_height": 8e5}


def whole_run(**keywords: Any) -> Speed:
    """From the start of a timeline or pass to its end, with all that is derived on the way."""
    samples = white(CALL)

    def run() -> float:
        changing = Channel(RATE, seed=1, on_warning=None, **keywords)
        start = time.perf_counter()
        while changing.position < changing.duration * RATE:
            changing.process(samples)
        return changing.position / (time.perf_counter() - start)

    return run


def run() -> Iterator[bool]:
    copy = speed_of(lambda: blocks.copy(gr.sizeof_gr_complex))
    yield race("wideband", channel(_WIDE_RATE, **WIDEBAND), "blocks.copy", copy, 0.7)
    speed, _, ratio = compare(channel(_WIDE_RATE, snr=10, **WIDEBAND), copy)
    yield report(
        f"wideband with noise: {speed:.3g} MS/s, {ratio:.2g} x blocks.copy; target real time",
        speed >= _WIDE_RATE / 1e6,
    )
    yield race(
        "435 fading taps",
        channel(RATE, buffer_samples=2**17, **_MANY_TAPS),
        "fft_filter_ccc",
        speed_of(lambda: filter.fft_filter_ccc(1, np.exp(1j * np.arange(435)))),
        0.3,
    )
    yield race(
        "itu-high-disturbed at 8 kS/s",
        process(8e3, preset="itu-high-disturbed"),
        "ccir-poor at 48 kS/s",
        process(preset="ccir-poor"),
        0.08,
    )
    yield race(
        "a whole polar pass at 437 MHz",
        whole_run(peak_elevation=80, pass_doppler=True, **_POLAR),
        "a fixed elevation",
        process(elevation=30, **_POLAR),
        0.02,
        pairs=3,
    )
    fixed_snr = process(preset="ccir-poor", snr=10)
    frames = [{"time": time, "snr": 30 * (time // 60 % 2)} for time in range(0, 301, 60)]
    on_timeline = whole_run(preset="ccir-poor", timeline=frames)
    yield race("ccir-poor with the SNR on a timeline", on_timeline, "a fixed SNR", fixed_snr, 0.4)
    frames = [{"time": time, "snr": 30 * (time % 2)} for time in range(301)]
    speed, _, ratio = compare(whole_run(preset="ccir-poor", timeline=frames), fixed_snr)
    print(f"{'':7}the same with a keyframe every second: {speed:.3g} MS/s, {ratio:.2g} x")
    branches = {"preset": "ccir-poor", "snr": 10, "branches": 16}
    for name, keywords in (("16 branches", branches), ("435 taps", _MANY_TAPS)):
        two, one = process(threads=2, **keywords), process(**keywords)
        yield race(f"{name} on two threads", two, "one thread", one, 1.6)
