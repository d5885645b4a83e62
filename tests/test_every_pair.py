"""Every feature and every pair of them, through every front end, against one plain channel.

Three bursts are sent, with a short gap and a long one, and a live change. The plain channel gets
them as one signal with silence in its gaps, and is itself held against theory.
"""

import copy
import itertools
import os
import pickle
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ionosim
from scipy import stats

from flowgraphs import Log
from ionosim import Chain, ClockError, ParameterError
from ionosim.ber.burst import Burst
from ionosim.ber.modem import Count, Modem
from ionosim.ber.plan import plan_job
from ionosim.ber.timing import Timing
from ionosim.config import keyword_table
from ionosim.stations import Air
from support import FALSE_ALARM, in_pieces

pytestmark = pytest.mark.filterwarnings("ignore::ionosim.IonosimWarning")
RATE, PITCH = 8000, 1500
RELEASED = Path(__file__).parent / "released"


def timeline(**columns):
    times = (0, 0.3, 0.9)
    rows = zip(times, *columns.values(), strict=True)
    return {"timeline": [dict(zip(("time", *columns), row, strict=True)) for row in rows]}


# A new keyword joins by a line here, or by a place in one.
FEATURES = {
    "audio": {"audio": True},
    "lower sideband": {"audio": True, "sideband": "lower", "ssb_filter": (300, 2700)},
    "preset": {"preset": "ccir-poor"},
    "scenario": {"scenario": RELEASED / "paths-v1.yaml"},
    "echoes": {"delays": [0, 1.3e-3], "gains_db": [0, -9], "normalize": False},
    "paths": {"paths": [{"doppler_shift": 250}, {"delay": 1e-3, "gain_db": -40}]},
    "selective": {"gamma2": 9, "coherence_bw": 1000, "doppler_spread": 1},
    "dispersion": {"dispersion_bw": 2000, "latency": 200},
    "shift": {"doppler_shift": -200},
    "drift": {"doppler_rate": 100},
    "branches": {"branches": 2, "branch_correlation": 0.5, "threads": 2},
    "slow fading": {"slow_fading": 2, "slow_fading_time": 0.5},
    "auto": {"signal_power": "auto"},
    "real noise": {"snr": None, "received_power": -75, "noise_frequency": 1e7, "noise_bw": None},
    "impulses": {"vd": 3, "interferers": "600:-5"},
    "pulsed": {"pulsed_db": -20, "pulse_offset": 3000, "pulse_period": 0.1, "pulse_width": 0.02},
    "swept": {"swept_db": -10, "sweep_offset": 2600, "sweep_span": 100, "sweep_rate": 100},
    "recorded": {"interference_file": RELEASED / "run-v1.sigmf-meta", "recorded_db": -20},
    "amplifier": {"amplifier_backoff": 2, "amplifier_smoothness": 3},
    "alc": {"alc_overshoot": 3, "alc_attack": 0.005, "alc_release": 0.1},
    "agc": {"agc": "data", "agc_attack": 0.005, "agc_release": 0.05, "agc_max_gain": 40},
    "phase noise": {"phase_noise": 1, "phase_noise_bw": 50},
    "clock": {"clock_error": 500},
    "bypass": {"bypass": True},
    "snr timeline": timeline(snr=(25, 12, 18)),
    "drift timeline": timeline(doppler_rate=(0, 300, -100)),
    "spread timeline": timeline(doppler_spread=(1, 3, 2)),
    "delay timeline": timeline(delays=([0, 1e-3], [0, 1.2e-3], [1e-4, 1.4e-3])),
    "level timeline": {"keying_offset": 500} | timeline(keyed_db=(-20, -10, -15)),
    "power timeline": {"timeline_step": 0.05} | timeline(signal_power=(1, 2, 0.5)),
    "hf": {"link": "hf", "distance": 2e6, "frequency": 9e6, "modes": "1F 2F", "vertical_speed": 5},
    "pass": {"link": "sat", "frequency": 1e8, "s4": 0.1, "orbit_height": 8e5, "pass_doppler": True}
    | {"peak_elevation": 60, "min_elevation": 59, "when_closed": "mute", "drift_speed": 100},
    "replay": {"replay": RELEASED / "gains-v1.sigmf-meta", "replay_start": 0.5},
}
USUAL = {"snr": 20, "noise_bw": 3000, "signal_power": 1, "seed": 1}
CHANGE = {"snr": 15, "noise_bw": 3000, "doppler_shift": 40, "doppler_rate": 0}
REFINEMENTS = {"noise_environment", "keying_speed", *keyword_table.FADING_NAMES}
"""These reach the stream only as another value of a keyword above."""
SHORT_GAP, LONG_GAP = 40, 2400
TOLERANCE = 2e-3


@dataclass
class Case:
    keywords: dict

    def __post_init__(self):
        model = self.chain()
        self.audio, self.latency, self.branches = model.audio, model.latency, model.branches
        before = list(itertools.takewhile(lambda s: not hasattr(s, "engine"), model.stages))
        self.own_latency = model.stages[len(before)].latency
        # The second burst ends on a keyframe, where a change need not wait for its crossfade.
        end = 2400 + sum(stage.latency for stage in before)
        self.bursts = [(0, 1000), (1000 + SHORT_GAP, end), (end + LONG_GAP, end + LONG_GAP + 2400)]
        self.is_sent = np.zeros(self.bursts[-1][1], bool)
        for start, end in self.bursts:
            self.is_sent[start:end] = True
        # Of one power in every sample, so that a meter finds the same wherever it looks.
        symbols = np.random.default_rng(0).choice([1, -1, 1j, -1j], len(self.is_sent))
        chips = symbols.real + symbols.imag if self.audio else symbols
        self.signal = (chips * self.is_sent).astype(model.sample_type)
        self.change_in_burst = self.bursts[2][0] + 700

    def chain(self, **others):
        chain = Chain(RATE, on_warning=None, **self.keywords | others)
        chain.measure(np.ones(500))
        return chain

    def plain(self, change_at=None, signal=None, **others):
        """Aligned with the input, before the sample clock, and with a row for each branch."""
        chain = self.chain(clock_error=None, **others)
        signal = np.pad(self.signal if signal is None else signal, (0, chain.latency))
        first = chain.process(signal[:change_at])
        chain.update(**{name: others.get(name, value) for name, value in CHANGE.items()})
        rest = chain.process(signal[first.shape[-1] :])
        return np.atleast_2d(np.hstack([first, rest]))[:, chain.latency :]

    def clocked(self, rows):
        clock = ClockError(self.keywords.get("clock_error", 0))
        return np.hstack(list(clock.apply_chunks([rows]))) if clock.ratio != 1 else rows

    def tone(self):
        carrier = np.exp(2j * np.pi * PITCH / RATE * np.arange(len(self.is_sent))) * self.is_sent
        return np.sqrt(2) * carrier.real if self.audio else carrier

    def value(self, name, times, change_time):
        """That of a keyword, from the tables above alone."""
        if column := [(f["time"], f[name]) for f in self.keywords.get("timeline", ()) if name in f]:
            return np.interp(times, *zip(*column, strict=True))
        first = {None: 0, "auto": 1}.get(given := self.keywords.get(name), given)
        return np.where(times < change_time, first, CHANGE.get(name, first))

    def frames_without(self, name):
        frames = [
            {k: v for k, v in f.items() if k != name} for f in self.keywords.get("timeline", ())
        ]
        return frames if frames and len(frames[0]) > 1 else None

    def block_keywords(self):
        return {name: value for name, value in self.keywords.items() if name != "audio"}


def merged(one, other):
    keywords = USUAL | FEATURES[one] | FEATURES[other]
    if all(frames := [FEATURES[name].get("timeline") for name in (one, other)]):
        keywords["timeline"] = [a | b for a, b in zip(*frames, strict=True)]
    return keywords


def test_the_features_hold_every_keyword():
    frames = [frame for own in FEATURES.values() for frame in own.get("timeline", ())]
    named = {name for own in (USUAL, *FEATURES.values(), *frames) for name in own}
    assert {field.name for field in keyword_table.FIELDS} - named - REFINEMENTS == set()


@pytest.mark.parametrize(
    "pair", list(itertools.combinations_with_replacement(FEATURES, 2)), ids=" + ".join
)
def test_all_front_ends_agree(pair, monkeypatch):
    try:
        case = Case(merged(*pair))
    except ParameterError as error:
        if pair[0] == pair[1] or not re.search(
            "contradict|holds IQ|one antenna|needs link", str(error)
        ):
            raise
        return  # it is right to refuse such a pair
    for check in (in_theory, by_process, by_apply, in_the_block, in_bursts, on_the_air):
        check(case)
    in_a_sweep(case, monkeypatch)


def assert_same(found, wanted, tolerance=TOLERANCE):
    found = np.atleast_2d(found)
    assert found.shape == wanted.shape
    assert np.abs(found - wanted).max() < tolerance


def assert_power(measured, theory, freedom):
    """Within the chi-square interval for so many degrees of freedom."""
    low, high = np.array(stats.chi2.interval(1 - FALSE_ALARM, freedom)) / freedom
    assert low < measured / theory < high


def pitch_of(rows, near):
    """The mean frequency of the power within 100 Hz of `near`."""
    powers = np.abs(np.fft.fft(rows[0] * np.hanning(rows.shape[1]), RATE)) ** 2
    bins = np.arange(round(near) - 100, round(near) + 100)
    return np.average(bins, weights=powers[bins] ** 2)


def in_theory(case):
    """The frequency of a tone in the last burst, and the noise in the long gap."""
    gap, last = case.bursts[1][1], case.bursts[2][0]
    heard = case.plain(gap + case.own_latency, case.tone())
    if case.keywords.get("bypass"):
        assert_same(heard, np.tile(case.tone(), (case.branches, 1)), 1e-6)
        return
    times = np.arange(last + 1200) / RATE
    drift = case.value("doppler_rate", times, 0.3).sum() / RATE
    steady = case.chain(
        doppler_shift=None, doppler_rate=None, timeline=case.frames_without("doppler_rate")
    )
    own = max(steady.state_at(times[-1]).profile, key=lambda path: path.gain).frequency
    sense = -1 if case.keywords.get("sideband") == "lower" else 1
    wanted = PITCH + sense * (own + CHANGE["doppler_shift"] + drift)
    # A second of fading with a spread of 3 Hz moves the mean by less than twice that.
    assert pitch_of(heard[:, last + 600 : last + 1800], wanted) == pytest.approx(wanted, abs=6)

    if not (case.chain().impairments.keys() - {"amplifier_backoff", "alc_overshoot"}):
        times = np.arange(gap + 400, last - 400) / RATE
        snr, power = (case.value(name, times, 0.3) for name in ("snr", "signal_power"))
        noise = heard[0, gap + 400 : last - 400] / np.sqrt(power * 10 ** (-snr / 10))
        band = 2400 if "ssb_filter" in case.keywords else RATE / 2 if case.audio else RATE
        if "vd" not in case.keywords:
            assert_power(np.mean(np.abs(noise) ** 2), band / 3000, 2 * len(times) * band / RATE)


def without_gaps(case, change_at):
    """What a stream gives that skips the gaps, as far as it has come out by its end."""
    sent = case.plain(change_at)[:, case.is_sent]
    late = case.chain(clock_error=None).process(case.signal[: case.latency])
    stream = np.hstack([np.atleast_2d(late), sent])[:, : sent.shape[1]]
    ppm = case.keywords.get("clock_error")
    return ClockError(ppm).process(stream) if ppm else stream


def in_a_child(function):
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            with open(writer, "wb") as stream:
                pickle.dump(function(), stream)
        finally:
            os._exit(0)
    os.close(writer)
    with open(reader, "rb") as stream:
        result = pickle.load(stream)
    os.waitpid(child, 0)
    return result


def by_process(case):
    """In pieces, with a listener, and handed on to a copy, a pickle and a forked child."""
    (a, b), (c, d), (e, _), change = *case.bursts, case.change_in_burst
    chain, signal = case.chain(), case.signal
    chain.on_change = lambda: None
    pieces = [in_pieces(chain.process, signal[a:b], [1, 33, 700])]
    chain.skip(SHORT_GAP)
    chain = copy.deepcopy(chain)
    pieces.append(chain.process(signal[c:d]))
    chain.path_gains([10, 5000, 9000])
    chain.skip(LONG_GAP)
    pieces.append(chain.process(signal[e:change]))
    chain.update(**CHANGE)
    pieces.append(chain.process(signal[change : change + 30]))
    chain = pickle.loads(pickle.dumps(chain))
    pieces.append(in_a_child(lambda: chain.process(signal[change + 30 :])))
    assert_same(np.hstack(pieces), without_gaps(case, change))


def by_apply(case):
    chain = case.chain()

    def chunks():
        yield from np.split(case.signal[: case.change_in_burst], [5, 3000])
        chain.update(**CHANGE)
        yield case.signal[case.change_in_burst :]

    wanted = case.clocked(case.plain(case.change_in_burst))
    assert_same(np.hstack(list(chain.apply_chunks(chunks()))), wanted)
    chain = case.chain()
    first = chain.apply(case.signal)
    assert_same(first, case.clocked(case.plain()))
    chain.seek(0)
    assert np.array_equal(chain.apply(case.signal), first)


def run_twice(block, case, first, second, tags):
    """With the change between the two runs. `tags` has an offset, a key and a value for each."""
    kinds = ("f", "f") if case.audio else ("c", "c")
    source, sink = (
        getattr(blocks, f"vector_{end}_{kind}")
        for end, kind in zip(("source", "sink"), kinds, strict=True)
    )
    block.logger, rows = Log(), []
    block.channel.measure(np.ones(500))
    for samples, start in ((first, 0), (second, len(first))):
        own = [
            gr.tag_utils.python_to_tag((at - start, pmt.intern(key), pmt.to_pmt(value)))
            for at, key, value in tags
            if 0 <= at - start < len(samples)
        ]
        flowgraph, sinks = gr.top_block(), [sink() for _ in range(case.branches)]
        flowgraph.connect(source(samples, False, 1, own), block)
        for port, each in enumerate(sinks):
            flowgraph.connect((block, port), each)
        flowgraph.run()
        flowgraph.disconnect_all()
        rows.append([each.data() for each in sinks])
        assert block.set_keywords(CHANGE)
    assert not block.logger.errors
    return np.hstack(rows)


def offsets(case):
    """Where each burst starts in a stream without the gaps."""
    return np.cumsum([0, *(end - start for start, end in case.bursts)]).tolist()


def in_the_block(case):
    kind = ionosim.audio_channel if case.audio else ionosim.channel
    block = kind(RATE, follow_time=True, **case.block_keywords())
    starts = zip(offsets(case), case.bursts, strict=False)
    tags = [(at, "tx_time", start / RATE) for at, (start, _) in starts]
    halves = np.split(case.signal[case.is_sent], [case.change_in_burst - SHORT_GAP - LONG_GAP])
    assert_same(run_twice(block, case, *halves, tags), without_gaps(case, case.change_in_burst))


def in_bursts(case):
    """A change between two bursts is a change at the start of their gap."""
    block = ionosim.burst_channel(RATE, audio=case.audio, **case.block_keywords())
    tags = [
        (at, *tag)
        for at, (start, end) in zip(offsets(case), case.bursts, strict=False)
        for tag in (("packet_len", end - start), ("tx_time", start / RATE))
    ]
    found = run_twice(block, case, *np.split(case.signal[case.is_sent], [offsets(case)[2]]), tags)
    wanted, ratio = (
        case.clocked(case.plain(case.bursts[1][1] + case.own_latency)),
        block.channel.ratio,
    )
    for start, end in case.bursts:
        first, last = (int(np.ceil(index * ratio - 1e-6)) for index in (start, end))
        own, found = np.split(found, [last - first], axis=1)
        # It gives a burst's end before it knows what follows, and resamples it without the gaps.
        inner = slice(16 if ratio != 1 else 0, last - first - case.latency - 16)
        assert_same(own[:, inner], wanted[:, first:last][:, inner])
    assert not found.size


class Probe(Modem):
    """Sends one signal as a user's modem would, and keeps what arrives."""

    sample_rate = RATE

    def __init__(self, signal, before):
        self.burst, self.before = Burst(signal, RATE, 1.0, len(signal) / RATE), before

    def count(self, rng, bits, make_channel):
        def kept(*arguments):
            self.channel = make_channel(*arguments)
            self.position = self.channel.position
            return self.channel

        self.heard = self.burst.through(kept, bits, self.before, self.before)
        return Count(bits, 0)


def in_a_sweep(case, monkeypatch):
    if any("signal_power" in frame for frame in case.keywords.get("timeline", ())):
        return  # a sweep measures the power itself
    keywords = {k: v for k, v in case.block_keywords().items() if k != "signal_power"}

    def sent(signal, before):
        probe = Probe(signal, before)
        plan_job(probe, {}, keywords)[0].run(0, 0, 1)
        return probe

    if keywords.get("bypass"):
        with pytest.raises(ParameterError, match="bypass would leave out the noise"):
            sent(case.signal, before=0)
        return
    # Noise around the burst takes no place in a timeline.
    probe, plain = sent(case.signal[:1000], before=0.5), case.chain(signal_power=1)
    for sample in (0, 999):
        time = (probe.position + sample) / RATE
        states = probe.channel.state_at(time + 0.5), plain.state_at(time)
        assert states[0].disturbance.noise_power == pytest.approx(states[1].disturbance.noise_power)
        found, wanted = ([path.frequency for path in state.profile] for state in states)
        assert found == pytest.approx(wanted)
    assert not plain.duration or probe.position + 1000 <= plain.duration * RATE

    if plain.duration:  # elsewhere in a timeline, a burst draws its fades anew
        monkeypatch.setattr(Timing, "start", lambda *_: 0)
    probe = sent(case.signal, before=0)
    plain = case.chain(signal_power=1, seed=probe.channel.seed)
    plain.seek(probe.position)
    if "interference_file" not in keywords:  # whose start the sweep draws
        cycles = np.random.default_rng([1, 0]).random(3)[2]
        turn = np.exp(2j * np.pi * cycles) if "interferers" in keywords and not case.audio else 1
        assert_same(probe.heard, np.atleast_2d(plain.apply(case.signal * turn) / turn))


def on_the_air(case):
    """A station hears the plain channel's signal, in noise of its own."""
    keywords = case.block_keywords() | {"latency": 200}
    if case.branches > 1 or keywords.keys() & {"clock_error", "interference_file"}:
        return  # which stations refuse, as they do IQ
    case, change = Case(keywords | {"audio": True}), case.bursts[1][1] + 800
    air = Air("ab", RATE, on_warning=None, **keywords | {"seed": 0})  # so that the way has seed 1
    sent = np.pad([case.tone()], [(0, 1), (0, air.latency)])
    first = air.process(sent[:, :change])
    air = copy.deepcopy(air)
    air.update(**CHANGE)
    heard = np.hstack([first, air.process(sent[:, change:])])[1:, air.latency :]

    if keywords.get("bypass"):
        assert_same(heard, case.tone()[None])
        return
    quiet = {"snr": None, "received_power": None, "agc": None, "phase_noise": None}
    quiet["timeline"] = case.frames_without("snr")
    start, end = case.bursts[2][0] + 200, case.bursts[2][1] - 200
    clean = case.plain(change, case.tone(), **quiet)[:, start:end]
    pitch = np.abs(np.fft.rfft(clean[0], RATE))[1000:2200].argmax() + 1000
    assert pitch_of(heard[:, start:end], pitch) == pytest.approx(pitch_of(clean, pitch), abs=3)
    if keywords.keys() & {"agc", "vd"}:
        return  # whose noise is not steady
    times = np.arange(start, end) / RATE
    snr, power = (case.value(name, times, 0) for name in ("snr", "signal_power"))
    clean = clean * np.sqrt(10 ** (snr / 10) / power)
    bins = slice(*((pitch + offset) * (end - start) // RATE for offset in (-350, 350)))
    window = np.hanning(end - start)
    signal, both = (np.fft.rfft(rows[0] * window)[bins] for rows in (clean, heard[:, start:end]))
    gain = np.vdot(signal, both).real / np.vdot(signal, signal).real
    noise = np.mean(np.abs(both / gain - signal) ** 2) / np.sum(window**2)
    assert_power(noise, RATE / 2 / 3000, len(signal))  # the window halves the freedom
