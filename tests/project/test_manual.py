"""The manual as a site, and the links and commands that stand in it."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from ionosim.cli import make_parser

ROOT = Path(__file__).resolve().parents[2]
OUTSIDE_THE_SITE = [ROOT / "README.md", ROOT / "CONTRIBUTING.md"]
PAGES = sorted((ROOT / "docs").rglob("*.md"))


def test_the_site_builds_with_no_broken_link_and_loads_nothing_from_other_hosts(tmp_path):
    """mkdocs.yml makes a warning of each broken link or anchor, and of a page that is left out."""
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    assert "Watterson" in (tmp_path / "search/search_index.json").read_text()
    assert not re.search(r'(src|<link[^>]*href)="(http|//)', (tmp_path / "index.html").read_text())


def test_the_pages_that_the_readme_and_the_code_name_exist():
    linked = {
        name for page in OUTSIDE_THE_SITE for name in re.findall(r"\]\(([^)#]+)", page.read_text())
    }
    sources = [file for top in ("python", "benchmarks") for file in (ROOT / top).rglob("*.py")]
    cited = {name for file in sources for name in re.findall(r"docs/[\w/-]+\.md", file.read_text())}
    assert linked
    assert [name for name in linked | cited if not (ROOT / name).is_file()] == []


def test_each_picture_is_shown():
    text = "".join(page.read_text() for page in PAGES)
    assert [file for file in (ROOT / "docs").rglob("*.png") if f"{file.name})" not in text] == []


def test_the_commands_of_every_page_have_only_flags_that_exist():
    parser = make_parser([])
    pages = [page for page in PAGES if page.stem != "link-models"]  # which has a test of its own
    text = "".join(page.read_text() for page in pages).replace("\\\n", "")
    blocks = re.findall(r"```sh\n(.*?)```", text, re.DOTALL)
    lines = [line for block in blocks for line in block.splitlines() if line.startswith("ionosim ")]
    assert len(lines) > 50
    for line in lines:
        words = [*shlex.split(line, comments=True), "|"]
        assert parser.parse_args(words[1 : words.index("|")]).run
