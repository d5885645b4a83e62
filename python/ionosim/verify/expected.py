"""What theory says of one branch of a profile. Nothing here comes from the engine."""

import cmath
import itertools
import math
import operator
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array
from ionosim.model.profile import Path, Profile
from ionosim.physics import doppler, fading, medium_wave

is_random = operator.attrgetter("fades")  # its name in release 0.1.0


def factor(path: Path, branch: int) -> complex:
    own = path.outputs[branch % len(path.outputs)] if path.outputs else 1
    return cmath.rect(path.gain, path.carrier_phase) * own


def mean_gain(path: Path) -> float:
    if path.phase_deviation:
        return math.exp(-(path.phase_deviation**2) / 2)
    return math.sqrt(1 - fading.diffuse_share(path.gamma2))


def covariance(path: Path, lags: Array) -> Array:
    """Of a unit path's gain over lags in s. A screen's is that of its phase alone."""
    x = np.maximum(lags * path.doppler_spread / doppler.SPREAD_TIMES_TAU0, 1e-12)
    if path.screen:
        alike = path.screen.shape.correlation(x)
    else:
        alike = path.spectrum.correlation(x) if path.fades else 0 * x
    if path.phase_deviation:
        return np.exp(-(path.phase_deviation**2) * (1 - alike)) - mean_gain(path) ** 2
    return fading.diffuse_share(path.gamma2) * alike


def s4(profile: Profile) -> float:
    """Behind a screen; or of rays whose phases wander apart, and Rayleigh paths beside them."""
    if screen := profile[0].screen:
        return screen.s4_behind(profile[0].phase_deviation)
    rays: dict[int, float] = {}
    for index, path in enumerate(profile):
        if path.gamma2:
            stream = index if path.stream is None else path.stream
            rays[stream] = rays.get(stream, 0) + abs(factor(path, 0)) ** 2
    diffuse = sum(abs(factor(path, 0)) ** 2 for path in profile if not path.gamma2)
    return medium_wave.nakagami_m(list(rays.values()), diffuse) ** -0.5


def decorrelation_time(path: Path) -> float:
    lags = np.geomspace(1e-7, 10, 800) / path.doppler_spread
    values = covariance(path, lags)
    return float(np.interp(-1 / math.e, -values / values[0], lags))


@dataclass(frozen=True)
class Expected:
    profile: Profile
    branch: int
    frequencies: Array
    """Hz"""

    def steady(self, times: Array) -> Array:
        """The mean response to impulses at these times in s, shape (times, frequencies)."""
        total = np.zeros((len(times), len(self.frequencies)), complex)
        for path in self.profile:
            phase = path.phase + 2 * np.pi * path.doppler_shift * (times + path.delay)
            total += mean_gain(path) * np.outer(np.exp(1j * phase), self._fixed(path))
        return total

    def in_time(self, lags: Array) -> Array:
        """The covariance over lags in s, averaged over the frequencies."""
        total = np.zeros(len(lags), complex)
        for path, shape in self._processes():
            turn = np.exp(2j * np.pi * path.doppler_shift * lags)
            total += np.mean(np.abs(shape) ** 2) * covariance(path, lags) * turn
        return total

    def in_frequency(self) -> Array:
        """The covariance matrix of the frequencies."""
        apart = np.subtract.outer(self.frequencies, self.frequencies)
        total = np.zeros(apart.shape, complex)
        for path, shape in self._processes():
            width = np.exp(-((apart / 2 / path.coherence_bw) ** 2))
            total += (1 - mean_gain(path) ** 2) * np.outer(shape, shape.conj()) * width
        return total

    def with_branch(self, other: int) -> complex:
        """The covariance with another branch, averaged over the frequencies, for Rician paths."""
        theirs = Expected(self.profile, other, self.frequencies)._processes()
        terms = [
            (1 - mean_gain(path) ** 2)
            * path.correlation[self.branch][other]
            * np.mean(shape * there.conj())
            for (path, shape), (_, there) in zip(self._processes(), theirs, strict=True)
            if path.correlation
        ]
        return complex(np.sum(terms))

    def _fixed(self, path: Path) -> Array:
        phase = sum(
            (law.phase(self.frequencies) for law in path.dispersion),
            -2 * np.pi * self.frequencies * path.delay,
        )
        return factor(path, self.branch) * np.exp(1j * phase)

    def _processes(self) -> list[tuple[Path, Array]]:
        """Each independent random process: a path that has it, and its response."""
        keys = [
            (n if path.stream is None else path.stream, path.phase_deviation)
            for n, path in enumerate(self.profile)
        ]
        groups = (
            [path for _, path in group]
            for _, group in itertools.groupby(
                zip(keys, self.profile, strict=True), lambda pair: pair[0]
            )
        )
        return [
            (paths[0], np.sum([self._fixed(path) for path in paths], axis=0)) for paths in groups
        ]
