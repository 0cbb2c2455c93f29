"""Shorthand written out: tables with several results, tables in CSV files, and parts."""

import csv
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from loadpath.compiler.report import Mistake, placed
from loadpath.errors import suggest
from loadpath.files import path_from, read_text
from loadpath.language.blocks import Declaration, PartBlock, QuantityBlock, SharedTableBlock
from loadpath.language.forms import LogicForm, NamedType, TypeForm, Word, named
from loadpath.language.lines import (
    AlsoCalledLine,
    CaseLine,
    Ending,
    FromFileLine,
    GivesLine,
    NoteLine,
    OnlyIfLine,
    PerLine,
    QuantityLine,
    RangeLine,
    RowLine,
    SuppliedLine,
    SupplyLine,
    SymbolLine,
)
from loadpath.language.tags import QuantityKind

_NUMBER = re.compile(r"-?[\d.]+(e[-+]?\d+)?( \S+)?")


class Tables:
    """The CSV files of the codes. Each may lie only within its own code's `folder`."""

    def __init__(self, touched: set[Path]) -> None:
        self._touched = touched
        self._read: dict[Path, list[list[str]]] = {}

    def of(self, block: Declaration, folder: Path, read: set[Path]) -> list[list[str]]:
        """The rows of the file that `block` names, if it does; the file is added to those `read`."""
        if line := block.first(FromFileLine):
            rows = self.rows(block, line, folder)
            read.add(table_file(block, line))
            return rows
        return []

    def rows(self, block: Declaration, line: FromFileLine, folder: Path) -> list[list[str]]:
        path = table_file(block, line)
        # A line that a changed table inherits was tested with its own code.
        is_own = Path(block.source.origin(line.at)[0].path).is_relative_to(folder)
        if is_own and not path.is_relative_to(folder):
            raise Mistake(line.at, "this table lies outside the code's folder", "move it beside the rules")
        self._touched.add(path)
        if path in self._read:
            return self._read[path]
        try:
            with placed(line.at):
                lines = [text for text in read_text(path).splitlines() if not text.startswith("# ")]
            rows = [[*map(str.strip, row)] for row in csv.reader(lines) if any(row)]
        except csv.Error as failure:
            raise Mistake(line.at, f"{path.name} is not a CSV file: {failure}", "save it as CSV") from None
        if len(rows) < 2 or any(len(row) != len(rows[0]) for row in rows):
            fix = "give it a header, and as many cells in each row"
            raise Mistake(line.at, f"{path.name} is empty or ragged", fix)
        self._read[path] = rows
        return rows


def table_file(block: Declaration, line: FromFileLine) -> Path:
    source, _ = block.source.origin(line.at)
    return path_from(Path(source.path).parent, line.path.replace("\0", "")).resolve()


def with_rows(block: QuantityBlock, rows: list[list[str]]) -> QuantityBlock:
    """A table, with the rows of its file written out."""
    file = block.first(FromFileLine)
    if file is None:
        return block
    added = (_row(label, cells, file) for label, *cells in rows[1:])
    return replace(block, lines=(*(line for line in block.lines if line is not file), *added))


def tables_in(block: SharedTableBlock, rows: list[list[str]]) -> list[QuantityBlock]:
    """One table for each result, with its rows written out."""
    file = block.first(FromFileLine)
    results = block.every(GivesLine)
    if not results:
        raise Mistake(block.at, "this table gives nothing", 'add a line: gives name: unit "Label"')
    for line in block.every(RowLine):
        if len(line.cells) != len(results):
            message = f"this row has {len(line.cells)} cells for {len(results)} results"
            raise Mistake(line.at, message, "give one cell for each, or - where there is no value")
    tables = []
    for column, result in enumerate(results):
        name = result.name
        lines = _lines_for(block, result, column)
        if file:
            if name.text not in rows[0]:
                raise Mistake(name.at, f"the file has no column '{name.text}'", suggest(name.text, rows[0]))
            position = rows[0].index(name.text)
            lines += [_row(row[0], [row[position]], file) for row in rows[1:]]
        table = _derived(block, "table", name.text, result.type, lines)
        tables.append(replace(table, at=name.at, label=result.label))
    return tables


def _lines_for(block: SharedTableBlock, result: GivesLine, column: int) -> list[QuantityLine]:
    """A symbol, range or note belongs to the `gives` line above it; the other lines are shared."""
    lines: list[QuantityLine] = []
    owner = None
    for line in block.lines:
        match line:
            case GivesLine():
                owner = line
            case RowLine():
                lines.append(line._replace(cells=(line.cells[column],)))
            case SymbolLine() | AlsoCalledLine() | RangeLine() | NoteLine():
                lines += [line] if owner in (None, result) else []
            case FromFileLine():
                pass
            case _:
                lines.append(line)
    return lines


def _row(label: str, cells: list[str], file: FromFileLine) -> RowLine:
    return RowLine(file.at, file.span, _words(file.at, label), _words(file.at, *cells))


@lru_cache(maxsize=20_000)  # a catalogue repeats its labels for each column, and many of its figures
def _words(at: int, *texts: str) -> tuple[Word, ...]:
    return tuple(
        Word(text, at, "NUMBER" if _NUMBER.fullmatch(text) else "STRING" if text else "DASH")
        for text in texts
    )


def _derived(
    block: SharedTableBlock | PartBlock,
    kind: QuantityKind,
    name: str,
    type: TypeForm | None,
    lines: Iterable[QuantityLine],
) -> QuantityBlock:
    """A quantity that `block` is shorthand for. Those of a part are hidden."""
    return QuantityBlock(
        at=block.at,
        span=block.span,
        head=block.head,
        source=block.source,
        scope=block.scope,
        label=block.label,
        citation=block.citation,
        kind=kind,
        name=name,
        type=type,
        lines=tuple(lines),
        hidden=isinstance(block, PartBlock),
    )


def link_names(part: PartBlock) -> dict[str, str]:
    """For its owner and each of its indexes, the input by which a part knows the member."""
    others = (name.text for line in part.every(PerLine) for name in line.indexes)
    owner = {part.scope: f"{part.scope}_of_{part.name}"}
    return owner | {index: f"{index}_of_{part.scope}_{part.name}" for index in others}


def part_declarations(part: PartBlock) -> list[QuantityBlock]:
    """The owner's reference to the part, whether the part exists, and the part's references back."""
    at, per = part.at, part.every(PerLine)

    def typed(name: str) -> TypeForm:
        return NamedType(Word(name, at))

    conditions = [line.condition for line in part.every(OnlyIfLine)] or [named("true", at)]
    exists = CaseLine(at, part.span, LogicForm(at, "and", tuple(conditions)), Ending())
    return [
        _derived(part, "input", part.name, NamedType(part.entity), per),
        _derived(part, "rule", f"has_{part.name}", typed("boolean"), [*per, exists]),
        *(
            replace(_derived(part, "input", link, typed(index), []), scope=part.entity.text)
            for index, link in link_names(part).items()
        ),
    ]


def supplying_name(part: PartBlock, target: str) -> str:
    return f"{target}_for_{part.name}"


def supplying_rule(part: PartBlock, target: QuantityBlock, supplies: list[SupplyLine]) -> QuantityBlock:
    """The owner's rule for the value that it hands to one of the part's quantities."""
    cases = [CaseLine(line.at, line.span, line.value, line.ending) for line in supplies]
    lines: list[QuantityLine] = [*part.every(PerLine), *target.every(PerLine), *cases]
    rule = _derived(part, "rule", supplying_name(part, target.name), target.type, lines)
    return replace(
        rule, at=supplies[0].at, label=f"{part.label}: {target.label[:1].lower()}{target.label[1:]}"
    )


def supplied_case(part: PartBlock, rule: QuantityBlock, target: QuantityBlock) -> SuppliedLine:
    links = [named(link, target.at) for link in link_names(part).values()]
    return SuppliedLine(target.at, target.span, named(rule.full_name, target.at, *links), links[0])
