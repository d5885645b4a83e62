"""Every method that may be called from any thread, at once. `./dev sanitize` finds races."""

import copy
import itertools
import os
import pickle
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from ionosim import Channel, CrossModulation, IonosimWarning, ParameterError
from ionosim.stages.ionosphere import Ionosphere
from support import in_pieces, white

SIGNAL = white(20000)


def together(*jobs):
    start = threading.Barrier(len(jobs))

    def repeat(job):
        start.wait()
        return [job(turn) for turn in range(40)]

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(repeat, jobs))


def test_a_channel_under_updates_jumps_and_readouts():
    channel = Channel(
        48e3, coherence_bw=5e3, dispersion_bw=2e3, snr=20, latency=4000, seed=1, threads=2
    )
    outputs, _, gains, _ = together(
        lambda _: channel.process(SIGNAL),
        lambda turn: channel.update(doppler_spread=1 + turn, dispersion_bw=2e3 + 100 * turn),
        lambda turn: channel.path_gains(np.arange(50) * turn),
        lambda turn: (channel.skip if turn % 2 else channel.seek)(1000 * turn),
    )
    assert 0.3 < np.mean(np.abs(outputs) ** 2) < 2
    assert np.isfinite(gains).all()


def test_channels_made_side_by_side_share_nothing_but_their_plans():
    def run(turn):
        return Channel(48e3, doppler_spread=9, dispersion_bw=300 + 50 * turn, seed=1).process(
            SIGNAL
        )

    assert np.array_equal(*together(run, run))


def test_cross_modulation_under_updates():
    effect = CrossModulation(48e3)
    outputs, _ = together(
        lambda _: effect.process(np.ones(len(SIGNAL)), 1 + 0.1 * SIGNAL),
        lambda turn: effect.update(depth=turn / 100, relaxation_rate=500 + turn),
    )
    assert 0 < np.abs(np.subtract(outputs, 1)).max() < 0.2


def test_jumps_from_another_thread_cost_no_piece_a_sample():
    channel = Channel(48e3, coherence_bw=5e3, latency=4000, seed=1)

    def jump(_):
        for _ in range(20):
            channel.skip(1000)
            channel.seek(0)

    lengths, _ = together(lambda _: {len(channel.process(SIGNAL)) for _ in range(5)}, jump)
    assert set.union(*lengths) == {len(SIGNAL)}


@pytest.mark.parametrize("threads", [2, 5])
@pytest.mark.parametrize(
    "keywords",
    [
        {"preset": "drm-3", "branches": 4, "snr": 10, "signal_power": "auto", "vd": 5},
        {"coherence_bw": 100, "doppler_rate": 9, "interferers": "1k:0"},
        {"coherence_bw": 30, "doppler_spread": 1e-3, "dispersion_bw": 900},
        {"link": "sat", "frequency": 4e8, "fading": "screen", "s4": 0.5, "spacing": 9},
        {"gamma2": 1, "timeline": [{"time": t, "delays": [t / 99], "snr": t} for t in (0, 1, 2)]},
    ],
)
def test_threads_give_the_same_bits(keywords, threads):
    signal = white(150000) * np.repeat(np.float32([1, 0, 3]), 50000)
    one, many = (
        Channel(48e3, seed=1, threads=n, on_warning=None, **keywords) for n in (1, threads)
    )
    wanted = np.array(one.process_with_gains(signal))
    assert np.array_equal(in_pieces(many.process_with_gains, signal, [7, 70001, 70500]), wanted)


def test_threads_are_started_and_fixed_and_a_forked_child_has_its_own():
    def count():
        return len(os.listdir("/proc/self/task"))

    before, keywords = count(), {"coherence_bw": 100, "seed": 1}
    channel = Channel(48e3, threads=3, **keywords)
    channel.process(SIGNAL)
    assert count() == before + 2
    with pytest.raises(ParameterError, match="threads = 3 is fixed"):
        channel.update(threads=2)
    wanted = Channel(48e3, **keywords).process(np.tile(SIGNAL, 2))[len(SIGNAL) :]
    if not (child := os.fork()):
        os._exit(not np.array_equal(channel.process(SIGNAL), wanted))
    assert os.waitpid(child, 0)[1] == 0


@pytest.fixture
def hasty_switches():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


@pytest.mark.usefixtures("hasty_switches")
@pytest.mark.parametrize(
    "keywords",
    [
        {"doppler_rate": 50, "phase_noise": 20, "agc": "data", "keyed_db": -9, "clock_error": 90},
        {"coherence_bw": 900, "timeline": [{"time": t, "doppler_spread": 1 + t} for t in (0, 9)]},
    ],
)
def test_threads_give_the_samples_of_a_serial_run(keywords, monkeypatch):
    def make():
        return Channel(8e3, snr=20, signal_power="auto", seed=1, on_warning=None, **keywords)

    # A change comes under the lock, so this is where it came, and in which order.
    follow, landed, asked = Ionosphere.follow, [], threading.local()
    monkeypatch.setattr(
        Ionosphere,
        "follow",
        lambda stage, *rest: (landed.append((stage.position, asked.change)), follow(stage, *rest)),
    )
    channel, piece = make(), SIGNAL[:160]

    def change(own):
        asked.change = own
        channel.update(**own) if own else channel.restart()

    def stream(_):
        outputs = [channel.process(piece) for _ in range(6)]
        time.sleep(0.002)
        return outputs

    def copied(turn):
        twin = pickle.loads(pickle.dumps(channel)) if turn % 2 else copy.deepcopy(channel)
        return twin.position, twin.given, twin.process(piece)

    outputs, _, _, copies, _ = together(
        stream,
        lambda turn: change({"doppler_rate": turn - 20, "doppler_shift": turn}),
        lambda turn: change({"snr": turn, "keyed_db": -turn} if turn % 9 else {}),
        copied,
        lambda turn: (channel.path_gains(channel.position + np.arange(-99, 99)), channel.outage),
    )
    monkeypatch.undo()
    assert len(landed) == 80
    assert len({position for position, _ in landed}) > 5

    serial, possible = make(), {}
    for output in itertools.chain(*outputs, [None]):
        found = possible[serial.position] = [copy.deepcopy(serial)]
        for _, own in filter(lambda entry: entry[0] == serial.position, landed):
            serial.update(**own) if own else serial.restart()
            found.append(copy.deepcopy(serial))
        assert output is None or np.array_equal(serial.process(piece), output)
    for position, given, output in copies:
        alike = (twin for twin in possible[position] if twin.given.keys() == given.keys())
        assert any(np.array_equal(copy.deepcopy(twin).process(piece), output) for twin in alike)


@pytest.mark.usefixtures("hasty_switches")
def test_a_drift_makes_no_step_under_updates_from_another_thread():
    channel, ones = Channel(8e3, doppler_rate=2), np.ones(20000, np.complex64)
    outputs, _ = together(
        lambda _: channel.process(ones), lambda turn: channel.update(doppler_rate=(-1) ** turn * 2)
    )
    signal = np.concatenate(outputs).astype(complex)
    hertz = np.angle(signal[1:] * signal[:-1].conj()) * 8e3 / 2 / np.pi
    assert np.abs(np.diff(hertz)).max() < 0.01


@pytest.mark.timeout(60)
def test_a_listener_may_update_while_another_thread_does():
    frames = [{"time": time, "doppler_spread": 1 + time} for time in (0, 99)]
    channel, within = Channel(8e3, timeline=frames, seed=1, on_warning=None), threading.local()

    def listen():
        if not getattr(within, "update", False):
            within.update = True
            channel.update(doppler_shift=channel.position % 7)
            within.update = False

    channel.on_change = listen
    outputs, _ = together(
        lambda _: channel.process(SIGNAL[:2000]), lambda turn: channel.update(snr=turn)
    )
    assert np.shape(outputs) == (40, 2000)
    assert channel.parameters.keys() >= {"snr", "doppler_shift"}


@pytest.mark.parametrize(
    ("keywords", "is_said"), [({"snr": 9}, True), ({"snr": 9, "seed": 1}, False), ({}, False)]
)
def test_a_seed_that_was_drawn_before_a_fork_draws_a_warning(keywords, is_said):
    channel = Channel(8e3, **keywords)
    if not (child := os.fork()):
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always", IonosimWarning)
            for _ in range(2):
                channel.process(SIGNAL)
        os._exit(sum("the same fades and noise" in str(each.message) for each in said))
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == is_said


@pytest.mark.timeout(60)
def test_a_child_that_is_forked_beside_a_running_stream_can_use_the_channel():
    channel = Channel(48e3, coherence_bw=300, seed=1)

    def fork(_):
        if not (child := os.fork()):
            os._exit(len(channel.process(SIGNAL[:7])))
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])

    assert set(together(lambda _: channel.process(SIGNAL), fork)[1]) == {7}
