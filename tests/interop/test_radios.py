"""`ionosim live` through the real gr-uhd, gr-soapy and SoapyHackRF, on stand-in devices."""

import time

import pytest
from stand_ins import events, radio_environment

from flowgraphs import wait_for

pytestmark = pytest.mark.interop
TUNED = "--rate 100k --rx-frequency 7.1M --tx-frequency 14.2M --tx-gain 24"
KINDS = {"paced": "soapy:driver=paced,", "usrp": "uhd:"}
HACKRFS = "soapy:driver=hackrf,serial=1 soapy:driver=hackrf,serial=2"
both_kinds = pytest.mark.parametrize("kind", KINDS)


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log"


@pytest.fixture
def between(running, log):
    def start(kind, source="", sink="", flags=""):
        ends = (
            f"{KINDS[kind]}end=rx,{source} {KINDS[kind]}end=tx,{sink}" if kind in KINDS else HACKRFS
        )
        return running(f"live {ends} {TUNED} {flags}", radio_environment(kind, log))

    return start


@pytest.mark.parametrize(
    ("kind", "sink", "flags", "message"),
    [
        *((kind, "lowest=42e6", "", "it tunes to 42 MHz, not 14.2 MHz") for kind in KINDS),
        *((kind, "", "--tx-gain 70", "70 dB is outside its range of 0 dB to 60") for kind in KINDS),
        ("usrp", "gain_step=10", "", "its gain is 20 dB, not 24"),
        ("paced", "gain_step=10", "", "its gain is 20 dB, not 24"),
        ("paced", "clock=250e3", "", "it runs at 83333.3333 S/s, not 100000"),
        ("usrp", "", "--tx-antenna C", "its antenna is A, not C"),
        ("usrp", "reference=0", "--tx-clock-source external", "does not lock to the external"),
        ("hackrf", "", "--rate 2M --tx-gain 50", "47 dB without its amplifier"),
    ],
)
def test_nothing_is_sent_with_another_setting_than_was_asked(
    between, log, kind, sink, flags, message
):
    assert message in between(kind, "", sink, flags).failure()
    assert events(log)["transmits"] + events(log)["tx_level"] == []


@both_kinds
def test_every_flag_reaches_the_device_and_losses_are_counted(between, log, kind):
    flags = (
        "--rx-channel 1 --rx-antenna B --rx-bandwidth 300k --rx-lo-offset 50k --rx-dc-correction "
        f"--rx-gains {'IF' if kind == 'paced' else 'PGA'}=12 --tx-channel 1 --tx-lo-offset -80k "
        "--tx-clock-source external --delay 0.1"
    )
    session = between(kind, "overflow_at=2.5", "", flags).started()
    session.expect("holding a delay of")
    wait_for(lambda: events(log)["overflow"] and events(log)["underrun"])
    time.sleep(1)
    [status], told = session.stop()["directions"], events(log)
    wanted = {"rx_channel": 1, "rx_antenna_B": 1, "rx_bandwidth": 3e5, "rx_offset": 5e4, "rx_dc": 1}
    wanted |= {"rx_gain": 12, "rx_agc": 0, "rx_frequency": 7.1e6}
    wanted |= {"tx_channel": 1, "tx_offset": -8e4, "tx_gain": 24, "tx_frequency": 14.2e6}
    assert {name: told[name][-1] for name in wanted} == wanted
    assert status["sink_settings"]["clock source"] == "external"
    assert (status["overruns"], status["underruns"] > 0) == (1, True)
    assert "has lost samples" in session.log


def test_the_delay_that_is_shown_and_held_is_the_one_between_the_antennas(between, log):
    """Left alone, clocks 0.9 % apart would add 54 ms. benchmarks/delay.py measures it finely."""
    session = between("paced", "ppm=4500", "ppm=-4500,buffer=20000", "--delay 0.4").started()
    session.expect("holding a delay of 400 ms")
    time.sleep(6)
    [status] = session.stop()["directions"]
    assert (min(events(log)["delay"][-6:]), status["delay"]) == pytest.approx((0.4, 0.4), abs=0.04)


def test_two_hackrfs_pass_the_signal_with_their_amplifiers_off(between, log):
    session = between("hackrf", flags="--rate 1M --rx-gain 30 --headroom 0").started()
    wait_for(lambda: events(log)["tx_level"][-5:] == pytest.approx([64] * 5, abs=1))
    session.stop()
    told = events(log)
    assert [told[name][-1] for name in ("lna1", "vga1", "tx_vga2")] == [16, 14, 24]
    assert not any(told["amplifier1"] + told["amplifier2"])
    assert "VGA gain 24 dB, AMP gain 0 dB" in session.log


@pytest.mark.parametrize(
    ("kind", "source", "sink", "message"),
    [
        ("paced", "unplug_at=1", "", "gives no more samples"),
        ("usrp", "unplug_at=1", "", "gives no more samples"),
        ("paced", "", "unplug_at=1", "takes no more samples"),
    ],
)
def test_a_radio_that_is_unplugged_ends_the_run(between, kind, source, sink, message):
    assert f"unplug_at=1 {message}: has it been unplugged" in between(kind, source, sink).failure()
