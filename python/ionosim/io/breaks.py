"""The places at which a recording retunes or skips some time, which a channel does not follow."""

from collections.abc import Iterator

from ionosim._util.units import pretty


class Breaks:
    """Keeps the count and the first of each kind, so that memory stays flat."""

    def __init__(self) -> None:
        self.frequency: float | None = None
        """The first that was stated, in Hz."""
        self._latest: float | None = None
        self._retunes = self._gaps = 0
        self._first_retune = self._first_gap = ""

    def tuned(self, frame: int, frequency: float | None) -> None:
        if frequency is None:
            return
        if self._latest is None:
            self.frequency = frequency
        elif frequency != self._latest:
            self._retunes += 1
            self._first_retune = self._first_retune or (
                f"first to {pretty(frequency, 'Hz', 9)} at sample {frame}"
            )
        self._latest = frequency

    def gap(self, frame: int, length: str) -> None:
        self._gaps += 1
        self._first_gap = self._first_gap or f"first by {length} at sample {frame}"

    def warnings(self) -> Iterator[str]:
        if self._retunes:
            yield (
                f"it retunes {_times(self._retunes)}, {self._first_retune}, but is taken as one "
                f"signal on {pretty(self.frequency or 0, 'Hz', 9)}: cut it there to part them"
            )
        if self._gaps:
            yield (
                f"its time jumps {_times(self._gaps)}, {self._first_gap}, but its samples are "
                "taken as following each other with no gap"
            )


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count} times"
