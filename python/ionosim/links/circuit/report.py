"""What the calculator says of an HF circuit."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ionosim.config.link import Result
from ionosim.config.noise_keywords import REPORTED_NOISE_BW
from ionosim.config.place_and_date import utc_text
from ionosim.links import iri
from ionosim.links.circuit.fan import WEAKEST
from ionosim.links.circuit.keywords import RX, TX
from ionosim.links.hf.report import selectivity
from ionosim.physics.sky_field import power_sum

if TYPE_CHECKING:
    from ionosim.links.circuit.link import CircuitLink

_ANTENNAS = ("tx_antenna", "rx_antenna")


def report(link: "CircuitLink", keywords: Mapping[str, Any]) -> list[Result]:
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


def _rays(link: "CircuitLink") -> list[list[Result]]:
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
