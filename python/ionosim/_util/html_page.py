"""The frame of a report: one HTML page that needs no other file."""

import base64
from collections.abc import Sequence
from html import escape

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse } th, td { padding: .25rem .9rem; border-bottom: 1px solid #ddd }
th { text-align: left }
td { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
img { max-width: 100% } pre { white-space: pre-wrap } .pass { color: #176b2c }
.FAIL { color: #b3261e; font-weight: bold }
"""


def verdict(passed: bool) -> str:
    return "pass" if passed else "FAIL"


def page(title: str, passed: bool, body: str) -> str:
    """`title` is plain text, which the verdict follows. `body` is HTML."""
    word = verdict(passed)
    return f"""<!doctype html>
<html lang=en><meta charset=utf-8><meta name=viewport content="width=device-width">
<title>{escape(title)}: {word}</title><style>{_STYLE}</style>
<h1>{escape(title)}: <span class={word}>{word}</span></h1>
{body}
"""


def table(rows: Sequence[Sequence[str]]) -> str:
    """Of plain text. The first row and column are headings, and a verdict gets its colour."""
    header, *others = rows
    lines = ["".join(f"<th>{escape(text)}" for text in header)]
    lines += [f"<th>{escape(name)}{''.join(map(_cell, cells))}" for name, *cells in others]
    return "<table>" + "".join(f"<tr>{line}\n" for line in lines) + "</table>"


def image(png: bytes, description: str) -> str:
    data = base64.b64encode(png).decode()
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{data}">'


def _cell(text: str) -> str:
    is_verdict = text in (verdict(True), verdict(False))
    return f"<td class={text}>{text}" if is_verdict else f"<td>{escape(text)}"
