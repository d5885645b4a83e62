"""The messages of NovAtel's GPStation-6 and OEM receivers."""

import math
import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ionosim.gnss import signals
from ionosim.gnss.orbits import earth_centred
from ionosim.gnss.readers.binary import Pairing, Tracked
from ionosim.gnss.readers.novatel import Frame, frames
from ionosim.gnss.records import LATEST, WEEK, Findings, Indices, Record, Sample, corrected_s4
from ionosim.gnss.signals import Signal
from ionosim.physics.constants import LIGHT_SPEED

_NAMES = {
    42: "BESTPOS",
    43: "RANGE",
    140: "RANGECMP",
    1389: "ISMRAWOBS",
    1390: "ISMRAWTEC",
    1393: "ISMREDOBS",
    1394: "ISMREDTEC",
}
# The range logs and the ISM logs number systems and signals differently.
_RANGE_SYSTEMS = dict(enumerate("GRSECJI"))
_ISM_SYSTEMS = {0: "G", 1: "R", 2: "S", 5: "E", 6: "C", 7: "J"}
_RANGE_SIGNALS = {
    "G": {0: "1C", 5: "2P", 9: "2W", 14: "5Q", 16: "1L", 17: "2S"},
    "E": {1: "1B", 2: "1C", 12: "5Q", 17: "7Q", 20: "8Q"},
    "J": {0: "1C", 14: "5Q", 16: "1L", 17: "2S"},
    "R": {0: "1C", 1: "2C", 5: "2P"},
    "C": {0: "2I", 1: "7I", 2: "6I", 4: "2I", 5: "7I", 6: "6I", 7: "1P", 9: "5P"},
}
_ISM_SIGNALS = {
    "G": {1: "1C", 4: "2W", 5: "2S", 6: "2P", 7: "5Q"},
    "E": {1: "1C", 2: "5Q", 3: "7Q", 4: "8Q"},
    "J": {1: "1C", 3: "2S", 4: "5Q"},
    "R": {1: "1C", 3: "2C", 4: "2P"},
    "C": {},
}
_PHASE_LOCKED_AND_PARITY_KNOWN, _CODE_LOCKED = 0x0C00, 0x1000
_ROLLOVER = 2**23
_RAW_INTERVAL = 0.02
_FRESH = 180
_FIRST_PRN = {"J": 193, "R": 38}

_Measurement = tuple[int, int, float, float, float, int | None]
"""PRN, tracking status, range in m, accumulated Doppler in cycles, lock in s, GLONASS channel."""


def read(chunks: Iterable[bytes], findings: Findings) -> Iterator[Record]:
    log = _Log(findings)
    for frame in frames(chunks, findings):
        name = _NAMES.get(frame.message)
        findings.read[name or "other NovAtel messages"] += 1
        if name and not WEEK <= frame.time < LATEST:
            findings.skipped["messages from before the receiver knew the time"] += 1
        elif name:
            try:
                yield from list(getattr(log, name.lower())(frame))
            except struct.error:
                findings.skipped["messages of the wrong length"] += 1


class _Log:
    """A method for each message, and what one message hands on to the next."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._pairing = Pairing(findings)
        self._elevations: dict[str, tuple[float, float]] = {}
        self._code_tecs: dict[tuple[str, str], tuple[float, float]] = {}
        self._summed: dict[str, tuple[float, float, str]] = {}

    def bestpos(self, frame: Frame) -> Iterator[Record]:
        status, _, *place = struct.unpack_from("<IIddd", frame.body)
        if status == 0 and all(abs(value) < 1e5 for value in place):
            self._findings.position = earth_centred(*place)
        yield from ()

    def range(self, frame: Frame) -> Iterator[Record]:
        measurements: list[_Measurement] = [
            (prn, status, code, adr, lock, slot - 7 if slot < 14 else None)
            for prn, slot, code, adr, lock, status in _rows(frame.body, "<HHd4xd12xfI")
        ]
        return self._ranges(frame.time, measurements)

    def rangecmp(self, frame: Frame) -> Iterator[Record]:
        measurements: list[_Measurement] = [
            (prn, status, (packed >> 28) / 128, adr / 256, (lock & 0x1FFFFF) / 32, None)
            for status, packed, adr, prn, lock in _rows(frame.body, "<IQixBI2x")
        ]
        return self._ranges(frame.time, measurements, rolls_over=True)

    def ismrawobs(self, frame: Frame) -> Iterator[Record]:
        system = _ISM_SYSTEMS.get(struct.unpack_from("<I", frame.body)[0], "?")
        phases: dict[str, dict[str, Any]] = defaultdict(dict)
        for prn, signal, first, *packed in _rows(frame.body[4:], "<BxBxd4x49I"):
            if self._findings.uses(system) and signal in _ISM_SIGNALS[system] and abs(first) < 1e11:
                steps = ((np.array([0, *packed]) & 0xFFFFF) ^ 0x80000) - 0x80000
                cycles = -(first + np.cumsum(steps) / 1000)
                phases[_satellite(system, prn)][_ISM_SIGNALS[system][signal]] = cycles.tolist()
        for name, found in phases.items():
            if not (pair := self._pairing.best(name, found)):
                continue
            then, code = self._code_tecs.get((name, pair[1]), (0, math.nan))
            for index, cycles in enumerate(zip(found[pair[0]], found[pair[1]], strict=True)):
                first, second = map(Signal, pair, cycles, (math.nan, math.nan))
                tec = signals.combine(first, second, system)[0]
                fits = index == 0 and abs(frame.time - then) <= 1
                time = frame.time + index * _RAW_INTERVAL
                sample = Sample(name, time, tec, code if fits else math.nan, signals=pair)
                yield self._placed(sample, "ISMRAWOBS")

    def ismrawtec(self, frame: Frame) -> Iterator[Record]:
        for name, signal, (tec, change) in self._best_rows(_rows(frame.body, "<BxBxB3xff")):
            then, total, earlier = self._summed.get(name, (0, 0.0, ""))
            if abs(tec) < 1e4 and abs(change) < 1e4:
                self._summed[name] = frame.time, total + change, signal
                self._code_tecs[name, signal] = frame.time, tec
                broken = frame.time - then > 1.5 or signal != earlier
                sample = Sample(name, frame.time, total + change, tec, slipped=broken)
                yield self._placed(sample, "ISMRAWTEC")

    def ismredobs(self, frame: Frame) -> Iterator[Record]:
        for prn, number, signal, *values in _rows(frame.body, "<BxBB4xf4xf8xff16xf"):
            system = _ISM_SYSTEMS.get(number, "?")
            if self._findings.uses(system) and _ISM_SIGNALS[system].get(signal) == "1C":
                name, (elevation, lock, total, noise, sigma_phi) = _satellite(system, prn), values
                self._elevations[name] = frame.time, elevation
                s4 = corrected_s4(total, noise)
                yield Indices(name, frame.time, elevation, lock, s4, sigma_phi, s4_noise=noise)

    def ismredtec(self, frame: Frame) -> Iterator[Record]:
        rows = _rows(frame.body, "<BxBxB3x4xff4x" + "f4x" * 4)
        for name, _, (elevation, lock, *tecs) in self._best_rows(rows):
            self._elevations[name] = frame.time, elevation
            yield Indices(name, frame.time, elevation, lock, tec=sum(tecs) / len(tecs))

    def _ranges(
        self, time: float, measurements: list[_Measurement], rolls_over: bool = False
    ) -> Iterator[Sample]:
        tracked: dict[str, dict[str, Tracked]] = defaultdict(dict)
        for prn, status, code, adr, lock, channel in measurements:
            system = _RANGE_SYSTEMS.get(status >> 16 & 7, "?")
            name = self._findings.uses(system) and _RANGE_SIGNALS[system].get(status >> 21 & 31)
            locked = status & _PHASE_LOCKED_AND_PARITY_KNOWN == _PHASE_LOCKED_AND_PARITY_KNOWN
            if name and locked and abs(adr) < 1e11 and abs(code) < 1e9:
                if rolls_over:
                    cycles = code * signals.carrier(system, name[0]) / LIGHT_SPEED
                    adr -= _ROLLOVER * round((cycles + adr) / _ROLLOVER)
                signal = Signal(name, -adr, code if status & _CODE_LOCKED else math.nan)
                tracked[_satellite(system, prn)][name] = Tracked(signal, lock, channel)
        for sample in self._pairing.samples(time, tracked):
            assert sample.signals
            self._code_tecs[sample.satellite, sample.signals[1]] = time, sample.code_tec
            yield self._placed(sample, "RANGE")

    def _best_rows(self, rows: list[tuple[Any, ...]]) -> Iterator[tuple[str, str, list[float]]]:
        """For each satellite its best second signal, and the values of that row."""
        found: dict[str, dict[str, list[float]]] = defaultdict(dict)
        for prn, number, signal, *values in rows:
            system = _ISM_SYSTEMS.get(number, "?")
            if self._findings.uses(system) and signal in _ISM_SIGNALS[system]:
                found[_satellite(system, prn)][_ISM_SIGNALS[system][signal]] = values
        for name, by_signal in found.items():
            for signal in signals.ranked(name[0], by_signal)[1][:1]:
                yield name, signal, by_signal[signal]

    def _placed(self, sample: Sample, log: str) -> Sample:
        then, elevation = self._elevations.get(sample.satellite, (0, math.nan))
        fresh = abs(sample.time - then) < _FRESH
        return sample._replace(elevation=elevation if fresh else math.nan, log=log)


def _rows(body: bytes, layout: str) -> list[tuple[Any, ...]]:
    """The records after a count."""
    if 4 + struct.unpack_from("<I", body)[0] * struct.calcsize(layout) != len(body):
        raise struct.error
    return list(struct.iter_unpack(layout, body[4:]))


def _satellite(system: str, prn: int) -> str:
    first = _FIRST_PRN.get(system, 1)
    return f"{system}{prn - first + 1 if prn >= first else prn:02}"
