"""What `ionosim measure` writes: a scenario that is held against its record, and the gains."""

import argparse
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis import carrier_model, estimators, gains, impulse_response
from ionosim.analysis.carrier_model import Comparison
from ionosim.analysis.measurement import Carrier, Sounding
from ionosim.analysis.sounding import Mode
from ionosim.cli import common
from ionosim.config.link import Result
from ionosim.config.scenario import keywords_text
from ionosim.io import gains as gains_file
from ionosim.io.output import write_all
from ionosim.io.recording import Recording
from ionosim.plots import picture

_KEPT_LEVEL_DB = 3.0
_NOISY_DB = 20


def add_flags(parser: argparse.ArgumentParser) -> None:
    for flag, meaning in (
        ("--save", "write a scenario that fades as the record does"),
        ("--save-gains", "write the measured gains as SigMF, for --replay"),
        ("--plot", "draw the record beside that scenario's replay: PNG, SVG or PDF"),
    ):
        parser.add_argument(flag, type=Path, metavar="FILE", help=meaning)


def check(options: argparse.Namespace, recording: Recording) -> None:
    outputs = list(filter(None, (options.save, options.plot)))
    if options.plot:
        picture.check(options.plot)
    if options.save_gains:
        gains_file.check_output(options.save_gains)
        outputs += gains_file.files_of(options.save_gains)
    common.check_outputs(outputs, recording.files)


def of_carrier(
    options: argparse.Namespace, recording: Recording, carrier: Carrier, notes: list[str]
) -> list[Result]:
    mode, results = carrier.mode, list[Result]()
    if options.save or options.plot:
        found, (series, rate) = mode.statistics, _record(mode, notes)
        model = carrier_model.CarrierModel(found.gamma2, found.doppler_spread or 0)
        if found.gamma2 < math.inf:
            with common.share_progress("fitting") as progress:
                model = carrier_model.fit(series, rate, model, progress)
        results += _model_results(model, notes)
        results += _save(options, model.keywords(), model.keywords(), (series, rate), notes)
    if options.save_gains:
        # A carrier is tuned to a whole number of Hz, and what is left is the ionosphere's.
        tuning = carrier.mixed_down if carrier.is_tuned else _likely_tuning(mode)
        clean = gains.without_noise(mode.gains[None])[0]
        times = np.arange(len(clean)) / mode.rate + carrier.first_time
        turned = clean * np.exp(2j * np.pi * (carrier.mixed_down - tuning) * times)
        values = turned[None] / math.sqrt(estimators.power(turned))
        kept = gains_file.Gains(values, mode.rate, first_time=carrier.first_time)
        notes.append(
            f"the gains have a mean power of 1, and their Doppler shift counts from {tuning:g} Hz"
        )
        _save_gains(options, recording, kept)
    return results


def of_sounding(
    options: argparse.Namespace, recording: Recording, sounding: Sounding, notes: list[str]
) -> list[Result]:
    modes, results = sounding.modes, []
    if options.save or options.plot:
        strongest = max(modes, key=lambda mode: mode.statistics.power)
        flat = _path(replace(strongest, delay=0, coherence_bw=math.inf))
        alone = {"paths": [flat | {"doppler_shift": 0.0}]}
        record = _record(strongest, notes)
        results = _save(options, {"paths": list(map(_path, modes))}, alone, record, notes)
    if options.save_gains:
        found, power, kept_timing = impulse_response.paths_of(sounding.sounder, sounding.samples)
        decibels = 10 * math.log10(power)
        if kept_timing and sounding.is_whole and abs(decibels) < _KEPT_LEVEL_DB:
            found = replace(found, doppler_shift=sounding.offset)
            notes.append(
                "the record has the timing and the level of the sounding as it was written, so the "
                f"gains keep their own mean power of {decibels:+.2f} dB"
            )
        else:
            found = replace(found, values=found.values / math.sqrt(power))
            notes.append(
                "the gains have a mean power of 1, their delays count from the first mode, and "
                f"their Doppler shifts from {sounding.offset:.3g} Hz"
            )
        _save_gains(options, recording, found)
    return results


def _record(mode: Mode, notes: list[str]) -> tuple[Array, float]:
    """The gains that a replay by statistics is held against, and their rate."""
    if mode.statistics.snr and mode.statistics.snr < _NOISY_DB and mode.statistics.doppler_spread:
        notes.append(
            f"the record's noise lies only {mode.statistics.snr:.0f} dB down, so it adds to the "
            "deep fades that are counted"
        )
    if gains.band(mode.gains, mode.rate)[1] > mode.rate / 4:  # too little would be filtered out
        return mode.gains, mode.rate
    return gains.thinned(gains.within_band(mode.gains, mode.rate)[0], mode.rate)


def _likely_tuning(mode: Mode) -> float:
    shift, spread = mode.statistics.shift, mode.statistics.doppler_spread or 0
    return 0 if abs(shift) < max(2 * spread, 1) else round(shift)


def _model_results(model: carrier_model.CarrierModel, notes: list[str]) -> list[Result]:
    if model.times is None or model.levels_db is None or model.shifts is None:
        return []
    notes.append(
        "the record is not stationary, so the scenario follows its slow level and its Doppler "
        f"shift on a timeline; after {pretty(model.times[-1], 's', 3)} their last values hold"
    )
    return [
        Result("slow_level_step", "scenario: a keyframe every", model.step, "s"),
        Result("slow_level_deviation", "  σ of the slow level", model.levels_db.std(), "dB"),
        Result("doppler_wander", "  σ of the Doppler shift", model.shifts.std(), "Hz"),
        Result("fading_gamma2", "  γ² of the fading", model.gamma2),
        Result("fading_doppler_spread", "  its Doppler spread", model.doppler_spread, "Hz"),
        Result("fading_doppler_spectrum", "  its spectrum", model.spectrum.name),
    ]


def _save(
    options: argparse.Namespace,
    keywords: dict[str, Any],
    compared: dict[str, Any],
    record: tuple[Array, float],
    notes: list[str],
) -> list[Result]:
    """`compared` is the part of the channel that the gains and the rate of `record` stand for."""
    with common.share_progress("replaying") as progress:
        comparison = Comparison.of(*record, compared, progress)
    notes += comparison.notes()
    files = []
    if options.save:
        text = keywords_text(keywords, f"Measured in {options.file.name}")
        files.append((options.save, text.encode()))
    if options.plot:
        files.append((options.plot, picture.render("record", comparison, options.plot)))
    write_all(files)
    return [
        Result("replay_matches", "the replay matches the record", not comparison.parted),
        Result("comparison", "record and replay", comparison.rows()),
    ]


def _save_gains(options: argparse.Namespace, recording: Recording, kept: gains_file.Gains) -> None:
    gains_file.write(options.save_gains, kept, recording.layout, recording.files)
    paths, count = kept.values.shape
    common.note(
        f"{gains_file.file_name(options.save_gains)}: {pretty(count / kept.rate, 's')} of "
        f"{paths} path{'s' if paths > 1 else ''}"
    )


def _path(mode: Mode) -> dict[str, float]:
    found = mode.statistics
    path = {
        "delay": mode.delay,
        "gain_db": 10 * math.log10(found.power),
        "doppler_shift": found.shift,
    }
    if found.doppler_spread:
        path |= {
            "gamma2": found.gamma2,
            "doppler_spread": found.doppler_spread,
            "coherence_bw": mode.coherence_bw,
        }
    return {name: float(f"{value:.5g}") for name, value in path.items() if value < math.inf}
