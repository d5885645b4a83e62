"""The terminal of a command that runs until it is stopped: messages, status and typed changes."""

import os
import select
import shlex
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any

from ionosim.errors import IonosimError

_CLEAR = "\r\033[K"
_LONGEST_LINE = 4096


class Console:
    """`change` takes the keywords of a typed line, and raises if it refuses them."""

    def __init__(self, change: Callable[[dict[str, Any]], object]) -> None:
        self._change, self._start = change, time.monotonic()
        self._on_terminal = sys.stderr.isatty()
        self._listening, self._typed, self._shown_at = _may_read_input(), b"", 0.0

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def wants_status(self) -> bool:
        """A log gets fewer lines than a terminal."""
        return self.elapsed - self._shown_at >= (1 if self._on_terminal else 10)

    def say(self, text: str) -> None:
        print((_CLEAR if self._on_terminal else "") + text, file=sys.stderr, flush=True)

    def show(self, status: str, last: bool = False) -> None:
        self._shown_at = self.elapsed
        if last or not self._on_terminal:
            self.say(status)
            return
        width = max(os.get_terminal_size(2).columns, 80) - 1
        print(_CLEAR + status[:width], end="", file=sys.stderr, flush=True)

    def listen(self, seconds: float) -> None:
        """Waits so long for typed lines, and carries them out."""
        if not select.select([0] if self._listening else [], [], [], seconds)[0]:
            return
        data = os.read(0, _LONGEST_LINE)
        self._listening = bool(data)
        *lines, self._typed = (self._typed[-_LONGEST_LINE:] + (data or b"\n")).split(b"\n")
        for line in filter(None, (line.decode(errors="replace").strip() for line in lines)):
            try:
                self._change(keywords_of(shlex.split(line)))
                self.say(f"changed: {line}")
            except (IonosimError, ValueError) as error:
                self.say(f"keeping the old parameters: {error}")


def keywords_of(words: Iterable[str]) -> dict[str, Any]:
    """From words such as snr=10. An empty value is None, and restart needs none."""
    pairs = [("restart=true" if word == "restart" else word).partition("=") for word in words]
    if not all(name and sign for name, sign, _ in pairs):
        raise IonosimError("write name=value, such as snr=10 or doppler_spread=2Hz")
    return {keyword_name(name): value or None for name, _, value in pairs}


def keyword_name(typed: str) -> str:
    """The keyword that is meant by snr, SNR or --doppler-spread."""
    return typed.lower().lstrip("-").replace("-", "_")


def _may_read_input() -> bool:
    """Not from the background, where reading the terminal would stop the process."""
    try:
        return os.tcgetpgrp(0) == os.getpgrp() if os.isatty(0) else bool(os.fstat(0))
    except OSError:
        return False
