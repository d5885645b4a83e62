"""ionosim doctor: explain the usual install faults."""

import argparse
import shlex
import sys
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

import ionosim
from ionosim.channel import Channel, kernels_in_use
from ionosim.cli import common, companion
from ionosim.config.link_registry import load_failures


@dataclass(frozen=True)
class Finding:
    status: str
    """ok; note, if everything can still be used; or fault."""
    fact: str
    remedy: str = ""


def add_to(commands: Any) -> None:
    common.add_command(commands, "doctor", "check the install and explain its faults", run)


def run(options: argparse.Namespace) -> int:
    findings = list(_examine())
    if options.json:
        common.print_json({"findings": [asdict(finding) for finding in findings]})
    else:
        for finding in findings:
            print(f"{finding.status:6}{finding.fact}")
            if finding.remedy:
                print(f"      -> {finding.remedy}")
    return int(any(finding.status == "fault" for finding in findings))


def _examine() -> Iterator[Finding]:
    Channel(1e3, preset="ccir-poor", snr=10, seed=0).process(np.ones(1000))
    yield Finding(
        "ok",
        f"gr-ionosim {ionosim.__version__} runs with {kernels_in_use()} kernels, "
        f"numpy {np.__version__} and {sys.executable}",
    )
    for failure in load_failures():
        yield Finding("fault", failure, "mend or uninstall its package")
    here = companion.probe(sys.executable)
    python = companion.launcher_python()
    theirs = companion.probe(python) if python else companion.Probe()
    yield gnuradio_finding(here, theirs, python)
    if here.error:
        return
    yield _definitions_finding(here)
    if theirs.error:
        yield Finding(
            "note",
            f"gnuradio-companion starts in {python}, which does not see this install",
            f"start it as: {shlex.join([sys.executable, companion.launcher() or ''])}",
        )


def gnuradio_finding(here: companion.Probe, theirs: companion.Probe, python: str | None) -> Finding:
    if not here.error:
        return Finding("ok", f"GNU Radio {here.version} runs the blocks")
    if here.version:
        fact = f"GNU Radio {here.version} imports, but the blocks do not ({here.error})"
        if "cannot import name 'ionosim'" in here.error:
            folder = shlex.quote(str(Path(ionosim.__file__).parents[1]))
            return Finding("fault", fact, f"run: export PYTHONPATH={folder}")
        return Finding("fault", fact, "reinstall gr-ionosim into this Python")
    absent = "No module named 'gnuradio" in here.error or "cannot import name 'gr'" in here.error
    if absent and theirs.version:
        return Finding(
            "fault",
            f"wrong Python for the blocks: GNU Radio is installed for {python}, not for this one",
            f"install gr-ionosim in a venv made by: {python} -m venv --system-site-packages VENV",
        )
    if absent:
        fact = "GNU Radio is not installed: Channel and the commands work, the blocks do not"
        return Finding("note", fact, "on Debian: apt install gnuradio")
    if here.numpy and not here.numpy.startswith("1."):
        # The system's own numpy, unless it is too old for gr-ionosim, as Ubuntu 22.04's is.
        suits_both = theirs.numpy.startswith(("1.24.", "1.25.", "1.26."))
        wanted = f"numpy=={theirs.numpy}" if suits_both else "numpy<2"
        return Finding(
            "fault",
            f"GNU Radio does not import under numpy {here.numpy}: it was built for numpy 1",
            f"run: {shlex.join([sys.executable, '-m', 'pip', 'install', wanted, 'scipy<1.14'])}",
        )
    return Finding("fault", f"GNU Radio does not import ({here.error})", "reinstall GNU Radio")


def _definitions_finding(found: companion.Probe) -> Finding:
    folders = companion.search_path(found)
    remedy = "run: ionosim install-grc"
    for file in companion.definitions():
        copies = [folder / file.name for folder in folders if (folder / file.name).is_file()]
        if not copies:
            return Finding(
                "note", "the blocks are not on GRC's path, so GRC will not list them", remedy
            )
        for copy in copies:
            if copy.read_bytes() != file.read_bytes():
                return Finding(
                    "fault", f"{copy} is from another version", f"delete it and {remedy}"
                )
    return Finding("ok", "GRC finds the blocks")
