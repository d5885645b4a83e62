"""Three direwolf stations on the cards of `ionosim stations a b c`. Run it in a network namespace.

It obeys lines on its input, and answers each with a line of JSON:
"file" passes one from a to b in connected mode; "say a b" has those stations send a frame at once.
"""

import contextlib
import json
import os
import queue
import socket
import struct
import subprocess
import sys
import threading
import time
from pathlib import Path

HEADER = struct.Struct("<B3xcxBx10s10sI4x")
"""Of the AGW protocol: port, kind, PID, from, to and length."""
FILE = os.urandom(256)
# With FULLDUP it sends without listening first. With MAXFRAME 1 the stations still take turns.
SETTINGS = """ADEVICE pulse:{name}_rx.monitor pulse:{name}_tx
ARATE 24000
CHANNEL 0
MYCALL {call}
MODEM 1200
FULLDUP ON
TXDELAY 20
TXTAIL 3
PACLEN 64
MAXFRAME 1
MAXV22 0
FRACK 2
RETRY 15
KISSPORT 0
AGWPORT {port}
"""


class Station:
    def __init__(self, name, port, stack):
        self.call, self.frames, self.heard = f"TEST{name.upper()}", queue.Queue(), []
        Path(f"{name}.conf").write_text(SETTINGS.format(name=name, call=self.call, port=port))
        with Path(f"{name}.log").open("w") as log:
            command = ["direwolf", "-t", "0", "-c", f"{name}.conf"]
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        stack.callback(process.kill)
        self.socket = socket.socket()
        while self.socket.connect_ex(("127.0.0.1", port)):
            assert process.poll() is None, Path(f"{name}.log").read_text()
            time.sleep(0.1)
        threading.Thread(target=self.listen, daemon=True).start()
        self.send(b"X")
        self.wait_for(b"X")
        self.send(b"k")  # give every frame that is received

    def send(self, kind, to="", data=b""):
        self.socket.sendall(
            HEADER.pack(0, kind, 0xF0, self.call.encode(), to.encode(), len(data)) + data
        )

    def listen(self):
        stream = self.socket.makefile("rb")
        while header := stream.read(HEADER.size):
            _, kind, _, source, _, length = HEADER.unpack(header)
            data = stream.read(length)
            if kind == b"K":
                self.heard.append(source.rstrip(b"\0").decode()[-1].lower())
            else:
                self.frames.put((kind, data))

    def wait_for(self, wanted):
        while (frame := self.frames.get(timeout=60))[0] != wanted:
            pass
        return frame[1]


def pass_a_file(sender, receiver):
    sender.send(b"C", receiver.call)
    sender.wait_for(b"C")
    start, received = time.monotonic(), b""
    for at in range(0, len(FILE), 64):
        sender.send(b"D", receiver.call, FILE[at : at + 64])
    while len(received) < len(FILE):
        received += receiver.wait_for(b"D")
    seconds = time.monotonic() - start
    sender.send(b"d", receiver.call)
    sender.wait_for(b"d")
    return {"whole": received == FILE, "seconds": seconds}


with contextlib.ExitStack() as stack:
    stations = {name: Station(name, 8000 + n, stack) for n, name in enumerate("abc")}
    for line in sys.stdin:
        command, *names = line.split()
        for station in stations.values():
            station.heard.clear()
        answer = pass_a_file(stations["a"], stations["b"]) if command == "file" else {}
        for name in names:
            stations[name].send(b"M", "CQ", os.urandom(100))
        time.sleep(2.5 if names else 0.5)
        heard = {name: "".join(sorted(set(each.heard))) for name, each in stations.items()}
        print(json.dumps(answer | {"heard": heard}), flush=True)
