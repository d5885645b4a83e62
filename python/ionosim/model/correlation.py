"""The correlation between branches, and the matrix by which the engine mixes them."""

import numpy as np

from ionosim._util.arrays import Array
from ionosim.errors import ParameterError

Matrix = tuple[tuple[complex, ...], ...]
"""Entry (i, j) is the mean of dᵢ·conj(dⱼ), for unit diffuse gains d."""

ROUNDING = 1e-6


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
    if np.linalg.eigvalsh(matrix)[0] < -ROUNDING:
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


def check_matrix(matrix: Array) -> None:
    if np.abs(np.diagonal(matrix) - 1).max() > ROUNDING:
        reason = "its diagonal must be all 1"
    elif np.abs(matrix - matrix.conj().T).max() > ROUNDING:
        reason = "entry (j, i) must be the conjugate of entry (i, j)"
    elif (lowest := np.linalg.eigvalsh(matrix)[0]) < -ROUNDING:
        reason = f"it must be positive semidefinite, but has the eigenvalue {lowest:.3g}"
    else:
        return
    raise ParameterError(f"branch_correlation is no correlation matrix: {reason}")
