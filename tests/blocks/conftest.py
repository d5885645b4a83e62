from pathlib import Path

import pytest
from gnuradio import gr
from gnuradio.grc.core.platform import Platform

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def platform():
    """What GRC and grcc both work through. Loading the block library takes seconds."""
    version = gr.major_version(), gr.api_version(), gr.minor_version()
    loaded = Platform(name="GRC", prefs=gr.prefs(), version=gr.version(), version_parts=version)
    loaded.build_library([f"{gr.prefix()}/share/gnuradio/grc/blocks", str(ROOT / "grc")])
    return loaded
