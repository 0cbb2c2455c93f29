"""The first run's time, a long sweep's memory, and how the time grows with a building's height."""

import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from measuring import LOADPATH, TOWER, print_markdown, run, tower

import loadpath

CASES = 1_000_000


def first_run(building, folder):
    command = [LOADPATH, "value", building, "seismic.V[x]"]
    _, *runs = (run(command, folder, cache=f"{Path(building).stem}{n}") for n in range(4))
    return median(each.seconds for each in runs)


def long_sweep(folder):
    cases, output = Path(folder, "cases.csv"), Path(folder, "results.csv")
    with cases.open("w") as file:
        file.write("seismic.Ss\n")
        file.writelines(f"{0.1 + 2 * n / CASES:.7f}\n" for n in range(CASES))
    names = ["seismic.overturning[x]", "seismic.Vx[x]"]
    result = run([LOADPATH, "sweep", TOWER, *names, "--cases", cases, "-o", output], folder)
    with output.open() as file:
        assert sum(",ok," in line for line in file) == CASES
    return result


def frame_shears(levels):
    """The CPU seconds to load a building with 20 frames, and give each frame's shear in each story."""
    frame = {"stiffness": "1000 kip/in"}
    building = tower(f"L{n}" for n in range(1, levels + 1)) | {
        "frame": {f"F{n}": {**frame, "axis": "xy"[n % 2], "position": f"{5 * n} ft"} for n in range(20)},
    }
    start = time.process_time()
    shears = loadpath.load(building).value("frame.seismic_shear")
    assert sum(shear.known for shear in shears.values()) == 20 * levels
    return time.process_time() - start


def main():
    frame_shears(2)
    growth = median(frame_shears(200) / frame_shears(20) for _ in range(7))
    with TemporaryDirectory() as folder:
        one_code, three_codes = (first_run(building, folder) for building in (TOWER, "alder_offices"))
        sweep = long_sweep(folder)
    measures = [
        ("First run with no cache, under one code", one_code, 3, "s"),
        ("First run with no cache, under `ibc2024` (`alder_offices`)", three_codes, 3, "s"),
        (
            f"Peak memory of `sweep`, {CASES:,} cases by 21 results in {sweep.seconds:.0f} s",
            sweep.megabytes,
            1000,
            "MB",
        ),
        ("Seismic shears of 20 frames, 200 levels against 20", growth, 15, "times"),
    ]
    rows = [[title, f"{value:.3g} {unit}", f"{limit} {unit}"] for title, value, limit, unit in measures]
    print_markdown(["Measure", "Result", "Limit"], rows)
    sys.exit(0 if all(value <= limit for _, value, limit, _ in measures) else "a limit is exceeded")


if __name__ == "__main__":
    main()
