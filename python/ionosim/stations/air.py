"""What each station hears of the others."""

import copy
import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import errors
from ionosim._util.arrays import Array
from ionosim.config import keyword_table
from ionosim.config.file_keywords import is_same
from ionosim.config.live_changes import without_restart
from ionosim.config.noise_keywords import AUTO
from ionosim.config.settings import Settings
from ionosim.errors import ParameterError, located, unknown
from ionosim.stages.cautions import DrawnSeed
from ionosim.stages.chain import Chain, OnWarning
from ionosim.stages.receiver import HEADROOM
from ionosim.stages.signal_path import Start
from ionosim.stations import link_budget
from ionosim.stations.keying import Keyer, Keying, KeyState, LevelWatch, Tally

MAX_STATIONS = 8
USUAL_HEADROOM = 12.0
BLOCK_TIME = 0.01
"""s over which a way's gain moves to its next value."""
_USUAL_POWER = 0.25
"""Of signal and noise together, before the headroom, where the signal's own is measured."""

_MOST_NOISE = 1e6
"""Over the signal. Beyond that, the signal is lowered."""

Way = tuple[str, str]
"""From and to."""


class Air:
    """Joins several half-duplex stations, with an audio channel from each to every other.

    It is the model behind `ionosim stations` (see docs/stations.md). It needs no sound card, and
    keeps time by its samples alone.

    Args:
        names: The names of 2 to 8 stations.
        sample_rate: Samples per second.
        ways: Keywords for single directions, which override the common ones, such as `{("b", "a"):
            {"snr": 3}}` for that from b to a.
        keying: How the stations are keyed; unset is `Keying()`.
        reciprocal: Whether both directions between two stations have the same fading.
        headroom: By how many dB the received audio is lowered.
        on_warning: As for `ionosim.Channel`.
        **keywords: Those of `ionosim.AudioChannel`, common to all directions. `signal_power` is
            "auto" unless given.

    Attributes:
        latency: The number of samples by which a station hears another late, besides the delays of
            the paths.
        on_air: The names of the stations that are keyed now.

    Raises:
        ParameterError: If a keyword is refused. The message names the direction that it concerns.
    """

    def __init__(
        self,
        names: Sequence[str],
        sample_rate: float,
        *,
        ways: Mapping[Way, Mapping[str, Any]] | None = None,
        keying: Keying | None = None,
        reciprocal: bool = True,
        headroom: float | str = USUAL_HEADROOM,
        on_warning: OnWarning = errors.warn,
        **keywords: Any,
    ) -> None:
        self.names, self.sample_rate = tuple(names), keyword_table.SAMPLE_RATE.read(sample_rate)
        if not 2 <= len(set(self.names)) == len(self.names) <= MAX_STATIONS:
            raise ParameterError(f"give 2 to {MAX_STATIONS} stations, each with a name of its own")
        self._common = Settings().changed({"signal_power": AUTO} | keywords)
        self._own: dict[Way, dict[str, Any]] = {}
        for way, own in (ways or {}).items():
            self._check_way(way)
            with located(_label(way)):
                self._own[way] = self._common.read(own)
        self._drawn = drawn = None if "seed" in self._common.values else DrawnSeed()
        self.seed: int = drawn.value if drawn else self._common.values["seed"]
        self._scale = 10 ** (-HEADROOM.read(headroom) / 10)
        self._settings = self._settings_of_ways(self._common)
        self._keywords = self._keywords_of_chains(self._common, self._settings)
        self._chains: dict[Way | str, Chain] = {}
        on_the_way = 0
        for key, own in self._keywords.items():  # the ways come first
            with located(_label(key)):
                seeded = {"seed": self._seed_of(key, reciprocal)} | own
                settings, lag = (
                    (self._common, on_the_way) if isinstance(key, str) else (self._settings[key], 0)
                )
                used = link_budget.used_by_the_air(settings)
                self._chains[key] = _station_chain(self.sample_rate, seeded, used, on_warning, lag)
            if not isinstance(key, str):
                on_the_way = max(on_the_way, self._chains[key].latency)

        self.latency = on_the_way + max(self._chains[name].latency for name in self.names)
        """Samples by which a station hears another late, besides the delays of their paths."""
        self._lags: dict[Way | str, _Lag] = {
            way: _Lag(on_the_way - self._chains[way].latency) for way in self._settings
        }
        self._lags |= {name: _Lag(self.latency) for name in self.names}
        self._keyers = [Keyer(keying or Keying(), self.sample_rate) for _ in self.names]
        self._levels = [LevelWatch(self.sample_rate) for _ in self.names]
        self._on_warning = on_warning
        self._block = max(round(BLOCK_TIME * self.sample_rate), 1)
        self._gains: dict[Way, float] = {}
        """As they were at the end of the last whole block."""
        self._on_the_way = self._timeline_start = on_the_way
        """Samples by which the ways delay the audio, and the position at which it meets time 0."""
        self._tally, self.position = Tally(len(self.names)), 0

    @property
    def on_air(self) -> list[str]:
        """The stations that are keyed now."""
        return list(itertools.compress(self.names, self._tally.keyed))

    def process(self, sent: ArrayLike) -> Array:
        """Takes the next piece of what each station plays, and returns what each one hears.

        Args:
            sent: Real audio of shape (stations, samples), in the order of `names`.

        Returns:
            A float32 array of the same shape.
        """
        audio = np.asarray(sent)
        if audio.ndim != 2 or len(audio) != len(self.names) or audio.dtype.kind not in "fiu":
            raise ParameterError(
                f"give a row of real samples for each of {len(self.names)} stations"
            )
        if self._on_warning and self._drawn and (warning := self._drawn.warning()):
            self._on_warning(warning)
        heard, done = np.zeros(audio.shape, np.float32), 0
        while done < audio.shape[1]:
            end = done + self._block - self.position % self._block
            self._within_a_block(audio[:, done:end], heard[:, done:end])
            done = end
        return heard

    def update(self, **keywords: Any) -> None:
        """Changes the keywords that are common to all directions.

        Raises:
            ParameterError: If any direction refuses them. Nothing changes then.
        """
        keywords, restarts = without_restart(keywords)
        common = self._common.changed(keywords)
        settings = self._settings_of_ways(common)
        if "seed" in keywords:
            raise ParameterError("seed is fixed once the stations exist")
        wanted, chains = self._keywords_of_chains(common, settings), {}
        for key, own in wanted.items():
            then = self._keywords[key]
            changed = (n for n in own.keys() | then.keys() if not is_same(own.get(n), then.get(n)))
            if changes := {name: own.get(name) for name in changed}:
                with located(_label(key)):
                    chains[key] = copy.deepcopy(self._chains[key])
                    chains[key].on_warning = self._chains[key].on_warning
                    chains[key].update(**own | changes)
        self._chains |= chains
        self._common, self._settings, self._keywords = common, settings, wanted
        if restarts:
            self.restart()

    def restart(self) -> None:
        """Starts the timeline, pass or day again with the next sample that is sent."""
        for chain in self._chains.values():
            chain.restart()
        self._timeline_start = self.position + self._on_the_way

    def summary(self) -> list[dict[str, Any]]:
        """Returns each station's totals so far.

        Returns:
            A dict for each station, with its "name", its numbers of "transmissions" and
            "collisions", its "time_on_air" and "time_in_collision" in s, and its "power", the mean
            |x|² while it sent.
        """
        rows = zip(self.names, self._tally.rows(self.sample_rate), strict=True)
        return [{"name": name, **row, "power": self._power_of(name)} for name, row in rows]

    def _within_a_block(self, audio: Array, heard: Array) -> None:
        keys = [keyer.process(row) for keyer, row in zip(self._keyers, audio, strict=True)]
        radiated = {
            name: np.where(key.radiates, row, 0)
            for name, key, row in zip(self.names, keys, audio, strict=True)
        }
        self._watch_levels(keys, audio)
        for name, key, row in zip(self.names, keys, heard, strict=True):
            for way in ((other, name) for other in self.names if other != name):
                faded = self._lags[way].process(self._chains[way].process(radiated[way[0]]))
                row += faded * self._gain_over(way, len(row))
            row[:] = self._chains[name].process(row) * ~self._lags[name].process(key.deaf)
        self.position += audio.shape[1]
        self._tally.add(keys)

    def _power_of(self, name: str) -> float | None:
        other = next(other for other in self.names if other != name)
        return self._chains[name, other].measured_power

    def _watch_levels(self, keys: Sequence[KeyState], audio: Array) -> None:
        if not self._on_warning or self._common.values.get("signal_power", AUTO) != AUTO:
            return
        for name, watch, key, row in zip(self.names, self._levels, keys, audio, strict=True):
            if decibels := watch.departure(row, key, self._power_of(name)):
                way = "louder" if decibels > 0 else "softer"
                self._on_warning(
                    f"{name} has sent {abs(decibels):.0f} dB {way} "
                    "than before, and the SNR of that transmission is off by about as much: if "
                    "its level varies, give signal_power as a number"
                )

    def _check_way(self, way: Way) -> None:
        for name in way:
            if name not in self.names:
                raise unknown("station", name, self.names)
        if way[0] == way[1]:
            raise ParameterError(f"there is no way from {way[0]} to itself")

    def _seed_of(self, key: Way | str, reciprocal: bool) -> int:
        numbers = [self.names.index(name) for name in ((key, key) if isinstance(key, str) else key)]
        first, second = sorted(numbers) if reciprocal else numbers
        return (self.seed * MAX_STATIONS + first) * MAX_STATIONS + second

    def _settings_of_ways(self, common: Settings) -> dict[Way, Settings]:
        found, common = {}, common.changed({"seed": None})
        for way in itertools.permutations(self.names, 2):
            with located(_label(way)):
                found[way] = own = common.changed(self._own.get(way, {}))
                mine, all_ = link_budget.receivers_own(own), link_budget.receivers_own(common)
                if name := next((n for n in mine if mine[n] != all_.get(n)), None):
                    raise ParameterError(
                        f"{name} belongs to the receivers: give it for all stations"
                    )
        return found

    def _keywords_of_chains(
        self, common: Settings, settings: Mapping[Way, Settings]
    ) -> dict[Way | str, dict[str, Any]]:
        found: dict[Way | str, dict[str, Any]] = {
            way: link_budget.of_the_way(own) for way, own in settings.items()
        }
        for name in self.names:
            noises = [
                link_budget.noise_over_signal(own, time, self.sample_rate)
                for (_, receiver), own in settings.items()
                if receiver == name
                for time in link_budget.level_times(own)
            ]
            if any(noises) and not all(noises):
                raise ParameterError(
                    f"{name} has one noise for all that it hears, so give a finite snr for all "
                    "its ways at all times, or for none"
                )
            # Half of the noise's power is in its real part, which is what audio keeps.
            least, power = min(*noises, _MOST_NOISE), common.values.get("signal_power", AUTO)
            power = _USUAL_POWER / (1 + least / 2) if power == AUTO else power
            found[name] = link_budget.of_the_receiver(common) | {
                "signal_power": power * self._scale
            }
            if least:
                found[name] |= {"snr": -10 * math.log10(least), "noise_bw": self.sample_rate}
        return found

    def _gain_over(self, way: Way, count: int) -> Array | float:
        """That which brings the way's signal to its level, over the next samples of a block."""
        settings, receiver = self._settings[way], self._keywords[way[1]]
        if settings.is_bypassed:
            self._gains[way] = 1.0
            return 1.0
        begin = self.position % self._block
        first = self.position - begin - self._timeline_start
        ends = (max(sample, 0) / self.sample_rate for sample in (first, first + self._block))
        time = link_budget.last_time_without_a_jump(settings, *ends)
        sent = (settings.values | settings.on_timeline(time, time > 0)[0]).get("signal_power", AUTO)
        if not (sent := self._chains[way].measured_power if sent == AUTO else sent):
            return 0.0
        power = receiver["signal_power"] / sent
        if "snr" in receiver:
            noise = link_budget.noise_over_signal(settings, time, self.sample_rate, before=time > 0)
            power *= 10 ** (-receiver["snr"] / 10) / noise
        earlier = self._gains.get(way, gain := math.sqrt(power))
        if begin + count == self._block:
            self._gains[way] = gain
        if gain == earlier:
            return gain
        return np.linspace(earlier, gain, self._block + 1)[1 + begin :][:count]


class _Lag:
    def __init__(self, samples: int) -> None:
        self._samples = samples
        self._held: Array | None = None

    def process(self, values: Array) -> Array:
        held = np.zeros(self._samples, values.dtype) if self._held is None else self._held
        joined = np.concatenate([held, values])
        self._held = joined[len(values) :]
        return joined[: len(values)]


def _station_chain(
    sample_rate: float, keywords: Mapping[str, Any], used: set[str], on_warning: OnWarning, lag: int
) -> Chain:
    """A way or a receiver, which gets the audio `lag` samples late.

    `used` are the keywords that act outside it, and so are never idle.
    """
    chain = Chain(sample_rate, audio=True, on_warning=None, **keywords)
    if chain.branches > 1 or chain.ratio != 1:
        raise ParameterError("stations have one antenna and one clock: no branches or clock_error")
    chain = chain.anew(Start(chain.seed, timeline_start=lag))
    chain.keep_measuring()
    chain.mute_when_closed()
    chain.excuse(used)
    chain.on_warning = on_warning
    chain.update()  # for its warnings
    return chain


def _label(key: Way | str) -> str:
    return "" if isinstance(key, str) else f"from {key[0]} to {key[1]}"
