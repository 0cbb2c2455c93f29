"""Sums, extremes and tests over members, written out term by term."""

from collections.abc import Iterator
from typing import Any, assert_never

from loadpath.compiler.expressions import Aggregate
from loadpath.compiler.types import NUMBER
from loadpath.sheet.workbook.scope import Scope
from loadpath.sheet.workbook.terms import (
    HUGE,
    PRODUCT,
    SUM,
    TRUE,
    Term,
    Unsupported,
    alike,
    call,
    chosen,
    code,
    compared,
    either,
    logical,
    strict,
)

_MOST_TERMS = 250
_ZERO, _ONE = Term(value=0.0), Term(value=1.0)
Items = list[tuple[Term, Term]]


def items_of(source: Term, scale: float) -> Items:
    if source.items is not None:
        return list(source.items)
    if source.text:
        raise Unsupported
    return [(TRUE, Term(value=value, scale=scale)) for value in source.value]


def aggregate(node: Aggregate, scope: Scope) -> Term:
    function, read = node.function, list[Term]()
    items: Items = []
    members: list[Term] = []
    for test in _turns(node, scope, read, TRUE):
        is_kept = function in ("list", "where_max", "where_min")
        items.append((test, scope.in_cell(node.body) if is_kept else scope.term(node.body)))
        members.append(scope.slots[node.variables[0].slot] if node.variables else Term())
        if len(items) > _MOST_TERMS:
            raise Unsupported
        last = items[-1][1]
        is_decided = function in ("any", "all") and last.is_constant and last.value is (function == "any")
        if test.is_constant and (function == "first" or is_decided):
            break
    parts = [*read, *(part for item in items for part in item)]
    if any(source.is_unknown for source in read) or all(part.is_constant for item in items for part in item):
        return scope.folded(node, *parts)
    if function not in ("sum", "count", "list", "any", "all"):
        scope.has_terms[node] = logical((test for test, _ in items), True).under(*read)
    return _combined(node, scope, items, members).under(*read)


def _turns(node: Aggregate, scope: Scope, read: list[Term], outer: Term, depth: int = 0) -> Iterator[Term]:
    """Set the loop's variables for each turn that may be taken, and give the condition that it is."""
    if depth == len(node.sources):
        test = logical((outer, scope.term(node.condition)), False) if node.condition else outer
        if test.is_constant and test.value is False:
            read.append(test)
        else:
            yield test
        return
    read.append(source := scope.term(node.sources[depth]))
    scale = scope.scale(node.sources[depth].type)
    for test, member in () if source.is_unknown else items_of(source, scale):
        scope.slots[node.variables[depth].slot] = member
        yield from _turns(node, scope, read, logical((outer, test), False), depth + 1)


def total(terms: list[Term]) -> Term:
    terms = alike(terms)
    text = "+".join(code(term, SUM) for term in terms) if terms[1:] else strict(terms[0])
    return Term(text, None, terms[0].scale, SUM).under(*terms)


def extreme(function: str, items: Items) -> Term:
    """`min` or `max` of the numbers whose conditions hold."""
    values = alike(value for _, value in items)
    worst = Term(HUGE if function == "min" else f"-{HUGE}", None, values[0].scale)
    terms = [either(test, value, worst) for (test, _), value in zip(items, values, strict=True)]
    found = Term(call(function.upper(), [*map(strict, terms)]), None, worst.scale).under(*terms)
    return either(logical((test for test, _ in items), True), found, Term("NA()", scale=worst.scale))


def extreme_choice(function: str, items: Items, options: tuple[str, ...], scope: Scope) -> Term:
    rank = extreme(function, [(test, scope.cells.rank(value, options)) for test, value in items])
    return Term(f"INDEX({scope.cells.listing(options)},{code(rank)})", guards=rank.guards)


def _combined(node: Aggregate, scope: Scope, items: Items, members: list[Term]) -> Term:
    function = node.function
    match function:
        case "list":
            return Term(value=scope.present(node), items=tuple(items))
        case "sum":
            return total([either(test, value, _ZERO) for test, value in items])
        case "count":
            known = [
                Term(f"IF(ISERROR({strict(v)}),NA(),1)").under(v) if v.text else _ONE.under(v)
                for _, v in items
            ]
            if any(value.is_unknown for _, value in items):
                raise Unsupported
            return total([either(test, one, _ZERO) for (test, _), one in zip(items, known, strict=True)])
        case "mean":
            summed = total([either(test, value, _ZERO) for test, value in items])
            count = total([either(test, _ONE, _ZERO) for test, _ in items])
            return Term(f"({summed.text})/({count.text})", None, summed.scale, PRODUCT).under(summed, count)
        case "any" | "all":
            neutral = Term(value=function == "all")
            return logical((either(test, value, neutral) for test, value in items), function == "any")
        case "first":
            found = Term("NA()", scale=items[-1][1].scale)
            for test, value in reversed(items):
                found = either(test, value, found)
            return found
        case "min" | "max":
            if node.type.kind == "number":
                return extreme(function, items)
            if node.type.kind != "choice":
                raise Unsupported
            return extreme_choice(function, items, node.body.type.choices, scope)
        case "where_min" | "where_max":
            return _winner(node, scope, items, members)
        case _:
            assert_never(function)


def _winner(node: Aggregate, scope: Scope, items: Items, members: list[Term]) -> Term:
    """In a tie, the first."""
    if node.body.type.kind != "number":
        raise Unsupported
    function: Any = node.function.removeprefix("where_")
    now = scope.present(node.replaced(function=function, type=node.body.type))
    best = scope.cells.helper(f"{scope.title}: the {function}", extreme(function, items), NUMBER, now)
    beyond = Term(value=999.0)
    places = [
        either(test, either(compared("==", best, value), Term(value=float(place)), beyond), beyond)
        for place, (test, value) in enumerate(items, 1)
    ]
    text = chosen(call("MIN", [*map(strict, places)]), [*map(strict, members)])
    return Term(text).under(*places, *members)
