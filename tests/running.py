"""`ionosim live` or `ionosim stations` as a process of its own."""

import json
import signal
import subprocess
import sys


class Running:
    def __init__(self, arguments, environment=None, within=()):
        """`within` are words to go before the command."""
        command, *rest = arguments.split()
        self.log = ""
        self.process = subprocess.Popen(
            [*within, sys.executable, "-m", "ionosim", command, "--json", *rest],
            env=environment,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
        )

    def started(self):
        self.expect("running with")
        return self

    def expect(self, text):
        while line := self.process.stderr.readline():
            self.log += line
            if text in line:
                return line
        raise AssertionError(f"it ended without saying {text!r}: {self.log}")

    def type(self, line):
        print(line, file=self.process.stdin, flush=True)

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        return json.loads(self._end(0))

    def failure(self):
        """Its last line, once it has failed by itself."""
        self._end(2)
        return self.log.splitlines()[-1]

    def _end(self, status):
        self.log += self.process.stderr.read()
        assert (self.process.wait(30), "Traceback" in self.log) == (status, False), self.log
        return self.process.stdout.read()
