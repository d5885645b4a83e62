"""Print what ./dev has pip install, from pyproject.toml.

Each argument is an extra, a dependency group, "product" for the dependencies, "backend" for what
builds a wheel, or "all".
"""

import sys
from importlib import metadata
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


def requirements(wanted: list[str]) -> list[str]:
    file = Path(__file__).resolve().parents[1] / "pyproject.toml"
    config = tomllib.loads(file.read_text(encoding="utf-8"))
    product = config["project"]["dependencies"]
    groups = {
        "product": product + numpy_pin(product),
        "backend": config["build-system"]["requires"],
        **config["project"]["optional-dependencies"],
        **config["dependency-groups"],
    }
    return [name for group in (groups if wanted == ["all"] else wanted) for name in groups[group]]


def numpy_pin(dependencies: list[str]) -> list[str]:
    """GNU Radio needs the system's numpy, or, where that is too old, its major version."""
    try:
        present = metadata.version("numpy")
    except metadata.PackageNotFoundError:
        return []
    [oldest] = (name.removeprefix("numpy>=") for name in dependencies if name.startswith("numpy"))
    if release(present) < release(oldest):
        return [f"numpy=={release(present)[0]}.*"]
    return [f"numpy=={present}"]


def release(version: str) -> list[int]:
    return [int(number) for number in version.split(".")[:2]]


if __name__ == "__main__":
    print(*requirements(sys.argv[1:]), sep="\n")
