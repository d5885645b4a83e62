"""The keywords as TypedDicts, which editors complete and mypy checks."""

from collections.abc import Iterable

from ionosim.config import keyword_table, rig_keywords
from ionosim.config.fields import Choice, Field
from ionosim.links import CircuitLink, HfLink, MediumWaveLink, SatelliteLink
from ionosim.stages import cross_modulation

_LINKS = (HfLink, SatelliteLink, MediumWaveLink, CircuitLink)
_TYPES = {
    "Real": "float | str",
    "PowerRatio": "float | str",
    "SignalPower": "float | str",
    "RealList": "Numbers | float | str",
    "Integer": "int | str",
    "Switch": "bool",
    "Button": "bool",
    "Text": "File",
    "FileName": "File",
    "PathList": "Sequence[Mapping[str, Any]]",
    "TimelineSource": "Sequence[Mapping[str, Any]] | File",
    "Correlation": "complex | Rows | str",
    "Interferers": "Rows | str",
    "Positions": "Numbers | Rows | str",
    "ElevationPattern": "Rows | File",
    "Passband": "tuple[float, float] | str",
    "Place": "Numbers | str",
    "Date": "datetime.date | str",
    "Antenna": "Rows | File | float",
    "ElementSource": "Sequence[str] | File",
    "SatelliteName": "int | str",
    "AntennaList": "Sequence[str] | str",
    "Modes": "Sequence[str] | str",
}
_HEAD = '''"""The keywords' types, for editors and mypy. Written by tools/generate.py."""

import datetime
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ionosim._util.arrays import Array

File: TypeAlias = str | os.PathLike[str]
Numbers: TypeAlias = Sequence[float | str] | Array
Rows: TypeAlias = Sequence[Sequence[complex | str]] | Array
'''


def module() -> str:
    of_links = [field for link in _LINKS for field in link.fields]
    of_iq = [field for field in keyword_table.FIELDS if field not in rig_keywords.AUDIO_FIELDS]
    shared = {field.name for field in of_links}
    of_reports = [field for link in _LINKS for field in (*link.report_fields, *link.shared_fields)]
    return "\n\n".join(
        [
            _HEAD,
            _typed_dict(
                "LinkKeywords(TypedDict",
                "Those that the built-in links take, and the fading keywords among them.",
                [
                    *(field for field in of_iq if field.name in shared),
                    *of_links,
                    keyword_table.BRANCHES,
                ],
            ),
            _typed_dict(
                "CalculatorKeywords(LinkKeywords", "Those of `calculate_link`.", of_reports
            ),
            _typed_dict(
                "IqKeywords(LinkKeywords",
                "Those of a channel on IQ.",
                [field for field in of_iq if field.name not in {*shared, "branches"}],
            ),
            _typed_dict(
                "ChannelKeywords(IqKeywords", "Those of any channel.", rig_keywords.AUDIO_FIELDS
            ),
            _typed_dict(
                "CrossModulationKeywords(TypedDict",
                "Those of `CrossModulation`.",
                cross_modulation.FIELDS,
            ),
        ]
    )


def _typed_dict(opening: str, summary: str, fields: Iterable[Field]) -> str:
    namesakes: dict[str, list[Field]] = {}
    for field in fields:
        namesakes.setdefault(field.name, []).append(field)
    lines = [f"class {opening}, total=False):", f'    """{summary}"""', ""]
    for name, (first, *others) in namesakes.items():
        lines += [f"    {name}: {_type(first, others)} | None", f'    """{_help(first)}"""']
    return "\n".join(lines) + "\n"


def _type(field: Field, namesakes: list[Field]) -> str:
    if field is keyword_table.LINK:
        return "str"  # other packages add their own
    if isinstance(field, Choice):
        options = [
            option for each in (field, *namesakes) for option in getattr(each, "options", ())
        ]
        return "Literal[" + ", ".join(f'"{option}"' for option in dict.fromkeys(options)) + "]"
    return _TYPES[type(field).__name__]


def _help(field: Field) -> str:
    unit = getattr(field, "unit", "")
    return f"{field.meaning} ({unit})." if unit else f"{field.meaning}."
