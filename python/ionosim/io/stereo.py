"""Whether the channels of a sound file are audio, or pairs of I and Q."""

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError, warn
from ionosim.io import clues
from ionosim.io.recording import Layout, Recording

Evidence = tuple[bool, str]
"""Whether the channels are IQ, and what says so."""

_REMARK = re.compile(r"ionosim: \d+ channels of (IQ|audio)")
_EXAMINED_FRAMES = 2**18
_FIRST_FRAMES_OF_A_PIPE = 1024
_SAME = 1e-4
"""The power of two channels' difference over their own, up to which they are copies."""
_NEARLY_REAL = 0.9
_AS_AUDIO = "if they are audio, give --stereo audio"


def remark(layout: Layout) -> str:
    """A comment for a file whose count of channels would not tell what they are."""
    kind = "IQ" if layout.encoding.is_complex else "audio"
    return f"ionosim: {layout.channels} channels of {kind}" if layout.channels > 1 else ""


def by_labels(comment: str, path: Path) -> Evidence | None:
    """What the file's comment says, or else its name."""
    if match := _REMARK.search(comment):
        return match[1] == "IQ", "its comment"
    named = clues.read_name(path)
    return None if named.is_iq is None else (named.is_iq, named.origin)


def interpreted(
    recording: Recording, as_iq: bool | None, evidence: Evidence | None = None
) -> Recording:
    """A recording of real channels as what they are: by `as_iq`, `evidence` or their content."""
    channels = recording.layout.channels
    if channels % 2:
        if as_iq and channels > 1:
            raise IonosimError(f"has {channels} channels, which make no pairs of I and Q")
        return recording.known_by(signal="its odd number of channels" if channels > 1 else "")
    if as_iq is not None:
        evidence = as_iq, "--stereo"
    if evidence:
        return (_paired(recording) if evidence[0] else recording).known_by(signal=evidence[1])
    if channels > 2:
        return recording.known_by(signal=f"its {channels} channels").warned(
            f"its {channels} channels are taken as audio; for pairs of I and Q give --stereo iq"
        )
    return _by_content(recording) if recording.layout.frames else _by_start_of_pipe(recording)


class _Likeness:
    """Of two channels, over what has been added."""

    def __init__(self, chunks: Iterable[Array] = ()) -> None:
        self._products, self._frames = np.zeros((2, 2)), 0
        for chunk in chunks:
            self.add(chunk)
            if self.is_settled:
                break

    def add(self, chunk: Array) -> None:
        if not self.is_settled and chunk.T.any():
            varying = np.nan_to_num(chunk, posinf=0, neginf=0).astype(float)
            varying -= varying.mean(axis=1, keepdims=True)
            self._products += varying @ varying.T
            self._frames += chunk.shape[1] if varying.any() else 0

    @property
    def is_settled(self) -> bool:
        return self._frames >= _EXAMINED_FRAMES

    @property
    def are_copies(self) -> bool:
        total = np.trace(self._products)
        return bool(total - 2 * self._products[0, 1] < _SAME * total)

    @property
    def doubt(self) -> str | None:
        """Received IQ turns, so its two parts are alike in power and unrelated."""
        weaker, stronger = np.linalg.eigvalsh(self._products)
        if stronger - weaker > _NEARLY_REAL * (stronger + weaker):
            return f"its two channels are taken as IQ, but hold one real signal: {_AS_AUDIO}"
        return None


def _by_content(recording: Recording, seen: Iterable[Array] | None = None) -> Recording:
    likeness = _Likeness(recording.chunks() if seen is None else seen)
    if likeness.are_copies:
        return recording.track(0).known_by(signal="its two equal channels")
    paired = _paired(recording).known_by(signal="its two channels")
    return paired.warned(likeness.doubt) if seen is None and likeness.doubt else paired


def _by_start_of_pipe(recording: Recording) -> Recording:
    """The start decides, and a warning follows if the rest does not bear that out."""
    rest, start = recording.chunks(), []
    for chunk in rest:
        start.append(chunk)
        if sum(piece.shape[1] for piece in start) >= _FIRST_FRAMES_OF_A_PIPE:
            break
    seemed_audio = _Likeness(start).are_copies

    def watched() -> Iterator[Array]:
        likeness = _Likeness()
        for chunk in itertools.chain(start, rest):
            likeness.add(chunk)
            yield chunk
        if seemed_audio and not likeness.are_copies:
            warn("the input's two channels began alike and were taken as one: give --stereo")
        elif not seemed_audio and likeness.doubt:
            warn(f"the input: {likeness.doubt}")

    return _by_content(replace(recording, chunks=watched), start)


def _paired(recording: Recording) -> Recording:
    layout = recording.layout
    encoding = replace(layout.encoding, is_complex=True)
    layout = replace(layout, encoding=encoding, channels=layout.channels // 2)
    return recording.mapped(lambda rows: np.ascontiguousarray(rows.T).view(np.complex64).T, layout)
