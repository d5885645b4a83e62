"""The bypass, the rig and the interference change while a channel runs."""

import numpy as np
import pytest

from ionosim import Chain, ParameterError
from support import in_pieces, white

RATE = 8000
EVERYTHING = {
    "preset": "ccir-poor", "snr": 5, "amplifier_backoff": 1, "alc_overshoot": 3, "agc": "data",
    "phase_noise": 5, "keyed_db": 0, "doppler_shift": 30, "branches": 2,
}  # fmt: skip
MOVES = [
    ({}, {"phase_noise": 20}),
    ({"phase_noise": 20}, {"phase_noise": None}),
    ({"phase_noise": 20}, {"phase_noise_bw": 5}),
    ({"amplifier_backoff": 9}, {"amplifier_backoff": 0, "amplifier_smoothness": 1}),
    ({"amplifier_backoff": 0}, {"amplifier_backoff": None}),
    ({"alc_overshoot": 1, "alc_release": 0.05}, {"alc_overshoot": 6, "alc_attack": 0.002}),
    ({"agc": "voice"}, {"agc": "data", "agc_max_gain": 3}),
    ({"agc": "data"}, {"agc": "off"}),
    ({"keyed_db": 0}, {"keying_offset": 700, "keying_speed": 40}),
    ({"pulsed_db": 0}, {"pulse_period": 0.03, "pulse_width": 0.01, "pulse_offset": 900}),
    ({"swept_db": 0}, {"sweep_span": 500, "sweep_rate": 2000}),
    (EVERYTHING | {"bypass": True}, {"bypass": False}),
]


def chain(audio, **keywords):
    return Chain(RATE, audio=audio, seed=1, signal_power=1, on_warning=None, **keywords)


def signal(audio):
    return white(3 * RATE).real * np.float32(2**0.5) if audio else white(3 * RATE)


@pytest.mark.parametrize("audio", [False, True])
@pytest.mark.parametrize(("first", "change"), MOVES, ids=[" ".join(move[1]) for move in MOVES])
def test_a_change_ends_as_the_channel_that_was_made_so(first, change, audio):
    def run(pieces):
        moved = chain(audio, **first)
        early = in_pieces(moved.process, sent[:4000], pieces)
        moved.update(**change)
        return np.hstack([early, in_pieces(moved.process, sent[4000:], pieces)]), moved.latency

    sent = signal(audio)
    (found, latency), made = run([10**5]), chain(audio, **first | change)
    assert np.abs(run([1, 77, 900])[0] - found).max() < 1e-5
    assert np.abs(found - chain(audio, **first).process(sent))[..., -2000:].max() > 0.02
    if made.latency == latency:  # in audio, a stage that is turned off keeps its delay
        assert np.abs(found - made.process(sent))[..., -2000:].max() < 2e-3


@pytest.mark.parametrize("audio", [False, True])
def test_the_bypass_gives_the_input_with_the_same_latency(audio):
    running, sent = chain(audio, **EVERYTHING), signal(audio)
    latency = running.latency
    running.process(sent[:4000])
    running.update(bypass=True)
    output = running.process(sent[4000:])
    assert running.latency == latency == chain(audio, bypass=True, **EVERYTHING).latency
    assert np.array_equal(
        output[:, 1000:], np.tile(sent[5000 - latency : -latency or None], (2, 1))
    )
    assert (running.noise_power, running.impairments) == (0, {})
    assert running.frequency_response([0, 900], [9000]) == pytest.approx(np.ones((2, 1, 2)))


def test_after_a_bypass_it_is_what_it_would_have_been():
    def run(bypass):
        running, sent = chain(False, preset="awgn", bypass=bypass), signal(False)
        for change in ({"preset": "ccir-poor"}, {"bypass": False}):
            running.process(sent)
            running.update(**change)
        return running.process(sent)[1000:]

    assert np.abs(run(True) - run(False)).max() < 1e-4


def test_a_scenarios_rig_goes_with_it_and_the_users_own_stays(tmp_path):
    (tmp_path / "rig.yaml").write_text("version: 1\nagc: voice\nphase_noise: 20")
    (tmp_path / "plain.yaml").write_text("version: 1\npreset: ccir-good")
    running = chain(False, scenario=tmp_path / "plain.yaml", amplifier_backoff=3)
    for name, rig in (("rig", {"agc", "phase_noise"}), ("plain", set())):
        running.update(scenario=tmp_path / f"{name}.yaml")
        assert running.impairments.keys() == {"amplifier_backoff", *rig}


def test_audio_refuses_a_stage_that_would_change_its_latency():
    with pytest.raises(ParameterError, match="start with amplifier_backoff = 60"):
        chain(True).update(amplifier_backoff=3)
