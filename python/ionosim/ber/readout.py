"""A counter's totals in words."""

import math

from ionosim._util.units import pretty
from ionosim.ber.batches import FEWEST_FADES
from ionosim.ber.expected import Fades
from ionosim.ber.packets import PacketCounter
from ionosim.ber.prbs import PrbsCounter
from ionosim.ber.totals import Interval
from ionosim.stages.chain import Chain

Counter = PrbsCounter | PacketCounter
_RECEIVERS = {"bpsk": "BPSK", "bpsk-differential": "differentially decoded BPSK"}


def bit_line(counter: Counter) -> str:
    line = f"BER {counter.ber:.2e}: {counter.errors} in {counter.bits} bits"
    if isinstance(counter, PrbsCounter):
        if counter.looks_packed:
            return "no BER: the input has packed bytes, so put Unpack K Bits before the counter"
        inverted = ", now inverted" if counter.is_inverted else ""
        return f"{line}, {counter.slips} slips{inverted}" if counter.bits else "not locked"
    return f"{line} that arrived" if counter.bits else "no packet recognised"


def frame_line(counter: Counter) -> str:
    parts = ["no frame counted"]
    if counter.frames:
        totals = f"{counter.frame_errors} in {counter.frames} frames"
        parts = [f"FER {counter.fer:.2e}: {totals}", f"{counter.lost} of them lost"]
    if isinstance(counter, PacketCounter):
        others = {
            "more awaited": counter.awaited,
            "unreadable": counter.unreadable,
            "repeated or out of order": counter.repeated,
        }
        parts += [f"{count} {name}" for name, count in others.items() if count]
    return ", ".join(parts)


def interval_words(interval: Interval | None, fades: Fades, seconds: float) -> str:
    """`seconds` is the time that has been counted."""
    if interval:
        return f"95 % interval {interval[0]:.1e} to {interval[1]:.1e}"
    if fades.time == math.inf:
        return "no interval, as the channel is frozen or follows a timeline"
    if (needed := FEWEST_FADES * fades.time) > seconds:
        return f"too short for an interval: {seconds:.0f} s of {pretty(needed, 's', 3)}"
    return "too short for an interval"


def theory_line(ber: float | None, theory: str, channel: Chain) -> str:
    if ber is None:
        return "No theory for this channel"
    combining = " with maximal-ratio combining" if channel.branches > 1 else ""
    line = f"Theory {ber:.2e}: ideal {_RECEIVERS[theory]}{combining}, in flat fading"
    band = min((path.coherence_bw for path in channel.profile if path.fades), default=math.inf)
    if band < math.inf:
        line += f". The path's Fк of {pretty(band, 'Hz', 2)} adds errors at high Eb/N0"
    return line
