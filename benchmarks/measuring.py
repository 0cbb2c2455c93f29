"""What benchmarks share: running and timing a process, a tower of any height, and a table of results."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
TOWER = HERE.parent / "tests/reference/cases/tower.toml"
LOADPATH = Path(sys.executable).with_name("loadpath")


class Run(NamedTuple):
    output: str
    seconds: float
    megabytes: float


def run(command, folder, cache="cache", exits=0):
    """`folder` holds the rules' cache and the bytecode, which an installed package would have too."""
    environment = os.environ | {"LOADPATH_CACHE": f"{folder}/{cache}", "PYTHONPYCACHEPREFIX": f"{folder}/pyc"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    words, log = list(map(str, command)), Path(folder, "stderr.txt")
    start = time.perf_counter()
    with (
        log.open("w") as errors,
        subprocess.Popen(words, env=environment, stdout=subprocess.PIPE, stderr=errors, text=True) as child,
    ):
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    if os.waitstatus_to_exitcode(status) != exits:
        sys.exit(f"failed: {' '.join(words)}\n{log.read_text()}")
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Run(output, seconds, kilobytes / 1024)


def tower(levels):
    """As a dict, a building with these levels and all that its seismic forces need."""
    return {
        "codes": ["asce7-10"],
        "building": {"risk_category": "II", "length": "100 ft"},
        "level": {
            name: {"elevation": f"{12 * n} ft", "weight": f"{1500 + n} kip"}
            for n, name in enumerate(levels, 1)
        },
        "seismic": {
            "Ss": 0.6,
            "S1": 0.22,
            "TL": "8 s",
            "site_class": "D",
            "system": "special_steel_moment_frame",
        },
    }


def print_markdown(headings, rows):
    for row in (headings, ["---"] * len(headings), *rows):
        print(f"| {' | '.join(row)} |")
