"""How much of the engine a profile would take, and whether that is within the limits."""

import math

import numpy as np

from ionosim._util.units import pretty
from ionosim.config.fields import out_of_range
from ionosim.design.allpass import dispersion_span
from ionosim.design.cluster import REACH
from ionosim.design.diffraction import Grid
from ionosim.errors import ParameterError, located
from ionosim.model import limits
from ionosim.model.profile import Disturbance, Path, Profile
from ionosim.physics import fading, noise


def rms_delay(path: Path, sample_rate: float) -> float:
    return float(fading.delay_spread(path.coherence_bw)) * sample_rate


def screen_grid(path: Path) -> Grid | None:
    if not (path.screen and path.phase_deviation):
        return None
    return Grid.for_screen(path.screen, path.phase_deviation)


def check_limits(profile: Profile, sample_rate: float, branches: int) -> None:
    for index, path in enumerate(profile):
        with located(f"paths[{index}]" if len(profile) > 1 else ""):
            _check_path(path, sample_rate)
    at_rate = f"at {pretty(sample_rate, 'S/s')}"
    taps = branches * sum(max(8, 2 * REACH * rms_delay(path, sample_rate)) for path in profile)
    if taps > limits.MAX_TOTAL_TAPS:
        raise ParameterError(
            f"paths, branches and coherence_bw need {taps:.0f} fading taps in all {at_rate}; "
            f"the limit is {limits.MAX_TOTAL_TAPS}"
        )
    grids = [(screen_grid(path), np.count_nonzero(path.outputs) or branches) for path in profile]
    if sum(grid.length * reached for grid, reached in grids if grid) > limits.MAX_SCREEN_POINTS:
        raise ParameterError(
            f"a screen this strong needs more than {limits.MAX_SCREEN_POINTS} points for all of "
            "its outputs; use fewer, or fading = rician"
        )
    spans = [dispersion_span(path.dispersion, sample_rate) for path in profile]
    if sum(spans) > limits.MAX_FILTER_TAPS:
        now = sample_rate / math.sqrt(math.pi * max(spans))
        least = sample_rate * math.sqrt(np.count_nonzero(spans) / math.pi / limits.MAX_FILTER_TAPS)
        allowed = f"{pretty(least, 'Hz')} or more {at_rate} ({limits.MAX_FILTER_TAPS} taps in all)"
        raise out_of_range("dispersion_bw", float(f"{now:.2g}"), "Hz", allowed)


def check_disturbance(added: Disturbance, sample_rate: float) -> None:
    if added.vd is not None and sample_rate < 1 / noise.BURST_TIME:
        raise out_of_range("sample_rate", sample_rate, "S/s", "1 kS/s or more, with vd")
    for offset, _ in added.tones:
        if abs(offset) > sample_rate / 2:
            raise out_of_range("interferers", offset, "Hz", f"±{pretty(sample_rate / 2, 'Hz')}")


def _check_path(path: Path, sample_rate: float) -> None:
    def require(name: str, value: float, unit: str, low: float, high: float, why: str) -> None:
        if not low <= value <= high:
            ends = "or more" if high == math.inf else f"to {pretty(high, unit)}"
            allowed = f"{pretty(low, unit)} {ends} at {pretty(sample_rate, 'S/s')} ({why})"
            raise out_of_range(name, value, unit, allowed)

    for law in path.dispersion:
        if sample_rate > law.widest_band:
            raise out_of_range(
                "sample_rate",
                sample_rate,
                "S/s",
                f"up to the carrier, {pretty(law.widest_band, 'Hz')}",
            )
    steepest = sample_rate**2 / 2
    require(
        "doppler_rate", path.doppler_rate, "Hz/s", -steepest, steepest, "half the band a sample"
    )
    longest = limits.MAX_DELAY / sample_rate
    require(
        "delay",
        path.delay,
        "s",
        -longest if path.recorded else 0,
        longest,
        f"{limits.MAX_DELAY} samples",
    )
    edge = sample_rate / 2
    require("doppler_shift", path.doppler_shift, "Hz", -edge, edge, "half the sample rate")
    if path.recorded and (reach := abs(path.recorded.frequencies[0]) + path.doppler_spread) > edge:
        allowed = f"{pretty(2 * reach, 'S/s')} or more, for the Doppler spectrum of the replay"
        raise out_of_range("sample_rate", sample_rate, "S/s", allowed)
    why = "a quarter of the sample rate; a short stationarity_time also means a wide spread"
    if not path.recorded:
        require("doppler_spread", path.doppler_spread, "Hz", 0, sample_rate / 4, why)
    if path.slow_level:
        time = path.slow_level.correlation_time
        name = "slow_fading_time or median_drift_time"
        require(name, time, "s", 4 / sample_rate, math.inf, "after any time_compression")
    narrowest = 2 * REACH * float(fading.delay_spread(1)) * sample_rate / limits.MAX_PATH_TAPS
    why = f"{limits.MAX_PATH_TAPS} taps"
    require("coherence_bw", path.coherence_bw, "Hz", narrowest, math.inf, why)
