"""Which format a file has, by its content."""

import re
from collections.abc import Callable, Iterator

from ionosim.errors import ParameterError
from ionosim.gnss.readers import ismr, novatel_logs, rinex, stream, tec_csv
from ionosim.gnss.readers.novatel import SYNC
from ionosim.gnss.records import Findings, Record

NAVIGATION, BIASES = "RINEX navigation", "Bias-SINEX"
_RINEX = re.compile(r"^ *\d\.?\d* +(\S).*RINEX VERSION / TYPE", re.MULTILINE)
_TEXT_READERS: dict[str, Callable[[Iterator[str], Findings], Iterator[Record]]] = {
    "RINEX observations": rinex.read,
    "ISMR": ismr.read,
    "CSV": tec_csv.read,
}


def identify(chunks: stream.Chunks, findings: Findings) -> tuple[str, stream.Chunks]:
    """The name of the format, and the stream unpacked."""
    head, chunks = stream.peek(stream.unpacked(chunks, findings), _format_of)
    if name := _format_of(head):
        return name, chunks
    next(chunks)
    chunks.close()
    if not head:
        raise ParameterError("is empty, or its compression is damaged")
    raise ParameterError(
        "is not RINEX, a binary NovAtel log, ISMR, Bias-SINEX, or CSV with the columns time and tec"
    )


def records(name: str, chunks: stream.Chunks, findings: Findings) -> Iterator[Record]:
    if name in _TEXT_READERS:
        return _TEXT_READERS[name](stream.lines(chunks), findings)
    return novatel_logs.read(chunks, findings)


def _format_of(head: bytes) -> str | None:
    text = re.sub("\r+\n?", "\n", stream.decoder(head).decode(head))
    if match := _RINEX.search(text[:400]):
        if match[1] not in "ONGHLE":
            raise ParameterError("is a RINEX file of neither observations nor navigation data")
        return "RINEX observations" if match[1] == "O" else NAVIGATION
    if text.startswith("%=BIA"):
        return BIASES
    if SYNC in head:
        return "NovAtel"
    first_lines = [line[:2000] for line in text.split("\n")[:200]]
    if any(map(ismr.ROW.match, first_lines)):
        return "ISMR"
    return "CSV" if any(map(tec_csv.begins, first_lines)) else None
