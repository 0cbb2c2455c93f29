"""Small documents for a screen: one step alone, the sketches of a building, and a result against an input."""

from collections.abc import Sequence
from itertools import pairwise

from loadpath.compiler.model import Rules
from loadpath.document.charts import Chart, Series, Shape, draw
from loadpath.document.model import Block, Document, Figure, Figures, Paragraph
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.trace import Step, Trace
from loadpath.sheet.context import Context
from loadpath.sheet.plots import figures
from loadpath.sheet.step_writer import StepWriter
from loadpath.sheet.workings import StepCall

_SKETCH = "sketch_"
_KEY_PAGES = ("member_sizes", "main_coefficients")


class _OneStep(StepWriter):
    def _support(self, calls: list[StepCall], whole: bool) -> None:
        """What it rests on is a link away."""


def _bare(*blocks: Block) -> Document:
    return Document("", "", (), blocks)


def one_step(step: Step, units: str) -> Document:
    context = Context(step.trace, units)
    context.set_document([step.address.name])
    writer = _OneStep(context)
    if isinstance(step.value, Unknown):
        writer.write_unknown([step])
    else:
        writer.write([step])
    return _bare(*writer.take())._replace(hint=context.hint)


def sketches(trace: Trace, scope: str, units: str) -> list[Document]:
    """All of them, if any reads this module or entity."""
    context = Context(trace, units)
    plots = [plot for plot in context.rules.plots.values() if plot.name.split(".")[-1].startswith(_SKETCH)]
    read = (name for plot in plots for mark in plot.marks for name in context.rules.uses[mark.quantity])
    if not any(name.startswith(f"{scope}.") for name in read):
        return []
    return [_bare(Figures(drawn)) for plot in plots if (drawn := figures(context, [plot], None, set()))]


def key_figures(rules: Rules, scope: str) -> list[str]:
    """The quantities of a module or an entity that the first page of a calculation shows."""
    chapters = (chapter for page in _KEY_PAGES for chapter in rules.pages.get(page, ()))
    return [name for chapter in chapters for name in chapter.names if name.startswith(f"{scope}.")]


def curve(
    titles: tuple[str, str], points: Sequence[tuple[float, float | None]], now: Sequence[float]
) -> Document:
    """The line breaks where there is no result. `now` is the building's own point, if it has one."""
    pieces = [
        Shape((x, y, next_x, next_y))
        for (x, y), (next_x, next_y) in pairwise(points)
        if y is not None and next_y is not None
    ]
    if not pieces:
        return _bare(Paragraph(("There is no result in this range.",), "quiet"))
    series = [
        Series("segments", titles[1], pieces),
        *([Series("points", "As stated", [Shape(now)])] if now else []),
    ]
    canvas = draw(Chart(titles[1], *titles, series, (420.0, 210.0), cropped=True))
    return _bare(Figures([Figure("curve", "", canvas.svg(), canvas.width)]))
