"""The manual's tables of keywords, each between two marks in its page."""

import re
from collections.abc import Iterable

from gnuradio.ionosim import base, channel_block

from ionosim.config import (
    interference_keywords,
    keyword_table,
    noise_keywords,
    path_keywords,
    replay,
    rig_keywords,
)
from ionosim.config.fields import Choice, Field
from ionosim.links import CircuitLink, HfLink, MediumWaveLink, SatelliteLink
from ionosim.stages import cross_modulation

_TABLES = {
    "sources": (*keyword_table.SOURCE_FIELDS, replay.REPLAY_START),
    "echoes": path_keywords.ECHO_FIELDS,
    "fading": path_keywords.FADING_FIELDS,
    "all paths": path_keywords.SHARED_FIELDS,
    "noise": noise_keywords.STEADY_FIELDS,
    "slow fading": path_keywords.SLOW_FIELDS,
    "interference": interference_keywords.FIELDS,
    "radios": (*rig_keywords.AUDIO_FIELDS, rig_keywords.CLOCK_ERROR),
    "transmitter": rig_keywords.TRANSMITTER_FIELDS,
    "agc": rig_keywords.AGC_FIELDS,
    "phase noise": rig_keywords.PHASE_NOISE_FIELDS,
    "run": keyword_table.RUN_FIELDS,
    "one path": path_keywords.OWN_FIELDS,
    "hf": HfLink.fields,
    "circuit": CircuitLink.fields,
    "sat": SatelliteLink.fields,
    "mw": MediumWaveLink.fields,
    "block options": (*channel_block.OPTIONS, base.BUFFER),
    "cross-modulation": cross_modulation.FIELDS,
}
_MARKED = re.compile(r"(<!-- keywords: (.*?) -->\n).*?(<!-- end -->)", re.DOTALL)


def filled(page: str) -> str:
    return _MARKED.sub(lambda found: found[1] + _table(_TABLES[found[2]]) + found[3], page)


def _table(fields: Iterable[Field]) -> str:
    rows = [
        [
            f"`{field.name}`",
            _sentence(field.meaning),
            _allowed(field),
            field.when_unset,
            "; ".join(condition.text for condition in field.needs),
        ]
        for field in fields
    ]
    columns = zip(["Keyword", "Meaning", "Allowed", "Unset", "Needs"], *rows, strict=True)
    heading, *body = zip(*(column for column in columns if any(column[1:])), strict=True)
    lines = (
        " | ".join(cell.replace("|", r"\|") for cell in row)
        for row in (heading, ["---"] * len(heading), *body)
    )
    return "\n" + "".join(f"| {line} |\n" for line in lines) + "\n"


def _sentence(words: str) -> str:
    """A symbol, such as fc or σφ, keeps its case."""
    first = words.split()[0]
    is_word = first.isascii() and first.rstrip(":").isalpha()
    return (words[0].upper() + words[1:] if is_word and first not in ("fc", "q") else words) + "."


def _allowed(field: Field) -> str:
    if field is keyword_table.LINK:  # not whatever else is installed here
        links = HfLink, CircuitLink, SatelliteLink, MediumWaveLink
        return ", ".join(f"`{link.kind}`" for link in links)
    if isinstance(field, Choice):
        return ", ".join(f"`{option}`" for option in field.options)
    return field.allowed
