"""Whether a curve has a floor that comes from delay spread, found by trying."""

import math
from dataclasses import replace

from ionosim.ber.job import Job
from ionosim.ber.tally import Tally
from ionosim.model.profile import overall_coherence_bw

_WITHOUT_NOISE = 1e-12
_KEPT = ("sideband", "ssb_filter", "clock_error")


def is_from_delay_spread(job: Job, point: int, tally: Tally) -> bool:
    """The worst burst must keep its errors without the noise, and lose them without the delays."""
    if not tally.worst_errors or tally.failure:
        return False
    channel = job.typical_channel(point)
    paths = tuple(path for path in channel.profile if path.gain)
    is_dispersed = any(path.dispersion for path in paths)
    if not (paths and (is_dispersed or overall_coherence_bw(paths) < math.inf)):
        return False

    def errors(variant: Job, index: int) -> float:
        counts, _ = variant.run(index, tally.worst_realisation, 1)
        return (counts[0].errors or counts[0].frame_errors) if counts else math.nan

    remaining = errors(replace(job, power_factor=_WITHOUT_NOISE), point)
    if not remaining >= max(tally.worst_errors / 4, 1):
        return False
    undelayed = [
        {"gain": path.gain, "doppler_shift": path.doppler_shift}
        | (
            {"gamma2": path.gamma2, "doppler_spread": path.doppler_spread}
            if path.gamma2 < math.inf
            else {}
        )
        for path in paths
    ]
    kept = {name: channel.given[name] for name in _KEPT if name in channel.given}
    keywords = kept | {"paths": undelayed, "branches": channel.branches}
    return errors(Job(job.modem, keywords, [{}], job.seed, job.burst_bits), 0) <= remaining / 4
