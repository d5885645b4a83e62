"""The channel's keywords: one table for Python, GRC, messages, flags and scenario files."""

import math
from collections.abc import Mapping
from typing import Any

from ionosim.config import (
    interference_keywords,
    noise_keywords,
    path_keywords,
    replay,
    rig_keywords,
    timeline,
)
from ionosim.config.conditions import Holds, Situation
from ionosim.config.fields import Button, Choice, Field, Integer, Real, Switch, Text, by_name, names
from ionosim.config.link import Link
from ionosim.config.link_registry import LINKS, RESERVED_NAMES, LinkKind, find_link
from ionosim.model.limits import MAX_BRANCHES, MAX_DELAY, MAX_THREADS


def is_scalable(link: Link | None, values: Mapping[str, Any]) -> bool:
    """Whether `normalize` applies. A replay and some links have their proper power already."""
    return link.scalable if link else "replay" not in values


def _can_be_normalized(now: Situation) -> bool:
    total = math.hypot(*(path.gain for path in now.own_profile))
    return is_scalable(now.link, now.values) and not math.isclose(total, 1)


SAMPLE_RATE = Real("sample_rate", "samples per second", "S/s", 1e-3, 1e10, label="Sample rate")
SCENARIO = Text("scenario", "a YAML file of these keywords", label="Scenario file")
LINK = LinkKind(
    "link", "a model that derives the paths from the link's own keywords", label="Link model"
)
SOURCE_FIELDS = (
    SCENARIO,
    Text("preset", "a standard channel, such as ccir-poor", label="Preset"),
    path_keywords.PathList("paths", "a list of paths, each with its own keywords", label="Paths"),
    LINK,
    replay.REPLAY,
)
"""Each of these brings its own paths. With none, the fading keywords describe one path, or one
for each of `delays`."""

NORMALIZE = Switch(
    "normalize",
    "scale the paths to a total power of 1",
    label="Scale paths to power 1",
    default=True,
    needs=(Holds("paths whose powers do not add up to 1 already", _can_be_normalized),),
)
BRANCHES = Integer(
    "branches",
    "the number of outputs, as from several antennas",
    1,
    MAX_BRANCHES,
    label="Branches",
    unset="1, or as many as the antennas or the correlation matrix need",
)
TIMELINE_STEP = Real(
    "timeline_step",
    "the shortest time between two updates of a timeline or pass",
    "s",
    0.01,
    1e6,
    label="Timeline step",
    default=0.1,
    needs=(Holds("a timeline, a pass or a transition", lambda now: now.changes),),
)
THREADS = Integer(
    "threads",
    "how many cores may share the work of a long call; the output does not depend on it",
    1,
    MAX_THREADS,
    label="Threads",
    default=1,
)
BYPASS = Button(
    "bypass",
    "let the input pass untouched, with the same latency",
    label="Bypass",
    default=False,
)
RUN_FIELDS = (
    BYPASS,
    BRANCHES,
    NORMALIZE,
    Integer(
        "seed",
        "the seed of the fading and the noise; the same seed repeats the run",
        0,
        label="Seed",
        unset="drawn, and reported",
    ),
    Integer(
        "latency",
        "the delay of a stream, in samples; a larger one leaves room for live changes",
        0,
        MAX_DELAY,
        "samples",
        label="Latency",
        unset="as needed",
    ),
    THREADS,
    timeline.TimelineSource(
        "timeline",
        "keyframes for the other keywords, or a CSV file of them",
        label="Timeline (CSV)",
    ),
    TIMELINE_STEP,
    Choice(
        "when_closed",
        "whether a link that no ray gets through is an error or is muted",
        ("refuse", "mute"),
        label="A closed link",
        unset="refuse; a running block or a timeline mutes",
        needs=(Holds("a link that can close", lambda now: now.link and now.link.can_close),),
    ),
)
COMMON_FIELDS = (
    *path_keywords.SHARED_FIELDS,
    *path_keywords.SLOW_FIELDS,
    *noise_keywords.FIELDS,
    *rig_keywords.FIELDS,
    *RUN_FIELDS,
)
"""These combine with any source."""
FIELDS = (
    *SOURCE_FIELDS,
    replay.REPLAY_START,
    *path_keywords.ECHO_FIELDS,
    *path_keywords.FADING_FIELDS,
    *COMMON_FIELDS,
)

SOURCES = names(SOURCE_FIELDS)
FADING_NAMES = names(path_keywords.FADING_FIELDS)
ECHO_NAMES = names(path_keywords.ECHO_FIELDS)
COMMON_NAMES = names(COMMON_FIELDS)
_RIG_FIELDS = (*rig_keywords.FIELDS, *interference_keywords.WAVEFORM_FIELDS)
FIXED_RIG_FIELDS = (
    *rig_keywords.AUDIO_FIELDS,
    rig_keywords.CLOCK_ERROR,
    interference_keywords.INTERFERENCE_FILE,
)
FIXED_NAMES = ("branches", "seed", "latency", "threads", *names(FIXED_RIG_FIELDS))
"""These cannot change once a channel exists."""
LIVE_ONLY_NAMES = ("bypass", *(name for name in names(_RIG_FIELDS) if name not in FIXED_NAMES))
"""These follow a live change, but not a timeline."""
OUTPUT_NAMES = ("faraday", "carriers", "rx_antennas", "positions", "spacing", "branch_correlation")
"""These may call for another number of outputs."""
RESERVED_NAMES.update(SOURCES, COMMON_NAMES)
_BY_NAME = by_name(FIELDS)


def link_fields() -> tuple[Field, ...]:
    """One field for each name that only links take, of the links known so far."""
    fields = (field for link in reversed(LINKS.values()) for field in link.fields)
    return tuple(field for field in by_name(fields).values() if field.name not in _BY_NAME)


def fields_with(link: str | None) -> dict[str, Field]:
    """The keywords of a channel with this link, or with none."""
    return _BY_NAME | by_name(find_link(link).fields) if link else _BY_NAME


def is_keyword(name: str) -> bool:
    of_links = (field.name for link in LINKS.values() for field in link.fields)
    return name in _BY_NAME or name in of_links
