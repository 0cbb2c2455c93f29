"""One rule being turned into a formula, for one set of indexes and arguments."""

from abc import ABC, abstractmethod
from typing import Any
from weakref import WeakKeyDictionary

from loadpath.compiler.expressions import Expr
from loadpath.compiler.model import FIRST_SLOT, Quantity
from loadpath.compiler.notation import written
from loadpath.compiler.types import Type
from loadpath.evaluator.closures import Run
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.formulas import compiled
from loadpath.evaluator.outcomes import Unknown
from loadpath.sheet.workbook.cells import Cell, Cells
from loadpath.sheet.workbook.terms import Term, Unsupported, code, compared

_runs: "WeakKeyDictionary[Expr, Run]" = WeakKeyDictionary()
_EMPTY = Term()


class Scope(ABC):
    """Each of the `slots` is a constant or a cell, so what it is at present is known."""

    def __init__(self, cells: Cells, evaluation: Evaluation, quantity: Quantity, given: list[Term]) -> None:
        self.cells, self.evaluation, self.quantity = cells, evaluation, quantity
        self.slots = [_EMPTY] * FIRST_SLOT + given
        self.slots += [_EMPTY] * (quantity.slots - len(self.slots))
        self.has_terms: dict[Expr, Term] = {}  # of each aggregate that refuses where it has none

    @property
    def title(self) -> str:
        given = self.slots[FIRST_SLOT : FIRST_SLOT + len(self.quantity.indexes)]
        members = [term.value for term in given if type(term.value) is str]
        return f"{self.quantity.name}[{', '.join(members)}]" if members else self.quantity.name

    @abstractmethod
    def term(self, node: Expr) -> Term: ...

    @abstractmethod
    def source(self, node: Expr) -> Cell | None:
        """The cell whose value `node` only passes on, if it does."""

    def present(self, node: Expr) -> Any:
        """The value for the inputs as they are."""
        if (run := _runs.get(node)) is None:
            run = _runs[node] = compiled(node, self.quantity)
        return run([self.evaluation, None, *[term.value for term in self.slots[FIRST_SLOT:]]])

    def folded(self, node: Expr, *operands: Term) -> Term:
        return Term(value=self.present(node), scale=self.scale(node.type)).under(*operands)

    def scale(self, kind: Type) -> float:
        return self.cells.unit(kind).size if kind.unit or kind.element else 1.0

    def in_cell(self, node: Expr, term: Term | None = None) -> Term:
        term = term or self.term(node)
        if not term.text or term.cell:
            return term
        return self.cells.helper(f"{self.title}: {written(node)}", term, node.type, self.present(node))

    def frozen(self, node: Expr, term: Term | None = None) -> Term:
        """As a constant, which holds while the formula gives what it does at present."""
        term = term or self.term(node)
        if term.is_constant:
            return term
        now = Term(value=self.present(node), scale=term.scale)
        if term.items is not None or type(now.value) is Unknown:
            raise Unsupported
        is_number = node.type.kind == "number"
        test = compared("==", term, now).text if is_number else f"({term.text})={code(now)}"
        guards = self.cells.flag(f"Unchanged: {self.title}: {written(node)}", test)
        return now.guarded(guards | term.guards)
