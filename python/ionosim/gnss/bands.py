"""From a window of TEC to the bands of the user's link."""

import math
from typing import Any

import numpy as np

from ionosim.gnss.signals import known
from ionosim.gnss.windows import Window
from ionosim.physics import fading, satellite


def vertical(window: Window, options: dict[str, Any]) -> tuple[float, float]:
    """TEC and σN in TECU. They stay slant if the elevation is unknown."""
    slant = _slant(_or_zenith(window.elevation), options)
    return window.tec / slant, window.tec_sigma / math.sqrt(slant)


def describe(window: Window, options: dict[str, Any]) -> dict[str, Any]:
    """A row of the report, less its time. None is unknown or unlimited, and `reason` says why."""
    frequency, placed = options["frequency"], not math.isnan(window.elevation)
    upright = vertical(window, options)
    elevation = options.get("elevation", _or_zenith(window.elevation))
    slant = _slant(elevation, options) if placed or "elevation" not in options else math.nan
    tec, deviation = upright[0] * slant, upright[1] * math.sqrt(slant)
    height, shell = options["layer_height"], options["mapping"] == "thin-shell"
    distance = satellite.slant_range(elevation, height, shell)
    sigma_phi = satellite.phase_advance(deviation * satellite.TECU, frequency)
    size = options["irregularity_size"]
    with np.errstate(invalid="ignore"):
        bands = {
            "dispersion": satellite.dispersion_bw(tec * satellite.TECU, frequency),
            "coherence": satellite.coherence_bw(
                deviation * satellite.TECU, frequency, distance, size
            ),
        }
    numbers = {
        "elevation": window.elevation,
        "tec": window.tec,
        "tec_sigma": window.tec_sigma,
        "vertical_tec": upright[0] if placed else math.nan,
        "vertical_tec_sigma": upright[1] if placed else math.nan,
        "s4": window.s4,
        "sigma_phi": sigma_phi,
        "gamma2": fading.gamma2_from_sigma_phi(sigma_phi),
        **{f"{name}_bw": band for name, band in bands.items()},
    }
    row: dict[str, Any] = {name: known(float(value)) for name, value in numbers.items()}
    if "bandwidth" in options:
        exceeded = [name for name, band in bands.items() if options["bandwidth"] > band]
        row["limited_by"] = " and ".join(exceeded) or None
    return row | {"reason": _reason(window, math.isnan(slant))}


def _reason(window: Window, unplaced: bool) -> str | None:
    reasons = {
        "no elevation to rescale from": unplaced,
        "TEC is negative, from code biases": window.tec < 0,
        "TEC is zero": window.tec == 0,
        "no absolute TEC in the data": math.isnan(window.tec),
        "no fluctuation in the data": not window.tec_sigma > 0,
    }
    return "; ".join(reason for reason, holds in reasons.items() if holds) or None


def _or_zenith(elevation: float) -> float:
    return 90.0 if math.isnan(elevation) else elevation


def _slant(elevation: float, options: dict[str, Any]) -> float:
    shell = options["mapping"] == "thin-shell"
    return float(satellite.slant_factor(elevation, options["layer_height"], shell))
