"""A GRC block definition, from rows that each describe one field of its dialog."""

from dataclasses import dataclass, field
from typing import Any

import yaml
from gnuradio import ionosim

from grc_dialogs.rows import Row, visibility

# The blocks are not imported while GRC draws its tree, or where it runs in another Python. And
# GRC gives a block's own imports to its expressions only after it has first typed its fields.
_IMPORTED = "'ionosim' in globals()"
_FIELD_TYPE = "getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)"

_RATE_NAMES = ("stationarity_time", "correlation_time", "doppler_spread", "doppler_spectrum")
_QUOTING = """<%
import ast
tree = ast.parse(FIELD.strip(), mode="eval")
for node in list(ast.walk(tree)):
    if isinstance(node, ast.keyword) and node.arg:
        node.arg, node.value = None, ast.Dict([ast.Constant(node.arg)], [node.value])
quoted = ast.unparse(tree)
%>"""


def with_quoted_keys(row_id: str, callback: str) -> str:
    """In the callback, `quoted` is the row's text with dict(**{'a': 1}) in place of dict(a=1)."""
    return _QUOTING.replace("FIELD", row_id) + callback


@dataclass(frozen=True)
class Block:
    name: str
    label: str
    folder: str
    rows: list[Row]
    inputs: list[dict[str, Any]]
    outputs: list[dict[str, Any]]
    documentation: str
    check: str = "check()"
    """A function of gnuradio.ionosim.dialog."""
    make: str = ""
    """The code that makes it, if that is more than one call with its rows."""
    flags: list[str] = field(default_factory=lambda: ["python"])

    def to_yaml(self) -> str:
        passed = [row for row in self.rows if row.role == "argument"]
        variable = [row for row in self.rows if row.role != "selector" and row.dtype != "enum"]
        arguments = "".join(map(_argument, passed)) + _untouched(passed)
        by_id = {row.id: row for row in self.rows}
        definition = {
            "id": f"ionosim_{self.name}",
            "label": self.label,
            "category": f"[Ionosim]/{self.folder}",
            "flags": self.flags,
            "parameters": [_parameter(row, by_id) for row in self.rows],
            "inputs": self.inputs,
            "outputs": self.outputs,
            "asserts": [f"${{ ionosim.dialog.{self.check} if {_IMPORTED} else True }}"]
            if self.check
            else [],
            "templates": {
                "imports": "from gnuradio import ionosim",
                "make": self.make or f"ionosim.{self.name}(\n{arguments})",
                "callbacks": list(dict.fromkeys(map(self._callback, variable))),
            },
            "documentation": self.documentation.strip() + self._unset_values(),
            "file_format": 1,
        }
        text = yaml.dump(
            definition, Dumper=_Dumper, sort_keys=False, width=1000, allow_unicode=True
        )
        return f"# Written by tools/generate.py; change it there.\n{text}"

    def _callback(self, row: Row) -> str:
        name, maker = row.argument or row.id, getattr(ionosim, self.name)
        method = "set_keywords" if "need_qt_gui" in self.flags else "follow_dialog"
        call = row.callback or (
            f"set_{name}({_value(row)})"
            if hasattr(maker, f"set_{name}") and name != "date"
            else f"{method}({{'{name}': {_value(row)}}})"
        )
        return call if row.used == "True" else f"% if {row.used}:\n{call}\\\n% endif\n"

    def _unset_values(self) -> str:
        lines = [
            f"{row.label}: {row.keyword.when_unset}"
            for row in self.rows
            if row.keyword and row.keyword.when_unset and row.default == "None"
        ]
        return "\n\nWhat None or Unset stands for:\n" + "\n".join(lines) if lines else ""


def _parameter(row: Row, rows: dict[str, Row]) -> dict[str, Any]:
    dtype = row.dtype
    if row.takes_units:
        dtype = f"${{ {_FIELD_TYPE}('{dtype}') }}"
    entry: dict[str, Any] = {"id": row.id, "label": row.label, "dtype": dtype}
    entry["default"] = row.default
    if row.options:
        entry |= {"options": list(row.options), "option_labels": list(row.options.values())}
    if row.tab != "General":
        entry["category"] = row.tab
    level = "'none'" if row.on_face else "'part'"
    if row.on_face and (row.dtype == "raw" or row.default == "None" or row.only_if_changed):
        resting = row.default if row.only_if_changed else "None"
        level = f"('part' if {_is(row, resting)} else 'none')"
    visible = visibility(row, rows)
    hide = level if visible == "True" else f"{level} if {visible} else 'all'"
    return entry | {"hide": f"${{ {hide} }}"}


def _is(row: Row, code: str) -> str:
    """GRC hands over the text of a choice, and the value of anything else."""
    return (
        f"{row.id} == {code!r}"
        if row.dtype in ("enum", "string", "file_open")
        else f"{row.id} == {code}"
    )


def _value(row: Row) -> str:
    return row.code.replace("{}", f"${{{row.id}}}")


def _argument(row: Row) -> str:
    name = "**" if row.id == "keywords" else f"{row.argument or row.id}="
    line = f"    {name}{_value(row)},\n"
    return line if row.used == "True" else f"% if {row.used}:\n{line}% endif\n"


def _untouched(rows: list[Row]) -> str:
    """The dialog itself has filled in the rate of fading, which σφ = 0 leaves without effect."""
    rates = [row for row in rows if row.id in _RATE_NAMES and row.default != "None"]
    tests = ", ".join(f"({row.id!r}, {row.id} == {row.default!r} and {row.used})" for row in rates)
    return f"    untouched=${{ [name for name, is_so in [{tests}] if is_so] }},\n" if rates else ""


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(
    str,
    lambda dumper, text: dumper.represent_scalar(
        "tag:yaml.org,2002:str", text, style="|" if "\n" in text else None
    ),
)
