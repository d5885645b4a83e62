"""From a row of a table to its runs: the modem's mode and bursts, and when to stop."""

import copy
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ionosim.ber.clusters import advised_seconds, slowest_spread
from ionosim.ber.custom import BURST_BITS, CustomModem
from ionosim.ber.modem import Modem
from ionosim.ber.plan import plan_job
from ionosim.ber.run import Run, Stop
from ionosim.conform.table import Row
from ionosim.errors import ParameterError
from ionosim.stages.chain import Chain

MakeModem = Callable[[Mapping[str, Any]], Modem | None]

_RATE_TOLERANCE = (0.85, 1.05)
"""Measured over stated bit rate. Preambles and flushing take some of a burst's time."""
_BURST_TIME, _MOST_BURST_SAMPLES, _LEAST_BURSTS = 60.0, 2**23, 10
_CURVE_OFFSETS = (-6, -4, -2, -1, 1)
_CURVE_SHARE, _CURVE_ERRORS = 0.05, 200


class NotTested(Exception):
    """With the reason."""


@dataclass(frozen=True)
class RowTest:
    snr: float
    time: float
    """s, as the table states them."""
    verdict_run: Run
    curve_run: Run


class Planner:
    def __init__(self, make: MakeModem, share: float, through_radios: bool, forced: bool) -> None:
        self._make, self._share = make, share
        self._through_radios, self._forced = through_radios, forced
        self._made: dict[str, Modem | None] = {}
        self._rates: dict[str, tuple[float | None, float]] = {}

    def test_of(self, row: Row) -> RowTest:
        """Raises NotTested if the row is not for this modem."""
        modem = self._mode_for(row)
        if self._through_radios and row.through_radios is None:
            raise NotTested("the table allows nothing for radios here")
        snr = row.snr + (row.through_radios or 0) if self._through_radios else row.snr
        channel = plan_job(modem, {"snr": [snr]}, row.channel)[0].typical_channel(0)
        modem = self._with_bursts(modem, row, channel)
        rate, burst_time = self._measured(modem, row, channel)
        self._check_rate(row, rate, _RATE_TOLERANCE[0])

        bits_each = 1 if row.ber else modem.frame_bits or 1
        per_second = (
            modem.fixed_frames / burst_time if modem.fixed_frames else (rate or 0) / bits_each
        )
        if not per_second:
            raise ParameterError("this modem does not tell its bit rate")
        time = row.time or advised_seconds(slowest_spread(channel), 1 / row.limit / per_second)
        count = math.ceil(time * self._share * per_second)
        # The last burst is sent whole, so a run may count that much more.
        beyond = modem.fixed_frames or (modem.burst_bits or 2**16) / bits_each + 1
        hopeless = math.floor(row.limit * (count + beyond)) + 1

        def run(label: str, levels: list[float], count: int, **early: int) -> Run:
            stop = Stop(count, **early) if row.ber else Stop(None, frames=count, **early)
            return Run(*plan_job(modem, {"snr": levels}, row.channel), stop, label=label)

        nearby, shorter = (
            [snr + offset for offset in _CURVE_OFFSETS],
            math.ceil(count * _CURVE_SHARE),
        )
        return RowTest(
            snr,
            time,
            run(row.name, [snr], count, hopeless=hopeless),
            run(f"{row.name}, nearby", nearby, shorter, errors=_CURVE_ERRORS),
        )

    def _mode_for(self, row: Row) -> Modem:
        if (key := repr(row.settings)) not in self._made:
            self._made[key] = self._make(row.settings)
        if (modem := self._made[key]) is None:
            raise NotTested("the modem has no such mode")
        is_chosen = row.bit_rate or self._forced or row.modem.keys() & (modem.settings or {})
        if row.modem and not is_chosen:
            raise NotTested(f"the modem takes no {' or '.join(row.modem)}")
        if row.ber and modem.fixed_frames:
            raise NotTested("a recording has no BER")
        if row.fer and not (modem.frame_bits or modem.fixed_frames):
            raise ParameterError("a limit on frames needs frame_bytes, the size of one")
        return modem

    def _with_bursts(self, modem: Modem, row: Row, channel: Chain) -> Modem:
        """As long as the row says; or for a user's modem long enough to hide its preamble."""
        rate, _ = self._measured(modem, row, channel)
        # A long interleaver makes a short burst's rate far lower than the modem's own.
        self._check_rate(row, rate, _RATE_TOLERANCE[0] / 20)
        seconds = row.burst_time
        if (
            not seconds
            and isinstance(modem, CustomModem)
            and "burst_bits" not in modem.given_options
        ):
            longest = min(_BURST_TIME, _MOST_BURST_SAMPLES / modem.sample_rate)
            seconds = min(longest, (row.time or math.inf) / _LEAST_BURSTS)
        if not (seconds and rate) or modem.fixed_frames:
            return modem
        modem, bits = copy.copy(modem), math.ceil(seconds * (row.bit_rate or rate))
        vars(modem)["burst_bits"] = min(bits, BURST_BITS.high or bits)
        return modem

    def _measured(self, modem: Modem, row: Row, channel: Chain) -> tuple[float | None, float]:
        """Its bit rate and the s of a burst, on a clean channel."""
        if (key := repr((modem.describe(), modem.burst_bits, row.settings))) not in self._rates:
            prepared = modem.prepared([channel])
            self._rates[key] = prepared.bit_rate, prepared.burst_time
        return self._rates[key]

    def _check_rate(self, row: Row, rate: float | None, least: float) -> None:
        if row.bit_rate and not self._forced and not rate_fits(rate, row.bit_rate, least):
            has = f"{rate:.5g} bit/s" if rate else "no known bit rate"
            raise NotTested(f"it is for {row.bit_rate:g} bit/s, and the modem has {has}")


def rate_fits(rate: float | None, stated: float, least: float = _RATE_TOLERANCE[0]) -> bool:
    return bool(rate and least <= rate / stated <= _RATE_TOLERANCE[1])
