"""The time to compile again after one rule file is edited.

The edit adds a line at the top of the file, so that every block of it moves and is parsed again.
"""

import shutil
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import HERE, print_markdown, run

LIMIT = 0.5
CODES = ["asce7-22", "aisc360-22", "aci318-19"]
AMENDMENT = 'code "City"\n  amends asce7-22\nmodule snow\nchange pf @ Sec. 1608\n  add\n    at least 25 psf\n'
EDITED = {
    "A user's amendment": "city.rules",
    "A clause that four editions inherit": "provisions/asce7-05/seismic/base_shear.rules",
    "The longest file of the standards": None,
}


def compile_copy(folder, edited):
    """Prints the CPU seconds of a process's first recompile, with the compiler's imports, and its next."""
    sys.path.insert(0, f"{folder}/engine")
    from loadpath.compiler.cache import rules_for

    for _ in range(2):
        file = Path(folder, edited)
        file.write_text(f"# edited\n{file.read_text()}")
        start = time.process_time()
        rules_for([*(Path(folder, "provisions", code) for code in CODES), Path(folder, "city.rules")])
        print(time.process_time() - start)


def least_times(folder, edited):
    edited = edited or max(folder.glob("provisions/a*/**/*.rules"), key=lambda file: file.stat().st_size)
    runs = (run([sys.executable, __file__, folder, edited], folder).output.split() for _ in range(6))
    return [min(map(float, times)) for times in zip(*runs, strict=True)]


def main():
    with TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        for part in ("engine", "provisions"):
            shutil.copytree(HERE.parent / part, folder / part)
        (folder / "city.rules").write_text(AMENDMENT)
        times = {name: least_times(folder, edited) for name, edited in EDITED.items()}
    rows = [[name, *(f"{each:.2f} s" for each in pair)] for name, pair in times.items()]
    print_markdown(["File", "In a new process", "In a running one"], rows)
    sys.exit(0 if max(map(max, times.values())) <= LIMIT else f"the limit of {LIMIT} s is exceeded")


if __name__ == "__main__":
    compile_copy(*sys.argv[1:]) if sys.argv[1:] else main()
