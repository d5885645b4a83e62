"""`ionosim.cli.chain` of release 0.1.0, on top of what replaced it."""

from collections.abc import Iterable, Iterator
from typing import Any

from ionosim._util.arrays import Array
from ionosim.analysis import tracks
from ionosim.config import rig_keywords
from ionosim.config.fields import read_fields
from ionosim.errors import IonosimError
from ionosim.stages import chain
from ionosim.stages.receiver import HEADROOM

FIELDS = (*rig_keywords.FIELDS, HEADROOM)


def take_options(keywords: dict[str, Any], is_audio: bool) -> dict[str, Any]:
    """Removes the values of FIELDS from the keywords, and returns them read."""
    options = {f.name: keywords.pop(f.name) for f in FIELDS if f.name in keywords}
    if not is_audio and options.keys() & {"sideband", "ssb_filter"}:
        raise IonosimError("--sideband and --ssb-filter are for audio, but the input is IQ")
    return read_fields(options, FIELDS)


class Chain:
    def __init__(
        self, sample_rate: float, inputs: int, is_audio: bool, keywords: dict[str, Any]
    ) -> None:
        keywords = dict(keywords)
        self.options = take_options(keywords, is_audio)
        self.channel = chain.Chain(sample_rate, audio=is_audio, **keywords, **self.options)
        self.update, self.ratio = self.channel.update, self.channel.ratio
        self.outputs, self._inputs = inputs * self.channel.branches, inputs

    @property
    def adds_disturbance(self) -> bool:
        return tracks.adds_disturbance(self.channel)

    def needed_headroom(self, peak: float) -> int:
        return tracks.needed_headroom(self.channel, peak)

    def run(self, chunks: Iterable[Array]) -> Iterator[Array]:
        chains = tracks.chains_like(self.channel, self._inputs, self.options.get("headroom"))
        return tracks.side_by_side(chains, chunks)
