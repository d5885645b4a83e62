"""Every keyword with every kind of channel: it changes the output, or warns, or is refused."""

import warnings

import numpy as np
import pytest
from scipy.io import wavfile

from ionosim import Chain, Channel, IonosimWarning, ParameterError, calculate_link
from ionosim.config import interference_keywords, keyword_table, path_keywords, rig_keywords
from ionosim.config.fields import Choice, names
from ionosim.links import LINK_FIELDS
from support import elements, white
from trial_values import VALUES

HF = {"link": "hf", "distance": 1000e3, "frequency": 6e6}
SAT = {"link": "sat", "frequency": 60e6}
MW = {"link": "mw", "distance": 150e3, "frequency": 1e6}
PASS = {"orbit_height": 800e3, "peak_elevation": 60, "pass_time": 100}
KINDS = {
    "transparent": {},
    "noise": {"snr": 10},
    "real noise": {"received_power": -90, "noise_frequency": 7e6},
    "interferers": {"interferers": "1k:-3"},
    "by spread": {"gamma2": 1, "doppler_spread": 2},
    "by stationarity time": {"sigma_phi": 0.9, "stationarity_time": 0.1, "branches": 2},
    "no depth": {"sigma_phi": 0},
    "phase": {"fading": "phase", "sigma_phi": 0.5},
    "preset": {"preset": "ccir-poor", "branches": 2},
    "steady preset": {"preset": "awgn", "branches": 2},
    "paths": {
        "paths": [{"gain": 2}, {"delay": 1e-4, "gamma2": 0, "branch_correlation": 0.9}],
        "branches": 2,
    },
    "timeline": {"timeline": [{"time": 0, "s4": 0.2, "snr": 5}, {"time": 9, "s4": 0.9, "snr": 20}]},
    "echoes": {"delays": "0 0.1ms", "gamma2": 1, "slow_fading": 2},
    "audio": {"audio": True},
    "fading audio": {"audio": True, "preset": "ccir-good", "snr": 10},
    "hf": HF,
    "hf, no irregularities": HF | {"beta": 0, "drift_speed": 20},
    "hf, E alone": HF | {"modes": "1E", "branches": 2},
    "hf, modes and antennas": HF | {"modes": "1F 2F 1E", "spacing": 50, "stationarity_time": 0.1},
    "sat": SAT,
    "sat, dispersion alone": SAT | {"tec_sigma": 0},
    "sat, slanted": SAT | {"elevation": 30, "s4": 0.5, "faraday": True, "correlation_time": 1},
    "sat, phase": SAT | {"fading": "phase", "sigma_phi": 0.5},
    "sat, phase by time": SAT | {"fading": "phase", "tec_sigma": 0.01, "stationarity_time": 0.1},
    "sat, cornell": SAT
    | {"fading": "cornell", "s4": 0.5, "elevation": 40, "mapping": "thin-shell"},
    "sat, cornell by time": SAT | {"fading": "cornell", "s4": 0.5, "correlation_time": 1},
    "sat, screen": SAT | {"fading": "screen", "tec_sigma": 0.002},
    "sat, pass": SAT | PASS | {"sigma_phi": 0.5},
    "sat, tle": SAT
    | {"tle": elements(), "station": "JO62", "date": "2017-01-01T11:00"}
    | {"clock_doppler": False, "pass_time": 200},
    "circuit": {"link": "circuit", "tx": "IO91", "rx": "JO62", "date": "2024-03-15T12:00"}
    | {"r12": 100, "frequency": 13e6},
    "mw": MW,
    "mw by day": MW | {"time_of_day": "day", "ground_wave_dbuv": 20, "region": "europe"},
    "mw at dusk": MW
    | {"transition": "dusk", "transition_time": 2000, "ground_to_sky": 3, "median_drift": 5},
    "mw by places": {"link": "mw", "frequency": 1e6, "tx": "JO62", "rx": "JO61"}
    | {"date": "2024-03-15T18:00", "rx_antennas": "whip cross-loop"},
    "mw, two layers": MW
    | {"sky_modes": "e+f", "sunspot_number": 100, "conductivity": 0.01, "permittivity": 20},
}
# These show only once the channel changes, or are another way to give the rest.
TESTED_APART = {
    "bypass",
    "scenario",
    "seed",
    "latency",
    "threads",
    "when_closed",
    "replay",
    "replay_start",
}
# These do not depend on the paths, and need a longer signal to show.
RIG_NAMES = names(
    (
        *rig_keywords.TRANSMITTER_FIELDS,
        *rig_keywords.AGC_FIELDS,
        *rig_keywords.PHASE_NOISE_FIELDS,
        *interference_keywords.FIELDS,
    )
)
RIG_KINDS = {
    "nothing": {},
    "audio": {"audio": True, "agc": "off", "alc_overshoot": 0, "phase_noise": 0},
    "amplifier": {"amplifier_backoff": 3},
    "alc": {"alc_overshoot": 3},
    "agc": {"agc": "data"},
    "phase noise": {"phase_noise": 3},
    "carriers": {"pulsed_db": 0, "swept_db": 0, "keyed_db": 0},
    "recording": {"interference_file": "one.wav"},
}
NAMES = [
    n for n in names((*keyword_table.FIELDS, *LINK_FIELDS)) if n not in {*TESTED_APART, *RIG_NAMES}
]
SIGNAL = white(600)


def run(keywords):
    """Pieces of the output at three times, and the warnings."""
    said, audio = [], keywords.get("audio")
    rate = 8e3 if audio else 400e3
    chain = Chain(rate, seed=1, on_warning=said.append, **keywords)
    pieces = []
    for time in (0, 3.3, 8.1):
        chain.seek(round(time * rate))
        pieces.append(chain.apply(SIGNAL.real if audio else SIGNAL))
    return np.concatenate(pieces, axis=-1), said


def run_rig(keywords):
    said, signal = [], np.tile(SIGNAL, 8)
    chain = Chain(8e3, seed=1, on_warning=said.append, **keywords)
    return chain.apply(signal.real if chain.audio else signal), said


def other_values(name, kind):
    field = keyword_table.fields_with(kind.get("link")).get(name)
    if isinstance(field, Choice):
        return field.options
    if name == "frequency":
        return [kind.get("frequency", 1e6) * 0.9]
    if name == "mode_gains":
        return [[-5, 0, -9][: len(kind.get("modes", "1F").split())]]
    return [VALUES.get(name, "any")]


def field_default(name, kind):
    field = keyword_table.fields_with(kind.get("link")).get(name)
    return ("tle" in kind and name.endswith("_doppler")) or (field and field.default)


def replaced(name, kind):
    """The kind's own keywords that this one takes the place of."""
    link = keyword_table.find_link(kind["link"]) if "link" in kind else None
    groups = [*path_keywords.FADING_ALTERNATIVES, ("snr", "received_power")]
    groups += link.alternatives if link else ()
    return {other: None for group in groups if name in group for other in group}


@pytest.mark.parametrize("kind", KINDS)
def test_a_keyword_changes_the_output_or_warns_or_is_refused(kind):
    try_each(NAMES, KINDS[kind], run)


@pytest.mark.parametrize("kind", RIG_KINDS)
def test_so_does_a_keyword_of_the_rig(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, name in enumerate(("one.wav", "other.wav")):
        wavfile.write(name, 8000, white(99, seed).view(np.float32).reshape(-1, 2))
    try_each((*RIG_NAMES, "signal_power"), RIG_KINDS[kind], run_rig)


def try_each(keywords, kind, run):
    before, said = run(kind)
    already = {warning.split()[0] for warning in said}
    silent, false_alarms = [], []
    for name in keywords:
        unchanged = []
        for value in other_values(name, kind):
            others = replaced(name, kind)
            try:
                after, said = run(kind | others | {name: value})
            except ParameterError:
                continue
            changed = after.shape != before.shape or np.abs(after - before).max() > 1e-5
            warned = any(warning.startswith(f"{name} has no effect") for warning in said)
            if changed and warned and not (others.keys() - {name}) & kind.keys():
                false_alarms.append((name, value))
            if not (changed or warned) and value not in (kind.get(name), field_default(name, kind)):
                unchanged.append(value)
        # These two have no fixed default, yet one of their options is in force already.
        if len(unchanged) > (name in ("doppler_spectrum", "mapping") and name not in kind):
            silent.append((name, unchanged))
    assert (silent, false_alarms) == ([], [])
    assert already <= {"stationarity_time", "drift_speed", "region", "sunspot_number"}


@pytest.mark.parametrize(
    ("keywords", "warning"),
    [
        ({"received_power": -90, "noise_frequency": 7e6, "noise_bw": 3e3}, "noise_bw .* needs snr"),
        ({"doppler_spread": 1, "probability": 0.5}, "probability .* needs stationarity_time"),
        (SAT | {"screen_slope": 4}, "screen_slope .* needs fading = screen"),
        (MW | {"transmit_power": 1e5}, "transmit_power has no effect on the signal"),
        ({"when_closed": "mute"}, "when_closed .* a link that can close"),
        (MW | {"when_closed": "mute"}, "when_closed .* a link that can close"),
        ({"snr": 3, "timeline": [{"time": 0, "snr": 9}]}, "snr .* the timeline overrides it"),
        ({"gamma2": 3, "timeline": [{"time": 0, "s4": 1}]}, "gamma2 .* the timeline overrides it"),
        ({"timeline": [{"time": 0, "vd": 3}, {"time": 1, "vd": 9}]}, "vd .* needs snr"),
        ({"paths": [{}, {"gamma2": 0, "phase": 1}]}, r"paths\[1\]: phase .* a steady ray"),
        ({"paths": [{"gain_db": -20}]}, "gain_db .* a second path, or normalize = false"),
        ({"paths": [{"gamma2": 0, "probability": 0.5}]}, r"paths\[0\]: probability"),
    ],
)
def test_a_warning_names_the_keyword_its_need_and_the_callers_line(keywords, warning):
    with pytest.warns(IonosimWarning, match=warning) as caught:
        Channel(48e3, **keywords)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_keyword_that_counts_only_later_in_a_timeline_draws_no_warning():
    frames = [{"time": 0, "sigma_phi": 0, "snr": "inf"}, {"time": 5, "sigma_phi": 1, "snr": 3}]
    assert Channel(8e3, timeline=frames, doppler_spread=3, vd=5).idle_keywords() == {}


def test_a_live_change_warns_once():
    said = []
    chain = Chain(8e3, snr=10, noise_bw=3e3, noise_frequency=None, on_warning=said.append)
    for level in (-90, -80):
        chain.update(received_power=level, noise_frequency=7e6)
    assert said == ["noise_bw has no effect here: it needs snr"]


def test_the_calculator_warns_only_of_what_its_report_does_not_show_either():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        calculate_link("mw", distance=120e3, frequency=750e3, transmit_power=1e5)
        calculate_link("sat", frequency=1e9, probability=0.5, magnetic_field=1e-5)
    with pytest.warns(IonosimWarning, match="screen_slope"):
        calculate_link("sat", frequency=1e9, screen_slope=4)


def test_commands_warn_in_one_line(command, tmp_path):
    white(100).tofile(tmp_path / "in.cf32")
    files = tmp_path / "in.cf32", tmp_path / "out.cf32"
    status, _, notes = command("apply", *files, "--rate", "8k", "--noise-bw", "3k")
    assert (status, notes.count("warning: noise_bw has no effect here: it needs snr\n")) == (0, 1)

    sweep = "ber --modem dbpsk --symbol-rate 2400 --bits 1k --workers 1 --ebn0 5 inf --sweep"
    _, _, notes = command(*sweep.split(), "probability", "0.5", "0.95", "--doppler-spread", "1")
    assert notes.count("warning") == notes.count("probability has no effect") == 1
    _, _, notes = command(*sweep.split(), "sigma_phi", "0", "1", "--doppler-spread", "3")
    assert "warning" not in notes
