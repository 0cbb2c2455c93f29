"""Reading a table."""

from collections.abc import Callable
from functools import cache
from typing import Any

from loadpath.compiler.expressions import Axis, Blank, Lookup
from loadpath.evaluator.arithmetic import Undefined, exceeds
from loadpath.evaluator.outcomes import Unknown
from loadpath.units.printing import amount

# The positions along one axis that a value comes from, each with its weight.
Reach = list[tuple[int, Any]]


def reaches(table: Lookup, keys: list[Any]) -> list[Reach]:
    """For the rows and then the columns."""
    return [_reach(table, 0, keys[0]), _reach(table, 1, keys[1]) if keys[1:] else [(0, 1.0)]]


def reader(table: Lookup) -> Callable[[Any], Any] | None:
    """A quicker `look_up` for a table with one key, a name. A catalogue is read for each of its members."""
    if table.axes[1:] or type(table.axes[0].labels[0]) is float:
        return None
    positions, cells = _positions(table.axes[0].labels), table.cells

    def read(key: Any) -> Any:
        if type(key) is Unknown:
            return key
        if (position := positions.get(key)) is None or type(cell := cells[position][0]) is Blank:
            return look_up(table, [key])
        return cell

    return read


def look_up(table: Lookup, keys: list[Any]) -> Any:
    rows, columns = reaches(table, keys)
    total = 0.0
    for row, row_weight in rows:
        for column, column_weight in columns:
            cell = table.cells[row][column]
            if type(cell) is Blank:
                where = " and ".join(
                    axis.texts[at] for axis, at in zip(table.axes, (row, column), strict=False)
                )
                raise Undefined(cell.reason or f"the table has no value for {where}")
            if len(rows) == len(columns) == 1:
                return cell
            total = total + cell * row_weight * column_weight
    return total


@cache  # a catalogue's columns all have the same labels
def _positions(labels: tuple[Any, ...]) -> dict[Any, int]:
    return dict(zip(labels, range(len(labels)), strict=True))


def _reach(table: Lookup, side: int, key: Any) -> Reach:
    axis = table.axes[side]
    labels = axis.labels
    if type(labels[0]) is not float:
        if (position := _positions(labels).get(key)) is None:  # a building added it to a catalogue
            raise Undefined(f"the table has no value for {key}")
        return [(position, 1.0)]
    low, high = 0, len(labels)
    while low < high:  # count the labels at or below the key
        middle = (low + high) // 2
        low, high = (low, middle) if exceeds(labels[middle], key) else (middle + 1, high)
    at = max(low - 1, 0)
    if low == 0:
        is_listed = axis.held_below
    elif low == len(labels):
        is_listed = axis.held_above or not exceeds(key, labels[at])
    elif axis.mode == "interpolated" and exceeds(key, labels[at]):
        share = (key - labels[at]) / (labels[low] - labels[at])
        return [(at, 1.0 - share), (low, share)]
    else:
        is_listed = axis.mode != "exact" or not exceeds(key, labels[at])
    if not is_listed:
        raise Undefined(_beyond(table, side, axis, key))
    return [(at, 1.0)]


def _beyond(table: Lookup, side: int, axis: Axis, key: Any) -> str:
    node = table.keys[side]
    value = f" = {amount(key, node.type.shown_unit)}" if type(key) is float else ""
    span = ", ".join(axis.texts) if axis.mode == "exact" else f"{axis.texts[0]} to {axis.texts[-1]}"
    from loadpath.compiler.notation import written

    return f"{written(node)}{value} is outside the table, which covers {span}"
