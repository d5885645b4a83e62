"""Which format a file has, by its content."""

import re
from collections.abc import Callable, Iterator

from ionosim.errors import ParameterError
from ionosim.gnss.readers import foreign, ismr, novatel, novatel_logs, rinex, stream, tec_csv, ubx
from ionosim.gnss.records import Findings, Record

NAVIGATION, BIASES = "RINEX navigation", "Bias-SINEX"
_RINEX = re.compile(r"^ *\d\.?\d* +(\S).*RINEX VERSION / TYPE", re.MULTILINE)
_TEXT_READERS: dict[str, Callable[[Iterator[str], Findings], Iterator[Record]]] = {
    "RINEX observations": rinex.read,
    "ISMR": ismr.read,
    "CSV": tec_csv.read,
}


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
        foreign.refusal(head, extension)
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
