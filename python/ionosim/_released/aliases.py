"""The module paths of release 0.1.0, and where each has gone."""

import importlib
import pkgutil
import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "arrays": "_util.arrays",
    "cli.chain": "_released.command_chain",
    "cli.layer_speed": "analysis.layer_speed",
    "cli.picture": "plots.picture",
    "clock": "stages.clock",
    "correlation": "model.profile",
    "cross_modulation": "stages.cross_modulation",
    "disturbance": "config.noise_keywords",
    "fields": "config.fields",
    "limits": "model.limits",
    "links.antennas": "links.antenna_keywords",
    "links.elevation_pattern": "links.antenna_table",
    "links.hf_modes": "links.hf.link",
    "links.link": "config.link",
    "links.medium_wave_report": "links.medium_wave.link",
    "links.satellite_geometry": "links.satellite.geometry",
    "links.satellite_report": "links.satellite.link",
    "links.scintillation": "links.satellite.scintillation",
    "parameters": "config.keyword_table",
    "paths": "config.path_keywords",
    "profile": "model.profile",
    "scenario": "config.scenario",
    "schedule": "automation.schedule",
    "settings": "config.settings",
    "table": "_util.table",
    "textfile": "_util.files",
    "timeline": "config.timeline",
    "units": "_util.units",
}
RENAMED = {
    "cli.layer_speed": {"FIELDS": "cli.measure:LAYER_FIELDS", "place": "cli.measure:place"},
    "correlation": {"Correlation": "config.path_keywords:Correlation"},
    "disturbance": {"RIVALS": "config.noise_keywords:ALTERNATIVES"},
    "fields": {"refuse_rivals": "config.fields:refuse_contradictions"},
    "links.antennas": {"RIVALS": "links.antenna_keywords:ALTERNATIVES"},
    "links.elevation_pattern": {"gain": "links.antenna_table:gain_over_horizon"},
    "links.hf_modes": {"Modes": "links.hf.keywords:Modes"},
    "links.satellite_geometry": {"at_time": "_released.satellite_geometry:at_time"},
    "parameters": {
        "LINK_FIELDS": "links:LINK_FIELDS",
        "check_fit": "config.combining:check_fit",
        "overlay": "config.combining:overlay",
        "read": "config.combining:read",
    },
    "paths": {
        "PACES": "config.path_keywords:TIME_SCALES",
        "RIVALS": "config.path_keywords:ALTERNATIVES",
        "fading_path": "config.path_builder:fading_path",
        "make_path": "config.path_builder:make_path",
        "stationarity_terms": "config.path_builder:stationarity_terms",
        "stationarity_time": "config.path_builder:stationarity_time",
        "stationary_share": "config.path_builder:stationary_share",
    },
    "schedule": {"crossfade_samples": "automation.time_grid:crossfade_samples"},
}
"""The names of such a module that its successor lacks."""
_PREFIX = "ionosim."


class _Importer:
    """Gives the very module at its new place, so that classes and state are shared."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        moved = name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in MOVED
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, stand_in: ModuleType) -> None:
        released = stand_in.__name__.removeprefix(_PREFIX)
        module = importlib.import_module(_PREFIX + MOVED[released])
        for name, place in RENAMED.get(released, {}).items():
            setattr(module, name, pkgutil.resolve_name(_PREFIX + place))
        sys.modules[stand_in.__name__] = module


def install() -> None:
    # First, so that the files of an earlier install that were left behind are never loaded.
    sys.meta_path.insert(0, _Importer())


def attribute_finder(package: str) -> Callable[[str], ModuleType]:
    """A package's `__getattr__`, since `import ionosim` alone gave `ionosim.units` and the like."""

    def find(name: str) -> ModuleType:
        if f"{package}.{name}".removeprefix(_PREFIX) not in MOVED:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return importlib.import_module(f"{package}.{name}")

    return find
