"""Which keywords name files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ionosim.config.loaded_file import LoadedFile

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_FILES = ("scenario", "timeline", "interference_file", "replay", "tle", "ionex")
_ANTENNAS = ("antenna", "tx_antenna", "rx_antenna")


def names_a_file(keyword: str, value: object) -> bool:
    """Whether this value is a file's name, and not the data themselves."""
    if not isinstance(value, str):
        return False
    if keyword in _ANTENNAS:
        return value.lower().endswith(TABLE_SUFFIXES)
    return keyword in _FILES and bool(value.strip()) and "\n" not in value


def loaded_files(values: Mapping[str, Any]) -> list[Path]:
    """The regular files that were read for these values, such as those of `tle` and `ionex`."""
    files = (Path(value) for value in values.values() if isinstance(value, LoadedFile))
    return list(filter(Path.is_file, files))
