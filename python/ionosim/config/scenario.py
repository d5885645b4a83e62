"""Scenario files, and the presets, which are scenario files that come with the package."""

import contextlib
import functools
import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import yaml

from ionosim._util.files import read_text
from ionosim._util.units import pretty
from ionosim.config import combining
from ionosim.config.fields import Integer, Real, Text, only_set, read_fields
from ionosim.config.file_keywords import LoadedFile, names_a_file
from ionosim.config.link import Link
from ionosim.config.timeline import Timeline
from ionosim.errors import ParameterError, located, shown, unknown
from ionosim.model.limits import MAX_SCENARIO_BYTES

VERSION = 1
_PRESETS = Path(__file__).with_name("presets")
_VERSION_FIELD = Integer("version", "of the format", 1)
_NOTES = (Text("description", "what the channel is"), Text("source", "where it comes from"))


@dataclass(frozen=True)
class Scenario:
    values: dict[str, Any]
    """Channel keywords, already read by their fields."""
    description: str = ""
    source: str = ""


def load_scenario(file: str | Path) -> Scenario:
    """Read and check a scenario. Errors name the file and the key."""
    with located(str(file)):
        document = parse_yaml(read_text(Path(file), MAX_SCENARIO_BYTES))
        if not isinstance(document, dict):
            raise ParameterError(f"expected lines of 'key: value', starting 'version: {VERSION}'")
        version = document.pop("version", None)
        if version is not None and _VERSION_FIELD.read(version) > VERSION:
            raise ParameterError(
                f"version {version} is newer than this gr-ionosim reads ({VERSION})"
            )
        notes = only_set(read_fields({f.name: document.pop(f.name, None) for f in _NOTES}, _NOTES))
        for key, value in document.items():
            if names_a_file(key, value):
                document[key] = Path(file).parent / os.path.expanduser(value)
        values = combining.read(document, None, "key", (_VERSION_FIELD, *_NOTES))
        values = combining.overlay({}, values, None)
        if version is None:
            raise ParameterError(f"the key 'version' is missing; add the line 'version: {VERSION}'")
        if "scenario" in values:
            raise ParameterError("a scenario cannot name another scenario")
        if "preset" in values:
            load_preset(values["preset"])
        combining.check_fit(values)
        return Scenario(values, **notes)


def scenario_text(link: Link) -> str:
    """A scenario with all of the link's values, so that it outlasts a change of defaults."""
    document: dict[str, Any] = {"version": VERSION, "link": link.kind}
    for field in (*link.fields, *link.shared_fields):
        if field.name in link.values:
            value = link.values[field.name]
            has_unit = isinstance(field, Real) and isinstance(value, float) and field.unit
            document[field.name] = _with_unit(value, field) if has_unit else as_plain(value)
    if link.branches:
        document["branches"] = link.branches
    return yaml.safe_dump(document, sort_keys=False)


def paths_text(paths: list[dict[str, float]], description: str) -> str:
    return keywords_text({"paths": paths}, description)


def keywords_text(keywords: dict[str, Any], description: str) -> str:
    """A scenario of keywords in plain types, with a line for each path or keyframe."""
    document = {"version": VERSION, "description": description, **keywords}
    form: dict[str, Any] = {"default_flow_style": None, "width": 200, "allow_unicode": True}
    return yaml.safe_dump(document, sort_keys=False, **form)


def as_plain(value: Any) -> Any:
    """Read values in the types of JSON, such that their fields read them back the same."""
    if isinstance(value, Timeline):
        return as_plain(value.keyframes())
    if isinstance(value, dict):
        return {name: as_plain(entry) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        return [as_plain(entry) for entry in value]
    if isinstance(value, LoadedFile):
        return str(value)
    if isinstance(value, complex):
        return str(value) if value.imag else value.real
    return "inf" if value == math.inf else value


def _with_unit(value: float, field: Any) -> str:
    text = pretty(value, field.unit, 12).replace("µ", "u")
    return text if field.read(text) == value else f"{value!r} {field.unit}"


def preset_names() -> list[str]:
    """Returns the names that the keyword `preset` accepts, such as "ccir-poor", in order."""
    return sorted(file.stem for file in _PRESETS.glob("*.yaml"))


@functools.lru_cache(maxsize=64)
def load_preset(name: str) -> Scenario:
    if name.lower() not in preset_names():
        raise unknown("preset", name, preset_names(), "'ionosim presets' lists them")
    return load_scenario(_PRESETS / f"{name.lower()}.yaml")


class _TextLoader(yaml.SafeLoader):
    """Leaves values as text for the fields: YAML itself would read 010 as 8 and 1:30 as 90."""

    yaml_implicit_resolvers: ClassVar = {  # type: ignore[misc, unused-ignore]
        first: [rule for rule in rules if rule[0].endswith(":null")]
        for first, rules in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }
    yaml_constructors: ClassVar = {  # type: ignore[misc, unused-ignore]
        tag: construct
        for tag, construct in yaml.SafeLoader.yaml_constructors.items()
        if tag is None or tag.endswith((":null", ":str", ":seq", ":map"))
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        mapping = yaml.constructor.BaseConstructor.construct_mapping(self, node, deep)
        seen = set()
        for key, _ in node.value:
            if key.value in seen:
                line = key.start_mark.line + 1
                raise ParameterError(f"line {line}: the key {shown(key.value)} is given twice")
            seen.add(key.value)
        return mapping


def parse_yaml(text: str) -> Any:
    """With every value left as text."""
    # YAML takes no tabs.
    for tab_width in (2, 8) if "\t" in text else ():
        with contextlib.suppress(ParameterError):
            return _load_yaml(text.expandtabs(tab_width))
    return _load_yaml(text.expandtabs(4))


def _load_yaml(text: str) -> Any:
    try:
        return yaml.load(text, _TextLoader)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        raise ParameterError(f"{line}not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        if isinstance(error, ParameterError):
            raise
        raise ParameterError("is not a text file in UTF-8 or UTF-16") from None
    except RecursionError:
        raise ParameterError("is nested too deeply for a scenario") from None
