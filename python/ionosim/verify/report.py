"""A verification as one HTML page that needs no other file."""

import json
from html import escape

import ionosim
from ionosim._util import html_page
from ionosim._util.html_page import verdict
from ionosim._util.units import pretty
from ionosim.config.scenario import as_plain
from ionosim.verify.result import Check, Limit, Verification

__all__ = ["appendix_e_page", "page", "table", "verdict"]


def table(result: Verification) -> list[list[str]]:
    return [["check", "set", "measured", "tolerance", "result"], *map(_row, result.checks)]


def page(result: Verification, png: bytes | None) -> str:
    note = """A tolerance is the scatter that this length of record allows, and at least about 1 %.
Those of the spectrum are MIL-STD-188-110C Appendix E's."""
    return _page("Channel verification", "sounded with impulses", note, result, png)


def appendix_e_page(result: Verification, png: bytes | None) -> str:
    note = """The limits are those of MIL-STD-188-110C Appendix E, but for the delay between the
paths, which is held to one sample. A pass is agreement with its figures, not a certification. The
latency is the channel's own, without the buffers of a sound card or a flowgraph. A measurement of
nan could not be made on this output."""
    method = f"measured with tones, as {'audio' if result.parameters['audio'] else 'IQ'}"
    return _page("MIL-STD-188-110C Appendix E", method, note, result, png)


def _row(check: Check) -> list[str]:
    measured, word = f"{check.measured:.4g}", verdict(check.passed)
    if isinstance(check, Limit):
        return [check.name, f"{check.relation} {check.set:.4g}", measured, "", word]
    return [check.name, f"{check.set:.4g}", measured, f"±{check.tolerance:.2g}", word]


def _page(title: str, method: str, note: str, result: Verification, png: bytes | None) -> str:
    plots = f"<h2>Plots</h2>{html_page.image(png, 'Measurements and theory')}" if png else ""
    body = f"""<p>gr-ionosim {ionosim.__version__} at {pretty(result.sample_rate, "S/s")}, {method}.
<pre>{escape(json.dumps(as_plain(result.parameters), ensure_ascii=False))}</pre>
{html_page.table(table(result))}
<p>{note}
{plots}"""
    return html_page.page(title, result.passed, body)
