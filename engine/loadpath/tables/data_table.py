"""The rows below a header: those that count, and each cell as text or as a number with its unit."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from loadpath.errors import MOST_PROBLEMS, LoadpathError, Problem, error
from loadpath.tables.doubts import as_stored, doubt_of_row
from loadpath.tables.grid import (
    FORMULA_START,
    Covered,
    Doubt,
    Grid,
    GridRow,
    StoredNumber,
    Unreadable,
    letters,
)
from loadpath.tables.header import (
    TableColumn,
    is_same_unit,
    is_unit,
)
from loadpath.tables.remarks import is_aside
from loadpath.units.names import NO_UNIT, metric
from loadpath.units.numerals import (
    COMMA,
    NUMERAL,
    POINT,
    UNDECIDED,
    decimal_marks,
    doubtful_mark,
    plain_numeral,
)
from loadpath.units.reading import read_quantity, read_unit

_ESCAPED = tuple(f"'{start}" for start in FORMULA_START)
_NUMERAL = re.compile(rf"(?<![\w^]){NUMERAL}")


@dataclass
class DataTable:
    """`header` is the number of the header's row; the data starts below row `start`.

    `width` is the number of cells that a row usually has, with any empty ones at its end. `names` is the
    position of the column that names the rows. Where the caller `warns`, a doubtful row or cell is read,
    and `doubts` holds those of the headings; otherwise each is refused.
    """

    file: str
    columns: list[TableColumn]
    header: int
    start: int
    grid: Grid
    width: int
    names: int
    decimal: str = UNDECIDED
    warns: bool = False
    doubts: list[tuple[TableColumn, Doubt]] = field(default_factory=list)

    def below_header(self) -> Iterator[GridRow]:
        """Every row, as it stands."""
        return (row for row in self.grid.rows() if row.number > self.start)

    def rows(self, problems: list[Problem] | None = None) -> Iterator[GridRow]:
        """The rows below the header, each with a cell for every column. It can be called again.

        Comments and totals are left out. A row that is out of sight, or has a cell under no heading, is an
        error, or else is added to `problems` and left out.
        """
        headed = {column.position for column in self.columns}
        width = max(headed) + 1
        for row in self.below_header():
            if self._is_aside(row):
                continue
            if row.unseen or len(row.cells) != width or len(headed) != width:
                if all(
                    not cell or (at not in headed and isinstance(cell, Covered))
                    for at, cell in enumerate(row.cells)
                ):
                    continue
                if problem := self._unseen(row) or self._out_of_line(row, headed):
                    if problems is None:
                        raise LoadpathError(problem)
                    problems.append(problem)
                    if len(problems) >= MOST_PROBLEMS:
                        return
                    continue
                row.cells.extend([""] * (width - len(row.cells)))
            yield as_stored(row, self.columns, self.names) if self.warns and self.grid.sheet else row

    def _is_aside(self, row: GridRow) -> bool:
        name = row.cells[self.names] if self.names < len(row.cells) else ""
        if not name:
            return row.cells[0].startswith("# ") and not any(row.cells[1:])
        while isinstance(name, Unreadable):
            name = name.held
        return not name[:1].isdigit() and is_aside(name)

    def _unseen(self, row: GridRow) -> Problem | None:
        if self.warns or not row.unseen:
            return None
        why, fix = doubt_of_row(row)
        return self.problem(row.number, None, f"{why}, so it may or may not count", fix)

    def _out_of_line(self, row: GridRow, headed: set[int]) -> Problem | None:
        for position, cell in enumerate(row.cells):
            if cell and position not in headed and not isinstance(cell, Covered):
                fix = "give its column a heading, or put quotes round a value that holds a comma"
                return self.problem(
                    row.number, TableColumn(position, ""), f"'{cell}' is under no heading", fix
                )
        # The cell that an unquoted 4,250 pushes off the end may be an empty one.
        suspects = range(2, len(row.cells)) if len(row.cells) > self.width else ()
        return next(filter(None, (self.split_number(row, position) for position in suspects)), None)

    def split_number(self, row: GridRow, position: int) -> Problem | None:
        """Whether this cell and the one before it could be one number, cut at a comma that was not quoted."""
        number = ",".join(row.cells[position - 1 : position + 1])
        if self.grid.separator != COMMA or not re.fullmatch(
            r"-?[1-9]\d{0,2},\d{3}(\.\d+)?( ?[a-zA-Z]+)?", number
        ):
            return None
        fix = f'if it is, write "{number}" in quotes; if not, make the row match the header'
        return self.problem(row.number, None, f"{number} may be one number, cut in two at its comma", fix)

    def text(self, row: GridRow, column: TableColumn) -> str:
        """A cell that is not a number. Like `quantity`, it raises an error with no place."""
        cell = row.cells[column.position]
        if isinstance(cell, Unreadable):
            raise error(f"the cell is {cell}", cell.fix)
        return cell[1:] if cell.startswith(_ESCAPED) else cell

    def quantity(self, row: GridRow, column: TableColumn) -> str:
        """A cell as `read_quantity` takes it: with a decimal point, and its own unit or its column's."""
        cell = self.text(row, column)
        if isinstance(cell, StoredNumber) and cell.unit:
            _check_shown_unit(cell, column.unit)
        if not isinstance(cell, StoredNumber) and (COMMA in cell or self.decimal != POINT):
            cell = _NUMERAL.sub(lambda found: plain_numeral(found[0], self.decimal), cell)
        if cell and column.unit and not read_quantity(cell).unit.text:
            return f"{cell} {column.unit}"
        return cell

    def settle_decimal(self, numeric: Iterable[TableColumn]) -> None:
        """Decide what `4,250` means: by the other numbers in these columns, or else by the separator."""
        if self.grid.bare:
            self.decimal = POINT
            return
        columns, shown, doubts = list(numeric), set(), set()
        for row in self.rows([]):
            for column in columns:
                cell = row.cells[column.position]
                if type(cell) is str and not cell[:1].isalpha() and (found := _NUMERAL.search(cell)):
                    if mark := doubtful_mark(found[0]):
                        doubts.add((mark, cell[found.end() :].strip() or column.unit))
                    elif len(marks := decimal_marks(found[0])) == 1:
                        shown.add(marks[0])
        if shown:
            self.decimal = shown.pop() if len(shown) == 1 else UNDECIDED
        elif all(_is_usual(mark, unit, self.grid.separator) for mark, unit in doubts):
            self.decimal = COMMA if self.grid.separator == ";" else POINT
        else:
            self.decimal = UNDECIDED

    def problem(self, row: int, column: TableColumn | None, message: str, fix: str = "") -> Problem:
        place = [f"sheet {self.grid.sheet}"] if self.grid.sheet else []
        place.append(f"row {row}")
        if column:
            place.append(f"column {column.name or letters(column.position)}")
        return Problem(message, fix, self.file, place=", ".join(place))

    def placed(self, failure: LoadpathError, row: int, column: TableColumn | None = None) -> list[Problem]:
        return [self.problem(row, column, found.message, found.fix) for found in failure.problems]


def _check_shown_unit(cell: StoredNumber, headed: str) -> None:
    """A number format is easily copied in with a cell, so unlike a typed unit it does not win."""
    shown = f"the cell's number format shows {cell}"
    try:
        read_quantity(cell)
    except LoadpathError as failure:
        message = f"{shown}: {failure.problems[0].message}"
        raise error(message, "give the cell the General format, and its column a unit") from None
    if headed and not is_same_unit(cell.unit, headed):
        raise error(f"{shown}, but its unit is given as {headed}", "correct the unit or the format")


def _is_usual(mark: str, spelling: str, separator: str) -> bool:
    """Whether the separator alone can settle a number such as `4,250`, or its unit speaks against it."""
    unit = read_unit(spelling) if is_unit(spelling) else NO_UNIT
    if separator == ";":
        return mark == COMMA and metric(unit) == unit
    return mark == POINT or (separator != "\t" and unit.text != "m")
