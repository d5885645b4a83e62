"""What a recording gives away before it is read: by its name, and by its first bytes."""

import re
from dataclasses import dataclass
from pathlib import Path

from ionosim.errors import IonosimError

_SCALES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
_DECIMAL = r"\d{1,12}(?:\.\d{1,9})?"
_EXPONENTIAL = rf"{_DECIMAL}(?:e\+\d\d)?"
_URH_NUMBER = r"\d{1,12}(?:_\d{1,9})?[kmg]?"
_STAMP = r"\d{8}_\d{6}z?"
_NAME_PATTERNS = (
    ("gqrx", rf"gqrx_{_STAMP}_(?P<frequency>\d+)_(?P<rate>\d+)_(?P<iq>fc)"),
    ("gqrx", rf"(?P<audio>gqrx)_{_STAMP}_(?P<frequency>\d+)\.\w+$"),
    ("SatDump", r"(?P<iq>_)(?P<rate>\d+)sps_(?P<frequency>\d+)hz"),
    ("SDR++", r"(?:(?P<iq>baseband)|(?P<audio>audio))_(?P<frequency>\d+)hz_\d\d-"),
    ("SDRconnect", rf"sdrconnect_(?:(?P<iq>iq)|(?P<audio>audio))_{_STAMP}_(?P<frequency>\d+)hz"),
    (
        "SDR#-style",
        rf"_{_STAMP}_(?P<frequency>\d+k?)hz(?:_(?:(?P<iq>iq|rf|if)|(?P<audio>af)))?",
    ),
    ("KiwiSDR", r"^\d{8}t\d{6}z_(?P<frequency>\d+)_"),
    ("osmocom", rf"-f(?P<frequency>{_EXPONENTIAL})-s(?P<rate>{_EXPONENTIAL})-t\d"),
    ("URH", rf"-(?P<frequency>{_URH_NUMBER})hz-(?P<rate>{_URH_NUMBER})sps"),
    ("rtl_433", rf"_(?P<frequency>{_DECIMAL}m)_(?P<rate>{_DECIMAL}k)(?![a-z\d])"),
)
_ANY_FREQUENCY = re.compile(rf"_({_DECIMAL}[kmg]?)hz")
_HIGHEST_AUDIO_RATE = 192e3
# SatDump once named its IQ by the type of one part.
_SATDUMP_FORMATS = {".f32": "cf32", ".s16": "cs16", ".s8": "cs8", ".u8": "cu8"}

HEAD_BYTES = 512
_READ = {
    "wav": rb"(RIFF|RF64|BW64)....WAVE",
    "flac": rb"fLaC",
    "sound": rb"OggS\0|FORM....(AIF[FC]|8SVX|16SV)|\.snd\0|caff\0\x01|riff\x2e\x91\xcf\x11|"
    rb"RIFX....WAVE|NIST_1A|Creative Voice File|ID3[\x02-\x04]\0",
    "npy": rb"\x93NUMPY",
    "file-meta": rb"[\x07\t]\x07\x02\0.{0,140}\x02\0\x07rx_rate",
}
_UNPACK = "unpack it first"
_EXPORT = "export its samples as SigMF, WAV or raw"
_REFUSED = (
    (rb"\x1f\x8b\x08[\0-\x1f]", "compressed by gzip", _UNPACK),
    (rb"BZh[1-9]1AY&SY", "compressed by bzip2", _UNPACK),
    (rb"\xfd7zXZ\0", "compressed by xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed by zstd", _UNPACK),
    (rb"\x04\x22\x4d\x18", "compressed by lz4", _UNPACK),
    (rb"PK\x03\x04", "a zip archive, as .npz is too", _UNPACK),
    (rb"7z\xbc\xaf\x27\x1c", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb".{257}ustar", "a tar archive", f"{_UNPACK}, or name it .sigmf if it holds SigMF"),
    (rb"ZIQ[_2]", "SatDump's ZIQ", "convert it to cs16 or cf32 with SatDump"),
    (rb"\x89HDF\r\n", "HDF5", f"give the folder if it is Digital RF, otherwise {_EXPORT}"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", "load it with scipy.io, and save it as .npy"),
    (rb"BLUE(EEEI|IEEE)", "a MIDAS BLUE file", "convert it with sigmf_convert"),
    (rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\x4d\x3c\xb2\xa1|\n\r\r\n", "a packet capture", _EXPORT),
    (rb"TDSm", "a LabVIEW TDMS file", _EXPORT),
    (rb"\{TYPE: ?SM", "a Rohde & Schwarz waveform", _EXPORT),
    (rb"RSASIQHT", "a Tektronix SIQ file", _EXPORT),
    (rb"DSFH", "an Aaronia RTSA file", _EXPORT),
    (rb"SIMPLE  =", "a FITS file", _EXPORT),
    (rb"....ftyp", "an MP4 or M4A file", "convert it to WAV with ffmpeg"),
    (rb"\x1a\x45\xdf\xa3", "a Matroska or WebM file", "convert it to WAV with ffmpeg"),
    (rb"RIFF....(AVI |WEBP)|\x89PNG|%PDF-|GIF8[79]a", "a picture or a document", "give a signal"),
    (rb'\s*\{\s*"(global|collection|captures|annotations)"', "SigMF metadata", "give .sigmf-meta"),
    (rb"(\xef\xbb\xbf)?<\?xml ", "XML", "give the file of samples that it describes"),
)


@dataclass(frozen=True)
class Named:
    """What an SDR program says in the name that it gives a recording. None is what it does not."""

    program: str = ""
    form: str | None = None
    sample_rate: float | None = None
    frequency: float | None = None
    """Of the centre, in Hz."""
    is_iq: bool | None = None

    @property
    def origin(self) -> str:
        return f"its {self.program} name"


def read_name(path: Path) -> Named:
    name, extension = path.name.lower(), path.suffix.lower()
    for program, pattern in _NAME_PATTERNS:
        if match := re.search(pattern, name):
            found = match.groupdict()
            is_iq = True if found.get("iq") else False if found.get("audio") else None
            form = None
            if program == "SatDump":
                form = _SATDUMP_FORMATS.get(extension)
            elif program == "gqrx" and is_iq and extension == ".raw":
                form = "cf32"
            rate, frequency = (_number(found.get(key)) for key in ("rate", "frequency"))
            return Named(program, form, rate, frequency, is_iq)
    return Named()


def likely_frequency(path: Path, sample_rate: float, is_iq: bool) -> float | None:
    """Hz, from a name of no known program. In `speech_8kHz` that is a rate, or a tone's pitch."""
    found = _ANY_FREQUENCY.findall(path.name.lower())
    frequency = _number(found[0]) if len(found) == 1 else None
    lowest = sample_rate if is_iq else max(sample_rate, _HIGHEST_AUDIO_RATE)
    return frequency if frequency and frequency > lowest else None


def _number(text: str | None) -> float | None:
    if not text:
        return None
    digits = text.rstrip("kmg")
    return round(float(digits.replace("_", ".")) * _SCALES[text[len(digits) :]], 6) or None


def identify(head: bytes) -> str | None:
    """The format, if it is one that is read. Raises IonosimError for one that is not."""
    for form, pattern in _READ.items():
        if re.match(pattern, head, re.DOTALL):
            return form
    for pattern, what, advice in _REFUSED:
        if re.match(pattern, head, re.DOTALL):
            raise IonosimError(f"is {what}, which is not read as a recording: {advice}")
    return None
