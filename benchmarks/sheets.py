"""Times each example building's whole sheet as a whole process, with a warm cache.

The first run of each fills the cache, and is left out.
"""

import sys
from statistics import median
from tempfile import TemporaryDirectory

from measuring import HERE, LOADPATH, print_markdown, run

LIMIT_SECONDS = {"html": 2, "pdf": 5}


def seconds(building, suffix, folder):
    command = [LOADPATH, "sheet", building, "-o", f"{folder}/sheet.{suffix}"]
    _, *runs = (run(command, folder) for _ in range(4))
    return median(each.seconds for each in runs)


def main():
    buildings = sorted(path.stem for path in (HERE.parent / "buildings").glob("*.toml"))
    with TemporaryDirectory() as folder:
        times = {
            building: {suffix: seconds(building, suffix, folder) for suffix in LIMIT_SECONDS}
            for building in buildings
        }
    rows = [[f"`{building}`", *(f"{time:.1f} s" for time in own.values())] for building, own in times.items()]
    print_markdown(["Sheet", *map(str.upper, LIMIT_SECONDS)], rows)
    slow = [
        f"{name}.{suffix}"
        for name, own in times.items()
        for suffix in own
        if own[suffix] > LIMIT_SECONDS[suffix]
    ]
    sys.exit(f"over the limit: {', '.join(slow)}" if slow else 0)


if __name__ == "__main__":
    main()
