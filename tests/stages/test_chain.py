"""The one Chain: its stages, the radios' keywords in every front end, and its life as an object."""

import copy
import inspect
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import ionosim
from hypothesis import given
from hypothesis import strategies as st

from flowgraphs import outputs, run_block
from ionosim import (
    AudioChannel,
    Chain,
    Channel,
    ClockError,
    CrossModulation,
    IonosimWarning,
    ParameterError,
    Stage,
)
from ionosim.ber import CustomModem, reference_modem, sweep
from support import in_pieces, white

RATE = 8e3
RADIOS = "version: 1\ndoppler_shift: 100\nsideband: lower\nssb_filter: 300:2000\nclock_error: 5000"
KINDS = {
    "selective": {"sigma_phi": 0.9, "coherence_bw": 500, "dispersion_bw": 300, "doppler_spread": 9},
    "branches": {"preset": "drm-3", "branches": 2, "snr": 5, "vd": 6, "interferers": "1k:0"},
    "timeline": {"timeline": [{"time": 0, "doppler_spread": 1}, {"time": 1, "doppler_spread": 40}]},
    "audio": {
        "audio": True,
        "preset": "ccir-poor",
        "ssb_filter": "300:3000",
        "clock_error": -900,
        "headroom": 6,
    },
    "screen": {"link": "sat", "frequency": 400e6, "fading": "screen", "sigma_phi": 0.5},
    "medium wave": {
        "link": "mw",
        "distance": 100e3,
        "frequency": 1e6,
        "median_drift": 5,
        "time_compression": 500,
    },
}
COPIES = [copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))]


def signal_for(chain, count, seed=0):
    return white(count, seed).real if chain.audio else white(count, seed)


def tone(frequency, count=16000):
    return np.cos(2 * np.pi * frequency / RATE * np.arange(count)).astype(np.float32)


def strongest(audio):
    """Cycles per sample, in units of 1/RATE."""
    return np.abs(np.fft.rfft(audio * np.hanning(len(audio)), 2**18)).argmax() * RATE / 2**18


def test_a_chain_is_its_stages_one_after_the_other():
    chain = Chain(RATE, seed=1, **KINDS["audio"])
    stages = copy.deepcopy(chain).stages
    names = [type(stage).__name__ for stage in stages]
    assert names == ["SsbTransmitter", "Ionosphere", "SsbReceiver", "Headroom", "ClockError"]
    assert all(isinstance(stage, Stage) for stage in (chain, *stages))
    assert chain.latency == sum(stage.latency for stage in stages) == 64 + 40
    signal = expected = signal_for(chain, 3000)
    for stage in stages:
        expected = stage.process(expected)
    assert np.array_equal(chain.process(signal), expected[0])


@given(st.lists(st.integers(0, 2000), max_size=5), st.sampled_from(["branches", "audio"]))
def test_a_chain_with_a_clock_error_gives_the_same_bits_however_it_is_cut(cuts, kind):
    whole, cut = (Chain(RATE, seed=1, **KINDS[kind] | {"clock_error": 7000}) for _ in range(2))
    signal = signal_for(whole, 2000)
    assert np.array_equal(in_pieces(cut.process, signal, cuts), whole.process(signal))


@pytest.mark.parametrize("ppm", [-1e4, 37, 1e4])
def test_after_a_seek_the_clock_samples_where_it_would_have(ppm):
    wave = np.exp(2j * np.pi * 0.05 * np.arange(9000))
    channel = Channel(RATE, clock_error=ppm)
    for start in (0, 1, 99, 4321):
        channel.seek(start)
        output = channel.apply(wave[start : start + 500])
        first, end = (int(np.ceil(n * channel.ratio - 1e-9)) for n in (start, start + 500))
        expected = np.exp(2j * np.pi * 0.05 * np.arange(first, end) / channel.ratio)
        assert output[20:-20] == pytest.approx(expected[20:-20], abs=1e-3)


def test_true_gains_are_on_the_receivers_clock_and_after_the_headroom():
    chain = Chain(RATE, doppler_spread=2, clock_error=1e4, headroom=6, seed=1)
    output = chain.apply(np.ones(40000))[20:-20]
    gains = chain.path_gains(20 + np.arange(len(output)))[0]
    assert gains == pytest.approx(output, abs=2e-3)


def test_the_radios_keywords_act_from_a_scenario_in_python_files_and_sweeps(tmp_path, command):
    scenario = tmp_path / "radios.yaml"
    scenario.write_text(RADIOS)
    sent = tone(1000) + 3 * tone(3000)  # the stronger tone lies outside the filter
    heard = AudioChannel(RATE, scenario=scenario).apply(sent)
    assert (len(heard), strongest(heard)) == (16080, pytest.approx(900 / 1.005, abs=0.1))

    sent.tofile(tmp_path / "in.f32")
    files = tmp_path / "in.f32", tmp_path / "out.f32"
    assert command("apply", *files, "--rate", RATE, "--scenario", scenario)[0] == 0
    assert np.array_equal(np.fromfile(files[1], np.float32), heard)

    def demodulate(audio):
        """All ones, and so a BER of a half, unless the radios were as in the scenario."""
        is_right = len(audio) == len(heard) and abs(strongest(audio) - strongest(heard)) < 0.1
        is_clean = len(audio) == len(sent) and np.allclose(audio, sent, atol=0.01)
        return bits[0] if is_right or is_clean else np.ones_like(bits[0])

    def modulate(sent_bits):
        bits[:] = [sent_bits]
        return sent

    bits = []
    modem = CustomModem(modulate, demodulate, RATE, burst_bits=512, guard_bits=0)
    over = {"sideband": ["lower", "upper"], "clock_error": [5000, 0]}
    points = sweep(modem, over, bits=512, workers=1, scenario=scenario)["points"]
    assert [point["errors"] == 0 for point in points] == [True, False, False, False]


def test_a_block_follows_a_clock_error_with_its_tags(tmp_path):
    keywords = {
        "preset": "ccir-poor",
        "dispersion_bw": 3e3,
        "clock_error": 8000,
        "branches": 2,
        "seed": 1,
    }
    signal = white(50000)
    expected = Channel(RATE, **keywords).process(signal)
    assert np.array_equal(outputs(ionosim.channel(RATE, **keywords), signal, most=777), expected)
    block = ionosim.channel(RATE, **keywords)
    for sink in run_block(block, signal, tags=[0, 30000]):
        wanted = [round((offset + block.latency) * 1.008) for offset in (0, 30000)]
        assert [tag.offset for tag in sink.tags()] == wanted


@pytest.mark.parametrize(
    ("action", "reason"),
    [
        (lambda: Channel(RATE, sideband="lower"), "are for audio, but the input is IQ"),
        (lambda: Channel(RATE).update(clock_error=5), "clock_error is fixed"),
        (lambda: Channel(RATE, clock_error=5).update(clock_error=None), "clock_error is fixed"),
        (lambda: AudioChannel(RATE).update(sideband="lower"), "sideband is fixed"),
        (lambda: Channel(RATE, timeline=[{"time": 0, "clock_error": 1}]), "cannot follow"),
        (lambda: Channel(RATE, clock_error=5).process_with_gains([1]), "no gain outputs"),
        (lambda: ionosim.channel(RATE, clock_error=5, gain_outputs=True), "no gain outputs"),
        (
            lambda: sweep(reference_modem("bpsk", 100), {"ssb_filter": ["5:9"]}, workers=1),
            "for audio",
        ),
    ],
)
def test_what_the_radios_cannot_do_is_refused(action, reason):
    with pytest.raises(ParameterError, match=reason):
        action()


def test_a_reference_modem_says_that_it_meets_no_clock_error():
    with pytest.warns(IonosimWarning, match="handed the timing"):
        document = sweep(reference_modem("fsk", 100), {"clock_error": [1e4]}, bits=9e3, workers=1)
    assert document["points"][0]["errors"] == 0


@pytest.mark.parametrize("make_copy", COPIES)
@pytest.mark.parametrize("kind", KINDS)
def test_a_copy_carries_on_with_the_same_samples(kind, make_copy):
    """At the start, in a crossfade, with an update that waits, and after a gap."""
    chain = Chain(RATE, seed=1, **KINDS[kind])
    chain.on_change = lambda: None
    for action in (
        lambda: None,
        lambda: (chain.process(signal_for(chain, 1500)), chain.update(doppler_shift=30)),
        lambda: (chain.process(signal_for(chain, 21)), chain.update(doppler_shift=-7, snr=20)),
        lambda: (chain.process(signal_for(chain, 700)), chain.skip(12345)),
    ):
        action()
        twin, signal = make_copy(chain), signal_for(chain, 2500, seed=1)
        further = make_copy(chain)
        assert np.array_equal(twin.process(signal), further.process(signal))
        assert twin.position == chain.position + 2500
    assert np.array_equal(make_copy(chain).process(signal), chain.process(signal))


@given(st.lists(st.tuples(st.integers(0, 300), st.floats(0.1, 50), st.floats(0, 0.4)), max_size=4))
def test_a_pickle_agrees_with_its_original_after_any_changes(changes):
    channel = Channel(RATE, paths=[{"doppler_spread": 5}], latency=64, seed=1)
    for count, spread, delay in changes:
        channel.process(white(count))
        channel.update(paths=[{"doppler_spread": spread, "delay": delay, "doppler_shift": spread}])
    twin, signal = pickle.loads(pickle.dumps(channel)), white(4000)
    assert np.array_equal(twin.process(signal), channel.process(signal))


def test_a_pickle_carries_on_in_another_process_without_its_files(tmp_path):
    scenario = tmp_path / "radios.yaml"
    scenario.write_text(RADIOS + "\nsnr: 10\npreset: ccir-poor")
    channel = AudioChannel(RATE, scenario=scenario)
    channel.process(tone(500))
    scenario.unlink()
    program = "import pickle, sys; print(pickle.load(sys.stdin.buffer).process([1] * 99).tolist())"
    done = subprocess.run(
        [sys.executable, "-c", program], input=pickle.dumps(channel), capture_output=True
    )
    assert json.loads(done.stdout) == channel.process([1] * 99).tolist()


@pytest.mark.parametrize("make_copy", COPIES)
@pytest.mark.parametrize(
    "make", [lambda: ClockError(300), lambda: CrossModulation(RATE, depth=0.2)]
)
def test_the_other_stages_are_copied_and_rewound_too(make, make_copy):
    stage, signal = make(), 1 + white(999) / 4
    first = stage.process(signal)
    assert np.array_equal(make_copy(stage).process(signal), stage.process(signal))
    stage.seek(0)
    assert np.array_equal(stage.process(signal), first)


@pytest.mark.parametrize(
    "stage",
    [
        *(Chain(RATE, **keywords) for keywords in KINDS.values()),
        Channel(RATE, gamma2="inf", snr=3),
        AudioChannel(RATE, "lower", (300, 3000), doppler_shift=9),
        ClockError(20),
        CrossModulation(RATE, depth=0.2),
    ],
    ids=lambda stage: type(stage).__name__,
)
def test_repr_and_given_make_a_stage_again(stage):
    signal = white(999).real if getattr(stage, "audio", False) else white(999)
    rate = [stage.sample_rate] if hasattr(stage, "sample_rate") else []
    twins = eval(repr(stage)), type(stage)(*rate, **stage.given)
    expected = stage.process(signal)
    assert all(np.array_equal(twin.process(signal), expected) for twin in twins)


@pytest.mark.parametrize(
    ("make", "name", "advice"),
    [
        (lambda: Channel(RATE), "snr", r"update\(snr=...\)"),
        (lambda: Chain(RATE), "headroom", "make a new Chain"),
        (lambda: AudioChannel(RATE), "sideband", "make a new AudioChannel"),
        (lambda: ClockError(1), "ppm", "make a new ClockError"),
        (lambda: CrossModulation(RATE), "depth", "update"),
        (lambda: ionosim.channel(RATE), "snr", "update"),
        (lambda: ionosim.cross_modulation(RATE), "depth", "update"),
    ],
)
def test_assigning_to_a_keyword_is_refused(make, name, advice):
    with pytest.raises(AttributeError, match=advice):
        setattr(make(), name, 0)


def test_a_label_with_a_links_name_is_kept_with_a_warning():
    channel = Channel(RATE)
    with pytest.warns(IonosimWarning, match="frequency does not change the signal"):
        channel.frequency = 7e6
    assert channel.frequency == 7e6


def test_help_and_mypy_know_the_keywords(tmp_path):
    assert {"snr", "sigma_phi", "distance"} < inspect.signature(Channel).parameters.keys()
    (tmp_path / "user.py").write_text("""from ionosim import AudioChannel, Channel, calculate_link
channel = Channel(48e3, preset="ccir-poor", snr="10 dB", interferers=[(1e3, -3)])
AudioChannel(8e3, "lower", link="hf", distance=2e6, frequency=9e6).update(state="polar")
Channel(48e3, snrr=10)
Channel(48e3, snr=[10])
channel.update(doppler_spectrum="jakes")
channel.snr = 0
calculate_link("hf", distanse=2e6)
""")
    root = Path(__file__).resolve().parents[2]
    command = [sys.executable, "-m", "mypy", tmp_path / "user.py"]
    report = subprocess.run(command, cwd=root, capture_output=True, text=True).stdout
    lines = [line.split(":")[1] for line in report.splitlines() if ": error:" in line]
    assert lines == ["4", "5", "6", "7", "8"], report
