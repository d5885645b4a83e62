"""Radios and sound cards with no hardware, under the real drivers. None is searched for."""

import contextlib
import hashlib
import os
import re
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path

SOURCES = Path(__file__).with_name("radios")
BUILT = Path(__file__).resolve().parents[2] / "build/stand-ins"
LIBRARIES = {"paced": "-lSoapySDR", "usrp": "-luhd", "hackrf": "-pthread"}


def refusals():
    """An override that throws, for each pure virtual method of the installed multi_usrp."""
    header = Path("/usr/include/uhd/usrp/multi_usrp.hpp").read_text()
    code = re.sub(r"//.*|/\*(?s:.*?)\*/", "", header)
    for head, parameters, const in re.findall(
        r"virtual\s([^;{}~(]+)\(([^;{}]*)\)\s*(const)?\s*=\s*0;", code
    ):
        bare = re.sub(r"\s*=(?:[^,(]|\([^)]*\))*", "", parameters)
        refusal = f'throw std::runtime_error("{head.split()[-1]}");'
        yield f"{head}({bare}) {const} override {{ {refusal} }}"


def library(name):
    """In a folder of its own, which is kept until the sources change."""
    texts = [(SOURCES / file).read_bytes() for file in (f"{name}.cpp", "converters.hpp")]
    built = BUILT / hashlib.sha256(b"".join(texts)).hexdigest()[:12] / f"lib{name}.so"
    if not built.exists():
        built.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=BUILT) as folder:
            if name == "usrp":
                Path(folder, "refusals.inc").write_text("\n".join(refusals()))
            flags = ["-std=c++17", "-shared", "-fPIC", "-Wall", "-Werror", f"-I{folder}"]
            output = Path(folder, built.name)
            command = ["g++", SOURCES / f"{name}.cpp", *flags, LIBRARIES[name], "-o", output]
            subprocess.run(command, check=True)
            output.replace(built)
    return built


def radio_environment(name, log):
    """In which a process finds this stand-in, and loads no other driver."""
    built = library(name)
    drivers = built.parent
    if name == "hackrf":
        (drivers := drivers / "drivers").mkdir(exist_ok=True)
        [real] = Path("/usr/lib").glob("*/SoapySDR/modules0.8/libHackRFSupport.so")
        with contextlib.suppress(FileExistsError):
            (drivers / real.name).symlink_to(real)
    if name == "usrp":
        drivers = BUILT / "none"
    own = {"SOAPY_SDR_ROOT": drivers, "SOAPY_SDR_PLUGIN_PATH": drivers, "RADIO_LOG": log}
    if name != "paced":
        own["LD_PRELOAD"] = built
    return os.environ | {key: str(value) for key, value in own.items()}


def events(log):
    """The values of each name in a stand-in's log."""
    found = defaultdict(list)
    for line in Path(log).read_text().splitlines() if Path(log).exists() else ():
        name, value = line.split()
        found[name].append(float(value))
    return found


@contextlib.contextmanager
def sound_server(*cards, rate=48000):
    """A PulseAudio with no devices. Gives its process, and the environment of its clients."""
    with tempfile.TemporaryDirectory() as folder:
        modules = [f"module-native-protocol-unix socket={folder}/native auth-anonymous=1"]
        layout = f"rate={rate} channels=1 format=float32le norewinds=1"
        modules += [f"module-null-sink sink_name={card} {layout}" for card in cards]
        own = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "PULSE_RUNTIME_PATH"), folder)
        command = ["pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no"]
        command += [word for module in modules for word in ("-L", module)]
        clients = os.environ | {"PULSE_SERVER": f"unix:{folder}/native"}
        with subprocess.Popen(command, env=os.environ | own, stderr=subprocess.DEVNULL) as server:
            try:
                while subprocess.run(
                    ["pactl", "info"], env=clients, capture_output=True
                ).returncode:
                    assert server.poll() is None, "pulseaudio does not start"
                    time.sleep(0.05)
                yield server, clients
            finally:
                server.kill()


@contextlib.contextmanager
def loopback_alone():
    """A network namespace. Gives the words that run a command in it."""
    script = "ip link set lo up && echo up && exec cat"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
    with subprocess.Popen(["unshare", *as_root, "--net", "sh", "-c", script], **pipes) as holder:
        assert holder.stdout.readline() == b"up\n", "this machine allows no network namespace"
        user = ["--user", "--preserve-credentials"] if as_root else []
        yield ["nsenter", f"--target={holder.pid}", *user, "--net"]
