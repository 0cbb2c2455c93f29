"""A cell for each value that is asked for, and for every value that it may read on any branch."""

from functools import partial
from typing import Any

from loadpath.building.addresses import Address
from loadpath.compiler.model import Citation, Line, Quantity
from loadpath.compiler.types import NUMBER
from loadpath.evaluator.evaluation import Aside
from loadpath.evaluator.outcomes import MISSING, Unknown
from loadpath.evaluator.trace import Step, Trace
from loadpath.sheet.workbook.cells import REFUSED, STALE, Cell, Cells, Role, shown, verdict_of
from loadpath.sheet.workbook.clauses import clause_formula, has_one_clause
from loadpath.sheet.workbook.constants import Constants
from loadpath.sheet.workbook.formulas import IN_CELLS, Formula
from loadpath.sheet.workbook.inputs import BLANK, CLEARED, as_used, can_vary, edited
from loadpath.sheet.workbook.lines import Lines, halt_words
from loadpath.sheet.workbook.membership import Membership
from loadpath.sheet.workbook.terms import (
    COMPARISON,
    FALSE,
    TRUE,
    Term,
    Unsupported,
    all_of,
    at_scale,
    is_too_large,
    literal,
    quoted,
    sealed,
)

_DEEPEST_CALL = 12


class Steps:
    def __init__(self, source: Trace, units: str) -> None:
        self._source, self.trace = source, Trace(Aside(source.evaluation))
        self.evaluation = self.trace.evaluation
        self.cells = Cells(self.evaluation.rules, self.evaluation.description.members, units)
        self.constants = Constants(self.evaluation, self._trace_of, self.cells)
        self.typed: dict[Address, Cell] = {}
        self._terms: dict[Address, Term | None] = {}  # None while it is being written
        self._cells: dict[Address, Cell] = {}
        self._awaited: dict[Address, Cell] = {}  # for `given`, of an input that is still being written
        self._instances: dict[Any, tuple[Term, Cell | None]] = {}
        self._membership = Membership(self.evaluation, self.cells, self.read)
        self._calls: list[str] = []

    def _trace_of(self, address: Address) -> Trace:
        """The sheet has traced much of what is already worked out. The rest must leave no mark there."""
        known = self._source.evaluation.held(address.name)
        return self._source if known and address.key in known and not address.arguments else self.trace

    def _traced(self, address: Address) -> Step:
        return self._trace_of(address).step(address)

    def cell_of(self, address: Address) -> Cell | None:
        return self._cells.get(address)

    def finish(self) -> None:
        self.constants.finish(self.typed, self.read)
        for address, cell in self._awaited.items():
            cell.formula = self.typed[address].parts["edited"].reference if address in self.typed else ""
        self.cells.edits.formula = self.cells.total([cell.parts["edited"] for cell in self.typed.values()])

    def read(self, address: Address) -> Term:
        if address not in self._terms:
            self._terms[address] = None
            calls, self._calls = self._calls, []
            self._terms[address] = self._written(address)
            self._calls = calls
        if (term := self._terms[address]) is None:  # a spreadsheet has no circles, even on idle branches
            raise Unsupported
        return term

    def _written(self, address: Address) -> Term:
        evaluation = self.evaluation
        quantity, value = evaluation[address.name].quantity, evaluation.value(address)
        present = Term(value=value, scale=self.cells.unit(quantity.type).size)
        if evaluation.entry(address.name, address.key):
            return present if quantity.hidden else self._stated(address, quantity, present)
        if quantity.mapped is not None and address.name in evaluation.description.withheld:
            return self._constant(address, quantity, present)
        scope = Formula(self, quantity, [Term(value=member) for member in address.key])
        stated = evaluation.description.stated.get(address.name)
        elsewhere = entry.value if stated and (entry := stated.get(address.key)) else None

        def pinned(line: Line) -> Term | None:
            reached = (each for each in self._traced(address).lines if each.line is line and each.formula)
            if line.formula is None or next(reached, None) is None:
                return None
            return scope.folded(line.formula).guarded(self.constants.guard(address))

        try:
            lines = Lines(scope, pinned, elsewhere)
            term, halt = lines.term(), self._own_words(address, scope, elsewhere)
            if term.items is not None:
                return term
            if not lines.is_settled:
                return self._step(address, quantity, term, lines, halt)
            if term.guards or not self._is_open(address, quantity):
                return self._constant(address, quantity, present.under(term), halt)
        except Unsupported:
            return self._constant(address, quantity, present.guarded(self.constants.guard(address)))
        if present.is_unknown and (quantity.optional or quantity.type.kind == "member"):
            return present
        is_blank = present.is_unknown and value.status == MISSING
        default = BLANK if is_blank else halt or shown(value, present.scale)
        used = self.cells.add("part", formula=literal(default), stored=default)
        return self._typed(self._new(address, quantity, self.cells.add("default")), used, present)

    def _is_open(self, address: Address, quantity: Quantity) -> bool:
        """Whether it is an input that is not stated, and that a user may type."""
        is_free = quantity.kind == "input" and not quantity.hidden and all(address.key)
        if not is_free or self.evaluation.is_given(address.name, address.key):
            return False
        is_listed = any(self.evaluation.rules.indexes[i].kind == "catalogue" for i in quantity.indexes)
        return not is_listed and can_vary(quantity, self.evaluation, self.cells)

    def _own_words(self, address: Address, scope: Formula, elsewhere: str | None) -> str:
        value = self.evaluation.value(address)
        if type(value) is not Unknown or (value.origin != address and list(value.needs) != [address]):
            return ""
        governing = self._traced(address).governing
        if governing and governing.line.formula is None:
            return halt_words(governing.line, scope, elsewhere)
        if value.status == MISSING:
            return halt_words(None, scope) if scope.quantity.kind == "input" else ""
        return f"{REFUSED}: {value.reason}" if value.status == "out_of_scope" else ""

    def _new(self, address: Address, quantity: Quantity, cell: Cell) -> Cell:
        cell.address, cell.quantity, cell.unit = address, quantity, self.cells.unit(quantity.type).text
        cell.label = str(address) if quantity.hidden else quantity.label
        is_plain = cell.role == "input" or has_one_clause(quantity)
        cell.clause = str(quantity.citation if is_plain else self._citation(address))
        if cell.role != "input":
            cell.cite = lambda: (
                cell.parts["clause"].reference if "clause" in cell.parts else quoted(cell.clause)
            )
        self._cells[address] = cell
        return cell

    def _citation(self, address: Address) -> Citation:
        value = self.evaluation.value(address)
        is_inherited = type(value) is Unknown and value.origin != address
        return (
            self.evaluation[address.name].quantity.citation
            if is_inherited
            else self._traced(address).citation
        )

    def _stated(self, address: Address, quantity: Quantity, present: Term) -> Term:
        stored = shown(present.value, present.scale)
        cell = self._new(address, quantity, self.cells.add("input", stored=stored))
        if can_vary(quantity, self.evaluation, self.cells):
            return self._typed(cell, self.cells.add("part", formula=quoted(CLEARED), stored=stored), present)
        self.typed[address], cell.parts["edited"] = cell, edited(cell, self.cells)
        return present.guarded(
            self.cells.flag(f"Unchanged: {address}", f"{cell.parts['edited'].reference}=0")
        )

    def _typed(self, cell: Cell, used: Cell, present: Term) -> Term:
        """Make `cell` one to type in. `used` comes with the formula for when it is blank."""
        assert cell.address and cell.quantity
        used.formula = as_used(cell, cell.quantity, used.formula, self.cells)
        self.typed[cell.address] = cell
        cell.parts |= {"used": used, "edited": edited(cell, self.cells)}
        return self.cells.reading(used, cell.quantity.type, present.value, present.scale)

    def _step(self, address: Address, quantity: Quantity, term: Term, lines: Lines, halt: str) -> Term:
        kind, value, cells = quantity.type, self.evaluation.value(address), self.cells
        scale, role = cells.unit(kind).size, _role(quantity)
        if kind.kind not in ("number", "boolean", "check"):
            cells.choices(kind, quantity.short_name)
        if kind.kind == "check":
            if is_too_large(lines.ratio(cells.edits.reference)):
                raise Unsupported
            verdict = cells.filled("part", quantity.label, sealed(term), verdict_of(value), 1.0, halt)
            cell = cells.add(role, "", lines.ratio(verdict.reference), halt or shown(value, 1.0))
            cell.parts["verdict"], cell.may_be_stale = verdict, verdict.may_be_stale
            reading = cells.reading(self._new(address, quantity, cell), NUMBER, value, 1.0)
        elif self._is_open(address, quantity):
            used = cells.filled("part", quantity.label, sealed(term), value, scale, halt)
            cell = self._new(address, quantity, cells.add("default"))
            reading = self._typed(cell, used, Term(value=value, scale=scale))
        else:
            cell = self._new(address, quantity, cells.filled(role, "", sealed(term), value, scale, halt))
            reading = cells.reading(cell, kind, value, scale)
        if quantity.hidden:
            cell.cite = partial(clause_formula, cell, reading, lines)
        elif not has_one_clause(quantity) and (clause := clause_formula(cell, reading, lines))[0] != '"':
            cell.parts["clause"] = cells.add("part", formula=clause, stored=cell.clause)
        return reading

    def _constant(self, address: Address, quantity: Quantity, term: Term, halt: str = "") -> Term:
        """A number is read from its cell. Anything else settles the branches that test it."""
        kind, cells = quantity.type, self.cells
        if kind.kind in ("list", "tuple", "analysis"):
            return term
        cell = cells.add(_role(quantity), stored=halt or shown(term.value, term.scale))
        if kind.kind == "check":
            cell.parts["verdict"] = cells.add("part", stored=halt or shown(verdict_of(term.value), 1.0))
        for each in (cell, *cell.parts.values()) if term.guards else ():
            each.formula = f'IF({all_of(sorted(term.guards))},{literal(each.stored)},"{STALE}")'
            each.may_be_stale = True
        if cell.role == "step" and any(flag.role == "flag" for flag in cells.read_by(cell.formula)):
            cell.role = "constant"
        self._new(address, quantity, cell)
        if type(term.value) is float:
            return cells.reading(cell, kind, term.value, term.scale)
        if term.guards and not term.is_unknown and kind.kind != "check" and cell.role != "working":
            return term.guarded(cells.unchanged(cell))
        return term

    def instance(self, quantity: Quantity, given: list[Term]) -> tuple[Term, Cell | None]:
        """A function for these arguments, or a catalogue's value for a member that may change."""
        key = (quantity.name, *((term.text or _plain(term.value), term.guards, term.scale) for term in given))
        if key not in self._instances:
            if self._calls.count(quantity.name) > _DEEPEST_CALL:
                raise Unsupported
            self._calls.append(quantity.name)
            try:
                self._instances[key] = self._instance(quantity, given)
            finally:
                self._calls.pop()
        return self._instances[key]

    def _instance(self, quantity: Quantity, given: list[Term]) -> tuple[Term, Cell | None]:
        scope, kind = Formula(self, quantity, given), quantity.type
        lines, values = Lines(scope), [term.value for term in given]
        lacking = next((v for v in values[: len(quantity.indexes)] if type(v) is Unknown), None)
        value = lacking if lacking is not None else self.evaluation[quantity.name].compute(tuple(values))
        term, unit = lines.term(), self.cells.unit(kind)
        if term.items is not None:
            return term, None
        if lines.is_settled:
            cell, reading = Cell(-1, "working"), Term(value=value, scale=unit.size, guards=term.guards)
        elif kind.kind in IN_CELLS:
            names = ", ".join(name for name, _ in quantity.parameters)
            label = f"{quantity.label}: {scope.title}{f'({names})' if names else ''}"
            cell = self.cells.filled("working", label, sealed(at_scale(term, unit.size)), value, unit.size)
            reading = self.cells.reading(cell, kind, value, unit.size)
        else:
            raise Unsupported
        cell.quantity, cell.unit = quantity, unit.text
        if quantity.parameters:
            cell.cite = partial(clause_formula, cell, reading, lines)
        return reading, cell

    def is_given(self, address: Address) -> Term:
        evaluation = self.evaluation
        quantity = evaluation.rules.quantities[address.name]
        if evaluation.is_given(address.name, address.key):
            return TRUE
        if quantity.kind != "input" or (quantity.optional and not quantity.lines):
            return FALSE
        keys = evaluation.keys_of(quantity.indexes, tuple(member or None for member in address.key))
        tests = []
        for each in (Address(address.name, key) for key in keys):
            if not self._is_open(each, quantity):
                continue
            if self._terms.get(each, TRUE) is None:
                if each not in self._awaited:
                    self._awaited[each] = self.cells.add("working", f"Stated: {each}", stored=0.0)
                tests.append(self._awaited[each])
                continue
            self.read(each)
            if each in self.typed:
                tests.append(self.typed[each].parts["edited"])
        return Term(f"{self.cells.total(tests)}>0", binding=COMPARISON) if tests else FALSE

    def members(self, index: str) -> Term:
        return self._membership.guard(index)


def _role(quantity: Quantity) -> Role:
    return "working" if quantity.hidden else "step"


def _plain(value: Any) -> Any:
    return value if isinstance(value, float | str | bool | tuple) else id(value)
