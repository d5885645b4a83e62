"""The definitions of the blocks for GNU Radio Companion."""

from grc_dialogs import channels, links, medium_wave, receivers

BLOCKS = [*channels.BLOCKS, *links.BLOCKS, *medium_wave.BLOCKS, *receivers.BLOCKS]
