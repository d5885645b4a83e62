"""The delay of `ionosim live`, as stand-in radios and virtual sound cards measure it.

It needs what ./dev interop installs, and an otherwise idle computer.
"""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np

from ionosim.io.sound_card import SoundCard
from pairs import report

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests/interop"))
import stand_ins  # type: ignore[import-not-found]

_SETTLING = 3.0
_AUDIO_RATE, _CLICK_INTERVAL = 48000, 0.5


def _live(arguments: str, environment: Any) -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-m", "ionosim", "live", "--json", *arguments.split()]
    return subprocess.Popen(
        command, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE
    )


def between_radios(seconds: float, delay: float) -> bool:
    """The transmitter notes four times a second how long ago its sample was received.

    Its buffer is of 0.13 s, so that the drift is measured and not the stalls of the computer.
    """
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        live = _live(
            "soapy:driver=paced,ppm=50 soapy:driver=paced,ppm=-50,buffer=32768 --rate 250k "
            "--rx-frequency 7M --tx-frequency 14M --tx-gain 0 "
            f"--delay {delay} --duration {seconds + _SETTLING}",
            stand_ins.radio_environment("paced", log),
        )
        [status] = json.loads(live.communicate()[0])["directions"]
        delays = 1e3 * np.array(stand_ins.events(log)["delay"][round(4 * _SETTLING) :])
    shown = 1e3 * status["delay"]
    return report(
        f"clocks 100 ppm apart for {seconds:g} s: {delays.min():.1f} to {delays.max():.1f} ms, for "
        f"{1e3 * delay:g} asked and {shown:.1f} shown; {status['clock_difference_ppm']:.1f} ppm "
        f"found; {status['underruns']} underruns; target 5 ms apart, and shown within 10",
        np.ptp(delays) <= 5 and abs(shown - delays[-1]) <= 10,
    )


def _clicks_heard(name: str, seconds: float, times: list[float]) -> None:
    """When each click was on this card, by the earliest that its samples ever arrived."""
    card, count, start = SoundCard(f"pulse:{name}.monitor", _AUDIO_RATE, False, 1), 0, np.inf
    clicks = [-_AUDIO_RATE]
    while count < seconds * _AUDIO_RATE:
        audio = card.read(_AUDIO_RATE)
        for index in count + np.flatnonzero(np.abs(audio) > 0.05):
            if index > clicks[-1] + _CLICK_INTERVAL / 2 * _AUDIO_RATE:
                clicks.append(index)
        count += len(audio)
        if count > _AUDIO_RATE:
            start = min(start, time.monotonic() - count / _AUDIO_RATE)
    card.close()
    times += [start + index / _AUDIO_RATE for index in clicks[1:]]


def between_cards(seconds: float) -> bool:
    """Clicks are played to one card, and timed on it and on the other."""
    with stand_ins.sound_server("first", "second") as (_, environment):
        os.environ["PULSE_SERVER"] = environment["PULSE_SERVER"]
        live = _live("audio:pulse:first.monitor audio:pulse:second --rate 48k", environment)
        time.sleep(2 * _SETTLING)
        heard: dict[str, list[float]] = {"first": [], "second": []}
        listeners = [
            threading.Thread(target=_clicks_heard, args=(name, seconds + 2, times))
            for name, times in heard.items()
        ]
        for listener in listeners:
            listener.start()
        audio = np.zeros(round(seconds * _AUDIO_RATE), np.float32)
        audio[_AUDIO_RATE :: round(_CLICK_INTERVAL * _AUDIO_RATE)] = 0.9
        play = ["pacat", "-d", "first", "--format=float32le", "--channels=1", "--rate=48000"]
        subprocess.run(play, input=audio.tobytes(), check=True)
        for listener in listeners:
            listener.join()
        live.send_signal(signal.SIGTERM)
        [status] = json.loads(live.communicate()[0])["directions"]
    sent = np.array(heard["first"])
    delays = 1e3 * np.array([time - sent[sent < time].max() for time in heard["second"]])
    middle, shown = np.median(delays), 1e3 * status["delay"]
    return report(
        f"card to card: {middle:.1f} ms ({delays.min():.1f} to {delays.max():.1f}), "
        f"{shown:.1f} shown; {status['underruns']} underruns; target 60 ms, and shown within 10",
        middle < 60 and abs(shown - middle) <= 10,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600, help="between radios; 0 skips it")
    parser.add_argument("--delay", type=float, default=0.2, help="in s, to hold there")
    options = parser.parse_args()
    results = [between_cards(20)]
    if options.seconds:
        results.append(between_radios(options.seconds, options.delay))
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
