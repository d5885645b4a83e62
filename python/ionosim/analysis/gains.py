"""The statistics of one measured gain, which comes with noise and an unknown frequency."""

import math
from dataclasses import dataclass, field

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis import estimators
from ionosim.errors import IonosimError
from ionosim.model.profile import carried_on
from ionosim.physics import doppler, fading, stationarity

_ENOUGH_FADES = 300
_WEAKEST_FADING = 1e-4
_TURN_BETWEEN_GAINS = 0.1
"""rms rad"""
_FEWEST_GAINS = 2**15
_DEEPER_THAN_RAYLEIGH = 1.15
_FADE_LEVELS = (-3, -10, -20)


@dataclass
class GainStatistics:
    power: float
    shift: float
    """Hz"""
    snr: float | None
    """dB, within the band of the fading."""
    gamma2: float
    s4: float
    doppler_spread: float | None = None
    stationarity_time: float | None = None
    depths: dict[float, float] = field(default_factory=dict)
    """dB under the mean that this share of the time lies below."""
    fades: dict[int, tuple[float, float]] = field(default_factory=dict)
    """For a level in dB: the share of the time below it, and the mean stay there in s."""
    notes: list[str] = field(default_factory=list)


def analyse(gains: Array, rate: float, smoothed: float = 0) -> GainStatistics:
    """`gains` come at `rate` a second, which must be well above their Doppler spread.

    If they were `smoothed` over so many s, their noise can no longer be told by its speed.
    """
    if len(gains) < 64 or not gains.any():
        raise IonosimError("the record is too short, or silent: nothing can be measured")
    clean, centre, noise_power = within_band(gains, rate)
    times = (np.arange(len(clean)) + (len(gains) - len(clean)) // 2) / rate
    line = strongest_line(clean, rate)

    total = max(estimators.power(clean) - noise_power, 1e-30)
    excess = float(np.var(np.abs(clean) ** 2)) - noise_power * (2 * total + noise_power)
    s4 = math.sqrt(max(excess, 0)) / total
    turned = clean * np.exp(-2j * np.pi * line * times)
    steady = abs(turned.mean()) ** 2
    gamma2 = steady / max(total - steady, 1e-30)
    result = GainStatistics(
        total, line, 10 * math.log10(total / max(noise_power, 1e-12 * total)), gamma2, s4
    )

    varying, by_envelope = turned - turned.mean(), float(fading.gamma2_from_s4(min(s4, 1)))
    if by_envelope > 2 * gamma2 + 2:
        result.gamma2, varying = by_envelope, np.abs(clean) - np.abs(clean).mean()
        result.notes.append(
            "the phase moves more than the fading explains, as when an oscillator drifts: "
            "γ² and the spread come from the envelope"
        )
        noise_power /= 2
    _describe_fades(result, np.abs(clean) ** 2 / estimators.power(clean), rate)
    if result.gamma2 > 1 / _WEAKEST_FADING or estimators.power(varying) < 2 * noise_power:
        result.gamma2 = math.inf
        result.notes.append(
            f"no fading stands out of the noise in {times[-1]:.3g} s; "
            "slower fading would need a longer record"
        )
    else:
        _describe_fading_rate(result, varying, noise_power, rate)
        if np.iscomplexobj(varying) and gamma2 < 0.05:  # the strongest line is only chance
            result.shift, turned = centre, clean * np.exp(-2j * np.pi * centre * times)
    if np.iscomplexobj(varying) and not result.notes and result.doppler_spread:
        result.notes += _of_wander(varying, rate, result.doppler_spread)
    if s4 > _DEEPER_THAN_RAYLEIGH:
        result.notes.append(
            "S4 is above the 1 of Rayleigh fading, so the mean level changes too: "
            "γ² and the spread describe the record only roughly"
        )
    if smoothed:
        result.snr = None
        if (result.doppler_spread or 0) * smoothed > doppler.SPREAD_TIMES_TAU0 / 2:
            result.doppler_spread = None
            result.notes = [
                f"what still varies may be noise: no slower fading shows in {times[-1]:.2g} s"
            ]
    result.stationarity_time = _stationarity_time(turned, rate)
    return result


def within_band(gains: Array, rate: float) -> tuple[Array, float, float]:
    """Only what lies in their `band`, less the ends; its centre in Hz; and the noise left in it."""
    from scipy.fft import next_fast_len

    size = next_fast_len(2 * len(gains))
    spectrum, frequency = np.fft.fft(gains, size), np.fft.fftfreq(size, 1 / rate)
    centre, width, noise = band(gains, rate)
    inside = np.abs((frequency - centre + rate / 2) % rate - rate / 2) <= width
    noise_power = noise * inside.mean()
    clean = np.fft.ifft(spectrum * inside)[: len(gains)] if noise_power else gains
    edge = min(int(2 * rate / width), len(gains) // 20)  # where the filter runs off the record
    return clean[edge : len(gains) - edge], centre, noise_power


def band(gains: Array, rate: float) -> tuple[float, float, float]:
    """The centre and half-width in Hz of what stands above the noise, and the noise's power."""
    from scipy.signal import welch

    length = min(max(len(gains) // 16, 32), 2**15)
    frequency, density = welch(
        gains, rate, "blackmanharris", length, detrend=False, return_onesided=False
    )
    floor = float(np.median(density))
    above = np.where(density > 4 * floor, density - floor, 0)
    if not above.any():
        raise IonosimError("no carrier stands out of the noise, or it is wider than the bandwidth")
    centre = float(np.angle(above @ np.exp(2j * np.pi * frequency / rate))) * rate / (2 * np.pi)
    apart = np.abs((frequency - centre + rate / 2) % rate - rate / 2)
    order = np.argsort(apart)
    edge = apart[order][np.searchsorted(np.cumsum(above[order]), 0.9999 * above.sum())]
    return centre, 1.3 * edge + rate / length, floor * rate


def without_noise(gains: Array) -> Array:
    """Each row through the Wiener filter of its own Doppler spectrum, over a flat floor."""
    from scipy import fft, ndimage, signal

    count = gains.shape[1]
    length = min(max(count // 32, 16), 2**12, count)
    size = fft.next_fast_len(count + 2 * length)
    clean = np.empty(gains.shape, np.complex64)
    for row, values in enumerate(gains):
        form = {"detrend": False, "return_onesided": False}
        frequency, density = signal.welch(values, 1, "blackmanharris", length, **form)
        density = ndimage.uniform_filter1d(density.astype(float), 3, mode="wrap")
        # Twice the floor, since its own scatter must not pass as a signal.
        passed = (1 - 2 * np.quantile(density, 0.25) / density.clip(1e-300)).clip(0)
        weights = np.interp(fft.fftfreq(size), frequency, passed, period=1)
        before, after = carried_on(values[::-1].conj(), length), carried_on(values, length)
        padded = np.concatenate([before[::-1].conj(), values, after])
        clean[row] = fft.ifft(fft.fft(padded, size) * weights)[length:][:count]
    return clean


def thinned(gains: Array, rate: float) -> tuple[Array, float]:
    """Every so many of these band-limited gains, as far as their fades still show."""
    alike = abs(estimators.correlation(gains[1:], gains[:-1]))
    radians = math.sqrt(-2 * math.log(min(max(alike, 0.1), 1 - 1e-9)))
    step = max(min(int(_TURN_BETWEEN_GAINS / radians), len(gains) // _FEWEST_GAINS), 1)
    return gains[::step], rate / step


def strongest_line(gains: Array, rate: float) -> float:
    """Hz"""
    from scipy.fft import next_fast_len
    from scipy.optimize import minimize_scalar

    times, size = np.arange(len(gains)) / rate, next_fast_len(2 * len(gains))
    near = np.fft.fftfreq(size, 1 / rate)[np.argmax(np.abs(np.fft.fft(gains, size)))]
    step = rate / size

    def weakness(offset: float) -> float:
        return -abs(gains @ np.exp(-2j * np.pi * (near + offset * step) * times))

    return near + step * minimize_scalar(weakness, bounds=(-1, 1), method="bounded").x


def _describe_fading_rate(
    result: GainStatistics, varying: Array, noise_power: float, rate: float
) -> None:
    spectrum = np.fft.fft(varying, 2 * len(varying))
    alike = np.abs(np.fft.ifft(np.abs(spectrum) ** 2)[: len(varying) // 2]) / len(varying)
    alike /= alike[0] - noise_power
    lag = max(int(np.argmax(alike < 1 / math.e)), 1)
    tau0 = (lag - 1 + np.interp(1 / math.e, alike[[lag, lag - 1]], [1, 0])) / rate
    fades = len(varying) / rate / tau0
    if alike[lag] < 1 / math.e and fades >= 20:
        result.doppler_spread = doppler.SPREAD_TIMES_TAU0 / float(tau0)
    if result.doppler_spread is None:
        result.notes.append(
            "the record is too short: it holds too few fades to give their rate, "
            "and their depth is a rough guess"
        )
    elif fades < _ENOUGH_FADES:
        result.notes.append(
            f"the record is short: {fades:.0f} correlation times "
            f"leave errors of some {200 / math.sqrt(fades):.0f} %"
        )


def _of_wander(varying: Array, rate: float, spread: float) -> list[str]:
    turns = np.array([np.vdot(part[:-1], part[1:]) for part in np.array_split(varying, 16)])
    wander = float(np.std(np.angle(turns * turns.sum().conj()))) * rate / (2 * np.pi)
    if wander < spread / 4:
        return []
    return [
        f"the Doppler shift wanders by {wander:.2g} Hz rms, which widens the spread given here; "
        "--save tells the two apart"
    ]


def _describe_fades(result: GainStatistics, powers: Array, rate: float) -> None:
    result.depths = {
        share: -10 * math.log10(np.quantile(powers, share) + 1e-30) for share in (0.1, 0.01)
    }
    for level in _FADE_LEVELS:
        below = powers < 10 ** (level / 10)
        if entries := np.count_nonzero(below[1:] & ~below[:-1]):
            result.fades[level] = float(below.mean()), np.count_nonzero(below) / entries / rate


def _stationarity_time(gains: Array, rate: float) -> float:
    """For the default Δ and P; infinite if no lag within the record breaks them."""
    step = max(len(gains) // 200_000, 1)
    earlier = 0, 0.0
    for lag in np.unique(np.geomspace(1, len(gains) // 4, 100).astype(int)):
        moved = np.abs(np.angle(gains[lag::step] * gains[:-lag:step].conj()))
        reach = float(np.quantile(moved, stationarity.PROBABILITY))
        if reach > (limit := math.radians(stationarity.PHASE_TOLERANCE)):
            return float(np.interp(limit, [earlier[1], reach], [earlier[0], lag])) / rate
        earlier = lag, reach
    return math.inf
