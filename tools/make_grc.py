"""Write grc/*.block.yml, which share most of their fields. A test checks that they are current."""

from pathlib import Path

import grc_channels
import grc_links
import grc_medium_wave
import grc_receivers

BLOCKS = [*grc_channels.BLOCKS, *grc_links.BLOCKS, *grc_medium_wave.BLOCKS, *grc_receivers.BLOCKS]


def definitions() -> dict[Path, str]:
    folder = Path(__file__).resolve().parents[1] / "grc"
    return {folder / f"ionosim_{block.name}.block.yml": block.to_yaml() for block in BLOCKS}


if __name__ == "__main__":
    for path, text in definitions().items():
        path.write_text(text, encoding="utf-8")
