"""A modem against each row of a table: a measured rate over a stated time."""

import copy
import functools
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ionosim
from ionosim.ber.bench import Bench
from ionosim.ber.custom import BURST_BITS, CustomModem
from ionosim.ber.modem import Modem
from ionosim.ber.plan import plan_job
from ionosim.ber.run import Run, Stop
from ionosim.ber.sweep import WORKERS
from ionosim.config.fields import Integer, Real
from ionosim.config.scenario import as_plain
from ionosim.conform.table import Row, Table, load_table
from ionosim.errors import IonosimError, ParameterError, located, shown
from ionosim.stages.chain import Chain

FORMAT, VERSION = "ionosim-conformance", 1
TIME_SHARE = Real("time_share", "of each row's time, for a first look", "", 1e-6, 1, default=1.0)
SEED = Integer("seed", "of the fades and the noise", 0, unset="a new one")
MakeModem = Callable[[Mapping[str, Any]], Modem | None]

_RATE_TOLERANCE = (0.85, 1.05)
"""Measured over stated bit rate. Preambles and flushing take some of a burst's time."""
_BURST_TIME, _MOST_BURST_SAMPLES, _LEAST_BURSTS = 60.0, 2**23, 10
_CURVE_OFFSETS = (-6, -4, -2, -1, 1)
_CURVE_SHARE, _CURVE_ERRORS = 0.05, 200


class _NotTested(Exception):
    """With the reason."""


@dataclass(frozen=True)
class _Test:
    snr: float
    time: float
    """s, as the table states them."""
    verdict_run: Run
    curve_run: Run


def conform(
    table: Table | str | Path,
    modem: Modem | MakeModem,
    *,
    rows: Sequence[str | int] = (),
    through_radios: bool = False,
    time_share: float = TIME_SHARE.default,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    save: str | Path | None = None,
    progress: Callable[[float], object] | None = None,
    note: Callable[[str], object] | None = None,
) -> dict[str, Any]:
    """The verdict on each row, and under `passed` that on all rows that were tested.

    The last five keywords are those of `ionosim.ber.sweep`.

    Args:
        table: Or its name, or its file.
        modem: Or a function from a row's settings to the modem for them, or to None if there is
            none. A row that is for another bit rate or setting than the modem's is not tested.
        rows: Numbers from 1, or words in the rows' names. These are tested, whatever their rate.
        through_radios: Adds the SNR that the table allows for the radios.
        time_share: Runs only this share of each row's time, which the result then states.
    """
    table = table if isinstance(table, Table) else load_table(table)
    share, chosen = TIME_SHARE.read(time_share), _chosen(table, rows)
    make = (lambda _: modem) if isinstance(modem, Modem) else functools.partial(_made_by, modem)
    if through_radios and all(row.through_radios is None for row in table.rows):
        raise ParameterError("through_radios: this table allows nothing for radios")
    planner = _Planner(make, share, through_radios, bool(rows))
    tests: dict[int, _Test] = {}
    reasons = dict.fromkeys(range(len(table.rows)), "not among the rows that were asked for")
    for index in chosen:
        try:
            with located(f"row {index + 1}"):
                tests[index] = planner.test_of(table.rows[index])
        except _NotTested as reason:
            reasons[index] = str(reason)
    if not tests:
        raise IonosimError(
            f"no row fits the modem (row {chosen[0] + 1}: {reasons[chosen[0]]}); "
            "name the rows to test all the same"
        )
    runs = [run for test in tests.values() for run in (test.verdict_run, test.curve_run)]
    bench = Bench(
        workers and WORKERS.read(workers), scheduler, Path(save) if save else None, progress, note
    )
    documents = bench.measure(runs, None if seed is None else SEED.read(seed))
    measured = dict(zip(tests, zip(documents[::2], documents[1::2], strict=True), strict=True))
    verdicts = [
        {
            "row": index + 1,
            "name": row.name,
            "rate": "ber" if row.ber else "fer",
            "limit": row.limit,
        }
        | (
            _verdict(row, tests[index], *measured[index])
            if index in tests
            else {"passed": None, "snr": row.snr, "remark": reasons[index]}
        )
        for index, row in enumerate(table.rows)
    ]
    return {
        "format": FORMAT,
        "version": VERSION,
        "software": ionosim.__version__,
        "table": {"title": table.title, "source": table.source, "note": table.note},
        "passed": all(verdicts[index]["passed"] for index in tests),
        "tested": len(tests),
        "time_share": share,
        "through_radios": through_radios,
        "seed": documents[0]["configuration"]["seed"],
        "rows": verdicts,
    }


def _made_by(make: MakeModem, settings: Mapping[str, Any]) -> Modem | None:
    """A function that does not say which settings it took is trusted to have taken all."""
    modem = copy.copy(make(settings))
    if modem and modem.settings is None:
        vars(modem)["settings"] = settings
    return modem


def _chosen(table: Table, wanted: Sequence[str | int]) -> list[int]:
    chosen: set[int] = set()
    for text in map(str, [wanted] if isinstance(wanted, str) else wanted):
        words = re.compile(rf"(?<![\w.]){re.escape(text)}(?![\w.])", re.IGNORECASE)
        found = {index for index, row in enumerate(table.rows) if words.search(row.name)}
        if text.isdecimal() and 0 < int(text) <= len(table.rows):
            found = {int(text) - 1}
        if not found:
            raise ParameterError(f"rows = {shown(text)} is no row's number, and in no row's name")
        chosen |= found
    return sorted(chosen) or list(range(len(table.rows)))


class _Planner:
    def __init__(self, make: MakeModem, share: float, through_radios: bool, forced: bool) -> None:
        self._make, self._share = make, share
        self._through_radios, self._forced = through_radios, forced
        self._made: dict[str, Modem | None] = {}
        self._rates: dict[str, tuple[float | None, float]] = {}

    def test_of(self, row: Row) -> _Test:
        modem = self._modem(row.settings)
        if modem is None:
            raise _NotTested("the modem has no such mode")
        if row.modem and not (
            row.bit_rate or self._forced or row.modem.keys() & (modem.settings or {})
        ):
            raise _NotTested(f"the modem takes no {' or '.join(row.modem)}")
        if row.ber and modem.fixed_frames:
            raise _NotTested("a recording has no BER")
        if row.fer and not (modem.frame_bits or modem.fixed_frames):
            raise ParameterError("a limit on frames needs frame_bytes, the size of one")
        if self._through_radios and row.through_radios is None:
            raise _NotTested("the table allows nothing for radios here")
        snr = row.snr + (row.through_radios or 0) * self._through_radios
        channel = plan_job(modem, {"snr": [snr]}, row.channel)[0].typical_channel(0)

        rate, _ = self._measured(modem, row, channel)
        # A long interleaver makes a short burst's rate far lower than the modem's own.
        self._check_rate(row, rate, _RATE_TOLERANCE[0] / 20)
        if rate and isinstance(modem, CustomModem):
            modem = self._with_long_bursts(modem, row, row.bit_rate or rate)
        rate, burst_time = self._measured(modem, row, channel)
        self._check_rate(row, rate, _RATE_TOLERANCE[0])
        if row.burst_time and rate and not modem.timeout:
            modem = copy.copy(modem)
            vars(modem)["burst_bits"] = BURST_BITS.read(math.ceil(row.burst_time * rate))

        if row.ber:
            per_second = rate or 0
        else:
            per_second = (
                modem.fixed_frames / burst_time
                if modem.fixed_frames
                else (rate or 0) / (modem.frame_bits or 1)
            )
        if not per_second:
            raise ParameterError("this modem does not tell its bit rate")
        spreads = [path.doppler_spread for path in channel.profile if path.fades]
        slowest = min(filter(None, spreads), default=math.inf)
        time = row.time or max(3000 / slowest, 100 / row.limit / per_second)
        count = math.ceil(time * self._share * per_second)
        # The last burst is sent whole, so a run may count that much more.
        hopeless = math.floor(row.limit * (count + (modem.burst_bits or 2**16))) + 1
        shorter = math.ceil(count * _CURVE_SHARE)
        stops = (
            (Stop(count, hopeless=hopeless), Stop(shorter, _CURVE_ERRORS))
            if row.ber
            else (
                Stop(None, frames=count, hopeless=hopeless),
                Stop(None, _CURVE_ERRORS, frames=shorter),
            )
        )
        levels = ([snr], [snr + offset for offset in _CURVE_OFFSETS])
        runs = [
            Run(*plan_job(modem, {"snr": values}, row.channel), stop)
            for values, stop in zip(levels, stops, strict=True)
        ]
        runs[0].label, runs[1].label = row.name, f"{row.name}, nearby"
        return _Test(snr, time, *runs)

    def _modem(self, settings: Mapping[str, Any]) -> Modem | None:
        if (key := repr(settings)) not in self._made:
            self._made[key] = self._make(settings)
        return self._made[key]

    def _measured(self, modem: Modem, row: Row, channel: Chain) -> tuple[float | None, float]:
        """Its bit rate and the s of a burst, on a clean channel."""
        if (key := repr((modem.describe(), modem.burst_bits, row.settings))) not in self._rates:
            prepared = modem.prepared([channel])
            self._rates[key] = prepared.bit_rate, prepared.burst_time
        return self._rates[key]

    def _check_rate(self, row: Row, rate: float | None, least: float) -> None:
        if row.bit_rate and not self._forced and not _fits(rate, row.bit_rate, least):
            has = f"{rate:.5g} bit/s" if rate else "no known bit rate"
            raise _NotTested(f"it is for {row.bit_rate:g} bit/s, and the modem has {has}")

    def _with_long_bursts(self, modem: CustomModem, row: Row, rate: float) -> CustomModem:
        if "burst_bits" in modem.given_options and not row.burst_time:
            return modem
        longest = min(_BURST_TIME, _MOST_BURST_SAMPLES / modem.sample_rate)
        seconds = row.burst_time or min(longest, (row.time or math.inf) / _LEAST_BURSTS)
        modem = copy.copy(modem)
        modem.configure(burst_bits=min(math.ceil(seconds * rate), BURST_BITS.high or 0))
        return modem


def _fits(rate: float | None, stated: float, least: float = _RATE_TOLERANCE[0]) -> bool:
    return bool(rate and least <= rate / stated <= _RATE_TOLERANCE[1])


def _verdict(row: Row, test: _Test, run: dict[str, Any], curve: dict[str, Any]) -> dict[str, Any]:
    [point], rate = run["points"], run["signal"]["bit_rate"]
    keys = ("ber", "ci_low", "ci_high") if row.ber else ("fer", "fer_low", "fer_high")
    measured, low, high = (point[key] for key in keys)
    passed, remarks = measured is not None and measured <= row.limit, []
    if point["failure"]:
        remarks.append(f"the modem failed: {point['failure']}")
    elif point["errors" if row.ber else "frame_errors"] >= (test.verdict_run.stop.hopeless or 0):
        remarks.append("ended once it had more errors than the whole time allows")
    elif low <= row.limit <= high:
        remarks.append("the limit lies within the interval, so another seed may judge otherwise")
    if point["floor"]:
        remarks.append("a floor from delay spread")
    if row.bit_rate and not _fits(rate, row.bit_rate):
        remarks.append(f"the row is for {row.bit_rate:g} bit/s, which is not the modem's rate")
    return {
        "passed": passed,
        "snr": test.snr,
        "measured": measured,
        "low": low,
        "high": high,
        "time": test.time,
        "seconds": point["seconds"],
        "bit_rate": rate,
        "other_bit_rate": None if not row.bit_rate or _fits(rate, row.bit_rate) else row.bit_rate,
        "modem": run["configuration"]["modem"].get("name"),
        "channel": as_plain(run["configuration"]["channel"]),
        "remark": "; ".join(remarks),
        "points": sorted([point, *curve["points"]], key=lambda point: point["snr"]),
    }
