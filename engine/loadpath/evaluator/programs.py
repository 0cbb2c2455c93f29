"""A quantity's lines, run in order: scope, refusals, cases, then bounds or requirements."""

from functools import lru_cache
from math import isfinite
from typing import Any

from loadpath.compiler.expressions import Expr, Operation
from loadpath.compiler.model import Line, Quantity
from loadpath.evaluator.arithmetic import COMPARISONS, exceeds
from loadpath.evaluator.closures import Run
from loadpath.evaluator.comparisons import ranking
from loadpath.evaluator.formulas import Formulas, compiled, negated
from loadpath.evaluator.outcomes import (
    ELSEWHERE,
    MISSING,
    NOT_APPLICABLE,
    OUT_OF_SCOPE,
    Unknown,
    Verdict,
    unknown_among,
)
from loadpath.evaluator.record import Slots, address_in

NO_CASE = "none of its cases applies"
_NOT_FINITE = "the result is not a finite number"


def program(quantity: Quantity, traced: bool = False) -> Run:
    """With a log in its slots, even one that is not `traced` notes the line that governs."""
    made = _made(quantity, traced)
    return made.run_check if quantity.kind == "check" else made.run


def decider(quantity: Quantity) -> Run:
    """It runs only as far as it must to note the line that governs."""
    return _made(quantity, False).decide


@lru_cache(maxsize=50_000)  # an audit makes altered rules without end
def _made(quantity: Quantity, traced: bool) -> "_Program":
    return _Program(quantity, traced)


@lru_cache(maxsize=50_000)
def sole_line(quantity: Quantity) -> Line | None:
    """The line that always governs, if there is one."""
    lines = [line for line in quantity.lines if line.role != "warn"]
    is_plain = quantity.kind != "check" and (quantity.mapped is None or quantity.kind == "input")
    is_sole = len(lines) == 1 and lines[0].role == "case" and lines[0].condition is None
    return lines[0] if is_plain and is_sole else None


class _Part:
    """A line's condition and formula. Few lines are ever reached, so each compiles when it first runs."""

    __slots__ = ("_quantity", "_traced", "formula", "line", "test")

    def __init__(self, line: Line, quantity: Quantity, traced: bool) -> None:
        self.line, self._quantity, self._traced = line, quantity, traced
        self.test: Run | None = self._first_test if line.condition else None
        self.formula: Run = self._first_formula if line.formula else self._halt

    def _first_test(self, slots: Slots) -> Any:
        line = self.line
        assert line.condition
        test = compiled(line.condition, self._quantity, line.citation, self._traced)
        self.test = test = negated(test) if line.role == "only if" else test
        return test(slots)

    def _first_formula(self, slots: Slots) -> Any:
        line, formulas = self.line, Formulas(self._quantity, self._traced, self.line.citation)
        assert line.formula
        is_required = line.role == "requirement"
        run = _requirement(line.formula, formulas) if is_required else formulas.compile(line.formula)
        self.formula = run = formulas.bounded(run)
        return run(slots)

    def _halt(self, slots: Slots) -> Unknown:
        line, address = self.line, address_in(slots, self._quantity)
        if line.role == "ask":
            return Unknown(MISSING, {address: slots[0].description.withheld.get(address.name, line.text)})
        if line.role == "refuse":
            return Unknown(OUT_OF_SCOPE, None, line.text, address, line.citation)
        return Unknown(NOT_APPLICABLE, None, "it does not apply", address, line.citation)


class _Program:
    __slots__ = ("_bounds", "_cases", "_quantity", "_requirements")

    def __init__(self, quantity: Quantity, traced: bool) -> None:
        self._quantity = quantity
        self._cases: list[_Part] = []
        self._bounds: list[_Part] = []
        self._requirements: list[_Part] = []
        if quantity.mapped is not None and quantity.kind != "input":
            self._cases.append(asking := self._asking())
            asking.test = self._is_withheld
        for line in quantity.lines:
            if line.role == "case" or (line.formula is None and line.role != "warn"):
                self._cases.append(_Part(line, quantity, traced))
            elif line.role == "requirement":
                self._requirements.append(_Part(line, quantity, traced))
            elif line.role != "warn":
                self._bounds.append(_Part(line, quantity, traced))
        if quantity.kind == "check":
            self._cases.append(judging := _Part(quantity.lines[-1], quantity, traced))
            judging.test, judging.formula = None, self._judge
        elif quantity.kind == "input":
            self._cases.append(self._asking())

    def _asking(self) -> _Part:
        quantity = self._quantity
        return _Part(Line("ask", None, None, "", quantity.citation, quantity.source), quantity, False)

    def _is_withheld(self, slots: Slots) -> bool:
        return self._quantity.name in slots[0].description.withheld

    def run(self, slots: Slots) -> Any:
        undecided: Unknown | None = None
        for case in self._cases:
            test = case.test
            if test is None or (holds := test(slots)) is True:
                if slots[1]:
                    slots[1].governing = case.line
                formula = case.formula
                value = formula(slots)
                break
            if holds is False:
                continue
            if holds.status != MISSING:
                return holds
            # Any later case may be the one, so the needs of all of them are gathered.
            undecided = holds.merge(undecided).unless_decided(case.formula(slots))
        else:
            value = self._out_of_scope(slots, NO_CASE)
        if undecided is not None:
            value = undecided.unless_decided(value)
        if self._bounds and (type(value) is not Unknown or value.status == MISSING):
            value = self._bounded(value, slots)
        if type(value) is float and not isfinite(value):
            return self._out_of_scope(slots, _NOT_FINITE)
        return value

    def decide(self, slots: Slots) -> Any:
        if self._bounds or self._requirements:
            return self.run(slots)
        for case in self._cases:
            if (holds := case.test is None or case.test(slots)) is True:
                slots[1].governing = case.line
            if holds is True or (holds is not False and holds.status != MISSING):
                break
        return None

    def run_check(self, slots: Slots) -> Any:
        """A user's word settles only what cannot be checked here: it never hides a failure."""
        value = self.run(slots)
        if type(value) is Unknown and value.status == OUT_OF_SCOPE:
            address = address_in(slots, self._quantity)
            stated = slots[0].description.stated.get(address.name)
            if stated and (entry := stated.get(address.key)):
                return Unknown(ELSEWHERE, None, entry.value, address, value.citation)
        return value

    def _bounded(self, value: Any, slots: Slots) -> Any:
        rank = ranking(self._quantity.type)
        for bound in self._bounds:
            line, test, formula = bound.line, bound.test, bound.formula
            holds = True if test is None else test(slots)
            if holds is False:
                continue
            limit = formula(slots) if holds is True else holds.unless_decided(formula(slots))
            if type(value) is Unknown or type(limit) is Unknown:
                value = unknown_among((value, limit))
                continue
            low, high = (value, limit) if line.role == "at least" else (limit, value)
            if exceeds(rank(slots, high), rank(slots, low)):
                value = limit
                if slots[1]:
                    slots[1].governing = line
        return value

    def _out_of_scope(self, slots: Slots, reason: str) -> Unknown:
        return Unknown(OUT_OF_SCOPE, None, reason, address_in(slots, self._quantity), self._quantity.citation)

    def _judge(self, slots: Slots) -> Any:
        lines, verdicts = [], []
        for each in self._requirements:
            line, test, requirement = each.line, each.test, each.formula
            holds = True if test is None else test(slots)
            if holds is not False:
                lines.append(line)
                verdicts.append(
                    requirement(slots) if holds is True else holds.unless_decided(requirement(slots))
                )
        if not verdicts:
            return Unknown(NOT_APPLICABLE, None, "it does not apply", address_in(slots, self._quantity))
        worst = _worst(verdicts)
        if slots[1]:
            slots[1].governing = next(
                (n for n, v in zip(lines, verdicts, strict=True) if v is worst), lines[0]
            )
        return worst


def _requirement(node: Expr, formulas: Formulas) -> Run:
    """Where it compares two numbers, the verdict carries their ratio."""
    if isinstance(node, Operation) and node.operator == "and":
        parts = [_requirement(operand, formulas) for operand in node.operands]
        return formulas.logged(node, lambda slots: _worst([part(slots) for part in parts]))
    if isinstance(node, Operation) and node.operator[0] in "<>" and node.operands[0].type.kind == "number":
        compare, direction = COMPARISONS[node.operator], 1 if node.operator[0] == "<" else -1

        def weigh(slots: Slots, sides: list[Any]) -> Verdict:
            demand, capacity = sides[::direction]
            return Verdict(compare(*sides), demand / capacity if exceeds(capacity, 0.0) else None)

        return formulas.logged(node, formulas.when_known(node.operands, weigh))
    test = formulas.compile(node)
    return lambda slots: holds if type(holds := test(slots)) is Unknown else Verdict(holds)


def _worst(verdicts: list[Any]) -> Any:
    """One failure settles it, whatever else is unknown."""
    failures = [verdict for verdict in verdicts if type(verdict) is Verdict and not verdict.passed]
    if not failures and (unknown := unknown_among(verdicts)) is not None:
        return unknown
    worst, *others = failures or verdicts
    for other in others:
        if other.ratio is not None and (worst.ratio is None or exceeds(other.ratio, worst.ratio)):
            worst = other
    return worst
