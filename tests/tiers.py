"""Marks as slow what `./dev quick` leaves out, from the durations that were last measured.

Each test function gets the same time. One that needs more keeps as many of its cases as fit, evenly
chosen. A new test is quick until it has been measured.
"""

import collections
import json
from pathlib import Path

import pytest

DURATIONS = Path(__file__).with_name("durations.json")
SECONDS_FOR_EACH = 0.4

_measured = collections.Counter()


def function_of(node_id):
    return node_id.partition("[")[0]


def pytest_addoption(parser):
    parser.addoption("--save-durations", action="store_true", help=f"rewrite {DURATIONS.name}")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    durations, cases = json.loads(DURATIONS.read_text()), collections.defaultdict(list)
    for item in items:
        cases[function_of(item.nodeid)].append(item)
    for function in cases.keys() & durations.keys():
        own = cases[function]
        fitting = int(len(own) * SECONDS_FOR_EACH / durations[function])
        quick = {len(own) * number // fitting for number in range(fitting)}
        for index, item in enumerate(own):
            if index not in quick:
                item.add_marker(pytest.mark.slow)


def pytest_runtest_logreport(report):
    _measured[function_of(report.nodeid)] += report.duration


def pytest_sessionfinish(session):
    if session.config.getoption("--save-durations") and not hasattr(session.config, "workerinput"):
        slow = {name: round(time, 1) for name, time in _measured.items() if time > SECONDS_FOR_EACH}
        DURATIONS.write_text(json.dumps(slow, indent=1, sort_keys=True) + "\n")
