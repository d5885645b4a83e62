"""Type names for numpy values."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Any
"""A number or an array of numbers; formulas broadcast and answer in kind."""
