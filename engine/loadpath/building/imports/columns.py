"""An exported table's columns: found by heading, and read in their own units."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from loadpath.building.description import Entry, Origin
from loadpath.building.imports.imported import Request
from loadpath.building.values import check_range
from loadpath.compiler.model import Quantity
from loadpath.errors import LoadpathError, error
from loadpath.tables.remarks import is_aside
from loadpath.tables.titled import Line, TitledTable
from loadpath.units.names import NO_UNIT, Unit
from loadpath.units.numerals import COMMA, NUMERAL, UNDECIDED, decimal_marks, plain_numeral
from loadpath.units.reading import read_quantity, read_unit

Spec = Mapping[str, Any]
_WITH_UNIT = re.compile(r"(.+?) *(?:[(\[](.+)[)\]]|_([^_]+))")
_TYPED = re.compile(rf"([-+]?)({NUMERAL})((?:[eE][-+]?\d+)?)")
_MOST_NOTES = 12
_NO_UNIT = ("", "text", "unitless", "-")


class Column(NamedTuple):
    """`size` takes its numbers to base units, and `unit` is the one to show them in."""

    heading: str
    position: int
    size: float = 1.0
    unit: Unit = NO_UNIT


class ExportedTable:
    """`rows` are those below the headings and the units, less any comments and totals."""

    def __init__(self, table: TitledTable, request: Request) -> None:
        self.title, self.request, self._table = table.title, request, table
        self._header, *rows = table.lines[_header_place(table.lines) :]
        # A row of units has no number, and names nothing in the first column.
        has_units = bool(rows) and not any(_is_number(cell) for cell in rows[0].cells.values())
        has_units = has_units and (
            rows[0].text(min(self._header.cells)).casefold() in _NO_UNIT
            or any(self._is_unit(rows[0].text(at)) for at in rows[0].cells)
        )
        self._units = rows[0] if has_units else Line(0, {})
        first, rows = min(self._header.cells), rows[has_units:]
        asides = set(filter(is_aside, {row.text(first) for row in rows}))
        self.rows = [row for row in rows if row.cells != self._header.cells and row.text(first) not in asides]
        self._positions: dict[str, list[tuple[int, str]]] = {}
        for position in self._header.cells:
            heading = self._header.text(position)
            self._positions.setdefault(plain(heading), []).append((position, ""))
            if (found := _WITH_UNIT.fullmatch(heading)) and self._is_unit(unit := found[2] or found[3]):
                self._positions.setdefault(plain(found[1]), []).append((position, unit))

    def find(self, heading: str | None) -> int | None:
        found = self._found(heading) if heading else None
        return found[0] if found else None

    def position(self, heading: str) -> int:
        if (position := self.find(heading)) is None:
            fix = (
                "export the table again with all of its columns, and its headings in the row under its title"
            )
            raise self.fault(f"{self.title} has no column {heading}", fix, self._header)
        return position

    def column(self, heading: str, quantity: Quantity | None = None, times: str = "") -> Column:
        """With no `quantity` its numbers are only compared, so its unit does not matter.

        `times` converts a unit of another dimension than the quantity's.
        """
        position = self.position(heading)
        if quantity is None:
            return Column(heading, position)
        wanted, given = quantity.type.shown_unit, self.request.options.get("units", {})
        written = self._units.text(position) or (self._found(heading) or (0, ""))[1]
        if written.casefold() in _NO_UNIT:
            names = (plain(heading), plain(self._header.text(position)))
            written = next((unit for name, unit in given.items() if plain(name) in names), "")
        if wanted.text and not written:
            fix = f'keep the row of units, or add to the import: units = {{ "{heading}" = "..." }}'
            raise self.fault(f"the column {heading} has no unit", fix, self._header, position)
        try:
            unit, size = self._unit(written)
            if times and unit.dimension != wanted.dimension:
                factor = read_quantity(times)
                unit = unit._replace(text="", dimension=unit.dimension.times(factor.unit.dimension, 1))
                size *= factor.value
        except LoadpathError as failure:
            raise self.fault(*failure.problems[0][:2], self._header, position) from None
        if unit.dimension != wanted.dimension:
            message = f"the column {heading} is in {written}, which is no unit of {quantity.name}"
            raise self.fault(message, "check the row of units", self._header, position)
        return Column(heading, position, size, unit if unit.text and unit.size == size else wanted)

    def number(self, row: Line, column: Column) -> float:
        cell = row.cells.get(column.position)
        if type(cell) is float:
            return cell * column.size
        if type(cell) is str and self._decimal and (typed := _TYPED.fullmatch(cell.strip())):
            try:
                cell = typed[1] + plain_numeral(typed[2], self._decimal) + typed[3]
            except LoadpathError as failure:
                raise self.fault(*failure.problems[0][:2], row, column.position) from None
        if _is_number(cell):
            return float(str(cell)) * column.size
        held = f"'{cell}'" if cell is not None else "no value"
        fix = "export the table again, or write a plain number with a decimal point"
        raise self.fault(f"the column {column.heading} has {held}", fix, row, column.position)

    @cached_property
    def _decimal(self) -> str:
        """The decimal mark that the table's numbers show. Nothing, if none of them holds a comma."""
        texts = {cell for row in self.rows for cell in row.cells.values() if type(cell) is str}
        if not any(_TYPED.fullmatch(text) for text in texts if COMMA in text):
            return ""
        marks = (decimal_marks(typed[2]) for text in texts if (typed := _TYPED.fullmatch(text)))
        shown = {each[0] for each in marks if len(each) == 1}
        return shown.pop() if len(shown) == 1 else UNDECIDED

    def name(self, row: Line, position: int) -> str:
        if not (name := row.text(position)):
            message = f"the row has no {self._header.text(position)}"
            raise self.fault(message, "fill it in, or delete the row", row, position)
        return name

    def cell(self, row: Line, column: Column) -> str:
        return self._table.cell(row, column.position)

    def entry(
        self,
        quantity: Quantity,
        value: float,
        unit: Unit,
        cells: str,
        note: str,
        warnings: Iterable[str] = (),
    ) -> Entry:
        text = f"{value / unit.size + 0.0:.7g} {unit.text}".strip()
        try:
            check_range(text, value, unit, quantity)
        except LoadpathError as failure:
            message, fix = failure.problems[0][:2]
            file, place = str(self.request.path), self._table.place(cells)
            raise error(f"{quantity.name}: {message}", fix, file=file, place=place) from None
        origin = Origin(self.request.source, self._table.place(cells) + (note and f", {note}"))
        return Entry(value + 0.0, text, origin, tuple(f"{self.request.source}: {each}" for each in warnings))

    def fault(self, message: str, fix: str, row: Line, position: int = 0) -> LoadpathError:
        place = self._table.place(self._table.cell(row, position))
        return error(message, fix, file=str(self.request.path), place=place)

    def _found(self, heading: str) -> tuple[int, str] | None:
        for name in (heading, *self.request.layout.get("headings", {}).get(heading, ())):
            if found := self._positions.get(plain(name)):
                if len(found) > 1:
                    raise self.fault(f"two columns are headed {name}", "keep one", self._header, found[1][0])
                return found[0]
        return None

    def _unit(self, written: str) -> tuple[Unit, float]:
        """The format's own units may stand first, as in tonf-m."""
        first = re.match("[A-Za-z]*", written)
        own = self.request.layout["units"].get(first[0].casefold()) if first else None
        if first is None or own is None:
            unit = read_unit(written) if written else NO_UNIT
            return unit, unit.size
        reading = read_quantity(own)
        unit = read_unit(reading.unit.text + written[first.end() :])
        return unit._replace(text=""), reading.number * unit.size

    def _is_unit(self, written: str) -> bool:
        try:
            self._unit(written)
        except LoadpathError:
            return False
        return True


def plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def several(headings: str | Sequence[str]) -> Sequence[str]:
    return [headings] if isinstance(headings, str) else headings


def _header_place(lines: Sequence[Line]) -> int:
    """Past any notes that were typed above the headings."""
    top = lines[:_MOST_NOTES]
    widest = max(len(line.cells) for line in top)
    return next(at for at, line in enumerate(top) if 2 * len(line.cells) > widest)


def _is_number(cell: object) -> bool:
    try:
        return type(cell) in (float, str) and math.isfinite(float(str(cell)))
    except ValueError:
        return False
