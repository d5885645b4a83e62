"""A link's derived parameters, with no samples involved."""

from typing import Any

from ionosim import parameters
from ionosim.fields import only_set, read_fields
from ionosim.links import LINKS, Link
from ionosim.links.link import Result, as_dict
from ionosim.settings import Settings


def solve(kind: str, **keywords: Any) -> tuple[Link, list[Result]]:
    """The link and its results. Keywords are the link's own, `branches`, and its questions."""
    asked = LINKS[parameters.LINK.read(kind)].questions
    questions = {field.name: keywords.pop(field.name, None) for field in asked}
    link = Settings().changed({"link": kind, **keywords}).link
    assert link is not None
    return link, link.results(**only_set(read_fields(questions, asked)))


def calculate_link(kind: str, **keywords: Any) -> dict[str, Any]:
    """What `ionosim link KIND --json` prints, in SI units.

    Raises:
        ParameterError: or its subclass LinkClosed, if no ray gets through.
    """
    return as_dict(solve(kind, **keywords)[1])
