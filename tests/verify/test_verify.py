"""`verify` passes what is right, and fails what is not."""

import json

import pytest

from ionosim.verify import report, verify
from support import distinct_presets

HF = {"link": "hf", "distance": 2000e3, "frequency": 12.1e6}
SATELLITE = {"link": "sat", "frequency": 400e6}
RICIAN = {"gamma2": 1, "coherence_bw": 700, "doppler_spread": 1, "branches": 2, "snr": 10}


def failures(rate=8000, **keywords):
    return [
        check
        for check in verify(rate, snapshots=8192, seed=1, **keywords).checks
        if not check.passed
    ]


@pytest.mark.parametrize(
    "keywords",
    [
        *({"preset": name} for name in distinct_presets()),
        RICIAN,
        HF | {"spacing": 100},
        HF | {"modes": "1F,1E", "vertical_speed": 3},
        SATELLITE | {"s4": 0.6, "faraday": True},
        SATELLITE | {"fading": "cornell", "s4": 0.8},
        SATELLITE | {"fading": "phase", "sigma_phi": 1},
        SATELLITE | {"fading": "screen", "sigma_phi": 0.7},
    ],
    ids=lambda keywords: "-".join(map(str, keywords.values())),
)
def test_every_preset_and_link_passes(keywords):
    assert failures(**keywords) == []


@pytest.mark.parametrize(
    ("actual", "checks"),
    [
        ({"doppler_spread": 0.71}, "Doppler spread; spectrum at"),
        ({"gamma2": 1.5}, "γ²"),
        ({"coherence_bw": 850}, "frequency correlation"),
        ({"branch_correlation": 0.2}, "correlation of branches"),
        ({"snr": 10.1}, "noise"),
        ({"dispersion_bw": 3000}, "its phase error"),
    ],
)
def test_a_channel_that_is_not_its_label_fails(actual, checks):
    failed = failures(actual=actual, **RICIAN)
    for check in checks.split("; "):
        assert any(found.name.startswith(check) for found in failed)


def test_the_command_writes_one_page_and_exits_by_the_result(command, tmp_path, monkeypatch):
    page = tmp_path / "report.html"
    arguments = ["verify", "--gamma2", "2", "--snapshots", "4096", "--seed", "1", "--report", page]
    status, output, _ = command(*arguments, "--json")
    assert (status, json.loads(output)["passed"]) == (0, True)
    assert page.read_text().count("src=") == page.read_text().count('src="data:image/png') == 1

    slow = {"actual": {"doppler_spread": 0.71}}
    monkeypatch.setattr("ionosim.cli.verify.verify", lambda *a, **k: verify(*a, **k, **slow))
    assert command(*arguments)[0] == 1
    assert "FAIL" in page.read_text()


def test_text_in_the_page_stays_text():
    result = verify(8000)
    result.parameters["note"] = "<script>"
    assert "<script>" not in report.page(result, None)


def test_a_channel_that_changes_or_is_closed_is_refused(refused, tmp_path):
    assert "steady parameters" in refused(
        "verify", "--doppler-rate", "1", "--report", tmp_path / "r"
    )
    closed = "--link hf --distance 2000km --frequency 20M --when-closed mute --report"
    assert "above the MUF" in refused("verify", *closed.split(), tmp_path / "r")
    assert list(tmp_path.iterdir()) == []
