"""Writes a made-up receiver's data in each format, from the formats' own descriptions."""

import struct
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

LIGHT, L1, L2, L5 = 299792458.0, 1575.42e6, 1227.6e6, 1176.45e6
START = datetime(2024, 1, 10)
WEEK, SECOND = 2296, 259200


@dataclass
class Pass:
    """Ranges in m and phases in cycles, a row for each of two carriers."""

    time: np.ndarray
    code: np.ndarray
    phase: np.ndarray
    flagged: np.ndarray

    def slip(self, at, first, second, flag=False):
        index = np.searchsorted(self.time, at)
        self.phase[:, index:] += [[first], [second]]
        self.flagged[index] = flag
        return self


def observe(time, tec, second=L2, code_noise=0.3, phase_noise=3e-4, seed=0, first=L1):
    """Noises are in m."""
    rng, carriers = np.random.default_rng(seed), np.array([[first], [second]])
    distance, delay = 2.2e7 + 300 * time, 40.308e16 * tec / carriers**2
    code = distance + delay + code_noise * rng.standard_normal((2, len(time)))
    phase = distance - delay + phase_noise * rng.standard_normal((2, len(time)))
    return Pass(time, code, phase * carriers / LIGHT + [[1234], [-567]], np.zeros(len(time), bool))


def steady(seconds=120, second=L2, first=L1):
    """At 1 Hz: 40 TECU, and a ripple of 0.1 TECU rms."""
    time = np.arange(float(seconds))
    return observe(
        time, 40 + 0.1 * 2**0.5 * np.sin(0.6 * np.pi * time), second, 0.02, 0, first=first
    )


def _header(*lines):
    return "".join(f"{content:60}{label}\n" for content, label in (*lines, ("", "END OF HEADER")))


_STATION = (
    ("TEST", "MARKER NAME"),
    (f"{6378137:14.4f}{0:14.4f}{0:14.4f}", "APPROX POSITION XYZ"),
)


def _fields(one, n):
    values = one.code[0, n], one.phase[0, n], one.code[1, n], one.phase[1, n]
    flags = " ", "1" if one.flagged[n] else " ", " ", " "
    return "".join(
        " " * 16 if np.isnan(v) else f"{v:14.3f}{f} " for v, f in zip(values, flags, strict=True)
    )


def rinex(passes, version=3.04):
    """`passes` are by satellite, and share their times."""
    old = version < 3
    types = [
        ("G    4 C1C L1C C2W L2W", "SYS / # / OBS TYPES"),
        ("E    4 C1X L1X C5X L5X", "SYS / # / OBS TYPES"),
        ("R    4 C1C L1C C2P L2P", "SYS / # / OBS TYPES"),
        ("  1 R03 -7", "GLONASS SLOT / FRQ #"),
        ("C    4 C2I L2I C6I L6I", "SYS / # / OBS TYPES"),
        ("S    4 C1C L1C C5I L5I", "SYS / # / OBS TYPES"),
    ]
    if old:
        types = [("     4    C1    L1    P2    L2", "# / TYPES OF OBSERV")]
    first = f"{version:9.2f}           OBSERVATION DATA    M", "RINEX VERSION / TYPE"
    lines = [_header(first, *_STATION, *types)]
    for n, time in enumerate(next(iter(passes.values())).time):
        at = START + timedelta(seconds=time)
        clock = f"{at.second + at.microsecond / 1e6:11.7f}  0{len(passes):3}"
        if old:
            names = "".join(passes)
            more = "".join(f"{'':32}{names[k : k + 36]}\n" for k in range(36, len(names), 36))
            lines.append(f" {at:%y} {at.month:2} {at.day:2} {at.hour:2} {at.minute:2}{clock}")
            lines.append(f"{names[:36]}\n{more}")
        else:
            lines.append(f"> {at:%Y %m %d %H %M}{clock}\n")
        lines += [
            f"{'' if old else name}{_fields(one, n)}".rstrip() + "\n"
            for name, one in passes.items()
        ]
    return "".join(lines)


def navigation(version, satellite="G01", anomaly=0.0):
    """A circle over the equator, `anomaly` rad east of the station at START."""
    node = 7.2921151467e-5 * SECOND % (2 * np.pi)
    rows = [(0, 0, 0, anomaly), (0, 0, 0, 5153.7), (SECOND, 0, node, 0), *[(0, 0, 0, 0)] * 4]
    indent, first = "    ", f"{satellite} 2024 01 10 00 00 00"
    if version < 3:
        indent, first = "   ", f"{int(satellite[1:]):2} 24  1 10  0  0  0.0"
    numbers = ["".join(f"{v:19.12E}" for v in row).replace("E", "D") for row in [(0, 0, 0), *rows]]
    record = first + f"\n{indent}".join(numbers) + "\n"
    if version >= 4:
        other = f"> EPH {satellite} CNAV\n{record.replace('5.1537', '6.0000')}"
        record = f"> ION G01 LNAV\n    2024 01 10 00 00 00\n> EPH {satellite} LNAV\n{record}{other}"
    return _header((f"{version:9.2f}           N: GNSS NAV DATA", "RINEX VERSION / TYPE")) + record


def biases(*rows):
    """Each row is kind, satellite, station, two codes and ns."""
    span = "2024:010:00000 2024:011:00000"
    return "%=BIA 1.00\n+BIAS/SOLUTION\n" + "".join(
        f" {kind}       {name:3} {station:9} {a:4} {b:4} {span} ns   {ns:21.4f}\n"
        for kind, name, station, a, b, ns in rows
    )


def ismr(minutes=3, columns=62, svid=7, lock=900):
    cells = [
        svid,
        0,
        120,
        45,
        45,
        0.5,
        0.3,
        0,
        0,
        0,
        0,
        0.537,
        0,
        0,
        39,
        0,
        40,
        0,
        40,
        0,
        41,
        0,
        lock,
    ]
    rows = ([WEEK, SECOND + 60 * (n + 1), *cells, *["nan"] * 40][:columns] for n in range(minutes))
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def frame(message, time, body):
    header = struct.pack("<BHxxH4xHI8x", 28, message, len(body), WEEK, round((SECOND + time) * 1e3))
    data, crc = b"\xaa\x44\x12" + header + body, 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xEDB88320 * (crc & 1)
    return data + struct.pack("<I", crc)


def _counted(records):
    return struct.pack("<I", len(records)) + b"".join(records)


def ranges(one, compressed=False):
    frames = []
    for n, time in enumerate(one.time):
        records = []
        for code, phase, signal in zip(one.code[:, n], one.phase[:, n], (0, 9), strict=True):
            status, lock = 0x1C04 | signal << 21, 100 + time
            if compressed:
                adr = round(-phase * 256) % 2**31
                bits = (
                    status
                    | round(code * 128) << 60
                    | adr << 96
                    | 7 << 136
                    | round(lock * 32) << 144
                )
                records.append(bits.to_bytes(24, "little"))
            else:
                records.append(
                    struct.pack("<HHdfdffffI", 7, 0, code, 0, -phase, 0, 0, 45, lock, status)
                )
        frames.append(frame(140 if compressed else 43, time, _counted(records)))
    return b"".join(frames)


def raw_observations(one, system=0, signals=(1, 4)):
    """ISMRAWOBS of a pass at 50 Hz, each after an ISMRAWTEC."""
    frames, tec = [], 9.5178 * (one.code[1] - one.code[0])
    for n in range(0, len(one.time), 50):
        records = []
        for phase, signal in zip(one.phase[:, n : n + 50], signals, strict=True):
            steps = np.diff(np.rint(-1000 * (phase - phase[0]))).astype(int) & 0xFFFFF | 5 << 20
            records.append(struct.pack("<BbBBdI49I", 7, 0, signal, 0, -phase[0], 1, *steps))
        frames.append(raw_tec(one.time[n], tec[n], 0))
        frames.append(frame(1389, one.time[n], struct.pack("<I", system) + _counted(records)))
    return b"".join(frames)


def raw_tec(time, tec, change):
    return frame(1390, time, _counted([struct.pack("<BbBBB3xff", 7, 0, 0, 1, 4, tec, change)]))


def ubx(one, system=0, signals=(0, 3), channel=0):
    """RXM-RAWX of satellite 7, with NMEA between the messages, and NAV-SAT at 45°."""

    def message(kind, body):
        data, sums = kind + struct.pack("<H", len(body)) + body, [0, 0]
        for byte in data:
            sums = [(sums[0] + byte) % 256, (sums[1] + sums[0] + byte) % 256]
        return b"$GNGGA,,*00\r\n\xb5\x62" + data + bytes(sums)

    sky = message(b"\x01\x35", struct.pack("<IBB2xBBBbhhI", 0, 1, 1, system, 7, 45, 45, 0, 0, 256))
    log = []
    for n, time in enumerate(one.time):
        body = struct.pack("<dHbBB3x", SECOND + time - 0.003, WEEK, 18, 2, 1)
        for code, phase, signal in zip(one.code[:, n], one.phase[:, n], signals, strict=True):
            tracking = system, 7, signal, channel + 7, 64500, 45, 7
            body += struct.pack("<dd4xBBBBHB3xBx", code, phase, *tracking)
        log += [sky, message(b"\x02\x15", body)]
    return b"".join(log)


def reduced(time):
    """ISMREDOBS and ISMREDTEC with the values of `ismr`."""
    indices = struct.pack(
        "<BbBB13f", 7, 0, 0, 1, 120, 45, 45, 900, 0, 0, 0.5, 0.3, 9, 9, 9, 9, 0.537
    )
    tecs = struct.pack("<BbBBB3x12f", 7, 0, 0, 1, 4, 120, 45, 900, 40, 39, 1, 40, 1, 40, 1, 41, 1)
    return frame(1393, time, _counted([indices])) + frame(1394, time, _counted([tecs]))


def table(time, tec):
    return "time,tec\n" + "".join(
        f"{t:.2f},{value:.4f}\n" for t, value in zip(time, tec, strict=True)
    )
