import json

import pytest


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def apply(command):
    def run(*arguments):
        status, output, log = command("apply", *arguments, "--json")
        assert status == 0, log
        return json.loads(output) | {"log": log}

    return run
