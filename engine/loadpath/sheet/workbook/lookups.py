"""Reading a table: the table on its worksheet, and the formula that finds and interpolates a value."""

from itertools import product
from typing import Any

from loadpath.compiler.expressions import Blank, Lookup
from loadpath.compiler.notation import written
from loadpath.compiler.types import NUMBER
from loadpath.evaluator.arithmetic import Undefined
from loadpath.evaluator.lookup import reaches
from loadpath.evaluator.outcomes import OUT_OF_SCOPE, Unknown
from loadpath.sheet.workbook.cells import REFUSED, shown
from loadpath.sheet.workbook.scope import Scope
from loadpath.sheet.workbook.terms import (
    SUM,
    Term,
    at_scale,
    code,
    decimals,
    is_settled,
    literal,
    quoted,
    strict,
)

# A test, and the words to show where it holds.
Refusals = list[tuple[str, str]]


def look_up(node: Lookup, scope: Scope) -> tuple[Term, Refusals]:
    keys = [scope.in_cell(key) for key in node.keys]
    if is_settled(keys):
        return scope.folded(node, *keys), []
    refusals: Refusals = []
    sides = [_side(node, side, key, scope, refusals) for side, key in enumerate(keys)]
    table, has_blanks = _table(node, scope)
    terms = []
    for corner in product(*sides):
        cell = f"INDEX({table},{','.join(place for place, _ in corner)})"
        terms.append("*".join([cell, *(weight for _, weight in corner if weight)]))
        if has_blanks:
            refusals.append((f'LEFT({cell},{len(REFUSED)})="{REFUSED}"', cell))
    return Term("+".join(terms), None, node.type.shown_unit.size, SUM).under(*keys), refusals


def _table(node: Lookup, scope: Scope) -> tuple[str, bool]:
    """It stays in the units that the code prints it in."""
    cells, unit = scope.cells, node.type.shown_unit
    if not (table := cells.range_of(node)):

        def held(cell: Any, *places: int) -> Any:
            if type(cell) is Blank:
                where = " and ".join(axis.texts[at] for axis, at in zip(node.axes, places, strict=False))
                return f"{REFUSED}: {cell.reason or f'the table has no value for {where}'}"
            return shown(cell, unit.size)

        title = f"{scope.quantity.label}{f' ({unit.text})' if unit.text else ''}, {scope.quantity.citation}"
        headings = node.axes[1].texts if node.axes[1:] else ("",)
        rows = [tuple(held(cell, i, j) for j, cell in enumerate(row)) for i, row in enumerate(node.cells)]
        table = cells.table(node, title, headings, rows)
    is_long = len(node.cells) > 100  # not worth searching
    return table, is_long or any(type(cell) is Blank for row in node.cells for cell in row)


def _side(node: Lookup, side: int, key: Term, scope: Scope, refusals: Refusals) -> list[tuple[str, str]]:
    """The positions along one axis that the value comes from, each with its weight."""
    axis, cells, name = node.axes[side], scope.cells, written(node.keys[side])
    if type(axis.labels[0]) is not float:
        return [(f"MATCH({key.cell or code(key)},{cells.listing(axis.labels, name)},0)", "")]
    scale = node.keys[side].type.shown_unit.size
    digits = decimals(max(map(abs, axis.labels)) / scale)
    labels = tuple(round(label / scale, digits) for label in axis.labels)
    listed, first, last = cells.listing(labels, name), literal(labels[0]), literal(labels[-1])
    at = f"ROUND({strict(at_scale(key, scale))},{digits})"
    span = ", ".join(axis.texts) if axis.mode == "exact" else f"{axis.texts[0]} to {axis.texts[-1]}"
    outside = quoted(f"{REFUSED}: {name} is outside the table, which covers {span}")
    refusals += [] if axis.held_below else [(f"{at}<{first}", outside)]
    refusals += [] if axis.held_above else [(f"{at}>{last}", outside)]
    at = f"MAX({at},{first})" if axis.held_below else at
    at = f"MIN({at},{last})" if axis.held_above else at
    below = f"MATCH({at},{listed},{int(axis.mode != 'exact')})"
    if axis.mode != "interpolated":
        return [(below, "")]
    low, high = f"INDEX({listed},{below})", f"INDEX({listed},{below}+1)"
    formula = Term(f"{below}+IF({at}>{low},({at}-{low})/({high}-{low}),0)", binding=SUM)
    label = f"{scope.title}: place of {name} in the table"
    place = cells.helper(label, formula, NUMBER, _place(node, side, key.value)).text
    return [(f"INT({place})", f"(1-MOD({place},1))"), (f"ROUNDUP({place},0)", f"MOD({place},1)")]


def _place(node: Lookup, side: int, key: Any) -> Any:
    """Counted from 1, with a fraction between two labels."""
    if type(key) is Unknown:
        return key
    try:
        reach = reaches(node.replaced(keys=(node.keys[side],), axes=(node.axes[side],)), [key])[0]
    except Undefined as reason:
        return Unknown(OUT_OF_SCOPE, None, str(reason))
    return 1.0 + sum(position * weight for position, weight in reach)
