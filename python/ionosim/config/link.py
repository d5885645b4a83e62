"""What every link model offers to the channel, the calculator and the blocks."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ClassVar

import numpy as np

from ionosim.config import fields as field_kinds
from ionosim.config.conditions import Holds
from ionosim.config.fields import Field, Real
from ionosim.config.file_keywords import FileReader
from ionosim.config.noise_keywords import Budget
from ionosim.config.path_keywords import REFINEMENTS
from ionosim.errors import ParameterError, shown
from ionosim.model.limits import MAX_PATHS
from ionosim.model.profile import Path, Profile

BANDWIDTH = Real(
    "bandwidth", "the width of your signal, to judge the channel against", "Hz", 1e-3, 1e11
)
STATE_IN_USE = Holds(
    "a keyword that is left for the state to set", lambda now: now.link.follows_state
)
"""The condition for a link's keyword `state`."""
_NUMBERS_OF_A_PATH = [field.name for field in dataclasses.fields(Path) if field.type is float]
_RELEASED_NAMES = {"rivals": "alternatives", "questions": "report_fields"}


@dataclass(frozen=True)
class Result:
    """One quantity that a link model has derived, as `Link.results` returns it.

    Attributes:
        key: Its name in JSON, in `link_report` and in a block's `derived` message.
        label: Its name in the printed table.
        value: A number or text. A table is a list of rows, each of them a list of `Result`.
        unit: Its unit, without a prefix.
    """

    key: str
    label: str
    value: Any
    unit: str = ""

    @property
    def plain(self) -> Any:
        """The value in Python's own types, with None for infinity."""
        if isinstance(self.value, list):
            return [as_dict(row) for row in self.value]
        value = np.asarray(self.value).tolist()
        return None if isinstance(value, float) and math.isinf(value) else value


def as_dict(results: list[Result]) -> dict[str, Any]:
    return {result.key: result.plain for result in results}


class Link:
    """The base class of link models, which derive a channel's paths from a radio link.

    A subclass needs `kind`, `fields` and `profile`; docs/link-models.md has an example.

    Args:
        values: The channel's keywords, already read by their fields.
        time: Seconds since the first sample; None is the moment that best stands for the link.

    Attributes:
        kind: The model's name, as in `link="hf"` and `ionosim link hf`.
        summary: A few words on the model, for `--help`.
        fields: Its keywords, as a tuple of `Real`, `Integer`, `Choice` and `Switch`.
        required: The names of the keywords that must be given.
        scalable: Whether `normalize` may scale its paths to a total power of 1; true by default.
        revision: A number to raise when a correction changes the results; 1 by default.
        values: Its keywords in SI units, with their defaults filled in, for its methods to read.
    """

    kind: ClassVar[str]
    """Its name, as in `link="hf"` and `ionosim link hf`."""
    summary: ClassVar[str] = "a link model"
    revision: ClassVar[int] = 1
    """Raised when a correction gives other results, so that stored runs can be told apart."""
    fields: ClassVar[tuple[Field, ...]] = ()
    """Its keywords, which become the channel's while the link is in force."""
    shared_fields: ClassVar[tuple[Field, ...]] = ()
    """Keywords of every channel that it reads too."""
    report_fields: ClassVar[tuple[Field, ...]] = ()
    """Further keywords of `results`, which do not affect the channel."""
    headline_keys: ClassVar[tuple[str, ...]] = ()
    """The keys of the results that the Channel Scope shows."""
    required: ClassVar[tuple[str, ...]] = ()
    required_for_paths: ClassVar[tuple[str, ...]] = ()
    """Without these there is no channel, but `results` still has something to say."""
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of keywords, of which only one may be set."""
    file_readers: ClassVar[dict[str, FileReader[Any]]] = {}
    """For its keywords that name a file, so that the file is read only when it is named."""
    defaults: ClassVar[dict[str, Any]] = {}
    """Gathered from its fields."""
    states: ClassVar[dict[str, dict[str, Any]]] = {}
    """Named sets of further defaults, chosen by the keyword `state`."""
    latency_time: ClassVar[float] = 0.0
    """Seconds of latency that leave room for its usual live changes."""
    steps: ClassVar[int | None] = None
    """How many updates suffice over its duration, if fewer than a timeline's usual."""
    least_step: ClassVar[float] = 0.0
    """The shortest time in s between two derivations of its own changes, if they are costly."""
    has_budget: ClassVar[bool] = False
    """Whether `budget` sets the noise where no keyword does."""
    scalable: ClassVar[bool] = True
    """Whether `normalize` applies. If not, the profile has its proper power already."""
    moving: ClassVar[tuple[str, ...]] = ()
    """Keywords whose change under a timeline is a movement, with effects of its own."""
    slopes: Mapping[str, float] = MappingProxyType({})
    """The change per s of those of them that are changing."""

    def __init_subclass__(cls) -> None:
        own = vars(cls)
        fields = own.get("fields", ())
        if not (isinstance(fields, list | tuple) and all(isinstance(f, Field) for f in fields)):
            raise ParameterError(f"{cls.__name__}.fields must be a tuple of fields, such as Real")
        if isinstance(cls.required, str):
            raise ParameterError(f"{cls.__name__}.required must be a tuple, as ({cls.required!r},)")
        declared = (field for field in fields if field.name not in REFINEMENTS)
        inherited = super(cls, cls).defaults  # type: ignore[misc]
        cls.defaults = inherited | field_kinds.defaults(declared) | own.get("defaults", {})
        for released, name in _RELEASED_NAMES.items():
            value = own.get(released, getattr(cls, name))
            setattr(cls, name, value)
            setattr(cls, released, value)

    def __init__(self, values: Mapping[str, Any], time: float | None = None) -> None:
        self.time = time
        own = field_kinds.names((*self.fields, *self.shared_fields))
        given = {name: values[name] for name in own if name in values}
        if missing := [name for name in self.required if name not in given]:
            raise ParameterError(f"the {self.kind} link needs {' and '.join(missing)}")
        by_state = self.states.get(given.get("state", self.defaults.get("state", "")), {})
        self.unset_values = self.defaults | by_state
        """What each keyword is, in this state, where it is not given."""
        taken = {name for group in self.alternatives if given.keys() & set(group) for name in group}
        self.values = {k: v for k, v in self.unset_values.items() if k not in taken} | given
        self.follows_state = any(self.values.get(k) == v for k, v in by_state.items())
        self.branches = self._count_branches(values)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.values})"

    @classmethod
    def duration(cls, values: Mapping[str, Any]) -> float:
        """For how many s the link that these keywords describe changes by itself."""
        return 0.0

    @classmethod
    def is_built_in(cls) -> bool:
        return cls.__module__.startswith("ionosim.")

    @property
    def can_close(self) -> bool:
        """Whether `profile` may raise LinkClosed, now or after a change."""
        return True

    @property
    def has_paths(self) -> bool:
        return not self._missing_for_paths()

    @property
    def largest_shift(self) -> float:
        """Hz that its Doppler shift will reach, if that is known ahead."""
        return 0.0

    def budget(self) -> Budget:
        raise NotImplementedError

    def cautions(self) -> Iterator[str]:
        """Yields the text of each warning for the user. By default there is none."""
        return iter(())

    def profile(self) -> Profile:
        """Derives the link's paths. Every subclass must define it.

        Returns:
            A tuple of `Path`, always in the same order.

        Raises:
            LinkClosed: If no ray gets through.
        """
        raise NotImplementedError

    def results(self, **keywords: Any) -> list[Result]:
        """Derives the figures that `ionosim link` prints. By default they describe the paths.

        Args:
            **keywords: Options of the report alone, which the class declares in `report_fields`.

        Returns:
            A list of `Result`.
        """
        rows = [
            [
                Result("delay", "delay", path.delay, "s"),
                Result("gain", "gain", path.gain),
                Result("gamma2", "γ²", path.gamma2),
                Result("doppler_spread", "spread", path.doppler_spread, "Hz"),
                Result("doppler_shift", "shift", path.doppler_shift, "Hz"),
            ]
            for path in self.checked_profile()
        ]
        return [Result("link", "link", self.kind), Result("paths", "paths", rows)]

    def headline(self, is_open: bool) -> list[Result]:
        """The few figures that the Channel Scope shows, which `headline_keys` names."""
        results = self.results() if is_open else self.results_while_closed()
        return [result for key in self.headline_keys for result in results if result.key == key]

    def results_while_closed(self) -> list[Result]:
        return []

    def checked_profile(self) -> Profile:
        """`profile`, refused if the engine would misread it, as that of another package may be."""
        if missing := self._missing_for_paths():
            raise ParameterError(f"the {self.kind} link needs {missing[0]}")
        paths = self.profile()
        if not (
            isinstance(paths, list | tuple)
            and 1 <= len(paths) <= MAX_PATHS
            and all(isinstance(path, Path) for path in paths)
        ):
            raise ParameterError(
                f"the {self.kind} link's profile() must return 1 to {MAX_PATHS} ionosim.Path "
                f"objects, not {shown(paths)}"
            )
        for path in paths:
            for name in _NUMBERS_OF_A_PATH:
                value = getattr(path, name)
                if not _is_valid(name, value):
                    raise ParameterError(
                        f"the {self.kind} link gave a path with {name} = {shown(value)}"
                    )
        return tuple(paths)

    def _missing_for_paths(self) -> list[str]:
        return [name for name in self.required_for_paths if name not in self.values]

    def _count_branches(self, values: Mapping[str, Any]) -> int | None:
        """The number of outputs that the link itself calls for, if it does."""
        return None


def _is_valid(name: str, value: Any) -> bool:
    """The limits that depend on the sample rate are checked with the plan."""
    if not isinstance(value, float) and (
        np.ndim(value) or np.asarray(value).dtype.kind not in "fiu"
    ):
        return False
    if name in ("gamma2", "coherence_bw"):
        return bool(value >= 0)
    return math.isfinite(value) and not (name == "phase_deviation" and value < 0)
