"""A GNSS receiver's data as messages for a Satellite Link."""

import threading
from collections.abc import Iterator
from typing import Any

import pmt
from gnuradio.ionosim.base import PythonBlock
from gnuradio.ionosim.internals import post

from ionosim.errors import IonosimError
from ionosim.gnss import Monitor, Report, replay
from ionosim.gnss.source import Files
from ionosim.gnss.windows import Window

_PORT = "params"


class gnss_monitor(PythonBlock):
    """The GNSS Monitor block, which drives a Satellite Link from a GNSS receiver's data.

    For each window of the data, its message port `params` sends a dict with the TEC, its deviations
    and the elevation. Connect that to the link's `params` port. A file is read at once, and
    replayed by the clock at `speedup` times its pace. A pipe or serial port is followed as its data
    arrives. See docs/gnss.md.

    Args:
        files: The observations of one station, as a path or a list of paths. Navigation and bias
            files may stand among them.
        nav: Navigation files, whose orbits give the satellites' elevations.
        bias: Files of differential code biases.
        **keywords: The flags of `ionosim monitor`, such as `window` in s and `frequency` in Hz.
        repeat: Whether a file starts again at its end.
    """

    def __init__(
        self,
        files: Files,
        nav: Files = None,
        bias: Files = None,
        repeat: bool = False,
        **keywords: Any,
    ) -> None:
        self._source, self._repeat = Monitor(files, nav, bias, **keywords), repeat
        self._report = None if self._source.is_live else Report(self._source)
        self._thread: threading.Thread | None = None
        super().__init__("ionosim_gnss_monitor", [], [])
        self.message_port_register_out(pmt.intern(_PORT))

    def start(self) -> bool:
        self._source.stop.clear()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        return True

    def stop(self) -> bool:
        self._source.stop.set()
        if self._thread:
            self._thread.join()
        return True

    def _run(self) -> None:
        source = self._source
        try:
            windows = self._paced(self._report) if self._report else replay.followed_live(source)
            for window in windows:
                keywords = replay.link_keywords(window, source.options)
                self.message_port_pub(pmt.intern(_PORT), pmt.to_pmt(keywords))
        except Exception as error:  # the flowgraph goes on with the last parameters
            if not source.stop.is_set():
                self.logger.error(str(error) if isinstance(error, IonosimError) else repr(error))
        if not source.stop.is_set():
            skipped = "".join(
                f"; skipped {n} {what}" for what, n in (+source.findings.skipped).items()
            )
            self.logger.info(f"end of the GNSS data{skipped}")
            # A block without streams would otherwise keep a finite flowgraph running.
            done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
            post(self, "system", done)

    def _paced(self, report: Report) -> Iterator[Window]:
        source = self._source
        for note in report.notes:
            self.logger.info(note)
        windows = list(replay.followed(report.windows, source.options))
        ends = [window.start for window in windows[1:]]
        while windows:
            for window, end in zip(
                windows, [*ends, windows[-1].start + source.window], strict=True
            ):
                yield window
                if source.stop.wait((end - window.start) / source.options["speedup"]):
                    return
            if not self._repeat:
                return
