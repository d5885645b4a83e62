"""How keywords are read together, and which of them replace or exclude each other."""

from collections.abc import Iterable, Mapping
from typing import Any

from ionosim.config import keyword_table, noise_keywords, path_keywords, replay, timeline
from ionosim.config.fields import Field, names, only_set, read_fields, refuse_contradictions
from ionosim.config.keyword_table import (
    COMMON_NAMES,
    ECHO_NAMES,
    FADING_NAMES,
    FIXED_NAMES,
    LINK,
    LIVE_ONLY_NAMES,
    SOURCES,
)
from ionosim.config.link_registry import LINKS, find_link
from ionosim.errors import ParameterError

_NOT_IN_TIMELINES = {
    *FIXED_NAMES,
    *LIVE_ONLY_NAMES,
    "scenario",
    "link",
    "timeline",
    "timeline_step",
    "replay",
    "replay_start",
}


def read(
    keywords: Mapping[str, Any], link: str | None, kind: str, others: Iterable[Field] = ()
) -> dict[str, Any]:
    """Keywords as values, given the link in force. `kind` is what errors call a keyword."""
    if keywords.get("link") is not None:
        link = LINK.read(keywords["link"])
    own, of_links = keyword_table.fields_with(link), keyword_table.link_fields()
    for name in names(of_links):
        if keywords.get(name) is not None and name not in own:
            kinds = " or ".join(
                other.kind for other in LINKS.values() if name in names(other.fields)
            )
            raise ParameterError(f"{name} describes a link, and needs link = {kinds}")
    values = read_fields(keywords, (*of_links, *own.values(), *others), kind)
    readers = {"replay": replay.GAINS_READER} | (find_link(link).file_readers if link else {})
    for name in readers.keys() & only_set(values).keys():
        values[name] = readers[name].loaded(values[name])
    if values.get("timeline") is not None:
        values["timeline"] = timeline.load(
            values["timeline"], lambda frame: _read_keyframe(frame, link)
        )
    return values


def _read_keyframe(entries: Mapping[str, Any], link: str | None) -> dict[str, Any]:
    for name in _NOT_IN_TIMELINES & entries.keys():
        raise ParameterError(f"{name} cannot follow a timeline")
    values = read(entries, link, "key")
    if values.get("signal_power") == noise_keywords.AUTO:
        raise ParameterError("signal_power = auto cannot follow a timeline: give it beside that")
    return values


def overlay(
    base: Mapping[str, Any], changes: Mapping[str, Any], link: str | None
) -> dict[str, Any]:
    """`base` with `changes`, where a new value replaces its alternatives and None unsets."""
    link = changes.get("link") or link
    model = find_link(link) if link else None
    own = model.alternatives if model else ()
    groups = (*path_keywords.FADING_ALTERNATIVES, noise_keywords.ALTERNATIVES, *own)
    refuse_contradictions(changes, (*groups, SOURCES))
    new = only_set(changes).keys()
    implied = set(model.states.get(changes["state"], ())) if model and "state" in new else set()
    replaced = {name for group in groups if {*new, *implied} & set(group) for name in group}
    replaced |= implied
    if new & set(SOURCES) and not ("link" in new and link == base.get("link")):
        replaced |= base.keys() - set(COMMON_NAMES)
    if "delays" in new:
        replaced |= {"preset", "paths"}
    if changes.get("doppler_spectrum", "power-law") != "power-law" and "spectral_index" not in new:
        replaced.add("spectral_index")
    kept = {name: value for name, value in base.items() if name not in replaced}
    return only_set({**kept, **changes})


def check_fit(values: Mapping[str, Any]) -> None:
    """Raise if a keyword does not belong with the source of the paths."""
    source = next((name for name in SOURCES if name in values), None)
    own = (*FADING_NAMES, *ECHO_NAMES) if source is None else ("doppler_spread",)
    if source == "link":
        own = names(find_link(values["link"]).fields)
    elif source == "replay":
        own = ("replay_start",)
    if "replay_start" in values and source != "replay":
        raise ParameterError("replay_start needs replay, a file of gains")
    for name in values:
        if name in (source, *own, *COMMON_NAMES):
            continue
        reason = f"each path has its own fading, so set {name} on a path in a scenario"
        if name in ECHO_NAMES:
            reason = "both say which paths there are"
        elif source == "link":
            reason = f"the {values['link']} link derives its own"
        elif source == "replay":
            reason = "the record has its own fades"
        raise ParameterError(
            f"{name} and {source or 'link = None'} contradict each other: {reason}"
        )
