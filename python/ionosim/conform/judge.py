"""A modem against each row of a table: a measured rate over a stated time.

Each row is first planned as its runs: the modem's mode and bursts, and when to stop.
"""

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
from ionosim.ber.clusters import advised_seconds, slowest_spread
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

MakeModem = Callable[[Mapping[str, Any]], Modem | None]

_RATE_TOLERANCE = (0.85, 1.05)
"""Measured over stated bit rate. Preambles and flushing take some of a burst's time."""
_BURST_TIME, _MOST_BURST_SAMPLES, _LEAST_BURSTS = 60.0, 2**23, 10
_CURVE_OFFSETS = (-6, -4, -2, -1, 1)
_CURVE_SHARE, _CURVE_ERRORS = 0.05, 200

FORMAT, VERSION = "ionosim-conformance", 1
TIME_SHARE = Real(
    "time_share",
    "the fraction of each row's time to run, for a first look",
    "",
    1e-6,
    1,
    default=1.0,
)
SEED = Integer("seed", "the seed of the fades and the noise", 0, unset="a new one")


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
    """Tests a modem against a table of required error rates, as `ionosim conform` does.

    See docs/conform.md. The arguments from `workers` on are those of `ionosim.ber.sweep`.

    Args:
        table: A built-in table's name, a YAML file, or the result of `load_table`.
        modem: A modem, or a function that takes a row's settings and returns the modem for them, or
            None if there is none. A row for another bit rate or setting than the modem's is not
            tested.
        rows: The rows to test, as numbers from 1 or as words in their names. These are tested
            whatever their bit rate. By default, every row that fits the modem is tested.
        through_radios: Whether to add the SNR that the table allows for a test through radios.
        time_share: The fraction of each row's time to run, which the result then states.
        seed: The seed of the fades and the noise; unset draws one.

    Returns:
        A dict in which "passed" is the verdict on all tested rows, "tested" is their number, and
        "rows" has a dict for each row of the table. That holds "name", "snr", "limit", "remark" and
        "passed", which is None if the row was not tested. A tested row also has the "measured"
        error rate, with its interval from "low" to "high".

    Raises:
        IonosimError: If no row fits the modem.
    """
    table = table if isinstance(table, Table) else load_table(table)
    share, chosen = TIME_SHARE.read(time_share), _chosen(table, rows)
    make = (lambda _: modem) if isinstance(modem, Modem) else functools.partial(_made_by, modem)
    if through_radios and all(row.through_radios is None for row in table.rows):
        raise ParameterError("through_radios: this table allows nothing for radios")
    planner = Planner(make, share, through_radios, bool(rows))
    tests: dict[int, RowTest] = {}
    reasons = dict.fromkeys(range(len(table.rows)), "not among the rows that were asked for")
    for index in chosen:
        try:
            with located(f"row {index + 1}"):
                tests[index] = planner.test_of(table.rows[index])
        except NotTested as reason:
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


def _verdict(row: Row, test: RowTest, run: dict[str, Any], curve: dict[str, Any]) -> dict[str, Any]:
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
    if row.bit_rate and not rate_fits(rate, row.bit_rate):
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
        "other_bit_rate": None
        if not row.bit_rate or rate_fits(rate, row.bit_rate)
        else row.bit_rate,
        "modem": run["configuration"]["modem"].get("name"),
        "channel": as_plain(run["configuration"]["channel"]),
        "remark": "; ".join(remarks),
        "points": sorted([point, *curve["points"]], key=lambda point: point["snr"]),
    }
