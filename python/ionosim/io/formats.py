"""Opening a recording, and creating one, by the name of its file."""

import contextlib
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ionosim.errors import IonosimError
from ionosim.io import flac, raw, sigmf, wav
from ionosim.io.encoding import RAW_FORMATS, Encoding
from ionosim.io.output import whole_file
from ionosim.io.recording import Layout, Recording

STANDARD = Path("-")
FORMATS = (*RAW_FORMATS, "wav", "flac")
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
    for name in (*FORMATS, "sigmf")
    for extension in (name, *_OTHER_NAMES.get(name, ()))
}
_PLAIN_EXTENSIONS = ("", ".raw", ".bin", ".dat", ".iq", ".pcm")


def format_of(path: Path) -> str | None:
    return _BY_EXTENSION.get(path.suffix.lower())


def open_recording(path: Path, form: str | None = None, stereo_is_iq: bool = True) -> Recording:
    """`form` is one of FORMATS, and overrides the name. "-" is standard input."""
    form = form or format_of(path)
    try:
        if path != STANDARD and form != "sigmf":
            path.stat()
        if form is None:
            raise IonosimError(
                f"does not tell its format: give --format, one of {', '.join(FORMATS)}"
            )
        if form == "sigmf":
            return sigmf.read_file(path)
        if path.is_file() and path != STANDARD:
            if form in RAW_FORMATS:
                return raw.read_file(path, RAW_FORMATS[form])
            return (wav if form == "wav" else flac).read_file(path, stereo_is_iq)
        if form == "flac":
            raise IonosimError("FLAC is read from files only; pipe WAV or raw samples")
        stream = sys.stdin.buffer if path == STANDARD else path.open("rb")
        if form == "wav":
            return wav.read_stream(stream, stereo_is_iq)
        return raw.read_stream(stream, RAW_FORMATS[form])
    except IonosimError as error:
        raise IonosimError(f"{'standard input' if path == STANDARD else path}: {error}") from None


def output_form(
    path: Path, asked: str | None, source: Encoding, source_form: str
) -> tuple[str, Encoding]:
    """The container (raw, wav, flac or sigmf) and the encoding to write.

    `asked` is one of FORMATS. A name that tells nothing gets the form of the source.
    """
    named = format_of(path)
    if not (named or asked or path.suffix.lower() in _PLAIN_EXTENSIONS):
        raise IonosimError(f"{path}: does not tell its format: give --out-format")
    form = named or asked or ("wav" if source_form == "wav" and path == STANDARD else "raw")
    encoding = RAW_FORMATS.get(asked or form, source)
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
