from collections.abc import Sequence

from ionosim._util.arrays import Array

def kernel_names() -> list[str]: ...

class Spectrum:
    def __init__(self, octaves: Sequence[tuple[int, Array]]) -> None: ...

def resample(
    kernels: str, pulse: Spectrum, samples: Array, start: int, excess: int, output: Array, /
) -> None: ...
def real_filter(kernels: str, taps: Array, samples: Array, output: Array, /) -> None: ...
def compress(samples: Array, drive: Array, saturation: float, smoothness: float, /) -> None: ...
def run_alc(
    samples: Array,
    detected: Array,
    drive: Array,
    attack: float,
    release: float,
    overshoot: float,
    gain: float,
    /,
) -> float: ...
def run_agc(
    samples: Array,
    drive: Array,
    attack: float,
    release: float,
    floor: float,
    level: float,
    gains: Array,
    /,
) -> float: ...

RELAXATION_TAPS: int

class CrossModulation:
    def __init__(self, mean_samples: float, glide_samples: float) -> None: ...
    def process(self, wanted: Array, heater: Array, output: Array, /) -> None: ...
    def restart(self) -> None: ...
    def update(
        self,
        pole: float,
        taps: Sequence[float],
        loss: complex,
        carrier_power: float,
        strength: float,
        absorption: float,
        /,
    ) -> None: ...

def read_clock(clock: object, sample: int, /) -> tuple[int, int]: ...

class GainLoop:
    def __init__(self, gains: Array, overlap: int, /) -> None: ...

METER_BLOCK: int

class Reading:
    power: float
    floor: float
    silent_samples: float
    floor_energy: float
    floor_samples: float
    transient_energy: float
    transient_samples: float
    mean: complex
    mean_square: complex
    mean_power: float
    means_are_final: bool

class PowerMeter:
    power: float
    active_samples: float
    in_lull: bool
    lull_depth: float
    click: float
    def __init__(self, memory: float, transient: float, real: bool) -> None: ...
    def take(self, samples: Array, /) -> None: ...
    def take_burst(self, samples: Array, /) -> None: ...
    def foresee(self, samples: Array, powers: Array, /) -> None: ...
    def reading(self) -> Reading: ...

class Engine:
    def __init__(
        self, key: int, branches: int, latency: int, threads: int, kernels: str
    ) -> None: ...
    def run(self, channel: object, /) -> None: ...
    def keep_history(self, look_back: int, /) -> int: ...
    def process(
        self, samples: Array, outputs: Sequence[Array], metered: Array | None = None, /
    ) -> None: ...
    def seek(self, position: int, /) -> None: ...
    def set_metering(self, always: bool, /) -> None: ...
    def pause_meter(self, paused: bool, /) -> None: ...
    def meter(self) -> PowerMeter: ...
    def set_meter(self, meter: PowerMeter, /) -> None: ...
    def taps(self, path: object, times: Array, /) -> bytes: ...
    def snapshot(self) -> dict[str, object]: ...
    def restore(self, snapshot: dict[str, object], /) -> None: ...
