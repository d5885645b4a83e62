"""Users' modems as they are: the trial on a clean channel, commands, recordings and blocks."""

import re
import shlex
import sys
import wave
from pathlib import Path

import numpy as np
import pytest
import soundfile
from gnuradio import blocks, digital, gr, ionosim, pdu
from scipy import special, stats

from ionosim import IonosimError
from ionosim.ber import CommandModem, CustomModem, RecordingModem, sweep
from support import FALSE_ALARM, python_filter

RUN = {"workers": 1, "seed": 1}
TX = python_filter("b''.join(pack('hh', 9000 - 18000 * bit, 0) for bit in bits(data))")
SLICED = "(i < 0 for i, _ in iter_unpack('hh', data))"
WAV_MODEM = """import sys, wave, struct
from math import cos, pi
mode, source, target = sys.argv[1:]
pulse = [cos(pi / 2 * n) for n in range(8)]
if mode == "tx":
    bits = [byte >> 7 - n & 1 for byte in open(source, "rb").read() for n in range(8)]
    with wave.open(target, "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        symbols = [struct.pack("8h", *(round(sign * 9000 * x) for x in pulse)) for sign in (1, -1)]
        file.writeframes(b"".join(symbols[bit] for bit in bits))
else:
    data = open(source, "rb").read()
    assert data[36:40] == b"data"
    bits = [x[0] - x[2] + x[4] - x[6] < 0 for x in struct.iter_unpack("8h", data[44:])]
    packed = (sum(bit << 7 - n for n, bit in enumerate(byte)) for byte in zip(*[iter(bits)] * 8))
    open(target, "wb").write(bytes(packed))
"""


def bpsk(bits):
    return 1 - 2.0 * bits + 0j


def assert_is_bpsk(modem, ebn0=4):
    [point] = sweep(modem, {"ebn0": [ebn0]}, bits=16384, **RUN)["points"]
    wanted = special.erfc(10 ** (ebn0 / 20)) / 2
    low, high = stats.binom.interval(1 - FALSE_ALARM, point["bits"], wanted)
    assert low <= point["errors"] <= high, point


@pytest.fixture
def wav_modem(tmp_path, monkeypatch):
    """Its file names hold what a shell would take apart."""
    folder = tmp_path / "a b; $(false) 'c"
    folder.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    (folder / "modem.py").write_text(WAV_MODEM)
    return shlex.join([sys.executable, "-S", str(folder / "modem.py")])


def test_commands_on_wav_files_bring_their_own_rate_and_leave_nothing_behind(wav_modem, tmp_path):
    modem = CommandModem(
        f"{wav_modem} tx {{in}} {{out}}", f"{wav_modem} rx {{in}} {{out}}", format="wav"
    )
    assert modem.sample_rate == 8000
    assert_is_bpsk(modem)
    assert [file.name for file in tmp_path.glob("*/*")] == ["modem.py"]


def test_a_modem_that_sends_only_whole_frames_and_lags_gets_the_room_it_needs():
    def modulate(bits):
        return bpsk(bits[: len(bits) // 1008 * 1008])

    def demodulate(samples):
        return samples[: (len(samples) - 100) // 1008 * 1008].real < 0

    for options in ({}, {"frame_bytes": 126}, {"frame_bytes": 126, "guard_bits": 0}):
        notes, modem = [], CustomModem(modulate, demodulate, 1e3, **options)
        [point] = sweep(modem, {"snr": [30]}, bits=3e4, note=notes.append, **RUN)["points"]
        assert point["errors"] == 0
        assert re.search("guard_bits is|noise_after", " ".join(notes))
    notes, modem = [], CustomModem(modulate, demodulate, 1e3, guard_bits=8, noise_after=0)
    sweep(modem, {}, bits=1, note=notes.append, **RUN)
    assert "warning: it has a BER of" in notes[-1]


@pytest.mark.parametrize("gap", [5, 20, 80, 176, 1000])
def test_pauses_of_any_length_are_no_part_of_the_power(gap):
    def modulate(bits):
        return np.pad(bpsk(bits).reshape(-1, 64), ((0, 0), (0, gap))).ravel()

    def demodulate(samples):
        return samples.reshape(-1, 64 + gap)[:, :64].real < 0

    result = sweep(CustomModem(modulate, demodulate, 1e3), {"snr": [4]}, bits=1, **RUN)
    assert result["signal"] == pytest.approx({"bit_rate": 1e3, "peak_to_mean_db": 0})


@pytest.mark.parametrize("samples", [1, 2, 8, 48])
def test_the_gaps_of_on_off_keying_are_no_pauses(samples):
    def modulate(bits):
        return np.pad(np.repeat(bits + 0j, samples), (0, 1000 * samples))

    def demodulate(signal):
        return signal.reshape(-1, samples).real.mean(axis=1) > 0.5

    found = sweep(CustomModem(modulate, demodulate, 2400), {}, bits=1, **RUN)["signal"]
    assert found["bit_rate"] == pytest.approx(2400 / samples, rel=2e-3)
    assert found["peak_to_mean_db"] == pytest.approx(3.01, abs=0.2)


def test_a_receiver_must_combine_its_branches():
    result = sweep(
        CustomModem(bpsk, lambda y: y.real < 0, 1e3), {"branches": [1, 2]}, bits=1, **RUN
    )
    assert [point["failure"] and "combine" in point["failure"] for point in result["points"]] == [
        None,
        True,
    ]


@pytest.mark.parametrize("word", ["false", "No", "False"])
def test_a_setting_of_false_is_false(command, tmp_path, word):
    (tmp_path / "mine.py").write_text(
        "from ionosim.ber import CustomModem\n"
        "modem = lambda flip: CustomModem(lambda b: 1j + b, lambda y: (y.real > .5) ^ flip, 1e3)"
    )
    assert (
        command("ber", "--modem", tmp_path / "mine.py", "--set", f"flip={word}", "--bits", 1)[0]
        == 0
    )


def test_noise_alone_comes_before_and_after_a_burst_and_is_no_part_of_its_power():
    def demodulate(samples):
        assert len(samples) == 8704 + 5000
        assert samples[:2000].std() == pytest.approx(samples[-3000:].std(), rel=0.1)
        assert samples[:2000].std() > 0
        return samples.real < 0

    assert_is_bpsk(CustomModem(bpsk, demodulate, 1e3, noise_before=2, noise_after="3 s"))


@pytest.mark.parametrize(
    ("transmit", "receive", "cause"),
    [
        ("echo usage: tx IN OUT", "echo usage: rx IN OUT", "gave text, and no samples: usage: tx"),
        ("sh -c 'echo usage: tx >&2'", "cat", "wrote no samples to its standard output; it said"),
        ("true {out}", "cat", "wrote no samples to {out}"),
        ("no-such-modem", "cat", "cannot run no-such-modem"),
        (f"{TX} > file", "cat", "with no shell"),
        (TX, "echo usage: rx IN OUT", "gave text, and not the bytes that were sent: usage: rx"),
        (TX, "true", "gave no bytes"),
        (TX, "cat", "match nowhere"),
        (TX, python_filter(f"bytes({SLICED})"), "one bit in each byte"),
        (TX, python_filter(f"bytes(48 + bit for bit in {SLICED})"), "bits as text"),
        (TX, python_filter(f"packed(not bit for bit in {SLICED})"), "inverted"),
        (TX, python_filter(f"packed(list({SLICED})[::-1])[::-1]"), "reverse order"),
        (TX, python_filter(f"bytes(2 * a + b for a, b in zip(*[{SLICED}] * 2))"), "of 2 bits"),
    ],
    ids=range(13),
)
def test_commands_that_fail_on_a_clean_channel_are_refused(refused, transmit, receive, cause):
    flags = ["--rate", "1k", "--format", "cs16", "--burst-bits", "512", "--guard-bits", "64"]
    assert cause in refused("ber", "--commands", transmit, receive, *flags)


@pytest.fixture
def tones(tmp_path):
    """A recording of two symbols, and a decoder that prints the sign of each."""
    with wave.open(str(tmp_path / "two.wav"), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(np.resize([9000, 0, -9000, 0], 800).astype("<i2").tobytes())
    sums = "[sum(x[0] - x[2] for x in iter_unpack('4h', data[n : n + 800])) for n in (44, 844)]"
    words = f"str([f'frame {{n}}' for n, total in enumerate({sums}) if total > LEVEL]).encode()"
    return tmp_path / "two.wav", lambda level: python_filter(words.replace("LEVEL", str(level)))


def test_a_recordings_frames_are_lost_as_theory_says(tones):
    """In noise of 0.15 of full scale, a sum over 200 samples has a deviation of 69 500."""
    file, decoder = tones
    deviations, ebn0 = 3, 7
    modem = RecordingModem(file, decoder(deviations * 69500), ["frame 0", "frame 1"], frame_bytes=1)
    [point] = sweep(modem, {"ebn0": [ebn0 - 10 * np.log10(8)]}, frames=80, **RUN)["points"]
    power_share = 1 + 2 * 10 ** (ebn0 / 10) / 400
    wanted = stats.norm.cdf(deviations * power_share**0.5 - (2 * 10 ** (ebn0 / 10)) ** 0.5)
    low, high = stats.binom.interval(1 - FALSE_ALARM, 80, wanted)
    assert low <= point["frame_errors"] <= high
    assert (point["ber"], point["throughput"]) == (None, pytest.approx(160 * (1 - point["fer"])))


def test_frames_that_are_alike_are_each_counted_and_an_offset_is_no_signal(tones, tmp_path):
    def point(file, expect):
        modem = RecordingModem(file, tones[1](2e5), expect)
        return sweep(modem, {"snr": [-15]}, frames=20, **RUN)["points"][0]["frame_errors"]

    samples, rate = soundfile.read(tones[0])
    soundfile.write(tmp_path / "offset.wav", samples + 0.5, rate)
    assert (
        point(tmp_path / "offset.wav", ["frame"] * 2) == point(tones[0], ["frame 0", "frame 1"]) > 2
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--expect", "frame 7"], "'frame 7' is missing from what"),
        (["--expect", r"\["], "noise alone"),
        (["--expect", "("], "no regular expression"),
        (["--expect", "frame", "--rate", "12k"], "has 8000 S/s"),
        (["--expect", "frame", "--format", "cf32"], "is for IQ"),
        (["--expect", "frame", "--ebn0", "3"], "needs frame_bytes"),
        (["--expect", "frame", "--bits", "1k"], "counts no bits"),
    ],
)
def test_a_recording_that_would_count_wrongly_is_refused(refused, tones, flags, cause):
    assert cause in refused("ber", "--recording", tones[0], "--decoder", tones[1](3e5), *flags)


def hier(inputs, outputs, *chain):
    """An item size of 0 is a message port."""
    signatures = (gr.io_signature(bool(size), bool(size), size) for size in (inputs, outputs))
    block = gr.hier_block2("end", *signatures)
    block.connect(*[block][: bool(inputs)], *chain, *[block][: bool(outputs)])
    if not inputs:
        block.message_port_register_hier_in("in")
        block.msg_connect(block, "in", chain[0], "pdus")
    if not outputs:
        block.message_port_register_hier_out("out")
        block.msg_connect(chain[-1], "pdus", block, "out")
    return block


def mapper():
    return blocks.unpack_k_bits_bb(8), digital.chunks_to_symbols_bc([-1, 1])


def slicer():
    return blocks.complex_to_real(), digital.binary_slicer_fb(), blocks.pack_k_bits_bb(8)


def test_blocks_on_packed_bytes_are_told_from_those_on_bits():
    def modem(**options):
        ends = (lambda: hier(1, 8, *mapper()), lambda: hier(8, 1, *slicer()))
        return ionosim.BlockModem(*ends, 1e3, **options)

    assert_is_bpsk(modem(ports="auto"))
    for unsaid in (modem(), ionosim.BlockModem(digital.gmsk_mod, digital.gmsk_demod, 1e3)):
        with pytest.raises(IonosimError, match="takes packed bytes"):
            sweep(unsaid, {}, **RUN)


def test_blocks_with_pdu_ports_lose_no_packet():
    def transmitter():
        return hier(0, 8, pdu.pdu_to_tagged_stream(gr.types.byte_t, "size"), *mapper())

    def receiver():
        framer = blocks.stream_to_tagged_stream(1, 1, 4, "size")
        return hier(8, 0, *slicer(), framer, pdu.tagged_stream_to_pdu(gr.types.byte_t, "size"))

    assert_is_bpsk(
        ionosim.BlockModem(transmitter, receiver, 1e3, ports="pdu", pdu_out="out", frame_bytes=4)
    )


def test_a_flowgraph_that_is_no_modem_is_refused(refused):
    example = Path(__file__).parents[2] / "examples/channel_sliders.grc"
    assert "must be a hierarchical block" in refused("ber", "--modem", example, example)
