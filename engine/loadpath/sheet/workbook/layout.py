"""Where each cell goes: a row for each step, and a table for the steps that run over stories."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from loadpath.compiler.expressions import Lookup
from loadpath.compiler.model import Line, Quantity
from loadpath.compiler.notation import written
from loadpath.document.symbols import GREEK, is_wordy, unit_text
from loadpath.evaluator.evaluation import Evaluation
from loadpath.sheet.context import grouped
from loadpath.sheet.workbook.cells import REFERENCE, Cell, Cells, letters
from loadpath.sheet.workbook.clauses import joined
from loadpath.sheet.workbook.model import Entry, Style, Worksheet

INPUT_WIDTHS = (44, 14, 10, 18, 9, 28, 22, 40, 7)
_STEP_WIDTHS = (36, 14, 11, 20, 11, 24, 11, 62)
_STEP_HEADINGS = ("Step", "For", "Symbol", "Value", "Unit", "Clause", "Check", "Formula")
_INPUT_HEADINGS = ("Input", "For", "Symbol", "Value", "Unit", "Clause", "As used", "Name", "Edited")
_OVER_NUMBERS = ("Value", "Ratio", "As used", "Edited")
_TABLE_COLUMNS, _LONGEST_NAME, _WIDEST_CASE = 6, 31, 40
_LOOSE_END = re.compile(r"(,| (a|an|and|by|for|from|in|of|on|the|to|with))+$")
_STYLES: dict[str, Style] = {"input": "input", "default": "default", "constant": "constant"}
_Split = tuple[tuple[str, ...], str, tuple[str, ...]]
Row = Sequence[Cell | Entry | str | None]


def _number_style(cell: Cell) -> Style:
    kind = cell.quantity.type if cell.quantity else None
    if type(cell.stored) is bool or (kind and kind.kind == "boolean"):
        return "truth"
    return "plain" if kind and kind.whole else "value"


def echo(cell: Cell, style: Style | None = None) -> Entry:
    return Entry(cell.stored, style or _number_style(cell), cell.reference)


def _symbol(quantity: Quantity) -> Entry:
    text = "" if is_wordy(quantity) else re.sub("[A-Za-z]+", lambda w: GREEK.get(w[0], w[0]), quantity.symbol)
    return Entry(text, "symbol")


def _line_text(line: Line) -> str:
    formula = (
        "the table" if isinstance(line.formula, Lookup) else written(line.formula) if line.formula else ""
    )
    lead = {"case": "=", "requirement": "", "refuse": "out of scope", "ask": "to be stated"}.get(
        line.role, line.role
    )
    condition = (
        f"{'' if line.role == 'only if' else 'if '}{written(line.condition)}" if line.condition else ""
    )
    return " ".join(filter(None, (lead, formula, condition)))


class Layout:
    def __init__(self, evaluation: Evaluation, cells: Cells) -> None:
        self._evaluation, self._cells = evaluation, cells
        self.worksheets: list[Worksheet] = []
        self._places: dict[int, tuple[Worksheet, str]] = {}
        self._splits: dict[tuple[tuple[str, ...], ...], _Split] = {}
        self.unplaced: list[Cell] = []  # clauses of the values in tables
        self._texts: dict[str, tuple[Entry, Entry]] = {}

    def worksheet(self, name: str, widths: tuple[float, ...], title: str = "") -> Worksheet:
        """A worksheet's name has at most 31 characters, lacks some marks, and is like no other."""
        stem = " ".join(re.sub(r"[^\w ,-]", " ", name.replace("'", "")).split())
        if len(stem) > _LONGEST_NAME:
            stem = _LOOSE_END.sub("", stem[: _LONGEST_NAME + 1].rpartition(" ")[0] or stem[:_LONGEST_NAME])
        stem = stem or "Steps"
        taken = {sheet.name.casefold() for sheet in self.worksheets} | {"history"}
        names = (f"{stem[: _LONGEST_NAME - 4]} {n}" if n > 1 else stem for n in range(1, len(taken) + 2))
        sheet = Worksheet(next(each for each in names if each.casefold() not in taken), widths, title or name)
        self.worksheets.append(sheet)
        return sheet

    def head(self, sheet: Worksheet, headings: Sequence[str]) -> None:
        self.add(sheet, [Entry(sheet.title, "title")])
        self.headings(sheet, headings)
        sheet.frozen = 2

    def headings(self, sheet: Worksheet, headings: Sequence[str]) -> None:
        self.add(sheet, [Entry(text, "column" if text in _OVER_NUMBERS else "heading") for text in headings])

    def add(self, sheet: Worksheet, row: Row = ()) -> None:
        entries: list[Entry | None] = []
        for item in row:
            if isinstance(item, Cell):
                item = self.placed(sheet, len(entries), item, _STYLES.get(item.role) or _number_style(item))
            entries.append(Entry(item) if isinstance(item, str) else item)
        sheet.rows.append(entries)

    def placed(self, sheet: Worksheet, column: int, cell: Cell | None, style: Style) -> Entry | None:
        """For the row that is added next."""
        if cell is None:
            return None
        self._places[cell.number] = sheet, f"{letters(column)}{len(sheet.rows) + 1}"
        return Entry(cell.stored, style, cell.formula, cell.choices)

    def _described(self, quantity: Quantity) -> tuple[Entry, Entry]:
        """Its symbol and its formula."""
        if quantity.name not in self._texts:
            lines = (line for line in quantity.lines if line.role != "warn" and not line.hidden)
            self._texts[quantity.name] = _symbol(quantity), Entry("\n".join(map(_line_text, lines)), "quiet")
        return self._texts[quantity.name]

    def member(self, cell: Cell) -> str:
        """The listed member that it is of: for a part, its owner."""
        assert cell.address and cell.quantity
        if not self._split(cell)[0]:
            return ""
        index, member = cell.quantity.indexes[0], cell.address.key[0]
        for part in self._evaluation.rules.indexes[index].parts:
            if owner := self._evaluation.entry(part.links[0], (member,)):
                return self._named(part.indexes[0], owner.value)
        return self._split(cell)[0][0]

    def _named(self, index: str, member: str) -> str:
        return f"{self._evaluation.rules.indexes[index].label or index} {member}"

    def _split(self, cell: Cell) -> _Split:
        """The members that it belongs to, the ordered index that it runs over, and its other indexes."""
        assert cell.address and cell.quantity
        if (key := (cell.quantity.indexes, cell.address.key)) not in self._splits:
            indexes, pairs = self._evaluation.rules.indexes, list(zip(*key, strict=True))
            story = next((name for name, _ in pairs if indexes[name].ordered_by), "")
            is_owner = {name: indexes[name].kind == "entity" and name != story for name, _ in pairs}
            owner = tuple(self._named(name, member) for name, member in pairs if is_owner[name])
            rest = tuple(member for name, member in pairs if not is_owner[name] and name != story)
            self._splits[key] = owner, story, rest
        return self._splits[key]

    def _case(self, cell: Cell) -> str:
        """The members that the heading above it does not name."""
        assert cell.address and cell.quantity
        pairs, owner = zip(cell.quantity.indexes, cell.address.key, strict=True), self._split(cell)[0]
        return ", ".join(member for index, member in pairs if self._named(index, member) not in owner)

    def _row(self, sheet: Worksheet, cell: Cell) -> Row:
        assert cell.quantity
        clause = self.placed(sheet, 5, cell.parts.get("clause"), "quiet") or Entry(cell.clause, "quiet")
        return [
            cell.label,
            self._case(cell),
            self._described(cell.quantity)[0],
            cell,
            unit_text(cell.unit),
            clause,
        ]

    def inputs(self, sheet: Worksheet, cells: Iterable[Cell]) -> None:
        rules = self._evaluation.rules
        order = {name: at for at, name in enumerate(rules.quantities)}
        self.head(sheet, _INPUT_HEADINGS)

        def title(cell: Cell) -> tuple[bool, str]:
            assert cell.quantity
            scope = cell.quantity.scope
            return cell.role != "input", ", ".join(self._split(cell)[0]) or rules.modules.get(scope) or scope

        ranked = sorted(cells, key=lambda c: (c.role != "input", order[c.quantity.name] if c.quantity else 0))
        for (is_default, name), group in grouped(ranked, title).items():
            self.add(sheet, [Entry(f"{name}{': not stated' if is_default else ''}", "section")])
            for cell in group:
                used = self.placed(sheet, 6, cell.parts.get("used"), _number_style(cell))
                edited = self.placed(sheet, 8, cell.parts["edited"], "plain")
                address = Entry(str(cell.address), "quiet")
                self.add(sheet, [*self._row(sheet, cell), used or Entry("fixed", "plain"), address, edited])

    def chapter(self, title: str, cells: Iterable[Cell]) -> None:
        sheet = self.worksheet(title, _STEP_WIDTHS)
        self.head(sheet, _STEP_HEADINGS)
        for owner, group in grouped(cells, lambda cell: self._split(cell)[0]).items():
            if owner or len(sheet.rows) > 2:
                self.add(sheet, [Entry(", ".join(owner) or "General", "section")])
            by_name = grouped(group, lambda cell: cell.quantity.name if cell.quantity else "")
            tabled = []
            for held in by_name.values():
                quantity = held[0].quantity
                if quantity and quantity.kind != "check" and self._split(held[0])[1] and held[1:]:
                    tabled += held
                else:
                    for cell in held:
                        self._step(sheet, cell, is_first=cell is held[0])
            for (_, story, case), held in grouped(tabled, self._split).items():
                self._tables(sheet, story, ", ".join(case), held)
        cases = [row[1].value for row in sheet.rows if row[1:] and row[1] and row[1].style == "text"]
        widest = min(max(map(len, cases), default=0) + 2, _WIDEST_CASE)
        sheet.widths = (sheet.widths[0], max(sheet.widths[1], widest), *sheet.widths[2:])

    def _step(self, sheet: Worksheet, cell: Cell, is_first: bool) -> None:
        assert cell.quantity
        verdict = self.placed(sheet, 6, cell.parts.get("verdict"), "brief") or Entry(None)
        rule = self._described(cell.quantity)[1]
        is_repeat = not is_first and len(rule.value) > _STEP_WIDTHS[-1]
        self.add(sheet, [*self._row(sheet, cell), verdict, Entry("as above", "quiet") if is_repeat else rule])

    def _tables(self, sheet: Worksheet, story: str, case: str, cells: list[Cell]) -> None:
        """Each step's row says what it is, and its values follow in a column, from the top story down."""
        columns = list(grouped(cells, lambda cell: cell.quantity).items())
        order = self._evaluation.members(story)
        members = order if isinstance(order, tuple) else self._evaluation.description.members_of(story)
        for at in range(0, len(columns), _TABLE_COLUMNS):
            lot = [(quantity, held) for quantity, held in columns[at : at + _TABLE_COLUMNS] if quantity]
            self.add(sheet)
            headings, by_member = [Entry(", ".join(filter(None, (story.capitalize(), case))), "heading")], []
            for quantity, held in lot:
                unit, (symbol, rule) = unit_text(held[0].unit), self._described(quantity)
                clauses, formula = joined(quantity, held)
                self.unplaced += (cell.parts["clause"] for cell in held if "clause" in cell.parts)
                row: Row = [quantity.label, case, symbol, Entry("see below", "plain"), unit]
                self.add(sheet, [*row, Entry(clauses, "quiet", formula), Entry(None), rule])
                name = symbol.value.replace("_", "") or quantity.short_name.replace("_", " ")
                headings.append(Entry(f"{name} ({unit})" if unit else name, "column"))
                place = quantity.indexes.index(story)
                by_member.append({cell.address.key[place]: cell for cell in held if cell.address})
            self.add(sheet, headings)
            for member in dict.fromkeys([*members[::-1], *(m for column in by_member for m in column)]):
                if any(member in column for column in by_member):
                    self.add(sheet, [member, *(column.get(member) for column in by_member)])

    def tables(self, sheet: Worksheet) -> None:
        grids = self._cells.grids
        sheet.rows = [[] for _ in range(2 + max((len(grid.rows) for grid in grids), default=0))]
        for grid in grids:
            rows: list[Sequence[Any]] = [
                (grid.title, *[""] * len(grid.headings[1:])),
                grid.headings,
                *grid.rows,
            ]
            for at, row in enumerate(rows):
                held = sheet.rows[at]
                held += [None] * (grid.column - len(held))
                held += (Entry(value, "heading" if at < 2 else "value") for value in row)
        sheet.widths, sheet.frozen = (16,) * len(sheet.rows[0]), 2

    def place_of(self, cell: Cell) -> str:
        sheet, place = self._places[cell.number]
        return f"'{sheet.name}'!{place}"

    def resolve(self) -> None:
        """Now that every cell has a place, put those in the formulas."""
        afar = {str(number): f"'{sheet.name}'!{place}" for number, (sheet, place) in self._places.items()}
        own = grouped(self._places, lambda number: self._places[number][0])
        for sheet in self.worksheets:
            places = afar | {str(number): self._places[number][1] for number in own.get(sheet, ())}
            for row in sheet.rows:
                for at, entry in enumerate(row):
                    if entry and entry.formula:
                        pieces = REFERENCE.split(entry.formula)
                        pieces[1::2] = map(places.__getitem__, pieces[1::2])
                        row[at] = Entry(entry.value, entry.style, "".join(pieces), *entry[3:])
