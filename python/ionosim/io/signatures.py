"""The formats that a file's first bytes give away, whatever it is called."""

import re

from ionosim.errors import IonosimError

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


def identify(head: bytes) -> str | None:
    """The format, if it is one that is read. Raises IonosimError for one that is not."""
    for form, pattern in _READ.items():
        if re.match(pattern, head, re.DOTALL):
            return form
    for pattern, what, advice in _REFUSED:
        if re.match(pattern, head, re.DOTALL):
            raise IonosimError(f"is {what}, which is not read as a recording: {advice}")
    return None
