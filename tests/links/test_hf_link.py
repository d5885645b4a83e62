"""From an HF link's description to samples, messages and the command."""

import json
import math

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ionosim
from hypothesis import given, settings
from hypothesis import strategies as st

from flowgraphs import Log, Running, outputs, wait_for
from ionosim import Channel, LinkClosed, ParameterError, calculate_link
from ionosim.analysis import estimators
from ionosim.links.hf import HfLink
from ionosim.physics import hf
from support import TRIALS, Disagrees, assert_agrees, sound, white

PATH = {"distance": 2000e3, "frequency": 12.1e6}
FLAGS = ["--distance", "2000km", "--frequency", "12.1MHz"]


def check_block(rate, periods, link):
    """γ², Fк and correlation on the block's output. A fast drift keeps the record short."""
    link = {"distance": 2000e3, "drift_speed": 5000, **link}
    trials = []
    for seed in range(TRIALS):
        block = ionosim.hf_link(rate, seed=seed, **link)

        def aligned(signal, block=block):
            return outputs(block, np.pad(signal, (0, block.latency)))[:, block.latency :]

        response, _ = sound(aligned, 16, periods)
        trials.append(
            [
                np.mean([estimators.gamma2(branch) for branch in response]),
                estimators.coherence_bw(response[0], rate / 16),
                estimators.correlation(*map(estimators.diffuse_part, response)).real,
            ]
        )
    check_trials(trials, link)
    return trials, link


def check_trials(trials, link):
    report = calculate_link("hf", **link)
    theory = np.array(
        [report["gamma2"], report["coherence_bw"], report["branch_correlation"][0][1]]
    )
    assert_agrees(trials, theory, 0.05 * theory)


QUIET = {"state": "quiet", "frequency": 12.1e6, "irregularity_size": 100, "spacing": 50}
DIFFUSE = {"state": "diffuse", "frequency": 5e6, "irregularity_size": 100, "spacing": 50}


def test_the_block_gives_what_the_calculator_says():
    check_block(32e3, 50000, QUIET)


def test_it_does_so_for_a_diffuse_layer_and_the_check_catches_a_wrong_beta():
    trials, link = check_block(6e3, 30000, DIFFUSE)
    with pytest.raises(Disagrees):
        check_trials(trials, link | {"beta": 0.05 * 1.03})


def test_drift_speed_carries_the_pattern_one_correlation_distance_in_tau0():
    link = {**PATH, "beta": 0.02, "drift_speed": 400}
    tau0 = calculate_link("hf", **link)["correlation_distance"] / 400
    trials = []
    for seed in range(TRIALS):
        gains = Channel(1 / tau0 * 8, link="hf", seed=seed, **link).apply(np.ones(30000))
        diffuse = estimators.diffuse_part(gains)
        trials.append(estimators.correlation(diffuse[8:], diffuse[:-8]).real)
    assert_agrees(trials, 1 / math.e, 0.02)


def test_dispersion_on_the_output_is_the_slope_of_the_group_delay():
    link = {"distance": 2000e3, "beta": 0}
    below, above = (calculate_link("hf", frequency=f, **link) for f in (14.49e6, 14.51e6))
    slope = (above["group_delay"] - below["group_delay"]) / 20e3
    response, cycles = sound(Channel(200e3, link="hf", frequency=14.5e6, **link).apply, 100, 1)
    assert np.abs(response[0] - np.exp(-1j * np.pi * slope * (cycles * 200e3) ** 2)).max() < 0.005


@pytest.mark.parametrize(
    ("frequency", "names"), [(7e6, ["1E", "1F", "2F"]), (9e6, ["1F", "1F-high"])]
)
def test_modes_arrive_with_their_geometric_delays(frequency, names):
    def flight(hops, height):
        """Straight lines over a sphere, which the model's parabola follows within 0.2 %."""
        earth, angle = 6370e3, 1000e3 / hops / 6370e3 / 2
        chord = math.dist(
            (0, earth), np.array([math.sin(angle), math.cos(angle)]) * (earth + height)
        )
        return 2 * hops * chord / 299792458

    link = {"distance": 1000e3, "frequency": frequency, "beta": 0}
    delays = []
    for name in names:
        alone = calculate_link("hf", modes=name, **link)
        delays.append(alone["group_delay"])
        theory = flight(int(name[0]), alone["virtual_height"])
        assert alone["group_delay"] == pytest.approx(theory, rel=0.002)
    channel = Channel(8000, link="hf", modes=names, mode_gains=[0] * len(names), **link)
    arrivals = np.abs(channel.apply(np.eye(1, 200, 50)[0]))[50:]
    for delay in delays:
        assert arrivals[round((delay - delays[0]) * 8000)] > 0.3


def test_two_hops_add_their_phase_variances_and_a_rising_layer_lowers_the_frequency():
    one = calculate_link("hf", distance=1500e3, frequency=9e6)
    two = calculate_link("hf", distance=3000e3, frequency=9e6, modes="2F")
    assert two["sigma_phi"] == pytest.approx(one["sigma_phi"] * math.sqrt(2))
    assert two["muf"] == one["muf"]
    vertical = Channel(8000, link="hf", distance=0, frequency=3e6, vertical_speed=10)
    assert vertical.profile[0].doppler_shift == pytest.approx(-2 * 10 * 3e6 / 299792458)


def test_coordinates_and_spacing_give_the_same_matrix():
    line = calculate_link("hf", spacing=50, branches=3, **PATH)
    placed = calculate_link("hf", positions="0 0; 30 40; 60 80", **PATH)
    assert placed["branch_correlation"] == line["branch_correlation"]
    spacing = calculate_link("hf", correlation=0.3, **PATH)["antenna_spacing"]
    matrix = calculate_link("hf", spacing=spacing, **PATH)["branch_correlation"]
    assert matrix[0][1] == pytest.approx(0.3)


@settings(max_examples=400)
@given(
    st.floats(0, float(hf.single_hop_limit())),
    st.floats(1.5e6, 30e6),
    st.sampled_from(list(HfLink.states)),
    st.sampled_from(["1F", "1F", "1F,1F-high,2F,1E", "1F-high", "3F"]),
    st.sampled_from([{}, {"beta": 0}, {"critical_frequency": 14e6, "half_thickness": 30e3}]),
)
def test_every_link_is_finite_or_clearly_refused(distance, frequency, state, modes, more):
    link = {"distance": distance, "frequency": frequency, "state": state, "modes": modes, **more}
    try:
        report = calculate_link("hf", spacing=70, bandwidth=3e3, **link)
    except LinkClosed as error:
        report = str(error)
    if isinstance(report, str):
        assert any(cause in report for cause in ("MUF", "horizon", "single-hop", "high ray"))
        assert "nan" not in report
        return
    json.dumps(report, allow_nan=False)
    assert min(report["coherence_bw"], report["dispersion_bw"], report["doppler_spread"]) > 0
    assert 1e6 * 0.999 <= report["optimal_frequency"] <= report["muf"]
    assert np.isfinite(Channel(48e3, link="hf", spacing=70, **link).apply(white(200))).all()


@pytest.mark.parametrize("distance", [0, 1, 2000e3, 2700e3, 3300e3, 4400e3])
def test_the_muf_and_the_optimal_frequency_are_themselves_usable(distance):
    muf = float(hf.muf(distance))
    best = calculate_link("hf", distance=distance, frequency=muf)["optimal_frequency"]
    for frequency in (muf, best):
        channel = Channel(48e3, link="hf", distance=distance, frequency=frequency)
        assert np.isfinite(channel.apply(white(200))).all()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"link": "hf", "frequency": 9e6}, "needs distance"),
        ({"distance": 1e6}, "distance describes a link, and needs link = hf or mw$"),
        ({"link": "hf", **PATH, "frequency": 16e6}, "above the MUF of 15.048 MHz"),
        ({"link": "hf", **PATH, "sigma_phi": 1}, "the hf link derives its own"),
        ({"link": "hf", **PATH, "preset": "awgn"}, "contradict"),
        ({"link": "hf", **PATH, "spacing": 9, "branch_correlation": 0}, "contradict"),
        ({"link": "hf", **PATH, "drift_speed": 9, "doppler_spread": 1}, "contradict"),
        ({"link": "hf", **PATH, "positions": [0, 9], "branches": 3}, "2 antennas"),
        ({"link": "hf", **PATH, "positions": [[0], [1, 2]]}, "coordinates"),
        ({"link": "hf", **PATH, "modes": "1F,1X"}, "such as 1F"),
        ({"link": "hf", **PATH, "mode_gains": [0, 1]}, "one value for each of 1F"),
        ({"link": "hf", **PATH, "state": "quite"}, "did you mean 'quiet'"),
    ],
)
def test_refusals_name_the_cause(keywords, message):
    with pytest.raises(ParameterError, match=message):
        Channel(48e3, **keywords)


def test_a_running_block_mutes_above_the_muf_says_so_once_and_recovers():
    block = ionosim.hf_link(48e3, seed=1, **PATH)
    block.logger = log = Log()
    with Running(block) as running:
        wait_for(lambda: running.level() != 0)
        for change in ({"frequency": 16e6}, {"frequency": 17e6}, {"beta": 0.05}):
            running.post(pmt.to_pmt(change))
            assert running.level() == 0
        running.post(pmt.to_pmt({"frequency": 12.1e6}))
        assert running.level() != 0
    assert (len(log.warnings), log.errors) == (1, [])
    assert "MUF of 15.048 MHz" in log.warnings[0]
    assert block.channel.profile[0].coherence_bw == pytest.approx(5650, rel=0.001)


def test_noise_goes_on_while_the_link_is_closed():
    closed = {"link": "hf", **PATH, "frequency": 16e6, "when_closed": "mute"}
    output = Channel(48e3, snr=0, seed=1, **closed).apply(white(500))
    assert np.array_equal(output, Channel(48e3, snr=0, seed=1).apply(np.zeros(500)))


def test_derived_parameters_are_published_at_the_start_and_on_each_change():
    block = ionosim.hf_link(48e3, spacing=50, modes="1F,2F", seed=1, **PATH)
    flowgraph, store, size = gr.top_block(), blocks.message_debug(), gr.sizeof_gr_complex
    flowgraph.connect(blocks.null_source(size), block, blocks.null_sink(size))
    flowgraph.connect((block, 1), blocks.null_sink(size))
    flowgraph.msg_connect(block, "derived", store, "store")
    flowgraph.start()
    wait_for(lambda: store.num_messages() == 1)
    block.set_spacing(120)
    block.set_frequency(20e6)
    wait_for(lambda: store.num_messages() == 3)
    flowgraph.stop()
    flowgraph.wait()
    first, wider, closed = (pmt.to_python(store.get_message(n)) for n in range(3))
    assert first == {"open": True} | calculate_link("hf", spacing=50, modes="1F,2F", **PATH)
    assert wider["branch_correlation"][0][1] < first["branch_correlation"][0][1]
    assert closed == {"open": False, "frequency": 20e6, "distance": 2e6, "muf": first["muf"]}


def test_the_command_prints_the_reference_link(command):
    layer = "--critical-frequency 7MHz --base-height 250km --half-thickness 100km --beta 0.005"
    arguments = ["link", "hf", *FLAGS, *layer.split(), "--irregularity-size", "200"]
    report = json.loads(command(*arguments, "--json")[1])
    reference = {
        "muf": 15.05e6,
        "sigma_phi": 0.571,
        "coherence_bw": 24.83e3,
        "optimal_frequency": 14.6e6,
    }
    assert {key: report[key] for key in reference} == pytest.approx(reference, rel=0.001)
    assert "15.05 MHz" in command(*arguments)[1]


@pytest.mark.parametrize(
    ("flags", "verdict"),
    [("3kHz", "flat"), ("48kHz", "selective"), ("3kHz --modes 1F,1E", "selective")],
)
def test_the_command_judges_a_bandwidth(command, flags, verdict):
    report = command("link", "hf", *FLAGS, "--json", "--bandwidth", *flags.split())[1]
    assert json.loads(report)["fading"] == verdict


def test_a_saved_link_replays_and_takes_overrides(command, tmp_path):
    file, picture, signal = tmp_path / "hf.yaml", tmp_path / "hf.png", white(3000)
    more = {"modes": "1F,1F-high", "positions": "0 0; 33.3 7", "beta": "0.0123456789012345"}
    flags = [word for name, value in more.items() for word in (f"--{name}", value)]
    assert command("link", "hf", *FLAGS, *flags, "--save", file, "--plot", picture)[0] == 0
    assert picture.read_bytes().startswith(b"\x89PNG")
    expected = Channel(48e3, link="hf", seed=1, **PATH, **more).process(signal)
    assert np.array_equal(outputs(ionosim.hf_link(48e3, scenario=file, seed=1), signal), expected)

    changed = Channel(48e3, scenario=file, frequency=9e6, state="polar", doppler_spread=3)
    direct = Channel(
        48e3, link="hf", **PATH | more | {"frequency": 9e6, "beta": 0.1}, doppler_spread=3
    )
    assert changed.profile == direct.profile


def test_the_command_refuses_above_the_muf_and_writes_nothing(refused, tmp_path):
    arguments = ["link", "hf", "--distance", "2000km", "--save", tmp_path / "hf.yaml"]
    assert "MUF of 15.048 MHz" in refused(*arguments, "--frequency", "16MHz")
    assert "must end in" in refused(*arguments, "--frequency", "9M", "--plot", tmp_path / "a.doc")
    assert list(tmp_path.iterdir()) == []


def test_a_long_link_finds_its_hops_and_a_muf_needs_no_frequency():
    assert calculate_link("hf", distance="9000km", frequency=14e6)["mode"] == "3F"
    assert calculate_link("hf", distance="4400km", frequency=7e6)["mode"] == "2F"
    # Two hops of 4300 km are within the limit, but at this frequency they leave below the horizon.
    assert calculate_link("hf", distance="8600km", frequency=10e6)["mode"] == "3F"
    found = calculate_link("hf", distance="2000km")
    assert found == {"distance": 2e6, "muf": pytest.approx(15.05e6, rel=1e-3), "mode": "1F"}
    with pytest.raises(ParameterError, match="needs frequency"):
        Channel(8e3, link="hf", distance=2e6)


def test_a_distance_that_may_be_in_kilometres_is_questioned():
    with pytest.warns(UserWarning, match="did you mean 2000km"):
        calculate_link("hf", distance="2000", frequency=5e6)
    with pytest.raises(ParameterError, match=r"above the MUF.*did you mean 2000km"):
        calculate_link("hf", distance="2000", frequency=12e6)
