"""A GRC block definition, from rows that each describe one field of its dialog."""

from dataclasses import dataclass
from typing import Any

import yaml

from grc_dialogs.rows import Row, visibility
from ionosim.config.fields import Integer, Real, RealList


@dataclass(frozen=True)
class Block:
    name: str
    label: str
    rows: list[Row]
    inputs: list[dict[str, Any]]
    outputs: list[dict[str, Any]]
    documentation: str

    def to_yaml(self) -> str:
        passed = [row for row in self.rows if row.role in ("live", "fixed")]
        restarts = [f"reset(${{{row.id}}})" for row in self.rows if row.role == "trigger"]
        definition = {
            "id": f"ionosim_{self.name}",
            "label": self.label,
            "category": "[Ionosim]",
            "flags": ["python"],
            "parameters": [
                _parameter(row, {row.id: row for row in self.rows}) for row in self.rows
            ],
            "inputs": self.inputs,
            "outputs": self.outputs,
            "asserts": [check for row in passed for check in _range_check(row)],
            "templates": {
                "imports": "from gnuradio import ionosim",
                "make": f"ionosim.{self.name}(\n{''.join(map(_argument, passed))})",
                "callbacks": [_callback(row) for row in passed if row.role == "live"] + restarts,
            },
            "documentation": self.documentation.strip() + self._unset_values(),
            "file_format": 1,
        }
        text = yaml.dump(
            definition, Dumper=_Dumper, sort_keys=False, width=1000, allow_unicode=True
        )
        return f"# Written by tools/generate.py; change it there.\n{text}"

    def _unset_values(self) -> str:
        """What an empty or None row means."""
        lines = [
            f"{row.keyword.label}: {row.keyword.unset}"
            for row in self.rows
            if row.keyword and row.keyword.unset and row.default == "None"
        ]
        return "\n\nWhat None stands for:\n" + "\n".join(lines) if lines else ""


def _range_check(row: Row) -> list[str]:
    known = row.keyword
    if not isinstance(known, Real | Integer) or isinstance(known, RealList) or not known.high:
        return []
    high = "" if isinstance(known, Real) and known.or_infinite else f" <= {known.high:.8g}"
    excuses = [f"{known.low:g} <= {row.id}{high}"]
    if row.dtype == "raw":
        excuses.insert(0, f"{row.id} is None")
    if row.used != "True":
        excuses.insert(0, f"not ({row.used})")
    return [f"${{ {' or '.join(excuses)} }}"]


def _parameter(row: Row, rows: dict[str, Row]) -> dict[str, Any]:
    entry: dict[str, Any] = {"id": row.id, "label": row.label, "dtype": row.dtype}
    entry["default"] = row.default
    if row.options:
        entry |= {"options": list(row.options), "option_labels": list(row.options.values())}
    if row.tab != "General":
        entry["category"] = row.tab
    level = "'none'" if row.on_face else "'part'"
    if row.on_face and row.dtype == "raw":
        level = f"('part' if {row.id} is None else 'none')"
    visible = visibility(row, rows)
    hide = level if visible == "True" else f"{level} if {visible} else 'all'"
    return entry | {"hide": f"${{ {hide} }}"}


def _value(row: Row) -> str:
    return row.code.replace("{}", f"${{{row.id}}}")


def _argument(row: Row) -> str:
    name = "**" if row.id == "keywords" else f"{row.id}="
    line = f"    {name}{_value(row)},\n"
    return line if row.used == "True" else f"% if {row.used}:\n{line}% endif\n"


def _callback(row: Row) -> str:
    call = f"set_{row.id}({_value(row)})"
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
