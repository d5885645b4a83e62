"""Parameters as PMT messages."""

import math
from typing import Any

import numpy as np
import pmt

from ionosim.errors import ParameterError, shown


def to_parameters(message: Any, outputs: int = 1) -> dict[str, Any]:
    """Keywords from a dict, or from one (name . value) pair as the Qt widgets send."""
    single = pmt.is_pair(message) and pmt.is_symbol(pmt.car(message))
    rest = pmt.list1(message) if single else message
    keywords: dict[str, Any] = {}
    while not pmt.is_null(rest):
        entry = pmt.car(rest) if pmt.is_pair(rest) else pmt.PMT_NIL
        if not (pmt.is_pair(entry) and pmt.is_symbol(pmt.car(entry))):
            raise ParameterError(
                f"expected a dict of parameters or a (name . value) pair, not {shown(str(message))}"
            )
        name = pmt.symbol_to_string(pmt.car(entry))
        keywords.setdefault(name, _value(name, pmt.cdr(entry), outputs))
        rest = pmt.cdr(rest)
    return keywords


def _value(name: str, item: Any, outputs: int) -> Any:
    try:
        value = pmt.to_python(item)
    except (ValueError, RuntimeError):
        raise ParameterError(f"{name} has a value that is no number, text or list") from None
    if not isinstance(value, np.ndarray):
        return value
    # PMT flattens a matrix.
    if name == "branch_correlation" and math.isqrt(value.size) ** 2 == value.size > 1:
        return value.reshape(math.isqrt(value.size), -1)
    if (name == "positions" and value.size == 2 * outputs) or (
        name == "interferers" and value.size % 2 == 0
    ):
        value = value.reshape(-1, 2)
    return value.tolist()
