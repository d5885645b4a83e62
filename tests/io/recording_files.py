"""Samples, and the files around them, as the tests of the readers write them."""

import json
import struct
from pathlib import Path

import numpy as np
import sigmf

from ionosim.io.formats import open_recording

STEPS = np.random.default_rng(0).integers(-128, 128, (3000, 2))
SAMPLES = (STEPS @ [1, 1j] / 128).astype(np.complex64)
PCM = (STEPS * 256).astype("<i2").tobytes()
FORMAT = b"fmt " + struct.pack("<IHHIIHH", 16, 1, 2, 12000, 48000, 4, 16)


def read(path, form=None):
    return np.hstack(list(open_recording(Path(path), form).chunks()))


def chunk(name, body, size=None):
    return (
        name + struct.pack("<I", len(body) if size is None else size) + body + bytes(len(body) % 2)
    )


def riff(*chunks):
    return b"RIFF" + struct.pack("<I", 4 + sum(map(len, chunks))) + b"WAVE" + b"".join(chunks)


def write_sigmf(name, data, top, captures=(), annotations=(), further=None):
    Path(f"{name}.sigmf-data").write_bytes(data)
    top = {"core:version": "1.0.0", "core:sample_rate": 8000} | {
        f"core:{k}": v for k, v in top.items()
    }
    document = {
        "global": top | (further or {}),
        "captures": list(captures),
        "annotations": list(annotations),
    }
    Path(f"{name}.sigmf-meta").write_text(json.dumps(document))


def validate(path):
    """What `sigmf_validate` does, without starting Python again."""
    recording = sigmf.fromfile(str(path))
    recording.validate()
    return recording
