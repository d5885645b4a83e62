"""What every link model offers to the channel, the calculator and the blocks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ionosim.errors import ParameterError
from ionosim.fields import Field, Real
from ionosim.profile import Profile

BANDWIDTH = Real("bandwidth", "of your signal, to judge the channel against", "Hz", 1e-3, 1e11)


@dataclass(frozen=True)
class Result:
    """One derived quantity: a row of the table, a key of the JSON and of the message."""

    key: str
    label: str
    value: Any
    unit: str = ""

    @property
    def plain(self) -> Any:
        """The value in Python's own types, with None for infinity."""
        if isinstance(self.value, list):
            return [as_dict(row) for row in self.value]
        value = np.asarray(self.value).tolist()
        return None if isinstance(value, float) and math.isinf(value) else value


def as_dict(results: list[Result]) -> dict[str, Any]:
    return {result.key: result.plain for result in results}


class Link:
    kind: ClassVar[str]
    summary: ClassVar[str]
    fields: ClassVar[tuple[Field, ...]]
    """Its keywords, which become the channel's while the link is in force."""
    questions: ClassVar[tuple[Field, ...]] = (BANDWIDTH,)
    """Further keywords of `results`, which do not affect the channel."""
    required: ClassVar[tuple[str, ...]]
    rivals: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Of each group only one may be set."""
    defaults: ClassVar[dict[str, Any]]
    states: ClassVar[dict[str, dict[str, Any]]] = {}
    """Named sets of further defaults, chosen by the keyword `state`."""
    latency_time: ClassVar[float] = 0.0
    """Seconds of latency that leave room for its usual live changes."""
    steps: ClassVar[int | None] = None
    """How many updates suffice over its duration, if fewer than a timeline's usual."""
    scalable: ClassVar[bool] = True
    """Whether `normalize` applies. If not, the profile has its proper power already."""

    def __init__(self, values: Mapping[str, Any], time: float | None = None) -> None:
        """`values` are channel keywords, already read by their fields. `time` is in s since
        the first sample; None is the moment that best stands for the link."""
        self.time = time
        given = {field.name: values[field.name] for field in self.fields if field.name in values}
        for name in self.required:
            if name not in given:
                raise ParameterError(f"the {self.kind} link needs {name}")
        defaults = dict(self.defaults)
        defaults |= self.states.get(given.get("state", defaults.get("state", "")), {})
        taken = {name for group in self.rivals if given.keys() & set(group) for name in group}
        self.values = {name: value for name, value in defaults.items() if name not in taken} | given
        self.branches = self._count_branches(values)

    @classmethod
    def duration(cls, values: Mapping[str, Any]) -> float:
        """For how many s the link that these keywords describe changes by itself."""
        return 0.0

    def profile(self) -> Profile:
        """Raises LinkClosed if no ray gets through."""
        raise NotImplementedError

    def results(self, **questions: Any) -> list[Result]:
        """Raises LinkClosed if no ray gets through."""
        raise NotImplementedError

    def results_while_closed(self) -> list[Result]:
        return []

    def _count_branches(self, values: Mapping[str, Any]) -> int | None:
        """The number of outputs that the link itself calls for, if it does."""
        return None
