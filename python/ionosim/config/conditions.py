"""The conditions under which a keyword has an effect."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ionosim.model.profile import Disturbance, Profile


@dataclass(frozen=True)
class Situation:
    """A channel at one moment, as a condition sees it."""

    values: Mapping[str, Any]
    """The keywords in force, with a link's defaults."""
    profile: Profile
    branches: int
    disturbance: Disturbance
    changes: bool
    """Whether a timeline or the link itself changes the channel as it runs."""
    link: Any
    """The Link, or None."""
    own_profile: Profile
    """The paths as their source gave them, before the keywords that act on all paths."""


class Condition:
    @property
    def text(self) -> str:
        """Words that complete "it needs"."""
        raise NotImplementedError

    def holds(self, situation: Situation) -> bool:
        raise NotImplementedError


class Given(Condition):
    """One of these keywords has a value."""

    def __init__(self, *names: str) -> None:
        self.names = names

    @property
    def text(self) -> str:
        return " or ".join(self.names)

    def holds(self, situation: Situation) -> bool:
        return any(name in situation.values for name in self.names)


class Unset(Given):
    """None of these keywords has a value."""

    @property
    def text(self) -> str:
        return f"{' and '.join(self.names)} left unset"

    def holds(self, situation: Situation) -> bool:
        return not super().holds(situation)


class Is(Condition):
    """A keyword has one of these values."""

    def __init__(self, name: str, *options: str | bool) -> None:
        self.name, self.options = name, options

    @property
    def text(self) -> str:
        return f"{self.name} = {' or '.join(str(option).lower() for option in self.options)}"

    def holds(self, situation: Situation) -> bool:
        return situation.values.get(self.name) in self.options


class Either(Condition):
    def __init__(self, *conditions: Condition) -> None:
        self.conditions = conditions

    @property
    def text(self) -> str:
        return ", or ".join(condition.text for condition in self.conditions)

    def holds(self, situation: Situation) -> bool:
        return any(condition.holds(situation) for condition in self.conditions)


class Holds(Condition):
    """Anything else, as words and a test."""

    def __init__(self, words: str, test: Callable[[Situation], object]) -> None:
        self._words, self._test = words, test

    @property
    def text(self) -> str:
        return self._words

    def holds(self, situation: Situation) -> bool:
        return bool(self._test(situation))


FADES = Holds("a path that fades", lambda now: any(path.fades for path in now.profile))
SEVERAL_BRANCHES = Holds("more than one branch", lambda now: now.branches > 1)
