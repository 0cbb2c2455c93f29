"""Formulas are written for the present members, in their order. These flags say if that still holds."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from loadpath.building.addresses import Address
from loadpath.compiler.model import Index
from loadpath.evaluator.arithmetic import exceeds
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import MISSING, Unknown
from loadpath.sheet.workbook.cells import Cells
from loadpath.sheet.workbook.terms import TRUE, Term, Unsupported, all_of, code, compared, literal

_TESTS_TO_A_FLAG = 40


class Membership:
    def __init__(self, evaluation: Evaluation, cells: Cells, read: Callable[[Address], Term]) -> None:
        self._evaluation, self._cells, self._read = evaluation, cells, read
        self._guards: dict[str, Term] = {}
        self._in_hand: set[str] = set()

    def guard(self, name: str) -> Term:
        if name not in self._guards:
            if name in self._in_hand:
                raise Unsupported
            self._in_hand.add(name)
            try:
                self._guards[name] = self._guard(self._evaluation.rules.indexes[name])
            finally:
                self._in_hand.remove(name)
        return self._guards[name]

    def _guard(self, index: Index) -> Term:
        if index.supplied_by:
            return TRUE.under(self._read(Address(index.supplied_by)))
        tests = [*self._same_parts(index), *self._same_order(index)]
        texts = [code(test) for test in tests if test.text] + sorted(TRUE.under(*tests).guards)
        label = f"{index.label or index.name}: the members{' and their order' if index.ordered_by else ''}"
        guards: frozenset[str] = frozenset()
        for at in range(0, len(texts), _TESTS_TO_A_FLAG):
            guards |= self._cells.flag(label, all_of(texts[at : at + _TESTS_TO_A_FLAG]), "flag")
        return TRUE.guarded(guards)

    def _same_parts(self, index: Index) -> Iterator[Term]:
        for part in index.parts:
            for key in self._evaluation.keys_of(part.indexes):
                exists = self._read(address := Address(part.exists, key))
                test = f"IFERROR({exists.text},TRUE)={literal(self._evaluation.value(address) is not False)}"
                yield Term(test, guards=exists.guards) if exists.text else exists

    def _same_order(self, index: Index) -> Iterator[Term]:
        if not index.ordered_by:
            return
        members = self._evaluation.members(index.name)
        if isinstance(members, Unknown):
            if members.status != MISSING or self._evaluation.description.members_of(index.name):
                raise Unsupported
            return
        places = [self._read(Address(index.ordered_by, (member,))) for member in members]
        yield from (compared("<" if exceeds(b.value, a.value) else "==", a, b) for a, b in pairwise(places))
