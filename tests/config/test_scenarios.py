"""Scenario files and presets."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ionosim import Channel, ParameterError, preset_names
from ionosim.config.scenario import load_preset

TEXT = """\
# Résumé of a link
version: 1
snr: 12 dB
seed: 010
branch_correlation: [[1, 0.5j], [-0.5j, 1]]
paths:
  - {sigma_phi: 0.9, coherence_bw: 3e3, stationarity_time: 170 ms}
  - delay: 1.5ms
    gain_db: -6
    doppler_spread: 0.5
"""
KEYWORDS = {
    "snr": 12,
    "seed": 10,
    "branch_correlation": [[1, 0.5j], [-0.5j, 1]],
    "paths": [
        {"sigma_phi": 0.9, "coherence_bw": 3000, "stationarity_time": 0.17},
        {"delay": 0.0015, "gain_db": -6, "doppler_spread": 0.5},
    ],
}

TWO_PATHS = {
    "itu-low-quiet": (0.5, 0.5),
    "itu-low-moderate": (2, 1.5),
    "itu-low-disturbed": (6, 10),
    "itu-mid-quiet": (0.5, 0.1),
    "itu-mid-moderate": (1, 0.5),
    "itu-mid-disturbed": (2, 1),
    "itu-mid-nvis": (7, 1),
    "itu-high-quiet": (1, 0.5),
    "itu-high-moderate": (3, 10),
    "itu-high-disturbed": (7, 30),
    "ccir-good": (0.5, 0.1),
    "ccir-moderate": (1, 0.5),
    "ccir-poor": (2, 1),
    "ccir-flutter": (0.5, 10),
    "drm-4": (2, 1),
    "drm-5": (4, 2),
}
# Rows of delay in ms, gain, shift and spread in Hz.
STANDARDS = {name: [[0, d], [1, 1], [0, 0], [s, s]] for name, (d, s) in TWO_PATHS.items()} | {
    "awgn": [[0], [1], [0], [0]],
    "ccir-flat-slow": [[0], [1], [0], [0.2]],
    "ccir-flat-fast": [[0], [1], [0], [1]],
    "drm-1": [[0], [1], [0], [0]],
    "drm-2": [[0, 1], [1, 0.5], [0, 0], [0, 0.1]],
    "drm-3": [[0, 0.7, 1.5, 2.2], [1, 0.7, 0.5, 0.25], [0.1, 0.2, 0.5, 1], [0.1, 0.5, 1, 2]],
    "drm-6": [[0, 2, 4, 6], [0.5, 1, 0.25, 0.0625], [0, 1.2, 2.4, 3.6], [0.1, 2.4, 4.8, 7.2]],
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        file = tmp_path / "link.yaml"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return file

    return save


@pytest.mark.parametrize("name", sorted({*STANDARDS, *preset_names()}))
def test_presets_hold_their_standard(name):
    delays, gains, shifts, spreads = map(np.array, STANDARDS[name])
    profile = Channel(48e3, preset=name).profile
    assert [path.delay for path in profile] == pytest.approx(delays / 1e3)
    assert [path.gain for path in profile] == pytest.approx(gains / np.linalg.norm(gains))
    assert [path.doppler_shift for path in profile] == shifts.tolist()
    assert [path.doppler_spread for path in profile] == spreads.tolist()
    assert [path.gamma2 for path in profile] == np.where(spreads > 0, 0, np.inf).tolist()
    assert load_preset(name).source


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("    ", "\t"),
        TEXT.replace("  ", "\t"),
        TEXT.replace(": ", ":\xa0"),
        TEXT.replace("1.5ms", "1,5 ms"),
        f"---\n{TEXT}\n\n",
    ],
)
def test_a_scenario_as_people_save_it_equals_its_keywords(saved, content):
    ones = np.ones(2000)
    from_file = Channel(48e3, scenario=saved(content)).process(ones)
    assert np.array_equal(from_file, Channel(48e3, **KEYWORDS).process(ones))


def test_keywords_override_the_scenario_which_is_read_once(saved):
    file = saved("version: 1\nsigma_phi: 1\nsnr: 5\nseed: 3")
    channel = Channel(48e3, scenario=file, gamma2=7, seed=None)
    file.unlink()
    channel.update(doppler_spread=2)
    assert (channel.profile[0].gamma2, channel.parameters["snr"], channel.seed) == (7, 5, 3)
    channel.update(preset="ccir-poor")
    assert channel.parameters["snr"] == 5
    channel.update(snr=None)
    assert channel.noise_power == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.replace("snr:", "snrr:"), "unknown key 'snrr'; did you mean 'snr'"),
        (TEXT.replace("gain_db", "gaindb"), r"paths\[1\]: unknown key 'gaindb'.*'gain_db'"),
        (TEXT.replace("1.5ms", "1.5 Hz"), r"paths\[1\]: delay = '1.5 Hz' is not in s"),
        (TEXT.replace("version: 1", "version: 2\nnovelty: 1"), "version 2 is newer"),
        (TEXT.replace("version: 1", ""), "'version' is missing"),
        (TEXT.replace("1.5ms", "500"), r"paths\[1\]: delay = 500 s is out of range"),
        (TEXT + "snr: 3", "line 11: the key 'snr' is given twice"),
        (TEXT + "sigma_phi: 1", "sigma_phi and paths contradict"),
        ("version: 1\npreset: drm3", "did you mean 'drm-3'"),
        ("version: 1\npaths: [1]", r"paths\[0\]: expected names"),
        ("version: 1\npaths: [{", "line 2: not valid YAML"),
        ("version: 1\nsnr: !!python/name:os.system", "not valid YAML"),
        ("", "expected lines"),
        (bytes(range(256)), "not a text file"),
        ("[" * 5000, "nested too deeply"),
        ("#" * 300000, "too large"),
    ],
    ids=lambda value: str(value)[-25:].encode("unicode_escape").decode(),
)
def test_errors_name_the_file_and_the_key(saved, content, message):
    with pytest.raises(ParameterError, match=rf"link\.yaml: .*{message}"):
        Channel(48e3, scenario=saved(content))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ParameterError, match=r"none\.yaml: cannot be read: No such file"):
        Channel(48e3, scenario=tmp_path / "none.yaml")


@settings(max_examples=300)
@given(
    st.integers(0, len(TEXT)), st.integers(0, 12), st.text("[]{}:,-&*!?'\"\n .e09j~", max_size=4)
)
def test_a_damaged_scenario_runs_or_is_refused(saved, at, dropped, inserted):
    with contextlib.suppress(ParameterError):
        channel = Channel(48e3, scenario=saved(TEXT[:at] + inserted + TEXT[at + dropped :]))
        assert np.isfinite(channel.process(np.ones(500))).all()
