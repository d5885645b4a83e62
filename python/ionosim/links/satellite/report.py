"""What the calculator says of a satellite link."""

import math
from datetime import timedelta
from typing import Any

from ionosim.config import path_builder, path_keywords
from ionosim.config.link import Result
from ionosim.config.place_and_date import utc_text
from ionosim.errors import ParameterError
from ionosim.links.satellite.scintillation import Scintillation
from ionosim.links.satellite.true_pass import TruePass
from ionosim.physics import doppler, fading, satellite, stationarity
from ionosim.physics.constants import LIGHT_SPEED


def report(link: Scintillation, **keywords: Any) -> list[Result]:
    values, frequency = link.values, link.frequency
    deviation = _whole_sigma_phi(link) / satellite.phase_advance(satellite.TECU, frequency)
    rotation = satellite.faraday_rotation(link.tec, frequency, values["magnetic_field"])
    return [
        Result("frequency", "frequency", frequency, "Hz"),
        Result("elevation", "elevation", link.geometry.elevation, "deg"),
        *_pass(link),
        Result("slant_tec", "slant TEC", link.tec / satellite.TECU, "TECU"),
        Result("slant_tec_sigma", "its deviation σN", deviation, "TECU"),
        Result("group_delay", "group delay", satellite.group_delay(link.tec, frequency), "s"),
        Result("faraday_rotation", "Faraday rotation", rotation, "rad"),
        *_depth(link),
        *_bands(link, keywords.get("bandwidth")),
        *_times(link, keywords.get("convention") == "paper"),
    ]


def _whole_sigma_phi(link: Scintillation) -> float:
    return math.hypot(link.sigma_phi, link.refraction.sigma_phi if link.refraction else 0)


def _pass(link: Scintillation) -> list[Result]:
    now = link.geometry
    if (orbit := now.orbit) is None:
        return []
    waves = link.frequency / LIGHT_SPEED
    results = [
        Result("pass_duration", "duration of the pass", orbit.duration, "s"),
        Result("max_doppler_shift", "its largest Doppler shift", orbit.fastest * waves, "Hz"),
        Result("range", "range", now.range, "m"),
        Result("doppler_shift", "Doppler shift", 0.0 - now.range_rate * waves, "Hz"),
        Result(
            "free_space_loss",
            "free-space loss",
            20 * math.log10(4 * math.pi * now.range * waves),
            "dB",
        ),
        Result("scan_speed", "scan speed", now.scan_speed, "m/s"),
    ]
    if not isinstance(orbit, TruePass):
        return results
    moment = orbit.start + timedelta(seconds=now.since_rise)
    return [
        Result("azimuth", "azimuth", orbit.azimuth(now.since_rise), "deg"),
        Result("satellite", "satellite", orbit.elements.name or orbit.elements.number),
        Result("date", "these figures hold at", utc_text(moment)),
        Result("pass_start", "start of the pass", utc_text(orbit.start, "milliseconds")),
        *results,
    ]


def _depth(link: Scintillation) -> list[Result]:
    model, s4 = link.values["fading"], link.s4
    results = [
        Result("model", "fading model", model),
        Result("sigma_phi", "σφ", _whole_sigma_phi(link), "rad"),
        Result("gamma2", "γ² in the far zone", link.gamma2),
        Result("diffraction", "d1²", link.diffraction),
        Result("s4", "S4", s4),
        Result("nakagami_m", "Nakagami m", fading.nakagami_m(s4)),
        Result(
            "peak_to_peak_fading", "peak-to-peak fading", satellite.peak_to_peak_fading(s4), "dB"
        ),
    ]
    if link.refraction:
        results.append(Result("diffracting_sigma_phi", "σφ less refraction", link.sigma_phi, "rad"))
    if model == "screen":
        results.append(Result("screen_strength", "U", link.screen_strength))
        results.append(Result("fresnel_scale", "Fresnel scale ρF", link.fresnel_scale, "m"))
    from_phase = not link.values.keys() & {"s4", "gamma2"}
    if model in ("rician", "cornell") and from_phase and link.diffraction < 1 and link.sigma_phi:
        results.append(
            Result("caution", "caution", "d1² is below 1, so S4 may be overstated: try the screen")
        )
    return results


def _bands(link: Scintillation, bandwidth: float | None) -> list[Result]:
    strength = link.frequency, link.sigma_phi, link.diffraction
    bands = {
        "dispersion": float(satellite.dispersion_bw(link.tec, link.frequency)),
        "coherence": float(fading.traditional_coherence_bw(*strength)),
    }
    narrower = min(bands, key=lambda name: bands[name])
    results = [
        Result("dispersion_bw", "Fд, dispersion band", bands["dispersion"], "Hz"),
        Result("coherence_bw", "Fк, coherence band", bands["coherence"], "Hz"),
        Result(
            "diffuse_coherence_bw", "Fк of the diffuse part", fading.coherence_bw(*strength), "Hz"
        ),
        Result(
            "limiting_band", "the narrower band", narrower if bands[narrower] < math.inf else "none"
        ),
    ]
    if bandwidth:
        exceeded = " and ".join(name for name, band in bands.items() if bandwidth > band)
        results.append(Result("bandwidth", "signal bandwidth", bandwidth, "Hz"))
        results.append(Result("limited_by", "which is limited by", exceeded or "neither"))
    return results


def _times(link: Scintillation, as_in_paper: bool) -> list[Result]:
    values, results = link.values, []
    tolerance, probability = path_builder.stationarity_terms(values)
    if as_in_paper and "drift_speed" not in values:
        raise ParameterError("convention = paper derives the time from drift_speed")
    if as_in_paper:
        time = coherent = stationarity.paper_stationarity_time(
            min(link.s4, 1),
            link.speed,
            link.outer_scale,
            path_keywords.SPECTRAL_INDEX.of(values),
            tolerance,
            probability,
        )
    else:
        time, coherent = link.stationarity_times()
        if values["fading"] != "screen":
            spread = link.path().doppler_spread
            tau0 = doppler.SPREAD_TIMES_TAU0 / spread if spread else math.inf
            results.append(Result("doppler_spread", "Doppler spread", spread, "Hz"))
            results.append(Result("correlation_time", "τ0, correlation time", tau0, "s"))
    results += [
        Result("stationarity_time", "stationarity time", time, "s"),
        Result("coherent_integration_time", "integrate coherently for up to", coherent, "s"),
    ]
    if link.speed:
        wavelength = LIGHT_SPEED / link.frequency
        bound = stationarity.stationarity_bound(wavelength, link.geometry.distance, link.speed)
        results.append(Result("fresnel_time", "time to cross the Fresnel zone", bound, "s"))
    return results
