"""Keywords that are accepted and yet change nothing, so that the user can be told."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ionosim.config import keyword_table
from ionosim.config.conditions import Situation
from ionosim.config.fields import Field, by_name
from ionosim.config.noise_keywords import AUTO
from ionosim.config.path_keywords import PATH_FIELDS, SEVERAL_PATHS
from ionosim.config.settings import Settings

_OF_A_PATH = by_name(PATH_FIELDS)


def idle_keywords(settings: Settings, moments: Sequence[Situation]) -> dict[str, str]:
    """A warning for each of these keywords that has no effect at any of these moments.

    One that merely repeats its default is let pass, as dialogs and saved scenarios give them all.
    So is one that a scenario holds for the sake of its link's report.
    """
    if not moments:
        return {}
    values = settings.values
    fields = keyword_table.fields_with(values.get("link"))
    columns = values["timeline"].columns if "timeline" in values else {}
    found = dict(_on_paths(values.get("paths", ()), moments[0]))
    found |= dict(_on_an_outside_links_paths(moments))
    for name in {**values, **columns}:
        field = fields[name]
        if field.reported and "link" in values and name not in {**settings.given, **columns}:
            continue
        stated = name in values and not _is_default(field, values[name], moments[0])
        in_force = [now for now in moments if name in now.values]
        if stated and (name in columns or not in_force):
            found[name] = f"{name} has no effect here: the timeline overrides it"
        elif stated or name in columns:
            warnings = [_unmet(field, now) for now in in_force]
            if warnings and all(warnings):
                found[name] = warnings[0]
    return found


def _on_paths(entries: Sequence[Mapping[str, Any]], now: Situation) -> Iterator[tuple[str, str]]:
    if entries and not SEVERAL_PATHS.holds(now) and now.own_profile[0].gain != 1:
        for name in entries[0].keys() & {"gain", "gain_db"}:
            warning = f"{name} has no effect here: it needs {SEVERAL_PATHS.text}"
            yield f"paths[0].{name}", f"paths[0]: {warning}"
    for index, (entry, path) in enumerate(zip(entries, now.own_profile, strict=False)):
        # A path that is switched off by its gain keeps its keywords for later.
        alone = (replace(path, gain=1, correlation=None),)
        own = replace(now, values=entry, profile=alone, own_profile=alone)
        for name, value in entry.items():
            field = _OF_A_PATH[name]
            if value != field.default and (warning := _unmet(field, own)):
                yield f"paths[{index}].{name}", f"paths[{index}]: {warning}"


def _on_an_outside_links_paths(moments: Sequence[Situation]) -> Iterator[tuple[str, str]]:
    """Its author may expect a spread alone to make a path fade, as the keyword does."""
    link, profiles = moments[0].link, (now.own_profile for now in moments)
    if link is None or link.is_built_in():
        return
    for index, paths in enumerate(zip(*profiles, strict=False)):
        asks = any(path.doppler_spread or path.coherence_bw < math.inf for path in paths)
        if asks and not any(replace(path, gain=1).fades for path in paths):
            yield (
                f"profile[{index}]",
                (
                    f"path {index} of the {link.kind} link has a spread or a coherence_bw, but "
                    "does not fade: that needs a finite gamma2, such as 0 for Rayleigh fading"
                ),
            )


def _is_default(field: Field, value: Any, now: Situation) -> bool:
    by_link = now.link.unset_values if now.link else {}
    return value in (by_link.get(field.name, field.default), AUTO)


def _unmet(field: Field, now: Situation) -> str:
    for condition in field.needs:
        if not condition.holds(now):
            on_what = "on the signal" if field.reported and now.link else "here"
            return f"{field.name} has no effect {on_what}: it needs {condition.text}"
    return ""
