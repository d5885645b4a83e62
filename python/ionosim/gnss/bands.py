"""From a window of TEC to the bands of the user's link."""

import math
from typing import Any

import numpy as np

from ionosim.gnss.signals import known, main_carrier
from ionosim.gnss.windows import Window, deviation_for_s4
from ionosim.physics import fading, satellite


def vertical(window: Window, options: dict[str, Any]) -> tuple[float, float]:
    """TEC and σN in TECU. They stay slant if the elevation is unknown."""
    slant = _slant(_or_zenith(window.elevation), options)
    return window.tec / slant, window.tec_sigma / math.sqrt(slant)


def depths(window: Window, options: dict[str, Any]) -> tuple[float, float]:
    """The vertical σN in TECU that fades the link, and that which only turns its phase.

    Both are clear of the receiver's floor. A measured S4 sets the first, and grows as f^−1.5.
    """
    root_slant = math.sqrt(_slant(_or_zenith(window.elevation), options))
    deviation, s4 = window.ionospheric
    if math.isnan(s4):
        return deviation / root_slant, 0.0
    lower = main_carrier(window.satellite[0]) / options["frequency"]
    diffracting = deviation_for_s4(s4, window.satellite) * math.sqrt(lower)
    # Diffraction turns half of its phase variance into intensity before the ground.
    rest = 0.0 if window.basis == "s4" else math.sqrt(max(deviation**2 - diffracting**2 / 2, 0))
    return diffracting / root_slant, rest / root_slant


def describe(window: Window, options: dict[str, Any]) -> dict[str, Any]:
    """A row of the report, less its time. None is unknown or unlimited, and `reason` says why."""
    frequency, placed = options["frequency"], not math.isnan(window.elevation)
    upright = vertical(window, options)
    elevation = options.get("elevation", _or_zenith(window.elevation))
    slant = _slant(elevation, options) if placed or "elevation" not in options else math.nan
    diffracting, refractive = (depth * math.sqrt(slant) for depth in depths(window, options))
    tec = upright[0] * slant
    deviation = max(diffracting, math.hypot(diffracting / math.sqrt(2), refractive))
    height, shell = options["layer_height"], options["mapping"] == "thin-shell"
    distance = satellite.slant_range(elevation, height, shell)
    sigma_phi = satellite.phase_advance(deviation * satellite.TECU, frequency)
    gamma2 = fading.gamma2_from_sigma_phi(
        satellite.phase_advance(diffracting * satellite.TECU, frequency)
    )
    size = options["irregularity_size"]
    with np.errstate(invalid="ignore", divide="ignore"):
        bands = {
            "dispersion": satellite.dispersion_bw(tec * satellite.TECU, frequency),
            "coherence": satellite.coherence_bw(
                diffracting * satellite.TECU, frequency, distance, size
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
        "gamma2": gamma2,
        **{f"{name}_bw": band for name, band in bands.items()},
        "link_s4": fading.s4_from_gamma2(gamma2),
        "noise_floor": window.floor if window.basis != "s4" else math.nan,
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
        f"TEC of {window.implausible_tec or 0:.0f} is implausible": window.implausible_tec,
        "no absolute TEC in the data": math.isnan(window.tec) and not window.implausible_tec,
        "no fluctuation in the data": not (window.tec_sigma > 0 or window.s4 > 0),
        "the signal is so weak that S4 may be noise": window.has_doubtful_s4,
        "below the receiver's floor": window.is_below_floor,
        "the phase moves, but S4 shows no fading": window.ionospheric[0]
        and window.ionospheric[1] == 0,
    }
    return "; ".join(reason for reason, holds in reasons.items() if holds) or None


def _or_zenith(elevation: float) -> float:
    return 90.0 if math.isnan(elevation) else elevation


def _slant(elevation: float, options: dict[str, Any]) -> float:
    shell = options["mapping"] == "thin-shell"
    return float(satellite.slant_factor(elevation, options["layer_height"], shell))
