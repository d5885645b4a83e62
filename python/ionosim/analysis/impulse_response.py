"""From a sounding's response over time and frequency to paths that replay it."""

import math
from collections.abc import Iterable

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis.carrier import in_frames
from ionosim.analysis.gains import without_noise
from ionosim.analysis.sounding import MOST_VALUES, Sounder
from ionosim.errors import IonosimError
from ionosim.io.gains import Gains
from ionosim.model.limits import MAX_PATHS

_FILTER_PERIODS = 13
"""With these, Doppler frequencies up to 0.35 over the period are parted from the next line's."""
_MOST_RAYS = 12
_EXAMINED_VALUES = 2**16
_OVERSAMPLING = 4
_NEGLIGIBLE = 2e-5
"""Of the power."""
_TAP_MARGIN = 6
_KEPT_TIMING = 2.0
"""Samples from the period's start, within which the first mode shows that timing was kept."""


def paths_of(sounder: Sounder, chunks: Iterable[Array]) -> tuple[Gains, float, bool]:
    """The gains, their mean power within the band, and whether the record kept the timing.

    Distinct rays get their own delays. A spread of delays gets a tap for each sample.
    """
    responses = _at_instants(sounder, chunks)
    cycles = sounder.bins / sounder.length
    rows = max(_EXAMINED_VALUES // len(cycles), 16)
    some = responses[:: max(len(responses) // rows, 1)].astype(complex)
    profile = sounder.delay_profile(some)
    noise = _noise_power(profile, sounder)
    places = _loud_places(profile, sounder.length)
    delays = _rays(some, cycles, noise)
    if delays is None:
        delays = np.unique(np.round(places)[:, None] + np.arange(-_TAP_MARGIN, _TAP_MARGIN + 1))
        delays = delays[delays < delays[0] + sounder.length]
        if len(delays) > MAX_PATHS:
            raise IonosimError(f"its delays need {len(delays)} taps, and the limit is {MAX_PATHS}")
        strengths = np.interp(
            delays * _OVERSAMPLING, range(len(profile)), profile, period=len(profile)
        )
        priors = strengths / strengths.sum() * np.mean(np.abs(some) ** 2)
    else:
        delays = (delays - places[0] + _TAP_MARGIN) % sounder.length + places[0] - _TAP_MARGIN
        priors = np.full(len(delays), np.inf)
    steering = _steering(cycles, delays := np.sort(delays))
    damping = np.diag((noise + _NEGLIGIBLE * np.mean(np.abs(some) ** 2)) / priors)
    weights = np.linalg.solve(steering.conj().T @ steering + damping, steering.conj().T)
    values = without_noise(weights.astype(np.complex64) @ responses.T)

    mixing = steering.conj().T @ steering / len(cycles)
    power = float(np.sum(mixing * (values.conj() @ values.T)).real) / values.shape[1]
    first = _first_mode(profile, places)
    kept_timing = abs(first) < _KEPT_TIMING
    seconds = (delays - (0 if kept_timing else first)) / sounder.sample_rate
    rate = sounder.sample_rate / sounder.length
    first_time = (sounder.length - 1) / 2 / sounder.sample_rate
    gains = Gains(values, rate, tuple(seconds.tolist()), first_time, (len(cycles) - 1) * rate)
    return gains, power, kept_timing


def _at_instants(sounder: Sounder, chunks: Iterable[Array]) -> Array:
    """Shape (periods, bins), each in the middle of its period.

    A chirp meets each frequency at another time. But it is also a comb of steady lines, each of
    which a filter over several periods follows by itself.
    """
    length, reach = sounder.length, _FILTER_PERIODS // 2
    time = np.arange(_FILTER_PERIODS * length) - (_FILTER_PERIODS * length - 1) / 2
    taps = (np.sinc(time / length) * np.kaiser(len(time), 6)).reshape(-1, length)
    taps = (taps / taps.sum(axis=0)).astype(np.float32)
    held, parts, count = np.empty((0, length), np.complex64), list[Array](), 0
    for frames in in_frames(chunks, length):
        held = np.vstack([held, frames])
        if (ready := len(held) - 2 * reach) > 0:
            if not parts:
                parts.append(sounder.response(held[:reach]))
            parts.append(
                sounder.response(sum(taps[k] * held[k:][:ready] for k in range(len(taps))))
            )
            held = held[ready:]
            if (count := count + parts[-1].size) >= MOST_VALUES:
                break
    responses = np.concatenate([*parts, sounder.response(held[reach:])])
    responses[0] = 2 * responses[1] - responses[2]  # the first period lacks its echoes
    return responses[: MOST_VALUES // length]


def _noise_power(profile: Array, sounder: Sounder) -> float:
    """In one bin of the response."""
    white = sounder.delay_profile(np.eye(1, len(sounder.bins), len(sounder.bins) // 2)).mean()
    return float(np.quantile(profile, 0.25) / white / np.sum(sounder.window**2))


def _loud_places(profile: Array, length: int) -> Array:
    """The delays in samples that stand out, rising from the longest quiet stretch on."""
    floor = np.quantile(profile, 0.25)
    loud = np.flatnonzero(profile > max(_NEGLIGIBLE * profile.max(), 1.5 * floor))
    last = int(np.argmax(np.diff(loud, append=loud[0] + len(profile))))
    places = np.append(loud[last + 1 :] - len(profile), loud[: last + 1]) / _OVERSAMPLING
    return places - length * round(places[0] / length)


def _first_mode(profile: Array, places: Array) -> float:
    """Samples: the top of the earliest peak that is not far weaker than the strongest."""
    levels = profile[np.round(places * _OVERSAMPLING).astype(int) % len(profile)]
    is_top = (levels >= np.append(levels[1:], 0)) & (levels > 0.05 * levels.max())
    return float(places[np.argmax(is_top)])


def _steering(cycles: Array, delays: Array) -> Array:
    return np.exp(-2j * np.pi * np.outer(cycles, delays))


def _rays(responses: Array, cycles: Array, noise: float) -> Array | None:
    """The delays in samples of a few rays that leave only noise; None if there are no such."""
    length = round(1 / (cycles[1] - cycles[0]))
    total, delays, rest = np.mean(np.abs(responses) ** 2), np.empty(0), responses.T
    chance = 1 + 6 / math.sqrt(len(responses)) + 12 / len(responses)
    for _ in range(_MOST_RAYS + 1):
        profile = np.mean(np.abs(np.fft.ifft(rest, _OVERSAMPLING * length, axis=0)) ** 2, axis=1)
        strongest = profile.max() * (_OVERSAMPLING * length / len(cycles)) ** 2
        if len(delays) and strongest < max(_NEGLIGIBLE * total, 1.2 * chance * noise / len(cycles)):
            is_distinct = np.linalg.cond(_steering(cycles, delays)) < 10
            return delays if is_distinct else None
        delays = np.append(delays, np.argmax(profile) / _OVERSAMPLING)
        delays, rest = _refined(responses.T, cycles, delays)
    return None


def _refined(responses: Array, cycles: Array, delays: Array) -> tuple[Array, Array]:
    """Gauss-Newton steps on the delays, with the gains solved for. Also gives what is left."""
    step = np.zeros(len(delays))
    for _ in range(8):
        delays = delays + step.clip(-0.3, 0.3)
        steering = _steering(cycles, delays)
        inverse = np.linalg.pinv(steering)
        gains = inverse @ responses
        rest = responses - steering @ gains
        slopes = -2j * np.pi * cycles[:, None] * steering
        slopes -= steering @ (inverse @ slopes)
        curvature = ((slopes.conj().T @ slopes) * (gains.conj() @ gains.T)).real
        gradient = np.sum((slopes.conj().T @ rest) * gains.conj(), axis=1).real
        step = np.linalg.lstsq(curvature, gradient, rcond=None)[0]
        if np.abs(step).max() < 1e-4:
            break
    return delays, rest
