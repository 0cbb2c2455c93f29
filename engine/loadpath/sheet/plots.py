"""The plots that rule files declare, evaluated and drawn."""

from collections.abc import Iterator, Sequence
from typing import Any

from loadpath.building.addresses import Address
from loadpath.compiler.outline import Mark, Plot
from loadpath.document.charts import Bar, Chart, Series, Shape, bar_chart, draw
from loadpath.document.model import Figure
from loadpath.document.symbols import unit_text
from loadpath.evaluator.outcomes import Unknown
from loadpath.sheet.context import Case, Context

# Three upright figures, or two others, go across a page.
_UPRIGHT, _LEVEL, _TO_SCALE = (166.0, 200.0), (252.0, 150.0), (330.0, 215.0)
_MOST_FIGURES = 4
# On an abridged sheet, four upright ones go across, or three others.
_SMALLER = {_UPRIGHT: (118.0, 120.0), _LEVEL: (145.0, 112.0), _TO_SCALE: (150.0, 125.0)}


def figures(
    context: Context, plots: Sequence[Plot], only: set[Address] | None, worked: set[tuple[str, str]]
) -> list[Figure]:
    """Those of one direction or member stand together. The sheet may be limited to `only` some values."""
    drawn = [pair for plot in plots for pair in _figures(context, plot, only, worked)]
    return [figure for _, figure in sorted(drawn, key=lambda pair: context.rank(pair[0]))]


def _figures(
    context: Context, plot: Plot, only: set[Address] | None, worked: set[tuple[str, str]]
) -> Iterator[tuple[Case, Figure]]:
    """Cases that look the same share a figure. Of many members, a few are drawn: first those `worked`."""
    alike: dict[tuple[Any, ...], list[Case]] = {}
    every = [tuple(zip(plot.indexes, key, strict=True)) for key in context.evaluation.keys_of(plot.indexes)]
    for case in sorted(every, key=lambda case: not worked.intersection(case[:1])):
        key = tuple(member for _, member in case)
        is_spare = len(alike) >= (2 if context.abridged else _MOST_FIGURES) and not context.in_full
        is_spare = is_spare or bool(context.subject and context.subject.isdisjoint(case))
        if not is_spare and (only is None or _is_wanted(context, plot, case, only)):
            values = (context.value(Address(mark.quantity, key)) for mark in plot.marks)
            shapes = tuple(() if isinstance(value, Unknown) else value for value in values)
            if any(shapes if context.subject else shapes[:1]) or sum(map(bool, shapes)) > 1:
                alike.setdefault(shapes, []).append(case)
    for shapes, cases in alike.items():
        caption = ": ".join(filter(None, (plot.title, context.cases_text(cases))))
        x_title, y_title = (_axis_title(context, plot, side) for side in (0, 1))
        series = [_series(context, plot, *pair) for pair in zip(plot.marks, shapes, strict=True) if pair[1]]
        if series[0].kind == "bars":
            bars = [Bar(label, 0.0, at[0], f"{at[0]:.4g}") for each in series for at, label in each.shapes]
            canvas = bar_chart(caption, x_title, bars, _LEVEL[0])
        else:
            floors = _floors(context, plot)
            size = _TO_SCALE if plot.to_scale else _UPRIGHT if floors else _LEVEL
            size = _SMALLER[size] if context.abridged else size
            canvas = draw(Chart(caption, x_title, y_title, series, size, plot.to_scale, floors))
        yield cases[0], Figure(plot.name, caption, canvas.svg(), canvas.width, plot.notes)


def _is_wanted(context: Context, plot: Plot, case: Case, only: set[Address]) -> bool:
    """Whether the sheet works out all that the plot draws."""
    drawn = {name for mark in plot.marks for name in context.rules.uses[mark.quantity]}
    computed = {name for name in drawn if context.rules.quantities[name].kind != "input"}
    held = [address for address in only if address.name in computed]
    fitting = {a.name for a in held if all(dict(case).get(index, m) == m for index, m in context.case(a))}
    return fitting == computed and not all(context.evaluation.entry(a.name, a.key) for a in held)


def _axis_title(context: Context, plot: Plot, side: int) -> str:
    title, kind = plot.axes[side]
    unit = unit_text(context.display.unit(kind).text)
    return f"{title} ({unit})" if unit else title


def _series(context: Context, plot: Plot, mark: Mark, rows: Sequence[Sequence[Any]]) -> Series:
    sizes = [context.display.unit(kind).size for _, kind in plot.axes]
    shapes = []
    for row in rows:
        coordinates = row[:-1] if mark.label else row
        label = context.display.value(row[-1], mark.label) if mark.label else ""
        if mark.label and mark.label.kind == "number" and mark.label.dimension == plot.axes[0][1].dimension:
            label = context.display.value(row[-1], plot.axes[0][1]).partition(" ")[0]  # the axis has its unit
        shapes.append(Shape([value / sizes[n % 2] for n, value in enumerate(coordinates)], label))
    return Series(mark.kind, mark.legend, shapes)


def _floors(context: Context, plot: Plot) -> list[tuple[float, str]]:
    """Where the y axis measures what an entity is ordered by, the place of each member."""
    rules, kind = context.rules, plot.axes[1][1]
    read = {name for mark in plot.marks for name in rules.uses[mark.quantity]}
    for index in rules.indexes.values():
        if index.ordered_by in read and rules.quantities[index.ordered_by].type.dimension == kind.dimension:
            places = ((context.evaluation.value(a), a.key[0]) for a in context.addresses(index.ordered_by))
            size = context.display.unit(kind).size
            return [(at / size, name) for at, name in places if type(at) is float and not plot.to_scale]
    return []
