"""The reference modems against theory, and theory against the textbook's closed forms."""

import numpy as np
import pytest
from scipy import special

from ionosim.ber import reference_modem, sweep

CHANNELS = {
    "awgn": {},
    "rayleigh": {"gamma2": 0, "doppler_spread": 0.05},
    "rician": {"gamma2": 4, "doppler_spread": 0.05},
}
# Some 40 points are checked at once, so each 95 % interval is doubled: 1 in 10 000 strays.
WIDENED = 2


def point(name, ebn0, bits=4e5, csi=None, combining="mrc", seed=1, **channel):
    modem = reference_modem(name, 1000, csi, combining)
    return sweep(modem, {"ebn0": [ebn0]}, bits=bits, workers=1, seed=seed, **channel)["points"][0]


def theory(name, ebn0, **options):
    return point(name, ebn0, 1, **options)["theory"]


def agrees(found, wanted):
    assert found["ci_high"] < 2.5 * found["ci_low"], "too few bits to tell"
    below, above = (WIDENED * (found[end] - found["ber"]) for end in ("ci_low", "ci_high"))
    return below <= wanted - found["ber"] <= above


def coherent(snr):
    return (1 - np.sqrt(snr / (1 + snr))) / 2


@pytest.mark.parametrize("ebn0", [0, 9])
def test_theory_is_the_textbooks(ebn0):
    g, k = 10 ** (ebn0 / 10), 4
    x = np.sqrt(0.4 * g)
    rayleigh, rician = CHANNELS["rayleigh"], CHANNELS["rician"]
    rho = np.exp(-2 * (np.pi * 25 / 1000) ** 2)
    pairs = [
        (theory("bpsk", ebn0), special.erfc(g**0.5) / 2),
        (theory("qpsk", ebn0, **rayleigh), coherent(g)),
        (theory("16qam", ebn0), special.erfc(x * np.array([1, 3, 5])) @ [3 / 8, 1 / 4, -1 / 8]),
        (theory("dbpsk", ebn0), np.exp(-g) / 2),
        (theory("dbpsk", ebn0, **rician), (1 + k) / 2 / (1 + k + g) * np.exp(-k * g / (1 + k + g))),
        (theory("dbpsk", ebn0, doppler_spread=50), (1 + g * (1 - rho)) / 2 / (1 + g)),
        (theory("fsk", ebn0), np.exp(-g / 2) / 2),
        (theory("fsk", ebn0, **rayleigh), 1 / (2 + g)),
        (theory("fsk", ebn0, branches=2, **rayleigh), (4 + 3 * g) / (2 + g) ** 3),
        (theory("ofdm", ebn0, csi="perfect", **rayleigh), coherent(0.8 * g)),
        (
            theory("bpsk", ebn0, branches=2, branch_correlation=0.7, **rayleigh),
            (1.7 * coherent(1.7 * g) - 0.3 * coherent(0.3 * g)) / 1.4,
        ),
    ]
    ours, textbook = zip(*pairs, strict=True)
    assert ours == pytest.approx(textbook, rel=1e-4)


@pytest.mark.parametrize("channel", CHANNELS)
@pytest.mark.parametrize(
    ("name", "csi"),
    [
        *((name, "perfect") for name in ("bpsk", "qpsk", "16qam", "ofdm")),
        *((name, "pilots") for name in ("bpsk", "qpsk", "ofdm")),
        ("dbpsk", None),
        ("fsk", None),
    ],
)
def test_each_modem_meets_its_theory(name, csi, channel):
    found = point(name, 5, csi=csi, **CHANNELS[channel])
    assert agrees(found, found["theory"])


def test_16qam_with_pilots_costs_two_to_three_db():
    found = point("16qam", 10, csi="pilots")
    assert theory("16qam", 8) < found["ber"] < theory("16qam", 6)


@pytest.mark.parametrize("correlation", [0, 0.7, 0.95])
@pytest.mark.parametrize("name", ["bpsk", "dbpsk"])
def test_two_branches_meet_their_theory(name, correlation):
    found = point(name, 6, doppler_spread=30, branches=2, branch_correlation=correlation)
    assert agrees(found, found["theory"])
    assert not agrees(
        found, theory(name, 6.5, doppler_spread=30, branches=2, branch_correlation=correlation)
    )


def test_selection_and_the_doppler_floor_meet_their_theory():
    for found in (
        point("qpsk", 6, combining="selection", doppler_spread=30, branches=2),
        point("dbpsk", "inf", gamma2=1, doppler_spread=100, doppler_shift=30),
    ):
        assert agrees(found, found["theory"])


def test_there_is_no_theory_where_none_holds():
    for channel in ({"preset": "ccir-poor"}, {"coherence_bw": 500}, {"vd": 5}):
        assert theory("bpsk", 5, **channel) is None
