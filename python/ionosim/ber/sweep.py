"""Error rates against Eb/N0, SNR, or any keyword of the channel."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ionosim.ber import results
from ionosim.ber.bench import Bench
from ionosim.ber.modem import Modem
from ionosim.ber.plan import EBN0, plan_job
from ionosim.ber.run import Run, Stop
from ionosim.config.fields import Choice, Field, Integer, Real
from ionosim.errors import ParameterError

__all__ = ["BITS", "EBN0", "ERRORS", "PRECISION", "WORKERS", "sweep"]

BITS = Real("bits", "the most bits to send for each point", "", 1, 1e15, default=1e6)
FRAMES = Integer(
    "frames", "the most frames to send for each point", 1, default=100, unset="for a recording 100"
)
ERRORS = Integer("errors", "stop a point early once it has this many errors", 1)
PRECISION = Real(
    "precision",
    "stop a point once its confidence interval is within this fraction of its error rate",
    "",
    1e-4,
    1,
)
THRESHOLD = Real("threshold", "search for the SNR or Eb/N0 with this error rate", "", 1e-12, 0.999)
SNR_REFERENCE = Choice(
    "snr_reference",
    "whether the SNR refers to the mean or the peak envelope power",
    ("mean", "peak"),
    default="mean",
)
WORKERS = Integer("workers", "the number of processes", 1, 1024, unset="one for each core")


def sweep(
    modem: Modem | Sequence[Modem],
    over: Mapping[str, Iterable[Any]],
    *,
    bits: float | None = None,
    frames: int | None = None,
    errors: int | None = None,
    precision: float | None = None,
    threshold: float | None = None,
    snr_reference: str = SNR_REFERENCE.default,
    names: Sequence[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    save: str | Path | None = None,
    progress: Callable[[float], object] | None = None,
    note: Callable[[str], object] | None = None,
    **channel: Any,
) -> dict[str, Any]:
    """Measures a modem's bit and frame error rates over a range of channels, as `ionosim ber`.

    The result depends on the seed, and not on `workers` or `scheduler`. See docs/ber-sweeps.md.

    Args:
        modem: A modem, or a list of modems that will all meet the same fades.
        over: The values of each swept keyword, such as `{"ebn0": [0, 10]}` in dB. Every combination
            is one point.
        bits: The most bits to send for each point; unset is a million, unless `frames` is given.
        frames: The most frames to send for each point; for a recording, unset is 100.
        errors: Stop a point early once it has this many errors. This and the next two refer to
            frames, if the modem counts frames.
        precision: Stop a point once its confidence interval is within this fraction of its error
            rate.
        threshold: Add points until the SNR or Eb/N0 with this error rate is found.
        snr_reference: Whether the SNR refers to the "mean" or the "peak" envelope power.
        names: Each modem's name in tables and plots.
        workers: The number of processes; unset is one for each core.
        scheduler: The address of a Dask scheduler, to run on a cluster instead.
        save: A JSON file that is written as the result grows. If it holds a part of the same sweep,
            the sweep resumes.
        progress: A function that is called with the fraction that is done.
        note: A function that is called with remarks on the modem, and on what was reused or saved.
        **channel: The keywords of `ionosim.Channel` that stay fixed, such as `preset` and `seed`.

    Returns:
        The dict that `save` holds (see docs/ber-results.md), with "configuration" and "points".
        Each point is a dict of its swept values, "ber" with its 95 % interval "ci_low" and
        "ci_high", "bits", "errors" and "theory". Counted frames add "fer", "fer_low", "fer_high"
        and "throughput". For several modems, "runs" lists one such result for each.

    Raises:
        IonosimError: If a modem does not work on a clean channel. The message gives the cause.
    """
    if not (modems := [modem] if isinstance(modem, Modem) else list(modem)):
        raise ParameterError("a sweep needs a modem")
    target, peak = _read(THRESHOLD, threshold), SNR_REFERENCE.read(snr_reference) == "peak"
    if target and not over.keys() & {"ebn0", "snr"}:
        over = {"snr": [channel.pop("snr", 0)], **over}
    early = _read(ERRORS, errors or None), _read(PRECISION, precision or None)
    runs = []
    for one in modems:
        most_bits, most_frames = _limits(one, _read(BITS, bits), _read(FRAMES, frames))
        stop = Stop(most_bits, *early, most_frames)
        runs.append(Run(*plan_job(one, over, channel), stop, target, peak))
    for run, name in zip(runs, names, strict=False):
        run.label = name
    if all(one.fixed_frames for one in modems) and bits is not None:
        raise ParameterError("a recording counts no bits: give frames")
    bench = Bench(
        _read(WORKERS, workers or None), scheduler, Path(save) if save else None, progress, note
    )
    seed = None if channel.get("seed") is None else runs[0].job.seed
    return results.together(bench.measure(runs, seed))


def _limits(modem: Modem, bits: float | None, frames: int | None) -> tuple[int | None, int | None]:
    if modem.fixed_frames:
        return None, frames or FRAMES.default
    return (None if frames and not bits else int(bits or BITS.default)), frames


def _read(field: Field, value: Any) -> Any:
    return None if value is None else field.read(value)
