"""Tables of requirements: those that come with the package, and files of your own."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ionosim._util.files import read_text
from ionosim.config import combining
from ionosim.config.fields import Field, Integer, Real, Text, only_set, read_fields
from ionosim.config.scenario import parse_yaml
from ionosim.errors import ParameterError, located, shown, unknown, warn

VERSION = 1
MOST_ROWS = 1000
_LARGEST_FILE = 2**20
_TABLES = Path(__file__).with_name("tables")


@dataclass(frozen=True)
class _Mapping(Field):
    def read(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise self.refusal(value, "is not a set of names with their values")
        return value


_NOTES = (Text("title", ""), Text("source", ""), Text("note", ""))
_ROW = (
    Text("name", ""),
    Real("snr", "", "dB", -100, 300),
    Real("ber", "", "", 1e-12, 0.5),
    Real("fer", "", "", 1e-12, 1),
    Real("time", "", "s", 1e-3, 1e8),
    Real("burst_time", "", "s", 1e-3, 3600),
    Real("bit_rate", "", "", 1e-3, 1e10),
    Real("through_radios", "", "dB", 0, 30),
    _Mapping("channel", ""),
    _Mapping("modem", ""),
)


@dataclass(frozen=True)
class Row:
    name: str
    snr: float
    """dB"""
    ber: float | None = None
    """The highest that passes; or else `fer`."""
    fer: float | None = None
    time: float | None = None
    """s over which the rate is measured; None is as ITU-R F.1487 advises."""
    burst_time: float | None = None
    """s of one transmission, where the requirement names it."""
    bit_rate: float | None = None
    """bit/s that the modem must have for this row."""
    through_radios: float | None = None
    """dB that are added to the SNR if the modem includes its radios."""
    channel: dict[str, Any] = field(default_factory=dict)
    modem: dict[str, Any] = field(default_factory=dict)
    """Further settings for the modem, such as its waveform."""

    @property
    def limit(self) -> float:
        return self.ber or self.fer or 0

    @property
    def settings(self) -> dict[str, Any]:
        """What the modem is told."""
        rate = self.bit_rate
        return ({"bit_rate": int(rate) if rate.is_integer() else rate} if rate else {}) | self.modem


@dataclass(frozen=True)
class Table:
    rows: tuple[Row, ...]
    title: str
    source: str = ""
    note: str = ""


def table_names() -> list[str]:
    """Returns the names of the built-in tables of requirements, for `conform`."""
    return sorted(file.stem for file in _TABLES.glob("*.yaml"))


def load_table(name: str | Path) -> Table:
    """Reads a table of required error rates, for `conform`.

    Args:
        name: A YAML file, or a built-in table's name with or without "mil-std-188-110c-".

    Returns:
        The table, with its `title`, `source`, `note` and `rows`.

    Raises:
        ParameterError: If there is no such table, or the file is not a valid one.
    """
    path = _path_of(str(name))
    with located(str(name)):
        if "\ufffd" in (text := read_text(path, _LARGEST_FILE)):
            warn(f"{name} is not in UTF-8, so some letters of its names are lost")
        document = parse_yaml(text)
        if not isinstance(document, dict) or document.get("version") is None:
            raise ParameterError(f"expected lines of 'key: value', starting 'version: {VERSION}'")
        if (version := Integer("version", "", 1).read(document.pop("version"))) > VERSION:
            raise ParameterError(
                f"version {version} is newer than this gr-ionosim reads ({VERSION})"
            )
        entries, defaults = document.pop("rows", None), document.pop("defaults", None) or {}
        notes = {"title": path.stem} | only_set(read_fields(document, _NOTES))
        if not isinstance(entries, list) or not 0 < len(entries) <= MOST_ROWS:
            raise ParameterError(f"rows must be a list of 1 to {MOST_ROWS} requirements")
        with located("defaults"):
            defaults = only_set(read_fields(defaults, _ROW))
        rows = []
        for number, entry in enumerate(entries, 1):
            with located(f"row {number}"):
                rows.append(_row({"name": f"row {number}"} | defaults, entry, path.parent))
        return Table(tuple(rows), **notes)


def _path_of(name: str) -> Path:
    if Path(name).is_file() or Path(name).suffix.lower() in (".yaml", ".yml"):
        return Path(name)
    for known in table_names():
        if name.lower() in (known, known.removeprefix("mil-std-188-110c-")):
            return _TABLES / f"{known}.yaml"
    raise unknown("table", name, table_names())


def _row(defaults: dict[str, Any], entry: Any, folder: Path) -> Row:
    own = only_set(read_fields(entry, _ROW))
    if own.keys() & {"ber", "fer"}:
        defaults = {name: value for name, value in defaults.items() if name not in ("ber", "fer")}
    values = defaults | own
    channel, settings = (defaults.get(key, {}) | own.get(key, {}) for key in ("channel", "modem"))
    if "snr" not in values or ("ber" in values) == ("fer" in values):
        raise ParameterError("a row needs its snr, and one of ber and fer")
    for name in channel.keys() & {"snr", "received_power", "signal_power", "seed"}:
        raise ParameterError(f"{name} does not belong in a row's channel")
    for name in channel.keys() & {"scenario", "timeline"}:
        if isinstance(channel[name], str):
            channel[name] = str(folder / channel[name])
    if "scenario" not in channel:  # whose link would bring further keywords
        combining.read(channel, None, "key")
    for name, value in settings.items():
        if not (isinstance(value, str) and name.isidentifier()):
            raise ParameterError(f"the modem's setting {shown(name)} is not a name with one value")
    return Row(
        **values | {"channel": channel, "modem": {k: _number(v) for k, v in settings.items()}}
    )


def _number(text: str) -> Any:
    """If it is one."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text
