"""Signals, soundings and the statistical assertion that the tests share."""

import shlex
import socket
import sys
from decimal import Decimal

import numpy as np
from scipy import stats

from ionosim import Channel, preset_names

TRIALS = 24
FALSE_ALARM = 1e-4


class Disagrees(AssertionError):
    """A measurement that theory rules out."""


def assert_agrees(trials, theory, limit):
    """The mean of independent trials (first axis) matches theory.

    The tolerance is Student's interval for that many trials. It must itself be within
    `limit`, so a record that is too short fails and does not pass loosely.
    """
    trials = np.asarray(trials)
    count = len(trials)
    tolerance = stats.t.isf(FALSE_ALARM / 2, count - 1) * trials.std(axis=0, ddof=1) / count**0.5
    error = np.abs(trials.mean(axis=0) - theory)
    if not np.all(error <= tolerance):
        raise Disagrees(f"measured {trials.mean(axis=0)}, theory {theory}, tolerance {tolerance}")
    assert np.all(tolerance <= limit), f"too few samples: tolerance {tolerance}, limit {limit}"


def assert_digits(values, reference):
    """Each value rounds to its word in the text, to the last digit given."""
    for value, text in zip(np.ravel(values), reference.split(), strict=True):
        assert abs(value - float(text)) <= 0.5001 * 10.0 ** Decimal(text).as_tuple().exponent, text


def distinct_presets():
    """One name for each channel: the standards share several."""
    return list({repr(Channel(8e3, preset=name).profile): name for name in preset_names()}.values())


def channels(sample_rate, **keywords):
    return (Channel(sample_rate, seed=seed, **keywords) for seed in range(TRIALS))


def white(count, seed=0):
    """Complex Gaussian samples of unit power."""
    parts = np.random.default_rng(seed).standard_normal(2 * count, np.float32)
    return (parts * np.float32(0.5**0.5)).view(np.complex64)


def carrier(channel, count):
    """What a steady carrier becomes, once the delays have filled."""
    return channel.process(np.ones(count + 8192, np.complex64))[..., 8192:]


def sound(run, period, periods, bins=None):
    """H(time, bin) from the output alone, for equal tones on `bins` (80 % of the band).

    `run` maps samples to aligned output. Returns H and the bins' cycles per sample.
    """
    edge = int(0.4 * period)
    bins = np.arange(-edge, edge + 1) if bins is None else np.asarray(bins)
    spectrum = np.zeros(period, complex)
    spectrum[bins] = np.exp(2j * np.pi * np.random.default_rng(0).random(len(bins)))
    margin = 1 + 4096 // period
    output = run(np.tile(np.fft.ifft(spectrum).astype(np.complex64), periods + 2 * margin))
    frames = output.reshape(*output.shape[:-1], -1, period)[..., margin:-margin, :]
    return np.fft.fft(frames)[..., bins] / spectrum[bins], bins / period


def in_pieces(process, samples, cuts):
    return np.concatenate([process(piece) for piece in np.split(samples, sorted(cuts))], axis=-1)


def python_filter(expression):
    """A command that turns the bytes `data` on its input into those of the expression."""
    program = (
        "import sys; from struct import pack, iter_unpack; data = sys.stdin.buffer.read(); "
        "bits = lambda data: [byte >> 7 - n & 1 for byte in data for n in range(8)]; "
        "packed = lambda bits: bytes(sum(bit << 7 - n for n, bit in enumerate(byte)) "
        "for byte in zip(*[iter(bits)] * 8)); "
        f"sys.stdout.buffer.write({expression})"
    )
    return shlex.join([sys.executable, "-S", "-c", program])


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def elements(name="TESTSAT", number=99001, epoch="17001.00000000", turns=15.2, tilt=97.5, drag=0):
    """The two-line elements of a made-up satellite, under its name."""
    lines = (
        f"1 {number}U 16001A   {epoch}  .00000000  00000-0  {drag:05}-1 0  999",
        f"2 {number} {tilt:8.4f} 100.0000 0010000  90.0000 270.0000 {turns:11.8f}    1",
    )
    sums = (sum(int(s) if s.isdigit() else s == "-" for s in line) % 10 for line in lines)
    return "\n".join([name, *(f"{a}{b}" for a, b in zip(lines, sums, strict=True))]) + "\n"
