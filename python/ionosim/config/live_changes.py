"""What may change in a channel that exists already."""

from collections.abc import Iterable, Mapping
from typing import Any

from ionosim.config import keyword_table
from ionosim.config.fields import Button, names
from ionosim.config.settings import Settings
from ionosim.config.timeline import Timeline
from ionosim.errors import ParameterError

_RESTART = Button("restart", "start the timeline, pass or day again")


def without_restart(keywords: Mapping[str, Any]) -> tuple[dict[str, Any], bool]:
    """A change may ask for a restart among its keywords."""
    others = dict(keywords)
    restarts = _RESTART.read(others.pop("restart", False))
    return others, restarts


def changed_while_running(
    earlier: Settings, keywords: Mapping[str, Any], fixed: Mapping[str, int]
) -> Settings:
    """`fixed` holds its branches, seed and the like, to which those of a new scenario give way."""
    settings = earlier.changed(keywords)
    for name, value in fixed.items():
        if keywords.get(name) is not None and settings.given[name] != value:
            raise ParameterError(f"{name} = {value} is fixed once the channel exists")
    for field in keyword_table.FIXED_RIG_FIELDS:
        asked = field.name in keywords or field.name in settings.values
        if asked and field.of(settings.values) != field.of(earlier.values):
            raise ParameterError(f"{field.name} is fixed once the channel exists")
    # What is fixed stays, also under a scenario that does not name it.
    radios = {name: earlier.values.get(name) for name in names(keyword_table.FIXED_RIG_FIELDS)}
    settings = settings.changed({**fixed, **radios})
    _check_outputs(settings, keywords, fixed["branches"])
    return settings


def check_timeline_outputs(settings: Settings, branches: int) -> None:
    """Refuses a keyframe that would change the number of outputs, however briefly."""
    timeline = settings.values.get("timeline")
    columns = timeline.columns if timeline else {}
    timed = [name for name in keyword_table.OUTPUT_NAMES if name in columns]
    stepped = [name for name in timed if not isinstance(columns[name][1][0], float)]
    if not (timeline and stepped):
        return
    own = Timeline({name: columns[name] for name in stepped})
    first = own.at(0)
    seen = {repr(first)}
    for time in sorted({time for name in stepped for time in columns[name][0]}):
        if repr(now := own.at(time)) in seen:
            continue
        seen.add(repr(now))
        try:
            moment = settings.at(time)
            _ = moment.link  # which refuses outputs that do not fit a given `branches`
            if (count := moment.branches) == branches:
                continue
            reason = f"it would become {count}"
        except ParameterError as error:
            reason = str(error)
        changed = " and ".join(name for name in stepped if now[name] != first[name])
        with settings.naming_the_file():
            raise ParameterError(
                f"at {time:g} s the timeline changes {changed}, but the number of outputs "
                f"is fixed at {branches}: {reason}"
            )


def _check_outputs(settings: Settings, changed: Iterable[str], branches: int) -> None:
    """A link would blame `branches`, which the user may never have given."""
    causes = " and ".join(name for name in changed if name in keyword_table.OUTPUT_NAMES)
    if not causes:
        return
    try:
        _ = settings.at(0).link
    except ParameterError:
        wanted = settings.changed({"branches": None}).at(0).branches
        if wanted == branches:
            raise
        raise ParameterError(
            f"{causes} would make {wanted} {'outputs' if wanted > 1 else 'output'}, but the "
            f"number of outputs is fixed at {branches} once the channel exists"
        ) from None
