"""Each check of Appendix E measures what was put in, and fails on a simulator that is wrong."""

import functools
import json
import math
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest

from ionosim import Chain, Channel, ParameterError
from ionosim.verify import Verification, appendix_e, verify_appendix_e
from ionosim.verify.bench import Bench

RATE = 9600
BOTH = pytest.mark.parametrize("audio", [False, True], ids=["iq", "audio"])


def checks(check, *arguments, simulator=Chain, audio=False, rate=RATE, bandwidth=3e3):
    make = functools.partial(simulator, rate, audio=audio, on_warning=None)
    result = Verification(rate, {})
    check(result, Bench(rate, bandwidth, audio, 1, make, lambda _: None), *arguments)
    return result.checks


def passed(found):
    return [check.passed for check in found]


def measured(found):
    return [check.measured for check in found]


def changed(**wrong):
    """Our channel, with other keywords than it was asked for."""
    return lambda rate, **keywords: Chain(rate, **keywords | wrong)


def with_paths(change):
    def make(rate, paths, **keywords):
        return Chain(rate, paths=[path | change(path) for path in paths], **keywords)

    return make


def after(distort):
    """Our channel, behind something that distorts its input."""

    def make(rate, **keywords):
        channel = Chain(rate, **keywords)
        return SimpleNamespace(process=lambda samples: channel.process(distort(samples)))

    return make


def with_slow_taps(ratio, held=False):
    """One path, whose gain is computed at `ratio` times the spread."""

    def make(rate, paths, audio, seed, on_warning):
        spread, clock = paths[0]["doppler_spread"], SimpleNamespace(samples=0)
        taps = Channel(ratio * spread, paths=paths, seed=seed).apply(np.ones(700 * ratio))

        def process(samples):
            at = (clock.samples + np.arange(len(samples))) * ratio * spread / rate
            clock.samples += len(samples)
            return samples * np.interp(np.floor(at) if held else at, np.arange(len(taps)), taps)

        return SimpleNamespace(process=process)

    return make


@pytest.fixture
def short(monkeypatch):
    lengths = {"STEADY_TIME": 10, "FADING_TIME": 200, "SPECTRUM_TIME": 200, "_IMAGE_FADES": 50}
    for name, length in lengths.items():
        monkeypatch.setattr(appendix_e, name, length)
    monkeypatch.setattr(appendix_e, "SPREADS", (10.0,))


@BOTH
@pytest.mark.parametrize(("bandwidth", "error"), [(3e3, -0.5), (3e3, 0), (3e3, 0.5), (24e3, 0)])
def test_the_snr_of_a_steady_path_is_measured(audio, bandwidth, error):
    flatness, *snrs = checks(
        appendix_e.check_steady_path,
        *(10, 30 * 3e3 / bandwidth),
        simulator=changed(snr=10 + error),
        audio=audio,
        rate=3.2 * bandwidth,
        bandwidth=bandwidth,
    )
    # The window leaves 30 % of 90 000 noise values: a standard error of 0.03 dB.
    assert measured(snrs) == pytest.approx([10 + error] * 3, abs=0.12)
    assert passed([flatness, *snrs]) == [True, *[not error] * 3]


def test_noise_that_is_set_in_another_band_fails():
    found = checks(appendix_e.check_steady_path, 10, 5, simulator=changed(noise_bw=RATE))
    assert passed(found) == [True, False, False, False]


@pytest.mark.parametrize(("audio", "echo"), [(False, 0.08j), (True, 0.08)])
def test_a_tilted_band_fails(audio, echo):
    def tilt(samples):
        return np.convolve(samples, [1, echo])[:-1]

    flatness = checks(appendix_e.check_steady_path, 30, 5, simulator=after(tilt), audio=audio)[0]
    tones = 1800 * audio + np.array([-750, 0, 750])
    gains = 20 * np.log10(np.abs(1 + echo * np.exp(-2j * np.pi * tones / RATE)))
    assert (flatness.measured, flatness.passed) == (pytest.approx(np.ptp(gains), abs=0.01), False)


@pytest.mark.parametrize(
    ("simulator", "wanted"),
    [(changed(normalize=False), [True, True, False, False]), (changed(snr=9), [False] * 4)],
    ids=["two paths of power 1 each", "1 dB low"],
)
def test_a_wrong_snr_in_fading_fails(simulator, wanted):
    assert passed(checks(appendix_e.check_fading_snr, 10, 400, simulator=simulator, rate=4000)) == (
        wanted
    )


@BOTH
@pytest.mark.parametrize("factor", [math.sqrt(0.5), 1, 1.1, math.sqrt(2)])
def test_the_spectrum_is_that_of_the_true_spread(audio, factor):
    wrong = with_paths(lambda path: {"doppler_spread": factor * path["doppler_spread"]})
    found = checks(appendix_e.check_spectrum, 10, 200, simulator=wrong, audio=audio)
    # Some 150 independent segments, and the scatter of the peak: a standard error of 0.4 dB.
    assert measured(found) == pytest.approx(np.repeat([-20, -30], 2) / factor**2, abs=1.5)
    assert passed(found) == [factor == 1] * 4


def test_a_shifted_spectrum_fails():
    wrong = with_paths(lambda _: {"doppler_shift": 2})
    assert not any(passed(checks(appendix_e.check_spectrum, 10, 100, simulator=wrong)))


@pytest.mark.parametrize("held", [False, True])
@pytest.mark.parametrize("ratio", [10, 20, 30, 32, 50])
def test_the_update_rate_is_read_from_the_output(ratio, held):
    (found,) = checks(appendix_e.check_updates, 10, 60, simulator=with_slow_taps(ratio, held))
    assert (found.measured, found.passed) == (ratio, ratio >= 32)


@pytest.mark.parametrize("simulator", [with_slow_taps(4), changed(snr=30)], ids=["merged", "noise"])
def test_images_that_cannot_be_seen_do_not_pass(simulator):
    assert passed(checks(appendix_e.check_updates, 10, 60, simulator=simulator)) == [False]


@BOTH
@pytest.mark.parametrize("milliseconds", [24, 25, 300])
def test_the_latency_is_read_from_the_output(audio, milliseconds):
    late = changed(latency=(milliseconds - 8 * audio) * 10)
    _, latency, delay = checks(appendix_e.check_timing, simulator=late, audio=audio, rate=10e3)
    assert measured([latency, delay]) == pytest.approx([milliseconds, 2])
    assert passed([latency, delay]) == [milliseconds < 25, True]


@pytest.mark.parametrize("factor", [0, 1.2])
def test_a_second_path_that_is_missing_or_misplaced_fails(factor):
    wrong = with_paths(lambda path: {"delay": factor * path["delay"]})
    assert passed(checks(appendix_e.check_timing, simulator=wrong)) == [True, True, False]


def test_memory_does_not_grow_with_the_record():
    def peak(seconds):
        tracemalloc.start()
        checks(appendix_e.check_spectrum, 1, seconds, rate=4000)
        checks(appendix_e.check_steady_path, 10, seconds / 3, rate=4000)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(200) * 1.1 > peak(600)


def test_the_lengths_of_signal_are_the_standards(monkeypatch):
    lengths, tone = [], Bench.tone

    def shortened(bench, frequency, seconds, row, **keywords):
        lengths.append(seconds / 60)
        return tone(bench, frequency, min(seconds, 40), row, **keywords)

    monkeypatch.setattr(Bench, "tone", shortened)
    verify_appendix_e(4000, seed=1)
    assert lengths[:9] == [20] * 3 + [120] * 4 + [180] * 2


@BOTH
def test_a_tone_is_unbroken_and_as_long_as_asked(audio):
    wire = SimpleNamespace(process=lambda samples: samples)
    bench = Bench(RATE, 3e3, audio, 1, lambda **_: wire, lambda _: None)
    tone = np.concatenate(list(bench.tone(1050.3, 20, 100))).ravel()
    ideal = np.exp(2j * np.pi * 1050.3 * (1 + np.arange(20 * RATE) / RATE))
    assert np.abs(tone - (math.sqrt(2) * ideal.real if audio else ideal)).max() < 1e-6


def test_a_simulator_that_drops_samples_is_refused():
    with pytest.raises(ParameterError, match="answered 9600 samples of IQ with complex64"):
        verify_appendix_e(simulator=after(lambda samples: samples[1:]))


def test_progress_runs_to_the_end(short):
    shares = []
    assert verify_appendix_e(seed=1, progress=shares.append).passed
    assert (shares == sorted(shares), shares[0] < 0.01, shares[-1]) == (True, True, 1)


@pytest.mark.parametrize(
    ("flags", "failing"),
    [
        ("--audio --sideband lower --snr 20", []),
        ("--rate 4k --latency 100", ["samples a symbol", "latency, ms"]),
    ],
)
def test_the_command_writes_one_page_and_exits_by_the_result(
    command, tmp_path, short, flags, failing
):
    page = tmp_path / "report.html"
    status, output, _ = command(
        "verify", "--appendix-e", "--seed", 1, "--json", "--report", page, *flags.split()
    )
    assert [check["name"] for check in json.loads(output)["checks"] if not check["passed"]] == (
        failing
    )
    text = page.read_text()
    assert (status, "class=FAIL" in text) == (bool(failing), bool(failing))
    assert text.count("src=") == text.count('src="data:image/png') == 1


def test_a_dead_simulator_fails_all_that_is_measured(command, tmp_path, short, monkeypatch):
    def dead(*_, **__):
        return SimpleNamespace(process=np.zeros_like)

    validate = functools.partial(verify_appendix_e, simulator=dead)
    monkeypatch.setattr("ionosim.cli.verify.verify_appendix_e", validate)
    status, output, _ = command("verify", "--appendix-e", "--json", "--report", tmp_path / "r")
    _, *found = json.loads(output)["checks"]
    assert (status, {(check["measured"], check["passed"]) for check in found}) == (
        1,
        {(None, False)},
    )


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--appendix-e --preset ccir-poor --snapshots 5000", "leave out --preset, --snapshots"),
        ("--appendix-e --audio --ssb-filter 300:3000", "leave out --ssb-filter"),
        ("--appendix-e --distance 300km", "leave out --distance"),
        ("--appendix-e --sideband lower", "for audio"),
        ("--appendix-e --bandwidth 48k", "3 kHz to 24 kHz"),
        ("--appendix-e --bandwidth 24k --audio --rate 48k", "49.2 kS/s to"),
        ("--appendix-e --snr inf", "-10 dB to 50 dB"),
        ("--appendix-e --latency 0", "latency"),
        ("--bandwidth 6k", "give --appendix-e"),
        ("--audio", "give --appendix-e"),
    ],
)
def test_a_flag_that_makes_no_sense_is_refused(refused, tmp_path, flags, message):
    assert message in refused("verify", *flags.split(), "--report", tmp_path / "r")
    assert list(tmp_path.iterdir()) == []
