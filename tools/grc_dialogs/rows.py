"""The rows of a dialog. That of a keyword takes its label, default, options and range from it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ionosim.config import conditions
from ionosim.config.fields import Choice, Field, Integer, Real, RealList, Switch, Text, by_name
from ionosim.config.noise_keywords import OWN_BUDGET, Interferers
from ionosim.config.rig_keywords import Passband

Role = Literal["argument", "selector", "trigger"]
"""It is passed to the block; or only steers other rows; or only has a callback."""

_OPTION_LABELS = {
    "e": "E layer",
    "f": "F layer",
    "e+f": "E and F layers",
    "phase": "Phase alone",
    "screen": "Phase screen",
    "drift": "Frozen drift",
    "north-america": "North America",
}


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
    """A further condition for showing it, besides those of its keyword."""
    role: Role = "argument"
    on_face: bool = True
    only_if_changed: bool = False
    """Whether the block's face leaves it out while it has its starting value."""
    tab: str = "General"
    code: str = "{}"
    """The argument, around the row's value."""
    keyword: Field | None = None
    argument: str = ""
    """Its name in the call, if that is not its id."""
    callback: str = ""
    """If that is not its own setter."""
    always_shown: bool = False
    """Whether it is shown even where its keyword has no effect."""
    takes_units: bool = False
    """Whether text such as 2 ms may stand in it."""


class Keywords:
    """Makes rows for these fields."""

    def __init__(self, fields: Iterable[Field]) -> None:
        self.fields = by_name(fields)

    def __call__(self, name: str, start: str | None = None, **changes: Any) -> Row:
        """`start` is the value in a new block, if that is not the keyword's default."""
        keyword = self.fields[name]
        unit = getattr(keyword, "unit", "")
        label = f"{keyword.label} ({unit})" if unit else keyword.label
        default = start or _code(keyword.default)
        row = Row(name, label, default, "raw", keyword=keyword)
        row = replace(row, takes_units=isinstance(keyword, Real | Interferers | Passband))
        if isinstance(keyword, Switch):
            row = replace(switch(name, label), default=default, keyword=keyword)
        elif isinstance(keyword, Choice):
            row = _choice(row, keyword, start or keyword.default, changes.pop("dtype", None))
        elif isinstance(keyword, Text):
            row = replace(row, dtype="string", default=start or "")
        elif (
            isinstance(keyword, Real | Integer)
            and not isinstance(keyword, RealList)
            and default != "None"
        ):
            row = replace(row, dtype="real" if isinstance(keyword, Real) else "int")
        return replace(row, **changes)

    def unset(self, name: str, **changes: Any) -> Row:
        """A row that starts as None, and so leaves a scenario's value in force."""
        blank = Keywords([replace(self.fields[name], default=None)])
        row = blank(name, **changes)
        if isinstance(row.keyword, Switch):
            row = replace(row, dtype="raw", options={"None": "Unset", **row.options})
        return replace(row, keyword=self.fields[name])


def selector(name: str, label: str, options: dict[str, str], shown: str = "True") -> Row:
    first = next(iter(options))
    return Row(name, label, first, "enum", options, shown=shown, role="selector", on_face=False)


def switch(name: str, label: str) -> Row:
    options = {"False": "No", "True": "Yes"}
    return Row(name, label, "False", "bool", options, only_if_changed=True)


def trigger(method: str) -> Row:
    """A row that calls this method whenever its variable is set."""
    label, call = "Restart when this changes", f"{method}(${{restart_on}})"
    return Row("restart_on", label, "0", "raw", role="trigger", on_face=False, callback=call)


def on_tab(tab: str, *rows: Row) -> list[Row]:
    """The block's face shows them once they are changed, so that no effect is out of sight."""
    return [
        replace(row, tab=tab, on_face=row.role == "argument", only_if_changed=True) for row in rows
    ]


def only_when(condition: str, *rows: Row) -> list[Row]:
    return [replace(row, used=all_of(condition, row.used)) for row in rows]


def all_of(*tests: str) -> str:
    parts = list(dict.fromkeys(test for test in tests if test != "True"))
    if len(parts) > 1:
        parts = [f"({part})" if " or " in part else part for part in parts]
    return " and ".join(parts) or "True"


def visibility(row: Row, rows: dict[str, Row]) -> str:
    """A row is hidden where the dialog itself shows that its keyword has no effect."""
    needs = row.keyword.needs if row.keyword and not row.always_shown else ()
    return all_of(row.used, row.shown, *(_test(condition, rows) for condition in needs))


def _test(condition: conditions.Condition, rows: dict[str, Row]) -> str:
    """The condition in GRC's terms, or True if the dialog cannot tell."""
    if condition is conditions.SEVERAL_BRANCHES and "branches" in rows:
        return "branches > 1" if rows["branches"].dtype == "int" else "True"
    if (
        isinstance(condition, conditions.Is)
        and condition.name in rows
        and rows[condition.name].default != "None"
    ):
        if rows[condition.name].dtype == "bool":
            return condition.name
        return f"""{condition.name}.strip("'") in {condition.options}"""
    if isinstance(condition, conditions.Either):
        parts = [part for part in condition.conditions if part is not OWN_BUDGET or "tx" in rows]
        return _any_of([_test(part, rows) for part in parts])
    if isinstance(condition, conditions.Given):
        given = _any_of([_has_value(rows[name]) for name in condition.names if name in rows])
        unset = isinstance(condition, conditions.Unset)
        return f"not ({given})" if unset and given != "True" else given
    return "True"


def _has_value(row: Row) -> str:
    if row.keyword and row.keyword.unset == "by state":
        return "True"
    return all_of(row.used, f"{row.id} is not None" if row.dtype == "raw" else "True")


def _any_of(tests: list[str]) -> str:
    return "True" if "True" in tests or not tests else " or ".join(tests)


def _code(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    for exponent in (6, 3):
        if abs(value) >= 1e4 and value % 10**exponent == 0:
            return f"{value / 10**exponent:g}e{exponent}"
    return f"{value:g}"


def _choice(row: Row, keyword: Choice, start: str | None, dtype: str | None) -> Row:
    """Unless it steers other rows as an enum, a chooser's variable can stand in it."""
    labels = {
        option: _OPTION_LABELS.get(option, option.capitalize().replace("-", " "))
        for option in keyword.options
    }
    if dtype == "string" or (start and not dtype):
        return replace(row, dtype="string", default=str(start), options=labels)
    unset = {} if start else {"None": "Unset"}
    options = unset | {repr(option): label for option, label in labels.items()}
    return replace(row, dtype=dtype or "raw", default=repr(start), options=options)
