"""The tree of a derivation, in color."""

import shutil
import sys
import textwrap
from collections.abc import Iterable

import click

from loadpath.derivation.why import TreeLine
from loadpath.writers.terminal.printing import safe

_COLORS = {"governs": "green", "warning": "yellow"}


def print_trees(trees: Iterable[Iterable[TreeLine]]) -> None:
    click.echo("\n\n".join("\n".join(map(_styled, tree)) for tree in trees))


def _styled(line: TreeLine) -> str:
    """On a terminal, a long line wraps inside the tree's branches."""
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 10**9
    room = max(width - len(line.branch) - 4, 30)
    pieces = [
        click.style(part, fg=_COLORS.get(line.style), bold=line.style == "step", dim=line.style == "aside")
        for part in textwrap.wrap(safe(line.text), room, break_on_hyphens=False)
    ]
    used = len(click.unstyle(pieces[-1]))
    for extra, color in ((safe(line.aside), None), (line.ref and f"[{safe(line.ref)}]", "cyan")):
        if extra and used + len(extra) + 2 > room:
            pieces.append(click.style(extra, fg=color))
            used = len(extra)
        elif extra:
            pieces[-1] += "  " + click.style(extra, fg=color)
            used += len(extra) + 2
    carried = line.branch.replace("├─", "│ ").replace("└─", "  ") + "    "
    return click.style(line.branch, dim=True) + f"\n{click.style(carried, dim=True)}".join(pieces)
