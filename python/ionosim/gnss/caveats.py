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
        *_noise(windows),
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
    if bases - {"tec"} and source.window < INDEX_TIME:
        yield f"The receiver's indices keep their own window of {INDEX_TIME:g} s."


def _noise(windows: list[Window]) -> Iterator[str]:
    deviations = [window.tec_sigma for window in windows if not math.isnan(window.tec_sigma)]
    if deviations:
        quiet = np.quantile(deviations, 0.1)
        close = "near that, the true Fк is wider" if quiet < 0.05 else "these are well above it"
        yield (
            "Noise floor: a receiver adds 0.005 to 0.03 TECU, as much as a quiet σN, and it is not "
            f"removed. The quietest tenth of the windows reaches {quiet:.2g} TECU; {close}."
        )


def _biases(source: Monitor, windows: list[Window]) -> Iterator[str]:
    if all(math.isnan(window.tec) for window in windows):
        yield "The data has no absolute TEC, which takes code on two frequencies, so Fд is empty."
    elif not source.biases:
        yield (
            "TEC is uncalibrated: no code biases were removed here. They can shift it by tens of "
            "TECU, and Fд with it, but not σN."
        )
    elif source.unknown_biases:
        names = ", ".join(sorted(source.unknown_biases))
        yield f"TEC is partly uncalibrated: the bias file has no value for {names}."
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
