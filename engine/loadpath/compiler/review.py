"""What only an author asks of a code: its examples, and the lines of its ledger that nothing needs."""

from collections.abc import Sequence
from pathlib import Path

from loadpath.compiler.cache import collector_paused
from loadpath.compiler.codes import Layer, Library
from loadpath.compiler.inheriting import examples_in_force
from loadpath.compiler.outline import Example
from loadpath.compiler.overlay import Overlay
from loadpath.compiler.report import Report
from loadpath.errors import Problem


def laid(codes: Sequence[Path], report: Report | None = None) -> tuple[Overlay, list[Layer]]:
    """Codes that are known to compile, laid over one another; and the layer of each."""
    library = Library(report or Report())
    chosen, layers = library.stack(codes, ())
    return Overlay(library, layers), chosen


@collector_paused()
def examples_of(codes: Sequence[Path]) -> tuple[Example, ...]:
    """Examples run under one code, so several codes together have none."""
    overlay, chosen = laid(codes, report := Report())
    examples = examples_in_force(overlay, report)[chosen[0]] if len(chosen) == 1 else []
    report.finish()
    return tuple(examples)


@collector_paused()
def uncited(code: Path) -> list[Problem]:
    overlay, (layer,) = laid([code])
    if layer not in overlay.ledgers:
        return []
    overlay.quantities.lay_all()
    examples_in_force(overlay, Report())  # an example that cites a clause needs its line too
    return list(overlay.ledgers[layer].uncited())
