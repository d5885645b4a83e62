"""Imports point one way: physics, model, keywords, plans, stages, front ends."""

import ast
import graphlib
import re
from pathlib import Path

from ionosim._released import aliases

ROOT = Path(__file__).resolve().parents[2]
LAYERS = [
    {"errors", "_engine"},
    {"_util"},
    {"physics"},
    {"model"},
    {"io"},
    {"config"},
    {"links", "design"},
    {"automation"},
    {"stages"},
    {"calculator", "diversity"},
    {"analysis", "gnss"},
    {"plots"},
    {"channel"},
    {"audio"},
    {"__init__"},
    {"ber", "verify", "stations"},
    {"conform"},
    {"cli"},
    {"__main__"},
    {"_released"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
MODULES = {
    ".".join(file.relative_to(ROOT / "python").with_suffix("").parts).removesuffix(".__init__"): (
        ast.parse(file.read_text())
    )
    for file in (ROOT / "python").rglob("*.py")
}


def imported(nodes):
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_a_module_imports_only_from_its_own_part_and_from_layers_below():
    for module, tree in MODULES.items():
        package, own, *_ = [*module.split("."), "__init__"]
        for name in imported(ast.walk(tree)):
            top, part, *_ = [*name.split("."), "__init__"]
            assert not any(name.startswith(f"ionosim.{old}.") for old in aliases.MOVED), module
            if package == "gnuradio":
                assert (top, part) != ("ionosim", "cli"), module
                continue
            assert top not in ("gnuradio", "pmt") or module == "ionosim.cli.live", module
            if top == "ionosim" and name != "ionosim._released.aliases":
                part = part if part in LEVEL else "__init__"
                assert part == own or LEVEL[part] < LEVEL[own], (module, name)
                assert (own, part) != ("physics", "_engine"), module


def refuse_cycles(nodes_by_module):
    needs = {}
    for module, nodes in nodes_by_module.items():
        names = (name for name in imported(nodes) if name != "ionosim._engine")
        needs[module] = {name if name in MODULES else name.rpartition(".")[0] for name in names}
        needs[module].discard(module.rpartition(".")[0])  # its package is loading already
    graphlib.TopologicalSorter(needs).prepare()  # raises CycleError


def test_no_modules_need_each_other_to_load():
    refuse_cycles({module: tree.body for module, tree in MODULES.items()})


def test_the_modules_of_links_have_no_cycle_even_for_types_or_within_functions():
    links = (module for module in MODULES if module.startswith("ionosim.links"))
    refuse_cycles({module: ast.walk(MODULES[module]) for module in links})


def test_no_private_name_is_imported():
    for module, tree in MODULES.items():
        for name in imported(ast.walk(tree)):
            if "ionosim" in name and name not in (*MODULES, "ionosim._engine"):
                assert not re.search(r"\._[^_.]\w*$", name), (module, name)


def test_the_engine_knows_neither_python_nor_gnu_radio():
    files = [*ROOT.glob("lib/**/*.?pp"), *ROOT.glob("include/**/*.hpp")]
    using = [
        f.parent.name for f in files if re.search(r"include <(pybind|Py|gnuradio)", f.read_text())
    ]
    assert set(using) == {"bindings"}
    assert not (ROOT / "python/gnuradio/__init__.py").exists()
