"""A channel as a list of paths. Presets, scenarios and links all come down to this."""

import functools
import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import ParameterError
from ionosim.physics import doppler, fading
from ionosim.physics.dispersion import Dispersion
from ionosim.physics.screen import Screen

BRIDGE = 32
"""Points over which the end of a record leads back to its start."""

Matrix = tuple[tuple[complex, ...], ...]
"""Entry (i, j) is the mean of dᵢ·conj(dⱼ), for unit diffuse gains d."""

ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class RecordedGain:
    values: Array
    """Complex, and of unit mean power."""
    rate: float
    """How many there are in a second."""
    first_time: float = 0.0
    """s"""
    bandwidth: float | None = None
    """In Hz, of the sounding that it comes from; None for a carrier."""

    @property
    def length(self) -> float:
        """s that the values cover."""
        return len(self.values) / self.rate

    @property
    def duration(self) -> float:
        """s from the start of the record, which may lie well before the first value, to its end."""
        return self.first_time + self.length

    @functools.cached_property
    def frequencies(self) -> tuple[float, float]:
        """The mean of its Doppler spectrum and the standard deviation, in Hz."""
        later, earlier = self.values[1:].astype(complex), self.values[:-1].astype(complex)
        alike = np.vdot(earlier, later) / (np.linalg.norm(earlier) * np.linalg.norm(later) or 1)
        radians = np.angle(alike), np.sqrt(-2 * np.log(np.clip(abs(alike), 0.1, 1 - 1e-7)))
        mean, deviation = (float(each) * self.rate / (2 * np.pi) for each in radians)
        return mean, deviation

    @functools.cached_property
    def bend(self) -> float:
        """The rms of its second derivative, per s²."""
        return float(np.std(np.diff(self.values, 2), dtype=complex).real) * self.rate**2

    @functools.cached_property
    def s4(self) -> float:
        return float(np.std(np.abs(self.values) ** 2, dtype=float))

    @functools.cached_property
    def peak(self) -> float:
        return float(np.abs(self.values).max())

    def looped(self) -> Array:
        """With a bridge that carries on smoothly from the end, and arrives so at the start."""
        after, before = (
            carried_on(values, BRIDGE) for values in (self.values, self.values[::-1].conj())
        )
        share = np.sin(np.pi / 2 * np.arange(1, BRIDGE + 1) / (BRIDGE + 1)) ** 2
        bridge = np.sqrt(1 - share) * after + np.sqrt(share) * before[::-1].conj()
        return np.append(self.values, bridge).astype(np.complex64)


def carried_on(gains: Array, count: int) -> Array:
    """So many points after the last: those before it again, backward in size, onward in phase."""
    last = np.pad(gains[-count - 1 :], (count, 0), "edge")[-count - 1 :]
    return last[-2::-1].conj() * np.exp(2j * np.angle(last[-1]))


@dataclass(frozen=True)
class SlowLevel:
    """A log-normal factor of median 1, alike on all branches and all paths that have one."""

    deviation: float
    """dB"""
    correlation_time: float
    """s"""

    @property
    def mean_power(self) -> float:
        return math.exp((self.deviation * math.log(10) / 10) ** 2 / 2)


@dataclass(frozen=True)
class Path:
    """One path of a channel, as a link model returns it and `Chain.profile` lists it.

    A path is a steady ray, with a diffuse part centred on it in delay and in frequency.
    Its gain is `gain`·(√(γ²/(1+γ²))·exp(j·`phase`) + √(1/(1+γ²))·d), where d is a complex
    Gaussian process of unit power. `Path()` passes the signal as it is, and
    `Path(delay=2e-3, gamma2=0, doppler_spread=1)` is a Rayleigh path of Watterson's model. Nothing
    is implied: a path fades only with a finite `gamma2`, and that fading moves only with a spread.

    Args:
        delay: The path's delay, in s.
        gain: Its rms amplitude.
        phase: The phase of the steady ray, in rad.
        doppler_shift: The frequency shift in Hz, at the time `doppler_time`.
        doppler_rate: The rate of change of the Doppler shift, in Hz/s.
        doppler_time: The time in s after the first sample at which `doppler_shift` holds.
        gamma2: γ², the Rician K factor, as a ratio; 0 is Rayleigh, and infinity no fading.
        doppler_spread: The Doppler spread, as 2σ in Hz.
        spectrum: The shape of the Doppler spectrum; Gaussian by default.
        coherence_bw: Fк, the diffuse part's coherence bandwidth in Hz; infinity is flat fading.
        dispersion: Laws of phase over frequency, from `ionosim.physics.dispersion`.
        correlation: The correlation matrix of the branches' diffuse parts; None is independence.
        phase_deviation: σφ in rad of a Gaussian phase on the ray, in place of a diffuse part.
            The spread, the spectrum and the correlation then describe that phase.
        screen: A phase screen. The Gaussian phase then has its spectrum, with τ0 = 1/(Km·v), and is
            diffracted. Km is the wavenumber of the outer scale, and v the drift speed.
        screen_offsets: Where along the screen each branch looks, in 1/Km.
        outputs: A further complex factor for each branch, or one for all.
        stream: The number of its random process; paths with the same number fade alike. None is
            the path's own index.
        slow_level: A slow log-normal factor.
        carrier_phase: The phase of the whole path in rad, not wrapped, so that its change under
            a timeline is a shift in frequency.
        has_own_phase: Whether the seed adds a random phase from 0 to 2π to `carrier_phase`.
        carrier_phase_rate: A further turning in rad/s, as by a layer that moves. Unlike
            `doppler_shift`, it may pass half the sample rate.
        recorded: Measured gains that take the place of d.
        recorded_start: The time in s within `recorded` at which to start.
    """

    delay: float = 0.0
    gain: float = 1.0
    phase: float = 0.0
    doppler_shift: float = 0.0
    doppler_rate: float = 0.0
    doppler_time: float = 0.0
    gamma2: float = math.inf
    doppler_spread: float = 0.0
    spectrum: doppler.Spectrum = field(default_factory=doppler.Gaussian)
    coherence_bw: float = math.inf
    dispersion: tuple[Dispersion, ...] = ()
    correlation: Matrix | None = None
    phase_deviation: float = 0.0
    screen: Screen | None = None
    screen_offsets: tuple[float, ...] = ()
    outputs: tuple[complex, ...] = ()
    stream: int | None = None
    slow_level: SlowLevel | None = None
    carrier_phase: float = 0.0
    has_own_phase: bool = False
    carrier_phase_rate: float = 0.0
    recorded: RecordedGain | None = None
    recorded_start: float = 0.0

    @property
    def frequency(self) -> float:
        """Hz by which it turns at `doppler_time`."""
        return self.doppler_shift + self.carrier_phase_rate / math.tau

    @property
    def fades(self) -> bool:
        """Whether its gain is random, in amplitude or in phase."""
        return bool(self.gain) and (self.gamma2 < math.inf or self.phase_deviation > 0)

    @property
    def fades_in_amplitude(self) -> bool:
        return self.fades and (self.gamma2 < math.inf or self.screen is not None)

    def describe(self) -> dict[str, Any]:
        """Plain values for tables and JSON; None stands for infinity."""
        values = {
            "delay": self.delay,
            "gain": self.gain,
            "doppler_shift": self.doppler_shift,
            "gamma2": self.gamma2,
            "sigma_phi": self.phase_deviation or float(fading.sigma_phi_from_gamma2(self.gamma2)),
            "s4": float(fading.s4_from_gamma2(self.gamma2)),
            "doppler_spread": self.doppler_spread,
            "doppler_spectrum": self.spectrum.name,
            "coherence_bw": self.coherence_bw,
        }
        if self.screen:
            values["s4"] = self.screen.s4_behind(self.phase_deviation)
            values["doppler_spectrum"] = "screen"
        if self.recorded:
            values |= {"s4": self.recorded.s4, "doppler_spectrum": "recorded"}
            values["gamma2"] = float(fading.gamma2_from_s4(min(self.recorded.s4, 1)))
            values["sigma_phi"] = float(fading.sigma_phi_from_gamma2(values["gamma2"]))
        return {name: None if value == math.inf else value for name, value in values.items()}


Profile = tuple[Path, ...]


@dataclass(frozen=True)
class Disturbance:
    """What is added to each branch."""

    noise_power: float = 0.0
    vd: float | None = None
    """dB; None for Gaussian noise."""
    tones: tuple[tuple[float, float], ...] = ()
    """Offset in Hz, and amplitude."""
    follows_power: bool = False
    """Whether these levels are for an input of power 1, and are to follow its measured power."""

    def against(self, power: float) -> "Disturbance":
        """The levels for an input of this measured power."""
        if not self.follows_power:
            return self
        tones = tuple((offset, amplitude * math.sqrt(power)) for offset, amplitude in self.tones)
        return replace(self, noise_power=self.noise_power * power, tones=tones, follows_power=False)


def with_unit_power(profile: Profile) -> Profile:
    """The same paths, scaled so that their powers add up to 1."""
    total = math.hypot(*(path.gain for path in profile))
    return tuple(replace(path, gain=path.gain / total) for path in profile)


def overall_coherence_bw(profile: Profile) -> float:
    """The Fк, in Hz, of one path whose rms delay is that of all these together."""
    paths = [(path.gain**2, path) for path in with_unit_power(profile)]
    mean = sum(power * path.delay for power, path in paths)
    variance = sum(
        power * ((path.delay - mean) ** 2 + fading.delay_spread(path.coherence_bw) ** 2)
        for power, path in paths
    )
    return float(fading.delay_spread(1)) / math.sqrt(variance) if variance else math.inf


def as_matrix(correlation: complex | Matrix, branches: int) -> Matrix:
    """The matrix for this many branches. A complex number fills the upper triangle."""
    if isinstance(correlation, tuple):
        if len(correlation) != branches:
            raise ParameterError(
                f"branch_correlation has {len(correlation)} rows, but branches = {branches}"
            )
        return correlation
    upper = np.triu(np.full((branches, branches), correlation, complex), 1)
    matrix = np.eye(branches) + upper + upper.conj().T
    if np.linalg.eigvalsh(matrix)[0] < -ROUNDING:
        number = correlation if correlation.imag else correlation.real
        raise ParameterError(
            f"branch_correlation = {number:g} cannot hold between every pair of {branches} "
            f"branches; allowed: {-1 / (branches - 1):.3g} to 1, or a matrix"
        )
    return tuple(map(tuple, matrix.tolist()))


def mixing_matrix(matrix: Matrix) -> Array:
    """A lower-triangular L with L·Lᴴ = matrix, so that branch 0 is never altered."""
    # Cholesky's own algorithm fails on singular matrices, such as that of equal branches.
    values, vectors = np.linalg.eigh(np.array(matrix))
    root = vectors * np.sqrt(np.maximum(values, 0))
    lower = np.conj(np.linalg.qr(root.conj().T, mode="r")).T
    return lower * np.exp(-1j * np.angle(np.diagonal(lower)))


def check_matrix(matrix: Array) -> None:
    if np.abs(np.diagonal(matrix) - 1).max() > ROUNDING:
        reason = "its diagonal must be all 1"
    elif np.abs(matrix - matrix.conj().T).max() > ROUNDING:
        reason = "entry (j, i) must be the conjugate of entry (i, j)"
    elif (lowest := np.linalg.eigvalsh(matrix)[0]) < -ROUNDING:
        reason = f"it must be positive semidefinite, but has the eigenvalue {lowest:.3g}"
    else:
        return
    raise ParameterError(f"branch_correlation is no correlation matrix: {reason}")
