"""ionosim plot: the picture of a channel."""

import argparse
from pathlib import Path
from typing import Any

from ionosim.analysis import channel_view
from ionosim.cli import common
from ionosim.config.settings import Settings
from ionosim.io.output import whole_file
from ionosim.plots import picture
from ionosim.stages import interference
from ionosim.stages.chain import Chain

_FIELDS = (channel_view.SPAN, channel_view.BANDWIDTH)


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "plot", "draw a channel over time and frequency", run)
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        type=Path,
        default=Path("channel.png"),
        help="PNG, SVG or PDF (channel.png)",
    )
    parser.add_argument("--rate", metavar="S/s", default="48k", help="the sample rate (48k)")
    common.add_flags(parser, "picture", _FIELDS)
    common.add_channel_flags(parser)


def run(options: argparse.Namespace) -> None:
    keywords: dict[str, Any] = common.channel_keywords(options)
    picture.check(options.file)
    audio = interference.is_for_audio(Settings().changed(keywords).values)
    chain = Chain(options.rate, audio=audio, **keywords)
    view = channel_view.ChannelView.ahead_of(chain, **common.given_flags(options, _FIELDS))
    with whole_file(options.file, common.named_files(keywords)) as stream:
        stream.write(picture.render("channel", view, options.file))
    if options.json:
        figures = [figure._asdict() for figure in view.statistics.figures()]
        common.print_json({"file": str(options.file), "seed": chain.seed, "figures": figures})
    common.note(f"{options.file}: seed {chain.seed}")
