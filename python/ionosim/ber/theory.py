"""Error probabilities in flat Rician fading, on correlated branches."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Array
from ionosim.model.profile import Path
from ionosim.physics import doppler, fading
from ionosim.stages.chain import Chain

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(200)
_FLAT_ABOVE = 100


@dataclass(frozen=True)
class FlatChannel:
    path: Path
    correlation: Array
    noise_power: float
    sample_rate: float

    @classmethod
    def of(cls, channel: Chain) -> "FlatChannel | None":
        """None unless the channel is, at this moment, one flat Rician path in Gaussian noise."""
        (path, *others), added, rate = channel.profile, channel.disturbance, channel.sample_rate
        edges = np.array([-0.5, 0.5]) * rate
        if (
            others
            or abs(path.delay * rate - round(path.delay * rate)) > 1e-3
            or path.coherence_bw < _FLAT_ABOVE * rate
            or any(np.abs(law.phase(edges)).max() > 1 / _FLAT_ABOVE for law in path.dispersion)
            or path.phase_deviation
            or (path.doppler_rate and not channel.duration)
            or path.slow_level
            or path.recorded
            or path.carrier_phase_rate
            or any(factor != 1 for factor in path.outputs)
            or added.vd
            or added.tones
            or channel.impairments
        ):
            return None
        correlation = np.array(path.correlation or np.eye(channel.branches))
        # A trace of noise keeps the formulas finite, and is far below any floor they give.
        return cls(path, correlation, max(added.noise_power, 1e-12), rate)

    @property
    def diffuse_power(self) -> float:
        return self.path.gain**2 * fading.diffuse_share(self.path.gamma2)

    @property
    def steady(self) -> Array:
        return np.full(
            len(self.correlation), math.sqrt(max(self.path.gain**2 - self.diffuse_power, 0))
        )

    def is_steady_over(self, samples: int) -> bool:
        moves = self.path.doppler_spread * (self.diffuse_power > 0) + abs(self.path.doppler_shift)
        return moves * samples / self.sample_rate < 0.005

    def log_transform(self, s: Array) -> Array:
        """ln E[exp(−s·g)] for the power gain g, summed over the branches."""
        values, vectors = np.linalg.eigh(self.correlation)
        spread = 1 + np.outer(s, self.diffuse_power * np.maximum(values, 0))
        steady = np.outer(s, np.abs(self.steady @ vectors) ** 2)
        return -(steady / spread + np.log(spread)).sum(axis=1)

    def mean_q(self, gain: float, method: str) -> float | None:
        """The mean of Q(√(gain·SNR)) after coherent combining, by Craig's form of Q."""
        angles = (_NODES + 1) * np.pi / 4
        s = gain / self.noise_power / 2 / np.sin(angles) ** 2
        branches = len(self.correlation)
        if method == "mrc" or branches == 1:
            means = np.exp(self.log_transform(s))
        elif (
            method == "selection"
            and not self.path.gamma2
            and np.array_equal(self.correlation, np.eye(branches))
        ):
            shares = self.diffuse_power / np.arange(1, branches + 1)
            means = 1 / (1 + np.outer(s, shares)).prod(axis=1)
        else:
            return None
        return float(_WEIGHTS @ means / 4)

    def against_reference(
        self, weights: Mapping[int, float], turn: float = 0, gain: float = 1
    ) -> float:
        """P(Re Σ y·conj(r) < 0), over the branches, for a symbol y sent at `turn` rad.

        r is the weighted sum of unit symbols at these lags in samples: the previous symbol,
        or pilots. `gain` is by how much the receiver's filter raises the SNR.
        """
        lags = np.array([0, *weights]) / self.sample_rate
        mix = np.zeros((2, len(lags)), complex)
        mix[0, 0], mix[1, 1:] = np.exp(1j * turn), list(weights.values())
        mix *= np.exp(2j * np.pi * self.path.doppler_shift * lags)
        apart = np.abs(lags[:, None] - lags) * self.path.doppler_spread / doppler.SPREAD_TIMES_TAU0
        in_time = np.where(apart > 0, self.path.spectrum.correlation(np.maximum(apart, 1e-12)), 1)
        return self._negative(mix, in_time, np.array([[0, 1], [1, 0]]), gain)

    def against_noise(self, gain: float) -> float:
        """P(an empty filter's energy, summed over the branches, beats the signal's)."""
        return self._negative(np.eye(2), np.diag([1, 0]), np.diag([1, -1]), gain, np.array([1, 0]))

    def _negative(
        self, mix: Array, in_time: Array, form: Array, gain: float, signal_in: Array | None = None
    ) -> float:
        identity = np.eye(len(self.correlation))
        mean = np.kron(mix.sum(axis=1) if signal_in is None else signal_in, self.steady)
        covariance = self.diffuse_power * np.kron(mix @ in_time @ mix.conj().T, self.correlation)
        covariance = covariance + self.noise_power / gain * np.kron(mix @ mix.conj().T, identity)
        return negative_form_probability(mean, covariance, np.kron(form, identity))


def negative_form_probability(mean: Array, covariance: Array, form: Array) -> float:
    """P(zᴴ·form·z < 0) for a complex Gaussian z, by inverting its Laplace transform."""
    from scipy.optimize import minimize_scalar

    root = np.linalg.cholesky(covariance)
    values, vectors = np.linalg.eigh(root.conj().T @ form @ root)
    offsets = np.abs(vectors.conj().T @ np.linalg.solve(root, mean)) ** 2
    values = values / -values[0]

    def log_integrand(s: Array) -> Array:
        product = np.multiply.outer(s, values)
        return -(np.log(1 + product) + offsets * product / (1 + product)).sum(axis=-1) - np.log(s)

    # Through the saddle point the integrand falls off without much oscillation.
    saddle = minimize_scalar(log_integrand, bounds=(1e-12, 1 - 1e-9), method="bounded").x
    return _half_line(lambda y: np.exp(log_integrand(saddle + 1j * y)).real) / math.pi


def _half_line(function: Callable[[Array], Array]) -> float:
    points = np.geomspace(1e-12, 1e7, 4000)
    return float(function(points) @ points * math.log(points[1] / points[0]))
