"""Measured values, each with its own tolerance."""

import math
import operator
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ionosim._util.arrays import Array

BATCHES = 16
_STUDENT = 6.5
"""With 16 batches, a right channel strays this many standard errors once in 1e5."""
_RELATIONS = {"<": operator.lt, "≤": operator.le, "≥": operator.ge}


@dataclass(frozen=True)
class Check:
    """One measured quantity, beside the value that it should have.

    Attributes:
        name: What was measured.
        set: The value that the settings or the theory call for.
        measured: The value that was found.
        tolerance: The largest difference between the two that passes.
        passed: Whether the difference is within the tolerance.
    """

    name: str
    set: float
    measured: float
    tolerance: float

    @property
    def passed(self) -> bool:
        return bool(abs(self.measured - self.set) <= self.tolerance)


@dataclass(frozen=True)
class Limit(Check):
    """A one-sided `Check`, in which `set` is a limit and `tolerance` is 0.

    Attributes:
        relation: How `measured` must compare with `set` to pass: "<", "≤" or "≥".
    """

    tolerance: float = field(default=0.0, init=False)
    relation: Literal["<", "≤", "≥"]

    @property
    def passed(self) -> bool:
        return bool(_RELATIONS[self.relation](self.measured, self.set))


@dataclass
class Verification:
    """The result of `verify` or `verify_appendix_e`.

    Attributes:
        sample_rate: Samples per second.
        parameters: The keywords of the channel that was tested, with its seed.
        checks: A `Check` for each quantity that was measured.
        curves: The arrays behind each plot, by the plot's name. Most have "x", "measured" and
            "theory".
        passed: Whether every check passed.
    """

    sample_rate: float
    parameters: dict[str, Any]
    checks: list[Check] = field(default_factory=list)
    curves: dict[str, dict[str, Array]] = field(default_factory=dict)
    """For each plot: x, measured and theory."""

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    def add(self, name: str, wanted: float, values: Array, least: float) -> None:
        """`values` run through time. Their scatter between batches gives the tolerance."""
        means = [
            np.mean(batch, dtype=float)
            for batch in np.array_split(values, min(BATCHES, len(values)))
        ]
        scatter = _STUDENT * np.std(means, ddof=1) / math.sqrt(len(means))
        self.checks.append(
            Check(name, float(wanted), float(np.mean(means)), float(max(scatter, least)))
        )
