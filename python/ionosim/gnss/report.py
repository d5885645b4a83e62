"""The monitor's result for whole files."""

import math
from typing import Any

from ionosim.errors import ParameterError
from ionosim.gnss import bands, replay
from ionosim.gnss.caveats import caveats
from ionosim.gnss.records import calendar
from ionosim.gnss.source import Files, Monitor


class Report:
    """The result of `monitor`: what was measured for each satellite in each window of time.

    Args:
        source: The `Monitor` to read to its end.

    Attributes:
        rows: A dict for each satellite and window, with "satellite", "time", "seconds" since the
            first window, and the measured values.
        notes: Sentences on the limits of the data.
    """

    def __init__(self, source: Monitor) -> None:
        self.source, self.windows = source, source.all_windows()
        if not self.windows:
            raise ParameterError(f"no window of TEC can be made: {self._why_empty()}")
        if all(math.isnan(window.elevation) for window in self.windows):
            replay.require_no_elevation(source.options)
        first = self.windows[0].start
        self.rows: list[dict[str, Any]] = [
            {
                "satellite": w.satellite,
                "time": self.time(w.start),
                "seconds": round(w.start - first, 3),
            }
            | bands.describe(w, source.options)
            for w in self.windows
        ]
        self.notes = caveats(source, self.windows)

    def time(self, seconds: float) -> str | float:
        """As ISO text, or as bare seconds if the data has no dates."""
        return calendar(seconds).isoformat() if self.source.findings.dated else round(seconds, 3)

    def as_dict(self) -> dict[str, Any]:
        """Returns the dict that `ionosim monitor --json` prints, with `rows` under "windows"."""
        findings = self.source.findings
        return {
            "station": findings.station or None,
            "frequency": self.source.options["frequency"],
            "window": self.source.window,
            "read": dict(+findings.read),
            "skipped": dict(+findings.skipped),
            "skipped_systems": sorted(findings.skipped_systems),
            "notes": self.notes,
            "windows": self.rows,
        }

    def scenario_text(self) -> str:
        """Returns a scenario in YAML for the satellite link, whose timeline replays the data."""
        options, station = self.source.options, self.source.findings.station
        names = {window.satellite for window in self.windows}
        title = f"The {options['follow']} satellite" if len(names) > 1 else names.pop()
        title += f" at {station}" if station else ""
        title += f" from {self.time(self.windows[0].start)}" if self.source.findings.dated else ""
        if options["speedup"] != 1:
            title += f", at {options['speedup']:g} times its pace"
        return replay.scenario_text(self.windows, self.source.window, options, title)

    def replay_notes(self) -> list[str]:
        """What the scenario has to make up."""
        return list(replay.caveats(self.windows, self.source.window, self.source.options))

    def _why_empty(self) -> str:
        findings, options = self.source.findings, self.source.options
        causes = [f"skipped {count} {what}" for what, count in (+findings.skipped).most_common(4)]
        if findings.skipped_systems:
            causes.append(f"not used: {', '.join(sorted(findings.skipped_systems))}")
        if findings.read["steps back in time"] > 10:
            causes.insert(0, "the times must rise")
        if (seen := self.source.seen) and options.keys() & {"satellite", "start", "end"}:
            first, last = (self.time(end(map(end, seen.values()))) for end in (min, max))
            causes.insert(0, f"the data has {' '.join(sorted(seen))} from {first} to {last}")
        return "; ".join(causes) or "the data holds no TEC, σφ or S4"


def monitor(files: Files, nav: Files = None, bias: Files = None, **keywords: Any) -> Report:
    """Measures TEC and scintillation in a GNSS receiver's files, as `ionosim monitor` does.

    See docs/gnss.md.

    Args:
        files: The observations of one station, as a path or a list of paths. Navigation and bias
            files may stand among them.
        nav: Navigation files, whose orbits give the satellites' elevations.
        bias: Files of differential code biases.
        **keywords: The flags of `ionosim monitor`, such as `window` in s and `frequency` in Hz.

    Returns:
        A `Report`.

    Raises:
        ParameterError: If a file or keyword is wrong, or the data gives no window.
    """
    return Report(Monitor(files, nav, bias, **keywords))
