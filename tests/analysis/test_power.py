"""The power of a file and of a stream, on signals whose power is known."""

import json

import numpy as np
import pytest
from scipy import signal

from ionosim import Chain
from ionosim.analysis.power import measure_level
from support import white

TONE = np.exp(0.7j * np.arange(400_000)).astype(np.complex64)


def levels(samples, rate):
    """Of the file, and of the stream at its end."""
    chain = Chain(rate, audio=not np.iscomplexobj(samples), signal_power="auto", snr=10)
    chain.measure(samples)
    level = measure_level(np.array_split(samples, 7), rate)
    return level, 10 * np.log10([level.power, chain.measured_power])


@pytest.mark.parametrize("rate", [8e3, 48e3, 100e3, 200e3, 300e3, 500e3, 2e6, 20e6])
@pytest.mark.parametrize("depth", [0.9, 1])
@pytest.mark.parametrize("floor", [0, 1e-3])
def test_am_has_its_mean_power_at_any_sample_rate(rate, depth, floor):
    am = 1 + depth * np.cos(2 * np.pi * 1e3 / rate * np.arange(400_000))
    level, decibels = levels((am * np.exp(1j) + floor**0.5 * white(len(am))).astype("c8"), rate)
    assert decibels == pytest.approx(10 * np.log10(1 + depth**2 / 2 + floor), abs=0.05)
    assert not level.doubts


@pytest.mark.parametrize("width", [1 / 30, 1 / 300, 1 / 1500])
def test_a_narrow_signal_with_a_rayleigh_envelope_has_its_mean_power(width):
    narrow = (
        signal.sosfilt(signal.butter(6, width, output="sos"), white(10**6))
        * np.tile(TONE, 3)[: 10**6]
    )
    level, decibels = levels(narrow.astype("c8"), 1e6)
    assert decibels == pytest.approx(10 * np.log10(np.mean(np.abs(narrow) ** 2)), abs=0.1)
    assert not level.doubts


@pytest.mark.parametrize(
    ("floor_db", "duty"), [(-13, 0.1), (-20, 0.1), (-20, 0.02), (-15, 0.5), (-40, 0.02)]
)
@pytest.mark.parametrize("length", [300, 3001])
@pytest.mark.parametrize("starts_with_floor", [False, True])
def test_bursts_over_a_floor_have_their_own_power(floor_db, duty, length, starts_with_floor):
    on = (np.arange(len(TONE)) + length * starts_with_floor) % round(length / duty) < length
    samples = 0.5 * np.where(on, TONE, 10 ** (floor_db / 20) * white(len(TONE)))
    level, decibels = levels(samples, 48e3)
    assert decibels == pytest.approx(10 * np.log10(0.25), abs=0.15)
    assert level.active_share == pytest.approx(on.mean(), rel=0.05)
    assert 10 * np.log10(level.floor / 0.25) == pytest.approx(floor_db, abs=1)


@pytest.mark.parametrize("floor_db", [-5, -8, -10])
def test_a_floor_too_near_the_bursts_gives_their_power_or_a_doubt(floor_db):
    on = np.arange(len(TONE)) % 30_000 > 27_000
    level, decibels = levels(np.where(on, TONE, 10 ** (floor_db / 20) * white(len(TONE))), 48e3)
    assert abs(decibels[0]) < 0.2 or "two levels" in level.doubts[0]


@pytest.mark.parametrize(
    ("rate", "start"),
    [
        (8e3, np.ones(32)),
        (2e6, np.ones(10_000)),
        (2e6, np.exp(-np.arange(9000) / 1000)),
        (48e3, np.append(np.full(50, 0.01), np.ones(100))),
    ],
)
def test_a_loud_start_is_left_out_and_named(rate, start):
    level, decibels = levels(np.append(start, 0.01 * TONE).astype("c8"), rate)
    assert decibels == pytest.approx(-40, abs=0.05)
    assert "as a transient" in level.doubts[0]


@pytest.mark.parametrize("size", [30, 1000])
def test_a_click_is_left_out_or_doubted(size):
    samples = TONE.copy()
    samples[70_000:70_070] *= size
    level, decibels = levels(samples, 48e3)
    assert abs(decibels[0]) < 0.2 or "give signal_power" in level.doubts[0]


@pytest.mark.parametrize("audio", [False, True])
def test_dc_is_counted_and_warned_of_in_files_and_streams(audio):
    samples = (0.02 * TONE + 0.04)[:100_000]
    samples, rest = (samples.real, "0.0002") if audio else (samples, "0.0004")
    warned = []
    Chain(8e3, audio=audio, signal_power="auto", snr=10, on_warning=warned.append).process(samples)
    for doubts in (measure_level([samples], 8e3).doubts, warned):
        assert [doubt.endswith(f"signal_power = {rest}") for doubt in doubts] == [True]


def test_a_bare_carrier_at_0_hz_is_no_doubt():
    level = measure_level([np.full(9999, 0.3 + 0.4j)], 8e3)
    assert (level.power, level.doubts) == (pytest.approx(0.25), ())


def test_channels_of_unlike_power_are_said_to_be():
    assert "powers run from 0.01 to 1" in measure_level([np.outer([1, 0.1], TONE)]).doubts[0]


def run(command, folder, samples, output, *flags):
    samples.astype("c8").tofile(folder / "in.cf32")
    files = folder / "in.cf32", folder / output
    return json.loads(command("apply", *files, "--rate", "8k", "--json", *flags)[1])["warnings"]


def test_a_floor_that_lowers_the_snr_is_said(command, tmp_path):
    samples = np.where(np.arange(40_000) % 4000 < 999, TONE[:40_000], 0) + 0.1 * white(40_000)
    assert not run(command, tmp_path, samples, "out.cf32", "--snr", 5)
    assert not run(command, tmp_path, samples * (np.abs(samples) > 0.5), "out.cf32", "--snr", 50)
    (warning,) = run(command, tmp_path, samples, "out.cf32", "--snr", 20)
    assert float(warning.split("SNR is ")[1].split()[0]) == pytest.approx(3.01, abs=0.3)


def test_rounding_that_lowers_the_snr_is_said_with_the_figure(command, tmp_path):
    weak = 0.02 * TONE[:50_000]
    (warning,) = run(command, tmp_path, weak, "out.cs8", "--snr", 30)
    error = np.fromfile(tmp_path / "out.cs8", "i1").reshape(-1, 2) @ [1, 1j] / 128 - weak
    said = float(warning.split("from 30 to ")[1].split()[0])
    assert said == pytest.approx(10 * np.log10(4e-4 / np.mean(np.abs(error) ** 2)), abs=0.3)
    assert not run(command, tmp_path, weak, "out.cs16", "--snr", 30)
    assert not run(command, tmp_path, weak, "out.cs8", "--snr", 30, "--headroom", -32)
    assert "only 1" in run(command, tmp_path, weak, "out.cs8")[0]


def test_slow_am_is_not_taken_for_two_levels():
    am = 1 + np.cos(2 * np.pi * 50 / 48e3 * np.arange(400_000))
    assert not measure_level([am * TONE], 48e3).doubts


def test_pauses_that_hold_a_weaker_signal_are_doubted():
    samples = np.where(np.arange(len(TONE)) % 40_000 < 4000, TONE, 0.1 * TONE)
    assert measure_level([samples], 48e3).doubts[0].endswith("signal_power = 0.01")


@pytest.mark.parametrize(
    ("loud", "words"),
    [(slice(30_000, 30_030), "took a click"), (slice(30_000, 39_000), "long stayed")],
)
def test_what_misleads_a_stream_is_said_by_the_command_too(command, tmp_path, loud, words):
    samples = TONE[:200_000].copy()
    samples[loud] *= 45
    (warning,) = run(command, tmp_path, samples, "out.cf32", "--snr", 10, "--signal-power", "auto")
    assert words in warning
