"""What SDR programs say about a recording in the name that they give it."""

import re
from dataclasses import dataclass
from pathlib import Path

_SCALES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
_DECIMAL = r"\d{1,12}(?:\.\d{1,9})?"
_EXPONENTIAL = rf"{_DECIMAL}(?:e\+\d\d)?"
_URH_NUMBER = r"\d{1,12}(?:_\d{1,9})?[kmg]?"
_STAMP = r"\d{8}_\d{6}z?"
_PATTERNS = (
    ("gqrx", rf"gqrx_{_STAMP}_(?P<frequency>\d+)_(?P<rate>\d+)_(?P<iq>fc)"),
    ("gqrx", rf"(?P<audio>gqrx)_{_STAMP}_(?P<frequency>\d+)\.\w+$"),
    ("SatDump", r"(?P<iq>_)(?P<rate>\d+)sps_(?P<frequency>\d+)hz"),
    ("SDR++", r"(?:(?P<iq>baseband)|(?P<audio>audio))_(?P<frequency>\d+)hz_\d\d-"),
    ("SDRconnect", rf"sdrconnect_(?:(?P<iq>iq)|(?P<audio>audio))_{_STAMP}_(?P<frequency>\d+)hz"),
    (
        "SDR#-style",
        rf"_{_STAMP}_(?P<frequency>\d+k?)hz(?:_(?:(?P<iq>iq|rf|if)|(?P<audio>af)))?",
    ),
    ("KiwiSDR", r"^\d{8}t\d{6}z_(?P<frequency>\d+)_"),
    ("osmocom", rf"-f(?P<frequency>{_EXPONENTIAL})-s(?P<rate>{_EXPONENTIAL})-t\d"),
    ("URH", rf"-(?P<frequency>{_URH_NUMBER})hz-(?P<rate>{_URH_NUMBER})sps"),
    ("rtl_433", rf"_(?P<frequency>{_DECIMAL}m)_(?P<rate>{_DECIMAL}k)(?![a-z\d])"),
)
_ANY_FREQUENCY = re.compile(rf"_({_DECIMAL}[kmg]?)hz")
_HIGHEST_AUDIO_RATE = 192e3
# SatDump once named its IQ by the type of one part.
_SATDUMP_FORMATS = {".f32": "cf32", ".s16": "cs16", ".s8": "cs8", ".u8": "cu8"}


@dataclass(frozen=True)
class Named:
    """None is what the name does not tell."""

    program: str = ""
    form: str | None = None
    sample_rate: float | None = None
    frequency: float | None = None
    """Of the centre, in Hz."""
    is_iq: bool | None = None

    @property
    def origin(self) -> str:
        return f"its {self.program} name"


def parse(path: Path) -> Named:
    name, extension = path.name.lower(), path.suffix.lower()
    for program, pattern in _PATTERNS:
        if match := re.search(pattern, name):
            found = match.groupdict()
            is_iq = True if found.get("iq") else False if found.get("audio") else None
            form = None
            if program == "SatDump":
                form = _SATDUMP_FORMATS.get(extension)
            elif program == "gqrx" and is_iq and extension == ".raw":
                form = "cf32"
            rate, frequency = (_number(found.get(key)) for key in ("rate", "frequency"))
            return Named(program, form, rate, frequency, is_iq)
    return Named()


def likely_frequency(path: Path, sample_rate: float, is_iq: bool) -> float | None:
    """Hz, from a name of no known program. In `speech_8kHz` that is a rate, or a tone's pitch."""
    found = _ANY_FREQUENCY.findall(path.name.lower())
    frequency = _number(found[0]) if len(found) == 1 else None
    lowest = sample_rate if is_iq else max(sample_rate, _HIGHEST_AUDIO_RATE)
    return frequency if frequency and frequency > lowest else None


def _number(text: str | None) -> float | None:
    if not text:
        return None
    digits = text.rstrip("kmg")
    return round(float(digits.replace("_", ".")) * _SCALES[text[len(digits) :]], 6) or None
