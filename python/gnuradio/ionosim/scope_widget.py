"""The Qt side of the Channel Scope."""

import sys
import time
from collections.abc import Callable, Mapping
from typing import Any

from PyQt5 import QtCore

# isort: split
# After Qt, since matplotlib takes whichever binding has been loaded.
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.figure import Figure

from ionosim.analysis.channel_view import ChannelView
from ionosim.errors import IonosimError
from ionosim.plots.channel import ChannelPicture

_MOST_OF_THE_TIME = 0.25


class ScopeWidget(FigureCanvasQTAgg):
    def __init__(
        self,
        make_view: Callable[..., ChannelView],
        read: Callable[[Mapping[str, Any]], dict[str, Any]],
        keywords: Mapping[str, Any],
    ) -> None:
        values = read(keywords)
        super().__init__(Figure(figsize=(9, 4.6), dpi=80, layout="constrained"))
        self.setMinimumSize(600, 330)
        self.view: ChannelView | None = None
        self._make_view, self._read, self._values = make_view, read, values
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(0)

    def qwidget(self) -> "ScopeWidget":
        """As GNU Radio's own Qt sinks have it, though this needs no sip.wrapinstance."""
        return self

    def set_keywords(self, keywords: Mapping[str, Any]) -> bool:
        """Returns whether they were accepted. The next picture follows them."""
        try:
            self._values, self.view = self._read(self._values | dict(keywords)), None
        except IonosimError as error:
            _report(f"keeping the old parameters: {error}")
            return False
        return True

    def refresh(self) -> None:
        """An exception in a slot would abort the program, so the scope stops and says why."""
        started = time.perf_counter()
        try:
            if (view := self.view) is None:
                values = self._values
                view = self._make_view(values["channel"], values["span"], values["bandwidth"])
                self.figure.clear()
                self.figure.set_layout_engine("constrained")
                self.view, self._picture = view, ChannelPicture(view, self.figure)
            view.catch_up()
            self._picture.refresh()
            if self.isVisible():
                self.draw()
                self.figure.set_layout_engine("none")  # laying out takes most of the time
        except Exception as error:
            self._timer.stop()
            _report(str(error))
            self.figure.clear()
            self.figure.text(0.5, 0.5, str(error), ha="center", wrap=True, parse_math=False)
            self.draw_idle()
        # Drawing keeps Python's other threads waiting, and the channel blocks are among them.
        pause = max(self._values["interval"], (time.perf_counter() - started) / _MOST_OF_THE_TIME)
        self._timer.setInterval(round(1000 * pause))

    def resizeEvent(self, event: object) -> None:
        self.figure.set_layout_engine("constrained")
        super().resizeEvent(event)


def _report(error: str) -> None:
    print(f"ionosim_channel_scope :error: {error}", file=sys.stderr)
