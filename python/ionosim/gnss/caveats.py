"""What the data cannot tell, in words."""

import math
from collections.abc import Iterator

import numpy as np

from ionosim._util.units import pretty
from ionosim.gnss.records import INDEX_TIME
from ionosim.gnss.source import Monitor
from ionosim.gnss.windows import Window


def caveats(source: Monitor, windows: list[Window]) -> list[str]:
    return [
        *_scales(source, windows),
        *_noise(source, windows),
        *_biases(source, windows),
        *_elevations(source, windows),
    ]


def _scales(source: Monitor, windows: list[Window]) -> Iterator[str]:
    speed, size = source.options["drift_speed"], source.options["irregularity_size"]
    bases = {window.basis for window in windows if not math.isnan(window.tec_sigma)}
    if source.intervals:
        interval = min(source.intervals)
        cutoff = source.timing.cutoff(interval)
        smallest, largest = 2 * interval * speed, speed / cutoff
        yield (
            f"σN is TEC above {pretty(cutoff, 'Hz', 3)} (sixth-order Butterworth, both ways). "
            f"Samples {pretty(interval, 's')} apart, at a drift of {speed:g} m/s, see scales of "
            f"{pretty(smallest, 'm', 2)} to {pretty(largest, 'm', 2)}."
        )
        if smallest > size:
            yield (
                f"The data misses the irregularities of {pretty(size, 'm')} that cause fading. "
                "Larger ones stand in for them, so Fк and γ² show when the link is disturbed, "
                "and only roughly how much."
            )
        if source.window < 4.5 * interval:
            yield "A window holds fewer than five samples, so its σN scatters widely."
    if "sigma_phi" in bases:
        yield "σN is derived from the receiver's own σφ on L1, taken at 50 Hz over a minute."
    if "s4" in bases:
        yield "Where the data has neither TEC nor σφ, σN is derived from S4, and errs low."
    if any(not math.isnan(window.s4) for window in windows):
        yield "The measured S4 sets the link's γ² and Fк; the rest of σN only turns its phase."
    if bases - {"tec"} and source.window < INDEX_TIME:
        yield f"The receiver's indices keep their own window of {INDEX_TIME:g} s."


def _noise(source: Monitor, windows: list[Window]) -> Iterator[str]:
    if minutes := len(source.clock_noise.times):
        yield (
            f"In {minutes} minutes σφ is the noise of the receiver's clock, as it is the same on "
            "all satellites or smaller on the lower carrier. It is taken out, and σN comes from S4 "
            "where little else is left."
        )
    if not any(window.tec_sigma > 0 or window.s4 > 0 for window in windows):
        return
    found = [window.floor for window in windows if window.floor]
    text = "Noise floor: no satellite is ever quiet enough to show it, so none is taken out."
    if found:
        low, high = np.quantile(found, [0.05, 0.95])
        span = " to ".join(dict.fromkeys((f"{low:.2g}", f"{high:.2g}")))
        text = (
            f"Noise floor: the receiver adds {span} TECU to σN, which is taken "
            "out of σφ, γ², Fк and the replay."
        )
    elif any(window.s4 > 0 for window in windows):
        text = "Noise floor: up to 0.05 of S4 is taken for the receiver's own, and is taken out."
    if below := sum(window.is_below_floor for window in windows):
        text += (
            f" {below} of {len(windows)} windows are below the receiver's floor: they count as "
            "quiet, though the link may fade by more than this receiver can show."
        )
    yield text


def _biases(source: Monitor, windows: list[Window]) -> Iterator[str]:
    with_tec = [window for window in windows if not math.isnan(window.tec)]
    if implausible := [window.implausible_tec for window in windows if window.implausible_tec]:
        yield (
            f"TEC is implausible in {len(implausible)} windows, as far as "
            f"{max(implausible, key=abs):.0f} TECU, from a jump in the code or a misread signal; "
            "it is left out there."
        )
    names = sorted(source.unknown_biases, reverse=True)
    lacking = f"the bias file has no value for {', '.join(names[:12])}{', …' if names[12:] else ''}"
    if not with_tec and not implausible:
        yield "The data has no absolute TEC, which takes code on two frequencies, so Fд is empty."
    elif with_tec and not any(window.is_calibrated for window in with_tec):
        cause = f", as {lacking} on that day" if names else ", as the data gives TEC ready-made"
        yield (
            f"TEC is uncalibrated: no code biases were removed{cause if source.biases else ''}. "
            "They can shift it by tens of TECU, and Fд with it, but not σN."
        )
    elif source.biases and names:
        yield f"TEC is partly uncalibrated: {lacking}."
    elif not all(window.is_calibrated for window in with_tec):
        yield "TEC is partly uncalibrated: no bias can be removed from TEC that comes ready-made."
    if negative := sum(window.tec < 0 for window in windows):
        yield f"TEC is negative in {negative} windows, from code biases; their Fд is empty."


def _elevations(source: Monitor, windows: list[Window]) -> Iterator[str]:
    unplaced = sorted({window.satellite for window in windows if math.isnan(window.elevation)})
    if not unplaced:
        return
    cause = "No navigation data"
    if source.orbits and not (source.findings.position or "position" in source.options):
        cause = "No position of the receiver"
    elif source.orbits:
        cause = f"No orbit at the time for {' '.join(unplaced)}"
    yield f"{cause}: those values are slant, with no elevation mask and no vertical TEC."
