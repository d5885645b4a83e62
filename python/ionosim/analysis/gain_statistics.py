"""What a channel was set to, beside what its true gains and its signal show."""

import math
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis.reception import Reception
from ionosim.config import noise_keywords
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
    bandwidth: float | None = None
    """That of an SNR, in Hz."""


class GainStatistics:
    """Running sums for one profile. S4 and spread are those of its strongest fading path."""

    def __init__(self, chain: Chain) -> None:
        self._chain, self.profile = chain, chain.profile
        self.reception: Reception | None = None
        fading_paths = [n for n, path in enumerate(self.profile) if path.fades]
        self._index = max(
            fading_paths,
            key=lambda n: (not self.profile[n].phase_deviation, self._set_powers[n]),
            default=0,
        )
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
    def is_noise_held(self) -> bool:
        """Whether "auto" sets the noise against a level that the input no longer has."""
        chain, heard = self._chain, self.reception
        is_weaker = heard is not None and heard.power < (chain.measured_power or 0) / 3
        return chain.state.disturbance.follows_power and (is_weaker or chain.in_lull)

    @property
    def _set_powers(self) -> Array:
        slow = [path.slow_level.mean_power if path.slow_level else 1 for path in self.profile]
        gains = [path.gain * (path.outputs or (1,))[0] for path in self.profile]
        return np.abs(gains) ** 2 * slow

    def _of_the_input(self) -> list[Comparison]:
        chain, heard = self._chain, self.reception
        power = heard.power if heard else None if chain.in_lull else chain.measured_power
        if not ((snrs := self._snrs(power)) or power):
            return []
        assumed = SIGNAL_POWER.of(chain.parameters)
        level = assumed if assumed == AUTO else _decibels(assumed)
        is_shaped = heard and chain.impairments.keys() & {"alc_overshoot", "amplifier_backoff"}
        name = "power sent" if is_shaped else "input power"
        return [*snrs, Comparison(name, "dBFS", level, power and _decibels(power))]

    def _snrs(self, power: float | None) -> list[Comparison]:
        """That of the last second, and in fading also that which the mean gain gives."""
        chain, state = self._chain, self._chain.state
        values, rate = state.settings.values, chain.sample_rate
        if not (state.disturbance.noise_power or (state.outage and "snr" in values)):
            return []
        usual = noise_keywords.default_noise_bw(rate, chain.audio)
        band = values.get(
            "noise_bw", usual if "snr" in values else noise_keywords.REPORTED_NOISE_BW
        )
        if (wanted := values.get("snr")) is None:
            wanted = "–" if state.outage else state.settings.snr(band, rate, chain.audio)
        heard, mean = self.reception, float(self._set_powers.sum())
        # Audio has half of the noise, in half of the band.
        noise = (heard.noise_power if heard else chain.noise_power) * band / rate

        def row(name: str, gain: float) -> Comparison:
            snr = _decibels(power * gain / noise) if power and gain and noise else None
            return Comparison(name, "dB", wanted, snr, band)

        if heard is None:
            return [row("SNR", mean)]
        now = row("SNR", heard.gain * 10 ** (chain.given.get("headroom", 0) / 10))
        return [now, row("mean SNR", mean)] if any(path.fades for path in self.profile) else [now]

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
        if np.ptp([each.delay for each in self.profile if each.gain]):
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
