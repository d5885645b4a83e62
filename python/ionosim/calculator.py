"""A link's derived parameters, with no samples involved."""

from typing import TYPE_CHECKING, Any

from ionosim import errors
from ionosim.config import keyword_table
from ionosim.config.fields import only_set, read_fields
from ionosim.config.idle_keywords import idle_keywords
from ionosim.config.link import Link, Result, as_dict
from ionosim.config.link_registry import find_link
from ionosim.config.settings import Settings
from ionosim.model.profile import Disturbance

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ionosim.config.typed_keywords import CalculatorKeywords


def solve(kind: str, **keywords: Any) -> tuple[Link, list[Result]]:
    """The link and its results. Keywords are the link's own, `branches`, and its report's."""
    kind = keyword_table.LINK.read(kind)
    report_fields = find_link(kind).report_fields
    for_report = {field.name: keywords.pop(field.name, None) for field in report_fields}
    settings = Settings().changed({"link": kind, **keywords})
    link = settings.link
    assert link is not None
    results = link.results(**only_set(read_fields(for_report, report_fields)))
    for caution in link.cautions():
        errors.warn(caution)
    if not link.has_paths:
        return link, results
    fields = keyword_table.fields_with(kind)
    now = settings.situation(Disturbance(), settings.duration is not None)
    for name, warning in idle_keywords(settings, [now]).items():
        is_reported = name in fields and (
            fields[name].reported or fields[name] in link.shared_fields
        )
        if not is_reported:
            errors.warn(warning)
    return link, results


def calculate_link(kind: str, **keywords: "Unpack[CalculatorKeywords]") -> dict[str, Any]:
    """Works out a link's channel parameters, without passing any samples.

    Args:
        kind: "hf" (docs/hf.md), "circuit" (docs/circuit.md), "sat" (docs/satellite.md), "mw"
            (docs/medium-wave.md), or another package's link model.
        **keywords: The link's keywords, such as `distance` in m and `frequency` in Hz. If you add
            your signal's `bandwidth` in Hz, the result also judges the channel against it.

    Returns:
        The dict that `ionosim link KIND --json` prints: the derived quantities by name, in SI
        units, with None for infinity.

    Raises:
        ParameterError: If a keyword is missing or refused.
        LinkClosed: If no ray gets through.
    """
    return as_dict(solve(kind, **keywords)[1])
