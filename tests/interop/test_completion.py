"""The Tab key, in real shells."""

import os
import re
import select
import subprocess

import pytest

pytestmark = pytest.mark.interop
COMPLETED = {
    "ver": "verify",
    "link ci": "link circuit",
    "apply --doppler-sh": "apply --doppler-shift",
    "ber --link hf --dist": "ber --link hf --distance",
    "ber --ebn0 10 20 --pres": "ber --ebn0 10 20 --preset",
    "ber --modem my_tx.grc my_r": "ber --modem my_tx.grc my_rx.grc",
    "ber --modem my_t": "ber --modem my_tx.grc",
    "ber --modem db": "ber --modem dbpsk",
    "ber --modem a b --preset ccir-p": "ber --modem a b --preset ccir-poor",
    "plot --preset=ccir-p": "plot --preset=ccir-poor",
    "ber --sweep doppler_sh": "ber --sweep doppler_shift",
    "link hf --state dif": "link hf --state diffuse",
    "link circuit --tx-antenna di": "link circuit --tx-antenna dipole",
    "conform dr": "conform drm",
    "apply my_t": "apply my_tx.grc",
}
SET_UP = {
    "bash": ("bash --norc --noprofile", ". ./_ionosim"),
    "zsh": ("zsh -f", "fpath=($PWD $fpath); autoload compinit; compinit -u -D"),
}


@pytest.fixture
def folder(tmp_path):
    for name in ("my_tx.grc", "my_rx.grc"):
        (tmp_path / name).touch()
    return tmp_path


@pytest.mark.parametrize("shell", SET_UP)
def test_tab_completes_commands_flags_names_and_files(shell, command, folder):
    (folder / "_ionosim").write_text(command("completion", shell)[1])
    program, set_up = SET_UP[shell]
    terminal, its_end = os.openpty()
    ends = dict.fromkeys(("stdin", "stdout", "stderr"), its_end)
    environment = os.environ | {"HOME": str(folder), "TERM": "vt100"}
    with subprocess.Popen(
        ["setsid", "--ctty", *program.split()], cwd=folder, env=environment, **ends
    ) as process:

        def enter(line):
            """What the stand-in for ionosim was given."""
            os.write(terminal, f"{line}\n".encode())
            shown = ""
            while not (given := re.search(r"got\[(.*)\]", shown)):
                assert select.select([terminal], [], [], 30)[0], shown
                shown += os.read(terminal, 4096).decode()
            return given[1]

        try:
            enter(f'{set_up}; ionosim() {{ echo got"[$*]"; }}; ionosim')
            assert {typed: enter(f"ionosim {typed}\t") for typed in COMPLETED} == COMPLETED
        finally:
            process.kill()
            os.close(terminal)
            os.close(its_end)


def test_so_it_does_in_fish(command, folder):
    (folder / "ionosim.fish").write_text(command("completion", "fish")[1])
    asks = "".join(f"complete -C 'ionosim {typed}' | head -1\n" for typed in COMPLETED)
    script = f"function ionosim; end; source ionosim.fish\n{asks}"
    environment = os.environ | {"HOME": str(folder)}
    printed = subprocess.check_output(
        ["fish", "-c", script], cwd=folder, env=environment, text=True
    )
    assert printed.split() == [line.split()[-1] for line in COMPLETED.values()]
