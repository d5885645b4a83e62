"""Running sweeps: stopping, resuming, workers, users' modems, and the counter."""

import csv
import json
import os
import runpy
import signal
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from distributed import LocalCluster
from gnuradio import blocks, digital, gr, ionosim
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from ionosim import IonosimError
from ionosim.ber import CommandModem, CustomModem, PrbsCounter, align, prbs, reference_modem, sweep
from support import python_filter

BPSK_TX = python_filter("b''.join(pack('hh', 9000 - 18000 * bit, 0) for bit in bits(data))")
BPSK_RX = python_filter("packed(i < 0 for i, _ in iter_unpack('hh', data))")
DBPSK = reference_modem("dbpsk", 1000)
OVER = {"ebn0": [5, 20], "doppler_spread": [1, 30]}
RUN = {"bits": 3e5, "errors": 5000, "seed": 1}
BITS = np.random.default_rng(0).integers(2, size=8192, dtype=np.uint8)
BPSK_AT_4_DB = special.erfc(10**0.2) / 2


def bpsk(bits):
    return (1 - 2.0 * bits).astype(complex)


def slicer(samples):
    return samples.real < 0


def one_point(modem, ebn0=4, **options):
    return sweep(modem, {"ebn0": [ebn0]}, **{"bits": 1e5, "workers": 1, "seed": 1} | options)[
        "points"
    ][0]


def assert_is_bpsk(point):
    assert point["ber"] == pytest.approx(BPSK_AT_4_DB, rel=4 / point["errors"] ** 0.5)
    assert point["lost"] == 0


@pytest.fixture(scope="module")
def expected():
    return sweep(DBPSK, OVER, workers=1, **RUN)


def test_a_point_stops_at_its_errors_bits_or_precision(expected):
    early, _, late, _ = expected["points"]
    assert 5000 <= early["errors"] < 5600
    assert (late["bits"], late["errors"] < 5000) == (3e5, True)
    assert early["advised_seconds"] == 3000
    point = one_point(DBPSK, bits=1e7, precision=0.05, doppler_spread=1)
    assert point["bits"] < 1e7
    assert point["ci_high"] - point["ci_low"] <= 0.1 * point["ber"]


def test_local_workers_change_nothing(expected):
    assert sweep(DBPSK, OVER, workers=3, **RUN) == expected


def test_a_dask_cluster_that_loses_a_worker_changes_nothing(expected):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster:
        victims = [cluster.workers[0].pid]

        def kill_midway(done):
            if done > 0.3 and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        result = sweep(
            DBPSK, OVER, scheduler=cluster.scheduler_address, progress=kill_midway, **RUN
        )
    assert (result, victims) == (expected, [])


def test_an_interrupted_sweep_resumes_and_no_other_file_is_replaced(expected, tmp_path):
    def interrupt(done):
        if done > 0.6:
            raise KeyboardInterrupt

    file, seen = tmp_path / "run.json", []
    with pytest.raises(KeyboardInterrupt):
        sweep(DBPSK, OVER, workers=2, save=file, progress=interrupt, **RUN)
    assert not json.loads(file.read_text())["complete"]
    assert sweep(DBPSK, OVER, save=file, progress=seen.append, **RUN | {"seed": None}) == expected
    assert seen[0] > 0.6
    with pytest.raises(IonosimError, match=r"another sweep \(its channel differs"):
        sweep(DBPSK, OVER, save=file, gamma2=3, **RUN)
    assert json.loads(file.read_text()) == expected
    file.write_text("[]")
    with pytest.raises(IonosimError, match="holds no results"):
        sweep(DBPSK, OVER, save=file, **RUN)


def test_the_command_sweeps_a_link_and_writes_every_form(command, tmp_path):
    flags = "--modem qpsk --symbol-rate 2.4k --ebn0 -2 8 --bits 20k --link hf --distance 2000km"
    flags += " --sweep frequency 9MHz 14MHz --spacing 100 --combining egc --workers 1 --json"
    files = [word for kind in ("csv", "plot") for word in (f"--{kind}", tmp_path / f"{kind}.svg")]
    status, output, log = command("ber", *flags.split(), *files)
    points = json.loads(output)["points"]
    assert [(p["ebn0"], p["frequency"]) for p in points] == [
        (-2, 9e6),
        (-2, 14e6),
        (8, 9e6),
        (8, 14e6),
    ]
    assert (status, "F.1487" in log) == (0, True)
    rows = list(csv.DictReader((tmp_path / "csv.svg").read_text().splitlines()))
    assert [float(row["ber"]) for row in rows] == [point["ber"] for point in points]
    assert b"<svg" in (tmp_path / "plot.svg").read_bytes()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--modem dbpks --symbol-rate 1k", "did you mean 'dbpsk'"),
        ("--modem dbpsk", "needs --symbol-rate"),
        ("--modem dbpsk --symbol-rate 1k --csi pilots", "takes no csi"),
        ("--modem bpsk --symbol-rate 1k --ebn0 1 --snr 1", "ebn0 sets the noise"),
        ("--modem bpsk --symbol-rate 1k --sweep sigmaphi 1 2", "did you mean 'sigma_phi'"),
        ("--modem bpsk --symbol-rate 1k --sweep doppler_spread 1 900", "doppler_spread = 900"),
        ("--modem bpsk --symbol-rate 1k --bits 0", "bits = 0"),
        ("--modem absent.py", "No such file"),
        ("--commands cat cat", "needs --rate"),
    ],
)
def test_refusals_name_the_cause(refused, flags, message):
    assert message in refused("ber", *flags.split())


def test_a_timeline_neither_overrides_the_sweep_nor_is_overwritten(refused, tmp_path):
    file = tmp_path / "night.csv"
    file.write_text("time,snr\n0,3")
    arguments = ["ber", "--modem", "bpsk", "--symbol-rate", "1k", "--timeline", file]
    assert "would override the sweep" in refused(*arguments, "--ebn0", "9")
    assert "also an input" in refused(*arguments, "--csv", file)
    assert file.read_text() == "time,snr\n0,3"


@given(st.integers(0, 300), st.integers(2, 50), st.integers(0, 5), st.integers(0, 400))
def test_alignment_finds_the_delay_and_counts_lost_frames(delay, frame, frames, junk):
    rng = np.random.default_rng(1)
    noisy = BITS ^ (rng.random(len(BITS)) < 0.02)
    gone = np.arange(frame * 112, (frame + frames) * 112)
    lead, inserted = (rng.integers(2, size=size, dtype=np.uint8) for size in (delay, junk))
    received = np.concatenate([lead, np.delete(noisy[:7200], gone), inserted, noisy[7200:]])
    errors, lost = align.compare(BITS, received, slice(0, None))
    assert abs(lost - len(gone)) <= 16
    wrong = np.count_nonzero(np.delete(noisy != BITS, gone))
    assert abs(errors - wrong - len(gone) / 2) <= 8 + 2 * len(gone) ** 0.5


def test_nothing_or_noise_coming_back_is_a_ber_of_one_half():
    assert align.compare(BITS, BITS[:0], slice(0, None)) == (4096, 8192)
    assert align.compare(BITS, BITS[::-1], slice(0, None))[0] > 3800


def test_two_functions_complex_or_audio():
    assert_is_bpsk(
        one_point(CustomModem(lambda b: 5 * bpsk(b), lambda y: slicer(y)[37:], 1000), workers=2)
    )
    pulse = np.cos(np.pi / 2 * np.arange(8))
    audio = CustomModem(
        lambda b: np.kron(bpsk(b).real, pulse), lambda y: y.reshape(-1, 8) @ pulse < 0, 8000
    )
    assert_is_bpsk(one_point(audio))


def test_two_gnu_radio_blocks():
    def receiver():
        signatures = (gr.io_signature(1, 1, size) for size in (8, 1))
        block = gr.hier_block2("receiver", *signatures)
        block.connect(
            block, blocks.delay(8, 11), blocks.complex_to_real(), digital.binary_slicer_fb(), block
        )
        return block

    assert_is_bpsk(
        one_point(ionosim.BlockModem(lambda: digital.chunks_to_symbols_bc([-1, 1]), receiver, 1000))
    )


def test_two_commands():
    assert_is_bpsk(one_point(CommandModem(BPSK_TX, BPSK_RX, 1000, "cs16", burst_bits=50000)))
    broken = CommandModem(BPSK_TX, "sh -c 'echo no licence >&2; exit 3'", 1000, "cs16")
    assert "status 3: no licence" in one_point(broken)["failure"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda: 1 / 0, "ZeroDivisionError: division by zero"),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "crashed: Killed"),
        (lambda: time.sleep(600), "hung"),
        (lambda: [2], "other than 0 and 1"),
    ],
)
def test_a_modem_that_fails_takes_only_its_point(fault, message):
    modem = CustomModem(bpsk, lambda y: fault() if y.std() > 2 else slicer(y), 1000, timeout=2)
    failed, fine = sweep(modem, {"ebn0": [-10, 4]}, bits=5e4, workers=2, seed=1)["points"]
    assert message in failed["failure"]
    assert failed["ber"] is None
    assert_is_bpsk(fine)


def test_a_modems_words_stay_text_in_the_csv(command, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from ionosim import IonosimError, ber\n"
        "def fail(bits): raise IonosimError('=1+1')\n"
        "modem = ber.CustomModem(fail, fail, 1000)"
    )
    status, table, _ = command(
        "ber", "--modem", tmp_path / "mine.py", "--csv", tmp_path / "out.csv"
    )
    assert (status, "failed" in table) == (1, True)
    assert (tmp_path / "out.csv").read_text().endswith(",'=1+1 (on a clean channel)\n")


def test_freedv_is_clean_in_a_good_channel_and_not_in_a_poor_one():
    modem = runpy.run_path(str(Path(__file__).parents[2] / "examples/freedv_modem.py"))["modem"]
    points = sweep(modem, {"preset": ["awgn", "ccir-poor"]}, snr=3, bits=4e4, workers=1, seed=1)[
        "points"
    ]
    assert points[0]["errors"] == 0 < points[1]["ber"] < 0.15


@pytest.mark.parametrize("order", [7, 9, 11, 15])
def test_the_sequences_have_maximal_length(order):
    spectrum = np.abs(np.fft.fft(1.0 - 2 * prbs(order))) ** 2
    assert spectrum[1:] == pytest.approx(2**order)


@given(st.integers(3000, 9000), st.integers(-40, 40).filter(bool), st.booleans(), st.integers(1, 9))
def test_the_counter_survives_a_slip(at, slip, inverted, pieces):
    sent = np.resize(prbs(), 40000)[1234:]
    wrong = np.random.default_rng(1).random(15360) < 0.01
    counter = PrbsCounter()
    for piece in np.array_split(
        np.append(sent[:at], sent[at + slip :] ^ inverted)[:15360] ^ wrong, pieces
    ):
        counter.add(piece)
    assert (counter.slips, counter.bits) == (1, 15360 - 256)
    assert abs(counter.errors - wrong[:-256].sum()) <= 3


def test_the_counter_block_counts_a_fade_as_errors_and_not_as_a_slip():
    bits = np.resize(prbs(9), 51456)
    bits[20000:24000] = BITS[:4000]
    flowgraph, counter, sink = gr.top_block(), ionosim.ber_counter(9), blocks.vector_sink_f()
    flowgraph.connect(blocks.vector_source_b(bits.tolist()), counter, sink)
    flowgraph.run()
    assert counter.counter.slips == 0
    assert sink.data()[-1] == pytest.approx(np.sum(bits != np.resize(prbs(9), 51456)) / 51200)


def test_the_counter_block_names_packed_bytes_and_an_inversion():
    def summary(items):
        flowgraph, counter, sink = gr.top_block(), ionosim.ber_counter(), blocks.vector_sink_f()
        flowgraph.connect(blocks.vector_source_b(items.tolist()), counter, sink)
        flowgraph.run()
        return counter.summary(), sink.data()[-1]

    text, ber = summary(np.packbits(prbs()))
    assert ("packed bytes" in text, ber) == (True, 0.5)
    assert summary(1 - prbs())[0].endswith("0 slips, now inverted")


MODEM_FILE = """from ionosim.ber import CustomModem
def demodulate(samples):
    return samples.real < 0
modem = CustomModem(lambda bits: (1 - 2.0 * bits).astype(complex), demodulate, 1000)
"""


@pytest.fixture
def own(tmp_path, monkeypatch):
    """The arguments that run mine.py in a folder of its own, and save to run.json."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    Path("mine.py").write_text(MODEM_FILE)
    return [
        "ber",
        "--modem",
        "mine.py",
        "--ebn0",
        "4",
        "--bits",
        "16k",
        "--workers",
        "1",
        "--save",
        "run.json",
    ]


def test_saved_points_are_reused_until_the_modem_is_edited(command, refused, own):
    assert "reusing" not in command(*own)[2]
    assert "reusing run.json: 1 of 1 points complete, 16384 bits\n" in command(*own)[2]
    Path("mine.py").write_text(MODEM_FILE.replace("< 0", "< 0.5"))
    assert "the modem file changed" in refused(*own)


def test_results_saved_without_hashes_resume(command, own):
    command(*own)
    document = json.loads(Path("run.json").read_text())
    del document["modem_hashes"]
    document["points"][0].pop("inverted", None)
    Path("run.json").write_text(json.dumps(document))
    status, _, log = command(*own)
    assert (status, "cannot be checked for edits" in log) == (0, True)
    assert "modem_hashes" not in json.loads(Path("run.json").read_text())


def test_an_edit_to_a_commands_script_is_noticed(command, refused, own):
    Path("rx.sh").write_text(f"{BPSK_RX} # at first")
    own[1:3] = ["--commands", BPSK_TX, "sh rx.sh", "--rate", "1k", "--format", "cs16"]
    assert [command(*own)[0], command(*own)[0]] == [0, 0]
    Path("rx.sh").write_text(BPSK_RX)
    assert "rx.sh changed" in refused(*own)


def test_a_refusal_to_resume_names_the_flag(command, refused, own):
    own += ["--sweep", "gamma2", "1", "--sweep", "doppler_spread", "1"]
    command(*own)
    assert "--bits was 16000, is now 9000)" in refused(*own, "--bits", "9k")
    assert "--doppler-shift was unset, is now 2)" in refused(*own, "--doppler-shift", "2")
    assert "--ebn0 was [4.0], is now [4.0, 5.0])" in refused(*own, "--ebn0", "5")
    assert "the order of --sweep" in refused(*own[:-6], *own[-3:], *own[-6:-3])


def test_an_interrupt_says_what_was_saved(tmp_path):
    def interrupt(done):
        if done >= 0.25:
            raise KeyboardInterrupt

    notes = []
    for save in (tmp_path / "run.json", None):
        with pytest.raises(KeyboardInterrupt):
            sweep(
                DBPSK, OVER, bits=1e3, workers=1, save=save, progress=interrupt, note=notes.append
            )
    assert "run.json: 1 of 4 points complete, 1024 bits" in notes[0]
    assert notes[1:] == ["nothing was saved"]


def test_a_modem_that_counted_nothing_may_be_edited(command, own):
    Path("mine.py").write_text(MODEM_FILE.replace("samples.real", "1 / 0"))
    assert command(*own)[0] == 1
    Path("mine.py").write_text(MODEM_FILE)
    assert command(*own)[0] == 0


def test_a_modem_file_imports_the_files_beside_it(command, refused, own):
    Path("first_part.py").write_text("LEVEL = 0")
    Path("later_part.py").write_text("SIGN = 1")
    body = "from later_part import SIGN; return SIGN * samples.real < first_part.LEVEL"
    text = "import first_part\n" + MODEM_FILE.replace("return samples.real < 0", body)
    Path("mine.py").write_text(text)
    assert command(*own)[0] == 0
    Path("later_part.py").write_text("SIGN = -1")
    assert "later_part.py changed" in refused(*own)


def test_a_modems_exception_has_its_file_and_line(command, refused, own):
    Path("mine.py").write_text(MODEM_FILE.replace("samples.real", "__import__('json').loads('')"))
    assert "failed: mine.py, line 3: JSONDecodeError" in command(*own)[2]
    for text, kind in (("\n1 / 0", "ZeroDivisionError"), ("\ndef", "SyntaxError")):
        Path("mine.py").write_text(text)
        assert f"ionosim: mine.py, line 2: {kind}" in refused(*own)


def test_a_modem_that_locks_inverted_now_and_then_is_said_to_do_so(command, own):
    Path("mine.py").write_text(MODEM_FILE.replace("< 0", "* (0.5 - samples.imag.std()) < 0"))
    assert "inverted in 2 of 2 realisations" in command(*own[:4], "2", *own[5:])[2]
    assert one_point(CustomModem(bpsk, slicer, 1000), -40, bits=3e4)["inverted"] == 0
