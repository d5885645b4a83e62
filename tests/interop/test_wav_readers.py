"""Other people's programs read the WAV files that `ionosim apply` writes."""

import re
import subprocess
import wave
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile

from ionosim.io.formats import create_recording, open_recording

pytestmark = pytest.mark.interop
PACKETS = 4


@pytest.fixture(autouse=True)
def _packets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    subprocess.run(["gen_packets", "-o", "a.wav"], check=True, capture_output=True)


def decoded(name):
    text = subprocess.run(["atest", name], check=True, capture_output=True).stdout
    return int(re.search(rb"(\d+) packets decoded", text)[1])


@pytest.mark.parametrize(("snr", "packets"), [(30, PACKETS), (-10, 0)])
def test_direwolf_decodes_what_the_noise_leaves(command, snr, packets):
    assert command("apply", "a.wav", "b.wav", "--snr", snr, "--seed", 1)[0] == 0
    assert (decoded("a.wav"), decoded("b.wav")) == (PACKETS, packets)


def test_audio_with_a_centre_frequency_opens_everywhere(command):
    sent = open_recording(Path("a.wav"))
    layout = replace(sent.layout, frequency=144.8e6)
    with create_recording(Path("a.sigmf-meta"), "sigmf", layout) as write:
        for piece in sent.chunks():
            write(piece)
    assert command("apply", "a.sigmf-meta", "b.wav", "--snr", 30, "--seed", 1)[0] == 0
    assert open_recording(Path("b.wav")).layout.frequency == 144.8e6
    assert decoded("b.wav") == PACKETS
    with wave.open("b.wav") as reader:
        assert reader.getnframes() == soundfile.info("b.wav").frames == layout.frames


@pytest.mark.parametrize("name", ["b.wav", "b.flac"])
@pytest.mark.parametrize("source", ["a.wav", "iq.w64"])
def test_sox_reads_our_branches_without_a_warning_and_we_read_what_it_writes(command, source, name):
    synth = "-r 8000 -b 24 -n iq.w64 synth 0.3 sine 1000 0 25 sine 1000 vol 0.5"
    subprocess.run(["sox", "-c", "2", *synth.split()], check=True)
    flags = ["--branches", 2, "--doppler-spread", 9, "--seed", 1]
    assert command("apply", source, name, *flags)[0] == 0
    done = subprocess.run(["sox", name, "-t", "f32", "-"], check=True, capture_output=True)
    ours = open_recording(Path(name))
    assert (ours.layout.encoding.is_complex, ours.layout.channels) == (source == "iq.w64", 2)
    values = np.hstack(list(ours.chunks())).T.ravel().view(np.float32)
    assert (np.frombuffer(done.stdout, np.float32).tolist(), done.stderr) == (values.tolist(), b"")
