"""SigMF by its specification, with the sigmf package on the other side."""

import io
import json
import os
import tarfile
from pathlib import Path

import numpy as np
import pytest
from recording_files import PCM, SAMPLES, STEPS, read, validate, write_sigmf

from ionosim.io import sigmf_archive

CS16 = {"datatype": "ci16_le"}


def captures(first, second):
    return [
        {f"core:{key}": value for key, value in ({"sample_start": start} | fields).items()}
        for start, fields in ((0, first), (2000, second))
    ]


def at(seconds):
    return {"datetime": f"2024-01-10T12:00:{seconds}Z"}


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ({"frequency": 7e6}, {"frequency": 14e6}, "retunes once, first to 14 MHz at sample 2000"),
        ({}, {"global_index": 2500}, "jumps once, first by 500 samples at sample 2000"),
        (at("00.000"), at("03.250"), "jumps once, first by 3 s at sample 2000"),
        ({"frequency": 7e6}, {"frequency": 7e6}, None),
        ({"global_index": 10**9}, {"global_index": 10**9 + 2000}, None),
        (at("00.000"), at("00.250"), None),
        (at("00"), at("01"), None),
    ],
)
def test_a_later_capture_that_retunes_or_leaves_a_gap_is_warned_of(apply, first, second, words):
    write_sigmf("in", PCM, CS16, captures(first, second))
    for source, target in (("in", "out"), ("out", "again")):
        report = apply(f"{source}.sigmf-meta", f"{target}.sigmf-meta", "--clock-error", 100)
        assert [words in warning for warning in report["warnings"]] == [True] * bool(words)


def test_the_offset_survives_a_clock_error(apply):
    offset = 10**9
    note = {"core:sample_start": offset + 2000, "core:sample_count": 1000}
    write_sigmf("in", PCM, CS16 | {"offset": offset}, [{"core:sample_start": offset}], [note])
    ratio = apply("in.sigmf-meta", "out.sigmf-meta", "--clock-error", 1000)["samples"] / 3000
    document = json.loads(Path("out.sigmf-meta").read_text())
    assert document["global"]["core:offset"] == document["captures"][0]["core:sample_start"]
    moved = document["annotations"][0]["core:sample_start"] - offset
    assert (abs(ratio - 1) > 5e-4, moved) == (True, pytest.approx(2000 * ratio, abs=1.1))
    assert not apply("out.sigmf-meta", "again.sigmf-meta")["warnings"]


def test_a_required_extension_that_we_lack_is_refused(apply, refused):
    for name, optional in (("needs", False), ("has", True)):
        listed = [{"name": "packed", "version": "1.0.0", "optional": optional}]
        write_sigmf(name, PCM, CS16 | {"extensions": listed})
    assert "requires the SigMF extension 'packed'" in refused("apply", "needs.sigmf-meta", "o.wav")
    apply("has.sigmf-meta", "out.sigmf-meta")
    declared = validate("out.sigmf-meta").get_global_field("core:extensions")
    assert [entry["name"] for entry in declared] == ["packed", "ionosim"]
    assert (Path(__file__).resolve().parents[2] / "docs/ionosim.sigmf-ext.md").is_file()


def test_a_datatype_without_byte_order_is_little_endian_with_a_note(apply):
    write_sigmf("in", SAMPLES.tobytes(), {"datatype": "cf32"})
    assert "read as cf32_le" in apply("in.sigmf-meta", "out.cf32")["log"]
    assert np.array_equal(read("out.cf32")[0], SAMPLES)


def test_sdrangels_24_bits_are_full_scale(apply):
    data = (STEPS * 2**16).astype("<i4").tobytes()
    write_sigmf("in", data, {"datatype": "ci32_le"}, further={"sdrangel:rx_bits": 24})
    apply("in.sigmf-meta", "out.cs8")
    assert Path("out.cs8").read_bytes() == STEPS.astype("i1").tobytes()
    apply("in.sigmf-meta", "out.sigmf-meta")
    assert np.array_equal(validate("out.sigmf-meta").read_samples(), SAMPLES)
    assert np.array_equal(read("out.sigmf-meta")[0], SAMPLES)


@pytest.mark.parametrize("compression", ["gz", "xz", "zip"])
def test_a_compressed_archive_is_read(apply, refused, compression):
    write_sigmf("in", PCM, CS16, [{"core:sample_start": 0, "core:frequency": 7e6}])
    name = f"packed.sigmf.{compression}"
    validate("in.sigmf-meta").tofile(name)
    assert apply(name, "out.cs16", "--snr", 200)["frequency"] == 7e6
    assert np.array_equal(read(name)[0], SAMPLES)
    os.truncate(name, os.path.getsize(name) // 2)
    assert "cut off" in refused("apply", name, "cut.cs16")


def test_an_archive_is_posix_tar_at_any_size(apply):
    Path("in.cs16").write_bytes(PCM)
    apply("in.cs16", "out.sigmf", "--rate", "8k")
    assert Path("out.sigmf").read_bytes()[257:265] == tarfile.POSIX_MAGIC
    with open("big.sigmf", "wb") as stream, sigmf_archive.around(stream, "big", b"{}"):
        stream.seek(2**33 + 512, io.SEEK_CUR)
    with tarfile.open("big.sigmf") as archive:
        assert [member.size for member in archive] == [2, 2**33 + 512]
