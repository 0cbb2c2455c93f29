"""The program as a process: code pages, pipes, full disks, signals and the terminal."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from loadpath.cli.encoding import keep_meaning
from support import CASES, PORCH

PROGRAM = [sys.executable, "-m", "loadpath"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


@pytest.mark.parametrize("page", ["cp1252", "cp437", "cp932"])
def test_a_tree_keeps_its_meaning_under_any_code_page(page):
    command = [*PROGRAM, "why", CASES / "tower.toml", "seismic.Cs[x]"]
    text = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": page}).decode(page)
    assert "> " in text
    assert "?" not in text
    assert "\\u" not in text


def test_signs_are_spelled_out_and_names_are_kept():
    keep_meaning()
    assert "└─► φMn → 2 × Ω, 7½".encode("ascii", "loadpath") == b"`-> phiMn -> 2 x Omega, 7 1/2"
    assert "Łódź".encode("cp1252", "loadpath").decode("unicode_escape") == "Łódź"


@posix
@pytest.mark.parametrize("arguments", [["check", PORCH], ["--version"]])
def test_a_closed_pipe_is_no_verdict(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run([*PROGRAM, *arguments], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_nor_is_a_full_disk():
    with Path("/dev/full").open("w") as full:
        result = subprocess.run([*PROGRAM, "check", PORCH], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (result.returncode, len(result.stderr.splitlines())) == (2, 2)
    assert "No space left" in result.stderr


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_file(tmp_path, number):
    (tmp_path / "c.csv").write_text("seismic.Ss\n" + "0.5\n" * 100_000)
    command = [*PROGRAM, "sweep", CASES / "tower.toml", "seismic.V", "--cases", "c.csv", "-o", "out.xlsx"]
    with started(command, cwd=tmp_path, env=os.environ | {"TMPDIR": str(tmp_path)}) as process:
        wait_for(lambda: any(file.stat().st_size for file in tmp_path.glob("openpyxl*")))
        process.send_signal(number)
        assert b"Traceback" not in process.stderr.read()
    assert (process.returncode, [file.name for file in tmp_path.iterdir()]) == (128 + number, ["c.csv"])


def started(command, **options):
    def as_from_a_terminal():
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    return subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=as_from_a_terminal, **options)


@posix
@pytest.mark.parametrize(
    ("send", "number"), [("killpg", signal.SIGINT), ("kill", signal.SIGTERM), ("killpg", signal.SIGTERM)]
)
def test_a_signal_stops_the_workers(tmp_path, send, number):
    os.mkfifo(tmp_path / "slow.toml")
    shutil.copy(CASES / "tower.toml", tmp_path)
    command = [*PROGRAM, "check", "slow.toml", "tower.toml"]
    with started(command, cwd=tmp_path) as process, (tmp_path / "slow.toml").open("w"):
        getattr(os, send)(process.pid, number)
        assert process.communicate(timeout=60)[1] == b""  # it ends once every worker has
    assert process.returncode == 128 + number


@posix
def test_a_slow_command_shows_progress_on_a_terminal_and_clears_it(tmp_path):
    os.mkfifo(tmp_path / "slow.toml")
    screen, terminal = os.openpty()
    command = [*PROGRAM, "value", tmp_path / "slow.toml", "seismic.Ss"]
    with subprocess.Popen(command, stdout=terminal, stderr=terminal):
        shown = os.read(screen, 1000)
        (tmp_path / "slow.toml").write_text("codes = ['asce7-10']\nseismic.Ss = 0.5")
    shown += os.read(screen, 100_000)
    for end in (screen, terminal):
        os.close(end)
    assert shown.startswith(b"\rworking, ")
    assert b"          \rseismic.Ss  0.5" in shown
