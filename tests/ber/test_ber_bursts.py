"""Where a burst lies in its channel: among echoes, interferers, a timeline and a pass."""

import json

import numpy as np
import pytest
from scipy import integrate, special

from ionosim import Channel, IonosimError, IonosimWarning
from ionosim.ber import CustomModem, reference_modem, sweep
from ionosim.ber.timing import Timing

PASS = {"link": "sat", "frequency": 437e6, "orbit_height": 800e3, "peak_elevation": 60}


def q(x):
    return special.erfc(x / 2**0.5) / 2


def point(name="bpsk", ebn0=8, rate=48e3, bits=3e4, csi=None, burst=None, **channel):
    modem = reference_modem(name, rate, csi)
    vars(modem)["burst_bits"] = burst
    return sweep(modem, {"ebn0": [ebn0]}, bits=bits, workers=1, seed=1, **channel)["points"][0]


def holds(found, wanted):
    """Within twice the 95 % interval, which must itself be narrow enough to tell."""
    assert found["ci_high"] < 2.5 * found["ci_low"]
    below, above = (2 * (found[end] - found["ber"]) for end in ("ci_low", "ci_high"))
    return below <= wanted - found["ber"] <= above


@pytest.mark.parametrize("burst", [16, 200, 336, 2000])
def test_a_burst_meets_its_echoes_however_short_it_is(burst):
    """The stronger of two equal paths decides, and the late one carries other bits."""
    found = point("dbpsk", 30, bits=200 * burst, burst=burst, preset="itu-mid-nvis")
    assert holds(found, 0.25)
    assert found["floor"] == "delay spread"


@pytest.mark.parametrize("name", ["qpsk", "16qam", "fsk", "ofdm"])
def test_short_and_long_bursts_agree_for_every_modem(name):
    short, long = (
        point(name, 30, bits=120 * burst, burst=burst, preset="drm-6") for burst in (100, 4000)
    )
    assert short["ci_low"] < long["ci_high"] < 2 * long["ci_low"] < 2 * short["ci_high"]


@pytest.mark.parametrize(("name", "csi"), [("bpsk", None), ("ofdm", "perfect"), ("fsk", None)])
def test_a_reference_modem_is_timed_to_a_late_path(name, csi):
    found = point(name, 4, csi=csi, delays=[2e-3])
    assert holds(found, point(name, 4, csi=csi, bits=1)["theory"])


@pytest.mark.parametrize("more", [{}, {"timeline": [{"time": 0.3, "doppler_shift": 0}]}])
@pytest.mark.parametrize("offset", [1, 0])
def test_an_interferer_is_met_at_every_phase(offset, more):
    amplitudes = 1 + 10 ** (-3 / 20) * np.cos(np.linspace(0, 2 * np.pi, 360, endpoint=False))
    wanted = q(amplitudes * (2 * 10**0.8) ** 0.5).mean()
    assert wanted == pytest.approx(0.0284, abs=1e-4)
    assert holds(point(interferers=[(offset, -3)], **more), wanted)


def test_two_steady_paths_are_met_at_every_phase_of_their_beat():
    gains = np.abs(1 + np.exp(1j * np.linspace(0, 2 * np.pi, 3600, endpoint=False))) / 2**0.5
    found = point(paths=[{"delay": 0}, {"delay": 0, "doppler_shift": 0.01}], bits=6e4)
    assert holds(found, q(gains * (2 * 10**0.8) ** 0.5).mean())


@pytest.mark.parametrize(("name", "rate", "prefix"), [("bpsk", 2400, 1), ("ofdm", 48e3, 0.8)])
def test_perfect_csi_is_what_the_signal_met_under_a_timeline(name, rate, prefix):
    frames = [{"time": 0, "doppler_spread": 5}, {"time": 10, "doppler_spread": 20}]
    found = point(name, 13, rate, 40 * rate, "perfect", 4800, timeline=frames)
    snr = 10**1.3 * prefix
    assert holds(found, (1 - (snr / (1 + snr)) ** 0.5) / 2)


@pytest.mark.parametrize("seconds", [1, 40])
def test_a_ramp_of_the_snr_meets_the_mean_of_theory_and_gives_it(seconds):
    frames = [{"time": 0, "snr": -5}, {"time": seconds, "snr": 15}]
    wanted = integrate.quad(lambda db: q((2 * 10 ** (db / 10)) ** 0.5), -5, 15)[0] / 20
    modem = reference_modem("bpsk", 1000)
    [found] = sweep(modem, {}, bits=3e4, workers=1, seed=1, timeline=frames)["points"]
    assert holds(found, wanted)
    assert found["theory"] == pytest.approx(wanted, rel=0.02)


@pytest.mark.parametrize("seconds", [0.3, 4, 9.9])
def test_bursts_weigh_a_stretch_evenly_and_stay_within_it(seconds):
    timing = Timing(((0, 10), (20, 40)), 40)
    starts = np.array([timing.start(moment, seconds) for moment in np.arange(3000) / 3000])
    late = starts >= 20
    assert np.all(starts + seconds <= np.where(late, 40, 10) + 1e-9)
    assert late.mean() == pytest.approx(2 / 3, abs=1e-3)
    assert np.mean(starts[late] + seconds / 2) == pytest.approx(30, abs=0.01)


def test_no_bit_counts_after_the_satellite_has_set():
    """The pass ends 30 s from now, and a burst lasts 9 s."""
    ending = PASS | {"s4": 0.01, "pass_time": Channel(1e3, **PASS).duration - 30}
    modem = CustomModem(lambda b: 1 - 2.0 * b + 0j, lambda y: y.real < 0, 1e3)
    run = {"bits": 1e5, "workers": 1, "seed": 1, "timeline_step": 2}
    assert sweep(modem, {"snr": [20]}, **run, **ending)["points"][0]["errors"] == 0
    modem.configure(burst_bits=40000)
    with pytest.raises(IonosimError, match="open for only 30 s"):
        sweep(modem, {"snr": [20]}, **run, **ending)


def test_a_pass_meets_the_mean_of_rices_law_over_its_elevations():
    link = PASS | {"s4": 0.4, "timeline_step": 20}
    channel, rates = Channel(2400, **link), []
    for time in np.arange(0, channel.duration, 20):
        channel.seek(int((time + 1) * 2400))
        k = channel.profile[0].gamma2
        rates.append((1 + k) / (1 + k + 4) * np.exp(-4 * k / (1 + k + 4)) / 2)
    found = point("dbpsk", 10 * np.log10(4), 2400, 4e4, burst=400, **link)
    assert holds(found, np.mean(rates))
    assert found["theory"] == pytest.approx(np.mean(rates), rel=0.05)


def test_a_closed_link_is_left_out_with_a_warning_unless_it_is_asked_for():
    frames = [{"time": t, "frequency": f} for t, f in ((0, 9e6), (6, 9e6), (6, 4e7), (8, 4e7))]
    link = {"link": "hf", "distance": 2e6, "timeline": frames, "timeline_step": 1}
    with pytest.warns(IonosimWarning, match=r"closed for up to 25\.0%"):
        assert point(ebn0=50, rate=300, bits=6000, **link)["ber"] < 0.02
    assert holds(point(ebn0=50, rate=300, bits=30000, when_closed="mute", **link), 0.125)


def test_under_an_endless_drift_the_burst_does_not_follow_the_bits():
    with pytest.warns(IonosimWarning, match="doppler_rate never ends"):
        found = [point("dbpsk", rate=100, bits=bits, doppler_rate=1) for bits in (1e4, 1e5)]
    assert (
        found[0]["bits"] / found[0]["realisations"] == found[1]["bits"] / found[1]["realisations"]
    )


@pytest.mark.parametrize(
    "channel",
    [
        {"doppler_spread": 300, "coherence_bw": 1e6},  # a floor, but from Doppler
        {
            "link": "sat",
            "frequency": 437e6,
            "fading": "phase",
            "sigma_phi": 60,
            "drift_speed": 5000,
        },
        {"doppler_spread": 1, "coherence_bw": 1e6, "ebn0": 0},  # only noise
    ],
)
def test_other_errors_are_not_blamed_on_delay_spread(channel):
    found = point(**{"name": "dbpsk", "ebn0": 40, "rate": 2400, "bits": 1e4} | channel)
    assert (found["errors"] > 0, found["floor"]) == (True, None)


DIP = [{"time": t, "snr": snr} for t, snr in ((4, 30), (4, -10), (8, -10), (8, 30), (10, 30))]
IN_THE_DIP = 0.4 * q(0.2**0.5)


def plain_bpsk(**options):
    return CustomModem(lambda b: 1 - 2.0 * b + 0j, lambda y: y.real < 0, 2400, **options)


@pytest.mark.parametrize(
    ("modem", "rig"),
    [
        (reference_modem("bpsk", 2400), {"agc": "voice"}),
        (reference_modem("bpsk", 2400), {"alc_overshoot": 0.1, "alc_release": 2}),
        (plain_bpsk(burst_bits=1000, noise_after=6), {}),
        (plain_bpsk(burst_bits=1000, guard_bits=4000), {}),
    ],
)
@pytest.mark.filterwarnings("ignore::ionosim.IonosimWarning")
def test_only_the_counted_bits_take_a_place_in_a_timeline(modem, rig):
    bits = 1e5 if modem.timeout else 2e4
    [found] = sweep(modem, {}, bits=bits, workers=1, seed=1, timeline=DIP, **rig)["points"]
    assert holds(found, IN_THE_DIP)
    assert found["ci_low"] > IN_THE_DIP / 2


@pytest.mark.parametrize("seconds", [0.3, 1.7, 3.4])
def test_no_moment_falls_between_the_bursts(seconds):
    timing, count = Timing(((0, 10),), 10), 10 // seconds
    starts = np.array([timing.start(moment, seconds) for moment in np.arange(3000) / 3000])
    moments = np.linspace(0.001, 9.999, 777)[:, None]
    weights = np.sum((starts <= moments) & (moments < starts + seconds), axis=1)
    assert weights.min() / weights.max() > count / (count + 1) - 0.03


def test_few_long_bursts_in_a_timeline_draw_a_warning():
    with pytest.warns(IonosimWarning, match="weigh up to twice as much"):
        sweep(plain_bpsk(), {}, bits=1, workers=1, seed=1, timeline=DIP)


@pytest.mark.parametrize(
    ("modem", "channel"),
    [
        (reference_modem("bpsk", 2400), {"timeline": DIP}),
        (CustomModem(lambda b: 1 - 2.0 * b, lambda y: y < 0, 8000), {"doppler_shift": -500}),
    ],
)
def test_results_that_a_correction_touches_are_shown_but_not_extended(tmp_path, modem, channel):
    file = tmp_path / "earlier.json"
    run = {"bits": 2000, "workers": 1, "seed": 1, "save": file, **channel}
    earlier = sweep(modem, {}, **run)
    del earlier["configuration"]["revision"]
    file.write_text(json.dumps(earlier))
    with pytest.warns(IonosimWarning, match="could miss parts of a timeline or mirror"):
        assert sweep(modem, {}, **run) == earlier == json.loads(file.read_text())
    file.write_text(json.dumps(earlier | {"complete": False}))
    with pytest.raises(IonosimError, match="cannot be extended"):
        sweep(modem, {}, **run)
