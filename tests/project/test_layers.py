"""Imports point one way: physics, model, keywords, plans, stages, front ends."""

import ast
import re
from pathlib import Path

from ionosim._released import aliases

ROOT = Path(__file__).resolve().parents[2]
LAYERS = [
    {"errors", "_util", "_engine"},
    {"physics"},
    {"model"},
    {"io"},
    {"config"},
    {"links", "design"},
    {"stages"},
    {"calculator", "diversity"},
    {"analysis", "gnss", "plots"},
    {"channel", "audio", "__init__"},
    {"ber", "verify", "stations"},
    {"conform"},
    {"cli", "__main__"},
    {"_released"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imported(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_module_imports_from_a_layer_above_or_from_gnu_radio():
    package = ROOT / "python/ionosim"
    for file in package.rglob("*.py"):
        own = file.relative_to(package).parts[0].removesuffix(".py")
        for name in imported(file):
            top, part, *_ = [*name.split("."), "__init__"]
            assert top not in ("gnuradio", "pmt") or file == package / "cli/live.py", file
            assert not any(name.startswith(f"ionosim.{old}.") for old in aliases.MOVED), file
            if top == "ionosim" and name != "ionosim._released.aliases":
                assert LEVEL.get(part, LEVEL["__init__"]) <= LEVEL[own], (file, name)
                assert (own, part) != ("physics", "_engine"), file


def test_the_engine_knows_neither_python_nor_gnu_radio():
    files = [*ROOT.glob("lib/**/*.?pp"), *ROOT.glob("include/**/*.hpp")]
    using = [
        f.parent.name for f in files if re.search(r"include <(pybind|Py|gnuradio)", f.read_text())
    ]
    assert set(using) == {"bindings"}
    assert not (ROOT / "python/gnuradio/__init__.py").exists()
