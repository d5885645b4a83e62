"""Parameters that follow keyframes, and the satellite pass."""

import contextlib

import numpy as np
import pytest
from gnuradio import ionosim
from hypothesis import given, settings
from hypothesis import strategies as st

from flowgraphs import Log, outputs
from ionosim import Channel, ParameterError, calculate_link
from support import in_pieces, white

RATE = 1000
CSV = "time,snr,s4,doppler_shift\n0,30,0.1,0\n1.5,,0.55,\n3,10.125,1,-20\n"
KEYFRAMES = [
    {"time": 0, "snr": 30, "s4": 0.1, "doppler_shift": 0},
    {"time": 1.5, "s4": 0.55},
    {"time": 3, "snr": 10.125, "s4": 1, "doppler_shift": -20},
]
PASS = {"link": "sat", "frequency": 4e8, "orbit_height": 600e3, "peak_elevation": 90, "beta": 0}


def run(**keywords):
    return Channel(RATE, seed=1, **keywords).apply(white(3500))


def test_values_move_in_straight_lines_by_sample_count_and_then_hold():
    channel, seen = Channel(RATE, timeline=KEYFRAMES, latency=0), []
    for count in (1, 599, 1, 1500, 9000):
        channel.process(np.ones(count))
        seen.append(channel.parameters["s4"])
    assert seen == pytest.approx([0.1, 0.25, 0.28, 0.73, 1])
    channel.seek(1500)
    assert channel.parameters["s4"] == 0.55


@settings(max_examples=15)
@given(st.lists(st.integers(0, 3500), max_size=20), st.integers(0, 500))
def test_neither_chunking_nor_latency_changes_the_bits(cuts, latency):
    channel = Channel(RATE, seed=1, timeline=KEYFRAMES, latency=latency)
    output = in_pieces(channel.process, np.pad(white(3500), (0, latency)), cuts)
    assert np.array_equal(output[latency:], run(timeline=KEYFRAMES))


def test_a_doppler_shift_glides_without_steps():
    time = np.arange(20000) / RATE
    glide = [{"time": 0, "doppler_shift": -400}, {"time": 20, "doppler_shift": 400}]
    chirp = np.exp(2j * np.pi * (-400 * time + 20 * time**2))
    for keywords in ({"timeline": glide}, {"doppler_shift": -400, "doppler_rate": 40}):
        assert np.abs(Channel(RATE, **keywords).apply(np.ones(len(time))) - chirp).max() < 1e-5


@pytest.mark.parametrize(
    "content",
    [
        CSV.encode(),
        CSV.encode("utf-8-sig"),
        CSV.encode("utf-16"),
        CSV.replace("\n", "\r\n").encode(),
        CSV.replace(",", ";").replace(".", ",").encode(),
        CSV.replace(",", "\t").encode(),
        f"Night of the 3rd\n\n# version: 1\n{CSV},,,\n".encode(),
        CSV.replace("time,snr", "Time (s), SNR [dB]").replace("doppler_", "Doppler ").encode(),
    ],
)
def test_a_csv_as_people_save_it_equals_its_keyframes(tmp_path, content):
    (tmp_path / "night.csv").write_bytes(content)
    (tmp_path / "link.yaml").write_text("version: 1\ntimeline: night.csv")
    assert np.array_equal(run(scenario=tmp_path / "link.yaml"), run(timeline=KEYFRAMES))


def test_keyframes_in_a_scenario_steer_a_link_through_an_outage(tmp_path):
    (tmp_path / "sweep.yaml").write_text(
        "version: 1\nlink: hf\ndistance: 2000 km\ntimeline:\n"
        "  - {time: 0, frequency: 14 MHz}\n  - {time: 1, frequency: 16 MHz}\n"
        "  - {time: 2, frequency: 14 MHz}\n"
    )
    block = ionosim.channel(8000, scenario=tmp_path / "sweep.yaml", seed=1)
    block.logger = log = Log()
    levels = np.abs(outputs(block, np.ones(20000), most=500)[0])[[2000, 8000, 19000]]
    assert (levels > 0).tolist() == [True, False, True]
    assert (len(log.warnings), len(log.notes), log.errors) == (1, 2, [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CSV.replace("snr", "snrr"), "line 2: unknown key 'snrr'; did you mean 'snr'"),
        (CSV.replace("0.55", "5.5"), "line 3: s4 = 5.5 is out of range"),
        (CSV.replace("1.5", "4"), "line 4: .*times must rise"),
        (CSV.replace("1.5", "1,5"), "line 3: .*(no heading|out of range)|times must rise"),
        (CSV.replace("snr", "seed"), "seed cannot follow a timeline"),
        (CSV.replace("snr", "s4"), "same name"),
        (CSV.replace("time", "t"), "column named time"),
        (CSV.replace("1.5", ""), "line 3: expected a time"),
        (CSV.replace("1.5", "#REF!"), "line 3: time = '#REF!'"),
        ("time,s4\n", "holds no values"),
        ("# version 2\n" + CSV, "version 2 is newer"),
    ],
)
def test_errors_name_the_file_and_line(tmp_path, content, message):
    (tmp_path / "night.csv").write_text(content.replace("1,5,,0.55,", "1,5,,0.55,1"))
    with pytest.raises(ParameterError, match=rf"night\.csv: .*({message})"):
        Channel(RATE, timeline=tmp_path / "night.csv")


def test_a_limit_that_only_a_later_keyframe_breaks_is_refused_at_once():
    keyframes = [
        {"time": t, "doppler_spread": s} for t, s in ((0, 1), (33, 900), (34, 1), (500, 1))
    ]
    with pytest.raises(ParameterError, match="at 33 s: doppler_spread = 900"):
        Channel(RATE, timeline=keyframes)


@settings(max_examples=200)
@given(st.integers(0, len(CSV)), st.integers(0, 9), st.text(',;"\n\0 .-e09(#', max_size=3))
def test_a_damaged_csv_runs_or_is_refused(tmp_path, at, dropped, inserted):
    (tmp_path / "night.csv").write_text(CSV[:at] + inserted + CSV[at + dropped :])
    with contextlib.suppress(ParameterError):
        assert np.isfinite(Channel(RATE, timeline=tmp_path / "night.csv").apply(white(300))).all()


def test_a_pass_shows_its_doppler_curve_and_then_sets():
    """Straight overhead, the range follows from the law of cosines."""
    rate, earth, orbit = 24000, 6370e3, 6970e3
    duration = calculate_link("sat", **{k: v for k, v in PASS.items() if k != "link"})[
        "pass_duration"
    ]
    channel = Channel(rate, pass_doppler=True, timeline_step=1, **PASS)
    for time in (10, duration / 2 - 40, duration / 2, duration - 20):
        channel.seek(round(time * rate))
        tone = channel.apply(np.ones(2 * rate))[1000:-1000]
        assert np.abs(np.abs(tone) - 1).max() < 1e-3
        turning = np.sqrt(3.986004418e14 / orbit**3)
        angle = turning * (time + 1 - duration / 2)
        distance = np.sqrt(earth**2 + orbit**2 - 2 * earth * orbit * np.cos(angle))
        theory = -earth * orbit * np.sin(angle) * turning / distance * 4e8 / 299792458
        measured = np.angle(tone[1:] * tone[:-1].conj()).mean(dtype=float) * rate / (2 * np.pi)
        assert measured == pytest.approx(theory, abs=0.5)
    channel.seek(round((duration + 2) * rate))
    assert not channel.apply(np.ones(100)).any()
    assert "has set" in channel.outage


def test_a_pass_has_more_electrons_and_a_slower_scan_near_the_horizon():
    channel = Channel(RATE, **PASS)
    rising = channel.link_report()
    channel.seek(round(rising["pass_duration"] / 2 * RATE))
    peak = channel.link_report()
    assert (rising["elevation"], peak["elevation"]) == pytest.approx((5, 90), abs=0.2)
    assert rising["slant_tec"] / peak["slant_tec"] == pytest.approx(3.247, rel=0.001)
    assert rising["scan_speed"] < peak["scan_speed"] == pytest.approx(3781, rel=0.001)


@pytest.mark.parametrize(
    ("name", "first", "then"),
    [("faraday", False, True), ("carriers", [5e8], [5e8, 6e8]), ("positions", "0; 9", "0; 9; 20")],
)
@pytest.mark.parametrize("lasting", [0.01, 100])
def test_a_timeline_cannot_change_the_number_of_outputs(name, first, then, lasting):
    frames = [(0, first), (1.95, then), (1.95 + lasting, first)]
    timeline = [{"time": time, name: value} for time, value in frames]
    with pytest.raises(ParameterError, match=f"changes {name}, but the number of outputs is fixed"):
        Channel(RATE, link="sat", frequency=4e8, timeline=timeline)
    with pytest.raises(ParameterError, match=f"changes {name}, but the number of outputs is fixed"):
        Channel(RATE, link="sat", frequency=4e8, **{name: first}).update(timeline=timeline)


def test_a_timeline_may_move_the_antennas():
    timeline = [{"time": 0, "positions": "0; 9"}, {"time": 0.2, "positions": "0; 90"}]
    channel = Channel(RATE, link="sat", frequency=4e8, timeline=timeline)
    assert channel.apply(white(500)).shape == (2, 500)


def test_a_block_says_that_its_outputs_are_fixed():
    block = ionosim.satellite_link(RATE, frequency=4e8)
    block.logger = log = Log()
    assert not block.set_faraday(True)
    assert "faraday would make 2 outputs, but the number of outputs is fixed at 1" in log.errors[0]
    assert [block.set_spacing(50), block.set_spacing(60)] == [True, True]
    assert ["spacing has no effect" in warning for warning in log.warnings] == [True]


def test_a_clock_time_is_told_to_be_seconds(tmp_path):
    (tmp_path / "t.csv").write_text("time,snr\n00:00,3")
    with pytest.raises(ParameterError, match=r"line 2: .* give seconds from the start"):
        Channel(RATE, timeline=tmp_path / "t.csv")


def test_a_pass_too_fast_for_the_rate_names_pass_doppler():
    with pytest.raises(ParameterError, match=r"^pass_doppler moves the carrier .* raise the rate"):
        Channel(RATE, pass_doppler=True, **PASS)


@pytest.mark.parametrize("note", ['"one\ntwo"', '"one\r\n\r\n# ""two"", 3"', '5" dish'])
def test_a_quoted_note_may_have_several_lines(note, tmp_path):
    (tmp_path / "t.csv").write_bytes(f"time,snr,note\n0,20,{note}\n0.2,10,\n".encode())
    frames = Channel(8e3, timeline=tmp_path / "t.csv").given["timeline"].keyframes()
    assert frames == [{"time": 0, "snr": 20}, {"time": 0.2, "snr": 10}]
