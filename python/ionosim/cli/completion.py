"""ionosim completion: a script that lets a shell complete the commands, flags and names.

The scripts hold all the words, since starting Python at each Tab would take a second.
"""

import argparse
from collections.abc import Iterator, Sequence
from typing import Any

from ionosim import cli
from ionosim.ber import modems
from ionosim.cli.parser import Parser
from ionosim.config import keyword_table
from ionosim.config.fields import by_name
from ionosim.config.scenario import preset_names
from ionosim.conform.table import table_names

_FILES = "FILE"
"""Among the words that are offered, it stands for the names of files."""

_BASH = """
_ionosim() {
    local word=${COMP_WORDS[COMP_CWORD]#=} command=ionosim last= earlier offers
    for earlier in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ $(_ionosim_offers "$command $earlier" --) == FILE ]] || command+=" $earlier"
        [[ $earlier == = ]] || last=$earlier
    done
    [[ $command != *" $last" ]] || last=
    [[ $word != -* ]] || last=--
    offers=$(_ionosim_offers "$command" "$last")
    COMPREPLY=($(compgen -W "${offers%FILE}" -- "$word"))
    if [[ $offers == *FILE ]]; then
        compopt -o filenames 2>/dev/null
        while IFS= read -r earlier; do COMPREPLY+=("$earlier"); done < <(compgen -f -- "$word")
    fi
}
complete -F _ionosim ionosim"""

_ZSH = """
local command=ionosim last= earlier offers
for earlier in "${(@)words[2,CURRENT-1]}"; do
    [[ $(_ionosim_offers "$command $earlier" --) == FILE ]] || command+=" $earlier"
    last=$earlier
done
[[ $command != *" $last" ]] || last=
[[ $PREFIX != -* ]] || last=--
if compset -P '--*='; then last=${IPREFIX%=}; fi
offers=$(_ionosim_offers "$command" "$last")
compadd -- ${=offers%FILE}
[[ $offers != *FILE ]] || _files"""


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "completion",
        help="print the script for your shell's Tab key",
        description="Print a script that makes the Tab key complete commands, flags and names.",
    )
    parser.add_argument("shell", type=str.lower, choices=["bash", "zsh", "fish"])
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    parsers = list(cli.make_parser([]).family())
    if options.shell == "fish":
        print(*(line for parser in parsers for line in _fish_lines(parser)), sep="\n")
    elif options.shell == "zsh":
        print("#compdef ionosim", _lookup_function(parsers), _ZSH, sep="\n")
    else:
        print(_lookup_function(parsers), _BASH, sep="\n")


def _offers(parser: Parser) -> dict[str, Sequence[str]]:
    """By the flag that they follow; "" is for the first argument. After others come files."""
    first = list(parser.commands) or {
        "ionosim presets": preset_names(),
        "ionosim conform": [*table_names(), _FILES],
    }.get(parser.prog)
    by_flag = {
        "--preset": preset_names(),
        "--modem": [*modems.NAME.options, _FILES],
        "--sweep": list(keyword_table.fields_with(None) | by_name(keyword_table.link_fields())),
    }
    offers = {"": first or next((to.choices for to in parser.arguments), None)}
    for flag, action in parser.flags.items():
        offers[flag] = by_flag.get(flag) or action.choices or getattr(action, "suggestions", ())
    return {flag: list(words) for flag, words in offers.items() if words}


def _lookup_function(parsers: Sequence[Parser]) -> str:
    """For bash and zsh. It takes a command and a key of `_offers`, or -- for the flags."""
    lines = [
        f'        "{parser.prog}:{key}") echo "{" ".join(words)}" ;;'
        for parser in parsers
        for key, words in {"--": list(parser.flags), **_offers(parser)}.items()
    ]
    opening = ["_ionosim_offers() {", '    case "$1:$2" in']
    return "\n".join([*opening, *lines, f"        *) echo {_FILES} ;;", "    esac", "}"])


def _fish_lines(parser: Parser) -> Iterator[str]:
    tests = [f"__fish_seen_subcommand_from {word}" for word in parser.prog.split()[1:]]
    if parser.commands:
        tests.append(f"not __fish_seen_subcommand_from {' '.join(parser.commands)}")
    start, offers = f"complete -c ionosim -n '{'; and '.join(tests)}'", _offers(parser)

    def values(words: Sequence[str]) -> str:
        no_files = "" if _FILES in words else " -f"
        return f"{no_files} -a '{' '.join(word for word in words if word != _FILES)}'"

    if "" in offers:
        yield start + values(offers[""])
    for flag, action in parser.flags.items():
        takes_value = "" if action.nargs in (0, "?") else " -r"
        yield f"{start} -l {flag[2:]}{takes_value}{values(offers[flag]) if flag in offers else ''}"
