"""Send QPSK on OFDM carriers through the channel block, and measure the channel from it."""

import argparse
import math
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr, ionosim
from matplotlib.figure import Figure

from ionosim._util.arrays import Array
from ionosim.analysis import estimators
from ionosim.cli.common import print_table
from ionosim.physics.fading import sigma_phi_from_gamma2

SAMPLE_RATE = 48e3
SETTINGS: dict[str, Any] = {
    "sigma_phi": 0.9,
    "coherence_bw": 3e3,
    "dispersion_bw": 8e3,
    "stationarity_time": 0.032,
    "branches": 2,
    "branch_correlation": 0.7,
    "snr": 40,
    "seed": 1,
}
FFT_SIZE, PREFIX = 64, 64
SYMBOL = FFT_SIZE + PREFIX
CARRIERS = np.arange(-24, 25)
FREQUENCIES = CARRIERS * SAMPLE_RATE / FFT_SIZE
KEEP_EVERY = 6
INTERVAL = KEEP_EVERY * SYMBOL / SAMPLE_RATE
FRAME_SYMBOLS = 100 * KEEP_EVERY
FRAMES = 750


def modulate() -> tuple[Array, Array]:
    """One frame of QPSK symbols, and its samples at unit power."""
    quadrants = np.random.default_rng(1).integers(4, size=(FRAME_SYMBOLS, len(CARRIERS)))
    symbols = np.exp(0.5j * np.pi * (quadrants + 0.5))
    bins = np.zeros((FRAME_SYMBOLS, FFT_SIZE), complex)
    bins[:, CARRIERS] = symbols
    body = np.fft.ifft(bins) * FFT_SIZE / math.sqrt(len(CARRIERS))
    return symbols, np.hstack([body[:, -PREFIX:], body]).ravel()


def receive(samples: Array, channel: ionosim.channel) -> Array:
    """Run the flowgraph. Returns the FFT bins of the kept symbols: (branch, time, bin)."""
    flowgraph = gr.top_block()
    total = FRAMES * len(samples) + channel.latency
    head = blocks.head(gr.sizeof_gr_complex, total)
    flowgraph.connect(blocks.vector_source_c(samples, repeat=True), head, channel)
    sinks = [blocks.vector_sink_c(), blocks.vector_sink_c()]
    for branch, sink in enumerate(sinks):
        align = blocks.skiphead(gr.sizeof_gr_complex, channel.latency)
        # The window starts in mid-prefix, since the channel spreads to both sides.
        window = blocks.keep_m_in_n(
            gr.sizeof_gr_complex, FFT_SIZE, KEEP_EVERY * SYMBOL, PREFIX // 2
        )
        flowgraph.connect((channel, branch), align, window, sink)
    flowgraph.run()
    windows = np.array([np.reshape(sink.data(), (-1, FFT_SIZE)) for sink in sinks])
    bins = np.fft.fft(np.roll(windows, -(PREFIX // 2), axis=-1))
    return bins * math.sqrt(len(CARRIERS)) / FFT_SIZE


def compare(response: Array, channel: ionosim.channel) -> list[list[str]]:
    path, first = channel.channel.profile[0], response[0]
    gamma2 = estimators.gamma2(first)
    lag = round(SETTINGS["stationarity_time"] / INTERVAL)
    rows = [
        ("mean power gain", 1, estimators.power(first)),
        ("phase fluctuation σφ, rad", SETTINGS["sigma_phi"], sigma_phi_from_gamma2(gamma2)),
        ("Rician K factor γ²", path.gamma2, gamma2),
        (
            "coherence bandwidth Fк, Hz",
            path.coherence_bw,
            estimators.coherence_bw(first, SAMPLE_RATE / FFT_SIZE),
        ),
        (
            "dispersion bandwidth Fд, Hz",
            SETTINGS["dispersion_bw"],
            estimators.dispersion_bw(first, FREQUENCIES),
        ),
        ("Doppler spread, Hz", path.doppler_spread, estimators.doppler_spread(first, INTERVAL)),
        (
            f"P(phase within 10° over {lag * INTERVAL * 1e3:g} ms)",
            0.95,
            estimators.stationary_share(first, lag, 10),
        ),
        (
            "branch correlation",
            SETTINGS["branch_correlation"],
            estimators.correlation(*map(estimators.diffuse_part, response)).real,
        ),
    ]
    return [[name, f"{wanted:.4g}", f"{measured:.4g}"] for name, wanted, measured in rows]


def draw(sent: Array, received: Array, picture: Path) -> None:
    shown = round(12 / INTERVAL)
    seconds = np.arange(shown) * INTERVAL
    decibels = 20 * np.log10(np.abs(received[:, :shown]))
    figure = Figure(figsize=(11, 6), layout="constrained")
    axes = figure.subplot_mosaic([["map", "sent"], ["trace", "received"]], width_ratios=[2.7, 1])
    figure.suptitle(
        "σφ {sigma_phi} rad, Fк {coherence_bw:g} Hz, Fд {dispersion_bw:g} Hz, "
        "stationarity time {stationarity_time} s".format(**SETTINGS)
    )
    image = axes["map"].pcolormesh(
        seconds, FREQUENCIES / 1e3, decibels[0].T, vmin=-25, vmax=8, shading="gouraud"
    )
    figure.colorbar(image, label="gain, dB", pad=0.01)
    axes["map"].set(title="Fading over time and frequency", ylabel="offset from the carrier, kHz")
    for branch, trace in enumerate(decibels[:, :, len(CARRIERS) // 2]):
        axes["trace"].plot(seconds, trace, linewidth=1, label=f"branch {branch}")
    axes["trace"].set(title="At the carrier", xlabel="time, s", ylabel="gain, dB", ylim=(-30, 10))
    axes["trace"].sharex(axes["map"])
    axes["trace"].legend(loc="lower right", ncols=2)
    for name, points, size in (("sent", sent, 40), ("received", received[0], 2)):
        centre = points[:shown, len(CARRIERS) // 2]
        axes[name].scatter(centre.real, centre.imag, s=size)
        axes[name].set(title=f"QPSK {name}, one carrier", xlim=(-2, 2), ylim=(-2, 2), aspect=1)
    picture.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(picture, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, default=Path("demo.png"))
    picture = parser.parse_args().picture

    symbols, samples = modulate()
    print(f"Sending {FRAMES * len(samples) / SAMPLE_RATE:g} s of OFDM through the channel block\n")
    channel = ionosim.channel(SAMPLE_RATE, **SETTINGS)
    received = receive(samples, channel)[..., CARRIERS]
    sent = np.tile(symbols[::KEEP_EVERY], (FRAMES, 1))
    print_table([["", "set", "measured"], *compare(received / sent, channel)])
    draw(sent, received, picture)
    print(f"\nPicture: {picture}")


if __name__ == "__main__":
    main()
