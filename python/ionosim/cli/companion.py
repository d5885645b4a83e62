"""What GNU Radio Companion sees: which Python it runs, and where it looks for blocks."""

import json
import os
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import ionosim

FIRST_EXAMPLE = "channel_sliders.grc"

# Run in a process of its own: GNU Radio under the wrong numpy may crash, not just raise.
_PROBE = """
import json, numpy
found = {"numpy": numpy.__version__}
try:
    from gnuradio import gr
    found["version"], found["prefix"] = gr.version(), gr.prefix()
    found["folders"] = ":".join(
        gr.prefs().get_string("grc", key, "") for key in ("global_blocks_path", "local_blocks_path")
    )
    from gnuradio import ionosim
    ionosim.channel(1e3, seed=0)
except Exception as error:
    found["error"] = " ".join(f"{type(error).__name__}: {error}".split())[:200]
print("\\n" + json.dumps(found))
"""


@dataclass(frozen=True)
class Probe:
    """What one Python makes of GNU Radio. `error` is empty if it runs the blocks."""

    error: str = ""
    numpy: str = ""
    version: str = ""
    prefix: str = ""
    folders: str = ""


def probe(python: str) -> Probe:
    try:
        done = subprocess.run([python, "-c", _PROBE], capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Probe(error=f"{python} did not run: {type(error).__name__}")
    if done.returncode:
        return Probe(error=(done.stderr.strip().splitlines() or ["Python crashed"])[-1])
    return Probe(**json.loads(done.stdout.splitlines()[-1]))


def launcher() -> str | None:
    return shutil.which("gnuradio-companion")


def launcher_python() -> str | None:
    """The Python that GRC, and each flowgraph that it starts, runs in."""
    if not (script := launcher()):
        return None
    with open(script, errors="replace") as stream:
        line = stream.readline(1000)
    words = [word for word in shlex.split(line[2:]) if "python" in word] if line[:2] == "#!" else []
    return shutil.which(words[0]) if words else None


def definitions() -> list[Path]:
    return sorted(_shipped("grc").glob("*.block.yml"))


def examples() -> list[Path]:
    folder = _shipped("examples")
    return sorted(file for file in (*folder.iterdir(), *folder.glob("modems/*")) if file.is_file())


def _shipped(name: str) -> Path:
    """A folder that is installed into the package, and in a checkout lies at its top."""
    package = Path(ionosim.__file__).parent
    return package / name if (package / name).is_dir() else package.parents[1] / name


def user_folder(version: str) -> Path:
    """Where this version of GRC looks for a user's own blocks."""
    numbers = tuple(int(part) for part in version.lstrip("v").split(".")[:3] if part.isdigit())
    if folder := os.environ.get("GRC_HIER_PATH"):
        return Path(folder)
    older = Path.home() / ".grc_gnuradio"
    newer = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "gnuradio"
    # GRC reads the older one only until the newer exists, so making that would hide its blocks.
    if numbers < (3, 10, 11) or (older.exists() and not newer.exists()):
        return older
    return newer


def search_path(found: Probe) -> list[Path]:
    listed = f"{os.environ.get('GRC_BLOCKS_PATH', '')}:{found.folders}".split(":")
    standard = [user_folder(found.version), Path(found.prefix, "share/gnuradio/grc/blocks")]
    return [*standard, *(Path(folder).expanduser() for folder in listed if folder)]
