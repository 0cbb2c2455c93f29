"""Telling a row of totals from a member, by its name or by its arithmetic."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from loadpath.compiler.model import Index
from loadpath.errors import LoadpathError, error
from loadpath.tables.data_table import DataTable
from loadpath.tables.grid import GridRow, Merged, StoredNumber
from loadpath.tables.header import TableColumn
from loadpath.tables.remarks import BLANKS, TOTAL
from loadpath.units.reading import Reading, read_quantity

_HOLDS_THE_WORD = re.compile(rf"(?<![a-z]){TOTAL}(?![a-z])|[Σ∑]", re.IGNORECASE)
_ALL = re.compile(
    r"all( (floors|levels|stories|storeys|members))?|overall|(whole|entire) building", re.IGNORECASE
)


@dataclass
class Totals:
    """`summed` are the columns that may be added up, and `order` the one that places the members, if any.

    `sums` gathers the numbers of the rows that are taken for members, though they add up the others.
    """

    entity: Index
    table: DataTable
    rows: list[GridRow]
    summed: list[TableColumn]
    order: TableColumn | None
    sums: list[int] = field(default_factory=list)

    def is_total(self, name: str, row: GridRow) -> bool:
        """Where it may be either, the user is asked."""
        table, order = self.table, self.order
        place = row.cells[order.position] if order else None
        unplaced = place in BLANKS or isinstance(place, Merged)
        if unplaced and _HOLDS_THE_WORD.search(name):
            return True
        says_so = bool(_HOLDS_THE_WORD.search(name) or _ALL.fullmatch(name))
        doubtful = says_so and bool(self.entity.ordered_by)
        if row is self.rows[0] or row is self.rows[-1]:
            others = [other for other in self.rows if other is not row]
            is_sum = any(_is_sum(row, others, column) for column in self.summed)
            if is_sum or any(_adds_up(table, row, others, column) for column in self.summed):
                if says_so or (not name and (unplaced or order is None)):
                    return True
                if order is None:  # a footing may well carry the sum of the loads above it
                    self.sums += [row.number] if is_sum else []
                else:
                    doubtful |= (
                        is_sum
                        or unplaced
                        or _repeats_the_top(table, row, others, order)
                        or (len(others) > 3 and _adds_up(table, row, others, order))
                    )
        if doubtful:
            fix = f"if it is, call it Total; if it is a {self.entity.name}, move it to the building file"
            raise error(f"'{name}' looks like a row of totals", fix)
        return False


def _is_sum(row: GridRow, others: Sequence[GridRow], column: TableColumn) -> bool:
    """Whether its formula adds up its column, and no other row's does, as in a column of running totals."""
    cells = (each.cells[column.position] for each in (row, *others))
    own, *rest = (isinstance(cell, StoredNumber) and cell.is_sum for cell in cells)
    return own and not any(rest)


def _adds_up(table: DataTable, row: GridRow, others: Sequence[GridRow], column: TableColumn) -> bool:
    """Whether a cell is the sum of two or more others, to within their rounding or its own."""
    total, terms = reading_of(table, row, column), _readings(table, others, column)
    if total is None or not total.value or len(terms) < 2:
        return False
    rounding = sum(term.resolution * term.unit.size for term in (total, *terms)) / 2
    # 3300 may be 3251 to the nearest hundred, or 3205 rounded up.
    whole = f"{total.number:.0f}"
    step = 10 ** (len(whole) - len(whole.rstrip("0"))) * total.unit.size if total.number.is_integer() else 0
    allowed = max(min(rounding, 0.005 * abs(total.value)), min(step, 0.1 * abs(total.value)))
    return bool(abs(total.value - sum(term.value for term in terms)) <= allowed)


def _repeats_the_top(table: DataTable, row: GridRow, others: Sequence[GridRow], column: TableColumn) -> bool:
    own, terms = reading_of(table, row, column), _readings(table, others, column)
    return own is not None and bool(terms) and own.value == max(term.value for term in terms)


def _readings(table: DataTable, rows: Sequence[GridRow], column: TableColumn) -> list[Reading]:
    return [reading for row in rows if (reading := reading_of(table, row, column))]


def reading_of(table: DataTable, row: GridRow, column: TableColumn) -> Reading | None:
    try:
        return read_quantity(table.quantity(row, column)) if row.cells[column.position] else None
    except LoadpathError:
        return None
