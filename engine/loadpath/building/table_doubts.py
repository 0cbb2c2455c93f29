"""The warnings that a table's doubtful rows and cells put on their values."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from loadpath.building.description import Origin, Statement
from loadpath.tables.data_table import DataTable
from loadpath.tables.doubts import doubt_of_row
from loadpath.tables.grid import Doubt, GridRow
from loadpath.tables.header import TableColumn

_MOST_NAMED = 6
_SUM = Doubt("the row adds up the others", "if it is a row of totals, call it Total; if not, type its values")


def origin_of(table: DataTable, row: GridRow) -> Origin:
    file = Path(table.file).name
    return Origin(f"{file}#{table.grid.sheet}" if table.grid.sheet else file, f"row {row.number}")


class TableDoubts:
    """Rows that share a doubt share one warning, which names them all.

    A doubt about a member's name or its `like`, or about a cell that states nothing, is one about all of its
    values. `sums` are the numbers of the rows that may be totals.
    """

    def __init__(
        self,
        entity: str,
        table: DataTable,
        rows: Mapping[str, GridRow],
        columns: Sequence[TableColumn],
        sums: Sequence[int],
    ) -> None:
        self._entity = entity
        self._warnings: dict[tuple[str, int | None], list[str]] = {}
        headings = {column.position: doubt for column, doubt in table.doubts}
        read = {column.position: column for column in columns}
        shared: dict[tuple[Doubt, int | None, bool], list[str]] = {}
        for member, row in rows.items():
            found: list[tuple[int | None, Doubt]] = [(None, doubt_of_row(row))] if row.unseen else []
            found += [(None, _SUM)] if row.number in sums else []
            found += [(at, doubt) for at, doubt in (headings | dict(row.doubts)).items() if at in read]
            for at, doubt in found:
                is_whole = at is None or at == table.names or not row.cells[at] or _is_like(read[at])
                if at is None or row.cells[at] or at in dict(row.doubts):
                    shared.setdefault((doubt, at, is_whole), []).append(member)
        for (doubt, at, is_whole), members in shared.items():
            text = _text(table, [rows[member] for member in members], None if at is None else read[at], doubt)
            for member in members:
                self._warnings.setdefault((member, None if is_whole else at), []).append(text)

    def of_cell(self, member: str, column: TableColumn) -> tuple[str, ...]:
        return (*self._warnings.get((member, None), ()), *self._warnings.get((member, column.position), ()))

    def of_members(self, statements: list[Statement]) -> list[Statement]:
        """A doubtful row's warning is also on what its member has from `like`, or from the building file."""
        return list(map(self._warned, statements)) if self._warnings else statements

    def _warned(self, statement: Statement) -> Statement:
        name, pattern, entry = statement
        if not name.startswith(f"{self._entity}."):
            return statement
        warnings = dict.fromkeys((*entry.warnings, *self._warnings.get((pattern[0] or "", None), ())))
        return Statement(name, pattern, entry._replace(warnings=tuple(warnings)))


def _is_like(column: TableColumn) -> bool:
    return column.name.casefold() == "like"


def _text(table: DataTable, rows: Sequence[GridRow], column: TableColumn | None, doubt: Doubt) -> str:
    numbers = ", ".join(str(row.number) for row in rows[:_MOST_NAMED])
    more = f" and {len(rows) - _MOST_NAMED} more" if len(rows) > _MOST_NAMED else ""
    place = f"{origin_of(table, rows[0]).source}, row{'s' * (len(rows) > 1)} {numbers}{more}"
    if column is None:
        return f"{place}: {doubt.why}, and is counted; {doubt.fix}"
    taken = "what it holds is used" if rows[0].cells[column.position] else "it states nothing"
    return f"{place}, column {column.name}: {doubt.why}, and {taken}; {doubt.fix}"
