"""Which course a stream followed when, across its live changes."""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

from ionosim.design.course import Course
from ionosim.design.crossfade import Crossfader
from ionosim.design.glide import Leg
from ionosim.design.specs import FOREVER

REMEMBERED_CHANGES = 32


class Era(NamedTuple):
    begin: int
    course: Course
    crossfade: Leg | None = None
    """With which it begins."""

    def leg_at(self, sample: int, crossfader: Crossfader) -> Leg:
        if self.crossfade and self.begin <= sample < self.crossfade.span.end:
            return self.crossfade
        return self.course.leg_at(sample, crossfader)


class History:
    """The first era reaches back for ever, unless earlier ones have been forgotten."""

    def __init__(self, course: Course) -> None:
        self._eras = [Era(-FOREVER, course)]

    @property
    def begin(self) -> int:
        return self._eras[0].begin

    def add(self, era: Era) -> None:
        """It takes the place of all that came after its begin."""
        kept = [earlier for earlier in self._eras if earlier.begin < era.begin]
        last = kept[-1] if kept else None
        is_settled = last and not (last.crossfade and last.crossfade.span.end > era.begin)
        goes_on = last and is_settled and last.course is era.course and not era.crossfade
        self._eras = (kept if goes_on else [*kept, era])[-REMEMBERED_CHANGES - 1 :]

    def at(self, sample: int, coming: Sequence[Era]) -> tuple[Era, int]:
        """The era of this sample, and its end."""
        eras = [*(era for era in self._eras if all(era.begin < c.begin for c in coming)), *coming]
        after = max(bisect.bisect_right(eras, sample, key=lambda era: era.begin), 1)
        return eras[after - 1], eras[after].begin if after < len(eras) else FOREVER
