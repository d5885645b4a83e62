"""Audio between the stations' sound cards and the air, block by block."""

import contextlib
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.io.sound_card import SoundCard
from ionosim.stations.air import BLOCK_TIME, Air

_STALL = 5.0
_SLACK = 0.015
"""s by which the cushion may stray."""
_ECHO_TIME = 0.1
"""s after a transmission in which its echoes may still be heard."""


def card_names(station: str) -> tuple[str, str]:
    """That which its modem plays to, and that whose monitor it records."""
    return f"{station}_tx", f"{station}_rx"


@dataclass
class _Station:
    sends: SoundCard
    hears: SoundCard
    clipped: int = 0
    mended: int = -1
    """The underruns after which the cushion has been filled again."""


class Exchange:
    """It works in a thread of its own, since ALSA's calls may hang once the server has died.

    All cards run by the server's clock. `cushion` is the s of audio that wait to be played.

    Attributes:
        lock: To be held while the air is changed.
    """

    def __init__(self, air: Air, cushion: float) -> None:
        self._air, rate = air, air.sample_rate
        self._block, self._cushion = round(BLOCK_TIME * rate), round(cushion * rate)
        room = 2 * cushion + 0.5
        self._stations = [
            _Station(
                SoundCard(f"pulse:{tx}.monitor", rate, False, room),
                SoundCard(f"pulse:{rx}", rate, True, room),
            )
            for tx, rx in map(card_names, air.names)
        ]
        self._quiet_since = self._delays = self._blocks = 0
        self.lock, self._is_ending = threading.Lock(), False
        self._failure: Exception | None = None
        self._moved_at = time.monotonic()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def check(self) -> None:
        """Raises IonosimError if the audio has stopped."""
        if self._failure:
            raise self._failure
        if time.monotonic() > self._moved_at + _STALL:
            raise IonosimError(f"the sound server has ended, or has stood still for {_STALL:g} s")

    def close(self) -> None:
        self._is_ending = True
        self._thread.join(1)

    @property
    def delay(self) -> float:
        """The mean s from one station's card to another's."""
        return self._delays / max(self._blocks, 1) / self._air.sample_rate

    def counts(self) -> list[dict[str, int]]:
        return [
            {"clipped": each.clipped, "dropouts": each.sends.breaks + each.hears.breaks}
            for each in self._stations
        ]

    def _run(self) -> None:
        try:
            with _blaming_the_server():
                self._start_together()
            while not self._is_ending:
                self._pass_a_block()
                self._moved_at = time.monotonic()
        except Exception as error:
            self._failure = error
            return
        for station in self._stations:
            station.sends.close()
            station.hears.close()

    def _pass_a_block(self) -> None:
        air, first, last = self._air, self._stations[0], self._stations[-1]
        with _blaming_the_server():
            sent = [_read(each.sends, self._block) for each in self._stations]
        with self.lock:
            heard = air.process(sent)
        if air.on_air:
            self._quiet_since = air.position + air.latency
        is_quiet = air.position - self._quiet_since > _ECHO_TIME * air.sample_rate
        with _blaming_the_server():
            for station, audio in zip(self._stations, heard, strict=True):
                station.clipped += int(np.count_nonzero(~(np.abs(audio) <= 1)))  # NaN too
                self._play(station, audio, is_quiet)
        self._delays += first.sends.delay() + air.latency + last.hears.delay()
        self._blocks += 1

    def _start_together(self) -> None:
        """A card that began early would stay late by its backlog."""
        for station in self._stations:
            _read(station.sends, 1)
        for station in self._stations:
            _read(station.sends, max(station.sends.delay() - self._block, 1))

    def _play(self, station: _Station, audio: Array, is_quiet: bool) -> None:
        """The cushion is set right only where that harms no signal."""
        card = station.hears
        if is_quiet or station.mended != card.breaks:
            station.mended = card.breaks
            # A backlog of recorded audio is about to arrive here too.
            excess = card.delay() + station.sends.delay() - self._cushion
            if excess > _SLACK * self._air.sample_rate and is_quiet:
                return
            if -excess > _SLACK * self._air.sample_rate:
                audio = np.pad(audio, (-excess, 0))
        while len(audio):
            audio = audio[card.write(audio) :]


def _read(card: SoundCard, count: int) -> Array:
    audio = np.empty(0, np.float32)
    while len(audio) < count:
        audio = np.append(audio, card.read(count - len(audio)))
    return audio


@contextlib.contextmanager
def _blaming_the_server() -> Iterator[None]:
    try:
        yield
    except IonosimError as error:
        raise IonosimError(f"the sound server has ended, or has dropped a card: {error}") from None
