"""The channel's keywords: one table for Python, GRC, messages, flags and scenario files."""

from collections.abc import Iterable, Mapping
from typing import Any

from ionosim import disturbance, paths, timeline
from ionosim.errors import ParameterError
from ionosim.fields import (
    Choice,
    Field,
    Integer,
    Real,
    Switch,
    Text,
    only_set,
    read_fields,
    refuse_rivals,
)
from ionosim.limits import MAX_BRANCHES, MAX_DELAY
from ionosim.links import LINKS

SAMPLE_RATE = Real("sample_rate", "complex samples per second", "S/s", 1e-3, 1e10)
SCENARIO = Text("scenario", "a YAML scenario file")
LINK = Choice("link", "derive the channel from a link's physics", tuple(LINKS))

SOURCE_FIELDS = (
    SCENARIO,
    Text("preset", "a standard channel, such as ccir-poor"),
    paths.PathList("paths", "a list of paths"),
    LINK,
)
"""Each of these brings its own paths. With none, the fading keywords describe one path."""
COMMON_FIELDS = (
    *paths.SHARED_FIELDS,
    Integer("branches", "number of outputs (1)", 1, MAX_BRANCHES),
    Switch("normalize", "scale the paths to a total power of 1 (true)"),
    *disturbance.FIELDS,
    Integer("seed", "the same seed repeats the run; unset draws one", 0),
    Integer("latency", "samples; more leaves room for live changes", 0, MAX_DELAY, "samples"),
    timeline.TimelineSource("timeline", "a CSV file of parameters against time"),
    Real("timeline_step", "between the updates of a timeline or pass (0.1)", "s", 0.01, 1e6),
    Choice("when_closed", "a link that no ray gets through (refuse)", ("refuse", "mute")),
)
"""These combine with any source."""
FIELDS = (*SOURCE_FIELDS, *paths.FADING_FIELDS, *COMMON_FIELDS)


def names(fields: Iterable[Field]) -> tuple[str, ...]:
    return tuple(field.name for field in fields)


LINK_FIELDS = tuple(
    {
        field.name: field
        for link in reversed(LINKS.values())
        for field in link.fields
        if field.name not in names(FIELDS)
    }.values()
)
"""One field for each name that only links take."""
_LINK_NAMES = set(names(LINK_FIELDS))
SOURCES = names(SOURCE_FIELDS)
FADING_NAMES = names(paths.FADING_FIELDS)
COMMON_NAMES = names(COMMON_FIELDS)
FIXED_NAMES = ("branches", "seed", "latency")
OUTPUT_NAMES = ("faraday", "carriers", "positions", "spacing", "branch_correlation")
"""These may call for another number of outputs."""
_NOT_IN_TIMELINES = {*FIXED_NAMES, "scenario", "link", "timeline", "timeline_step"}


def read(
    keywords: Mapping[str, Any], link: str | None, kind: str, others: Iterable[Field] = ()
) -> dict[str, Any]:
    """Keywords as values, given the link in force. `kind` is what errors call a keyword."""
    if keywords.get("link") is not None:
        link = LINK.read(keywords["link"])
    own = LINKS[link].fields if link else ()
    for name in _LINK_NAMES & keywords.keys():
        if keywords[name] is not None and name not in names(own):
            kinds = " or ".join(
                other.kind for other in LINKS.values() if name in names(other.fields)
            )
            raise ParameterError(f"{name} describes a link, and needs link = {kinds}")
    values = read_fields(keywords, (*FIELDS, *LINK_FIELDS, *own, *others), kind)
    if values.get("timeline") is not None:
        values["timeline"] = timeline.load(
            values["timeline"], lambda frame: _read_keyframe(frame, link)
        )
    return values


def _read_keyframe(entries: Mapping[str, Any], link: str | None) -> dict[str, Any]:
    for name in _NOT_IN_TIMELINES & entries.keys():
        raise ParameterError(f"{name} cannot follow a timeline")
    return read(entries, link, "key")


def overlay(
    base: Mapping[str, Any], changes: Mapping[str, Any], link: str | None
) -> dict[str, Any]:
    """`base` with `changes`, where a new value displaces its rivals and None unsets."""
    link = changes.get("link") or link
    rivals = (*paths.RIVALS, disturbance.RIVALS, *(LINKS[link].rivals if link else ()))
    refuse_rivals(changes, (*rivals, SOURCES))
    new = only_set(changes).keys()
    implied = LINKS[link].states[changes["state"]].keys() if link and "state" in new else set()
    displaced = {name for group in rivals if {*new, *implied} & set(group) for name in group}
    displaced |= implied
    if new & set(SOURCES) and not ("link" in new and link == base.get("link")):
        displaced |= base.keys() - set(COMMON_NAMES)
    if changes.get("doppler_spectrum", "power-law") != "power-law" and "spectral_index" not in new:
        displaced.add("spectral_index")
    kept = {name: value for name, value in base.items() if name not in displaced}
    return only_set({**kept, **changes})


def check_fit(values: Mapping[str, Any]) -> None:
    """Raise if a keyword does not belong with the source of the paths."""
    source = next((name for name in SOURCES if name in values), None)
    own = FADING_NAMES if source is None else ()
    if source == "link":
        own = names(LINKS[values["link"]].fields)
    for name in values:
        if name in (source, *own, *COMMON_NAMES):
            continue
        reason = f"each path has its own fading, so set {name} on a path in a scenario"
        if source == "link":
            reason = f"the {values['link']} link derives its own"
        raise ParameterError(
            f"{name} and {source or 'link = None'} contradict each other: {reason}"
        )
