"""Whether a curve has a floor that comes from delay spread, found by trying."""

import math
from dataclasses import replace

from ionosim.ber.job import Job
from ionosim.ber.tally import Tally
from ionosim.model.profile import overall_coherence_bw

_WITHOUT_NOISE = 1e-12


def is_from_delay_spread(job: Job, point: int, tally: Tally) -> bool:
    """The worst burst must keep its errors without the noise, and lose them without the delays."""
    if not tally.worst_errors or tally.failure:
        return False
    channel = job.typical_channel(point)
    if channel.impairments:  # lowering the noise by its signal_power would move their levels too
        return False
    paths = tuple(path for path in channel.profile if path.gain)
    is_dispersed = any(path.dispersion for path in paths)
    if not (paths and (is_dispersed or overall_coherence_bw(paths) < math.inf)):
        return False

    def errors(variant: Job) -> float:
        counts, _ = variant.run(point, tally.worst_realisation, 1)
        return (counts[0].errors or counts[0].frame_errors) if counts else math.nan

    noiseless = replace(job, power_factor=_WITHOUT_NOISE)
    remaining = errors(noiseless)
    is_floor = remaining >= max(tally.worst_errors / 4, 1)
    return is_floor and errors(replace(noiseless, with_delays=False)) <= remaining / 4
