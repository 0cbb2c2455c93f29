"""The cells of a workbook, before they have places. Until then a formula names a cell by its number."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, NamedTuple

from loadpath.building.addresses import Address
from loadpath.compiler.model import Quantity, Rules
from loadpath.compiler.types import Type
from loadpath.derivation.display import Display
from loadpath.evaluator.outcomes import ELSEWHERE, MISSING, NOT_APPLICABLE, Unknown, Verdict
from loadpath.sheet.workbook.terms import (
    COMPARISON,
    Term,
    Unsupported,
    all_of,
    call,
    is_too_large,
    literal,
    quoted,
    sealed,
)
from loadpath.units.names import Unit

REFERENCE = re.compile("\x01(\\d+)\x02")
STALE, REFUSED, NOT_APPLYING, CHECKED_ELSEWHERE = (
    "stale",
    "out of scope",
    "does not apply",
    "checked elsewhere",
)
NO_VALUE = "no value"
TABLES = "Tables"
_MOST_IN_A_SUM = 150

# A `part` has its place beside the cell that owns it. A `flag` says whether a constant still holds.
Role = Literal["input", "default", "step", "constant", "working", "flag", "part"]


@dataclass(eq=False, slots=True)
class Cell:
    """`stored` is what it shows, and with no `formula` what it holds.

    Its `parts` are an input's `used` and `edited`, a check's `verdict`, and a `clause` that may change.
    """

    number: int
    role: Role
    label: str = ""
    formula: str = ""
    stored: Any = None
    unit: str = ""
    address: Address | None = None
    quantity: Quantity | None = None
    choices: str = ""  # the range that lists what may be typed
    clause: str = ""  # as it is at present
    cite: Callable[[], str] | None = None  # gives a formula for its clause
    may_refuse: bool = False
    may_be_stale: bool = False
    is_flag: bool = False
    parts: dict[str, "Cell"] = field(default_factory=dict)

    @property
    def reference(self) -> str:
        return f"\x01{self.number}\x02"


class Grid(NamedTuple):
    """A list or a table, in its columns of the worksheet of tables."""

    title: str
    column: int
    headings: tuple[str, ...]
    rows: list[tuple[Any, ...]]


@cache
def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def words_for(unknown: Unknown) -> str:
    if unknown.status == NOT_APPLICABLE:
        return NOT_APPLYING
    if unknown.status == ELSEWHERE:
        return f"{CHECKED_ELSEWHERE}: {unknown.reason}"
    return f"{'missing' if unknown.status == MISSING else 'no value'}: {unknown.message}"[:480]


def has_no_value(stored: Any) -> bool:
    return type(stored) is str and stored.startswith(
        (NO_VALUE, "missing", REFUSED, NOT_APPLYING, CHECKED_ELSEWHERE)
    )


def verdict_of(value: Any) -> Any:
    return ("pass" if value.passed else "fail") if type(value) is Verdict else value


def shown(value: Any, scale: float) -> Any:
    """What a cell shows for a value."""
    if type(value) is float:
        return float(f"{value / scale:.15g}")
    if type(value) is Unknown:
        return words_for(value)
    if type(value) is Verdict:
        return verdict_of(value) if value.ratio is None else value.ratio
    if type(value) is tuple:
        items = (shown(item, scale) for item in value)
        return ", ".join(f"{item:.6g}" if type(item) is float else str(item) for item in items) or "none"
    return value if isinstance(value, str | bool) else "solved"


class Cells:
    def __init__(self, rules: Rules, members: dict[str, tuple[str, ...]], units: str) -> None:
        self.rules, self._members, self.display = rules, members, Display(units)
        self._lists: dict[str | tuple[str, ...], str] = {}
        self.all: list[Cell] = []
        self.grids: list[Grid] = []
        self._ranges: dict[Any, str] = {}
        self._helpers: dict[str, Cell] = {}
        self.edits = self.add("part", stored=0.0)

    def unit(self, kind: Type) -> Unit:
        return self.display.unit(kind)

    def add(self, role: Role, label: str = "", formula: str = "", stored: Any = None) -> Cell:
        self.all.append(cell := Cell(len(self.all), role, label, formula, stored))
        return cell

    def read_by(self, formula: str) -> list[Cell]:
        return [self.all[int(number)] for number in dict.fromkeys(REFERENCE.findall(formula))]

    def flag(self, label: str, test: str, role: Role = "working") -> frozenset[str]:
        """A guard: a cell that is true while `test` holds, as it does at present."""
        formula = f"IFERROR({test},FALSE)"
        if formula not in self._helpers:
            if is_too_large(formula):
                raise Unsupported
            self._helpers[formula] = self.add(role, label, formula, True)
            self._helpers[formula].may_be_stale = self._helpers[formula].is_flag = True
        return frozenset([self._helpers[formula].reference])

    def filled(
        self, role: Role, label: str, formula: str, value: Any, scale: float, own_words: str = ""
    ) -> Cell:
        """Where the formula fails the cell says why. `own_words` are what it gives of itself at present."""
        stored, otherwise = own_words or shown(value, scale), quoted(NO_VALUE)
        if type(value) is Unknown and not (own_words and quoted(own_words) in formula):
            if role == "working":
                stored = NO_VALUE
            else:
                otherwise = f"IF({self.edits.reference}=0,{quoted(stored)},{otherwise})"
        if is_too_large(formula + otherwise):
            raise Unsupported
        is_stale = self.stale_test(formula)
        if is_stale and is_too_large(formula + is_stale + otherwise):
            is_stale = self.add("working", "A long formula reads what is stale", is_stale, False).reference
        otherwise = f'IF({is_stale},"{STALE}",{otherwise})' if is_stale else otherwise
        cell = self.add(role, label, f"IFERROR({formula},{otherwise})", stored)
        cell.may_refuse = f'"{REFUSED}' in formula
        cell.may_be_stale = bool(is_stale) or f'"{STALE}"' in formula
        return cell

    def stale_test(self, formula: str) -> str:
        """Whether any cell that it reads is stale, if one can be."""
        doubtful = [cell for cell in self.read_by(formula) if cell.may_be_stale]
        flags = [cell.reference for cell in doubtful if cell.is_flag]
        values = [cell.reference for cell in doubtful if not cell.is_flag]
        tests = [f"NOT({all_of(flags)})"] if flags else []
        if values:
            joined = "&".join(values)
            tests.append(f'ISNUMBER(FIND("{STALE}",{joined}))' if values[1:] else f'{joined}="{STALE}"')
        return f"OR({','.join(tests)})" if tests[1:] else "".join(tests)

    def helper(self, label: str, term: Term, kind: Type, value: Any) -> Term:
        """`term` in a cell of its own, so that it can be read more than once."""
        if not term.text or term.cell:
            return term
        if (formula := sealed(term)) not in self._helpers:
            self._helpers[formula] = self.filled("working", label, formula, value, term.scale)
        return self.reading(self._helpers[formula], kind, value, term.scale)

    def total(self, cells: list[Cell]) -> str:
        """Of cells that count changed inputs."""
        while len(cells) > _MOST_IN_A_SUM:
            lots = [
                self.total(cells[at : at + _MOST_IN_A_SUM]) for at in range(0, len(cells), _MOST_IN_A_SUM)
            ]
            for lot in lots:
                if lot not in self._helpers:
                    self._helpers[lot] = self.add("working", "Inputs changed", lot, 0.0)
            cells = [self._helpers[lot] for lot in lots]
        return call("SUM", [cell.reference for cell in cells] or ["0"])

    def reading(self, cell: Cell, kind: Type, value: Any, scale: float) -> Term:
        """A formula that gives the cell's value, and fails where it has none."""
        at = cell.reference
        if kind.kind == "number":
            return Term(at, value, scale, cell=at)
        if kind.kind == "boolean":
            return Term(f"{at}+0=1", value, binding=COMPARISON, cell=at)
        return Term(f"VLOOKUP({at},{self.choices(kind)},1,0)", value, cell=at)

    def options(self, kind: Type) -> tuple[str, ...]:
        if kind.kind == "choice":
            return kind.choices
        if kind.kind != "member" or self.rules.indexes[kind.domain].supplied_by:
            raise Unsupported
        return self.rules.indexes[kind.domain].members + self._members.get(kind.domain, ())

    def choices(self, kind: Type, title: str = "") -> str:
        """The range that lists the options."""
        key = kind.choices if kind.kind == "choice" else kind.domain
        if key not in self._lists:
            self._lists[key] = self.listing(self.options(kind), kind.domain or title)
        return self._lists[key]

    def listing(self, items: tuple[Any, ...], title: str = "") -> str:
        """The range of a list. A spreadsheet's searches ignore case, and take some marks for wildcards."""
        if known := self._ranges.get(items):
            return known
        words = {item.casefold() for item in items if type(item) is str}
        is_ambiguous = (words and len(words) < len(items)) or words & {STALE, NOT_APPLYING}
        if not items or is_ambiguous or set("".join(words)) & set("*?~"):
            raise Unsupported
        return self.table(items, title.replace("_", " ") or "choices", ("",), [(item,) for item in items])

    def table(self, key: Any, title: str, headings: tuple[str, ...], rows: list[tuple[Any, ...]]) -> str:
        if key not in self._ranges:
            first = self.grids[-1].column + len(self.grids[-1].headings) if self.grids else 0
            self.grids.append(Grid(title, first, headings, rows))
            last = letters(first + len(headings) - 1)
            self._ranges[key] = f"{TABLES}!${letters(first)}$3:${last}${len(rows) + 2}"
        return self._ranges[key]

    def range_of(self, key: Any) -> str | None:
        return self._ranges.get(key)

    def rank(self, term: Term, options: tuple[str, ...]) -> Term:
        """The position of a choice or a member among `options`, counted from 1."""
        if term.is_constant:
            return term if term.is_unknown else term.giving(options.index(term.value) + 1.0)
        return Term(f"MATCH({term.cell or term.text},{self.listing(options)},0)", guards=term.guards)

    def unchanged(self, cell: Cell) -> frozenset[str]:
        """A guard that a cell still shows what it does at present."""
        test = f"{cell.reference}={literal(cell.stored)}"
        return self.flag(f"Unchanged: {cell.address}", test)
