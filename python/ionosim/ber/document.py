"""What a run says, as the plain data that is returned and saved."""

import math
from typing import Any

import ionosim
from ionosim.ber import results, threshold
from ionosim.ber.clusters import advised_seconds
from ionosim.ber.run import Rates, Run
from ionosim.config.fields import only_set
from ionosim.config.link_registry import revision_of
from ionosim.config.noise_keywords import default_noise_bw
from ionosim.config.scenario import as_plain


def configuration(run: Run) -> dict[str, Any]:
    job = run.job
    optional = {"label": run.label, "threshold": run.target}
    optional["link_revision"] = revision if (revision := revision_of(job.keywords)) > 1 else None
    optional["revision"] = run.revision if run.revision > 1 else None
    return as_plain(
        {
            "modem": job.modem.describe(),
            "channel": job.keywords,
            "sweep": run.axes,
            "seed": job.seed,
            "burst_bits": job.burst_bits,
            "stop": run.stop.as_plain(),
            **only_set(optional | {"snr_reference": "peak" if run.peak else None}),
        }
    )


def document(run: Run) -> dict[str, Any]:
    modem = run.job.modem
    ratio = modem.peak_to_mean and 10 * math.log10(modem.peak_to_mean)
    return {
        "format": results.FORMAT,
        "version": results.VERSION,
        "software": ionosim.__version__,
        "complete": run.complete,
        "configuration": configuration(run),
        **({"modem_hashes": run.hashes} if run.hashes else {}),
        "signal": {"bit_rate": modem.bit_rate, "peak_to_mean_db": ratio},
        **_assumed_noise_bw(run),
        **_thresholds(run),
        "points": [_point(run, point) for point in range(len(run.tallies))],
    }


def _assumed_noise_bw(run: Run) -> dict[str, float]:
    """The Hz in which the SNR holds, if the configuration does not say."""
    given, modem = {*run.job.keywords, *run.axes}, run.job.modem
    timeline = run.job.keywords.get("timeline")
    if "snr" not in given or "noise_bw" in given or (timeline and "noise_bw" in timeline.columns):
        return {}
    return {"noise_bw": default_noise_bw(modem.sample_rate, modem.sends_audio)}


def _point(run: Run, point: int) -> dict[str, Any]:
    tally, facts = run.tallies[point], run.facts_of(point)
    bits, frames = Rates(None, None) if tally.failure else run.rates(point)
    unknown = (None, None, None)
    rates = (*(bits or unknown), *(frames or unknown))
    keys = ("ber", "ci_low", "ci_high", "fer", "fer_low", "fer_high")
    frame_bits, throughput, advised = run.job.modem.frame_bits, None, None
    if frames and frame_bits:
        throughput = (tally.frames - tally.frame_errors) * frame_bits / tally.seconds
    if bits and tally.errors:
        advised = advised_seconds(facts.slowest_spread, tally.seconds / tally.errors)
    return {
        **as_plain(run.job.points[point]),
        **dict(zip(keys, rates, strict=True)),
        "throughput": throughput,
        **only_set({"link_snr": facts.link_snr}),
        "theory": facts.theory,
        "floor": "delay spread" if point in run.floors else None,
        "advised_seconds": advised,
        **tally.as_plain(),
    }


def _thresholds(run: Run) -> dict[str, Any]:
    if run.target is None:
        return {}
    found = []
    for curve in run.curves():
        measured = run.measured(curve)
        if measured and threshold.next_levels(measured, run.target):
            measured = []
        level, low, high = (
            threshold.crossing(measured, key, run.target) for key in ("rate", "low", "high")
        )
        ends = {"threshold": level, "threshold_low": low, "threshold_high": high}
        found.append(run.curve_of(run.job.points[curve[0]]) | ends)
    return {
        "threshold": found[0]["threshold"] if len(found) == 1 else None,
        "thresholds": found,
    }
