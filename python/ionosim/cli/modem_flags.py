"""The flags that name modems, for `ber` and `conform`."""

import argparse
import ast
import contextlib
import copy
import functools
import importlib
import inspect
import re
import runpy
import shlex
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ionosim.ber import burst, custom, modems, sources
from ionosim.ber.isolation import with_place
from ionosim.ber.modem import FRAME_BYTES, Modem
from ionosim.ber.recording import RecordingModem
from ionosim.cli import common
from ionosim.config.fields import Switch
from ionosim.errors import IonosimError, ParameterError, warn

MakeModem = Callable[[Mapping[str, Any]], Modem | None]
"""From settings by name, of which it takes those that it knows; None if it has no such mode."""

_REFERENCE = (modems.SYMBOL_RATE, modems.CSI, modems.COMBINING)
_OF_BITS = (custom.BURST_BITS, custom.GUARD_BITS)
_OWN = (FRAME_BYTES, burst.NOISE_BEFORE, burst.NOISE_AFTER, burst.TIMEOUT)
_ONLY_WARNED_OF = ("rate", "format", "guard_bits", "timeout")
"""Release 0.1.0 accepted these beside any modem."""
_PLACEHOLDER = re.compile(r"\{(\w+)\}")


def add_to(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("modems", "--modem and --commands may be repeated.")
    group.add_argument(
        "--modem",
        nargs="+",
        action="append",
        default=[],
        metavar="MODEM",
        help=f"TX.grc RX.grc, your FILE.py, or one of ours: {', '.join(modems.NAME.options)}",
    )
    group.add_argument(
        "--commands",
        nargs=2,
        action="append",
        default=[],
        metavar=("TX", "RX"),
        help="a transmitter and a receiver program, on pipes or on the files {in} and {out}",
    )
    group.add_argument(
        "--recording", type=Path, metavar="FILE", help="a clean transmission, for --decoder"
    )
    group.add_argument(
        "--decoder", metavar="CMD", help="a command that prints the text that it reads in {in}"
    )
    group.add_argument(
        "--expect",
        action="append",
        default=[],
        metavar="REGEX",
        help="the text of a good frame; once for each frame",
    )
    group.add_argument("--rate", metavar="S/s", help="your modem's sample rate, if it does not say")
    group.add_argument(
        "--ports", help="what a .grc transmitter takes: unpacked, packed, tagged, pdu (auto)"
    )
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of the .grc files or of FILE.py's function, or {NAME} in the commands",
    )
    group.add_argument(
        "--name", action="append", default=[], help="each modem's name in the results"
    )
    common.add_flags(parser, "modem", (*_REFERENCE, custom.FORMAT, *_OF_BITS, *_OWN))


def named_files(options: argparse.Namespace) -> list[Path]:
    words = [word for words in options.modem for word in words]
    return [*map(Path, words), *filter(None, [options.recording])]


def makers(options: argparse.Namespace) -> list[MakeModem]:
    """Those of --modem first, then those of --commands, then the recording."""
    found = [functools.partial(make, what, options) for make, what in _kinds(options)]
    kinds = {maker.func for maker in found}
    if bool(options.recording) != bool(options.decoder) or (options.decoder and not options.expect):
        raise IonosimError("--recording, --decoder and --expect go together")
    _check_flags(options, kinds)
    if options.name and len(options.name) != len(found):
        raise IonosimError(f"give --name once for each of the {len(found)} modems")
    return list(found)


def _check_flags(options: argparse.Namespace, kinds: set[Any]) -> None:
    """That each flag is for one of these kinds of modem."""
    of_text = {_recording, _commands} if options.expect else {_recording}
    own = {_script, _blocks, _commands, _recording}
    for flags, users, where in (
        ("symbol_rate csi combining", {_reference}, "the reference modems"),
        ("format expect", {_commands, _recording}, "--commands and --recording"),
        ("rate", own - {_script}, "--commands, --recording and .grc files"),
        ("ports", {_blocks}, ".grc files"),
        ("noise_before noise_after set timeout", own, "modems of your own"),
        ("guard_bits", own - of_text, "modems of your own that are given bits"),
        ("burst_bits", {_reference, *own} - of_text, "modems that are given bits"),
    ):
        for flag in flags.split():
            if not getattr(options, flag) or kinds & users:
                continue
            text = f"{common.flag_of(flag)} is only for {where}"
            if flag not in _ONLY_WARNED_OF:
                raise IonosimError(text)
            warn(f"{text}, and has no effect")


def _kinds(options: argparse.Namespace) -> Iterator[tuple[Callable[..., Modem | None], Any]]:
    for words in options.modem:
        if any(word.lower().endswith(".grc") for word in words):
            if len(words) != 2 or not all(word.lower().endswith(".grc") for word in words):
                raise IonosimError(
                    "--modem takes two .grc files: the transmitter, then the receiver"
                )
            yield _blocks, words
            continue
        for word in words:
            is_file = word.lower().endswith(".py")
            yield (_script, Path(word)) if is_file else (_reference, modems.NAME.read(word))
    for pair in options.commands:
        yield _commands, pair
    if options.recording:
        yield _recording, options.recording


def _reference(name: str, options: argparse.Namespace, settings: Mapping[str, Any]) -> Modem:
    given: dict[str, Any] = common.given_flags(options, (*_REFERENCE, FRAME_BYTES))
    if "symbol_rate" not in given:
        raise IonosimError("a reference modem needs --symbol-rate")
    others = [word.lower() for words in options.modem for word in words]
    if not modems.is_coherent(name) and any(map(modems.is_coherent, others)):
        given.pop("csi", None)
    modem: Any = modems.reference_modem(name, **given)
    burst_bits = options.burst_bits and custom.BURST_BITS.read(options.burst_bits)
    return _with_settings(replace(modem, burst_bits=burst_bits), {})


def _script(path: Path, options: argparse.Namespace, settings: Mapping[str, Any]) -> Modem | None:
    modem, taken = _load(path), {}
    if callable(modem):
        parameters = inspect.signature(modem).parameters
        takes_all = any(entry.kind == entry.VAR_KEYWORD for entry in parameters.values())
        taken = {name: value for name, value in settings.items() if takes_all or name in parameters}
        taken |= {name: _literal(text) for name, text in _settings(options).items()}
        try:
            modem = modem(**taken)
        except Exception as error:
            raise IonosimError(f"{path}: {with_place(error)}") from None
        if modem is None and settings:
            return None
    elif options.set:
        raise IonosimError(f"for --set, {path} must define a function `modem(**settings)`")
    if not isinstance(modem, Modem):
        raise IonosimError(f"{path} must set `modem = ionosim.ber.CustomModem(...)`")
    modem = copy.copy(modem)
    given = common.given_flags(options, (*_OF_BITS, *_OWN))
    if isinstance(modem, custom.CustomModem):
        modem.configure(**given)
        modem.name = path.stem if modem.name == "custom" else modem.name
        modem.name += "".join(f", {name}={value}" for name, value in taken.items())
    elif given.keys() - {"burst_bits"}:
        raise IonosimError(f"the modem in {path} is no CustomModem: set its options there")
    elif given:
        vars(modem)["burst_bits"] = custom.BURST_BITS.read(given["burst_bits"])
    vars(modem)["files"] = {**modem.files, **sources.of_script(path)}
    return _with_settings(modem, taken)


def _blocks(files: list[str], options: argparse.Namespace, settings: Mapping[str, Any]) -> Modem:
    try:
        module = importlib.import_module("gnuradio.ionosim.grc_files")
    except ImportError as error:
        raise IonosimError(f"a modem in .grc files needs GNU Radio: {error}") from None
    return module.grc_modem(
        *files,
        options.rate,
        parameters=_settings(options),
        optional_parameters=settings,
        ports=options.ports or "auto",
        **common.given_flags(options, (*_OF_BITS, *_OWN)),
    )


def _commands(pair: list[str], options: argparse.Namespace, settings: Mapping[str, Any]) -> Modem:
    transmit, receive = _filled(pair, options, settings)
    given: dict[str, Any] = common.given_flags(options, (custom.FORMAT, *_OWN))
    modem: Modem
    if options.expect:
        modem = RecordingModem(
            transmit, receive, options.expect, options.rate, is_command=True, **given
        )
    elif options.rate is None and given.get("format", "").lower() != "wav":
        raise IonosimError("--commands needs --rate, the rate of their samples, or --format wav")
    else:
        given |= common.given_flags(options, _OF_BITS)
        modem = custom.CommandModem(transmit, receive, options.rate, **given)
    return _with_settings(modem, _named_in(pair, settings))


def _recording(path: Path, options: argparse.Namespace, settings: Mapping[str, Any]) -> Modem:
    [decoder] = _filled([options.decoder], options, settings)
    given: dict[str, Any] = common.given_flags(options, (custom.FORMAT, *_OWN))
    modem = RecordingModem(path, decoder, options.expect, options.rate, **given)
    return _with_settings(modem, _named_in([options.decoder], settings))


def _with_settings(modem: Modem, settings: Mapping[str, Any]) -> Modem:
    vars(modem)["settings"] = settings
    return modem


def _named_in(commands: list[str], settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: settings[name] for name in settings if f"{{{name}}}" in " ".join(commands)}


def _literal(text: str) -> Any:
    """True or false in any spelling; a number, list or the like as in Python; or else the text."""
    with contextlib.suppress(ParameterError):
        return Switch("", "").read(text)
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text


def _settings(options: argparse.Namespace) -> dict[str, str]:
    for entry in options.set:
        if not re.match(r"[\w.]+=", entry):
            raise IonosimError(f"--set takes NAME=VALUE, not {entry!r}")
    return dict(entry.split("=", 1) for entry in options.set)


def _filled(
    commands: list[str], options: argparse.Namespace, settings: Mapping[str, Any]
) -> list[str]:
    """With each {NAME} replaced by its setting, which stays within its argument."""
    given = _settings(options)
    for name in given.keys() - _named_in(commands, given).keys():
        raise IonosimError(f"--set {name}: no command has {{{name}}}")
    values = dict(settings) | given

    def fill(word: str) -> str:
        return _PLACEHOLDER.sub(lambda match: str(values.get(match[1], match[0])), word)

    return [
        command if fill(command) == command else shlex.join(map(fill, shlex.split(command)))
        for command in commands
    ]


def _load(path: Path) -> Any:
    path.stat()
    folder = str(path.resolve().parent)
    sys.path.insert(0, folder)
    try:
        return runpy.run_path(str(path), run_name="ionosim_user_modem").get("modem")
    except Exception as error:
        said = with_place(error)
        raise IonosimError(said if said.startswith(f"{path},") else f"{path}: {said}") from None
    finally:
        # Kept for imports within its functions, but last, where it hides no library from us.
        if folder in sys.path:
            sys.path.remove(folder)
        sys.path.append(folder)
