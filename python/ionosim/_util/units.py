"""Numbers as people write them: 48k, 70 ms, 12.1MHz."""

import math
import re
from decimal import Decimal

_NUMBER = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,4})?)\s*(\D*)")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}(?![\deE])")
_ONE_COMMA = re.compile(r"[-+−]?\d+,\d+(?:[eE][+-]?\d+)?\s*[^\d,;:]*")
_BETWEEN_WORDS = re.compile(r"\s*;\s*|\s+,\s*|,\s+|\s+(?=[-+−.\d])")
_EXPONENTS = {"n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "k": 3, "K": 3, "M": 6, "G": 9}
_PREFIXED = {
    "Hz": ("hz",),
    "S/s": ("s/s", "sps", "hz"),
    "s": ("s",),
    "m": ("m",),
    "m/s": ("m/s",),
    "W": ("w",),
    "S/m": ("s/m",),
}
_PER_CENT = {"": -2, "ppm": 4}
"""The power of ten that 1 % is in each of these units."""
_SYNONYMS = {
    "s": {"sec": 1.0, "min": 60.0, "h": 3600.0},
    "rad": {"deg": math.pi / 180, "°": math.pi / 180},
    "dB": {"dbuv/m": 1.0, "dbµv/m": 1.0, "dbuv": 1.0},
    "T": {"nt": 1e-9, "ut": 1e-6, "µt": 1e-6},
    "deg": {"°": 1.0, "rad": 180 / math.pi},
}


def parse(text: str, unit: str) -> float:
    """The value of `text` in `unit`. Raises ValueError with the reason."""
    text = text.strip().replace("−", "-")
    if text.lower().replace(".", "").lstrip("+-") in ("inf", "nan"):
        return float(text.replace(".", ""))
    match = _NUMBER.fullmatch(text) if len(text) < 100 else None
    if not match:
        raise ValueError("is not a number")
    digits, suffix = match.groups()
    if could_part_thousands(digits):
        raise ValueError("is ambiguous: use a decimal point, and no thousands separator")
    number = Decimal(digits.replace(",", "."))
    if suffix.lower() in ("", unit.lower()) and (suffix, unit) != ("M", "m"):
        return float(number)
    if unit == "W" and suffix.lower() in ("dbw", "dbm"):
        return 10 ** (float(number) / 10 - 3 * (suffix.lower() == "dbm"))
    if unit == "dBm" and suffix.lower() == "dbw":
        return float(number + 30)
    if unit in _PER_CENT and suffix.lower().replace(" ", "") in ("%", "percent"):
        return float(number.scaleb(_PER_CENT[unit]))
    if suffix.lower() in _SYNONYMS.get(unit, {}):
        return float(number) * _SYNONYMS[unit][suffix.lower()]
    return float(number.scaleb(_exponent(suffix, unit)))


def could_part_thousands(text: str) -> bool:
    """Whether it starts with a number such as 48,000."""
    return bool(_THOUSANDS_OR_DECIMAL.match(text.strip()))


def could_be_a_list(text: str) -> bool:
    """Whether this reads as two numbers as well as one with a decimal comma, as 0,5 ms does."""
    return len(text) < 100 and bool(_ONE_COMMA.fullmatch(text.strip()))


def split_list(text: str, pair_is_list: bool = False) -> list[str]:
    """The entries of '0 2 ms', '0, 2ms' or '0,5,10'. Raises ValueError where a comma is in doubt.

    Args:
        pair_is_list: Whether a text such as '0,5' is two entries for certain.
    """
    words = _BETWEEN_WORDS.split(text.strip())
    for word in filter(could_be_a_list, words):
        if len(words) > 1 or not pair_is_list:
            one, two = word.replace(",", "."), word.replace(",", " ")
            raise ValueError(f"is ambiguous: write {one} for one number, or {two} for two")
    return [entry for word in words for entry in word.split(",")]


def has_prefix(unit: str) -> bool:
    """Whether this is a unit such as km or MHz."""
    return unit[:1] in _EXPONENTS and unit[1:] in _PREFIXED


def _exponent(suffix: str, unit: str) -> int:
    spellings = _PREFIXED.get(unit, ())
    if suffix.lower() in spellings:
        return 0
    prefix, rest = suffix[0], suffix[1:]
    if prefix == "m" and rest != "Hz" and rest.lower() in _PREFIXED["S/s"]:
        raise ValueError("is ambiguous: write M for mega, or mHz for millihertz")
    bare_prefix = (
        not rest
        and prefix in "kKMG"
        and unit not in ("dB", "dBm", "dBFS", "ppm", "deg", "rad", "s", "T")
    )
    if prefix in _EXPONENTS and (bare_prefix or rest.lower() in spellings):
        if unit == "s" and _EXPONENTS[prefix] > 0:
            raise ValueError("is ambiguous: write ms for milliseconds")
        return _EXPONENTS[prefix]
    raise ValueError(f"is not in {unit}" if unit else "takes no unit")


def pretty(value: float, unit: str = "", digits: int = 4) -> str:
    """A value with an SI prefix where its unit takes one: 12.1 MHz."""
    if unit in _PREFIXED and value and math.isfinite(value):
        prefixes = {-9: "n", -6: "µ", -3: "m"} if unit == "s" else {3: "k"}
        if unit in ("Hz", "S/s"):
            prefixes |= {6: "M", 9: "G"}
        exponent = 3 * math.floor(math.log10(abs(float(f"{value:.{digits}g}"))) / 3)
        exponent = min(max(exponent, min(0, *prefixes)), max(0, *prefixes))
        value, unit = value / 10.0**exponent, prefixes.get(exponent, "") + unit
    return f"{float(f'{value:.{digits}g}'):.{max(digits, 7)}g} {unit}".rstrip()
