"""Times each bundled report's audit as a whole process, with a warm cache, and a tall building's growth."""

import sys
import time
from statistics import median
from tempfile import TemporaryDirectory

from measuring import HERE, LOADPATH, print_markdown, run, tower

import loadpath

LIMIT_SECONDS, LIMIT_GROWTH = 2, 15
WRONG_CLAIMS = 1
SLIPS = {
    "No slip": lambda levels: {},
    "A wrong `Cs`, carried to every level": lambda levels: {"seismic.Cs[x]": 0.0713},
    "A wrong `k`, so that every share is wrong": lambda levels: {"seismic.k[x]": 1},
    "Every weight wrong": lambda levels: {
        f"level.weight[{name}]": f"{1300 + n} kip" for n, name in enumerate(levels)
    },
}


def audit_seconds(count, slip):
    """The CPU seconds to load a tower, audit four claims on each level, and give the JSON."""
    levels = [f"L{n}" for n in range(1, count + 1)]
    author = loadpath.load(tower(levels)).with_values(slip(levels))
    each = ("level.weight[{}]", "seismic.Cvx[{}, x]", "seismic.Fx[{}, x]", "seismic.Vx[{}, x]")
    names = [
        "seismic.W",
        "seismic.Cs[x]",
        "seismic.V[x]",
        *(n.format(level) for level in levels for n in each),
    ]
    claims = {name: author[name].text() for name in names}
    start = time.process_time()
    found = loadpath.load(tower(levels)).audit(claims).to_dict()
    assert bool(found["consequences"]) == bool(slip(levels))
    return time.process_time() - start


def growth(slip):
    audit_seconds(15, slip)
    return median(audit_seconds(150, slip) / audit_seconds(15, slip) for _ in range(3))


def seconds(report, folder):
    _, *runs = (run([LOADPATH, "audit", report, report], folder, exits=WRONG_CLAIMS) for _ in range(6))
    return median(each.seconds for each in runs)


def main():
    reports = sorted(path.stem for path in (HERE.parent / "buildings").glob("*.csv"))
    with TemporaryDirectory() as folder:
        times = {report: seconds(report, folder) for report in reports}
    print_markdown(["Audit", "Time"], [[f"`{report}`", f"{time:.2f} s"] for report, time in times.items()])
    ratios = {title: growth(slip) for title, slip in SLIPS.items()}
    print()
    print_markdown(["Claims", "150 levels against 15"], [[t, f"{r:.1f} times"] for t, r in ratios.items()])
    if max(ratios.values()) > LIMIT_GROWTH:
        sys.exit(f"an audit of 150 levels takes over {LIMIT_GROWTH} times as long as one of 15")
    sys.exit(0 if max(times.values()) <= LIMIT_SECONDS else f"an audit takes over {LIMIT_SECONDS} s")


if __name__ == "__main__":
    main()
