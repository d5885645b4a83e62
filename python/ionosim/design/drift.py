"""Doppler rates, added up into frequencies."""

import itertools
import math
from dataclasses import dataclass, replace

from ionosim.config.settings import Settings
from ionosim.model.profile import Profile


@dataclass(frozen=True)
class Drift:
    """What earlier rates have added up to, so that a new rate goes on from there."""

    since: float = 0.0
    """s; when the rates changed."""
    carried: tuple[float, ...] = ()
    """Hz for each path."""

    def taken_over(self, earlier: Settings, later: Settings, time: float) -> "Drift":
        """For the settings of the moment `time` s, before and after a change."""
        then = self._hertz(earlier, earlier.profile, time)
        now = Drift()._hertz(later, later.profile, time)
        carried = tuple(old - new for old, new in zip(then, now, strict=False))
        return Drift(time, carried) if any(carried) else Drift()

    def applied(self, moment: Settings, paths: Profile, time: float, sample_rate: float) -> Profile:
        """The paths with the frequencies that they have at `time` s."""
        drifts = self._hertz(moment, paths, time)
        if not (any(drifts) or any(path.doppler_rate for path in paths)):
            return paths
        moved = []
        for path, drift in zip(paths, drifts, strict=True):
            shift = path.doppler_shift + drift
            # A drift that has run past the band's edge comes back in at the other.
            if time == self.since and abs(path.doppler_shift) <= sample_rate / 2:
                shift = math.remainder(shift, sample_rate)
            moved.append(replace(path, doppler_shift=shift, doppler_time=time))
        return tuple(moved)

    def _hertz(self, moment: Settings, paths: Profile, time: float) -> list[float]:
        """For each path, what its Doppler rate has added up to by `time` s."""
        timeline, shared, integral = moment.values.get("timeline"), 0.0, 0.0
        if timeline and "doppler_rate" in timeline.columns:
            shared, integral = (
                moment.values["doppler_rate"],
                timeline.integral("doppler_rate", time),
            )
        carried = itertools.chain(self.carried, itertools.repeat(0))
        return [
            (path.doppler_rate - shared) * (time - path.doppler_time) + integral + offset
            for path, offset in zip(paths, carried, strict=False)
        ]
