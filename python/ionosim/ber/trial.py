"""A user's modem on a clean channel: what it needs there, or why it fails."""

import contextlib
import copy
import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.ber import align
from ionosim.ber.burst import Burst, clean_channel
from ionosim.ber.isolation import ModemFailure, UnfitModem, isolated_call
from ionosim.ber.modem import peak_to_mean
from ionosim.stages.chain import Chain

if TYPE_CHECKING:
    from ionosim.ber.custom import CustomModem

_USABLE = 0.25
"""The highest BER on a clean channel that passes as the modem's own floor."""
_GUARD_FACTORS = (1, 4, 16, 64)


@dataclass(frozen=True)
class Trial:
    error_rate: float
    """Of the counted bits."""
    fails_at_the_ends: bool
    """Whether the errors are such that longer guards, or noise after the burst, may mend them."""
    cause: str
    bit_rate: float
    peak_to_mean: float
    seconds: float
    summary: str
    is_audio: bool


def fitted(modem: "CustomModem", channels: Sequence[Chain]) -> "CustomModem":
    """A copy with the guards and the trailing noise that it needs, and what it showed of itself.

    Raises:
        UnfitModem: If nothing makes it work.
    """
    branches = channels[0].branches
    best, first = copy.copy(modem), run(modem, branches)
    found = first
    for candidate in _with_longer_ends(modem, first.seconds) if first.fails_at_the_ends else ():
        with contextlib.suppress(ModemFailure):
            result = run(candidate, branches)
            if (result.error_rate, result.fails_at_the_ends) < (found.error_rate, True):
                best, found = candidate, result
        if not found.fails_at_the_ends:
            break
    if found.error_rate > _USABLE:
        raise UnfitModem(
            f"{modem.name} fails on a clean channel, with a BER of {found.error_rate:.2g}: "
            + found.cause
        )

    remarks = [f"{modem.name} sends {found.summary}, at {found.bit_rate:.5g} bit/s"]
    if best.guard_bits != modem.guard_bits:
        advice = "" if modem.frame_bits else "; if it sends frames, give frame_bytes"
        remarks.append(
            f"it loses bits at a burst's ends, so guard_bits is {best.guard_bits}{advice}"
        )
    if best.noise_after != modem.noise_after:
        after = pretty(best.noise_after, "s")
        remarks.append(
            f"its receiver finishes late, so {after} of noise follow each burst (noise_after)"
        )
    if found.error_rate:
        remarks.append(
            f"warning: it has a BER of {found.error_rate:.1e} on a clean channel, so a floor near "
            f"that is its own: {found.cause}"
        )
    seconds = found.seconds
    echo_time = max(path.delay for channel in channels for path in channel.profile)
    if (more := math.ceil(echo_time * found.bit_rate) - best.guard_bits) > 0 and _may_grow(modem):
        best.guard_bits += more
        seconds += 2 * more / found.bit_rate
    best.bit_rate, best.peak_to_mean = found.bit_rate, found.peak_to_mean
    best.sends_audio = found.is_audio
    best.burst_time, best.remarks = seconds + best.padding, tuple(remarks)
    return best


def carries_bits(modem: "CustomModem", branches: int) -> bool:
    """Whether much of a burst comes back, whatever is lost at its ends."""
    return run(modem, branches).error_rate <= _USABLE


def run(modem: "CustomModem", branches: int) -> Trial:
    return isolated_call(functools.partial(_trial, modem, branches), modem.timeout)


def _may_grow(modem: "CustomModem") -> bool:
    return "guard_bits" not in modem.given_options


def _with_longer_ends(modem: "CustomModem", seconds: float) -> Iterator["CustomModem"]:
    """Copies with ever more room at the ends, as far as the user has left that open."""
    tails = [modem.noise_after]
    if "noise_after" not in modem.given_options:
        tails.append(float(f"{seconds / 4:.1g}"))
    for factor in _GUARD_FACTORS if _may_grow(modem) else (1,):
        for tail in tails[factor == 1 :]:
            candidate = copy.copy(modem)
            candidate.guard_bits, candidate.noise_after = modem.guard_bits * factor, tail
            yield candidate


def _trial(modem: "CustomModem", branches: int) -> Trial:
    sent, counted = modem.draw(np.random.default_rng(0), modem.burst_bits)
    burst = Burst.of(modem.modulate(sent.copy()), modem.sample_rate, len(sent))
    received = modem.receive(burst, len(sent), clean_channel(modem.sample_rate, branches))
    fate = align.fates(sent, received, modem.frame_bits or 1)
    error_rate = align.errors_and_lost(fate[counted])[0] / len(fate[counted])

    # A guard that only just suffices here would not in noise.
    spare = counted.start // 2 if _may_grow(modem) else 0
    is_bad = fate[counted.start - spare : counted.stop + spare] != align.RIGHT
    middle = is_bad[len(is_bad) * 3 // 8 : len(is_bad) * 5 // 8]
    has_floor = 0 < middle.mean() < 0.4 if len(middle) else False
    ends = is_bad[:32].any() or is_bad[-32:].any()
    known = _misread(sent, received) if error_rate > _USABLE else ""
    return Trial(
        error_rate,
        bool(ends and not has_floor and not known),
        modem.explain_failure() or known or _symptom(sent, received, fate, has_floor),
        len(sent) / burst.active_time,
        peak_to_mean(burst.samples, burst.power),
        burst.seconds,
        burst.summary(),
        burst.audio,
    )


def _misread(sent: Array, received: Array) -> str:
    """The cause, if the bits did come back, but in another form."""

    def fits(ours: Array, theirs: Array) -> bool:
        return align.compare(ours, theirs, slice(None))[0] < len(ours) / 8

    if fits(sent, 1 - received):
        return "its bits come back inverted: swap its 0 and 1, or resolve its phase ambiguity"
    if fits(sent.reshape(-1, 8)[:, ::-1].ravel(), received):
        return "each byte comes back with its bits in reverse order"
    if any(fits(sent, received[offset::8]) for offset in range(8)):
        return (
            "eight bits come back for each that was sent: the transmitter takes packed bytes, "
            "or the receiver gives one bit in each byte"
        )
    if fits(sent[1:] ^ sent[:-1], received) or fits(sent, received[1:] ^ received[:-1]):
        return "only one of its two ends codes differentially"
    if 1 < (largest := int(np.packbits(received).max(initial=0))) < 64:
        return (
            f"its receiver seems to give one symbol of {largest.bit_length()} bits in each byte: "
            "unpack them, as GNU Radio's Unpack K Bits does"
        )
    return ""


def _symptom(sent: Array, received: Array, fate: Array, has_floor: bool) -> str:
    came = f"{len(received)} bits came back for the {len(sent)} that were sent"
    if not len(received):
        return "the receiver gave no bits"
    if np.count_nonzero(fate == align.WRONG) > np.count_nonzero(fate != align.LOST) / 3:
        return f"{came}, and they match nowhere; are the format and the rate those of both ends?"
    if has_floor:
        return f"{came}, with errors or gaps in mid-burst"
    return f"{came}, and part of the burst is lost; see frame_bytes, guard_bits and noise_after"
