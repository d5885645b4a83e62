"""Which format a file has, by its content, and how to convert one that is not read."""

import re
from collections.abc import Callable, Iterator

from ionosim.errors import ParameterError
from ionosim.gnss.readers import ismr, novatel, novatel_logs, rinex, stream, tec_csv, ubx
from ionosim.gnss.records import Findings, Record

NAVIGATION, BIASES = "RINEX navigation", "Bias-SINEX"
_RINEX = re.compile(r"^ *\d\.?\d* +(\S).*RINEX VERSION / TYPE", re.MULTILINE)
_TEXT_READERS: dict[str, Callable[[Iterator[str], Findings], Iterator[Record]]] = {
    "RINEX observations": rinex.read,
    "ISMR": ismr.read,
    "CSV": tec_csv.read,
}
_CONVBIN = "convert it to RINEX with RTKLIB's convbin"
_TO_CSV = "write its time and TEC as CSV"
_UNREAD_BY_CONTENT = (
    (rb"^JP055|^RLOG", "Javad's or Topcon's", f"convert it with jps2rin or tps2rin, or {_CONVBIN}"),
    (rb"(\$@....[^\0]\0.*?){3}", "Septentrio's SBF", "convert it with sbf2rin or sbf2ismr"),
    (
        rb"#RANGE(CMP)?A,|#ISM[A-Z]{6}A,|<RANGE ",
        "NovAtel's ASCII",
        "make it binary or RINEX with NovAtel Convert",
    ),
    (
        rb"^#.{0,2000}# ?Raw,",
        "Android's GnssLogger",
        "have the app log RINEX, or use android_rinex",
    ),
    (rb"^.{0,80}IONEX VERSION", "IONEX", "its maps are too coarse for σN, so give observations"),
    (rb"^#[a-d][PV]\d{4} ", "SP3", "give a RINEX navigation file for the orbits"),
    (rb"^\x89HDF|^CDF[\x01\x02\x05]", "NetCDF or HDF5", _TO_CSV),
    (rb"^.{257}ustar|^7z\xbc\xaf|^Rar!|^\x28\xb5\x2f\xfd", "an archive", "unpack it first"),
    (rb"^PK\x03\x04", "a zip archive in a stream", "give its file by name"),
)
_UNREAD_BY_EXTENSION = (
    (r"t0[0-4]", "Trimble's", "convert it with Trimble's Convert to RINEX, or with runpkr00"),
    (r"m\d\d|mdb", "Leica's MDB", "convert it with mdb2rinex"),
    (r"bnx|binex", "BINEX", _CONVBIN),
    (r"sbf|\d\d_", "Septentrio's SBF", "convert it with sbf2rin or sbf2ismr"),
    (r"sbp", "Swift's SBP", "convert it with sbp2rinex"),
    (r"rtcm[23]?", "RTCM", _CONVBIN),
    (r"xlsx?|ods", "a spreadsheet", _TO_CSV),
)
_NMEA = re.compile(rb"\$G[A-Z]{4},")


class UnknownFormat(ParameterError):
    """A file that holds nothing which is read."""


def identify(
    chunks: stream.Chunks, findings: Findings, extension: str = ""
) -> tuple[str, stream.Chunks]:
    """The name of the format, and the stream unpacked."""
    head, chunks = stream.peek(stream.unpacked(chunks, findings), _format_of)
    if name := _format_of(head):
        return name, chunks
    next(chunks)
    chunks.close()
    if not head:
        raise ParameterError("is empty, or its compression is damaged")
    raise UnknownFormat(
        _refusal(head, extension)
        or "is not RINEX, UBX, a binary NovAtel log, ISMR, Bias-SINEX, or CSV with the columns "
        "time and tec; RTKLIB's convbin turns most receivers' logs into RINEX"
    )


def records(name: str, chunks: stream.Chunks, findings: Findings) -> Iterator[Record]:
    if name in _TEXT_READERS:
        return _TEXT_READERS[name](stream.lines(chunks), findings)
    return (ubx if name == "UBX" else novatel_logs).read(chunks, findings)


def _format_of(head: bytes) -> str | None:
    text = re.sub("\r+\n?", "\n", stream.decoder(head).decode(head))
    if match := _RINEX.search(text[:400]):
        if match[1] not in "ONGHLE":
            raise UnknownFormat("is a RINEX file of neither observations nor navigation data")
        return "RINEX observations" if match[1] == "O" else NAVIGATION
    if text.startswith("%=BIA"):
        return BIASES
    if next(novatel.frames([head], Findings()), None):
        return "NovAtel"
    if ubx.has_frame(head):
        return "UBX"
    first_lines = [line[:2000] for line in text.split("\n")[:200]]
    if any(map(ismr.ROW.match, first_lines)):
        return "ISMR"
    return "CSV" if any(map(tec_csv.begins, first_lines)) else None


def _refusal(head: bytes, extension: str) -> str | None:
    """Why a file with this start is not read, if its format is a known one."""
    found = [row[1:] for row in _UNREAD_BY_EXTENSION if re.fullmatch(row[0], extension.lower()[1:])]
    found += [row[1:] for row in _UNREAD_BY_CONTENT if re.search(row[0], head[:8192], re.DOTALL)]
    if _has_rtcm(head):
        found.append(("RTCM 3", _CONVBIN))
    if _NMEA.search(head):
        found.append(("NMEA", "it has no carrier phase, so log the receiver's raw measurements"))
    return f"is {found[0][0]}, which is not read: {found[0][1]}" if found else None


def _has_rtcm(head: bytes) -> bool:
    """Whether three frames follow each other."""
    for match in re.finditer(rb"\xd3[\0-\x03]", head):
        at = match.start()
        for _ in range(3):
            is_frame = head[at : at + 1] == b"\xd3" and head[at + 1 : at + 2] <= b"\x03"
            at = (
                at + 6 + int.from_bytes(head[at + 1 : at + 3], "big") if is_frame else len(head) + 1
            )
        if at <= len(head):
            return True
    return False
