"""From observations to TEC, σN, the bands, and a channel."""

import csv
import json
import os
import threading
import tracemalloc

import gnss_files as files
import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ionosim
from test_gnss_readers import DATA, needs_data

from flowgraphs import wait_for
from ionosim import Channel, calculate_link
from ionosim.gnss import Monitor, monitor
from support import assert_digits


def irregular(time, deviation, low=0.25, high=2.0, seed=1):
    """Gaussian TEC between these frequencies, falling off as in scintillation."""
    frequencies = np.fft.rfftfreq(len(time), time[1]).clip(1e-9)
    shape = ((frequencies > low) & (frequencies < high)) / frequencies
    noise = np.random.default_rng(seed).standard_normal(len(time))
    values = np.fft.irfft(np.fft.rfft(noise) * shape)
    return deviation * values / values.std()


def saved(folder, text, name="data"):
    (folder / name).write_text(text)
    return folder / name


def by_window(values, count):
    return values.reshape(count, -1).mean(axis=1)


@pytest.mark.parametrize("deviation", [0.05, 2.0])
def test_50_hz_with_noise_and_slips(deviation, tmp_path):
    time = np.arange(15000) / 50
    mean, small = 35 + 0.02 * time + 2 * np.sin(time / 70), irregular(time, deviation)
    one = files.observe(time, mean + small)
    one.slip(31.3, 1, 0).slip(95, 0, -1).slip(130.7, 1, 1).slip(201, 77, 3, flag=True)
    one.slip(222.2, 0.5, 0).slip(280, -5, -4 + 9)
    one.phase[:, 8000:8100] = np.nan
    report = monitor(saved(tmp_path, files.rinex({"G07": one})))
    assert [row["tec"] for row in report.rows] == pytest.approx(by_window(mean, 5), abs=0.5)
    deviations = np.sqrt(by_window(small**2, 5))
    assert [row["tec_sigma"] for row in report.rows] == pytest.approx(deviations, rel=0.05)
    read = report.source.findings.read
    assert (read["cycle slips found"], read["cycle slips flagged"]) == (5, 1)


@pytest.mark.parametrize(("interval", "count"), [(0.02, 6000), (1, 3000), (30, 2000)])
def test_strong_scintillation_that_sets_in_is_not_taken_for_slips(interval, count, tmp_path):
    time = np.arange(count) * float(interval)
    onset = np.clip(np.arange(count) / 20 - 50, 0.001, 1)
    small = onset * irregular(time, 3, 0.02 / interval, 0.5 / interval)
    report = monitor(saved(tmp_path, files.rinex({"G07": files.observe(time, 50 + small)})))
    assert report.source.findings.read["cycle slips found"] == 0


def test_the_swing_of_a_deep_fade_is_no_slip(tmp_path):
    time = np.arange(3000) / 50
    one = files.observe(time, np.full(3000, 30.0))
    one.phase[0] += np.angle(time - 30.003 + 0.02j) / (2 * np.pi)
    report = monitor(saved(tmp_path, files.rinex({"G07": one})))
    assert report.source.findings.read["cycle slips found"] == 0


def test_a_slip_that_hides_in_scintillation_shows_in_the_wide_lane(tmp_path):
    time = np.arange(400) * 30.0
    one = files.observe(time, 50 + irregular(time, 1, 0.002, 1), code_noise=0.15).slip(6000, 9, 7)
    report = monitor(saved(tmp_path, files.rinex({"G07": one})))
    assert report.source.findings.read["cycle slips found"] == 1


def test_the_filter_halves_a_ripple_at_its_cutoff(tmp_path):
    time = np.arange(3000) / 10
    path = saved(tmp_path, files.table(time, 30 + 2**0.5 * np.sin(2 * np.pi * 0.2 * time)))
    gains = [monitor(path, cutoff=cutoff).rows[2]["tec_sigma"] for cutoff in (0.1, 0.2, 0.4)]
    assert gains == pytest.approx([1, 0.5, 2.0**-12], rel=0.05)


def test_a_pipe_gives_the_windows_of_the_file_in_flat_memory(tmp_path, monkeypatch):
    monkeypatch.setattr("ionosim.gnss.readers.stream._CHUNK", 1024)

    def peak(seconds):
        time = np.arange(float(seconds))
        path = saved(tmp_path, files.table(time, 30 + irregular(time, 0.1)))
        tracemalloc.start()
        deviations = [window.tec_sigma for window in Monitor(path, window=300).live_windows()]
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert deviations == pytest.approx(
            [row["tec_sigma"] for row in monitor(path, window=300).rows], rel=2e-3
        )
        return size

    assert peak(3000) * 1.2 > peak(9000)


@pytest.fixture
def night(tmp_path):
    """At 45°, with σN rising from 0.1 to 0.3 TECU."""
    time = np.arange(180.0)
    tec = 40 + 0.1 * (1 + time // 60) * 2**0.5 * np.sin(0.6 * np.pi * time)
    rows = (f"{t},{value:.4f},45\n" for t, value in zip(time, tec, strict=True))
    return saved(tmp_path, "time,tec,elevation\n" + "".join(rows))


def test_bands_are_those_of_the_link_calculator(night):
    link = {"frequency": 400e6, "elevation": 30, "mapping": "flat", "irregularity_size": 200}
    row = monitor(night, bandwidth=30e6, **link).rows[1]
    slant = 2**0.5
    expected = calculate_link("sat", tec=40 / slant, tec_sigma=0.2 / slant**0.5, **link)
    for key in ("sigma_phi", "dispersion_bw", "coherence_bw"):
        assert row[key] == pytest.approx(expected[key], rel=0.01)
    assert row["limited_by"] == "dispersion and coherence"


def test_negative_tec_leaves_the_band_empty_with_a_reason(tmp_path, command):
    time = np.arange(60.0)
    path = saved(tmp_path, files.table(time, irregular(time, 0.1) - 5))
    status, output, notes = command("monitor", path, "--json", "--csv", tmp_path / "out.csv")
    (row,) = json.loads(output)["windows"]
    assert (status, row["dispersion_bw"], row["coherence_bw"] > 0) == (0, None, True)
    assert "negative" in row["reason"]
    assert (
        next(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))["dispersion_bw"] == ""
    )
    for words in ("No navigation data", "slant", "Noise floor", "uncalibrated", "200 m to 1 km"):
        assert words in notes


def test_the_saved_scenario_replays_the_night(night, tmp_path, command):
    scenario, picture = tmp_path / "night.yaml", tmp_path / "night.png"
    flags = "--frequency", "1GHz", "--speedup", "10", "--bandwidth", "40MHz"
    assert command("monitor", night, *flags, "--save", scenario, "--plot", picture)[0] == 0
    assert picture.read_bytes().startswith(b"\x89PNG")
    channel = Channel(1000, scenario=scenario)
    for second, deviation in ((0, 0.1), (6, 0.2), (12, 0.3)):
        channel.seek(1000 * second + channel.latency)
        report = channel.link_report()
        assert report["slant_tec_sigma"] == pytest.approx(deviation, rel=0.03)
        assert (report["slant_tec"], report["elevation"]) == (pytest.approx(40, abs=0.05), 45)


def test_the_command_refuses(night, tmp_path, refused):
    assert "/dev/stdout" in refused("monitor", night, "--csv", "-")
    assert "also an input" in refused("monitor", night, "--csv", night)
    assert "too short for samples 1 s apart" in refused("monitor", night, "--window", "0.5")
    assert "up to 0.4 Hz" in refused("monitor", night, "--cutoff", "1")
    assert "the data has TEC from 0.0 to 179.0" in refused("monitor", night, "--satellite", "G9")
    assert "not RINEX navigation" in refused("monitor", night, "--nav", night)
    assert "No such file" in refused("monitor", tmp_path / "absent")
    assert "navigation file" in refused(
        "monitor", saved(tmp_path, files.rinex({"G07": files.steady()})), "--elevation", "30"
    )


def test_clock_times_run_on_past_midnight(tmp_path):
    rows = (f"{t // 3600 % 24}:{t // 60 % 60:02}:{t % 60:02},30\n" for t in range(86340, 86520))
    report = monitor(saved(tmp_path, "time,tec\n" + "".join(rows)), start="23:59", end="00:01")
    assert [row["seconds"] for row in report.rows] == [0, 60]


@pytest.mark.parametrize("spans", [(1, 10), (10, 1)])
def test_the_rate_may_change(spans, tmp_path):
    time = np.append(np.arange(0, 600, spans[0]), np.arange(600, 1200, spans[1]))
    assert len(monitor(saved(tmp_path, files.table(time, 30 + time / 99)), window=120).rows) == 10


def test_a_satellite_that_comes_in_fits_does_not_set_the_window(tmp_path):
    passes = {
        name: files.observe(np.arange(60) * 30.0, np.full(60, 30.0))
        for name in ("G01", "G02", "G03")
    }
    passes["G01"].phase[:, 1:30:2] = np.nan
    assert monitor(saved(tmp_path, files.rinex(passes))).source.window == 300
    short = monitor(tmp_path / "data", window=30).as_dict()
    assert any("too sparse" in what for what in short["skipped"])


def test_one_cycle_in_moderate_scintillation_is_found(tmp_path):
    time = np.arange(240.0)
    passes = {
        f"G{n:02}": files.observe(time, 30 + irregular(time, 0.1, seed=n), seed=n).slip(130, 1, 0)
        for n in range(1, 21)
    }
    report = monitor(saved(tmp_path, files.rinex(passes)))
    assert report.source.findings.read["cycle slips found"] == 20
    assert max(row["tec_sigma"] for row in report.rows) < 0.15


def test_start_and_end_choose_windows(night):
    assert [row["time"] for row in monitor(night, start="0:01", end=120).rows] == [60]


def test_the_block_sends_each_window_and_lets_the_flowgraph_end(night):
    flowgraph, sink = gr.top_block(), blocks.message_debug()
    flowgraph.msg_connect(ionosim.gnss_monitor(night, speedup=1e4), "params", sink, "store")
    flowgraph.run()
    sent = [pmt.to_python(sink.get_message(n)) for n in range(sink.num_messages())]
    ratios = [message["tec_sigma"] / sent[0]["tec_sigma"] for message in sent]
    assert ratios == pytest.approx([1, 2, 3], rel=0.03)


def test_the_block_follows_a_pipe_that_stays_open(tmp_path):
    os.mkfifo(pipe := tmp_path / "port")
    flowgraph, link = gr.top_block(), ionosim.satellite_link(1e5, frequency=1e9, seed=1)
    flowgraph.connect(blocks.null_source(8), link, blocks.null_sink(8))
    flowgraph.msg_connect(ionosim.gnss_monitor(pipe), "params", link, "params")
    flowgraph.start()
    with pipe.open("wb", buffering=0) as port:
        port.write(files.ranges(files.steady(125)))
        wait_for(lambda: "tec_sigma" in link.channel.parameters)
        flowgraph.stop()
        flowgraph.wait()
    assert link.link_report()["slant_tec"] == pytest.approx(40, abs=0.1)
    assert link.link_report()["slant_tec_sigma"] == pytest.approx(0.1, rel=0.03)
    wait_for(lambda: not any("_run" in thread.name for thread in threading.enumerate()))


@needs_data
def test_gras_agrees_with_the_reference_values():
    source = Monitor(DATA.glob("rinex/GRAS*"), satellite="G12,G23,G32")
    samples, windows = list(source._records()), source.all_windows()
    for name, reference in {
        "G12": "48.61 -2.810 0.0060",
        "G23": "80.34 4.565 0.0262",
        "G32": "97.86 -9.818 0.0248",
    }.items():
        phase = [sample.phase_tec for sample in samples if sample.satellite == name]
        own = [window for window in windows if window.satellite == name]
        deviation = np.sqrt(np.mean([window.tec_sigma**2 for window in own[1:-1]]))
        assert_digits([np.mean([w.tec for w in own]), phase[-1] - phase[0], deviation], reference)


@needs_data
def test_bele_shows_its_disturbed_night_and_no_negative_tec():
    rows = monitor(
        [path for start in ("BELE", "brdc", "CAS") for path in DATA.glob(f"rinex/{start}*")],
        satellite="G",
    ).rows
    hourly = [
        np.quantile([row["tec_sigma"] for row in rows if row["seconds"] // 3600 == hour], 0.9)
        for hour in range(24)
    ]
    assert set(np.argsort(hourly)[-4:]) == {0, 1, 2, 23}
    assert min(row["tec"] for row in rows) > 0
