"""A rule's lines as one formula: its refusals and cases in order, then its limits or requirements."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from loadpath.compiler.expressions import Aggregate, Expr, Lookup, Operation
from loadpath.compiler.model import Line
from loadpath.compiler.notation import scope_of
from loadpath.evaluator.programs import NO_CASE
from loadpath.sheet.workbook.aggregates import extreme, extreme_choice
from loadpath.sheet.workbook.cells import CHECKED_ELSEWHERE, NOT_APPLYING, REFUSED, STALE
from loadpath.sheet.workbook.lookups import look_up
from loadpath.sheet.workbook.scope import Scope
from loadpath.sheet.workbook.terms import (
    FALSE,
    HUGE,
    POWER,
    PRODUCT,
    TRUE,
    Term,
    Unsupported,
    alike,
    at_scale,
    call,
    code,
    compared,
    either,
    logical,
    negated,
    quoted,
    sealed,
)


class Case(NamedTuple):
    test: Term
    result: Term
    line: Line | None
    is_halt: bool = False


class Requirement(NamedTuple):
    """`sides` are its demand and capacity, where it compares two numbers."""

    test: Term
    line: Line
    met: Term
    sides: tuple[Term, Term] | None


def halt_words(line: Line | None, scope: Scope, elsewhere: str | None = None) -> str:
    """What a cell says where this line stops it; or with no line, where no case holds."""
    if line and line.role == "only if":
        return NOT_APPLYING
    if (line and line.role == "ask") or (not line and scope.quantity.kind == "input"):
        return f"missing: {line.text if line and line.text else 'type a value here'}"
    if elsewhere is not None:
        return f"{CHECKED_ELSEWHERE}: {elsewhere}"
    cited = f" ({line.citation})" if line and line.citation.clauses else ""
    return f"{REFUSED}: {line.text if line else NO_CASE}{cited}"


class Lines:
    """`pinned` gives a constant for a case that a spreadsheet cannot redo, if that case is reached."""

    def __init__(
        self, scope: Scope, pinned: Callable[[Line], Term | None] | None = None, elsewhere: str | None = None
    ) -> None:
        self.scope, self._pinned, self._elsewhere = scope, pinned, elsewhere
        self._scale = scope.scale(scope.quantity.type)
        self.bounds: list[Case] | None = None  # until a case needs them
        self.unbounded: dict[int, Term] = {}  # by the `id` of each case's line
        self.requirements: list[Requirement] = []
        self.cases = list(self._cases())

    def _cases(self) -> Iterator[Case]:
        scope = self.scope
        for line in scope.quantity.lines:
            if line.role == "warn" or (line.formula and line.role != "case"):
                continue
            test = scope.term(line.condition) if line.condition else TRUE
            if line.condition and scope.quantity.type.kind in ("list", "text", "analysis"):
                test = scope.frozen(line.condition, test)
            test = negated(test) if line.role == "only if" else test
            if test.is_constant and test.value is False:
                yield Case(test, FALSE, line, True)
            elif test.is_unknown:
                yield Case(test, test, line)
                return
            else:
                yield Case(test, self._result(line), line, line.formula is None)
                if test.is_constant:
                    return
        yield Case(TRUE, self._verdict(), None) if scope.quantity.kind == "check" else self._halt()

    def _halt(self) -> Case:
        return Case(TRUE, self._words(halt_words(None, self.scope, self._elsewhere)), None, True)

    def _words(self, words: str) -> Term:
        return Term(quoted(words), scale=self._scale)

    def _result(self, line: Line) -> Term:
        if line.formula is None:
            return self._words(halt_words(line, self.scope, self._elsewhere))
        refusals: list[tuple[str, str]] = []
        try:
            if isinstance(line.formula, Lookup):
                term, refusals = look_up(line.formula, self.scope)
            else:
                term = self.scope.term(line.formula)
            if (
                isinstance(line.formula, Aggregate)
                and (some := self.scope.has_terms.get(line.formula, TRUE)).text
            ):
                refusals = [
                    (f"NOT({sealed(some)})", quoted(f"{REFUSED}: there is nothing {scope_of(line.formula)}"))
                ]
        except Unsupported:
            if self._pinned is None:
                raise
            if (constant := self._pinned(line)) is None:
                return self._words(STALE)
            term = constant
        self.unbounded[id(line)] = term
        term = self._bounded(term)
        term = at_scale(term, self._scale) if self.scope.quantity.type.kind == "number" else term
        for test, words in reversed(refusals):
            term = either(
                Term(test, guards=term.guards),
                Term(words, scale=term.scale),
                term.guarded(frozenset()),
            )
        return term

    def _limits(self) -> list[Case]:
        if self.bounds is None:
            bounds = []
            for line in self.scope.quantity.lines:
                if line.formula and line.role in ("at most", "at least"):
                    test = self.scope.term(line.condition) if line.condition else TRUE
                    is_idle = test.is_constant and test.value is False
                    bounds.append(
                        Case(test, FALSE if is_idle else self.scope.term(line.formula), line, is_idle)
                    )
            self.bounds = bounds
        return self.bounds

    def _bounded(self, term: Term) -> Term:
        kind = self.scope.quantity.type
        for test, limit, line, is_idle in () if term.is_unknown else self._limits():
            function = "min" if line and line.role == "at most" else "max"
            if is_idle:
                term = term.under(test)
            elif kind.kind == "choice":
                term = extreme_choice(function, [(TRUE, term), (test, limit)], kind.choices, self.scope)
            elif kind.kind == "number":
                term = extreme(function, [(TRUE, at_scale(term, self._scale)), (test, limit)])
            else:
                raise Unsupported
        return term

    def _verdict(self) -> Term:
        tests = []
        for line in self.scope.quantity.lines:
            if line.formula and line.role == "requirement":
                tests.append(test := self.scope.term(line.condition) if line.condition else TRUE)
                if not (test.is_constant and test.value is False):
                    self.requirements += (
                        Requirement(test, line, *part) for part in self._parts(line.formula)
                    )
        holds = logical((either(test, met, TRUE) for test, _, met, _ in self.requirements), False)
        verdict = either(holds, self._words("pass"), self._words("fail"))
        return either(logical(tests, True), verdict, self._words(NOT_APPLYING)).under(*tests)

    def _parts(self, node: Expr) -> Iterator[tuple[Term, tuple[Term, Term] | None]]:
        """Each thing that is required, with its demand and capacity where it compares two numbers."""
        if isinstance(node, Operation) and node.operator == "and":
            for operand in node.operands:
                yield from self._parts(operand)
        elif (
            isinstance(node, Operation)
            and node.operator[0] in "<>"
            and node.operands[0].type.kind == "number"
        ):
            a, b = alike(map(self.scope.term, node.operands))
            yield compared(node.operator, a, b), (a, b) if node.operator[0] == "<" else (b, a)
        else:
            yield self.scope.term(node), None

    @property
    def is_settled(self) -> bool:
        """Whether no input can change it."""
        last = self.cases[-1]
        idle = self.scope.quantity.kind == "check" and last.result.text == quoted(NOT_APPLYING)
        return all(case.test.is_constant for case in self.cases) and (
            last.is_halt or last.result.is_constant or idle
        )

    def term(self) -> Term:
        term = self.cases[-1].result.under(self.cases[-1].test)
        for case in reversed(self.cases[:-1]):
            term = either(case.test, case.result, term)
        return term

    def ratios(self, verdict: str) -> list[str]:
        """Of each requirement, or a huge negative number where it has none or a failure outranks it."""
        found = []
        for test, _, met, sides in self.requirements:
            if sides:
                has_capacity = compared(">", sides[1], Term(value=0.0)).text
                counts = f'AND({sealed(test)},{has_capacity},OR({verdict}="pass",NOT({sealed(met)})))'
                found.append(f"IFERROR(IF({counts},{_over(*sides)},-{HUGE}),-{HUGE})")
            else:
                found.append("")
        return found

    def ratio(self, verdict: str) -> str:
        """A check's value: that of its worst requirement, or of its worst failure; or else its verdict."""
        if len(self.requirements) == 1 and (sides := self.requirements[0].sides):
            value = f"IF({compared('>', sides[1], Term(value=0.0)).text},{_over(*sides)},{verdict})"
        elif ratios := [*filter(None, self.ratios(verdict))]:
            worst = call("MAX", ratios)
            value = f"IF({worst}=-{HUGE},{verdict},{worst})"
            if is_stale := self.scope.cells.stale_test(worst):  # one failure settles only the verdict
                value = f'IF(AND({verdict}="fail",{is_stale}),"{STALE}",{value})'
        else:
            return verdict
        return f'IF(OR({verdict}="pass",{verdict}="fail"),{value},{verdict})'


def _over(demand: Term, capacity: Term) -> str:
    return f"{code(demand, PRODUCT)}/{code(capacity, POWER)}"
