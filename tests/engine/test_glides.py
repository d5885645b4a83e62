"""Delays, layers and passes that move, against closed forms; and seeks and readouts among them."""

import copy
import itertools
from concurrent.futures import ThreadPoolExecutor
from threading import current_thread, main_thread

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize

from ionosim import Channel, Link, Path, Real, register_link
from ionosim.config import settings as settings_module
from ionosim.config.link_registry import LINKS
from ionosim.links.satellite.link import SatelliteLink
from support import white

RATE = 8000
C = 299792458


def ramp(name, first, last, seconds):
    return [{"time": 0, name: first}, {"time": seconds, name: last}]


def tone(hertz, seconds):
    return np.exp(2j * np.pi * hertz * np.arange(round(seconds * RATE)) / RATE)


@pytest.mark.parametrize("hertz", [-3100, 700])
@pytest.mark.parametrize("latency", [None, 30])
def test_a_moving_delay_stretches_the_signal(hertz, latency):
    timeline = ramp("delays", [0.0], [0.05], 2)
    output = Channel(RATE, timeline=timeline, latency=latency).apply(tone(hertz, 2.5))
    time = np.arange(len(output)) / RATE
    wanted = np.exp(2j * np.pi * hertz * (time - np.interp(time, [0, 2], [0, 0.05])))
    assert np.abs(output - wanted)[50:-50].max() < 1e-3


@pytest.mark.parametrize(
    ("first", "last"),
    [
        ({"delays": [0]}, {"delays": [0.5e-3]}),
        ({"delays": [3.3e-3]}, {"delays": [0.1e-3]}),
        ({"dispersion_bw": 1000, "latency": 400}, {"dispersion_bw": 600}),
    ],
)
def test_a_slider_on_delay_or_dispersion_does_not_cancel_a_tone(first, last):
    """A plain crossfade would take 1 kHz down to a half or less."""
    channel, signal = Channel(RATE, **first), tone(1000, 0.3)
    channel.process(signal[:1000])
    channel.update(**last)
    assert np.abs(channel.process(signal[1000:])) == pytest.approx(1, abs=0.02)


def test_a_delay_with_no_room_to_slide_moves_through_a_row_of_filters():
    timeline = ramp("delays", [10 / RATE], [20 / RATE], 1)
    output = Channel(RATE, timeline=timeline, latency=14).apply(tone(3000, 1))
    wanted = tone(3000 * (1 - 10 / RATE), 1) * np.exp(-2j * np.pi * 3000 * 10 / RATE)
    assert np.abs(output - wanted)[50:-50].max() < 3e-3


def test_two_ends_that_each_fit_the_latency_still_glide():
    frames = [
        {"time": 0, "coherence_bw": 100, "dispersion_bw": 1e5},
        {"time": 0.1, "coherence_bw": 1e5, "dispersion_bw": 1500},
    ]
    tight, roomy = (Channel(RATE, timeline=frames, seed=1, latency=n) for n in (38, 999))
    assert tight.apply(np.ones(2000))[99:-99] == pytest.approx(
        roomy.apply(np.ones(2000))[99:-99], abs=2e-3
    )


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("base_height", 250e3, 251e3),
        ("half_thickness", 1e5, 1.1e5),
        ("critical_frequency", 7e6, 6.8e6),
    ],
)
def test_a_modes_phase_follows_its_phase_path(name, first, last):
    """The phase path is the integral of the refractive index, along the ray that makes it least."""
    distance, frequency = 1000e3, 6e6

    def phase_path(base_height=250e3, half_thickness=1e5, critical_frequency=7e6):
        def along(angle):
            heights = np.linspace(0, half_thickness, 200001)
            plasma = (critical_frequency / frequency) ** 2 * (
                1 - (1 - heights / half_thickness) ** 2
            )
            inside = integrate.trapezoid(
                np.sqrt(np.maximum(np.cos(angle) ** 2 - plasma, 0)), heights
            )
            below = base_height + distance**2 / 8 / 6370e3
            return distance * np.sin(angle) + 2 * (below * np.cos(angle) + inside)

        return -optimize.minimize_scalar(
            lambda a: -along(a), bounds=(0.8, 1.3), method="bounded"
        ).fun

    link = {"link": "hf", "distance": distance, "frequency": frequency, "beta": 0}
    gains = Channel(RATE, timeline=ramp(name, first, last, 20), **link).path_gains(
        np.arange(0, 21 * RATE, 40)
    )
    cycles = np.unwrap(np.angle(gains[0]))[-1] / 2 / np.pi
    assert cycles == pytest.approx(
        (phase_path() - phase_path(**{name: last})) * frequency / C, rel=2e-3
    )


def test_the_phase_of_a_whole_pass_is_its_range_and_is_derived_seldom(monkeypatch):
    derived, profile = [], SatelliteLink.profile
    monkeypatch.setattr(SatelliteLink, "profile", lambda link: derived.append(1) or profile(link))
    link = {
        "link": "sat",
        "frequency": 437e6,
        "orbit_height": 800e3,
        "peak_elevation": 90,
        "beta": 0,
    }
    channel = Channel(48e3, pass_doppler=True, **link)
    samples = np.arange(0, int(channel.duration) * 48000, 480007)
    orbit, earth = 7170e3, 6370e3
    angles = np.sqrt(3.986004418e14 / orbit**3) * (samples / 48e3 - channel.duration / 2)
    ranges = np.sqrt(earth**2 + orbit**2 - 2 * earth * orbit * np.cos(angles))
    wanted = np.exp(-2j * np.pi * (ranges - ranges[0]) * 437e6 / C)
    assert np.abs(np.angle(channel.path_gains(samples)[0] / wanted)).max() < 0.3  # of 2·10⁷
    assert len(derived) < channel.duration / 0.1 / 5


def test_noise_on_a_timeline_leaves_the_paths_alone(monkeypatch):
    link = {"link": "sat", "frequency": 137e6, "state": "polar", "seed": 1}
    frames = [{"time": n / 7, "snr": 200 + n % 2} for n in range(15)]
    channel, fixed = Channel(RATE, timeline=frames, **link), Channel(RATE, **link)
    monkeypatch.delattr(SatelliteLink, "profile")
    assert channel.apply(white(20000)) == pytest.approx(fixed.apply(white(20000)), abs=1e-6)


def test_a_keyframe_between_two_steps_is_met():
    frames = [
        {"time": time, "gains_db": [gain]} for time, gain in ((0.12, 0), (0.14, -20), (0.16, 0))
    ]
    output = Channel(RATE, delays=[0], normalize=False, timeline=frames).apply(np.ones(1600))
    assert output[[960, 1120, 1280]] == pytest.approx([1, 0.1, 1], abs=1e-4)


@pytest.mark.parametrize(
    ("others", "step"), [([0.995], None), ([0.99, 0.994, 0.998, 1.002], None), ([0.4], 0.7)]
)
def test_a_jump_keeps_its_time_beside_other_keyframes(others, step):
    frames = [{"time": time, "snr": 200} for time in others]
    frames += [{"time": time, "doppler_shift": hertz} for time, hertz in ((1, 0), (1, 50), (2, 50))]
    frames.sort(key=lambda frame: frame["time"])
    output = Channel(RATE, timeline=frames, timeline_step=step).apply(np.ones(2 * RATE))
    assert output == pytest.approx(np.append(np.ones(RATE), tone(50, 1)), abs=1e-4)


@pytest.mark.parametrize("times", [(1, 1, 1.003, 1.003), (1, 1.002, 1.004, 1.006)])
def test_an_event_too_short_to_follow_draws_a_warning(times):
    frames = [{"time": t, "s4": s4} for t, s4 in zip(times, (0, 1, 1, 0), strict=True)]
    with pytest.warns(UserWarning, match="faster than it can be followed, first near 1.0"):
        Channel(RATE, timeline=frames)
    smooth, said = [{"time": n / 1000, "s4": n / 200} for n in range(200)], []
    Channel(RATE, timeline=smooth, on_warning=said.append)
    assert not said


def test_a_readout_neither_holds_the_stream_up_nor_changes_it(monkeypatch):
    frames = [{"time": n, "doppler_spread": 1 + n % 2} for n in range(120)]
    read, unread = (Channel(RATE, timeline=frames, seed=1) for _ in range(2))
    make_path, passed = settings_module.make_path, []

    def stream_meanwhile(values, branches):
        if (
            values.get("doppler_spread") == 1.5
            and len(passed) < 3
            and current_thread() is main_thread()
        ):
            with ThreadPoolExecutor(1) as pool:
                passed.append(pool.submit(read.process, np.ones(9)).result(20))
        return make_path(values, branches)

    read.process(np.ones(900))
    monkeypatch.setattr(settings_module, "make_path", stream_meanwhile)
    read.path_gains([115 * RATE])
    assert len(passed) == 3
    for channel in (read, unread):
        channel.seek(115 * RATE)
    assert np.array_equal(read.apply(np.ones(99)), unread.apply(np.ones(99)))


def test_a_short_opening_in_a_long_sweep_is_found():
    link = {"link": "hf", "distance": 3900e3, "beta": 0, "when_closed": "mute"}
    channel = Channel(100, timeline=ramp("frequency", 1e6, 50e6, 490), **link)
    frequencies = np.arange(17e6, 24e6, 0.4e6)
    is_open = [Channel(100, frequency=f, **link).outage is None for f in frequencies]
    assert 0 < sum(is_open) < len(is_open) / 2
    gains = channel.path_gains(np.round((frequencies - 1e6) / 1e3).astype(int))[0]
    assert (np.abs(gains) > 0.5).tolist() == is_open


def test_a_link_of_another_package_is_looked_at_in_every_step():
    @register_link
    class Beacon(Link):
        kind, fields, scalable = "beacon", (Real("period", "", "s", 0, 9, default=1.0),), False

        @classmethod
        def duration(cls, values):
            return 63.95

        def profile(self):
            return (Path(gain=2 + np.sin(2 * np.pi * (self.time or 0))),)

    try:
        gains = Channel(RATE, link="beacon").path_gains([1600, 4800])[0]
    finally:
        del LINKS["beacon"]
    assert gains == pytest.approx(2 + np.sin(2 * np.pi * np.array([0.2, 0.6])), abs=1e-5)


MOVING = {
    "seed": 1,
    "snr": 20,
    "latency": 300,
    "timeline": [
        {"time": 0, "doppler_spread": 1, "doppler_shift": 5, "delays": [0, 1e-3], "s4": 0.2},
        {"time": 0.21, "doppler_spread": 9, "delays": [0, 2.1e-3], "coherence_bw": 400},
        {"time": 0.3, "doppler_shift": -9, "s4": 0.9, "coherence_bw": 300},
        {"time": 0.3, "s4": 0.5},
    ],
}


@pytest.mark.parametrize("position", [0, 1234, 2710, 9000])
def test_a_seek_lands_on_the_fading_that_the_stream_would_have_met(position):
    ones, channel = np.ones(12000), Channel(RATE, **MOVING)
    whole = channel.process(ones)
    for sought in (channel, Channel(RATE, **MOVING)):
        sought.seek(position)
        assert sought.process(ones[position:])[600:] == pytest.approx(
            whole[position + 600 :], abs=1e-5
        )


def test_a_frozen_copy_goes_on_from_the_same_fade_at_the_rate_in_force():
    channel = Channel(RATE, timeline=ramp("doppler_spread", 1, 5, 2), latency=0, seed=1)
    channel.process(np.ones(RATE + 1))
    # In its first second it has come as far as a spread of 1 Hz would in two.
    steady = Channel(RATE, doppler_spread=1, seed=1).path_gains(2 * RATE + 3 * np.arange(1, 9000))
    assert channel.frozen().process(np.ones(8999)) == pytest.approx(steady[0], abs=3e-3)


def test_a_far_seek_in_a_long_timeline_draws_anew_and_a_rewind_repeats():
    frames = [{"time": n, "doppler_spread": 1 + n % 2} for n in range(3000)]
    channel, ones = Channel(RATE, timeline=frames, seed=1), np.ones(2000)
    first = channel.apply(ones)
    channel.seek(2900 * RATE)
    assert channel.apply(ones) == pytest.approx(
        channel.path_gains(2900 * RATE + np.arange(2000))[0]
    )
    channel.seek(0)
    assert np.array_equal(channel.apply(ones), first)


@settings(max_examples=12)
@given(
    st.lists(st.integers(0, 4000), max_size=8),
    st.lists(st.integers(1, 3999), max_size=3, unique=True),
)
def test_sliders_on_a_timeline_neither_click_nor_mind_chunking_or_a_copy(cuts, moves):
    def run(extra_cuts):
        channel, pieces = Channel(RATE, **MOVING | {"snr": None}), []
        for start, stop in itertools.pairwise(sorted({0, 4000, *moves, *extra_cuts})):
            if start in moves:
                channel.update(gains_db=[0, -(start % 9)], dispersion_bw=2000 + start)
            if start in extra_cuts:
                channel = copy.deepcopy(channel)
            pieces.append(channel.process_with_gains(np.ones(stop - start))[1])
        return np.concatenate(pieces), channel

    gains, channel = run([])
    assert np.array_equal(run(cuts)[0], gains)
    assert np.abs(np.diff(gains)).max() < 0.05
    assert channel.path_gains(np.arange(3700)).sum(axis=0) == pytest.approx(gains[300:], abs=1e-5)


def test_readouts_remember_packets_and_say_when_they_no_longer_do():
    said = []
    channel, packets = Channel(RATE, coherence_bw=3e3, seed=1, on_warning=said.append), []
    for number in range(40):
        channel.update(gamma2=number)
        packets.append(channel.apply(np.ones(500))[100:400])
    for number in (10, 39):
        inner = 500 * number + np.arange(100, 400)
        assert channel.path_gains(inner)[0] == pytest.approx(packets[number], abs=1e-4)
    assert not said
    channel.path_gains([100])
    assert "more than 32 live changes" in said[0]
