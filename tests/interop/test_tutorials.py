"""Every command and code block of the README and the tutorials, and the output that they show."""

import re

import pytest
from manual_pages import PAGES, drawn_pictures, run_page

pytestmark = pytest.mark.interop
NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
CPU_DIFFERENCES = 0.05
"""GNU Radio's kernels round differently on each kind of CPU, which moves a few errors."""


def words(text):
    return NUMBER.sub("#", text).split()


def assert_alike(printed, shown):
    assert words(printed) == words(shown)
    for found, written in zip(NUMBER.findall(printed), NUMBER.findall(shown), strict=True):
        few = 3 if written.isdigit() else 0
        assert float(found) == pytest.approx(float(written), rel=CPU_DIFFERENCES, abs=few), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_runs_and_prints_what_it_shows(page, tmp_path):
    steps = run_page(page, tmp_path)
    with_output = [step for step in steps if step.block["output"] is not None]
    assert 2 * (len(steps) + len(with_output)) == page.read_text().count("```")
    for step in with_output:
        if step.block["mark"] == "figures vary":
            first_line = step.block["output"].splitlines()[0]
            assert words(first_line) in map(words, step.printed.splitlines()), step.printed
        else:
            assert_alike(step.printed, step.block["output"])
    for picture in drawn_pictures(page):
        assert (tmp_path / picture).read_bytes().startswith(b"\x89PNG")
    if page.name == "README.md":
        assert_the_demo_measures_what_it_set(steps[0].printed)


def assert_the_demo_measures_what_it_set(printed):
    table = printed.partition("Picture:")[0].partition("measured\n")[2]
    rows = [line.split()[-2:] for line in table.splitlines() if line]
    assert len(rows) == 8
    for wanted, measured in rows:
        assert float(measured) == pytest.approx(float(wanted), rel=0.03)


@pytest.mark.parametrize("printed", ["BER 1.1e-03 in 5 s", "FER 1.0e-03 in 5 s", "BER 1.0e-03"])
def test_other_output_is_noticed(printed):
    with pytest.raises(AssertionError):
        assert_alike(printed, "BER 1.0e-03 in 5 s")
