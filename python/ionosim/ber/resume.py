"""Whether saved results belong to this sweep."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ionosim.errors import IonosimError, shown

Difference = tuple[str, str, Any, Any]
"""The part of the configuration, the name within it, and the values then and now."""


class OtherSweep(IonosimError):
    def __init__(self, path: Path, differences: list[Difference]) -> None:
        self._path, self._differences = path, differences
        super().__init__(self.worded(lambda _, name: name))

    def worded(self, spell: Callable[[str, str], str]) -> str:
        """With each part and name as `spell` gives them, such as a flag."""
        parts = ", ".join(dict.fromkeys(part for part, *_ in self._differences))
        changes = "; ".join(
            f"{spell(part, name)} was {_text(then)}, is now {_text(now)}"
            for part, name, then, now in self._differences
        )
        what = f"another sweep (its {parts} differs: {changes})"
        return f"{self._path} holds {what}; choose another name"


def _text(value: Any) -> str:
    return "unset" if value is None else shown(value)


def check_configuration(path: Path, earlier: dict[str, Any], now: dict[str, Any]) -> None:
    differences = list(_differences(earlier, now))
    if any(name == "bits" for _, name, *_ in differences):  # burst_bits follows from it
        differences = [entry for entry in differences if entry[0] != "burst_bits"]
    if differences:
        raise OtherSweep(path, differences)


def _differences(earlier: dict[str, Any], now: dict[str, Any]) -> Iterator[Difference]:
    for part in now | earlier:
        old, new = earlier.get(part), now.get(part)
        if isinstance(old, dict) and isinstance(new, dict):
            for name in new | old:
                if old.get(name) != new.get(name):
                    yield part, name, old.get(name), new.get(name)
            if part == "sweep" and old == new and list(old) != list(new):  # orders the points
                yield part, "order", list(old), list(new)
        elif old != new:
            yield part, part, old, new


def check_modem(path: Path, earlier: Mapping[str, str], now: Mapping[str, str]) -> None:
    """A file that has appeared since, such as a command's log, is no change."""
    changed = [name for name in earlier if now.get(name) != earlier[name]]
    if now and changed:
        raise IonosimError(
            f"{path} holds the results of another modem ({', '.join(changed)} changed); "
            "delete it, or choose another name"
        )
