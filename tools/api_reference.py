"""The manual's API reference, as plain Markdown made from the docstrings."""

import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Page:
    title: str
    opening: str
    modules: tuple[str, ...]


PAGES = {
    "api.md": Page(
        "Python API: channels and links",
        "These names come from `import ionosim`, and need no GNU Radio. [Python](python.md) shows "
        "how they work together. Other pages list the [blocks](api-blocks.md) and the "
        "[instruments](api-measuring.md).",
        ("ionosim",),
    ),
    "api-blocks.md": Page(
        "Python API: GNU Radio blocks",
        "These names come from `from gnuradio import ionosim`. A channel block takes the "
        "[channel's keywords](parameters.md), and has a setter for each, such as `set_snr(10)`. "
        "[Blocks](blocks.md) shows how to use them.",
        ("gnuradio.ionosim",),
    ),
    "api-measuring.md": Page(
        "Python API: error rates and instruments",
        "These modules do in Python what the commands `ber`, `conform`, `verify`, `stations` and "
        "`monitor` do.",
        ("ionosim.ber", "ionosim.conform", "ionosim.verify", "ionosim.stations", "ionosim.gnss"),
    ),
}
_DOCS = Path(__file__).resolve().parents[1] / "docs"
_FIRST = ("Channel", "AudioChannel", "Chain", "channel", "sweep")
_MEMBERS = {
    "Channel": "plot",
    "Chain": "process apply apply_chunks process_with_gains process_into update restart seek skip "
    "frozen state_at path_gains frequency_response measure link_report idle_keywords latency "
    "position duration "
    "sample_rate sample_type ratio branches seed given parameters profile disturbance "
    "measured_power noise_power outage on_change stages",
    "ClockError": "process ratio",
    "CrossModulation": "process update",
    "Link": "profile results cautions",
    "Pilots": "estimate",
    "Stage": "process seek latency given",
    "channel": "update restart set_keywords link_report",
    "ber_counter": "summary counter reset finish ber_interval fer_interval theory",
    "diversity_combiner": "set_method",
    "PrbsCounter": "add",
    "Air": "process update restart summary",
    "Report": "as_dict scenario_text",
}
"""Those that are meant for users. Classes have further public members for their collaborators."""
_SECTION = re.compile(r"^(Args|Attributes|Returns|Yields|Raises|Warns|Example):\n", re.MULTILINE)


def page_text(page: Page) -> str:
    parts = [f"# {page.title}", "<!-- Made from the docstrings by tools/generate.py. -->"]
    parts.append(textwrap.fill(page.opening, 120, break_on_hyphens=False))
    for module in map(importlib.import_module, page.modules):
        prefix = module.__name__.removeprefix("gnuradio.")
        for name in sorted(module.__all__, key=_rank):
            entry = getattr(module, name)
            parts += _entry(f"## {prefix}.{name}", name, entry)
            for member in _MEMBERS.get(name, "").split():
                parts += _entry(f"### {name}.{member}", member, getattr(entry, member))
    return "\n\n".join(parts) + "\n"


def _rank(name: str) -> tuple[int, str]:
    return _FIRST.index(name) if name in _FIRST else len(_FIRST), name.lower()


def _entry(heading: str, name: str, entry: Any) -> Iterator[str]:
    docstring = inspect.getdoc(entry)
    if not docstring or docstring.startswith(f"{name}("):  # which is a dataclass's stand-in
        raise ValueError(f"{heading.split()[-1]} is in the API reference, so it needs a docstring")
    yield heading
    if callable(entry) and not (inspect.isclass(entry) and issubclass(entry, Exception)):
        yield f"```python\n{_signature(name, entry)}\n```"
    prose, *sections = _SECTION.split(_with_links(docstring) + "\n")
    yield _escaped(prose.strip())
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        yield _section(title, textwrap.dedent(body).strip())


def _signature(name: str, entry: Any) -> str:
    function = entry.__init__ if inspect.isclass(entry) else entry
    if function is object.__init__ or getattr(entry, "_is_protocol", False):
        return f"class {name}"
    # `with_keywords` adds the whole keyword table to a signature; the code has only its own.
    named, star, double_star = inspect.getargs(inspect.unwrap(function).__code__)
    own = {*named, star, double_star} - {"self"}
    bare = [
        _without_type(parameter)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name in own
    ]
    text = name + str(inspect.Signature(bare))
    return textwrap.fill(text, 100, subsequent_indent="    ", break_on_hyphens=False)


def _without_type(parameter: inspect.Parameter) -> inspect.Parameter:
    default = parameter.empty if parameter.default is parameter.empty else _Shown(parameter.default)
    return parameter.replace(annotation=parameter.empty, default=default)


@dataclass(frozen=True, repr=False)
class _Shown:
    """A default value, without the address that a function's repr holds."""

    value: object

    def __repr__(self) -> str:
        return getattr(self.value, "__name__", None) or repr(self.value)


def _section(title: str, body: str) -> str:
    if title == "Example":
        return f"```pycon\n{body}\n```"
    if title in ("Returns", "Yields"):
        return f"**{title}:** {_escaped(body)}"
    entries = [" ".join(entry.split()).partition(": ") for entry in re.split(r"\n(?=\S)", body)]
    if title in ("Raises", "Warns"):
        return "\n\n".join(f"**{title}** `{name}`: {_escaped(text)}" for name, _, text in entries)
    rows = (f"| `{name}` | {_escaped(text, '*<|')} |" for name, _, text in entries)
    heading = "Argument" if title == "Args" else "Attribute"
    return "\n".join([f"| {heading} | Meaning |", "|---|---|", *rows])


def _with_links(text: str) -> str:
    def link(found: re.Match[str]) -> str:
        title = (_DOCS / found[1]).read_text(encoding="utf-8").partition("\n")[0]
        return f"[{title.removeprefix('# ')}]({found[1]})"

    return re.sub(r"docs/([\w-]+\.md)", link, text)


def _escaped(text: str, marks: str = "*<") -> str:
    """Outside code, where Markdown would take these for emphasis, HTML or a table's cell."""
    written = {"*": r"\*", "<": "&lt;", "|": r"\|"}
    table = str.maketrans({mark: written[mark] for mark in marks})
    parts = re.split(r"(`[^`]*`)", text)
    return "".join(part if part.startswith("`") else part.translate(table) for part in parts)
