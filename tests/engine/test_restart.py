"""restart, state_at and frozen: the channel at a time, apart from the stream."""

import numpy as np
import pmt
import pytest
from gnuradio import ionosim

from ionosim import AudioChannel, Channel
from ionosim._util.console import keywords_of
from ionosim.stations import Air

RATE = 8000
PASS = {"link": "sat", "frequency": 1e8, "orbit_height": 8e5, "peak_elevation": 60, "beta": 0}
DAY = {"link": "circuit", "tx": "IO91", "rx": "JO62", "date": "2024-03-15T04:00", "r12": 100}
DAY |= {"frequency": 7e6, "time_span": "6h", "time_compression": 3600}


def ramp(name, first, last, seconds=1):
    return [{"time": 0, name: first}, {"time": seconds, name: last}]


def carrier(channel, seconds):
    return channel.process(np.ones(round(seconds * RATE), np.complex64))


def frequency(signal):
    return np.angle(signal[1:] * signal[:-1].conj()) * RATE / 2 / np.pi


@pytest.mark.parametrize("method", ["process", "apply"])
def test_a_timeline_and_its_drift_start_again_at_the_next_sample(method):
    frames = [{"time": t, "gains_db": [-9 * t], "doppler_rate": 40 * t} for t in (0, 1)]
    channel = Channel(RATE, timeline=frames, delays=[0], normalize=False)
    run, late = getattr(channel, method), channel.latency if method == "process" else 0
    first = run(np.ones(12345))[late:]
    channel.restart()
    assert channel.parameters["gains_db"] == (0,)
    second = run(np.ones(12345))[late:]
    assert np.abs(second[100:]) == pytest.approx(np.abs(first[100:]), abs=1e-4)
    assert frequency(second)[100:] == pytest.approx(frequency(first)[100:], abs=0.01)
    assert channel.state_at(12345 / RATE + 0.5).parameters["doppler_rate"] == pytest.approx(20)
    assert channel.state_at(0.8).parameters["doppler_rate"] == pytest.approx(32)
    channel.seek(0)
    assert run(np.ones(12345))[late:] == pytest.approx(first, abs=1e-5)


def test_the_fading_goes_on_and_a_later_change_keeps_the_new_start():
    keywords = {"doppler_spread": 3, "seed": 1}
    channel = Channel(RATE, timeline=ramp("snr", 200, 300), **keywords)
    pieces = [carrier(channel, 1.5)]
    channel.restart()
    pieces.append(carrier(channel, 0.2))
    channel.update(keyed_db=-100)
    pieces.append(carrier(channel, 0.35))
    assert channel.parameters["snr"] == pytest.approx(250)
    steady = Channel(RATE, latency=channel.latency, **keywords)
    assert np.concatenate(pieces) == pytest.approx(carrier(steady, 2.05), abs=1e-4)


@pytest.mark.parametrize("link", [PASS | {"pass_doppler": True}, DAY])
def test_a_pass_or_a_day_that_has_ended_comes_again(link):
    channel = Channel(RATE, seed=1, **link)
    first, then = channel.link_report(), channel.state_at(2).profile
    channel.seek(round((channel.duration + 5) * RATE))
    carrier(channel, 0.1)
    assert channel.link_report() != first
    start = channel.position / RATE
    channel.restart()
    assert np.abs(carrier(channel, 0.05)[-100:]).min() > 0
    assert (channel.link_report(), channel.state_at(start + 2).profile) == (first, then)


def test_a_block_restarts_by_a_call_or_a_message_with_keywords():
    block = ionosim.channel(RATE, timeline=ramp("snr", 30, 0), signal_power=1)
    for restart in (
        block.restart,
        lambda: block.handle_params(pmt.to_pmt({"restart": True})),
        lambda: block.handle_params(pmt.cons(pmt.intern("restart"), pmt.from_long(1))),
        lambda: block.update(**keywords_of(["restart"])),
        lambda: block.handle_params(pmt.to_pmt({"restart": True, "doppler_shift": 3.0})),
    ):
        carrier(block.channel, 2)
        block.handle_params(pmt.to_pmt({"restart": False}))
        assert block.channel.parameters["snr"] == 0
        restart()
        assert block.channel.parameters["snr"] == 30
    assert block.channel.parameters["doppler_shift"] == 3


@pytest.mark.parametrize(("name", "values"), [("snr", (20, 100)), ("swept_db", (-100, 0))])
def test_stations_follow_a_timeline_on_time_also_after_a_restart(name, values):
    """Half of the change comes after half a crossfade. A level waits for the next 10 ms."""
    keywords = {"sweep_span": 1, "sweep_rate": 1, "signal_power": 0.5, "on_warning": None}
    air = Air("ab", RATE, timeline=[{"time": 0.5, name: v} for v in values], seed=1, **keywords)
    sent = np.zeros((2, RATE))
    sent[0] = np.cos(np.arange(RATE) * np.pi / 2) if name == "snr" else 0
    for _ in range(2):
        heard = np.abs(air.process(sent)[1, air.latency :])[200:]
        late = 200 + np.argmax(heard > heard.max() / 2) - 4040
        assert -4 <= late <= (80 if name == "snr" else 4)
        air.restart()


def test_state_at_changes_nothing_and_agrees_with_the_stream():
    channel = AudioChannel(RATE, timeline=ramp("snr", 30, 0, 3), signal_power=1, seed=1)
    state = channel.state_at("1.5 s")
    assert channel.state_at(1.55).parameters["snr"] == pytest.approx(14.5)
    assert (state.parameters["snr"], channel.parameters["snr"], channel.position) == (15, 30, 0)
    channel.process(np.zeros(round(1.55 * RATE)))
    assert (channel.profile, channel.disturbance) == (state.profile, state.disturbance)


@pytest.mark.parametrize("change", [{"doppler_shift": 1}, {"preset": "ccir-good"}])
def test_a_frozen_timeline_stays_frozen_under_a_change(change):
    frozen = Channel(RATE, timeline=ramp("snr", 30, 0), signal_power=1).frozen()
    frozen.update(**change)
    carrier(frozen, 2)
    assert (frozen.noise_power, frozen.duration) == (pytest.approx(1e-3), 0)
    frozen.update(snr=10)
    assert frozen.noise_power == pytest.approx(0.1)


def test_a_frozen_pass_stays_where_it_was_under_a_change():
    channel = Channel(RATE, pass_doppler=True, **PASS)
    channel.seek(250 * RATE)
    frozen, shift = channel.frozen(), channel.profile[0].frequency
    frozen.update(doppler_shift=1)
    frozen.skip(10**4 * RATE)
    assert frequency(carrier(frozen, 0.2)[800:]) == pytest.approx(shift + 1, abs=0.01)


@pytest.mark.parametrize(
    ("first", "changes"),
    [
        ({"doppler_rate": 10}, [{"doppler_rate": 0}, {"preset": "ccir-good"}]),
        ({"paths": [{"doppler_rate": 10}]}, [{"preset": "ccir-good"}]),
        ({"timeline": ramp("doppler_rate", 20, 0, 2)}, [{"timeline": None, "preset": "drm-3"}]),
        (
            {"link": "hf", "distance": 2e6, "frequency": 9e6, "doppler_rate": 10},
            [{"doppler_rate": 0, "when_closed": "mute"}, {"frequency": 4e7}, {"frequency": 9e6}],
        ),
    ],
)
def test_a_drift_stays_on_whatever_paths_come(first, changes):
    channel = Channel(RATE, latency=64, seed=1, on_warning=None, **first)
    channel.process(np.ones(2 * RATE + 64))
    for change in changes:
        channel.update(**change)
        carrier(channel, 0.1)
    steady = Channel(RATE, **channel.given).profile
    drifts = [
        now.frequency - own.frequency for now, own in zip(channel.profile, steady, strict=True)
    ]
    assert drifts == pytest.approx([20] * len(steady), abs=0.15)


def test_readouts_keep_the_shape_of_their_indices_if_asked():
    channel, times = Channel(RATE, preset="ccir-good", seed=1), 1000 * np.arange(12).reshape(3, 4)
    flat, shaped = channel.path_gains(times), channel.path_gains(times, keep_shape=True)
    assert (flat.shape, shaped.shape) == ((2, 12), (2, 3, 4))
    assert np.array_equal(shaped[:, 2, 1], channel.path_gains([9000])[:, 0])
    response = channel.frequency_response([0, 1, 2, 3, 4], times, keep_shape=True)
    assert response.shape == (3, 4, 5)
    assert response[..., 0] == pytest.approx(shaped.sum(axis=0), abs=1e-5)


def test_state_at_says_when_it_has_forgotten():
    channel = Channel(RATE, signal_power=1)
    for snr in range(40):
        channel.update(snr=snr)
        carrier(channel, 0.1)
    assert channel.state_at(2.05).parameters["snr"] == 20
    with pytest.warns(UserWarning, match="more than 32 live changes"):
        channel.state_at(0.05)


def test_a_seek_finds_a_drift_again_after_many_other_changes_or_says_that_it_cannot():
    channel = Channel(RATE, doppler_rate=10, signal_power=1)
    carrier(channel, 2)
    channel.update(doppler_rate=0)
    carrier(channel, 8)
    for step in range(40):
        channel.update(snr=200 + step)
        carrier(channel, 0.1)
    channel.seek(9 * RATE)
    assert frequency(carrier(channel, 0.1)) == pytest.approx(20, abs=0.01)
    for step in range(40):
        channel.update(doppler_rate=1 + step)
        carrier(channel, 0.1)
    with pytest.warns(UserWarning, match="a seek reaches back over more than 32"):
        channel.seek(9 * RATE)


def test_a_copy_that_is_frozen_in_mid_stream_still_crossfades():
    channel = Channel(RATE)
    last = carrier(channel, 0.1)[-1]
    frozen = channel.frozen()
    frozen.update(paths=[{"phase": 3}])
    assert np.abs(np.diff(carrier(frozen, 0.1), prepend=last)).max() < 0.06


def test_state_at_passes_by_the_keyframes_that_the_stream_passes_by():
    frames = [{"time": t, "doppler_shift": f} for t, f in ((0.4, 0), (0.5, 300), (0.6, 0), (3, 0))]
    channel = Channel(RATE, timeline=frames, timeline_step=1)
    assert not frequency(carrier(channel, 1)[400:]).any()
    assert channel.state_at(0.5).profile[0].frequency == 0


def test_a_restart_leaves_the_input_that_is_still_in_the_latency_alone():
    channel = Channel(RATE, timeline=ramp("doppler_shift", 0, 500), latency=500)
    carrier(channel, 2)
    channel.restart()
    found = frequency(carrier(channel, 0.1))
    assert (found[498], found[501]) == pytest.approx((500, 0), abs=0.2)
