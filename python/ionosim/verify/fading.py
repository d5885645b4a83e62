"""The checks of a channel's paths and their fading."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis import estimators
from ionosim.config import path_builder
from ionosim.config.fields import Integer
from ionosim.model.profile import overall_coherence_bw
from ionosim.physics import doppler
from ionosim.stages.chain import Chain
from ionosim.verify import expected as theory
from ionosim.verify import sounder
from ionosim.verify.result import BATCHES, Check, Verification

SNAPSHOTS = Integer(
    "snapshots", "the number of impulse responses to measure", 4096, 2**18, default=32768
)
_MOST_SAMPLES = 3e8
_SEGMENT = 128
_MASK = {-20: 1.5, -30: 2.0}
_NEAR, _WIDE = 33, 16


class FadingChecks:
    def __init__(
        self, result: Verification, label: Chain, box: Chain, count: int, progress: Any
    ) -> None:
        self.result, self.label, self.box = result, label, box
        rate, self.profile = label.sample_rate, tuple(path for path in label.profile if path.gain)
        self.random = [path for path in self.profile if path.fades]
        self.is_rician = not any(path.phase_deviation for path in self.profile)
        self.length = sounder.span(box, max(path.delay for path in self.profile))
        count = (
            min(count, max(int(_MOST_SAMPLES / self.length), SNAPSHOTS.low)) if self.random else 64
        )
        bands = [3.6 / theory.decorrelation_time(path) for path in self.random] or [1]
        band = max(bands) + 2 * max(abs(path.doppler_shift) for path in self.profile)
        self.starts = np.arange(count) * max(int(rate / band), 1)
        self.interval = self.starts[1] / rate
        spacing = min(0.8 * rate / (_NEAR - 1), overall_coherence_bw(self.profile) / 6)
        near = (np.arange(_NEAR) - _NEAR // 2) * spacing
        self.frequencies = np.concatenate([near, np.linspace(-0.4, 0.4, _WIDE) * rate])
        self.expected = theory.Expected(self.profile, 0, self.frequencies)
        self._progress, self._done = progress, 0.0

    def check(self) -> None:
        sounding = self._sound(self.starts, self.frequencies)
        response, steady = (
            sounding.response[0],
            self.expected.steady(self.starts / self.label.sample_rate),
        )
        self.covariance = self.expected.in_frequency()
        self.diffuse = response - steady
        self.diffuse_power = float(self.covariance.diagonal().real.mean())
        steady_power = estimators.power(steady)
        total = steady_power + self.diffuse_power
        self.result.add("mean power", total, _mean_product(response, response), 0.01 * total)
        if steady_power > 0.01 * total:
            share = _mean_product(response, steady) / steady_power
            self.result.add("steady part, over its delays, shifts and dispersion", 1, share, 0.01)
            for side, column in (("lower", _NEAR), ("upper", -1)):
                across = (response[:, column] * steady[:, column].conj()).imag / steady_power
                self.result.add(f"its phase error at the {side} band edge, rad", 0, across, 0.01)
            if len(self.profile) == 1 and self.is_rician and self.random:
                gamma2 = steady_power / self.diffuse_power
                batches = np.array_split(response / steady, BATCHES)
                self.result.add(
                    "γ²", gamma2, np.array(list(map(estimators.gamma2, batches))), 0.01 * gamma2
                )
        self.result.add(
            "diffuse power",
            self.diffuse_power,
            _mean_product(self.diffuse, self.diffuse),
            0.01 * self.diffuse_power + 1e-5 * total,
        )
        if self.diffuse_power < 1e-4 * total:
            return
        self._envelope(response, steady)
        self._spectrum()
        self._frequency_correlation()
        self._scattering(sounding)
        if self.is_rician:
            self._branches(sounding.response)
        if len(self.profile) == 1 and not self.profile[0].screen:
            self._stationarity()

    def _sound(self, starts: Array, frequencies: Array) -> sounder.Sounding:
        def advance(count: int) -> None:
            self._done += count / len(self.starts) / 1.75
            if self._progress:
                self._progress(min(self._done, 1))

        return sounder.sound(self.box, self.length, starts, frequencies, advance)

    def _envelope(self, response: Array, steady: Array) -> None:
        from scipy.special import chndtr

        column = int(np.argmax(self.covariance.diagonal().real))
        sizes, noise = np.abs(response[:, column]), self.covariance[column, column].real / 2
        levels = np.geomspace(0.01, 3, 80) * math.sqrt(estimators.power(sizes))
        curve = {
            "x": 20 * np.log10(levels),
            "measured": np.searchsorted(np.sort(sizes), levels) / len(sizes),
        }
        self.result.curves["envelope"] = curve
        if not self.is_rician:
            s4 = theory.s4(self.profile)
            batches = np.array([estimators.s4(batch) for batch in np.array_split(sizes, BATCHES)])
            self.result.add("S4", s4, batches, 0.05 * s4 + 0.005)
            return
        offsets = np.abs(steady[:, column]) ** 2 / noise
        curve["theory"] = chndtr(
            levels[:, None] ** 2 / noise, 2, offsets[:: len(sizes) // 200]
        ).mean(axis=1)
        ranks = chndtr(sizes**2 / noise, 2, offsets)
        for share in (0.01, 0.1, 0.5, 0.9):
            self.result.add(f"envelope under Rice's {share:.0%} point", share, ranks < share, 0.002)

    def _spectrum(self) -> None:
        lags = np.arange(len(self.starts) // BATCHES // 4)
        wanted = self.expected.in_time(lags * self.interval) / self.diffuse_power
        lag = max(int(np.argmax(np.abs(wanted) < 0.65)), 1)
        alike = self._correlation(self.diffuse[lag:], self.diffuse[:-lag], wanted[lag])
        name = f"time correlation at {pretty(lag * self.interval, 's', 3)}"
        self.result.add(name, abs(wanted[lag]), alike, 0.01)
        spreads = {(path.doppler_spread, path.doppler_shift, path.spectrum) for path in self.random}
        if self.is_rician and len(spreads) == 1:
            spread, _, shape = spreads.pop()
            lags_in_tau0 = np.array(
                [doppler.lag_for(shape, min(max(value, 0.37), 0.99)) for value in alike]
            )
            self.result.add(
                "Doppler spread, Hz",
                spread,
                lags_in_tau0 * doppler.SPREAD_TIMES_TAU0 / (lag * self.interval),
                0.01 * spread,
            )

        window = np.kaiser(_SEGMENT, 7)
        segments = np.lib.stride_tricks.sliding_window_view(self.diffuse[:, _NEAR:], _SEGMENT, 0)[
            :: _SEGMENT // 2
        ]
        measured = np.mean(np.abs(np.fft.fft(segments * window)) ** 2, axis=(0, 1))
        # Theory, seen through the same window.
        wide = replace(self.expected, frequencies=self.frequencies[_NEAR:])
        weighted = (
            wide.in_time(np.arange(_SEGMENT) * self.interval)
            * np.correlate(window, window, "full")[_SEGMENT - 1 :]
        )
        smoothed = 2 * np.fft.fft(weighted).real - weighted[0].real
        seen, drawn = (
            10 * np.log10(np.maximum(np.fft.fftshift(d) / smoothed.max(), 1e-9))
            for d in (measured, smoothed)
        )
        x = np.fft.fftshift(np.fft.fftfreq(_SEGMENT, self.interval))
        marks = []
        for level, tolerance in _MASK.items():
            above = np.flatnonzero(drawn > level)
            for side, edge in (("lower", above[0] - 1), ("upper", above[-1])):
                if 0 <= edge < _SEGMENT - 1:
                    error = float((seen - drawn)[edge : edge + 2].mean())
                    marks.append((x[edge : edge + 2].mean(), level, tolerance))
                    self.result.checks.append(
                        Check(
                            f"spectrum at its {side} {level} dB point",
                            level,
                            level + error,
                            tolerance,
                        )
                    )
        self.result.curves["spectrum"] = {
            "x": x,
            "measured": seen,
            "theory": drawn,
            "mask": np.reshape(marks, (-1, 3)),
        }

    def _frequency_correlation(self) -> None:
        near, matrix = self.diffuse[:, :_NEAR], self.covariance[:_NEAR, :_NEAR]
        scale = np.sqrt(matrix.diagonal().real)
        lags, wanted, measured = np.arange(1, _NEAR), [], []
        for lag in lags:
            pairs = matrix.diagonal(-lag)
            weights = scale[lag:] * scale[:-lag]
            wanted.append(np.abs(pairs).sum() / weights.sum())
            measured.append(self._correlation(near[:, lag:], near[:, :-lag], pairs))
        spacings = lags * (self.frequencies[1] - self.frequencies[0])
        at = int(np.argmin(np.abs(np.array(wanted) - 0.5)))
        self.result.add(
            f"frequency correlation at {pretty(spacings[at], 'Hz', 3)}",
            wanted[at],
            measured[at],
            0.01,
        )
        self.result.curves["frequency"] = {
            "x": spacings,
            "measured": np.mean(measured, axis=1),
            "theory": np.array(wanted),
        }

    def _scattering(self, sounding: sounder.Sounding) -> None:
        segments = (
            sounding.taps.reshape(-1, _SEGMENT, len(sounding.delays))
            * np.kaiser(_SEGMENT, 7)[:, None]
        )
        power = np.fft.fftshift(np.mean(np.abs(np.fft.fft(segments, axis=1)) ** 2, axis=0), axes=0)
        doppler_axis = self.result.curves["spectrum"]["x"]
        self.result.curves["scattering"] = {
            "x": sounding.delays,
            "y": doppler_axis,
            "measured": power / power.max(),
        }

    def _branches(self, responses: Array) -> None:
        rows = []
        for branch in range(1, len(responses)):
            other = replace(self.expected, branch=branch)
            power = other.in_frequency().diagonal().real.mean()
            if power > 1e-4 * self.diffuse_power:
                wanted = self.expected.with_branch(branch) / math.sqrt(power * self.diffuse_power)
                diffuse = responses[branch] - other.steady(self.starts / self.label.sample_rate)
                alike = self._correlation(self.diffuse, diffuse, wanted)
                self.result.add(f"correlation of branches 0 and {branch}", abs(wanted), alike, 0.01)
                rows.append((branch, alike.mean(), abs(wanted)))
        if rows:
            self.result.curves["branches"] = dict(
                zip(("x", "measured", "theory"), np.transpose(rows), strict=True)
            )

    def _stationarity(self) -> None:
        (path,), values, rate = self.profile, self.label.parameters, self.label.sample_rate
        tolerance = path_builder.stationarity_terms(values)[0]
        lags = np.maximum(
            np.round(
                path_builder.stationarity_time(path, values) * rate * np.array([0.5, 1, 2, 4, 8])
            ),
            1,
        ).astype(int)
        starts = self.starts[: len(self.starts) // 8] * 8
        gains = (
            self._sound(np.add.outer(starts, [0, *lags]).ravel(), np.zeros(1))
            .response[0]
            .reshape(len(starts), -1)
        )
        moved = np.angle(
            gains[:, 1:]
            * gains[:, :1].conj()
            * np.exp(-2j * np.pi * path.doppler_shift * lags / rate)
        )
        within = np.abs(moved) < math.radians(tolerance)
        alike = path.spectrum.correlation(
            lags / rate * path.doppler_spread / doppler.SPREAD_TIMES_TAU0
        )
        wanted = np.array([path_builder.stationary_share(path, values, value) for value in alike])
        self.result.add(
            f"P(within {tolerance:g}° over {pretty(lags[1] / rate, 's', 3)})",
            wanted[1],
            within[:, 1],
            0.01,
        )
        self.result.curves["stationarity"] = {
            "x": lags / rate,
            "measured": within.mean(axis=0),
            "theory": wanted,
        }

    @staticmethod
    def _correlation(first: Array, second: Array, direction: Any) -> Array:
        """For each batch, along the complex direction in which theory has it."""
        turned = second * np.exp(1j * np.angle(direction))
        batches = zip(*(np.array_split(values, BATCHES) for values in (first, turned)), strict=True)
        return np.array([estimators.correlation(*pair).real for pair in batches])


def _mean_product(first: Array, second: Array) -> Array:
    return (first * second.conj()).real.mean(axis=1)
