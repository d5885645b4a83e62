"""Shows the keywords behind `**keywords` to help(), notebooks and shells."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from ionosim.config.fields import Field, names

_Function = TypeVar("_Function", bound=Callable[..., Any])


def with_keywords(fields: Iterable[Field]) -> Callable[[_Function], _Function]:
    """Editors and mypy read the same names from `typed_keywords`."""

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
