"""The Luxembourg effect: a strong station heats the ionosphere that another's signal crosses."""

import functools
import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim._util.locks import new_lock
from ionosim.config import keyword_table
from ionosim.config.fields import Real, defaults, names, only_set, read_fields, with_keywords
from ionosim.errors import ParameterError
from ionosim.stages.stage import UsersStage

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ionosim.config.typed_keywords import CrossModulationKeywords

FIELDS = (
    Real(
        "depth",
        "the AM depth that a fully modulated heater transfers; in self-action, the fraction lost",
        "",
        0,
        0.5,
        label="Depth",
        default=0.05,
    ),
    Real(
        "depth_frequency",
        "the modulation frequency at which depth is given",
        "Hz",
        0,
        1e4,
        label="Depth holds at",
        default=0.0,
    ),
    Real(
        "relaxation_rate",
        "δν, the rate at which the electrons cool; 500 to 2000 is usual",
        "1/s",
        10,
        1e5,
        label="Relaxation δν",
        default=1000.0,
    ),
    Real(
        "phase_ratio",
        "κφ/κ, the phase modulation in rad for each unit of AM depth; 0.02 to 2 is usual",
        "",
        -10,
        10,
        label="Phase ratio κφ/κ",
        default=0.3,
    ),
    Real(
        "carrier_power",
        "the power of the heater's carrier",
        "",
        1e-20,
        1e20,
        label="Heater's carrier power",
        unset="its mean amplitude over some 6 s, squared",
    ),
    Real(
        "heater_strength",
        "the ratio of the heater's carrier field to the plasma field; it takes the place of depth",
        "",
        0.01,
        100,
        label="Heater strength",
        unset="a weak heater, by depth",
    ),
    Real(
        "linear_absorption",
        "K, the absorption of a weak wave in nepers, for use with heater_strength",
        "",
        0,
        10,
        label="Linear absorption K",
        default=1.0,
    ),
)
_LARGEST_KAPPA = 0.5
_MEAN_TIME = 3.0
_GLIDE_TIME = 0.005
_EXACT_BAND = 0.3
"""Of the sample rate."""


class CrossModulation(UsersStage):
    """Transfers a strong station's modulation to the wanted signal: the Luxembourg effect.

    The strong station, or heater, warms the ionosphere's electrons. The wanted signal is multiplied
    by exp(−(κ + jκφ)(θ − mean θ)), with no latency. The heating θ obeys dθ/dt = δν·(heater's power
    over its carrier's − θ), after Vilensky and Yampolsky's monograph on medium waves in the
    ionosphere.

    Args:
        sample_rate: Samples per second.
        **keywords: Those in docs/cross-modulation.md. The main one is `depth`, the depth of AM that
            a fully modulated heater transfers, which is 0.05 unless given.

    Raises:
        ParameterError: If a value is refused. The message gives its name, unit and allowed range.
    """

    @with_keywords(FIELDS)
    def __init__(self, sample_rate: float, **keywords: "Unpack[CrossModulationKeywords]") -> None:
        self.sample_rate = keyword_table.SAMPLE_RATE.read(sample_rate)
        self.parameters: dict[str, float] = {}
        self._updating = new_lock()
        self._kernel = _engine.CrossModulation(
            mean_samples=max(_MEAN_TIME * self.sample_rate, 1),
            glide_samples=max(_GLIDE_TIME * self.sample_rate, 1),
        )
        self.update(**keywords)

    def update(self, **keywords: "Unpack[CrossModulationKeywords]") -> None:
        """Changes keywords, from any thread. None restores a keyword's default.

        Raises:
            ParameterError: If a value is refused. Nothing changes then.
        """
        with self._updating:
            given = self.parameters | read_fields(keywords, FIELDS, "parameter")
            values = defaults(FIELDS) | only_set(given)
            _check_model(values)
            rate, strength = values["relaxation_rate"], values.get("heater_strength", 0)
            kappa = (
                values["depth"] / 2 * math.hypot(1, 2 * math.pi * values["depth_frequency"] / rate)
            )
            if kappa > _LARGEST_KAPPA:
                raise ParameterError(
                    f"depth = {values['depth']:g} at depth_frequency would be {2 * kappa:.2g} for "
                    "low tones, and the limit is 1: lower one of them, or raise relaxation_rate"
                )
            pole, taps = _relaxation(rate / self.sample_rate)
            loss = (1 if strength else kappa) * complex(1, values["phase_ratio"])
            strong = strength**2, values["linear_absorption"]
            self._kernel.update(pole, taps, loss, values.get("carrier_power", 0), *strong)
            self.parameters = values

    def process(self, wanted: ArrayLike, heater: ArrayLike | None = None) -> Array:
        """Passes the next piece of the wanted signal.

        Args:
            wanted: The wanted signal's IQ samples, in one dimension.
            heater: As many samples of the heater. If unset, the wanted signal acts on itself.

        Returns:
            A complex64 array as long as `wanted`.
        """
        signals = [np.asarray(signal) for signal in (wanted, wanted if heater is None else heater)]
        if any(
            s.ndim != 1 or s.dtype.kind not in "cfiu" or len(s) != len(signals[0]) for s in signals
        ):
            raise ParameterError("wanted and heater must be numbers in one dimension, equally many")
        first, second = (np.require(signal, np.complex64, ["C", "A"]) for signal in signals)
        output = np.empty_like(first)
        self.process_into(first, second, output)
        return output

    def process_into(self, wanted: Array, heater: Array, output: Array) -> None:
        """As `process`, on contiguous complex64 arrays."""
        self._kernel.process(wanted, heater, output)

    def seek(self, position: int) -> None:
        self._kernel.restart()

    @property
    def given(self) -> dict[str, Any]:
        return dict(self.parameters)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_updating"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _updating=new_lock())

    def _is_keyword(self, name: str) -> bool:
        return name in names(FIELDS)


def _check_model(values: dict[str, float]) -> None:
    is_strong = "heater_strength" in values
    for name in ("depth", "depth_frequency") if is_strong else ("linear_absorption",):
        if values[name] != defaults(FIELDS)[name]:
            raise ParameterError(
                f"{name} needs heater_strength {'left unset' if is_strong else 'too'}"
            )


@functools.lru_cache(maxsize=16)
def _relaxation(rate: float) -> tuple[float, list[float]]:
    """The pole and taps of a filter with the response 1/(1 + jω/rate), all per sample.

    The pole alone would be half a sample out, which is 11° at 3 kHz and 48 kS/s.
    """
    pole, omega = math.exp(-rate), np.linspace(0, math.pi, 400)
    wanted = (1 - pole * np.exp(-1j * omega)) / (1 + 1j * omega / rate) / -math.expm1(-rate)
    weights = np.where(omega <= 2 * math.pi * _EXACT_BAND, 1 / np.abs(wanted), 0.001)
    weights[0] = 1e3
    delays = np.exp(-1j * np.outer(omega, np.arange(_engine.RELAXATION_TAPS))) * weights[:, None]
    target = wanted * weights
    taps = np.linalg.lstsq(
        np.vstack([delays.real, delays.imag]), np.append(target.real, target.imag), rcond=None
    )[0]
    return pole, (taps / taps.sum() * -math.expm1(-rate)).tolist()
