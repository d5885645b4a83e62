"""ionosim presets: the standard channels."""

import argparse
from typing import Any

from ionosim.cli import common
from ionosim.config.scenario import load_preset, preset_names
from ionosim.config.settings import Settings


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "presets", "list the standard channels", run)
    parser.add_argument("name", nargs="?", help="show the paths and source of this one")


def run(options: argparse.Namespace) -> None:
    presets = [_describe(name) for name in ([options.name] if options.name else preset_names())]
    if options.json:
        common.print_json({"presets": presets})
    elif options.name:
        print(f"{presets[0]['description']}\nSource: {presets[0]['source']}\n")
        header = ["delay ms", "gain", "shift Hz", "spread Hz", "fading"]
        common.print_table([header, *map(_path_row, presets[0]["paths"])])
    else:
        header = ["preset", "delays", "Doppler spreads, Hz", "description"]
        common.print_table([header, *map(_preset_row, presets)])


def _describe(name: str) -> dict[str, Any]:
    preset = load_preset(name)
    paths = [path.describe() for path in Settings().changed({"preset": name}).profile]
    return {
        "name": name,
        "description": preset.description,
        "source": preset.source,
        "paths": paths,
    }


def _preset_row(preset: dict[str, Any]) -> list[str]:
    delays, _, _, spreads, _ = zip(*map(_path_row, preset["paths"]), strict=True)
    as_for_the_flag = [delay if delay == "0" else f"{delay}ms" for delay in delays]
    return [preset["name"], " ".join(as_for_the_flag), " ".join(spreads), preset["description"]]


def _path_row(path: dict[str, Any]) -> list[str]:
    numbers = (path["delay"] * 1e3, path["gain"], path["doppler_shift"], path["doppler_spread"])
    kind = {None: "steady", 0: "Rayleigh"}.get(path["gamma2"], "Rician")
    return [*(f"{number:.3g}" for number in numbers), kind]
