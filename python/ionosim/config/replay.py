"""The keywords that replay measured gains, and the paths that they give."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path as File
from typing import Any

import numpy as np

from ionosim._util.units import pretty
from ionosim.config.fields import FileName, Real
from ionosim.config.file_keywords import FileReader, as_parameter_errors
from ionosim.errors import ParameterError, located
from ionosim.io import gains
from ionosim.model.profile import Path, Profile, RecordedGain

REPLAY = FileName(
    "replay", "a file of measured gains to play back, from measure --save-gains", label="Gains file"
)
REPLAY_START = Real(
    "replay_start",
    "where in the replay's file to start",
    "s",
    0,
    1e9,
    label="Start in record",
    default=0.0,
)


def replayed_paths(values: Mapping[str, Any], branches: int) -> Profile:
    if branches > 1:
        raise ParameterError(f"replay has the fades of one antenna, and not of {branches} branches")
    start = REPLAY_START.of(values)
    with located("replay"):
        paths = GAINS_READER.content(values["replay"])
    if (record := record_of(paths)) and start >= record.duration:
        raise ParameterError(f"replay_start lies past the record's {pretty(record.duration, 's')}")
    return tuple(replace(path, recorded_start=start) for path in paths)


def record_of(profile: Profile) -> RecordedGain | None:
    """One of the paths' records, which all have the same times."""
    return next((path.recorded for path in profile if path.recorded), None)


def _read_paths(file: File) -> Profile:
    with as_parameter_errors():
        for part in gains.files_of(file):
            part.stat()  # a missing file is named before a wrong format is
        found = gains.read(file)
    paths = []
    for delay, values in zip(found.delays, found.values, strict=True):
        if size := float(np.sqrt(np.mean(np.abs(values) ** 2, dtype=float))):
            record = RecordedGain(values / size, found.rate, found.first_time, found.bandwidth)
            path = Path(delay, size, doppler_shift=found.doppler_shift, gamma2=0, recorded=record)
            paths.append(replace(path, doppler_spread=2 * record.frequencies[1]))
    return tuple(paths)


GAINS_READER = FileReader(_read_paths, gains.files_of)
