"""Many values in a grid: members down the side, and quantities across."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from loadpath.compiler.model import Quantity
from loadpath.document.model import Cell, ColumnHead, Inline, Number, Span, Table, Text, as_read, length
from loadpath.document.symbols import is_wordy, symbol_of, unit_text
from loadpath.evaluator.outcomes import Unknown, Verdict
from loadpath.evaluator.trace import Step
from loadpath.sheet.context import Case, Context, by_name, grouped, lowered, ratio_of, status_of, tag
from loadpath.units.names import Unit
from loadpath.units.printing import figure

# In ems of a table's type: a page's width, and what lies between columns.
_PAGE, _GUTTER = 58.0, 1.3
_MOST_COLUMNS, _MOST_TURNED, _FEWEST_ROWS = 11, 5, 8
_GIVEN = "†"


class _Series(NamedTuple):
    """A column: one quantity, for the `cases` of the indexes that run across, with its steps by row."""

    quantity: Quantity
    cases: list[Case]
    steps: dict[Case, list[Step]]


def grids(
    context: Context, caption: str, steps: Sequence[Step], by: str = "", over: Collection[str] | None = None
) -> list[Table]:
    """A row for each member of `by`. Other indexes go across if they fit, and otherwise group the rows.

    Given `over`, the values are alike for every member of any other entity.
    """
    # A row's own heading gives its name.
    steps = [
        s for s in steps if not (s.address.name.endswith(".name") and s.value in context.full_names.values())
    ] or steps
    if not steps:
        return []
    cases = {step: context.case(step.address) for step in steps}
    if over is not None:
        cases = {
            s: tuple(p for p in case if p[0] in over or not context.is_entity(p[0]))
            for s, case in cases.items()
        }
    members = grouped({pair: None for case in cases.values() for pair in case}, lambda pair: pair[0])
    if by not in members:
        by = max(
            members,
            key=lambda i: (context.is_ordered(i), context.is_entity(i) if over else 0, len(members[i])),
            default="",
        )
    others = sorted((index for index in members if index != by), key=lambda i: not context.is_entity(i))
    is_single = len(by_name(steps)) == 1
    down = [i for i in others if context.is_entity(i) and not (is_single and members[i][1:])]
    # One quantity makes a matrix however wide it is, and inputs keep their directions side by side.
    spare = (
        [] if over is not None or (is_single and len(others) == 1) else [i for i in others if i not in down]
    )
    while len(series := _series(context, cases, {*down, by})) > _MOST_COLUMNS and spare:
        down.append(spare.pop(0))
    down = [*down, by] if by else []
    rows = sorted(_rows(series, down), key=context.rank)
    if constant := tuple(pair for pair in rows[0][:-1] if len(members[pair[0]]) == 1):
        caption = f"{caption}: {context.cases_text([constant])}"
    shown = [index for index in down if index not in dict(constant)]
    columns = [_cells(context, each, rows) for each in series]
    is_unordered = not by or (context.is_entity(by) and not context.is_ordered(by))
    is_narrow = len(rows) == 1 or sum(len(row[-1][1]) + 3 for row in rows) <= 52
    if (
        is_unordered
        and is_narrow
        and len(shown) <= 1
        and len(rows) <= min(_MOST_TURNED, len(series) - 1 or 1)
    ):
        return [_turned(context, caption, series, rows, columns)]
    runs = _runs(rows, columns) if context.is_ordered(by) else [[n] for n in range(len(rows))]
    stubs = _stubs(context, [rows[run[0]] for run in runs], shown)
    for stub, run in zip(stubs, runs, strict=True):
        stub[-1] = Cell((f"{rows[run[-1]][-1][1]} to {rows[run[0]][-1][1]}",)) if run[1:] else stub[-1]
    joined = [[Cell(c[run[0]].text, [a for n in run for a in c[n].anchors]) for run in runs] for c in columns]
    return list(_upright(context, caption, series, stubs, shown, joined))


def _runs(rows: Sequence[Case], columns: Sequence[list[Cell]]) -> list[list[int]]:
    """The positions of the rows, with three or more in succession that read the same as one."""
    alike = groupby(range(len(rows)), lambda n: (rows[n][:-1], [as_read(cells[n].text) for cells in columns]))
    runs = (list(run) for _, run in alike)
    return [part for run in runs for part in ([run] if run[2:] else [[n] for n in run])]


def _series(context: Context, cases: dict[Step, Case], down: set[str]) -> list[_Series]:
    """Where every column of a quantity would read the same, one stands for them all."""
    held: dict[Quantity, dict[Case, dict[Case, list[Step]]]] = {}
    parted = {
        case: (tuple([p for p in case if p[0] not in down]), tuple(sorted([p for p in case if p[0] in down])))
        for case in set(cases.values())
    }
    for step, case in cases.items():
        across, along = parted[case]
        held.setdefault(step.quantity, {}).setdefault(across, {}).setdefault(along, []).append(step)
    series = []
    for quantity, columns in held.items():
        heads = sorted(columns, key=context.rank)
        first, *others = (
            {row: _likeness(steps[0]) for row, steps in columns[head].items()} for head in heads
        )
        if all(other == first for other in others):
            merged = {row: [step for head in heads for step in columns[head][row]] for row in first}
            series.append(_Series(quantity, heads, merged))
        else:
            series += [_Series(quantity, [head], columns[head]) for head in heads]
    return series


def _likeness(step: Step) -> object:
    value = step.value
    return step.kind, round(value, 9) if type(value) is float else getattr(value, "status", value)


def _rows(series: Sequence[_Series], down: Sequence[str]) -> set[Case]:
    """Rows come from the quantities that have most of their indexes; the others repeat along them."""
    keys = {key for each in series for key in each.steps}
    most = max(map(len, keys))
    rows = [dict(key) for key in keys if len(key) == most]
    for index in down:
        members = {dict(key)[index] for key in keys if index in dict(key)}
        rows = [
            {index: member, **row} for row in rows for member in ([row[index]] if index in row else members)
        ]
    return {tuple((index, row[index]) for index in down) for row in rows}


def _cells(context: Context, series: _Series, rows: Sequence[Case]) -> list[Cell]:
    own = dict(next(iter(series.steps)))
    found = [series.steps.get(tuple(sorted([pair for pair in row if pair[0] in own])), []) for row in rows]
    unit = context.display.unit(series.quantity.type)
    numbers = [
        (steps[0].value / unit.size, bool(steps[0].entry))
        for steps in found
        if steps and type(steps[0].value) is float
    ]
    places = _decimals(numbers, exact=context.display.units == "us")
    return [
        Cell(_cell_text(context, steps[0], unit, places), [step.address for step in steps])
        if steps
        else Cell((Span("–", "quiet"),))
        for steps in found
    ]


def _decimals(numbers: Sequence[tuple[float, bool]], exact: bool) -> int:
    """Four digits in the largest and three in the smallest, or all that were typed; no idle zeros."""
    sizes = [math.floor(math.log10(abs(number))) for number, _ in numbers if abs(number) > 1e-11] or [0]
    places = max(3 - max(sizes), min(2 - min(sizes), 5 - max(sizes)), 0)
    typed = (figure(number, 6).partition(".")[2] for number, is_typed in numbers if is_typed and exact)
    places = max([places, *map(len, typed)])
    return max(
        (len(f"{number:.{places}f}".partition(".")[2].rstrip("0")) for number, _ in numbers), default=0
    )


def _cell_text(context: Context, step: Step, unit: Unit, places: int) -> Text:
    value = step.value
    if isinstance(value, Unknown):
        return (tag(value.status),)
    if isinstance(value, Verdict):
        return (ratio_of(value, step.address), "\u00a0", tag(status_of(value)))
    text = (
        Number(value, unit, address=step.address, places=places, style="bare")
        if type(value) is float
        else context.value_text(step)
    )
    return (Span(_GIVEN, "quiet"), text) if step.kind == "given" else (text,)


def _unit(context: Context, quantity: Quantity) -> str:
    return unit_text(context.display.unit(quantity.type).text) if quantity.type.kind == "number" else ""


def _across(context: Context, series: _Series) -> str:
    members = dict.fromkeys(
        ", ".join(context.member_text(*pair, brief=True) for pair in case) for case in series.cases
    )
    if len(members) > 1 and context.cases_text(series.cases, brief=True) == "":
        return ""
    return context.cases_text(series.cases, 3, brief=True) if len(members) > 1 else ", ".join(members)


def _clause(context: Context, series: Sequence[_Series]) -> str:
    steps = (step for each in series for held in each.steps.values() for step in held)
    return context.clause(*dict.fromkeys(step.citation for step in steps if not step.entry))


def _stubs(context: Context, rows: Sequence[Case], shown: Sequence[str]) -> list[list[Cell]]:
    """A member that heads a group of rows is named on the first of them."""
    stubs, before = [], list[tuple[str, str]]()
    for row in rows:
        pairs = [pair for pair in row if pair[0] in shown]
        fresh = [pairs[: n + 1] != before[: n + 1] for n in range(len(pairs))]
        stubs.append(
            [
                Cell((_stub(context, *pair),)) if new else Cell((), group=context.member_text(*pair))
                for pair, new in zip(pairs, fresh, strict=True)
            ]
        )
        before = pairs
    return stubs


def _stub(context: Context, index: str, member: str) -> str:
    full_name = None if context.is_entity(index) else context.full_names.get(member)
    return full_name or context.member_text(index, member)


def _heading(quantity: Quantity) -> Text:
    symbol = symbol_of(quantity)
    return (symbol.text,) if is_wordy(quantity) else (symbol,)


def _upright(
    context: Context,
    caption: str,
    series: Sequence[_Series],
    stubs: list[list[Cell]],
    down: Sequence[str],
    columns: Sequence[list[Cell]],
) -> Iterator[Table]:
    """As many tables as the page's width calls for."""
    heads = [ColumnHead((index.replace("_", " ").capitalize(),)) for index in down]
    room = _PAGE - sum(_width(head, [stub[n] for stub in stubs]) for n, head in enumerate(heads))
    titled = [
        ColumnHead(
            _heading(each.quantity),
            _beneath(_across(context, each), _unit(context, each.quantity)),
            each.quantity.type.kind in ("number", "check"),
        )
        for each in series
    ]
    if len(series) > 2 and len({each.quantity for each in series}) == 1:  # a matrix
        quantity, unit = series[0].quantity, _unit(context, series[0].quantity)
        caption = f"{caption}: {lowered(quantity.label)}" + (unit and f" ({unit})")
        titled = [
            c._replace(heading=(_across(context, each),), beneath="")
            for c, each in zip(titled, series, strict=True)
        ]
    widths = [_width(head, cells) for head, cells in zip(titled, columns, strict=True)]
    for count, part in enumerate(_shares(widths, room)):
        table = Table(
            f"{caption}, continued" if count else caption,
            [*heads, *titled[part]],
            [[*stub, *cells] for stub, cells in zip(stubs, zip(*columns[part], strict=True), strict=True)],
            _legend(context, series[part]),
        )
        times = min(int(_PAGE // (_PAGE - room + sum(widths[part]) + _GUTTER)), len(stubs) // _FEWEST_ROWS, 3)
        yield _abreast(table, times) if times > 1 and len(down) == 1 and len(table.columns) <= 4 else table


def _abreast(table: Table, times: int) -> Table:
    """A long, narrow table cut into parts that stand side by side."""
    depth, gap = math.ceil(len(table.rows) / times), Cell(())
    padded = [*table.rows, *[[gap] * len(table.columns)] * (depth * times - len(table.rows))]
    rows = [[cell for row in padded[line::depth] for cell in (gap, *row)][1:] for line in range(depth)]
    return table._replace(columns=([ColumnHead(("",)), *table.columns] * times)[1:], rows=rows)


def _beneath(across: str, unit: str) -> str:
    return f"{across} ({unit})" if across and unit else across or unit


def _width(column: ColumnHead, cells: Sequence[Cell]) -> float:
    """Words in a heading can wrap, and so can a long text."""
    first = column.heading[0]
    heading = [(each,) for each in first.split()] if isinstance(first, str) else [column.heading]
    texts = (*heading, (column.beneath,), *(cell.text for cell in cells))
    return min(1.08 * max(map(length, texts)), 14.0) + _GUTTER


def _shares(widths: Sequence[float], room: float) -> Iterator[slice]:
    """Runs of columns that each fit, and are about equally wide."""
    even = sum(widths) / math.ceil(sum(widths) / max(room, 20.0))
    start = 0
    for end in range(1, len(widths)):
        if sum(widths[start:end]) >= even or sum(widths[start : end + 1]) > room:
            yield slice(start, end)
            start = end
    yield slice(start, None)


def _legend(context: Context, series: Sequence[_Series]) -> Text:
    legend: list[Inline] = []
    for quantity in dict.fromkeys(each.quantity for each in series):
        clause = _clause(context, [each for each in series if each.quantity is quantity])
        said = lowered(quantity.label) + (clause and f" ({clause})")
        if _heading(quantity) != (said,):
            legend += [*_heading(quantity), f": {said}.\u2002"]
    return (*legend, *_footnote(series))


def _footnote(series: Sequence[_Series]) -> Text:
    steps = (step for each in series for held in each.steps.values() for step in held)
    return (
        (f"{_GIVEN}\u00a0Given, in place of its rule.",)
        if any(step.kind == "given" for step in steps)
        else ()
    )


def _turned(
    context: Context,
    caption: str,
    series: Sequence[_Series],
    rows: Sequence[Case],
    columns: Sequence[list[Cell]],
) -> Table:
    """A few members with much to say of each read better across."""
    clauses = [_clause(context, [each]) for each in series]
    heads = [ColumnHead((context.member_text(*row[-1]) if row else "Value",), numeric=True) for row in rows]
    lines = [
        [
            Cell(
                (each.quantity.label, Span(_across(context, each) and f", {_across(context, each)}", "quiet"))
            ),
            Cell(() if is_wordy(each.quantity) else _heading(each.quantity)),
            *cells,
            Cell((_unit(context, each.quantity),)),
            *([Cell((Span(clause, "quiet"),))] if any(clauses) else []),
        ]
        for each, cells, clause in zip(series, columns, clauses, strict=True)
    ]
    ends = [ColumnHead(("Unit",)), *([ColumnHead(("Clause",))] if any(clauses) else [])]
    return Table(
        caption, [ColumnHead(("Quantity",)), ColumnHead(("",)), *heads, *ends], lines, _footnote(series)
    )
