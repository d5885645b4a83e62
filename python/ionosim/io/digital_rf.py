"""Digital RF, as the stations of HamSCI's Personal Space Weather Station network write it."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.extras import how_to_install
from ionosim._util.units import pretty
from ionosim.errors import IonosimError, warn
from ionosim.io.encoding import Encoding
from ionosim.io.recording import Layout, Recording, by_reader

_PROPERTIES = "drf_properties.h5"
_ONE_FILE = re.compile(r"rf@(\d+)\.(\d{3})\.h5")
_MOST_EMPTINESS = 100
"""How many times as long as its samples a recording may be, with its gaps."""


def channel_folder(path: Path) -> Path | None:
    """From that folder, the one above it, or one of its files; None if this is no Digital RF."""
    path = path.resolve()
    if not path.is_dir():
        folder = path.parent.parent if _ONE_FILE.fullmatch(path.name) else path.parent
        is_part = _ONE_FILE.fullmatch(path.name) or path.name == _PROPERTIES
        return folder if is_part and (folder / _PROPERTIES).is_file() else None
    if (path / _PROPERTIES).is_file():
        return path
    folders = sorted(file.parent for file in path.glob(f"*/{_PROPERTIES}"))
    if len(folders) > 1:
        names = ", ".join(folder.name for folder in folders[:9])
        raise IonosimError(f"holds several Digital RF channels: give the folder of one ({names})")
    return folders[0] if folders else None


def read_file(path: Path) -> Recording:
    """Subchannels become channels, and what was not recorded becomes silence."""
    folder = channel_folder(path)
    assert folder
    name = folder.name
    with _library() as library:
        reader = library.DigitalRFReader(str(folder.parent))
        properties = reader.get_properties(name)
        rate, channels = float(properties["samples_per_second"]), int(properties["num_subchannels"])
        start, last = reader.get_bounds(name)
        if match := _ONE_FILE.fullmatch(path.name):
            begin = int(match[1]) * 1000 + int(match[2])
            ends = (begin, begin + properties["file_cadence_millisecs"])
            ratio = (
                properties["sample_rate_numerator"],
                1000 * properties["sample_rate_denominator"],
            )
            start, last = (-(-int(end) * int(ratio[0]) // int(ratio[1])) for end in ends)
            last -= 1
        blocks = reader.get_continuous_blocks(start, last, name) if start is not None else {}
        frequencies = _frequencies(reader, name, channels)
    if not blocks:
        raise IonosimError("is empty")
    start, end = int(min(blocks)), int(max(blocks)) + int(blocks[max(blocks)])
    recorded = int(sum(blocks.values()))
    if end - start > _MOST_EMPTINESS * recorded:
        raise IonosimError("is nearly all gaps: give one of its files, or a folder of one day")
    encoding = _encoding(properties)

    def read(first: int, count: int) -> Array:
        rows = np.zeros((channels, count), np.complex64 if encoding.is_complex else np.float32)
        with _library():
            found = reader.read(start + first, start + first + count - 1, name) if count else {}
        for index, block in found.items():
            samples = encoding.decode(np.ascontiguousarray(block).tobytes(), channels)
            rows[:, int(index) - start - first :][:, : samples.shape[1]] = samples
        fill = -1 - 1j if encoding.kind == "i" else np.nan
        if (unwritten := ((rows == fill) | np.isnan(rows)).all(axis=0)).any():
            warn(f"{path} has stretches that were not recorded, which are read as silence")
            rows[:, unwritten] = 0
        return rows

    frequency = frequencies[0] if len(set(frequencies)) == 1 else None
    layout = Layout(encoding, channels, rate, end - start, frequency)
    recording = replace(by_reader(read, layout, (path,)), frequencies=frequencies)
    if missing := end - start - recorded:
        return recording.warned(f"its gaps, {pretty(missing / rate, 's')} in all, read as silence")
    return recording


def _encoding(properties: dict[str, Any]) -> Encoding:
    kind, bits = "f" if properties["H5Tget_class"] else "i", 8 * int(properties["H5Tget_size"])
    if (kind, bits) == ("i", 64):
        raise IonosimError("holds integers of 64 bits, which are not read")
    order = ">" if properties["H5Tget_order"] else "<"
    return Encoding(bool(properties["is_complex"]), kind, bits, order)


def _frequencies(reader: Any, name: str, channels: int) -> tuple[float, ...]:
    """Hz, one for each subchannel. HamSCI gives them in MHz, and other recorders in Hz."""
    try:
        entries = reader.get_digital_metadata(name).read_latest()
    except OSError:
        return ()
    listed = [entry.get("center_frequencies", ()) for entry in entries.values()]
    values = np.ravel(listed).astype(float).tolist()
    if len(values) != channels:
        return ()
    return tuple(round(value * 1e6) if value < 1e3 else value for value in values)


@contextlib.contextmanager
def _library() -> Iterator[Any]:
    try:
        import digital_rf
    except ImportError:
        raise IonosimError(
            f"is Digital RF, which needs digital_rf: {how_to_install('digital_rf')}"
        ) from None
    try:
        yield digital_rf
    except (OSError, KeyError, ValueError) as error:
        raise IonosimError(f"is damaged Digital RF: {error}") from None
