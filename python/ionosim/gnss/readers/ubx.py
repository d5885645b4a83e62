"""u-blox's UBX: RXM-RAWX, with elevations from NAV-SAT and the position from NAV-PVT."""

import itertools
import math
import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from ionosim._util.extras import how_to_install
from ionosim.errors import ParameterError
from ionosim.gnss.orbits import earth_centred
from ionosim.gnss.readers import binary
from ionosim.gnss.readers.binary import Pairing, Tracked
from ionosim.gnss.records import LATEST, WEEK, Findings, Sample
from ionosim.gnss.signals import Signal

_NAMES = {b"\x02\x15": "RXM-RAWX", b"\x01\x35": "NAV-SAT", b"\x01\x07": "NAV-PVT"}
_SYSTEMS = {0: "G", 1: "S", 2: "E", 3: "C", 5: "J", 6: "R", 7: "I"}
_SIGNALS = {
    "G": {0: "1C", 3: "2L", 4: "2S", 6: "5I", 7: "5Q"},
    "E": {0: "1C", 1: "1B", 3: "5I", 4: "5Q", 5: "7I", 6: "7Q"},
    "C": {
        0: "2I",
        1: "2I",
        2: "7I",
        3: "7I",
        4: "6I",
        10: "6I",
        5: "1P",
        6: "1D",
        7: "5P",
        8: "5D",
    },
    "J": {0: "1C", 4: "2S", 5: "2L", 8: "5I", 9: "5Q"},
    "R": {0: "1C", 2: "2C"},
}
_LONGEST_LOCK = 64_500
"""ms, at which the receiver stops counting."""
_FRESH, _RENEWED = 180, 10
"""s for which an elevation holds, and after which it is read again: parsing takes most time."""


def _is_intact(frame: bytes) -> bool:
    sums = list(itertools.accumulate(frame[2:-2]))
    return frame[-2:] == bytes((sums[-1] & 0xFF, sum(sums) & 0xFF))


_FRAMING = binary.Framing(b"\xb5\x62", 6, lambda head: 8 + head[4] + 256 * head[5], _is_intact)


def has_frame(head: bytes) -> bool:
    whole = binary.frames([head], _FRAMING, Findings())
    return next((frame for frame in whole if len(frame) > 8), None) is not None


def read(chunks: Iterable[bytes], findings: Findings) -> Iterator[Sample]:
    try:
        import pyubx2
    except ImportError:
        raise ParameterError(f"is UBX, which needs pyubx2: {how_to_install('pyubx2')}") from None
    faults = (pyubx2.UBXMessageError, pyubx2.UBXParseError, pyubx2.UBXTypeError, struct.error)
    pairing, time, parsed_at = Pairing(findings), 0.0, dict[str, float]()
    elevations: dict[str, float] = {}
    for frame in binary.frames(chunks, _FRAMING, findings):
        name = _NAMES.get(frame[2:4])
        findings.read[name or "other UBX messages"] += 1
        if not name or (name != "RXM-RAWX" and abs(time - parsed_at.get(name, -WEEK)) < _RENEWED):
            continue
        try:
            message = pyubx2.UBXReader.parse(frame, validate=pyubx2.VALNONE)
            if name == "NAV-SAT":
                elevations = _elevations(message)
            elif name == "NAV-PVT" and message.gnssFixOk and abs(message.lat) <= 90:
                findings.position = earth_centred(message.lat, message.lon, message.height / 1e3)
            elif name == "RXM-RAWX":
                now, tracked = message.week * WEEK + message.rcvTow, _tracked(message, findings)
        except (*faults, AttributeError):
            findings.skipped["messages of the wrong length"] += 1
            continue
        parsed_at[name] = time
        if name == "RXM-RAWX" and not WEEK <= now < LATEST:
            findings.skipped["messages from before the receiver knew the time"] += 1
        elif name == "RXM-RAWX":
            time = round(now, 2)  # the receiver's clock runs some ms off the second
            known = elevations if abs(time - parsed_at.get("NAV-SAT", 0)) < _FRESH else {}
            for sample in pairing.samples(time, tracked):
                yield sample._replace(elevation=known.get(sample.satellite, math.nan))
    if not findings.read["RXM-RAWX"]:
        raise ParameterError("has no UBX-RXM-RAWX: turn that message on in the receiver")


def _group(message: Any, count: int, *names: str) -> Iterator[list[Any]]:
    return ([getattr(message, f"{name}_{n + 1:02}") for name in names] for n in range(count))


def _elevations(message: Any) -> dict[str, float]:
    rows = _group(message, message.numSvs, "gnssId", "svId", "elev", "orbitSource")
    return {
        f"{_SYSTEMS.get(system, '?')}{number:02}": elevation
        for system, number, elevation, has_orbit in rows
        if has_orbit
    }


def _tracked(message: Any, findings: Findings) -> dict[str, dict[str, Tracked]]:
    tracked: dict[str, dict[str, Tracked]] = defaultdict(dict)
    which = _group(message, message.numMeas, "gnssId", "svId", "sigId", "freqId", "locktime")
    values = _group(message, message.numMeas, "cpMes", "prMes", "cpValid", "halfCyc", "prValid")
    for (gnss, number, kind, slot, lock), (phase, code, *valid) in zip(which, values, strict=True):
        system = _SYSTEMS.get(gnss, "?")
        name = findings.uses(system) and _SIGNALS[system].get(kind)
        if name and valid[0] and valid[1] and number < 100 and abs(phase) < 1e11:
            signal = Signal(name, phase, code if valid[2] and abs(code) < 1e9 else math.nan)
            seconds = lock / 1e3 if lock < _LONGEST_LOCK else math.inf
            tracked[f"{system}{number:02}"][name] = Tracked(signal, seconds, slot - 7)
    return tracked
