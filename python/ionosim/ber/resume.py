"""Whether saved results belong to this sweep."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ionosim.ber import sources
from ionosim.ber.document import configuration
from ionosim.ber.run import Run
from ionosim.errors import IonosimError, shown, warn

Difference = tuple[str, str, Any, Any]
"""The part of the configuration, the name within it, and the values then and now."""


class OtherSweep(IonosimError):
    def __init__(self, path: Path, differences: list[Difference], label: str | None = None) -> None:
        self._path, self._differences, self._label = path, differences, label
        super().__init__(self.worded(lambda _, name: name))

    def worded(self, spell: Callable[[str, str], str]) -> str:
        """With each part and name as `spell` gives them, such as a flag."""
        parts = " and ".join(dict.fromkeys(part for part, *_ in self._differences))
        changes = "; ".join(
            f"{spell(part, name)} was {_text(then)}, is now {_text(now)}"
            for part, name, then, now in self._differences
        )
        what = f"another sweep (its {parts} {'differ' if ' ' in parts else 'differs'}: {changes})"
        place = f" for {shown(self._label)}" if self._label else ""
        return f"{self._path} holds {what}{place}; choose another name"


def _text(value: Any) -> str:
    return "unset" if value is None else shown(value)


def check_configuration(path: Path, earlier: dict[str, Any], now: dict[str, Any]) -> None:
    differences = list(_differences(earlier, now))
    if any(name in ("bits", "frames") for _, name, *_ in differences):  # burst_bits follows from it
        differences = [entry for entry in differences if entry[0] != "burst_bits"]
    if differences:
        raise OtherSweep(path, differences, now.get("label"))


def check_run(path: Path, saved: dict[str, Any], run: Run) -> None:
    """If a correction has changed its results since, it is shown, but not extended."""
    earlier = saved["configuration"]
    is_outdated = earlier.get("revision", 1) < run.revision
    run.revision = earlier.get("revision", 1) if is_outdated else run.revision
    check_configuration(path, earlier, configuration(run))
    if is_outdated and not saved["complete"]:
        raise IonosimError(
            f"{revision_caveat(path)}, and it cannot be extended: choose another name"
        )
    if is_outdated:
        warn(f"{revision_caveat(path)}; choose another name to measure them anew")


def revision_caveat(path: Path) -> str:
    return f"{path} is from release 0.2.0, which could miss parts of a timeline or mirror audio"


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


def earlier_version(
    path: Path, saved: list[dict[str, Any]], runs: Sequence[Run]
) -> list[dict[str, Any]]:
    """Results of version 1 as they are, if they are complete and of this sweep."""
    if len(runs) > 1 or not saved[0]["complete"]:
        raise IonosimError(
            f"{path} is of version 1, which the corrected method cannot extend: choose another "
            "name; 'ionosim ber --load' still shows and plots it"
        )
    earlier = saved[0]["configuration"]
    check_configuration(
        path, earlier, configuration(runs[0]) | {"burst_bits": earlier["burst_bits"]}
    )
    check_modem(path, saved[0].get("modem_hashes", {}), sources.hashes(runs[0].job.modem.files))
    warn(version_1_caveat(path) + "; choose another name to measure them anew")
    return saved


def version_1_caveat(path: Path) -> str:
    return (
        f"{path} is of version 1 and is shown as it was saved, not extended: that method could be "
        "wrong with echoes, interferers and timelines, and its intervals too narrow in fading"
    )


def check_modem(path: Path, earlier: Mapping[str, str], now: Mapping[str, str]) -> None:
    """A file that has appeared since, such as a command's log, is no change."""
    changed = [name for name in earlier if now.get(name) != earlier[name]]
    if now and changed:
        raise IonosimError(
            f"{path} holds the results of another modem ({', '.join(changed)} changed); "
            "delete it, or choose another name"
        )
