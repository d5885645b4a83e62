"""What a sweep counts: the whole of a timeline, the energy of a bit, and enough error events."""

import numpy as np
import pytest
from scipy import special, stats

from ionosim.ber import CustomModem, reference_modem, sweep
from ionosim.ber.modem import Count, Modem
from support import FALSE_ALARM


def bpsk_ber(ebn0_db):
    return special.erfc(10 ** (ebn0_db / 20)) / 2


def test_the_realisations_of_a_sweep_cover_the_whole_timeline():
    frames = [
        {"time": time, "snr": snr} for time, snr in ((0, 30), (75, 30), (75, -30), (100, -30))
    ]
    modem = reference_modem("dbpsk", 2400)
    [point] = sweep(modem, {}, bits=40000, workers=1, timeline=frames, seed=1)["points"]
    low, high = stats.binom.interval(1 - FALSE_ALARM, point["realisations"], 0.25)
    assert low <= point["with_errors"] <= high


@pytest.mark.parametrize("audio", [False, True])
def test_the_silence_between_bursts_adds_no_energy_to_a_bit(audio):
    pulse = np.array([1, -1] * 2 + [-1, 1] * 2, np.float32 if audio else np.complex64)

    def modulate(bits):
        burst = np.outer(1 - 2 * bits.astype(np.float32), pulse).ravel()
        return np.concatenate([burst, np.zeros(3 * len(burst), burst.dtype)])

    def demodulate(samples):
        return samples[: len(samples) // 4].reshape(-1, len(pulse)).real @ pulse.real < 0

    modem = CustomModem(modulate, demodulate, 8e3, burst_bits=4096, guard_bits=0)
    [point] = sweep(modem, {"ebn0": [4]}, bits=40000, workers=1, seed=1)["points"]
    low, high = stats.binom.interval(1 - FALSE_ALARM, point["bits"], bpsk_ber(4))
    assert low <= point["errors"] <= high


@pytest.mark.parametrize(
    ("over", "keywords", "reason"),
    [
        ({"signal_power": [1, 100]}, {"snr": 5}, "measures signal_power itself"),
        ({"frequency": [9e6, 30e6]}, {"link": "hf", "distance": 2e6}, "at frequency = 3e.*mute"),
    ],
)
def test_a_sweep_that_cannot_run_names_the_cause(over, keywords, reason):
    with pytest.raises(ValueError, match=reason):
        sweep(reference_modem("dbpsk", 2400), over, workers=1, **keywords)


class RareBursts(Modem):
    """One realisation in 25 has errors, and then many."""

    sample_rate, burst_bits = 1e3, 1000

    def describe(self):
        return {}

    def count(self, rng, bits, make_channel):
        return Count(bits, 500 if rng.random() < 1 / 25 else 0, seconds=1)


def test_an_early_stop_waits_for_twenty_realisations_with_errors():
    [point] = sweep(RareBursts(), {}, bits=1e7, errors=100, workers=1, seed=1)["points"]
    assert point["with_errors"] == 20
