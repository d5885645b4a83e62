"""Write all that follows from the code: GRC's blocks, the keywords' types, and parts of the manual.

Those parts are the tables of keywords and the API reference. A test checks that all are current.
"""

from pathlib import Path

import api_reference
import grc_dialogs
import keyword_tables
import keyword_types

ROOT = Path(__file__).resolve().parents[1]


def files() -> dict[Path, str]:
    blocks = {
        ROOT / f"grc/ionosim_{block.name}.block.yml": block.to_yaml()
        for block in grc_dialogs.BLOCKS
    }
    pages = {
        page: keyword_tables.filled(page.read_text(encoding="utf-8"))
        for page in (ROOT / "docs").glob("*.md")
    }
    pages |= {
        ROOT / "docs" / name: api_reference.page_text(page)
        for name, page in api_reference.PAGES.items()
    }
    return (
        blocks | pages | {ROOT / "python/ionosim/config/typed_keywords.py": keyword_types.module()}
    )


if __name__ == "__main__":
    for path, text in files().items():
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            path.write_text(text, encoding="utf-8")
