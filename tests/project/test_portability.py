"""Other systems: the commands need no call that only Linux has, and the advice fits them."""

import signal
import subprocess
import sys

import numpy as np
import pytest

from ionosim.cli.companion import Probe
from ionosim.cli.doctor import gnuradio_finding

# The names go before anything is imported, so that the standard library does without them too.
WITHOUT_LINUX = """
import fcntl, os, posix, re, select, signal, socket, sys

OF_OS = (
    "waitid.*|sched_(?!yield).*|SCHED_(BATCH|IDLE|RESET_ON_FORK)|memfd_create|MFD_.*|pidfd_open|P_PIDFD|"
    "eventfd.*|timerfd.*|pipe2|splice|copy_file_range|posix_fallocate|posix_fadvise|fdatasync|"
    "[gs]etres[ug]id|.*xattr|getrandom|unshare|setns|O_(DIRECT|NOATIME|PATH|TMPFILE)"
)
for module, names in (
    (os, OF_OS),
    (posix, OF_OS),
    (signal, "pidfd_send_signal|sigwaitinfo|sigtimedwait|SIG(RTMIN|RTMAX|PWR|POLL|CLD|STKFLT)"),
    (fcntl, "F_[GS]ETPIPE_SZ|F_.*SEAL.*|F_[GS]ET(LEASE|SIG)|F_NOTIFY"),
    (socket, "AF_(NETLINK|PACKET)|SO_(PEERCRED|PASSCRED|PRIORITY)|MSG_(MORE|ERRQUEUE)|"
             "SOCK_(CLOEXEC|NONBLOCK)|TCP_(CORK|KEEPIDLE|QUICKACK|USER_TIMEOUT)"),
    (select, "epoll|EPOLL.*|POLLRDHUP"),
):
    for name in filter(re.compile(names).fullmatch, dir(module)):
        delattr(module, name)
"""
COMMAND = "from ionosim.cli import main; sys.exit(main())"


def without_linux(program, *arguments):
    words = [sys.executable, "-c", WITHOUT_LINUX + program, *arguments]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("workers", [[], ["--workers", "2"]])
def test_a_sweep_gives_the_same_curve(command, workers):
    sweep = "ber --modem dbpsk --symbol-rate 2400 --ebn0 0 6 --bits 20k --seed 1 --json"
    assert without_linux(COMMAND, *sweep.split(), *workers) == command(*sweep.split())[1]


def test_apply_gives_the_same_samples(command, tmp_path):
    source, here, there = (tmp_path / f"{name}.cf32" for name in ("source", "here", "there"))
    np.ones(5000, "<c8").tofile(source)
    flags = ["--rate", "8k", "--preset", "ccir-poor", "--snr", "20", "--seed", "1"]
    assert command("apply", source, here, *flags)[0] == 0
    without_linux(COMMAND, "apply", source, there, *flags)
    assert here.read_bytes() == there.read_bytes()


@pytest.mark.parametrize(
    ("end", "cause"),
    [
        ("os._exit(3)", "it called exit"),
        ("signal.raise_signal(signal.SIGTERM)", signal.strsignal(signal.SIGTERM)),
    ],
)
def test_a_crashed_modem_is_told_with_its_cause(end, cause):
    program = f"""
from ionosim.ber.isolation import ModemFailure, isolated_call
try:
    isolated_call(lambda: {end}, 60)
except ModemFailure as failure:
    print(failure)
"""
    assert without_linux(program) == f"the modem crashed: {cause}\n"


def test_doctor_does_not_advise_a_numpy_that_is_too_old():
    system = Probe(numpy="1.21.5", version="3.10.1.1")
    clash = Probe("ImportError: numpy.core.multiarray failed to import", numpy="2.1.0")
    assert "'numpy<2'" in gnuradio_finding(clash, system, "/usr/bin/python3").remedy
