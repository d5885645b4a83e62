"""The correlation between branches, as users give it and as the engine mixes it."""

import cmath
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionosim import units
from ionosim.arrays import Array
from ionosim.errors import ParameterError
from ionosim.fields import Field, rows_from_text
from ionosim.limits import MAX_BRANCHES

Matrix = tuple[tuple[complex, ...], ...]
"""Entry (i, j) is the mean of dᵢ·conj(dⱼ), for unit diffuse gains d."""

_ROUNDING = 1e-6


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
        _check(np.array(matrix))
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
            if cmath.isfinite(number) and abs(number) <= 1 + _ROUNDING:
                return number
        except (ValueError, OverflowError):
            raise self.refusal(value, "is not a number or a matrix of numbers") from None
        raise self.refusal(value, "is out of range; allowed: a magnitude of 0 to 1")


def as_matrix(correlation: complex | Matrix, branches: int) -> Matrix:
    """The matrix for this many branches. A complex number fills the upper triangle."""
    if isinstance(correlation, tuple):
        if len(correlation) != branches:
            raise ParameterError(
                f"branch_correlation has {len(correlation)} rows, but branches = {branches}"
            )
        return correlation
    upper = np.triu(np.full((branches, branches), correlation, complex), 1)
    matrix = np.eye(branches) + upper + upper.conj().T
    if np.linalg.eigvalsh(matrix)[0] < -_ROUNDING:
        number = correlation if correlation.imag else correlation.real
        raise ParameterError(
            f"branch_correlation = {number:g} cannot hold between every pair of {branches} "
            f"branches; allowed: {-1 / (branches - 1):.3g} to 1, or a matrix"
        )
    return tuple(map(tuple, matrix.tolist()))


def mixing_matrix(matrix: Matrix) -> Array:
    """A lower-triangular L with L·Lᴴ = matrix, so that branch 0 is never altered."""
    # Cholesky's own algorithm fails on singular matrices, such as that of equal branches.
    values, vectors = np.linalg.eigh(np.array(matrix))
    root = vectors * np.sqrt(np.maximum(values, 0))
    lower = np.conj(np.linalg.qr(root.conj().T, mode="r")).T
    return lower * np.exp(-1j * np.angle(np.diagonal(lower)))


def _length(value: Any) -> int:
    is_list = isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim)
    return len(value) if is_list else 0


def _check(matrix: Array) -> None:
    if np.abs(np.diagonal(matrix) - 1).max() > _ROUNDING:
        reason = "its diagonal must be all 1"
    elif np.abs(matrix - matrix.conj().T).max() > _ROUNDING:
        reason = "entry (j, i) must be the conjugate of entry (i, j)"
    elif (lowest := np.linalg.eigvalsh(matrix)[0]) < -_ROUNDING:
        reason = f"it must be positive semidefinite, but has the eigenvalue {lowest:.3g}"
    else:
        return
    raise ParameterError(f"branch_correlation is no correlation matrix: {reason}")
