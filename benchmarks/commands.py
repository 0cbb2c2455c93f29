"""Three everyday commands beside one answer of efficalc, the quickest peer. All are whole processes.

Usage: PEERS_PYTHON=<the peers' python> commands.py [ROUNDS]
"""

import os
import sys
from statistics import median
from tempfile import TemporaryDirectory

from measuring import HERE, LOADPATH, TOWER, print_markdown, run

from loadpath.units.printing import figure


def jobs(folder):
    """Each with its limit, as a ratio to the peer."""
    return [
        ('`value tower.toml "seismic.overturning[x]"`', ["value", TOWER, "seismic.overturning[x]"], 1.2),
        ("`check linden_offices`", ["check", "linden_offices"], 6),
        ("`sheet linden_offices -o OUT.html`", ["sheet", "linden_offices", "-o", f"{folder}/out.html"], 11),
    ]


def main(rounds):
    if not (peers_python := os.environ.get("PEERS_PYTHON")):
        sys.exit("Set PEERS_PYTHON to the python that has the peers: see benchmarks/README.md")
    peer, rows, over = [peers_python, HERE / "peers/elf_efficalc.py"], [], []
    with TemporaryDirectory() as folder:
        for title, words, limit in jobs(folder):
            # The first pair warms the caches.
            commands = ([LOADPATH, *words], peer)
            _, *pairs = ([run(each, folder).seconds for each in commands] for _ in range(rounds + 1))
            ratio = median(ours / theirs for ours, theirs in pairs)
            times = (figure(1000 * median(side), 3) for side in zip(*pairs, strict=True))
            rows.append([title, *times, f"{ratio:.2f}", str(limit)])
            over += [title] if ratio > limit else []
    print_markdown(["Job", "loadpath (ms)", "efficalc (ms)", "Ratio", "Limit"], rows)
    sys.exit(f"Over the limit: {', '.join(over)}" if over else 0)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 25)
