"""codec2's DATAC3 as two filters, `tx` and `rx`. Debian has its library, but not its programs."""

import ctypes
import ctypes.util
import sys

DATAC3, FRAME_BYTES = 12, 126
codec2 = ctypes.CDLL(ctypes.util.find_library("codec2"))
codec2.freedv_open.restype = ctypes.c_void_p
freedv, data = ctypes.c_void_p(codec2.freedv_open(DATAC3)), sys.stdin.buffer.read()
buffer, write = ctypes.create_string_buffer(2**17), sys.stdout.buffer.write

if sys.argv[1] == "tx":
    for start in range(0, len(data) - FRAME_BYTES + 1, FRAME_BYTES):
        frame = data[start : start + FRAME_BYTES]
        crc = codec2.freedv_gen_crc16(frame, FRAME_BYTES) & 0xFFFF
        samples = codec2.freedv_rawdatapreambletx(freedv, buffer)
        write(buffer.raw[: 2 * samples])
        codec2.freedv_rawdatatx(freedv, buffer, frame + crc.to_bytes(2, "big"))
        write(buffer.raw[: 2 * codec2.freedv_get_n_tx_modem_samples(freedv)] + bytes(4000))
else:
    codec2.freedv_set_frames_per_burst(freedv, 1)
    start = 0
    while (end := start + 2 * codec2.freedv_nin(freedv)) <= len(data):
        if codec2.freedv_rawdatarx(freedv, buffer, data[start:end]):
            write(buffer.raw[:FRAME_BYTES])
        start = end
