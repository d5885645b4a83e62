"""A verification as one HTML page that needs no other file."""

import base64
import json
from html import escape

import ionosim
from ionosim._util.units import pretty
from ionosim.config.scenario import as_plain
from ionosim.verify.result import Verification

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse } th, td { padding: .25rem .9rem; border-bottom: 1px solid #ddd }
th { text-align: left } td { text-align: right; font-variant-numeric: tabular-nums }
img { max-width: 100% } pre { white-space: pre-wrap } .pass { color: #176b2c }
.FAIL { color: #b3261e; font-weight: bold }
"""


def verdict(passed: bool) -> str:
    return "pass" if passed else "FAIL"


def table(result: Verification) -> list[list[str]]:
    rows = [
        [c.name, f"{c.set:.4g}", f"{c.measured:.4g}", f"±{c.tolerance:.2g}", verdict(c.passed)]
        for c in result.checks
    ]
    return [["check", "set", "measured", "tolerance", "result"], *rows]


def page(result: Verification, png: bytes | None) -> str:
    header, *rows = table(result)
    body = "".join(
        f"<tr><th>{escape(name)}<td>{'<td>'.join(numbers)}<td class={word}>{word}\n"
        for name, *numbers, word in rows
    )
    image = base64.b64encode(png or b"").decode()
    plots = f'<h2>Plots</h2><img alt="Measurements and theory" src="data:image/png;base64,{image}">'
    word = verdict(result.passed)
    return f"""<!doctype html>
<html lang=en><meta charset=utf-8><meta name=viewport content="width=device-width">
<title>Channel verification: {word}</title><style>{_STYLE}</style>
<h1>Channel verification: <span class={word}>{word}</span></h1>
<p>gr-ionosim {ionosim.__version__} at {pretty(result.sample_rate, "S/s")}, sounded with impulses.
<pre>{escape(json.dumps(as_plain(result.parameters), ensure_ascii=False))}</pre>
<table><tr><th>{"<th>".join(header)}
{body}</table>
<p>A tolerance is the scatter that this length of record allows, and at least about 1 %. Those of
the spectrum are MIL-STD-188-110C Appendix E's.
{plots if png else ""}
"""
