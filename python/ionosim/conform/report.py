"""The verdicts on a table's rows, as text and as one HTML page."""

import json
from collections.abc import Callable
from html import escape
from typing import Any

from ionosim._util import html_page
from ionosim._util.units import pretty

_HEADINGS = ["row", "SNR, dB", "limit", "measured", "95 % interval", "time", "bit/s", "result"]


def table(result: dict[str, Any]) -> list[list[str]]:
    """Of the rows that were tested."""
    return [_HEADINGS, *map(_cells, _tested(result))]


def summary(result: dict[str, Any]) -> str:
    tested = _tested(result)
    failed = sum(not row["passed"] for row in tested)
    text = f"{len(tested)} of {len(result['rows'])} rows tested, {failed} failed"
    if result["time_share"] < 1:
        text += f", over only {100 * result['time_share']:g} % of the stated time"
    return text + (", with the allowance for radios" if result["through_radios"] else "")


def label(row: dict[str, Any]) -> str:
    return f"{row['row']}. {' '.join(row['name'].split())}"


def page(result: dict[str, Any], draw: Callable[[dict[str, Any]], bytes]) -> str:
    """`draw` gives the curve of a row as PNG."""
    about = result["table"]
    parts = [
        f"<p><b>{escape(summary(result))}.</b> gr-ionosim {result['software']}, "
        f"seed {result['seed']}.",
        *(f"<p>{escape(text)}" for text in (about["source"], about["note"]) if text),
        html_page.table(table(result)),
        "<p>A row passes if the rate that was measured over its time is at most the limit. "
        "This shows agreement with the table's figures, and is no certification.",
    ]
    for row in _tested(result):
        channel = json.dumps(row["channel"], ensure_ascii=False)
        word = html_page.verdict(row["passed"])
        parts += [
            f"<h2>{escape(label(row))}: <span class={word}>{word}</span></h2>",
            f"<pre>Modem: {escape(str(row['modem']))}\nChannel: {escape(channel)}</pre>",
            f"<p>{escape(row['remark'][:1].upper() + row['remark'][1:])}." if row["remark"] else "",
            "<p>" + html_page.image(draw(row), f"The error rate over the SNR, for {label(row)}"),
        ]
    if others := [row for row in result["rows"] if row["passed"] is None]:
        parts += ["<h2>Not tested</h2><ul>"]
        parts += [f"<li>{escape(label(row))}: {escape(row['remark'])}" for row in others]
        parts += ["</ul>"]
    is_whole = len(_tested(result)) == len(result["rows"]) and result["time_share"] == 1
    title = about["title"] + ("" if is_whole else " (in part)")
    return html_page.page(title, result["passed"], "\n".join(parts))


def duration(seconds: float) -> str:
    if seconds >= 3600:
        return f"{seconds / 3600:.3g} h"
    return f"{seconds / 60:.3g} min" if seconds >= 60 else pretty(seconds, "s", 3)


def _tested(result: dict[str, Any]) -> list[dict[str, Any]]:
    return [row for row in result["rows"] if row["passed"] is not None]


def _cells(row: dict[str, Any]) -> list[str]:
    other_rate = f", not {row['other_bit_rate']:g}" if row["other_bit_rate"] else ""
    is_measured = row["measured"] is not None
    return [
        label(row),
        f"{row['snr']:g}",
        f"{row['rate'].upper()} {row['limit']:.3g}",
        f"{row['measured']:.2e}" if is_measured else "-",
        f"{row['low']:.1e} to {row['high']:.1e}" if is_measured else "-",
        f"{duration(row['seconds'])} of {duration(row['time'])}",
        f"{row['bit_rate']:.5g}" + other_rate if row["bit_rate"] else "-",
        html_page.verdict(row["passed"]),
    ]
