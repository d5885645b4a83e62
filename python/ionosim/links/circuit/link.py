"""An HF circuit between two places, on a date, and what the calculator says of it."""

import functools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.config import path_builder, path_keywords
from ionosim.config.link import BANDWIDTH, Link, Result
from ionosim.config.noise_keywords import NOISE_ENVIRONMENT, REPORTED_NOISE_BW, Budget
from ionosim.config.place_and_date import utc_text
from ionosim.links import antenna_keywords, iri
from ionosim.links.circuit import keywords
from ionosim.links.circuit.forecast import Forecast, node_of
from ionosim.links.circuit.keywords import RX, TX
from ionosim.links.circuit.rays import WEAKEST, Fan, between_nodes, fan_of, scattering_of
from ionosim.links.hf.link import selectivity
from ionosim.model.profile import Path, Profile
from ionosim.physics import hf, spatial
from ionosim.physics.dispersion import LinearDelay
from ionosim.physics.great_circle import Track
from ionosim.physics.sky_field import power_sum

_VALID_BAND = 1.8e6, 30e6
_FAR_ABOVE = 1.3
_GROUND_WAVE_RANGE = 100e3
_ANTENNAS = ("tx_antenna", "rx_antenna")


class CircuitLink(Link):
    """The monthly median ionosphere along a great circle, with its rays, budget and noise."""

    kind = "circuit"
    summary = "an HF circuit between two places, on a date"
    fields = keywords.FIELDS
    shared_fields = (NOISE_ENVIRONMENT,)
    report_fields = (BANDWIDTH,)
    headline_keys = ("date", "basic_muf", "snr")
    required = ("tx", "rx", "date")
    required_for_paths = ("frequency",)
    alternatives = keywords.ALTERNATIVES
    states = keywords.STATES
    latency_time = 0.005
    least_step = 0.5
    has_budget = True

    @classmethod
    def duration(cls, values: Mapping[str, Any]) -> float:
        return values.get("time_span", 0) / values.get("time_compression", 1)

    @property
    def can_close(self) -> bool:
        return False

    @property
    def has_a_pattern(self) -> bool:
        ends = self.values["tx_antenna"], self.values["rx_antenna"]
        return any(end != "isotropic" and not isinstance(end, float) for end in ends)

    @property
    def start(self) -> datetime:
        return datetime.fromisoformat(self.values["date"])

    @property
    def moment(self) -> datetime:
        elapsed = (self.time or 0) * self.values["time_compression"]
        return self.start + timedelta(seconds=min(elapsed, self.values["time_span"]))

    @property
    def track(self) -> Track:
        return Track(self.values["tx"], self.values["rx"], self.values["long_path"])

    @functools.cached_property
    def forecast(self) -> Forecast:
        end = self.start + timedelta(seconds=self.values["time_span"])
        return Forecast.between(self.track, iri.r12_of(self.values), self.start, end)

    def now(self, values: Array) -> Array:
        """Of values over the forecast's nodes."""
        return between_nodes(values, self._node(self.moment))

    @functools.cached_property
    def fan(self) -> Fan:
        """At this moment."""
        return self._whole_fan.at(self._node(self.moment))

    @property
    def power_db(self) -> float:
        """Against 1 kW."""
        return 10 * math.log10(self.values["transmit_power"] / 1e3)

    @functools.cached_property
    def noise_figures(self) -> Array:
        """dB above kT0: atmospheric, man-made and galactic."""
        environment = NOISE_ENVIRONMENT.of(self.values)
        return self.now(_noise_figures(self.forecast, self.values["frequency"], environment))

    @functools.cached_property
    def scattering(self) -> hf.Scattering:
        """Of all rays."""
        values, fan = self.values, self.fan
        beta, size = values.get("beta", fan.state[0]), values["irregularity_size"]
        way = self.track.distance, values["frequency"]
        return scattering_of(fan.rays, fan.hops, *way, beta, size)

    def budget(self) -> Budget:
        return Budget(float(self.fan.total) + self.power_db, float(power_sum(self.noise_figures)))

    def profile(self) -> Profile:
        """The powers add up to 1 at the strongest moment, and the earliest delay ever is 0."""
        whole, fan = self._whole_fan, self.fan
        strongest = self._extreme(whole.total, np.max)
        earliest = self._extreme(whole.rays.delay, np.min)
        gains = 10 ** ((fan.received - power_sum(fan.received) + fan.total - strongest) / 20)
        beat = 0.5 / self.values["polarisation_period"]
        return tuple(
            replace(
                path,
                gain=float(gains[index]),
                delay=max(float(fan.rays.delay[index]) - earliest, 0.0),
                doppler_shift=float(fan.rays.doppler_shift[index])
                + (beat if fan.names[index].endswith("O") else -beat),
                dispersion=(LinearDelay(float(fan.rays.delay_slope[index])),),
                stream=fan.streams[index],
                has_own_phase=True,
            )
            for index, path in enumerate(self._fading())
        )

    def results(self, **keywords: Any) -> list[Result]:
        return report(self, keywords)

    def cautions(self) -> Iterator[str]:
        track = self.track
        if track.distance < _GROUND_WAVE_RANGE:
            yield (
                f"the stations are {pretty(track.distance, 'm', 3)} apart, and the circuit has "
                "only their sky wave: a ground wave is left out"
            )
        if not track.is_unique:
            yield (
                "every direction is about as short a way to the receiver, and the circuit follows "
                f"only the one that leaves at {track.bearing:.0f}°"
            )
        is_still = self.has_paths and not self.values["time_span"]
        if is_still and self.values["frequency"] > _FAR_ABOVE * self.now(self.forecast.basic_muf):
            yield (
                "the frequency lies well above the MUF, where the median level is that of scatter: "
                "do not count on that signal"
            )
        if not _VALID_BAND[0] <= self.values.get("frequency", _VALID_BAND[0]) <= _VALID_BAND[1]:
            yield "the circuit's levels are made for 1.8 to 30 MHz, and are extrapolated beyond"

    def _count_branches(self, values: Mapping[str, Any]) -> int | None:
        return antenna_keywords.count(values)

    @property
    def _whole_fan(self) -> Fan:
        own = (self.values[name] for name in ("frequency", "tx_antenna", "rx_antenna"))
        return fan_of(self.forecast, *own)

    def _node(self, moment: datetime) -> float:
        return node_of(moment) - self.forecast.nodes.start

    def _extreme(self, values: Array, pick: Any) -> float:
        """Over the time span, whose ends lie between nodes."""
        ends = self.start, self.start + timedelta(seconds=self.values["time_span"])
        at_ends = (between_nodes(values, self._node(end)) for end in ends)
        return float(pick(np.concatenate([part.ravel() for part in (values[..., 1:-1], *at_ends)])))

    def _fading(self) -> Iterator[Path]:
        values, scattering, fan = self.values, self.scattering, self.fan
        sigma_phi, bands = np.asarray(scattering.sigma_phi), np.asarray(scattering.coherence_bw)
        spreads = np.asarray(scattering.doppler_spread(values.get("drift_speed", fan.state[1])))
        # Where two rays merge, and above the MUF, nothing steady is left.
        steady = np.exp(-(sigma_phi**2)) * np.where(sigma_phi > 0, fan.rays.separation, 1)
        has_own_rate = values.keys() & path_keywords.TIME_SCALES
        for index, share in enumerate(steady.tolist()):
            gamma2 = share / (1 - share) if share < 1 else math.inf
            rate = {} if has_own_rate else {"doppler_spread": float(spreads[index])}
            path = path_builder.fading_path(values | rate | {"gamma2": gamma2})
            correlation = None
            if self.branches:
                apart = antenna_keywords.separations(values, self.branches)
                matrix = spatial.correlation(apart, sigma_phi[index], scattering.size)
                correlation = tuple(map(tuple, np.asarray(matrix).tolist()))
            yield replace(path, coherence_bw=float(bands[index]), correlation=correlation)


_noise_figures = functools.lru_cache(maxsize=256)(Forecast.noise_figures)


def report(link: CircuitLink, keywords: Mapping[str, Any]) -> list[Result]:
    values, track = link.values, link.track
    results = [
        Result("tx", "transmitter", TX.text(values["tx"])),
        Result("rx", "receiver", RX.text(values["rx"])),
        Result("date", "date and time", utc_text(link.moment)),
        Result("r12", "sunspot number R12", iri.r12_of(values)),
        Result("distance", "distance", track.distance, "m"),
        Result("bearing", "bearing", track.bearing, "deg"),
        Result("basic_muf", "basic MUF", link.now(link.forecast.basic_muf), "Hz"),
    ]
    if not link.has_paths:
        return results
    budget = link.budget()
    results += [
        Result("frequency", "frequency", values["frequency"], "Hz"),
        Result("transmit_power", "transmitted power", values["transmit_power"], "W"),
        Result("antennas", "antennas", " to ".join(_antenna(values[end]) for end in _ANTENNAS)),
        Result("field_dbuv", "median field, dB(µV/m)", link.fan.field + link.power_db, "dB"),
        Result("received_power", "received power", budget.received_power, "dBm"),
        Result("noise_figure", "noise above kT0", budget.noise_figure, "dB"),
        Result("atmospheric_noise", "that of lightning alone", link.noise_figures[0], "dB"),
        Result("snr", "SNR in 3 kHz", budget.snr(REPORTED_NOISE_BW), "dB"),
    ]
    if "bandwidth" in keywords:
        results += selectivity(link.profile(), keywords["bandwidth"])
    return [*results, Result("modes", "modes", _rays(link))]


def _antenna(value: object) -> str:
    if isinstance(value, float):
        return f"{value:g} dBi"
    return value if isinstance(value, str) else "a pattern of your own"


def _rays(link: CircuitLink) -> list[list[Result]]:
    """In the order of their arrival. In a run, those that are now faint are left out."""
    fan, paths = link.fan, link.profile()
    shares = fan.received - power_sum(fan.received)
    return [
        [
            Result("name", "mode", fan.names[index]),
            Result("delay", "delay", fan.rays.delay[index], "s"),
            Result("elevation", "elevation", fan.rays.elevation[index], "deg"),
            Result("power_db", "power", shares[index], "dB"),
            Result("muf", "MUF", fan.muf[index], "Hz"),
            Result("doppler_shift", "shift", paths[index].doppler_shift, "Hz"),
            Result("doppler_spread", "spread", paths[index].doppler_spread, "Hz"),
            Result("sigma_phi", "σφ", np.asarray(link.scattering.sigma_phi)[index], "rad"),
            Result("gamma2", "γ²", paths[index].gamma2),
            Result("coherence_bw", "Fк", paths[index].coherence_bw, "Hz"),
            Result("delay_slope", "delay's slope", fan.rays.delay_slope[index], "s/Hz"),
        ]
        for index in np.argsort(fan.rays.delay)
        if shares[index] > WEAKEST - 10
    ]
