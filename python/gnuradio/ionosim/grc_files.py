"""Two hierarchical blocks, in the .grc files that GRC saves, as a modem for a sweep."""

import importlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from gnuradio.ionosim.block_modem import BlockModem

from ionosim._util.files import read_text
from ionosim.ber.isolation import isolated_call
from ionosim.errors import IonosimError, located

_LARGEST_FILE = 2**24
_RATE_NAMES = ("samp_rate", "sample_rate")
_TIME_TO_BUILD = 120.0


@dataclass(frozen=True)
class HierBlock:
    """Calling it makes a new block. It holds the generated code, so it can travel to a cluster."""

    name: str
    modules: dict[str, str]
    settings: dict[str, Any]
    """Those that it took."""
    message_ports: dict[str, list[str]]
    """Under "in" and "out"."""
    byte_streams: frozenset[str]
    """Of "in" and "out", those whose first stream port carries bytes."""
    length_tags: tuple[str, ...]

    @classmethod
    def from_file(
        cls, path: Path, given: Mapping[str, Any], optional: Mapping[str, Any]
    ) -> "HierBlock":
        """The `given` settings go to its Parameters and Variables, the others only to the first."""
        document = _read(path)
        blocks = [b for b in document["blocks"] if b["states"].get("state") in (True, "enabled")]
        messages, streams, settings = {}, set(), {}
        for side, kind in (("in", "pad_source"), ("out", "pad_sink")):
            pads = [block for block in blocks if block["id"] == kind]
            pads.sort(key=lambda pad: pad["states"].get("coordinate", [0, 0])[::-1])
            ports = [pad["parameters"] for pad in pads]
            messages[side] = [port["label"] for port in ports if port["type"] == "message"]
            if [port["type"] for port in ports if port["type"] != "message"][:1] == ["byte"]:
                streams.add(side)
        for block in blocks:
            if block["id"].startswith("blocks_throttle"):  # it would only slow the sweep down
                block["states"]["state"] = "bypassed"
            values = {"parameter": {**optional, **given}, "variable": given}.get(block["id"], {})
            if (name := block["name"]) in values:
                settings[name] = value = values[name]
                block["parameters"]["value"] = value if isinstance(value, str) else repr(value)
        name = document["options"]["parameters"]["id"]
        modules = _generated(path, document)
        return cls(name, modules, settings, messages, frozenset(streams), _length_tags(blocks))

    def __call__(self) -> Any:
        return self.block_class()()

    def sample_rate(self) -> float | None:
        block = self()
        return next((float(vars(block)[name]) for name in _RATE_NAMES if name in vars(block)), None)

    def block_class(self) -> Any:
        """Imported anew and then forgotten, as the other end's modules may have the same names."""
        with tempfile.TemporaryDirectory() as folder:
            for name, code in self.modules.items():
                Path(folder, f"{name}.py").write_text(code, encoding="utf-8")
            hidden = {name: sys.modules.pop(name) for name in self.modules if name in sys.modules}
            sys.path.insert(0, folder)
            try:
                return getattr(importlib.import_module(self.name), self.name)
            finally:
                sys.path.remove(folder)
                for name in self.modules:
                    sys.modules.pop(name, None)
                sys.modules.update(hidden)


def grc_modem(
    transmitter: str | Path,
    receiver: str | Path,
    sample_rate: float | None = None,
    *,
    parameters: Mapping[str, Any] | None = None,
    optional_parameters: Mapping[str, Any] | None = None,
    ports: str = "auto",
    **options: Any,
) -> BlockModem:
    """Makes a modem from two hierarchical blocks that were drawn in GRC. See docs/modems.md.

    Args:
        transmitter: The .grc file that turns bytes or PDUs into samples.
        receiver: The .grc file that turns the samples back into bytes or PDUs.
        sample_rate: Samples per second; unset is the transmitter's `samp_rate`.
        parameters: Values for the files' Parameters and Variables. Text is read as if it were typed
            into GRC. A name goes to both files, or with "tx." or "rx." before it to one.
        optional_parameters: Further values, each of which is used only if a file has that
            Parameter.
        ports: What the transmitter takes, as for `BlockModem`.
        **options: Those of `BlockModem`.

    Returns:
        A `BlockModem`.

    Raises:
        IonosimError: If a file cannot be used, or neither file has one of the `parameters`.
    """
    paths, given = (Path(transmitter), Path(receiver)), dict(parameters or {})
    ends, unused = [], set(given)
    for path, prefix in zip(paths, ("tx.", "rx."), strict=True):
        own = given | {
            key.removeprefix(prefix): given[key] for key in given if key.startswith(prefix)
        }
        ends.append(block := HierBlock.from_file(path, own, optional_parameters or {}))
        unused -= {*block.settings, *(prefix + key for key in block.settings)}
        try:  # in this process, so that no realisation has to import its libraries again
            block.block_class()
        except Exception as error:
            raise IonosimError(f"{path} cannot be imported: {error!r}") from None
    if unused:
        raise IonosimError(f"neither file has a Parameter or Variable named {min(unused)}")
    sender, listener = ends
    if "in" not in sender.byte_streams:
        if not sender.message_ports["in"]:
            raise IonosimError(f"{paths[0]} takes neither bytes nor PDUs: is it the transmitter?")
        ports, options["pdu_in"] = "pdu", sender.message_ports["in"][0]
    if "out" not in listener.byte_streams:
        if not listener.message_ports["out"]:
            raise IonosimError(f"{paths[1]} gives neither bytes nor PDUs: is it the receiver?")
        options["pdu_out"] = listener.message_ports["out"][0]
    rates = [_own_rate(path, block) for path, block in zip(paths, ends, strict=True)]
    if sample_rate is None and all(rates) and rates[0] != rates[1]:
        raise IonosimError(
            f"samp_rate is {rates[0]:g} in {paths[0]}, but {rates[1]:g} in {paths[1]}: "
            "make them equal, or give the sample rate (--rate)"
        )
    if not (sample_rate := sample_rate or rates[0]):
        raise IonosimError(
            f"{paths[0]} has no samp_rate: add that variable, or give the sample rate (--rate)"
        )
    name = f"{paths[0].stem} + {paths[1].stem}"
    taken = sender.settings | listener.settings | given
    taken = {
        key: value for key, value in taken.items() if not {f"tx.{key}", f"rx.{key}"} & {*given}
    }
    options.setdefault("name", name + "".join(f", {k}={v}" for k, v in taken.items()))
    options.setdefault("length_tag", sender.length_tags)
    modem = BlockModem(sender, listener, sample_rate, ports=ports, **options)
    modem.settings = taken
    modem.files = {"the transmitter's file": paths[0], "the receiver's file": paths[1]}
    return modem


def _read(path: Path) -> dict[str, Any]:
    with located(str(path)):
        text = read_text(path, _LARGEST_FILE)
    try:
        document = yaml.safe_load(text)
        kind = document["options"]["parameters"]["generate_options"]
        if not all(block.keys() >= {"id", "parameters", "states"} for block in document["blocks"]):
            raise KeyError
    except (yaml.YAMLError, LookupError, TypeError, AttributeError):
        raise IonosimError(f"{path} is no flowgraph of GRC 3.8 or later") from None
    if kind != "hb":
        raise IonosimError(
            f"{path} must be a hierarchical block without a GUI: in its Options set Generate "
            "Options to Hier Block, and give it a Pad Source and a Pad Sink"
        )
    return document


def _generated(path: Path, document: dict[str, Any]) -> dict[str, str]:
    """The code of each module that grcc makes of it."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, path.name)
        copy.write_text(yaml.safe_dump(document), encoding="utf-8")
        beside = str(path.resolve().parent)
        paths = filter(None, (os.environ.get("PYTHONPATH"), beside))
        done = subprocess.run(
            [
                sys.executable,
                "-c",
                "from gnuradio.grc.compiler import main; main()",
                "-o",
                folder,
                copy,
            ],
            capture_output=True,
            text=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            timeout=_TIME_TO_BUILD,
        )
        modules = {
            file.stem: file.read_text(encoding="utf-8") for file in Path(folder).glob("*.py")
        }
    if done.returncode or not modules:
        said = done.stdout.partition("Load Error")[2] or done.stderr
        said = " ".join(said.replace(str(copy), "").replace("*", "").split()).lstrip(": ")
        raise IonosimError(f"GRC cannot generate {path}: {said[:400]}")
    sys.path.append(beside)
    return modules


def _length_tags(blocks: list[dict[str, Any]]) -> tuple[str, ...]:
    """The usual keys, and those that the file names for a length tag, itself or by a variable."""
    values = {block["name"]: block["parameters"].get("value") for block in blocks}
    keys = ["packet_len", "length"]
    for block in blocks:
        for name, text in block["parameters"].items():
            if "len" in name.lower() and ("tag" in name.lower() or "key" in name.lower()):
                keys.append(str(values.get(text) or text).strip("'\""))
    return tuple(dict.fromkeys(filter(None, keys)))


def _own_rate(path: Path, block: HierBlock) -> float | None:
    try:
        return isolated_call(block.sample_rate, _TIME_TO_BUILD)
    except IonosimError as error:
        raise IonosimError(f"{path}: {error}") from None
