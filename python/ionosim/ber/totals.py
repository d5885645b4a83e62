"""The totals that a counter of bits or of packets keeps."""

from ionosim.ber.batches import Batches
from ionosim.ber.expected import Fades

Interval = tuple[float, float]
_FRAME_SPOILING = 8
"""A fade spoils frames for about so many bits for each wrong bit that it causes."""


class Totals:
    """`frames` are those sent, and `frame_errors` those with a wrong bit and the `lost` ones."""

    frame_bits: int | None

    def _clear_totals(self) -> None:
        self.bit_count, self.frame_count = Batches(), Batches()
        self.lost = 0

    @property
    def bits(self) -> int:
        return self.bit_count.trials

    @property
    def errors(self) -> int:
        return self.bit_count.errors

    @property
    def ber(self) -> float:
        """0.5 before any bit was counted."""
        return self.errors / self.bits if self.bits else 0.5

    @property
    def frames(self) -> int:
        return self.frame_count.trials

    @property
    def frame_errors(self) -> int:
        return self.frame_count.errors

    @property
    def fer(self) -> float:
        """1 before any frame was counted."""
        return self.frame_errors / self.frames if self.frames else 1.0

    def add_lost(self, frames: int) -> None:
        if frames > 0:
            self.lost += frames
            self.frame_count.add(frames, frames)

    def ber_interval(self, fades: Fades, bit_rate: float) -> Interval | None:
        """The 95 % interval at `bit_rate` bit/s, or None while the run is too short."""
        length = fades.time * bit_rate
        # Even without fading, a differential decoder makes its errors in pairs.
        return self.bit_count.interval(length, max(length * fades.error_share, 2))

    def fer_interval(self, fades: Fades, bit_rate: float) -> Interval | None:
        """As `ber_interval`."""
        length = fades.time * bit_rate / (self.frame_bits or 1)
        cluster = 1 + length * min(_FRAME_SPOILING * fades.error_share, 1)
        return self.frame_count.interval(length, cluster)
