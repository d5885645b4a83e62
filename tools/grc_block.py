"""A GRC block definition, from rows that each describe one field of its dialog."""

from dataclasses import dataclass, field, replace
from typing import Any

import yaml

from ionosim.fields import Field, Integer, Real, RealList


@dataclass(frozen=True)
class Row:
    id: str
    label: str
    default: str
    dtype: str = "real"
    options: dict[str, str] = field(default_factory=dict)
    """Labels by value."""
    used: str = "True"
    """When the row is passed to the block; may only test selectors, which never change live."""
    shown: str = "True"
    """A further condition for showing it."""
    role: str = "live"
    """live (has a callback), fixed, selector (steers other rows), or trigger (calls `reset`)."""
    on_face: bool = True
    tab: str = "General"
    blank_is_unset: bool = False


def selector(name: str, label: str, options: dict[str, str], shown: str = "True") -> Row:
    first = next(iter(options))
    return Row(name, label, first, "enum", options, shown=shown, role="selector", on_face=False)


def switch(name: str, label: str) -> Row:
    options = {"False": "No", "True": "Yes"}
    return Row(name, label, "False", "bool", options, role="fixed", on_face=False)


def on_tab(tab: str, *rows: Row) -> list[Row]:
    return [replace(row, tab=tab, on_face=False) for row in rows]


def only_when(condition: str, *rows: Row) -> list[Row]:
    return [replace(row, used=_both(condition, row.used)) for row in rows]


@dataclass(frozen=True)
class Block:
    name: str
    label: str
    rows: list[Row]
    inputs: list[dict[str, Any]]
    outputs: list[dict[str, Any]]
    documentation: str
    fields: tuple[Field, ...]
    """Where the allowed ranges come from."""

    def to_yaml(self) -> str:
        passed = [row for row in self.rows if row.role in ("live", "fixed")]
        restarts = [f"reset(${{{row.id}}})" for row in self.rows if row.role == "trigger"]
        definition = {
            "id": f"ionosim_{self.name}",
            "label": self.label,
            "category": "[Ionosim]",
            "flags": ["python"],
            "parameters": [_parameter(row) for row in self.rows],
            "inputs": self.inputs,
            "outputs": self.outputs,
            "asserts": [check for row in passed for check in self._range_check(row)],
            "templates": {
                "imports": "from gnuradio import ionosim",
                "make": f"ionosim.{self.name}(\n{''.join(map(_argument, passed))})",
                "callbacks": [_callback(row) for row in passed if row.role == "live"] + restarts,
            },
            "documentation": self.documentation.strip(),
            "file_format": 1,
        }
        text = yaml.dump(
            definition, Dumper=_Dumper, sort_keys=False, width=1000, allow_unicode=True
        )
        return f"# Written by tools/make_grc.py; change it there.\n{text}"

    def _range_check(self, row: Row) -> list[str]:
        known = next((known for known in self.fields if known.name == row.id), None)
        if not isinstance(known, Real | Integer) or isinstance(known, RealList) or not known.high:
            return []
        high = "" if isinstance(known, Real) and known.or_infinite else f" <= {known.high:.8g}"
        excuses = [f"{known.low:g} <= {row.id}{high}"]
        if row.dtype == "raw":
            excuses.insert(0, f"{row.id} is None")
        if row.used != "True":
            excuses.insert(0, f"not ({row.used})")
        return [f"${{ {' or '.join(excuses)} }}"]


def _both(first: str, second: str) -> str:
    parts = [part for part in (first, second) if part != "True"]
    if len(parts) > 1:
        parts = [f"({part})" if " or " in part else part for part in parts]
    return " and ".join(parts) or "True"


def _parameter(row: Row) -> dict[str, Any]:
    entry: dict[str, Any] = {"id": row.id, "label": row.label, "dtype": row.dtype}
    entry["default"] = row.default
    if row.options:
        entry |= {"options": list(row.options), "option_labels": list(row.options.values())}
    if row.tab != "General":
        entry["category"] = row.tab
    level = "'none'" if row.on_face else "'part'"
    if row.on_face and row.dtype == "raw":
        level = f"('part' if {row.id} is None else 'none')"
    visible = _both(row.used, row.shown)
    hide = level if visible == "True" else f"{level} if {visible} else 'all'"
    return entry | {"hide": f"${{ {hide} }}"}


def _argument(row: Row) -> str:
    line = f"    {row.id}=${{{row.id}}}{' or None' if row.blank_is_unset else ''},\n"
    return line if row.used == "True" else f"% if {row.used}:\n{line}% endif\n"


def _callback(row: Row) -> str:
    call = f"set_{row.id}(${{{row.id}}})"
    return call if row.used == "True" else f"% if {row.used}:\n{call}\\\n% endif\n"


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(
    str,
    lambda dumper, text: dumper.represent_scalar(
        "tag:yaml.org,2002:str", text, style="|" if "\n" in text else None
    ),
)
