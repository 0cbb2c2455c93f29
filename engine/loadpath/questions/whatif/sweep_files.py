"""A sweep from one table to another: the file of cases, the rows of results, and their curves."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

from loadpath.building.addresses import read_address
from loadpath.building.description import Description, Entry
from loadpath.building.values import read_entry
from loadpath.compiler.model import Quantity
from loadpath.errors import LoadpathError, error, raise_any
from loadpath.evaluator.batches import BATCH, Varied
from loadpath.questions.whatif.cases import (
    CaseHeading,
    bare_numbers,
    read_heading,
    refuse_repeats,
    respelled,
    varied_by,
)
from loadpath.questions.whatif.sweep import Progress, Result, Sweeper
from loadpath.tables.grid import GridRow, Merged
from loadpath.tables.header import TableColumn
from loadpath.tables.reading import read_table, split_sheet
from loadpath.tables.remarks import BLANKS, is_remark
from loadpath.tables.writing import heading, write_table
from loadpath.units.names import Unit
from loadpath.units.numerals import COMMA, POINT

# A column with such a heading names the cases, and is only copied.
_LABEL = re.compile(
    r"(?i)(cases?|scenario|option|run|trial|variant|alternative)( (name|id|no\.?|#))?|name|label|id|no\.?"
)


class CasesFile:
    """It is read a batch at a time, so that a million cases need no more memory than a few."""

    def __init__(self, path: Path, description: Description) -> None:
        def quantity(name: str) -> Quantity | None:
            with suppress(LoadpathError):
                return read_address(respelled(name, description), description)[0]
            return None

        self._description = description
        file, sheet = split_sheet(str(path))
        self.table = table = read_table(
            Path(file),
            lambda name: name.casefold() == "case" or quantity(name) is not None,
            lambda name: (found := quantity(name)) is not None and _takes_numbers(found),
            sheet,
            most_bytes=None,
        )
        start, first = table.columns[0].position, next(table.below_header(), None)
        if start and first and any(cell[:1].isalpha() for cell in first.cells[start - 1 : start]):
            table.columns.insert(0, TableColumn(start - 1, "case"))  # labels, under no heading
        labels = [column for column in table.columns if _LABEL.fullmatch(column.name)]
        columns = [column for column in table.columns if column not in labels and not is_remark(column.name)]
        table.names = (labels or columns or table.columns)[0].position
        self.headings: dict[TableColumn, CaseHeading] = {}
        problems = []
        for column in columns:
            try:
                self.headings[column] = read_heading(
                    respelled(column.name, description), column.unit, description
                )
                refuse_repeats(list(self.headings.values()))
            except LoadpathError as failure:
                self.headings.pop(column, None)
                problems += table.placed(failure, table.header, column)
        if problems:
            raise LoadpathError(*problems)
        table.settle_decimal(c for c, heading in self.headings.items() if _takes_numbers(heading.quantity))
        # The second half of an unquoted 4,250 would vanish into a column of remarks.
        remarks = {column.position for column in table.columns if is_remark(column.name)}
        ends = remarks & {column.position + 1 for column in self.headings}
        self.count = 0
        for row in table.rows(problems) if self.headings else ():
            self.count += 1
            for position in ends:
                problems += filter(None, [table.split_number(row, position)])
        raise_any(problems)
        if not self.count:
            raise error(
                "holds no cases", "write a name over each column, and a row for each case", file=table.file
            )

    def batches(self, size: int) -> Iterator[tuple[list[GridRow], list[Varied]]]:
        rows = self.table.rows()
        while batch := list(islice(rows, size)):
            yield batch, [self._column(batch, column) for column in self.headings]

    def echo(self, rows: list[GridRow], column: TableColumn, as_numbers: bool) -> list[Any]:
        """A column's cells, to stand beside results: as typed, but with the same decimal point."""
        cells: list[Any] = [row.cells[column.position] for row in rows]
        if column not in self.headings or not _takes_numbers(self.headings[column].quantity):
            return [cell.held if isinstance(cell, Merged) else cell for cell in cells]
        if self.table.decimal != POINT or COMMA in "".join(cells):
            cells = [self.table.quantity(row, column._replace(unit="")) for row in rows]
        return [float(cell) if as_numbers and bare_numbers([cell]) is not None else cell for cell in cells]

    def _column(self, rows: list[GridRow], column: TableColumn) -> Varied:
        table, heading = self.table, self.headings[column]
        read = table.quantity if _takes_numbers(heading.quantity) else table.text

        def entry_at(position: int) -> Entry | None:
            try:
                if rows[position].cells[column.position] in BLANKS:
                    return None
                text = read(rows[position], column)
                return read_entry(text, heading.quantity, self._description) if text else None
            except LoadpathError as failure:
                raise LoadpathError(*table.placed(failure, rows[position].number, column)) from None

        cells = [row.cells[column.position] for row in rows]
        return varied_by(heading, cells, entry_at, may_be_bare=table.decimal == POINT)


def _takes_numbers(quantity: Quantity) -> bool:
    return (quantity.type.element or quantity.type).kind == "number"


class Curves(NamedTuple):
    """Results against the one varied input, for a chart."""

    x_title: str
    y_title: str
    x: list[float]
    series: dict[str, list[float]]


def empty_curves(sweeper: Sweeper, cases: CasesFile) -> Curves:
    first, *others = cases.headings.values()
    if others or first.quantity.type.kind != "number":
        raise error(
            "a plot needs one varied input, a number", "keep one column of cases", file=cases.table.file
        )
    drawn = [result for result in sweeper.results if result.is_number]
    if len({result.unit.text for result in drawn}) != 1:
        raise error("a plot needs results that are numbers of one unit", "plot each in a run of its own")
    unit = drawn[0].unit.text
    y_title = (unit or "value") if drawn[1:] else _heading(drawn[0])
    x_title = heading(first.name, _axis_unit(cases).text)
    return Curves(x_title, y_title, [], {str(result.address): [] for result in drawn})


def _axis_unit(cases: CasesFile) -> Unit:
    first = next(iter(cases.headings.values()))
    return first.unit if first.unit.text else first.quantity.type.shown_unit


def write_sweep(
    sweeper: Sweeper, cases: CasesFile, path: Path, progress: Progress, curves: Curves | None = None
) -> Counter[str]:
    """Each case as it was typed, then its results, status and message. Gives the count of each status."""
    statuses: Counter[str] = Counter()
    columns, is_workbook = cases.table.columns, path.suffix.lower() == ".xlsx"

    def rows() -> Iterator[Sequence[Any]]:
        for batch, varied in cases.batches(BATCH):
            sweep = sweeper.run(varied, progress)
            statuses.update(sweep.status.tolist())
            if curves:
                curves.x.extend((varied[0].values / _axis_unit(cases).size).tolist())
                for name, points in curves.series.items():
                    points += sweep[name].tolist()
            typed = (cases.echo(batch, column, is_workbook) for column in columns)
            yield from zip(*typed, *map(_written, sweep.values()), sweep.status, sweep.message, strict=True)

    headings = [
        *(heading(c.name, c.unit) for c in columns),
        *(_heading(result) for result in sweeper.results),
    ]
    write_table(path, [*headings, "status", "message"], rows())
    return statuses


def _written(array: NDArray[Any]) -> list[Any]:
    if array.dtype != object:
        return list(numpy.where(numpy.isnan(array), None, array).tolist())  # type: ignore[call-overload]
    spelled = {True: "true", False: "false"}
    return [", ".join(map(str, cell)) if type(cell) is list else spelled.get(cell, cell) for cell in array]


def _heading(result: Result) -> str:
    return heading(str(result.address), result.unit.text)
