"""What `ionosim measure` adds for a loop and a whip: the ground wave over the sky wave."""

import argparse
import cmath
import math
from pathlib import Path
from typing import Any

from ionosim._util.arrays import Array
from ionosim.analysis import beat, carrier, loop_and_whip
from ionosim.cli import common
from ionosim.cli.layer_speed import Place
from ionosim.cli.measure_outputs import Carrier
from ionosim.config.fields import Choice, Real
from ionosim.config.link import Result
from ionosim.errors import IonosimError
from ionosim.io.recording import Recording
from ionosim.physics import medium_wave

FIELDS = (
    Choice("antennas", "the antennas on the file's two channels", ("loop,whip", "whip,loop")),
    Real(
        "whip_gain",
        "the whip's gain relative to the loop's, for a ground wave",
        "dB",
        -60,
        60,
        unset="0 dB",
    ),
    Real(
        "whip_phase",
        "the whip's phase lead over the loop, for a ground wave",
        "deg",
        -360,
        360,
        unset="0",
    ),
)
_MOST_LEFT = 1e-3
"""Of a ground wave's power, by a balance."""


def add_flags(parser: argparse.ArgumentParser) -> None:
    common.add_flags(parser, "a loop and a whip, to part ground and sky wave", FIELDS)
    parser.add_argument(
        "--balance", type=Path, metavar="FILE", help="a daytime record that gives the whip's gain"
    )


def loop_track(
    options: argparse.Namespace, values: dict[str, Any], recording: Recording
) -> int | None:
    """None if no antennas are named."""
    by_hand = values.keys() & {"whip_gain", "whip_phase"}
    if "antennas" not in values:
        if by_hand or options.balance:
            raise IonosimError("--balance, --whip-gain and --whip-phase need --antennas loop,whip")
        return None
    if options.sounding or "distance" not in values:
        raise IonosimError("--antennas needs a carrier, with --distance and --frequency")
    if by_hand and options.balance:
        raise IonosimError("--balance finds the whip's gain and phase, so give either it or them")
    _require_two_channels(recording)
    return values["antennas"].split(",").index("loop")


def results(
    options: argparse.Namespace,
    values: dict[str, Any],
    recording: Recording,
    loop: int,
    found: Carrier,
    where: Place,
    notes: list[str],
) -> list[Result]:
    """`found` is the carrier in the channel `loop` of the recording."""
    band = found.is_tuned, beat.widest_shift(*where)
    gain = cmath.rect(
        10 ** (values.get("whip_gain", 0) / 20), math.radians(values.get("whip_phase", 0))
    )
    if options.balance:
        by_day = common.open_input(options.balance, options)
        _require_two_channels(by_day)
        both = _gains(by_day, loop, found), _gains(by_day, 1 - loop, found)
        gain, left = loop_and_whip.balance(*both, _thinned(by_day, found)[1], *band)
        if left > _MOST_LEFT:
            notes.append(
                f"the antennas differ by {10 * math.log10(left):.0f} dB in {options.balance} even "
                "when balanced, so that record holds a sky wave, and the ratio is in doubt"
            )
    whip = _gains(recording, 1 - loop, found) / gain
    distance, _, height = where
    elevation = float(medium_wave.elevation(distance, height, medium_wave.hops(distance)))
    cosine = math.cos(math.radians(elevation))
    waves = loop_and_whip.parted(found.as_received, whip, found.mode.rate, cosine, *band)
    ratio = None
    if waves.sky < waves.noise or not waves.ground:
        notes.append("the ground wave or the sky wave is lost in the noise, so they have no ratio")
    else:
        ratio = 10 * math.log10(waves.ground / waves.sky)
        if not 0.9 < (excess := (1 - waves.steadiest_cosine) / (1 - cosine)) < 1.1:
            advice = (
                "check --reflection-height, the balance, and that the loop points along the path"
            )
            advice = "the antennas seem to be in the other order" if excess < 0 else advice
            notes.append(f"the ground wave is not steady, so the ratio is in doubt: {advice}")
    return [
        Result("ground_to_sky", "ground over sky wave", ratio, "dB"),
        Result("elevation", "  for a sky wave from", elevation, "deg"),
        Result("whip_gain", "  and a whip's gain of", 20 * math.log10(abs(gain)), "dB"),
        Result("whip_phase", "  at a phase of", math.degrees(cmath.phase(gain)), "deg"),
    ]


def _require_two_channels(recording: Recording) -> None:
    if (count := recording.layout.channels) != 2:
        raise IonosimError(
            f"--antennas needs a record of two channels, and this is read as {count}: --stereo "
            "says whether a sound file holds IQ or audio"
        )


def _thinned(recording: Recording, found: Carrier) -> tuple[int, float]:
    """The factor that brings its rate nearest to the carrier's, and the rate that this gives."""
    rate = recording.layout.sample_rate or 1
    factor = max(round(rate / found.mode.rate), 1)
    return factor, rate / factor


def _gains(recording: Recording, track: int, found: Carrier) -> Array:
    """Those of one antenna at the carrier."""
    chunks = common.with_progress(recording.chunks(), recording.layout.frames, "antennas")
    cycles = found.mixed_down / (recording.layout.sample_rate or 1)
    return carrier.baseband(
        (chunk[track] for chunk in chunks), cycles, _thinned(recording, found)[0]
    )
