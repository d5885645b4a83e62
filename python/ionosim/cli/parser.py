"""An argument parser with a short help, names in any case, and errors of one line."""

import argparse
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

from ionosim.cli.guide import GUIDES, Guide
from ionosim.errors import IonosimError, close_names, shown, unknown

_NUMBERS = "Numbers take units, as in 30kHz, 70ms, 20dBW or 5%%. Defaults are in brackets."


class UnknownFlag(IonosimError):
    """A flag that a command does not have, and none like it."""

    def __init__(self, flag: str, command: str) -> None:
        super().__init__(f"unknown flag {shown(flag)}; see '{command} --help'")
        self.flag = flag


class Parser(argparse.ArgumentParser):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(allow_abbrev=False, **kwargs)
        # So that -5dB and -1e3 are values, as -5 is.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf$)")
        self.guide = GUIDES.get(self.prog.partition(" ")[2], Guide({}))
        self.add_argument("--help-all", action=_HelpAll, nargs=0, help=argparse.SUPPRESS)

    @property
    def flags(self) -> dict[str, argparse.Action]:
        return {name: to for name, to in self._option_string_actions.items() if name[:2] == "--"}

    @property
    def arguments(self) -> list[argparse.Action]:
        return self._get_positional_actions()

    @property
    def commands(self) -> dict[str, "Parser"]:
        """The parsers of the word that comes next, if one must."""
        groups = (to for to in self._actions if isinstance(to, argparse._SubParsersAction))
        return {name: parser for group in groups for name, parser in group.choices.items()}

    def family(self) -> Iterator["Parser"]:
        """This parser and all below it."""
        yield self
        for parser in self.commands.values():
            yield from parser.family()

    def error(self, message: str) -> NoReturn:
        raise IonosimError(f"{message} (see '{self.prog} --help')")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        words = self._spelled(sys.argv[1:] if args is None else args)
        if self.commands and not words:
            words = ["--help"]
        if self.commands and not words[0].startswith("-"):
            if words[0].lower() not in self.commands:
                kind = "link" if self.prog.endswith(" link") else "command"
                raise unknown(kind, words[0], self.commands, f"see '{self.prog} --help'")
            words[0] = words[0].lower()
        return super().parse_known_args(words, namespace)

    def _spelled(self, words: Sequence[str]) -> list[str]:
        """With --Doppler_Spread as --doppler-spread. Raises at a flag that is not ours."""
        spelled, flags = list(words), self.flags
        for index, word in enumerate(words):
            if word == "--" or (self.commands and not word.startswith("-")):
                break
            typed, equals, value = word.partition("=")
            if not typed.startswith("--") or typed in flags:
                continue
            flag = typed.lower().replace("_", "-")
            if flag in flags:
                spelled[index] = flag + equals + value
            elif " " not in word:  # with a space, argparse takes it for a value
                close = close_names(flag, flags)
                raise unknown("flag", typed, flags) if close else UnknownFlag(flag, self.prog)
        return spelled

    def format_help(self) -> str:
        """The examples, the arguments and the main flags."""
        if not self.guide.main_flags:
            return self.format_whole_help()
        flags, formatter = self.flags, self._formatter()
        _add_section(formatter, "arguments", self.arguments)
        main = [flags[f"--{name}"] for name in self.guide.main_flags.split()]
        _add_section(formatter, "main flags", main)
        formatter.add_text(f"{_NUMBERS} '%(prog)s --help-all' shows every flag.")
        return self._opening() + formatter.format_help()

    def format_whole_help(self) -> str:
        formatter = self._formatter()
        for group in self._action_groups:
            title = "arguments" if group is self._positionals else group.title
            _add_section(formatter, title, group._group_actions, group.description)
        formatter.add_text(self.epilog)
        if self.guide.main_flags:
            formatter.add_text(f"{_NUMBERS} '%(prog)s --help' is a short form of this.")
        return self._opening() + formatter.format_help()

    def _formatter(self) -> argparse.HelpFormatter:
        return argparse.HelpFormatter(self.prog, max_help_position=28)

    def _opening(self) -> str:
        """The usage, the description and the examples, which argparse must not wrap."""
        formatter = self._formatter()
        arguments = [to for to in self._actions if not to.option_strings or to.required]
        formatter.add_usage(None, arguments, [])
        usage = formatter.format_help().strip() + ("" if self.commands else " [FLAG ...]")
        return "".join(
            f"{part}\n\n" for part in (usage, self.description, self._examples()) if part
        )

    def _examples(self) -> str:
        lines = ["examples:"]
        for purpose, arguments in self.guide.examples.items():
            lines += [f"  # {purpose}", _wrapped_command(f"ionosim {arguments}")]
        return "\n".join(lines) if self.guide.examples else ""


class _HelpAll(argparse.Action):
    def __call__(self, parser: Any, *_: Any, **__: Any) -> None:
        print(parser.format_whole_help(), end="")
        parser.exit()


def _add_section(
    formatter: argparse.HelpFormatter,
    title: str | None,
    actions: Sequence[argparse.Action],
    description: str | None = None,
) -> None:
    formatter.start_section(title)
    formatter.add_text(description)
    formatter.add_arguments(actions)
    formatter.end_section()


def _wrapped_command(command: str) -> str:
    """Broken before flags, so that it can still be pasted into a shell."""
    width = shutil.get_terminal_size().columns - 4
    lines = [" "]
    for part in re.findall(r"(?:--)?(?:'[^']*'|(?! --).)+", command):
        if len(lines[-1]) + len(part) > width and lines[-1].strip():
            lines.append("     ")
        lines[-1] += " " + part.strip()
    return " \\\n".join(lines)
