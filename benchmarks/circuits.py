"""The circuit link against the measurements of CCIR databank D1 and against the ITU's program.

docs/appendix.md says where the tables come from. It takes about five minutes.
"""

import argparse
import csv
import gzip
import itertools
import subprocess
import sys
import time
from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from tqdm import tqdm

from ionosim import calculate_link
from ionosim._util.arrays import Array
from ionosim.links.circuit.forecast import NODE, Forecast
from ionosim.physics.great_circle import Track
from ionosim.physics.sky_field import FITTED, Fitted, power_sum

Row = dict[str, str]
TRIED = [Fitted(0, *pair) for pair in itertools.product((110, 150, 200, 300), (16, 22, 28, 36))]
NEAR = 12_000e3
FOLDS = 5
A_DAY = """
import ionosim
ionosim.Channel(8e3, link="circuit", tx="IO91", rx="JO62", date="2024-03-05", r12=100,
                frequency=7e6, time_span="24h").apply([1] * 800)
"""
ITS_MAPS = """
import numpy as np, PyIRI, PyIRI.main_library as iri
track = np.arange(41.0)
iri.IRI_monthly_mean_par(2024, 3, np.arange(24.0), track, track, PyIRI.coeff_dir, 0)
"""


def place(row: Row, end: str) -> tuple[float, float]:
    return float(row[f"{end}_lat"]), float(row[f"{end}_lon"])


def column(rows: list[Row], name: str) -> Array:
    return np.array([float(row[name]) for row in rows])


def track_of(row: Row) -> Track:
    return Track(place(row, "tx"), place(row, "rx"), row["long_path"] == "1")


def fields(rows: list[Row]) -> Array:
    """dB(µV/m) of each row: with the product's constants, and then with each of TRIED."""
    days: dict[tuple[Track, int, int, str, str], list[int]] = defaultdict(list)
    for index, row in enumerate(rows):
        days[track_of(row), int(row["month"]), int(row["year"]), row["r12"], row["mhz"]] += [index]
    found = np.empty((1 + len(TRIED), len(rows)))
    for key in tqdm(sorted(days, key=repr), unit="day"):
        track, month, year, r12, megahertz = key
        start = datetime(year, month, 15)
        day = Forecast.between(track, float(r12), start, start + timedelta(1))
        nodes = [timedelta(hours=int(rows[index]["hour_ut"])) // NODE for index in days[key]]
        for own, fitted in zip(found, (FITTED, *TRIED), strict=True):
            levels = day.levels(1e6 * float(megahertz), fitted=fitted)
            own[days[key]] = power_sum(levels.field)[nodes]
    return found


def fit(errors: Array) -> tuple[int, float]:
    """The best of TRIED, and the excess loss that goes with it."""
    best = int(np.argmin(errors.std(axis=1)))
    return best, float(errors[best].mean())


def held_out(errors: Array, pairs: Array, seed: int) -> Array:
    """Each row's error, with constants that were fitted without its pair of stations."""
    folds = np.random.default_rng(seed).permutation(pairs.max() + 1)[pairs] % FOLDS
    result = np.empty(len(pairs))
    for fold in range(FOLDS):
        best, excess = fit(errors[:, folds != fold])
        result[folds == fold] = errors[best, folds == fold] - excess
    return result


def against_measurements(file: Path) -> None:
    with gzip.open(file, "rt") as stream:
        rows = list(csv.DictReader(stream))
    measured = column(rows, "measured_dbuv")
    errors = fields(rows) - measured
    near = np.array([track_of(row).distance <= NEAR for row in rows])
    pairs = np.unique([row["tx"] + row["rx"] for row in rows], return_inverse=True)[1]
    best, excess = fit(errors[1:])
    print(f"{len(rows)} rows, {pairs.max() + 1} pairs of stations; the best fit is")
    print(TRIED[best]._replace(excess_loss=round(excess, 1)), "and the product has", FITTED)
    print(f"{'error in dB, mean / deviation':32}{'to 12 000 km':>16}{'all':>16}")
    for label, sets in (
        ("the ITU's program", [column(rows, "p533_dbuv") - measured]),
        ("the product", [errors[0]]),
        ("pairs left out of the fit", [held_out(errors[1:], pairs, seed) for seed in range(20)]),
    ):
        parts = np.array(sets)[:, near], np.array(sets)
        print(f"{label:32}" + "".join(f"{p.mean():9.2f} / {p.std():4.2f}" for p in parts))


def against_the_itu(file: Path) -> None:
    rows = list(csv.DictReader(file.read_text().splitlines()))
    own = [
        calculate_link(
            "circuit",
            tx=place(row, "tx"),
            rx=place(row, "rx"),
            date=datetime(2024, int(row["month"]), 15) + timedelta(hours=int(row["hour_ut"])),
            r12=float(row["r12"]),
            frequency=1e6 * float(row["mhz"]),
        )
        for row in rows
    ]
    print(f"\n{len(rows)} circuits against the ITU's program, mean / rms")
    for key, name in (
        ("basic_muf", "basic_muf"),
        ("field_dbuv", "field_dbuv"),
        ("atmospheric_noise", "fa_atm"),
        ("noise_figure", "fa_total"),
        ("snr", "snr_3khz"),
    ):
        ours, theirs = np.array([link[key] for link in own]), column(rows, name)
        error, unit = (
            (ours / theirs / 1e4 - 100, "%") if key == "basic_muf" else (ours - theirs, "dB")
        )
        print(f"{key:20}{error.mean():7.2f} / {np.sqrt(np.mean(error**2)):.2f} {unit}")


def speed() -> None:
    times = np.empty((3, 2))
    for index, program in itertools.product(range(3), (0, 1)):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", (A_DAY, ITS_MAPS)[program]], check=True)
        times[index, program] = time.perf_counter() - start
    day, maps = np.median(times, axis=0)
    print(
        f"\nA day is ready in {day:.1f} s in a new process: {day / maps:.1f} times PyIRI's own day"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--d1", type=Path, help="the databank as a gzipped CSV file")
    parser.add_argument("--itu", type=Path, help="a CSV file of the program's results")
    options = parser.parse_args()
    if options.d1:
        against_measurements(options.d1)
    if options.itu:
        against_the_itu(options.itu)
    speed()


if __name__ == "__main__":
    main()
