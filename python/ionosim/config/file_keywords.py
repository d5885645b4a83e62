"""Files that keywords name. Each is read once, so that a rewrite leaves a running channel alone."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

from ionosim._util.files import version_of
from ionosim._util.recent import Recent
from ionosim.errors import IonosimError, ParameterError

_Content = TypeVar("_Content")

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_FILES = ("scenario", "timeline", "interference_file", "replay", "tle", "ionex")
_ANTENNAS = ("antenna", "tx_antenna", "rx_antenna")


class LoadedFile(str):
    """A file's name, which carries what the file held when it was named."""

    content: Any

    @classmethod
    def of(cls, name: str, content: Any) -> "LoadedFile":
        loaded = cls(name)
        loaded.content = content
        return loaded

    def __deepcopy__(self, memo: dict[int, Any]) -> "LoadedFile":
        return self


def is_same(first: object, second: object) -> bool:
    """Whether two values of a keyword are equal, and as files also of the same version."""
    return first == second and getattr(first, "content", None) is getattr(second, "content", None)


@contextlib.contextmanager
def as_parameter_errors() -> Iterator[None]:
    """What is wrong with a file that a keyword names is wrong with the keyword."""
    try:
        yield
    except OSError as error:
        raise ParameterError(f"cannot read {error.filename}: {error.strerror}") from None
    except IonosimError as error:
        raise ParameterError(str(error)) from None


class FileReader(Generic[_Content]):
    """Reads the files of one keyword.

    Args:
        read: Gives a file's content, or raises ParameterError.
        parts: Gives the files that a name stands for.
    """

    def __init__(
        self,
        read: Callable[[Path], _Content],
        parts: Callable[[Path], Iterable[Path]] = lambda file: [file],
    ) -> None:
        self._read, self._parts = read, parts
        self._recent: Recent[_Content] = Recent(2)

    def loaded(self, name: str) -> str:
        """A file that cannot be read is refused only on use, since another may yet replace it."""
        try:
            return LoadedFile.of(name, self.content(name))
        except ParameterError:
            return name

    def content(self, name: str) -> _Content:
        if isinstance(name, LoadedFile):
            return name.content
        file = Path(name)
        try:
            version = version_of(self._parts(file))
        except (OSError, ValueError):
            return self._read(file)  # which says what is wrong
        return self._recent.get(version, lambda: self._read(file))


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
