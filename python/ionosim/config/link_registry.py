"""The link models that `link` can name: ours, and those of other packages."""

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from ionosim.config.fields import Field, names
from ionosim.config.link import Link
from ionosim.errors import ParameterError, shown, unknown, warn

ENTRY_POINTS = "ionosim.links"
LINKS: dict[str, type[Link]] = {}
"""Those known so far; `all_links` adds the installed ones."""
RESERVED_NAMES = {
    "sample_rate",
    "audio",
    "headroom",
    "version",
    "description",
    "source",
    "time",
    "help",
    "json",
    "save",
    "plot",
    "run",
    "kind",
    "on_warning",
}
"""No link may have these keywords. The keyword table adds its own."""

_LinkClass = TypeVar("_LinkClass", bound=type[Link])


def register_link(cls: _LinkClass) -> _LinkClass:
    """Registers a link model, so that the keyword `link` accepts its `kind`.

    That lasts for this process. For the `ionosim` command and GRC, a package names the class in an
    entry point of the group `ionosim.links` instead.

    Args:
        cls: A subclass of `Link`.

    Returns:
        The same class, so that this function can serve as a decorator.

    Raises:
        ParameterError: If the class is no proper link, or its name or a keyword is taken.
    """
    if not (isinstance(cls, type) and issubclass(cls, Link)):
        raise ParameterError(f"{shown(cls)} is not a subclass of ionosim.Link")
    kind = getattr(cls, "kind", None)
    if not (isinstance(kind, str) and re.fullmatch(r"[a-z0-9][a-z0-9_-]*", kind)):
        raise ParameterError(
            f"{cls.__name__} needs a kind: a name in lower case, such as 'two-ray'"
        )
    if cls.profile is Link.profile:
        raise ParameterError(f"{cls.__name__} needs a method profile(), which returns its paths")
    for name in names(cls.fields):
        if name in RESERVED_NAMES or not (name.isidentifier() and name.islower()):
            raise ParameterError(
                f"{cls.__name__} cannot have a keyword {shown(name)}: rename it, in lower case"
            )
    # A module that is run again, as in a notebook, replaces its own class.
    if _origin(LINKS.get(kind, cls)) != _origin(cls):
        raise ParameterError(f"the link '{kind}' exists already, as {_origin(LINKS[kind])}")
    LINKS[kind] = cls
    return cls


def all_links() -> dict[str, type[Link]]:
    """With those of installed packages. One that fails to load is left out."""
    _load_installed()
    return LINKS


def find_link(kind: str) -> type[Link]:
    if kind not in LINKS:
        failures = _load_installed()
        if kind in failures and kind not in LINKS:
            raise ParameterError(failures[kind])
        if kind not in LINKS:
            for failure in failures.values():
                warn(failure)
            raise unknown("link", kind, LINKS)
    return LINKS[kind]


def revision_of(keywords: Mapping[str, Any]) -> int:
    """That of the link which these keywords name; 1 if they name none."""
    return find_link(keywords["link"]).revision if keywords.get("link") else 1


def load_failures() -> list[str]:
    """Why installed links could not be loaded."""
    return list(_load_installed().values())


@dataclass(frozen=True)
class LinkKind(Field):
    """The name of a link model."""

    @property
    def options(self) -> tuple[str, ...]:
        return tuple(all_links())

    @property
    def allowed(self) -> str:
        return ", ".join(self.options)

    def read(self, value: Any) -> str:
        return find_link(value.strip().lower() if isinstance(value, str) else shown(value)).kind


def _origin(cls: type) -> str:
    return f"{cls.__module__}.{cls.__qualname__}"


@functools.cache
def _load_installed() -> dict[str, str]:
    """Returns what went wrong, by the entry point's name."""
    from importlib import metadata  # slow to import, and most programs never get here

    failures = {}
    for entry in metadata.entry_points(group=ENTRY_POINTS):
        try:
            register_link(entry.load())
        except Exception as error:  # another package's fault must not stop every command
            failures[entry.name] = (
                f"the link '{entry.name}' ({entry.value}) cannot be loaded: "
                f"{type(error).__name__}: {error}"
            )
    return failures
