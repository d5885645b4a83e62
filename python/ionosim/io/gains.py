"""A channel's measured gains as SigMF, with a channel for each path."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.io import formats, sigmf
from ionosim.io.encoding import RAW_FORMATS
from ionosim.io.recording import Layout, naming

VERSION = 1
MOST_VALUES = 2**24
_FEWEST_FRAMES = 8
_KEY = f"{sigmf.EXTENSION}:gains"
_NOT_GAINS = "holds no gains to replay: make them with 'ionosim measure FILE --save-gains OUT'"


@dataclass(frozen=True, eq=False)
class Gains:
    values: Array
    """Shape (paths, times)."""
    rate: float
    """Of the values, per s."""
    delays: tuple[float, ...] = (0.0,)
    """s"""
    first_time: float = 0.0
    """s"""
    bandwidth: float | None = None
    """Hz that were sounded; None for a carrier."""
    doppler_shift: float = 0.0
    """Hz, of all paths, beyond that in their values."""


def file_name(path: Path) -> Path:
    """A name without an extension stands for a SigMF pair."""
    return path.with_name(path.name + sigmf.META) if not path.suffix and not path.is_dir() else path


def files_of(path: Path) -> tuple[Path, ...]:
    """Those that hold the gains of this name."""
    if (path := file_name(path)).suffix.lower() in (sigmf.META, sigmf.DATA):
        return sigmf.partner(path, sigmf.META), sigmf.partner(path, sigmf.DATA)
    return (path,)


def check_output(path: Path) -> None:
    if file_name(path).suffix.lower() not in (sigmf.META, sigmf.DATA, sigmf.ARCHIVE):
        raise IonosimError(f"{path}: gains are kept as SigMF, so its name must end in {sigmf.META}")


def write(path: Path, gains: Gains, source: Layout, inputs: Sequence[Path] = ()) -> None:
    """`source` is that of the record, whose centre frequency is kept."""
    own = {"version": VERSION, "delays": list(gains.delays), "first_time": gains.first_time}
    own |= {"bandwidth": gains.bandwidth} if gains.bandwidth else {}
    own |= {"doppler_shift": gains.doppler_shift} if gains.doppler_shift else {}
    paths, frames = gains.values.shape
    document = sigmf.with_own_field({}, "gains", own)
    layout = Layout(RAW_FORMATS["cf32"], paths, gains.rate, frames, source.frequency, document)
    with formats.create_recording(file_name(path), "sigmf", layout, inputs) as write_samples:
        write_samples(gains.values)


def read(path: Path) -> Gains:
    with naming(path := file_name(path)):
        if formats.format_of(path) != "sigmf":
            raise IonosimError(_NOT_GAINS)
        recording = sigmf.read_file(path)
        layout = recording.layout
        own = layout.sigmf["global"].get(_KEY)
        if not isinstance(own, dict) or not layout.encoding.is_complex:
            raise IonosimError(_NOT_GAINS)
        if own.get("version") != VERSION:
            raise IonosimError(f"its gains are of another version than is read here ({VERSION})")
        delays, first_time, band = own.get("delays"), own.get("first_time", 0), own.get("bandwidth")
        if not (isinstance(delays, list) and len(delays) == layout.channels):
            raise IonosimError(f"its {_KEY} needs a delay for each of {layout.channels} channels")
        rate, frames, shift = (
            layout.sample_rate or 0,
            layout.frames or 0,
            own.get("doppler_shift", 0),
        )
        if not (all(map(_is_number, (*delays, first_time, band or 0, shift))) and rate > 0):
            raise IonosimError(f"its sample rate, and the values of its {_KEY}, must be numbers")
        if not _FEWEST_FRAMES * layout.channels <= frames * layout.channels <= MOST_VALUES:
            raise IonosimError(f"must hold {_FEWEST_FRAMES} gains a path, to {MOST_VALUES} in all")
        values = np.hstack(list(recording.chunks()))
        if not (np.isfinite(values).all() and 1e-10 < np.abs(values).max() < 1e6):
            raise IonosimError("its gains are all 0, or NaN, or beyond 120 dB")
    return Gains(values, rate, tuple(map(float, delays)), first_time, band, shift)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e15 and math.isfinite(value)
