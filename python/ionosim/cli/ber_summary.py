"""The results of sweeps as tables, and what a reader must know of them."""

from collections.abc import Iterator
from typing import Any

from ionosim._util.units import pretty
from ionosim.ber import results
from ionosim.ber.results import Document
from ionosim.cli import common

_RATES = ("ber", "ci_low", "ci_high", "theory", "fer", "fer_low", "fer_high")
_FEW_BURSTS, _SHORTEST_FRAME = 10, 4
_OF_BITS = ("bits", "errors", "ber", "ci_low", "ci_high")


def print_results(document: Document) -> None:
    rows = results.rows(document)
    names = [name for name in rows[0] if name != "failure"]
    hidden = [
        name
        for name in ("lost", "theory", "throughput")
        if all(row.get(name) is None or (name == "lost" and not row[name]) for row in rows)
    ]
    if "frames" in names and not any(row["bits"] for row in rows):
        hidden += _OF_BITS
    names = [name for name in names if name not in hidden]
    table = [[_cell(name, row[name]) for name in names] for row in rows]
    for cells, row in zip(table, rows, strict=True):
        if row["failure"]:
            cells[names.index("ber" if "ber" in names else "fer")] = "failed"
    common.print_table([names, *table])
    runs = results.runs_of(document)
    for run, label in zip(runs, results.labels(runs), strict=True):
        for found in run.get("thresholds", ()):
            print(_threshold(run, found, [label] if len(runs) > 1 else []))


def remarks(runs: list[Document]) -> Iterator[str]:
    seeds = list({run["configuration"]["seed"]: None for run in runs})
    other_fades = ": these runs met different fades" if len(seeds) > 1 else ""
    yield f"seed {', '.join(map(str, seeds))}{other_fades}"
    yield from _conditions(runs)
    points = [point for run in runs for point in run["points"]]
    yield from _advice(points)
    if any(0 < point["realisations"] < _FEW_BURSTS and point["bits"] for point in points):
        yield "few bursts make wide intervals: raise --bits, or lower --burst-bits"
    for run, label in zip(runs, results.labels(runs), strict=True):
        yield from _floors(run, label)
        inverted, total = (
            sum(p[key] for p in run["points"]) for key in ("inverted", "realisations")
        )
        frame_bytes = run["configuration"]["modem"].get("frame_bytes") or _SHORTEST_FRAME
        if frame_bytes < _SHORTEST_FRAME and any(point["lost"] for point in run["points"]):
            yield (
                f"warning: {label} loses frames of under {_SHORTEST_FRAME} bytes, and one between "
                "two lost ones cannot be found, so its error rates read too high"
            )
        if inverted:
            yield (
                f"warning: the bits of {label} came back inverted in {inverted} of {total} "
                "realisations, which count as a BER near 0.5: resolve its phase ambiguity"
            )
    for failure in sorted({point["failure"] for point in points} - {None}):
        yield f"failed: {failure}"


def _conditions(runs: list[Document]) -> Iterator[str]:
    """What the table does not show, and a reader might assume otherwise."""
    made = [run["configuration"] for run in runs]
    if all({*own["channel"], *own["sweep"]} <= {"ebn0", "snr", "noise_bw"} for own in made):
        yield "no fading was asked for, so the channel has noise alone"
    for run, label in zip(runs, results.labels(runs), strict=True):
        if "noise_bw" in run:
            whose = f" of {label}" if len(runs) > 1 else ""
            yield f"the SNR{whose} holds in {pretty(run['noise_bw'], 'Hz')} (see --noise-bw)"


def _cell(name: str, value: Any) -> str:
    if name == "ssb_filter" and value:
        return "{:g}:{:g}".format(*value)
    if name == "link_snr" and isinstance(value, float):
        return f"{value:.1f}"
    if name == "frequency" and isinstance(value, float):
        return pretty(value, "Hz", 9).replace(" ", "")
    if not isinstance(value, float):
        return "-" if value is None else " ".join(str(value).split())
    return (
        f"{value:.3e}"
        if name in _RATES
        else f"{value:.5g}"
        if name == "throughput"
        else f"{value:g}"
    )


def _curve(run: Document, values: dict[str, Any]) -> list[str]:
    names = [name for name in run["configuration"]["sweep"] if name not in ("ebn0", "snr")]
    return [f"{name} {_cell(name, values[name])}" for name in names]


def _threshold(run: Document, found: dict[str, Any], label: list[str]) -> str:
    configuration = run["configuration"]
    rate = "FER" if any(point["frames"] for point in run["points"]) else "BER"
    level = "Eb/N0" if "ebn0" in configuration["sweep"] else "SNR"
    head = ", ".join([f"{rate} {configuration['threshold']:g}", *label, *_curve(run, found)])
    if found["threshold"] is None:
        return f"threshold for {head}: none; the curve does not cross that rate"
    low, high = (
        "unknown" if found[key] is None else f"{found[key]:.2f}"
        for key in ("threshold_low", "threshold_high")
    )
    return f"threshold for {head}: {level} {found['threshold']:.2f} dB (95 %: {low} to {high})"


def _floors(run: Document, label: str) -> Iterator[str]:
    if floored := [point for point in run["points"] if point["floor"]]:
        curves = "; ".join(filter(None, (", ".join(_curve(run, point)) for point in floored)))
        yield (
            f"{label} has a floor from delay spread{f' at {curves}' if curves else ''}: "
            "it does not equalise these echoes, so some of its errors stay at any power"
        )


def _advice(points: list[dict[str, Any]]) -> Iterator[str]:
    short = [point for point in points if (point["advised_seconds"] or 0) > point["seconds"]]
    if short:
        worst = max(short, key=lambda point: point["advised_seconds"] / point["seconds"])
        bits = worst["bits"] * worst["advised_seconds"] / worst["seconds"]
        yield (
            f"ITU-R F.1487 advises a longer run for {len(short)} of these points: up to "
            f"{pretty(worst['advised_seconds'], 's', 2)} of signal (--bits {bits:.1e})"
        )
