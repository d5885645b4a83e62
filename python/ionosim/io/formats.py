"""Opening a recording, and creating one, by the name of its file."""

import contextlib
import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ionosim._util.units import pretty
from ionosim.errors import IonosimError
from ionosim.io import (
    clues,
    digital_rf,
    file_meta,
    flac,
    npy,
    raw,
    sdriq,
    sigmf,
    sigmf_archive,
    sound_file,
    wav,
)
from ionosim.io.encoding import RAW_FORMATS, Encoding
from ionosim.io.output import whole_file
from ionosim.io.recording import Layout, Recording, naming

STANDARD = Path("-")
FORMATS = (*RAW_FORMATS, "wav", "flac")
_WRITTEN = (*FORMATS, "sigmf")
_TITLES = {
    "wav": "WAV",
    "flac": "FLAC",
    "sigmf": "SigMF",
    "sdriq": "SDRangel's .sdriq",
    "npy": "numpy's .npy",
    "sound": "a sound file",
    "file-meta": "GNU Radio's File Meta",
    "detached": "GNU Radio's File Meta",
    "digital-rf": "Digital RF",
}
# URH names a sample by the bits of both its parts.
_OTHER_NAMES = {
    "cf32": ("fc32", "cfile", "complex"),
    "cs16": ("sc16", "ci16", "complex32s"),
    "cs8": ("sc8", "ci8", "complex16s"),
    "cu8": ("complex16u",),
    "wav": ("rf64", "wave"),
    "sigmf": ("sigmf-meta", "sigmf-data"),
}
_BY_EXTENSION = {
    f".{extension}": name
    for name in (*_WRITTEN, "sdriq", "npy")
    for extension in (name, *_OTHER_NAMES.get(name, ()))
} | {f".{extension}": "sound" for extension in sound_file.EXTENSIONS}
_PLAIN_EXTENSIONS = ("", ".raw", ".bin", ".dat", ".iq", ".pcm")


def format_of(path: Path) -> str | None:
    """By its name alone."""
    if sigmf_archive.is_archive(path):
        return "sigmf"
    return clues.read_name(path).form or _BY_EXTENSION.get(path.suffix.lower())


def open_recording(
    path: Path, form: str | None = None, stereo_is_iq: bool | None = None
) -> Recording:
    """A file, the folder of a Digital RF recording, or "-" for standard input.

    Args:
        form: One of FORMATS. It overrides the name, but never has a header read as samples.
        stereo_is_iq: Whether a sound file's channels are pairs of I and Q; None goes by the file.
    """
    source = "standard input" if path == STANDARD else path
    with naming(source):
        if path.suffix == file_meta.DETACHED and _has_detached_headers(path.with_suffix("")):
            path = path.with_suffix("")
        found, origin = _identified(path, form)
        recording = _read(path, found, stereo_is_iq)
        if "ionosim:gains" in recording.layout.sigmf.get("global", {}):
            raise IonosimError("holds a channel's gains, and no signal: give it as --replay")
        title = recording.container or _TITLES.get(found, f"raw {found}")
        if form not in (None, found):
            recording = recording.warned(f"it is {title}, and is read as such and not as {form}")
        recording = _with_what_the_name_tells(replace(recording, container=title), path)
    warnings = tuple(f"{source}: {warning}" for warning in recording.warnings)
    return replace(recording, warnings=warnings).known_by(format=origin)


def _identified(path: Path, asked: str | None) -> tuple[str, str]:
    """The format, and what told it."""
    named, by_name = clues.read_name(path), format_of(path)
    if by_name == "sigmf" and (asked is None or path.suffix.lower() != sigmf.DATA):
        return by_name, "its extension"
    if path != STANDARD:
        path.stat()
        if digital_rf.channel_folder(path):
            return "digital-rf", "its content"
        if path.is_dir():
            raise IonosimError("is a folder, and holds no Digital RF")
        if _has_detached_headers(path):
            return "detached", file_meta.headers_of(path).name
        if path.is_file() and (found := clues.identify(head := _head(path))):
            return found, "its content"
        if path.is_file() and sdriq.has_header(head):
            return "sdriq", "its content"
    if asked and by_name != "sdriq":
        return asked, "--format"
    if not by_name:
        raise IonosimError(f"does not tell its format: give --format, one of {', '.join(FORMATS)}")
    return by_name, named.origin if named.form else "its extension"


def _head(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(clues.HEAD_BYTES)


def _has_detached_headers(path: Path) -> bool:
    headers = file_meta.headers_of(path)
    with contextlib.suppress(IonosimError, OSError):  # other programs write FILE.hdr too
        return headers.is_file() and clues.identify(_head(headers)) == "file-meta"
    return False


def _read(path: Path, form: str, stereo_is_iq: bool | None) -> Recording:
    if form == "sigmf":
        return sigmf.read_file(path)
    if form == "digital-rf":
        return digital_rf.read_file(path)
    if path == STANDARD or not path.is_file():
        if form != "wav" and form not in RAW_FORMATS:
            raise IonosimError(f"{_TITLES[form]} is read from files only; pipe WAV or raw samples")
        stream = sys.stdin.buffer if path == STANDARD else path.open("rb")
        if form == "wav":
            return wav.read_stream(stream, stereo_is_iq)
        return raw.read_stream(stream, RAW_FORMATS[form])
    if form in RAW_FORMATS:
        return raw.read_file(path, RAW_FORMATS[form])
    if form == "sdriq":
        return sdriq.read_file(path)
    if form in ("file-meta", "detached"):
        return file_meta.read_file(path, is_detached=form == "detached")
    readers = {"wav": wav, "flac": flac, "npy": npy, "sound": sound_file}
    return readers[form].read_file(path, stereo_is_iq)


def _with_what_the_name_tells(recording: Recording, path: Path) -> Recording:
    """A header counts for more than a name, since files get renamed."""
    named, layout = clues.read_name(path), recording.layout
    rate, frequency = layout.sample_rate, layout.frequency
    if named.sample_rate and not rate:
        rate, recording = named.sample_rate, recording.known_by(sample_rate=named.origin)
    elif named.sample_rate and rate and not math.isclose(rate, named.sample_rate, rel_tol=1e-4):
        recording = recording.warned(
            f"its header's {pretty(rate, 'S/s', 8)} is used, and not its name's "
            f"{pretty(named.sample_rate, 'S/s', 8)}"
        )
    in_name, origin = named.frequency, named.origin
    if not in_name and rate:
        in_name, origin = clues.likely_frequency(path, rate, layout.encoding.is_complex), "its name"
    # A WAV header has 32 bits for the frequency, and wraps at 4.29 GHz.
    has_wrapped = in_name and frequency and in_name >= 2**32 > frequency
    if in_name and (frequency is None or has_wrapped) and not recording.frequencies:
        frequency, recording = in_name, recording.known_by(frequency=origin)
    if named.is_iq and not layout.encoding.is_complex:
        recording = recording.warned(f"it is read as audio, though {named.program} names IQ so")
    return replace(recording, layout=replace(layout, sample_rate=rate, frequency=frequency))


def output_form(
    path: Path, asked: str | None, source: Encoding, source_form: str
) -> tuple[str, Encoding]:
    """The container (raw, wav, flac or sigmf) and the encoding to write.

    `asked` is one of FORMATS. A name that tells nothing gets the form of the source.
    """
    named = format_of(path)
    if named not in (None, *_WRITTEN) or path.name.lower().endswith(sigmf_archive.COMPRESSED):
        if not asked:
            raise IonosimError(
                f"{path}: such files are read, but not written: write SigMF, WAV, FLAC or raw"
            )
        named = None
    if not (named or asked or path.suffix.lower() in _PLAIN_EXTENSIONS):
        raise IonosimError(f"{path}: does not tell its format: give --out-format")
    form = named or asked or ("wav" if source_form == "wav" and path == STANDARD else "raw")
    encoding = RAW_FORMATS.get(asked or form, replace(source, used_bits=None))
    if source.is_complex and not encoding.is_complex:
        raise IonosimError(f"{path}: {asked or form} is real, but the input is IQ")
    if form == "wav" or form == "flac":
        encoding = replace(encoding, is_complex=source.is_complex)
        return form, (wav if form == "wav" else flac).storable(encoding)
    return ("sigmf" if form == "sigmf" else "raw"), encoding.widened()


@contextlib.contextmanager
def create_recording(
    path: Path, form: str, layout: Layout, inputs: Sequence[Path] = ()
) -> Iterator[raw.Write]:
    """A file appears only when the block ends well. "-" is standard output."""
    size = (layout.frames or 0) * layout.frame_size if form != "flac" else 0
    pair = form == "sigmf" and path.suffix.lower() != sigmf.ARCHIVE
    with contextlib.ExitStack() as stack:
        if pair:
            meta = stack.enter_context(whole_file(sigmf.partner(path, sigmf.META), inputs))
            meta.write(sigmf.document_bytes(layout))
            meta.flush()
            path = sigmf.partner(path, sigmf.DATA)
        stream = (
            sys.stdout.buffer
            if path == STANDARD
            else stack.enter_context(whole_file(path, inputs, size))
        )
        if form == "sigmf" and not pair:
            yield stack.enter_context(sigmf.archive_writer(stream, layout, path.stem))
        else:
            writer = {"wav": wav.writer, "flac": flac.writer}.get(form, raw.writer)
            yield stack.enter_context(writer(stream, layout))
