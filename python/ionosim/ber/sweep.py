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
ERRORS = Integer("errors", "stop a point early once it has so many errors", 1)
PRECISION = Real(
    "precision", "stop a point once its interval is within this share of its rate", "", 1e-4, 1
)
THRESHOLD = Real("threshold", "search for the SNR or Eb/N0 with this error rate", "", 1e-12, 0.999)
SNR_REFERENCE = Choice(
    "snr_reference", "the signal's power that the SNR is against", ("mean", "peak"), default="mean"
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
    """The error rates at every combination of the values in `over`, such as {"ebn0": [0, 10]}.

    Further keywords describe the channel. The result depends on the seed, and not on `workers`
    or `scheduler`. For several modems, which all meet the same fades, it has one of `runs` each.

    Args:
        bits: The most for a point; unset is a million, unless `frames` is given.
        frames: The most for a point; for a recording, unset is 100.
        errors: Stops a point early. This and the next two go by frames, where those are counted.
        precision: Stops a point once its interval is within this share of its error rate.
        threshold: Adds points until the SNR or Eb/N0 with this error rate is found.
        snr_reference: "peak" sets the SNR against the peak envelope power.
        names: For each modem, its name in tables and plots.
        save: Is written as the result grows. A sweep that finds its own file there resumes.
        progress: Is called with the share that is done.
        note: Is called with lines on the modem, and on what was reused or saved.

    Raises:
        IonosimError: If a modem does not work on a clean channel, with the cause.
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
