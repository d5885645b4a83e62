"""Kinds of parameter. A field reads a Python value or its text, or says what is wrong."""

import contextlib
import inspect
import math
import numbers
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeVar

import numpy as np

from ionosim._util import units
from ionosim.config.conditions import Condition
from ionosim.errors import ParameterError, shown, unknown

_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Field:
    """All that is known of one keyword. Flags, GRC's dialogs and the manual are made from it."""

    name: str
    meaning: str
    _: KW_ONLY
    label: str = ""
    """A few words for a dialog, without the unit."""
    default: Any = None
    unset: str = ""
    """What leaving it out means, where no one value says that."""
    needs: tuple[Condition, ...] = ()
    """It changes the output only while all of these hold, and otherwise draws a warning."""
    reported: bool = False
    """Whether a link's report shows its effect even where the output does not."""

    def read(self, value: Any) -> Any:
        raise NotImplementedError

    def of(self, values: Mapping[str, Any]) -> Any:
        """Its value among these, or its default."""
        return values.get(self.name, self.default)

    def text(self, value: Any) -> str:
        """A value that it has read, as a user would write it."""
        return ", ".join(map(str, value)) if isinstance(value, tuple) else str(value)

    @property
    def allowed(self) -> str:
        """Its range or its options, if they can be listed."""
        return ""

    @property
    def when_unset(self) -> str:
        return self.unset or ("" if self.default is None else self.text(self.read(self.default)))

    def refusal(self, value: object, reason: str) -> ParameterError:
        return ParameterError(f"{self.name} = {shown(value)} {reason}")


@dataclass(frozen=True)
class Real(Field):
    """Declares a keyword that takes a number, or text with a unit such as "30 kHz".

    A link model lists such declarations in its `fields`; docs/link-models.md has an example.

    Args:
        name: The keyword, in lower case.
        meaning: What it sets, in a few words for `--help`.
        unit: Its unit, without a prefix: declare "m", and users may write 300km.
        low: The lowest value allowed.
        high: The highest value allowed.
        or_infinite: Whether infinity is allowed too.
        label: Its name in a dialog, without the unit.
        default: Its value when it is not given.
        unset: Words for what leaving it out means, where no one value says that.
        needs: Conditions under which it has an effect. It draws a warning when one does not hold.
        reported: Whether the link's report shows its effect even where the output does not.
    """

    unit: str
    low: float
    high: float
    or_infinite: bool = False

    def __post_init__(self) -> None:
        if units.has_prefix(self.unit):
            raise ParameterError(
                f"{self.name} cannot be declared in {self.unit}: leave the prefix out of its unit, "
                "since text such as 14M or 300km is read into SI units"
            )

    def read(self, value: Any) -> float:
        try:
            if isinstance(value, str):
                number = units.parse(value, self.unit)
            elif isinstance(value, numbers.Real) and not isinstance(value, bool):
                number = float(value)
            else:
                raise ValueError("is not a real number")
        except (ValueError, OverflowError) as error:
            reason = error if isinstance(error, ValueError) else "is out of range"
            raise self.refusal(value, f"{reason}; allowed: {self.allowed}") from None
        if not (self.low <= number <= self.high or (self.or_infinite and number == math.inf)):
            raise out_of_range(self.name, number, self.unit, self.allowed)
        return number

    def text(self, value: Any) -> str:
        return units.pretty(value, self.unit, 6)

    @property
    def allowed(self) -> str:
        ends = f"{units.pretty(self.low, self.unit)} to {units.pretty(self.high, self.unit)}"
        return f"{ends}, or inf" if self.or_infinite else ends


@dataclass(frozen=True)
class PowerRatio(Real):
    """A plain ratio, or text in dB."""

    def read(self, value: Any) -> float:
        if isinstance(value, str) and value.strip().lower().endswith("db"):
            value = 10 ** (Real(self.name, "", "dB", -200, 200).read(value) / 10)
        return super().read(value)


@dataclass(frozen=True)
class RealList(Real):
    """A list, or text such as '0, -3', '0 2ms' or '[0, 2 ms]'."""

    pair_is_list: bool = False
    """Whether '0,5' is two entries: where the count or the range would refuse a misread number."""

    def read(self, value: Any) -> Any:
        entries = value
        if isinstance(value, str):
            inner = value.strip().removeprefix("[").removesuffix("]")
            try:
                entries = units.split_list(inner, self.pair_is_list or inner != value.strip())
            except ValueError as error:
                raise self.refusal(value, str(error)) from None
        if isinstance(entries, numbers.Real):
            entries = [entries]
        if not isinstance(entries, list | tuple | np.ndarray) or not 0 < len(entries) <= 64:
            raise self.refusal(value, "is not a short list of numbers")
        return tuple(Real.read(self, entry) for entry in entries)

    def text(self, value: Any) -> str:
        return ", ".join(Real.text(self, entry) for entry in value)


@dataclass(frozen=True)
class Integer(Field):
    """Declares a keyword that takes a whole number.

    The other arguments are those of `Real`.

    Args:
        low: The lowest value allowed.
        high: The highest value allowed; unset is no limit.
        unit: What it counts, such as "bits".
    """

    low: int
    high: int | None = None
    unit: str = ""

    def read(self, value: Any) -> int:
        number = value
        if isinstance(value, str) and value.strip().isdecimal() and len(value) < 4000:
            number = int(value)
        elif isinstance(value, str) and re.fullmatch(r"[\d.]{1,15}([eE]\d{1,2}|[kM])", value):
            with contextlib.suppress(ValueError):
                return self.read(units.parse(value, ""))
        elif isinstance(value, float) and value.is_integer():
            number = int(value)  # GRC's sliders give floats
        whole = isinstance(number, numbers.Integral) and not isinstance(number, bool)
        if not whole or number < self.low or (self.high is not None and number > self.high):
            limit = "up" if self.high is None else f"to {self.high}"
            raise self.refusal(
                number, f"is not a whole number from {self.low} {limit} {self.unit}".rstrip()
            )
        return int(number)

    @property
    def allowed(self) -> str:
        return f"{self.low} or more" if self.high is None else f"{self.low} to {self.high}"


@dataclass(frozen=True)
class Choice(Field):
    """Declares a keyword that takes one of several words.

    The other arguments are those of `Real`.

    Args:
        options: The words, in lower case. Users may write them in any case.
    """

    options: tuple[str, ...]

    def read(self, value: Any) -> str:
        if not isinstance(value, str) or value.strip().lower() not in self.options:
            raise unknown(self.name, shown(value).strip("'"), self.options)
        return value.strip().lower()

    @property
    def allowed(self) -> str:
        return ", ".join(self.options)


@dataclass(frozen=True)
class Switch(Field):
    """Declares a keyword that is true or false. It also reads yes, no, on and off.

    The arguments are those of `Real`.
    """

    def read(self, value: Any) -> bool:
        text = str(value).lower() if isinstance(value, str | bool | np.bool_) else ""
        if text not in ("true", "yes", "on", "false", "no", "off"):
            raise self.refusal(value, "is neither true nor false")
        return text in ("true", "yes", "on")

    def text(self, value: Any) -> str:
        return str(value).lower()


@dataclass(frozen=True)
class Button(Switch):
    """It also takes 1 and 0, as GNU Radio's buttons send them."""

    def read(self, value: Any) -> bool:
        return super().read({"1": True, "0": False}.get(str(value), value))


@dataclass(frozen=True)
class Text(Field):
    def read(self, value: Any) -> str:
        if not isinstance(value, str | os.PathLike) or not str(value).strip():
            raise self.refusal(value, "is not a name or text")
        return os.fspath(value)


@dataclass(frozen=True)
class FileName(Text):
    """Made absolute, so that a run can be repeated from another folder."""

    def read(self, value: Any) -> str:
        return os.path.abspath(os.path.expanduser(super().read(value)))


def rows_from_text(text: str) -> list[list[str]]:
    """The entries of a matrix written as '1 2; 3 4' or '[[1, 2], [3, 4]]'."""
    rows = text.replace("]", ";").replace("[", " ").replace(",", " ").split(";")
    return [row.split() for row in rows if row.strip()]


def out_of_range(name: str, value: float, unit: str, allowed: str) -> ParameterError:
    return ParameterError(
        f"{name} = {units.pretty(value, unit, 6)} is out of range; allowed: {allowed}"
    )


def read_fields(values: Any, fields: Iterable[Field], kind: str = "key") -> dict[str, Any]:
    """Each entry of a mapping, read by the field of its name. None stays, meaning unset."""
    if not isinstance(values, Mapping):
        raise ParameterError(f"expected names with their values, not {shown(values)}")
    known = by_name(fields)
    for name in values:
        if name not in known:
            raise unknown(kind, name, known)
    return {
        name: None if value is None else known[name].read(value) for name, value in values.items()
    }


def names(fields: Iterable[Field]) -> tuple[str, ...]:
    return tuple(field.name for field in fields)


def by_name(fields: Iterable[Field]) -> dict[str, Field]:
    """Of two fields with one name, the later."""
    return {field.name: field for field in fields}


def defaults(fields: Iterable[Field]) -> dict[str, Any]:
    return {field.name: field.read(field.default) for field in fields if field.default is not None}


def only_set(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def refuse_contradictions(values: Mapping[str, Any], groups: Iterable[tuple[str, ...]]) -> None:
    """Raise if two names of one group are both set."""
    for group in groups:
        given = [name for name in group if values.get(name) is not None]
        if len(given) > 1:
            raise ParameterError(f"{given[0]} and {given[1]} contradict each other: give one")


def with_keywords(fields: Iterable[Field]) -> Callable[[_Function], _Function]:
    """Shows the keywords behind `**keywords` to help(), notebooks and shells.

    Editors and mypy read the same names from `typed_keywords`.
    """

    def declare(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *named, rest = signature.parameters.values()
        added = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None)
            for name in dict.fromkeys(names(fields))
            if name not in signature.parameters
        ]
        function.__signature__ = signature.replace(parameters=[*named, *added, rest])  # type: ignore[attr-defined]
        return function

    return declare
