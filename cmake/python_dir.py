"""Print the folder, relative to an install prefix, from which this Python imports."""

import site
import sys
from pathlib import Path


def python_dir(prefix: Path) -> Path:
    # sysconfig's answer is wrong on Debian for /usr, so ask the search path itself.
    for entry in map(Path, [*site.getsitepackages(), site.getusersitepackages()]):
        if entry.parent.parent.parent == prefix:
            return entry.relative_to(prefix)
    return Path("lib", "python{}.{}".format(*sys.version_info), "site-packages")


if __name__ == "__main__":
    print(python_dir(Path(sys.argv[1])))
