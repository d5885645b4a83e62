"""What a channel was set to, beside what its true gains and its input show."""

import math
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.config.noise_keywords import AUTO, SIGNAL_POWER
from ionosim.physics import doppler, fading
from ionosim.stages.chain import Chain

_LEAST_LOOKS = 5
_LAGS = np.linspace(0.01, 1.8, 180)
"""In τ0, over which every spectrum's correlation falls."""


class Comparison(NamedTuple):
    name: str
    unit: str
    set: float | str
    measured: float | None


class GainStatistics:
    """Running sums for one profile. S4 and spread are those of its strongest fading path."""

    def __init__(self, chain: Chain) -> None:
        self._chain, self.profile = chain, chain.profile
        fading_paths = [n for n, path in enumerate(self.profile) if path.fades]
        self._index = max(fading_paths, key=lambda n: self._set_powers[n], default=0)
        self._path = self.profile[self._index]
        spread = self._path.doppler_spread if self._path.fades else 0
        tau0 = doppler.SPREAD_TIMES_TAU0 / spread * chain.sample_rate if spread else 0
        self._lag = min(round(0.7 * tau0), 2**40)
        self.apart = min(max(round(3 * tau0), 1), 2**42)
        """Samples between two looks that are independent."""
        self._count, self._looks, self._latest = 0, 0.0, -math.inf
        self._powers = np.zeros(len(self.profile))
        self._squares, self._in_time, self._across = 0.0, 0j, 0j

    def add(self, times: Array) -> None:
        """Takes the gains at these rising sample indices."""
        chain, path = self._chain, self._path
        now, later = (
            chain.path_gains(np.round(at * chain.ratio).astype(np.int64)).reshape(
                chain.branches, -1, len(times)
            )
            for at in (times, times + self._lag)
        )
        if not now.shape[1] == later.shape[1] == len(self.profile):  # it has changed meanwhile
            return
        own, lag = now[:, self._index].astype(complex), self._lag / chain.sample_rate
        middles = times / chain.sample_rate + lag / 2 - path.doppler_time
        turns = np.exp(-2j * np.pi * lag * (path.frequency + path.doppler_rate * middles))
        self._count += len(times)
        self._looks += np.minimum(np.diff(times, prepend=self._latest) / self.apart, 1).sum()
        self._latest = times[-1]
        self._powers += np.sum(np.abs(now[0]) ** 2, axis=1, dtype=float)
        self._squares += np.sum(np.abs(own[0]) ** 4)
        self._in_time += np.sum(later[0, self._index] * own[0].conj() * turns)
        self._across += np.sum(own[0] * own[min(1, len(own) - 1)].conj())

    def figures(self) -> list[Comparison]:
        """A measured value is None until enough of the fading has been seen."""
        return [*self._of_the_input(), *(self._of_the_paths() if self._set_powers.any() else ())]

    @property
    def looks(self) -> int:
        """How many independent values of the fading the figures rest on."""
        return int(self._looks)

    @property
    def _set_powers(self) -> Array:
        slow = [path.slow_level.mean_power if path.slow_level else 1 for path in self.profile]
        gains = [path.gain * (path.outputs or (1,))[0] for path in self.profile]
        return np.abs(gains) ** 2 * slow

    def _of_the_input(self) -> list[Comparison]:
        values, measured = self._chain.parameters, self._chain.measured_power
        if self._chain.in_lull:
            measured = None
        assumed, snr = SIGNAL_POWER.of(values), values.get("snr", math.inf)
        if not (measured or snr < math.inf):
            return []
        level = assumed if assumed == AUTO else _decibels(assumed)
        figures = [Comparison("input power", "dBFS", level, measured and _decibels(measured))]
        if snr < math.inf:
            error = measured and (0.0 if assumed == AUTO else _decibels(measured / assumed))
            figures.insert(0, Comparison("SNR", "dB", snr, None if error is None else snr + error))
        return figures

    def _of_the_paths(self) -> list[Comparison]:
        path, powers = self._path, self._powers / max(self._count, 1)
        own, known = max(powers[self._index], 1e-300), self._looks >= _LEAST_LOOKS
        headroom = self._chain.given.get("headroom", 0)
        rows = [
            (
                "mean gain",
                "dB",
                _decibels(self._set_powers.sum()) - headroom,
                _decibels(powers.sum()),
            )
        ]
        if np.ptp([each.delay for each in self.profile]):
            rows.append(
                ("rms path delay", "s", self._rms_delay(self._set_powers), self._rms_delay(powers))
            )
        if path.fades:
            s4 = math.sqrt(max(self._squares / max(self._count, 1) / own / own - 1, 0))
            rows.append(("S4", "", path.describe()["s4"], s4))
        if path.fades and not (path.phase_deviation or path.slow_level or path.recorded):
            diffuse = fading.diffuse_share(path.gamma2)
            in_time, across = (
                (total / max(self._count, 1) / own - 1 + diffuse) / diffuse
                for total in (self._in_time, self._across)
            )
            if self._lag:
                lag = np.interp(-in_time.real, -path.spectrum.correlation(_LAGS), _LAGS)
                spread = doppler.SPREAD_TIMES_TAU0 * lag * self._chain.sample_rate / self._lag
                rows.append(("Doppler spread", "Hz", path.doppler_spread, float(spread)))
            if self._chain.branches > 1 and len(set(path.outputs)) <= 1:
                wanted = abs(path.correlation[0][1]) if path.correlation else 0
                rows.append(("branch correlation", "", wanted, abs(across)))
        return [Comparison(*row[:3], row[3] if known else None) for row in rows]

    def _rms_delay(self, powers: Array) -> float:
        delays, weights = np.array([path.delay for path in self.profile]), powers + 1e-300
        mean = np.average(delays, weights=weights)
        return math.sqrt(np.average((delays - mean) ** 2, weights=weights))


def _decibels(ratio: float) -> float:
    return 10 * math.log10(max(ratio, 1e-30))
