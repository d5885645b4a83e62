"""Runs the code blocks of a page of the manual in order, as its reader would.

Run this file with some pages to put the present output and pictures into them.
"""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from stand_ins import radio_environment, sound_server

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs/tutorials").glob("*.md"))]
BLOCK = re.compile(
    r"(?:<!-- (?P<mark>[a-z ]+) -->\n\n)?```(?P<language>\w*)\n(?P<code>.*?)```\n"
    r"(?:\n```text\n(?P<output>.*?)```\n)?",
    re.DOTALL,
)
PROGRESS = re.compile(r"(\r[^\r\n]*\d%\|[^|]*\| [\d:]+<[\d:?]+ *)+\n?")
READY = "Ctrl-C"
"""A command that keeps running has started once it says how to stop it."""
PATIENCE = 200


@dataclass
class Step:
    block: re.Match
    printed: str


def run_page(page, folder):
    """The steps, each with what it printed. Raises if one fails."""
    for name in ("dev", "examples", ".venv"):  # the README's reader stands in the checkout
        if page.name == "README.md":
            (folder / name).symlink_to(ROOT / name)
    text = page.read_text()
    with contextlib.ExitStack() as running:
        environment = os.environ | {
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
            "PYTHONUNBUFFERED": "1",
        }
        if "ionosim stations" in text:
            environment["PULSE_SERVER"] = running.enter_context(sound_server())[1]["PULSE_SERVER"]
        return [
            Step(block, run_block(block, folder, environment, running))
            for block in BLOCK.finditer(text)
        ]


def run_block(block, folder, environment, running):
    code, mark = block["code"], block["mark"]
    # ./dev test is the step of .ci/run that comes before this test; here it need only start.
    code = code.replace("./dev test", "./dev test --collect-only -q tests/project")
    code = code.replace("./dev", str(ROOT / "dev"))
    if "driver=hackrf" in code:
        environment = radio_environment("hackrf", folder / "radio.log") | {
            "PATH": environment["PATH"]
        }
    if mark == "opens a window":
        return until_its_window_opens(code, folder, environment)
    program = {"sh": ["bash", "-e", "-c"], "python": [sys.executable, "-c"]}[block["language"]]
    log = Path(tempfile.mkstemp(dir=folder)[1])
    process = running.enter_context(started([*program, code], folder, environment, log))
    if mark == "keeps running":
        wait_until(lambda: READY in log.read_text(), process, log)
    else:
        assert process.wait(PATIENCE) == 0, f"{code}\n{log.read_text()}"
    printed = PROGRESS.sub("", log.read_bytes().decode(errors="replace"))
    return "".join(f"{line.rstrip()}\n" for line in printed.strip("\n").splitlines())


def until_its_window_opens(code, folder, environment):
    log, title = folder / "window.log", Path(code.split()[-1]).name
    with virtual_screen() as display:
        own = environment | {"DISPLAY": display, "NO_AT_BRIDGE": "1"}
        own["GRC_PREFS_PATH"] = str(folder / "grc.conf")
        with started(["bash", "-e", "-c", code], folder, own, log) as process:
            search = ["xdotool", "search", "--onlyvisible", "--name", title]
            wait_until(
                lambda: subprocess.run(search, env=own, capture_output=True).stdout, process, log
            )
    assert "Missing Block" not in log.read_text()
    assert "Traceback" not in log.read_text()
    return ""


@contextlib.contextmanager
def virtual_screen():
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()


@contextlib.contextmanager
def started(command, folder, environment, log):
    """In a process group of its own, which ends with the context."""
    with log.open("w") as stream:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=stream,
            stderr=stream,
            start_new_session=True,
        )
    try:
        yield process
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGTERM)
            process.wait(PATIENCE)


def wait_until(condition, process, log):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert process.poll() is None, log.read_text()
        assert time.monotonic() < deadline, log.read_text()
        time.sleep(0.2)


def drawn_pictures(page):
    """Those that the page shows, and that one of its commands draws."""
    text = page.read_text()
    return [name for name in re.findall(r"--plot (\S+)", text) if f"]({name})" in text]


def refresh(page):
    with tempfile.TemporaryDirectory() as name:
        text = page.read_text()
        for step in reversed(run_page(page, Path(name))):
            if step.block["output"] is not None:
                start, end = step.block.span("output")
                text = text[:start] + step.printed + text[end:]
        for picture in drawn_pictures(page):
            shutil.copyfile(Path(name, picture), page.with_name(picture))
    page.write_text(text)


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        refresh(Path(argument))
