"""The correlation between branches, as users write it."""

import cmath
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionosim._util import units
from ionosim.config.fields import Field, rows_from_text
from ionosim.model.correlation import ROUNDING, Matrix, check_matrix
from ionosim.model.limits import MAX_BRANCHES


@dataclass(frozen=True)
class Correlation(Field):
    """One number for every pair, or a matrix: nested lists, or text such as '1 0.5; 0.5 1'."""

    def read(self, value: Any) -> complex | Matrix:
        if isinstance(value, np.ndarray) and value.size <= MAX_BRANCHES**2:
            value = value.tolist()
        if isinstance(value, str) and (";" in value or "[" in value):
            value = rows_from_text(value)
        if not isinstance(value, list | tuple | np.ndarray):
            return self._entry(value)
        size = _length(value)
        if not 0 < size <= MAX_BRANCHES or any(_length(row) != size for row in value):
            raise self.refusal(value, f"is not a square matrix of 1 to {MAX_BRANCHES} rows")
        matrix = tuple(tuple(self._entry(entry) for entry in row) for row in value)
        check_matrix(np.array(matrix))
        return matrix

    def _entry(self, value: Any) -> complex:
        try:
            if isinstance(value, str) and value.rstrip(") ").endswith(("j", "i")):
                number = complex(value.replace(" ", "").replace("i", "j"))
            elif isinstance(value, str):
                number = complex(units.parse(value, ""))
            elif isinstance(value, numbers.Complex) and not isinstance(value, bool):
                number = complex(value)
            else:
                raise ValueError
            if cmath.isfinite(number) and abs(number) <= 1 + ROUNDING:
                return number
        except (ValueError, OverflowError):
            raise self.refusal(value, "is not a number or a matrix of numbers") from None
        raise self.refusal(value, "is out of range; allowed: a magnitude of 0 to 1")


def _length(value: Any) -> int:
    is_list = isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim)
    return len(value) if is_list else 0
