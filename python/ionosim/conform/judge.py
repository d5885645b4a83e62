"""A modem against each row of a table: a measured rate over a stated time."""

import copy
import functools
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import ionosim
from ionosim.ber.bench import Bench
from ionosim.ber.modem import Modem
from ionosim.ber.sweep import WORKERS
from ionosim.config.fields import Integer, Real
from ionosim.config.scenario import as_plain
from ionosim.conform.planning import MakeModem, NotTested, Planner, RowTest, rate_fits
from ionosim.conform.table import Row, Table, load_table
from ionosim.errors import IonosimError, ParameterError, located, shown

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
