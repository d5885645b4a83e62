"""Interference that is pulsed, swept, keyed or from a recording."""

import json
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from ionosim import Chain, Channel, ParameterError
from ionosim.io import formats
from ionosim.io.encoding import RAW_FORMATS
from ionosim.io.recording import Layout, frame_reader
from support import white

RATE = 8000


def added(count, start=0, seed=1, **keywords):
    chain = Chain(RATE, seed=seed, **keywords)
    chain.seek(start)
    return chain.apply(np.zeros(count))


def runs(is_on):
    """The lengths of the whole stretches that are on, and of those that are off."""
    edges = np.flatnonzero(np.diff(is_on))
    lengths, were_on = np.diff(edges), is_on[edges[1:]]
    return lengths[were_on], lengths[~were_on]


def record(path, samples, rate=RATE, form=None):
    encoding = RAW_FORMATS[form or ("cf32" if np.iscomplexobj(samples) else "f32")]
    rows = np.atleast_2d(samples)
    layout = Layout(encoding, len(rows), rate, rows.shape[1])
    with formats.create_recording(path, formats.format_of(path), layout) as write:
        write(rows)
    return path


@pytest.mark.parametrize("start", [0, 2**59])
def test_pulses_have_their_level_width_period_and_frequency(start):
    keywords = {"pulse_period": "50 ms", "pulse_width": 20.4 / RATE, "pulse_offset": -700}
    pulses = added(2 * RATE, start, pulsed_db=6, signal_power=0.5, **keywords)
    powers = np.abs(pulses) ** 2 / (0.5 * 10**0.6)
    assert powers.max() == pytest.approx(1, rel=1e-5)
    assert powers.reshape(-1, 400).sum(axis=1) == pytest.approx(20.4, rel=1e-5)
    steady = (pulses * np.exp(2j * np.pi * 700 * np.arange(2 * RATE) / RATE))[powers > 0.1]
    assert np.angle(steady / steady[0]) == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(("speed", "start"), [(None, 0), (-5000, 2**59)])
def test_a_sweep_is_a_sawtooth_with_no_step_in_phase(speed, start):
    swept = added(3 * RATE, start, swept_db=-6, sweep_offset=500, sweep_span=400, sweep_rate=speed)
    assert_allclose(np.abs(swept), 10**-0.3, rtol=1e-5)
    hertz = np.angle(swept[1:] / swept[:-1]) * RATE / 2 / np.pi
    assert (hertz.min(), hertz.max()) == pytest.approx((300, 700), abs=1)
    slope = np.polyfit(np.arange(len(hertz)) / RATE, continued(hertz, 400), 1)[0]
    assert slope == pytest.approx(speed or 300, rel=1e-3)


def continued(hertz, span):
    """As if it never flew back. The sample in which it does is left at its neighbour's value."""
    steps = np.diff(hertz, prepend=hertz[0])
    return np.cumsum(np.where(np.abs(steps) > span / 400, np.median(steps), steps))


def test_keying_has_the_timing_and_the_duty_of_morse():
    envelope = np.abs(added(15 * RATE, keyed_db=0, keying_speed=40, keying_offset=100))
    marks, spaces = (lengths / (1.2 / 40 * RATE) for lengths in runs(envelope > 0.5))
    assert (set(marks.round(2)), set(spaces.round(2))) == ({1, 3}, {1, 3, 7})
    words = np.split(marks, np.flatnonzero(spaces > 6)[0] % 14 + np.arange(14, 120, 14))[1:-1]
    assert len({tuple(word) for word in words}) > len(words) / 2
    assert 0.44 - 0.022 < np.mean(envelope > 0.5) < 0.44 + 0.022  # half a word in ten
    assert np.abs(np.diff(envelope)).max() == pytest.approx(np.pi / 2 / (0.005 * RATE), rel=0.01)


@pytest.mark.parametrize("kind", ["pulsed_db", "swept_db", "keyed_db"])
def test_in_audio_the_level_is_that_of_the_real_signal(kind):
    keywords = {kind: 3, "signal_power": 0.1}
    iq, audio = (added(30 * RATE, audio=audio, **keywords) for audio in (False, True))
    assert np.mean(audio**2) == pytest.approx(np.mean(np.abs(iq) ** 2), rel=0.01)
    spectrum = np.abs(np.fft.rfft(audio)) ** 2
    assert np.average(np.fft.rfftfreq(len(audio), 1 / RATE), weights=spectrum) == pytest.approx(
        1500, rel=0.02
    )


def test_the_seed_draws_when_the_pulses_come():
    pulses = (np.abs(added(800, seed=seed, pulsed_db=0)) > 0.5 for seed in range(60))
    starts = [np.argmax(on & ~np.roll(on, 1)) / 800 for on in pulses]
    assert stats.kstest(starts, "uniform").pvalue > 1e-3


def test_under_auto_the_level_follows_the_measured_power():
    sent = np.full(RATE, 0.01)
    output = Channel(RATE, swept_db=-6, signal_power="auto").apply(sent)
    assert_allclose(np.abs(output - sent)[64:], 0.01 * 10**-0.3, rtol=1e-3)


def test_a_slider_turns_interference_on_and_off_without_a_click():
    chain, silence = Channel(RATE, seed=1), np.zeros(200)
    pieces = [chain.process(silence)]
    for level in (0, None):
        chain.update(swept_db=level)
        pieces.append(chain.process(silence))
    envelope = np.abs(np.concatenate(pieces))
    assert (envelope[:200].max(), envelope[300], envelope[500:].max()) == pytest.approx((0, 1, 0))
    assert np.abs(np.diff(envelope)).max() < 1.51 / 80
    assert chain.impairments == {}


def test_a_refused_update_changes_nothing():
    chain = Channel(1000, snr=10, seed=1)
    with pytest.raises(ParameterError, match="sweep_span"):
        chain.update(swept_db=0, snr=0)
    with pytest.raises(ParameterError, match="clock_error is fixed"):
        chain.update(sweep_span=100, clock_error=5)
    assert chain.parameters == {"snr": 10, "seed": 1}


@pytest.mark.parametrize("name", ["qrm.sigmf-meta", "qrm.sigmf", "qrm.wav", "qrm.flac"])
@pytest.mark.parametrize("audio", [False, True])
def test_a_recording_is_added_at_its_level_and_loops(tmp_path, name, audio):
    if name.endswith("flac"):
        pytest.importorskip("soundfile")
    samples = np.round(white(40_001) * 2000) / 2**15
    samples = samples.real if audio else samples
    file = record(tmp_path / name, samples, form="s16" if audio else "cs16")
    keywords = {"interference_file": file, "recorded_db": -10, "signal_power": 5, "latency": 9}
    wanted = samples * np.sqrt(0.5 / np.mean(np.abs(samples) ** 2))
    for start in (0, 10**12):
        output = added(90_000, start, audio=audio, **keywords)
        assert np.abs(output - wanted[(start + np.arange(90_000)) % len(samples)]).max() < 1e-5


def test_a_recording_shorter_than_a_block_loops_too(tmp_path):
    file = record(tmp_path / "short.wav", np.array([1, 1j, -1]))
    assert added(70_000, 1, interference_file=file)[-3:] == pytest.approx([-1, 1, 1j])


def test_a_recording_streams_in_flat_memory_and_stays_out_of_a_pickle(tmp_path):
    file = record(tmp_path / "long.wav", np.tile(white(2**16), 32))
    tracemalloc.start()
    chain = Channel(RATE, interference_file=file, signal_power=1)
    for _ in range(64):
        chain.process(np.zeros(2**15, np.complex64))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < file.stat().st_size / 4
    assert len(pickle.dumps(chain)) < 2**17


@settings(max_examples=25)
@given(st.lists(st.integers(0, 9), min_size=1, max_size=5), st.data())
def test_any_frames_can_be_read_across_the_spans_of_a_file(tmp_path, lengths, data):
    values = np.arange(60, dtype=np.float32)
    values.tofile(file := tmp_path / "spans")
    spans = [(48 * n, 4 * length + n % 2) for n, length in enumerate(lengths)]
    held = np.concatenate([values[12 * n :][:length] for n, length in enumerate(lengths)])
    first = data.draw(st.integers(0, len(held)))
    count = data.draw(st.integers(0, len(held) - first))
    read = frame_reader(file, lambda: spans, Layout(RAW_FORMATS["f32"]))
    assert read(first, count).tolist() == [held[first : first + count].tolist()]


@pytest.mark.parametrize(
    ("name", "samples", "rate", "message"),
    [
        ("a.wav", white(9), 48e3, "has 48 kS/s, but the channel has 8 kS/s"),
        ("a.wav", white(9).real, RATE, "holds audio, but the channel is for IQ"),
        ("a.sigmf-meta", white(18).reshape(2, 9), RATE, "has 2 channels"),
        ("a.sigmf-meta", white(9), None, "does not hold its sample rate"),
        ("a.cf32", white(9), RATE, "does not hold its sample rate"),
        ("a.wav", white(9) * 0, RATE, "is silent"),
        ("a.wav", white(9) * np.nan, RATE, "NaN"),
        ("a.wav", None, RATE, "cannot read"),
    ],
)
def test_an_unfit_recording_is_refused(tmp_path, name, samples, rate, message):
    if samples is not None:
        record(tmp_path / name, samples, rate)
    with pytest.raises(ParameterError, match=f"interference_file: .*{message}"):
        Channel(RATE, interference_file=tmp_path / name)


def test_a_recording_that_changes_is_not_played_at_the_old_level(tmp_path):
    chain = Channel(RATE, interference_file=record(tmp_path / "a.wav", white(99)))
    record(tmp_path / "a.wav", 9 * white(100))
    with pytest.raises(ParameterError, match="has changed"):
        chain.process(np.ones(9))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"pulsed_db": 0, "pulse_width": 1e-5}, "pulse_width .* from one sample"),
        ({"pulsed_db": 0, "pulse_width": 0.1}, "under pulse_period"),
        ({"pulsed_db": 0, "pulse_offset": 4001}, "pulse_offset"),
        ({"keyed_db": 0, "keying_offset": 0, "audio": True}, "between 0 Hz and 4 kHz"),
        ({"swept_db": 0, "sweep_offset": 3000}, "from 1.5 kHz to 4.5 kHz"),
        ({"swept_db": 0, "sweep_rate": 0}, "sweep_rate"),
    ],
)
def test_a_waveform_that_the_samples_cannot_hold_is_refused(keywords, message):
    with pytest.raises(ParameterError, match=message):
        Chain(RATE, **keywords)


def test_a_scenario_finds_its_recording_and_the_run_repeats_elsewhere(
    tmp_path, monkeypatch, command, refused
):
    (folder := tmp_path / "band").mkdir()
    record(folder / "qrm.sigmf-meta", white(500, 1))
    record(tmp_path / "in.wav", 0.1 * np.exp(1j * np.arange(2000)))
    (folder / "s.yaml").write_text(
        "version: 1\ninterference_file: qrm.sigmf-meta\nrecorded_db: -20"
    )
    monkeypatch.chdir(tmp_path)
    scenario = ("--scenario", "band/s.yaml")
    status, report, _ = command("apply", "in.wav", "one.sigmf-meta", *scenario, "--json")
    assert (status, json.loads(report)["signal_power"]) == (0, pytest.approx(0.01))
    assert "input" in refused("apply", "in.wav", "band/qrm.sigmf-data", *scenario)
    monkeypatch.chdir(folder)
    assert command("apply", "../in.wav", "two.sigmf-meta", "--repeat", "../one.sigmf-meta")[0] == 0
    one, two = (np.fromfile(name, np.complex64) for name in ("../one.sigmf-data", "two.sigmf-data"))
    assert np.array_equal(one, two)
    assert np.var(one - 0.1 * np.exp(1j * np.arange(2000))) == pytest.approx(1e-4, rel=0.02)
