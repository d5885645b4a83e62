"""FreeDV 700D, from Debian's libcodec2, as a modem for `ionosim ber --modem`.

Run by itself, it prints the raw and coded BER that the library counts on its own test frames.
"""

import ctypes
import ctypes.util
from collections.abc import Iterator

import numpy as np

from ionosim import AudioChannel
from ionosim._util.arrays import Array
from ionosim.ber import CustomModem

MODE_700D, RX_BITS = 7, 0x4
SAMPLE_RATE, FRAME_BITS, FRAME_SAMPLES = 8000, 112, 1280
RECEIVED_RMS = 3000

codec2 = ctypes.CDLL(ctypes.util.find_library("codec2") or "libcodec2.so")
codec2.freedv_open.restype = ctypes.c_void_p


def open_freedv(test_frames: bool) -> ctypes.c_void_p:
    freedv = ctypes.c_void_p(codec2.freedv_open(MODE_700D))
    codec2.freedv_set_test_frames(freedv, test_frames)
    codec2.freedv_set_clip(freedv, 0)
    return freedv


def modulate(bits: Array, test_frames: bool = False) -> Array:
    frames = np.packbits(np.pad(bits, (0, -len(bits) % FRAME_BITS)).reshape(-1, FRAME_BITS), axis=1)
    freedv, audio = open_freedv(test_frames), np.zeros((len(frames), FRAME_SAMPLES), np.int16)
    for frame, samples in zip(frames, audio, strict=True):
        codec2.freedv_rawdatatx(freedv, samples.ctypes, frame.ctypes)
    codec2.freedv_close(freedv)
    return audio.ravel() / 32768


def received_frames(freedv: ctypes.c_void_p, audio: Array) -> Iterator[Array]:
    """A frame that the modem does not deliver is simply missing."""
    samples = (audio * RECEIVED_RMS / audio.std()).clip(-32767, 32767).astype(np.int16)
    while len(samples) >= (wanted := codec2.freedv_nin(freedv)):
        frame = np.zeros(FRAME_BITS // 8, np.uint8)
        codec2.freedv_rawdatarx(freedv, frame.ctypes, samples.ctypes)
        samples = samples[wanted:]
        if codec2.freedv_get_rx_status(freedv) & RX_BITS:
            yield frame


def demodulate(audio: Array) -> Array:
    freedv = open_freedv(False)
    frames = np.array(list(received_frames(freedv, audio)), np.uint8)
    codec2.freedv_close(freedv)
    return np.unpackbits(frames)


modem = CustomModem(
    modulate,
    demodulate,
    SAMPLE_RATE,
    name="FreeDV 700D",
    burst_bits=200 * FRAME_BITS,
    guard_bits=20 * FRAME_BITS,
    frame_bytes=FRAME_BITS // 8,
)


def main() -> None:
    seconds = 1800
    sent = modulate(np.zeros(seconds * 700, np.uint8), test_frames=True)
    for spread in (0.716, 1.0):
        paths = [{"delay": delay, "doppler_spread": spread} for delay in (0, 0.002)]
        channel = AudioChannel(SAMPLE_RATE, paths=paths, snr=2.15, signal_power=sent.var(), seed=1)
        freedv = open_freedv(True)
        for _ in received_frames(freedv, channel.apply(sent)):
            pass
        raw = codec2.freedv_get_total_bit_errors(freedv) / codec2.freedv_get_total_bits(freedv)
        coded = codec2.freedv_get_total_bit_errors_coded(freedv)
        coded /= codec2.freedv_get_total_bits_coded(freedv)
        print(f"spread {spread} Hz, {seconds} s: raw BER {raw:.4f}, coded BER {coded:.4f}")


if __name__ == "__main__":
    main()
