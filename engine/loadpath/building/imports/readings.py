"""One line of a format: a quantity from a table's rows, for each member and each way."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from loadpath.building.addresses import composed
from loadpath.building.description import Entry, agrees
from loadpath.building.imports.cases import Case, Cases, listed
from loadpath.building.imports.columns import Column, ExportedTable, Spec, plain, several
from loadpath.compiler.model import Quantity
from loadpath.errors import error
from loadpath.tables.titled import Line

# A case that moves the model this many times as far across its direction is taken to be mapped wrongly.
_ASKEW = 3


class _Figure(NamedTuple):
    value: float
    cells: str
    rank: float
    is_bound: bool = False


class Reading:
    """`way` is a member of the quantity's other index, such as a direction, or is empty."""

    def __init__(self, table: ExportedTable, spec: Spec, line: Spec, quantity: Quantity, way: str) -> None:
        self._table, self._spec, self._line, self._quantity, self._way = table, spec, line, quantity, way
        times = line.get("times", "")
        self._terms = [(table.column(h, quantity, times), k) for h, k in line.get("terms", {}).items()]
        headings = self._headings("column")
        present = [heading for heading in headings if table.find(heading) is not None] or headings[:1]
        self._columns = [table.column(heading, quantity, times) for heading in present]
        self._greatest = [table.column(heading) for heading in self._headings("greatest")]
        self._unit = (self._columns or [column for column, _ in self._terms])[0].unit
        self._member = table.position(spec["member"]) if "member" in spec else None
        self._along = table.position(spec["along"]) if "along" in spec else None
        self._where = [(table.position(h), plain(word)) for h, word in spec.get("where", {}).items()]

    def plain(self, bases: Collection[str]) -> Iterator[tuple[str, Entry]]:
        """Of a table that has no cases."""
        grouped: dict[str, list[Line]] = {}
        for row in filter(self._counts, self._table.rows):
            if not (name := self._name(row)) or name.casefold() not in bases:
                grouped.setdefault(name, []).append(row)
        for name, rows in grouped.items():
            if entry := self._picked(rows) if self._greatest else self._of_parts(name, rows):
                yield name, entry

    def loaded(self, cases: Cases, load: str, bases: Collection[str]) -> Iterator[tuple[str, Entry]]:
        """A case's steps are enveloped, and the cases of the `load` add up."""
        rows = [(row, case) for row, case, each in cases.rows(self._table) if each == load]
        shared = [*self._askew([row for row, _ in rows], load), *cases.doubts(load)]
        grouped: dict[str, dict[Case, list[_Figure]]] = {}
        for row, case in rows:
            if self._counts(row) and (not (name := self._name(row)) or name.casefold() not in bases):
                grouped.setdefault(name, {}).setdefault(case, []).append(self._figure(row, case.is_bound))
        wanted = [name for name, each in cases.mapped if each == load]
        for name, steps in grouped.items():
            warnings, by_case = list(shared), dict[str, list[_Figure]]()
            for case, figures in steps.items():
                by_case.setdefault(case.name, []).extend(figures)
            if any(
                not agrees(each.value, figures[0].value) for figures in steps.values() for each in figures
            ):
                warnings.append(f"{self._table.title} has rows that differ for one case: they are enveloped")
            if absent := [case for case in wanted if case not in by_case]:
                warnings.append(f"{self._table.title} lacks rows of {listed(absent)}, which are left out")
            if "if_bound" in self._line and any(case.is_bound for case in steps):
                warnings.append(self._line["if_bound"])
            if figure := self._of_cases(list(by_case.values())):
                is_enveloped = any(len(figures) > 1 for figures in by_case.values())
                note = listed(list(by_case)) + (", the step that governs" if is_enveloped else "")
                yield name, self._entry(figure.value, figure.cells, warnings, note)

    def _of_cases(self, cases: list[list[_Figure]]) -> _Figure | None:
        if take := self._line.get("take"):  # a ratio or a stiffness does not add up, and zero stands for none
            figures = [figure for figures in cases for figure in figures if figure.value]
            return (min if take == "least" else max)(figures, default=None)
        parts = [max(figures, key=lambda figure: (figure.rank, figure.value)) for figures in cases]
        # A peak has no sign, so nothing may cancel it.
        is_peak = len(parts) > 1 and any(part.is_bound for part in parts)
        total = sum(abs(part.value) if is_peak else part.value for part in parts)
        return _Figure(total, " + ".join(part.cells for part in parts), 0.0)

    def _picked(self, rows: list[Line]) -> Entry | None:
        """The row that ranks first. Where the table has several parts, the least of theirs."""
        part, groups = self._table.find(self._spec.get("part")), dict[str, list[_Figure]]()
        for row in rows:
            groups.setdefault(row.text(part), []).append(self._figure(row))
        firsts = [max(figures, key=lambda figure: figure.rank) for figures in groups.values()]
        if (figure := min((first for first in firsts if first.rank), default=None)) is None:
            return None
        warnings = [self._line.get("if_less", "")] if figure.rank < self._line.get("at_least", 0) else []
        if not all(agrees(first.value, figure.value) for first in firsts):
            warnings.append(f"{listed(list(groups))} differ in {self._table.title}, and the least is taken")
        return self._entry(figure.value, figure.cells, filter(None, warnings))

    def _of_parts(self, name: str, rows: list[Line]) -> Entry | None:
        """A member's parts add up, or are averaged by their weights."""
        table, part = self._table, self._table.find(self._spec.get("part"))
        parts: dict[str, Line] = {}
        for row in rows:
            if (first := parts.setdefault(row.text(part), row)).cells != row.cells:
                what = " ".join(filter(None, [name or self._quantity.name, row.text(part)]))
                raise table.fault(f"{what} is in row {first.number} too, with other values", "keep one", row)
        figures = [self._figure(row) for row in parts.values()]
        if "weighted_by" not in self._line or len(figures) == 1:
            return self._entry(sum(f.value for f in figures), " + ".join(f.cells for f in figures))
        column = table.column(self._line["weighted_by"])
        weights = [table.number(row, column) for row in parts.values()]
        if not sum(weights):
            return None
        mean = sum(f.value * weight for f, weight in zip(figures, weights, strict=True)) / sum(weights)
        return self._entry(mean, ", ".join(f.cells for f in figures), note=f"weighted by {column.heading}")

    def _figure(self, row: Line, is_bound: bool = False) -> _Figure:
        table = self._table
        if self._terms:
            value = sum(factor * table.number(row, column) for column, factor in self._terms)
            terms = (f"{k:g} x {table.cell(row, c)}".replace("-1 x ", "-") for c, k in self._terms)
            cells = " + ".join(terms).replace("+ -", "- ")
            cells = f"({cells})"
        else:
            column = self._largest(row, self._columns)
            value, cells = table.number(row, column), table.cell(row, column)
        lead = table.number(row, self._largest(row, self._greatest)) if self._greatest else value
        return _Figure(
            -value if lead < 0 and self._line.get("unsigned") else value, cells, abs(lead), is_bound
        )

    def _largest(self, row: Line, columns: Sequence[Column]) -> Column:
        return max(columns, key=lambda column: abs(self._table.number(row, column)))

    def _askew(self, rows: list[Line], load: str) -> list[str]:
        table, ways = self._table, self._line.get("column")
        if "take" in self._line or not rows:
            return []
        if isinstance(ways, dict):
            found = {
                way: table.column(h, self._quantity) for way, h in ways.items() if table.find(h) is not None
            }
            sizes = [(way, abs(table.number(row, column))) for way, column in found.items() for row in rows]
        else:
            named = [row for row in rows if row.text(self._along)]
            sizes = [(plain(row.text(self._along)), self._figure(row).rank) for row in named]
        own = max((size for way, size in sizes if way == self._way), default=0.0)
        if not any(size > _ASKEW * own for _, size in sizes):
            return []
        return [f"what is mapped to {load} acts mostly across {self._way}: check its direction in cases"]

    def _entry(
        self, value: float, cells: str, warnings: Iterator[str] | Sequence[str] = (), note: str = ""
    ) -> Entry:
        note = ", ".join(filter(None, [note, self._line.get("note")]))
        return self._table.entry(self._quantity, value, self._unit, cells, note, warnings)

    def _headings(self, key: str) -> Sequence[str]:
        headings = self._line.get(key, ())
        if not isinstance(headings, dict):
            return several(headings)
        if self._way not in headings:
            message = f"{key} should give a heading for each member of its last index"
            raise error(message, file=self._table.request.layout["file"], place=self._quantity.name)
        return [headings[self._way]]

    def _name(self, row: Line) -> str:
        return "" if self._member is None else composed(self._table.name(row, self._member))

    def _counts(self, row: Line) -> bool:
        if "take" in self._line and self._columns and self._columns[0].position not in row.cells:
            return False  # what does not move has no ratio
        is_along = self._along is None or plain(row.text(self._along)) == plain(self._way)
        return is_along and all(plain(row.text(at)) == word for at, word in self._where)
