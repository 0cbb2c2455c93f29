"""`[tables]`: an entity's members, read from a CSV, TSV, XLSX or ODS file."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from loadpath.building import heights
from loadpath.building.addresses import composed
from loadpath.building.description import Description, Pattern, Statement, overlap
from loadpath.building.headings import Headings, Meaning
from loadpath.building.limits import check_member_count, check_value_count, most_members
from loadpath.building.members import listed_members
from loadpath.building.table_doubts import TableDoubts, origin_of
from loadpath.building.totals import Totals
from loadpath.building.values import listed, read_entry
from loadpath.errors import MOST_PROBLEMS, LoadpathError, Problem, error, suggest
from loadpath.files import path_from, path_hint
from loadpath.tables.grid import GridRow
from loadpath.tables.header import TableColumn
from loadpath.tables.reading import read_table, split_sheet
from loadpath.tables.remarks import BLANKS

# For totals and comments, which are no members.
_SPARE_ROWS = 1000


def read_member_tables(
    named: Any, sections: Mapping[str, Any], description: Description, folder: Path, problems: list[Problem]
) -> tuple[Description, list["MemberTable"]]:
    """The description with the tables' members added, and the tables, whose values are yet to be read."""
    if not isinstance(named, Mapping):
        raise error("should be a table", 'write [tables], and below it: entity = "file.csv"', place="tables")
    rules, sections = description.rules, dict(sections)
    entities = [name for name, index in rules.indexes.items() if index.kind == "entity"]
    for unknown in islice((str(key) for key in named if key not in entities), MOST_PROBLEMS):
        fix = suggest(unknown, entities)
        problems.append(Problem("unknown key: only an entity has a table", fix, place=f"tables.{unknown}"))
    tables = []
    # Ordered entities come first, since other tables' headings may name their members.
    for entity in sorted((e for e in entities if e in named), key=lambda e: not rules.indexes[e].ordered_by):
        try:
            table = MemberTable(entity, *_location(named[entity], folder), description, problems)
        except LoadpathError as failure:
            problems += [p if p.file else p._replace(place=f"tables.{entity}") for p in failure.problems]
            continue
        tables.append(table)
        own = sections.get(entity)
        sections[entity] = dict.fromkeys([*table.rows, *map(str, own if isinstance(own, Mapping) else ())])
        files = (*description.tables, table.table.file)
        members = listed_members(sections, rules)
        description = description.replaced(members=members, tables=files)
    return description, tables


def _location(stated: Any, folder: Path) -> tuple[Path, str]:
    """A file, and its worksheet if one is named."""
    file, sheet = stated, ""
    if isinstance(stated, Mapping) and stated.keys() <= {"file", "sheet"}:
        file, sheet = stated.get("file"), stated.get("sheet", "")
    elif isinstance(stated, str):
        file, sheet = split_sheet(stated)
    if not isinstance(file, str | os.PathLike) or not isinstance(sheet, str) or not file:
        raise error("should name a file", 'write "file.csv", or { file = "book.xlsx", sheet = "Name" }')
    path = path_from(folder, str(file))
    if not os.path.exists(path):  # noqa: PTH110 - it never raises
        beside = (other.name for other in folder.glob("*.*") if other.suffix.lower() != ".toml")
        fix = path_hint(str(file)) or suggest(str(file), beside, "give its path from this file")
        raise error(f"there is no file '{file}'", fix)
    return path, sheet


class MemberTable:
    """`rows` holds each member's row, by its name."""

    def __init__(
        self, entity: str, path: Path, sheet: str, description: Description, problems: list[Problem]
    ) -> None:
        self.entity, self._index, self._problems = entity, description.rules.indexes[entity], problems
        headings = Headings(entity, description)
        self.table = table = read_table(path, headings.knows, headings.is_numeric, sheet, warns=True)
        self._names = self._name_column(headings)
        table.names = self._names.position
        others = [c for c in table.columns if c != self._names and not headings.is_remark(c.name)]
        self._columns = [column for column in others if not headings.is_height(column.name)]
        tall = [column for column in others if headings.is_height(column.name)]
        key = self._index.ordered_by
        order = next((m.column for m in self._meanings(description, True) if m.quantity.name == key), None)
        if tall and order is None:
            self._meanings(description)
            raise LoadpathError(heights.in_doubt(table, tall[0]))
        if not any(headings.knows(column.name) for column in self._columns):
            self._meanings(description)
            fix = f"head the first column {entity}, and each other with a name and its unit, like span (ft)"
            raise error(f"has no header that names a value of a {entity}", fix, file=table.file)
        # Members that later tables add may yet be wanting, so faults in the headings wait.
        numeric = [
            m.column for m in self._meanings(description, quietly=True) if m.quantity.type.kind == "number"
        ]
        rows = list(islice(table.rows(problems), most_members(self._index) + _SPARE_ROWS + 1))
        check_member_count(len(rows) - _SPARE_ROWS, self._index)
        check_value_count(sum(len(row.cells) - row.cells.count("") - 1 for row in rows))
        # The second half of an unquoted 4,250 would vanish into a column of remarks.
        ends = {column.position + 1 for column in numeric} & {
            c.position for c in table.columns if headings.is_remark(c.name)
        }
        problems += filter(None, (table.split_number(row, position) for row in rows for position in ends))
        table.settle_decimal(numeric)
        totals = Totals(self._index, table, rows, [column for column in numeric if column != order], order)
        self.rows = self._members(rows, totals, description)
        self.doubts = TableDoubts(entity, table, self.rows, [self._names, *self._columns], totals.sums)
        for column in tall:
            problems += heights.unexplained(table, list(self.rows.values()), column, order) if order else ()
        if not self.rows and not problems:
            raise error(f"lists no {entity}", "add a row for each, below the header", file=table.file)

    def _name_column(self, headings: Headings) -> TableColumn:
        """The first, whatever its heading; but if that holds values or remarks, one headed as names."""
        table, first = self.table, self.table.columns[0]
        holds_values = headings.knows(first.name) or headings.is_height(first.name)
        if (holds_values or headings.is_remark(first.name)) and (named := headings.of_names(table.columns)):
            return named
        if not holds_values:
            return first
        if not first.position:
            message = f"the first column must name the {self.entity}, unless another is headed {self.entity}"
            fix = f"head the column of names {self.entity}, or add one"
            raise LoadpathError(table.problem(table.header, first, message, fix))
        table.columns.insert(0, TableColumn(first.position - 1, self.entity))
        return table.columns[0]

    def statements(
        self,
        description: Description,
        earlier: list[Statement],
        likes: dict[str, tuple[str, Problem]],
        problems: list[Problem],
    ) -> list[Statement]:
        """The cells' values. The building file may add to a member, but not state its values again."""
        stated: dict[tuple[str, str | None], list[Pattern]] = {}
        for name, pattern, _ in earlier:
            if self.entity in (indexes := description.rules.quantities[name].indexes):
                at = indexes.index(self.entity)
                stated.setdefault((name, pattern[at]), []).append(pattern[:at] + pattern[at + 1 :])
        statements, meanings = [], self._meanings(description)
        models = [column for column in self._columns if column.name.casefold() == "like"]
        for member, row in self.rows.items():
            if len(problems) >= MOST_PROBLEMS:
                break
            for column in (column for column in models if row.cells[column.position] not in BLANKS):
                with self._noting(row.number, column):
                    if member in likes:
                        raise self._duplicate(member, f"{self.entity}.like")
                    model = composed(self.table.text(row, column))
                    likes[member] = model, self.table.problem(row.number, column, "")
            origin = origin_of(self.table, row)
            for column, quantity, pattern in meanings:
                if row.cells[column.position] in BLANKS:
                    continue
                with self._noting(row.number, column):
                    others = (
                        *stated.get((quantity.name, member), ()),
                        *stated.get((quantity.name, None), ()),
                    )
                    if any(overlap(pattern, other) for other in others):
                        raise self._duplicate(member, quantity.name)
                    raw = self._raw(row, Meaning(column, quantity, pattern), description)
                    entry = read_entry(raw, quantity, description)._replace(
                        origin=origin, warnings=self.doubts.of_cell(member, column)
                    )
                    at = quantity.indexes.index(self.entity)
                    statements.append(Statement(quantity.name, (*pattern[:at], member, *pattern[at:]), entry))
        return statements

    def _raw(self, row: GridRow, meaning: Meaning, description: Description) -> str | list[str]:
        table, column, kind = self.table, meaning.column, meaning.quantity.type
        if kind.element and kind.element.kind == "number":
            items = listed(table.text(row, column), kind.element, description)
            return [
                table.quantity(GridRow(row.number, [item]), column._replace(position=0)) for item in items
            ]
        if kind.kind != "number":
            return table.text(row, column)
        text, unit = table.quantity(row, column), kind.shown_unit.text
        if unit not in ("", "g") and re.fullmatch(r"[-+.\deE]*\d", text):
            raise error(f"{text} has no unit", f"head the column: {column.name} ({unit})")
        return text

    def _meanings(self, description: Description, quietly: bool = False) -> list[Meaning]:
        """A column for all of an index comes before one for a single member, which so wins."""
        headings, found = Headings(self.entity, description), {}
        for column in (column for column in self._columns if column.name.casefold() != "like"):
            if len(self._problems) >= MOST_PROBLEMS or (quietly and not headings.knows(column.name)):
                continue
            with self._noting(self.table.header, column, quietly):
                meaning = headings.meaning(column)
                if (meaning.quantity.name, meaning.pattern) in found:
                    raise error("duplicate column", "keep one, or start the other's heading with #")
                found[meaning.quantity.name, meaning.pattern] = meaning
        return sorted(found.values(), key=lambda meaning: -meaning.pattern.count(None))

    def _members(self, rows: list[GridRow], totals: Totals, description: Description) -> dict[str, GridRow]:
        members: dict[str, GridRow] = {}
        for row in rows:
            if len(self._problems) >= MOST_PROBLEMS:
                break
            with self._noting(row.number, self._names):
                name = composed(self.table.text(row, self._names))
                if all(row.cells[column.position] in BLANKS for column in self._columns):
                    if name in BLANKS:
                        continue
                    if not description.has_member(self.entity, name):
                        raise error(f"'{name}' has no values", "fill the row in, or start it with '# '")
                elif totals.is_total(name, row):
                    continue
                if not name:
                    raise error(f"this {self.entity} has no name", "name it; call a row of totals Total")
                if name in members:
                    message = f"duplicate {self.entity} '{name}', as in row {members[name].number}"
                    raise error(message, "merge the two, or rename one")
                members[name] = row
        return members

    def _duplicate(self, member: str, name: str) -> LoadpathError:
        scope, _, key = name.partition(".")
        stated = f"{scope}.{member}.{key}" if scope == self.entity else f"{name} for {member}"
        return error(f"duplicate: the building file also states {stated}", "keep one")

    @contextmanager
    def _noting(self, row: int, column: TableColumn, quietly: bool = False) -> Iterator[None]:
        try:
            yield
        except LoadpathError as failure:
            self._problems += [] if quietly else self.table.placed(failure, row, column)
