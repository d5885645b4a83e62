"""The frames of a binary log, out of a stream that may hold anything between them."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ionosim.gnss.records import Findings


class Framing(NamedTuple):
    sync: bytes
    header_size: int
    size: Callable[[bytes], int]
    """Of a whole frame, from its header."""
    is_intact: Callable[[bytes], bool]


def frames(chunks: Iterable[bytes], framing: Framing, findings: Findings) -> Iterator[bytes]:
    """Those whose checksum is right. Text and noise between them are passed over."""
    data = b""
    for chunk in itertools.chain(chunks, [None]):
        data, done = data + (chunk or b""), 0
        while (start := data.find(framing.sync, done)) >= 0:
            end = start + framing.header_size
            if end <= len(data):
                end = start + framing.size(data[start:end])
            if end > len(data) and chunk is not None:
                break
            done = start + 1
            if end > len(data):
                findings.skipped["cut-off messages"] += 1
            elif not framing.is_intact(frame := data[start:end]):
                findings.skipped["messages with a bad CRC"] += 1
            else:
                done = end
                yield frame
        data = data[start if start >= 0 else max(done, len(data) - len(framing.sync) + 1) :]
