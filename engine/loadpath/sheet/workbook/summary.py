"""The first worksheet, which says what passes and how to use the rest; and the list of checks behind it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from loadpath.document.model import Document
from loadpath.document.symbols import unit_text
from loadpath.sheet.cautions import SOURCES
from loadpath.sheet.context import grouped
from loadpath.sheet.workbook.cells import (
    CHECKED_ELSEWHERE,
    NO_VALUE,
    NOT_APPLYING,
    REFUSED,
    STALE,
    Cell,
    Cells,
    has_no_value,
)
from loadpath.sheet.workbook.inputs import NOT_VALID
from loadpath.sheet.workbook.layout import Layout, Row, echo
from loadpath.sheet.workbook.model import Entry, Worksheet
from loadpath.sheet.workbook.terms import all_of, quoted

WIDTHS = (32, 46, 16, 16)
CHECK_WIDTHS = (50, 28, 9, 17, 50, 30)
NOT_CHECKED = "not checked"
_WORST_FIRST = ("fail", STALE, NOT_CHECKED, "pass", CHECKED_ELSEWHERE, NOT_APPLYING)
_KEY = (
    (Entry("Input", "input"), "On the Inputs worksheet: type over it, in the unit beside it."),
    (Entry("Not stated", "default"), "Type a value to state it. Clear it, and the default returns."),
    (
        Entry("Constant", "constant"),
        "An analysis, root or selection, which a spreadsheet cannot redo. It turns to stale when an input "
        "beneath it changes: put the input back, or write the workbook again.",
    ),
)
_REFUSALS_TO_A_CELL, _LONGEST_REFUSALS = 25, 400


class Group(NamedTuple):
    """A member's checks, or a chapter's: their rows, and each one's label, ratio and status as written."""

    title: str
    first: int
    last: int
    rows: list[tuple[str, float | None, str]]

    def column(self, letter: str) -> str:
        return f"Checks!${letter}${self.first}:${letter}${self.last}"


def _status(check: Cell) -> str:
    said = str(check.parts["verdict"].stored).partition(":")[0]
    return said if said in _WORST_FIRST else NOT_CHECKED


def _ratio(check: Cell) -> float | None:
    return check.stored if type(check.stored) is float else None


def _rank(check: Cell) -> tuple[int, float]:
    return _WORST_FIRST.index(_status(check)), -(_ratio(check) or 0.0)


def list_checks(
    layout: Layout, sheet: Worksheet, homes: Mapping[Cell, str], guards: Mapping[str, frozenset[str]]
) -> list[Group]:
    """`homes` has each check's chapter. The `guards` of an index hold while it has the same members."""
    layout.head(sheet, ("Check", "For", "Ratio", "Status", "Reason", "Clause"))
    groups = []
    for title, checks in grouped(sorted(homes, key=_rank), lambda c: layout.member(c) or homes[c]).items():
        layout.add(sheet, [Entry(title, "section")])
        first = len(sheet.rows) + 1
        for check in checks:
            layout.add(sheet, _check_row(check, f"D{len(sheet.rows) + 1}", guards))
        rows = [(check.label, _ratio(check), _status(check)) for check in checks]
        groups.append(Group(title, first, len(sheet.rows), rows))
    return groups


def _check_row(check: Cell, status_at: str, guards: Mapping[str, frozenset[str]]) -> Row:
    assert check.address and check.quantity
    at, verdict, status = check.reference, check.parts["verdict"], _status(check)
    said = verdict.reference
    plain = ",".join(f'{said}="{word}"' for word in ("pass", "fail", STALE, NOT_APPLYING))
    formula = (
        f'IF(OR({plain}),{said},IF({_begins(said, CHECKED_ELSEWHERE)},"{CHECKED_ELSEWHERE}","{NOT_CHECKED}"))'
    )
    if flags := sorted(flag for index in check.quantity.indexes for flag in guards.get(index, ())):
        formula = f'IF({all_of(flags)},{formula},"{STALE}")'
    has_ratio = f'AND({status_at}<>"{STALE}",ISNUMBER({at}))'
    has_reason = f'OR({status_at}="{NOT_CHECKED}",{status_at}="{CHECKED_ELSEWHERE}")'
    reason = verdict.stored if status in (NOT_CHECKED, CHECKED_ELSEWHERE) else ""
    return [
        check.label,
        ", ".join(check.address.key),
        Entry("" if _ratio(check) is None else check.stored, "value", f'IF({has_ratio},{at},"")'),
        Entry(status, "text", formula),
        Entry(reason, "quiet", f'IF({has_reason},{said},"")'),
        echo(check.parts["clause"], "quiet") if "clause" in check.parts else Entry(check.clause, "quiet"),
    ]


def _begins(at: str, words: str) -> str:
    return f'LEFT({at},{len(words)})="{words}"'


def _overall(group: Group) -> Entry:
    statuses, column = {status for _, _, status in group.rows}, group.column("D")
    formula = quoted(_WORST_FIRST[-1])
    for status in reversed(_WORST_FIRST[:-1]):
        formula = f'IF(COUNTIF({column},"{status}")>0,"{status}",{formula})'
    return Entry(next(status for status in _WORST_FIRST if status in statuses), "text", formula)


def _member_row(group: Group, row: int) -> Row:
    """Its ratio is given only where no check that might exceed it is lacking."""
    status, at = _overall(group), f"D{row}"
    labels, ratios, statuses = map(group.column, "ACD")
    lacking = f'COUNTIF({statuses},"{STALE}")+COUNTIF({statuses},"{NOT_CHECKED}")'
    is_known = f'AND(COUNT({ratios})>0,OR({at}="pass",AND({at}="fail",{lacking}=0,MAX({ratios})>1)))'
    label, ratio, _ = group.rows[0]
    is_whole = all(each not in (STALE, NOT_CHECKED) for _, _, each in group.rows)
    shown = ratio if ratio is not None and is_whole and (status.value == "pass" or ratio > 1) else ""
    place = f"IF(ISNUMBER(C{row}),MATCH(C{row},{ratios},0),MATCH({at},{statuses},0))"
    return [
        group.title,
        Entry(label, "text", f"INDEX({labels},{place})"),
        Entry(shown, "value", f'IF({is_known},MAX({ratios}),"")'),
        status,
    ]


class Summary:
    def __init__(self, layout: Layout, sheet: Worksheet, cells: Cells) -> None:
        self._layout, self._sheet, self._cells = layout, sheet, cells

    def _add(self, *row: Cell | Entry | str | None) -> None:
        self._layout.add(self._sheet, row)

    def _line(self, lead: Entry | str, text: Entry | str | None) -> None:
        self._add(lead, (text if isinstance(text, Entry) else Entry(text))._replace(span=len(WIDTHS) - 1))

    def _headings(self, *headings: str) -> None:
        self._add()
        self._layout.headings(self._sheet, headings)

    def title(self, document: Document) -> None:
        if firm := document.letterhead:
            self._add(Entry(", ".join(filter(None, (firm.firm, *firm.address))), "section"))
        self._add(Entry(document.title, "title"))
        for label, text in document.particulars:
            self._line(Entry(label, "quiet"), text)
        self._add(Entry(SOURCES, "quiet", span=len(WIDTHS)))

    def verdict(self, groups: Sequence[Group], members: Sequence[str]) -> None:
        """`members` are flags. Once one falls there may be checks that the workbook lacks."""
        self._headings("State of this workbook", "", "", "")
        if not groups:
            return
        every = Group("", groups[0].first, groups[-1].last, [row for group in groups for row in group.rows])
        overall, counts = _overall(every), Counter(status for _, _, status in every.rows)
        formula = f'IF({all_of(members)},{overall.formula},"{STALE}")' if members else overall.formula
        self._line("Verdict on its checks", Entry(overall.value, "verdict", formula))
        tallied = [(status, f'COUNTIF({every.column("D")},"{status}")') for status in _WORST_FIRST[:-1]]
        tally = "&".join(f'IF({count}>0,", "&{count}&" {status}","")' for status, count in tallied)
        said = ", ".join(f"{counts[status]} {status}" for status, _ in tallied if counts[status])
        self._line("Checks", Entry(said, "text", f"MID({tally},3,200)"))

    def state(self, inputs: Worksheet, constants: Worksheet, outcomes: Sequence[Cell]) -> None:
        """`outcomes` are the results and the checks."""
        self._line("Inputs changed", self._layout.placed(self._sheet, 1, self._cells.edits, "text"))
        invalid = f"SUMPRODUCT(--({_begins(f'Inputs!$G$1:$G${len(inputs.rows)}', NOT_VALID)}))"
        self._line("Inputs not valid", Entry(0.0, "text", invalid))
        stale = f'COUNTIF(Constants!$B$1:$B${len(constants.rows)},"{STALE}")'
        self._line("Constants stale", Entry(0.0, "text", stale))
        # A branch that is not taken may refuse too, and that matters only if some outcome is lost.
        losses = [
            f"IF(OR({_begins(c.reference, NO_VALUE)},{_begins(c.reference, REFUSED)}),1,0)"
            for c in outcomes
            if c.formula and not has_no_value(c.stored)
        ]
        lost = self._in_lots("Outcomes lost", losses, "+", "{}", 0.0)
        refusals = self._in_lots("Refusals", [*self._refusals()], "&", f"LEFT({{}},{_LONGEST_REFUSALS})", "")
        self._line("Newly out of scope", Entry("none", "text", f'IF({lost}>0,{refusals},"none")', lines=3))

    def _refusals(self) -> Iterator[str]:
        able = (c for c in self._cells.all if c.may_refuse)
        for cell in sorted(able, key=lambda cell: cell.role == "working"):
            if not has_no_value(cell.stored):
                at, name = cell.reference, quoted(f"{cell.label[:60]} is ")
                yield f'IF({_begins(at, REFUSED)},{name}&{at}&". ","")'

    def _in_lots(self, label: str, terms: list[str], sign: str, frame: str, nothing: float | str) -> str:
        while len(terms) > _REFUSALS_TO_A_CELL:
            lots = (terms[at : at + _REFUSALS_TO_A_CELL] for at in range(0, len(terms), _REFUSALS_TO_A_CELL))
            terms = [
                self._cells.add("working", label, frame.format(sign.join(lot)), nothing).reference
                for lot in lots
            ]
        return frame.format(sign.join(terms)) if terms else '""' if nothing == "" else "0"

    def members(self, groups: Sequence[Group]) -> None:
        if groups:
            self._headings("Checks of", "The worst", "Ratio", "Status")
        for group in groups:
            self._add(*_member_row(group, len(self._sheet.rows) + 1))

    def results(self, homes: Mapping[Cell, str]) -> None:
        if homes:
            self._headings("Results of", "Result", "Value", "Unit")
        for title, cells in grouped(homes, homes.__getitem__).items():
            for cell in cells:
                label = ", ".join((cell.label, *(cell.address.key if cell.address else ())))
                self._add(title * (cell is cells[0]), label, echo(cell), unit_text(cell.unit))

    def key(self) -> None:
        self._headings("How to use it", "", "", "")
        for sample, meaning in _KEY:
            self._line(sample, meaning)

    def notices(self, document: Document) -> None:
        notices = {"Warnings": document.notices.warnings, "Assumptions": document.notices.assumptions}
        for title, texts in notices.items():
            if texts:
                self._headings(title, "For the inputs as they were written", "", "")
            for text in texts:
                self._add(Entry(text, span=len(WIDTHS)))

    def contents(self, worksheets: Sequence[Worksheet]) -> None:
        self._headings("Worksheet", "Holds", "", "")
        for sheet in worksheets:
            self._line(Entry(sheet.name, "link", link=sheet.name), sheet.title * (sheet.title != sheet.name))
