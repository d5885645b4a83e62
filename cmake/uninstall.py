"""Remove the files in CMake's install manifest, and the folders that were ours alone."""

import contextlib
import os
import shutil
import sys
from pathlib import Path


def uninstall(manifest: Path) -> None:
    if not manifest.exists():
        sys.exit("Nothing was installed from this build folder.")
    files = [
        Path(os.environ.get("DESTDIR", "") + name) for name in manifest.read_text().split("\n")
    ]
    for file in files:
        file.unlink(missing_ok=True)
        print("Removed", file)
    # A folder left behind would still import, as an empty package.
    roots = {
        next((folder for folder in file.parents if folder.name == "ionosim"), None)
        for file in files
    }
    for root in filter(None, roots):
        for folder, _, _ in os.walk(root, topdown=False):
            if Path(folder).name == "__pycache__":
                shutil.rmtree(folder)
            with contextlib.suppress(OSError):
                os.rmdir(folder)
        if root.parent.name == "gnuradio":
            with contextlib.suppress(OSError):
                root.parent.rmdir()


if __name__ == "__main__":
    uninstall(Path(sys.argv[1]))
