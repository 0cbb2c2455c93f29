"""Comparisons of numbers, which forgive rounding error, and of choices and members, which go by rank."""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from loadpath.compiler.expressions import Expr, Literal
from loadpath.compiler.types import Type
from loadpath.evaluator.arithmetic import COMPARISONS
from loadpath.evaluator.closures import Closures, Run
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.record import Slots

if TYPE_CHECKING:
    from loadpath.language.tags import ComparisonSign


def compile_comparison(sign: "ComparisonSign", first: Expr, second: Expr, closures: Closures) -> Run:
    compare = COMPARISONS[sign]
    if first.type.kind != "number":
        if sign not in ("==", "!="):
            rank = ranking(first.type if first.type.accepts(second.type) else second.type)
            return closures.when_known(
                (first, second), lambda s, pair: _compare(compare, rank(s, pair[0]), rank(s, pair[1]))
            )
        compare = operator.eq if sign == "==" else operator.ne
    left = closures.compile(first)
    if closures.traced or not isinstance(second, Literal):
        right = closures.compile(second)
        return lambda slots: _compare(compare, left(slots), right(slots))
    # Most conditions set a value against a constant, and these closures are among the hottest.
    constant = second.value
    if first.type.kind != "number":
        if sign == "==":
            return lambda slots: value if type(value := left(slots)) is Unknown else value == constant
        return lambda slots: value if type(value := left(slots)) is Unknown else value != constant
    margin = 1e-6 * (1 + abs(constant))  # far more than is forgiven
    low, high, if_below, if_above = constant - margin, constant + margin, compare(0.0, 1.0), compare(1.0, 0.0)

    def against_constant(slots: Slots) -> Any:
        if type(value := left(slots)) is float:
            if value > high:
                return if_above
            if value < low:
                return if_below
        return _compare(compare, value, constant)

    return against_constant


def _compare(compare: Callable[[Any, Any], bool], a: Any, b: Any) -> Any:
    if type(a) is Unknown:
        return a.merge(b)
    return b if type(b) is Unknown else compare(a, b)


def ranking(kind: Type) -> Callable[[Slots, Any], Any]:
    """Choices rank in the order declared, and members by what their entity is ordered by."""
    if kind.kind == "choice":
        return lambda slots, choice: kind.choices.index(choice)
    if kind.kind == "member":
        return lambda slots, member: slots[0][slots[0].rules.indexes[kind.domain].ordered_by][member,]
    return _itself


def _itself(slots: Slots, number: Any) -> Any:
    return number
