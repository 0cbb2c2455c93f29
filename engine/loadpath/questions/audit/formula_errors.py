"""A step's governing formula, with one part of it written wrongly."""

from collections.abc import Callable, Iterator
from typing import Any, assert_never

from loadpath.compiler import expressions as tree
from loadpath.compiler.model import Quantity
from loadpath.compiler.notation import written
from loadpath.compiler.types import BOOLEAN
from loadpath.evaluator.lookup import reaches
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.record import Evaluated
from loadpath.evaluator.trace import Step, winning_term

# Marks where a wording names its subject.
SUBJECT = "\0"
_MOST_ROWS, _MOST_TERMS = 40, 200
_LONG_SUM, _TELLING_SHARE = 20, 0.01
# A wording, its subject, and what the author had in place of one part.
_Variants = Iterator[tuple[str, str, tree.Expr]]


def formula_errors(
    step: Step, variants: Callable[[Evaluated, Step], _Variants]
) -> Iterator[tuple[str, str, Quantity]]:
    """A wording, its subject, and the rule as the author had it."""
    formula = step.governing.formula if step.governing else None
    for part in _parts(formula) if formula else ():
        for wording, subject, node in variants(part, step):
            lines = (n._replace(formula=_swapped(n.formula, part.node, node)) for n in step.quantity.lines)
            yield wording, subject, step.quantity.replaced(lines=tuple(lines))


def _parts(worked: Evaluated) -> Iterator[Evaluated]:
    """Each part of a formula once; inside a loop, as it stood for the first term."""
    yield worked
    seen: set[tree.Expr] = set()
    for part in worked.parts if _is_written_out(worked.node) else ():
        if part.node not in seen:
            seen.add(part.node)
            yield from _parts(part)


def _is_written_out(node: tree.Expr) -> bool:
    """Whether a hand calculation shows its parts, so that one of them can be written wrongly."""
    match node:
        case tree.Ref() | tree.Selection() | tree.Solver():
            return False
        case (
            tree.Literal()
            | tree.Variable()
            | tree.Operation()
            | tree.Call()
            | tree.Rescale()
            | tree.Members()
            | tree.Aggregate()
            | tree.Root()
            | tree.Lookup()
        ):
            return True
        case _:
            assert_never(node)


def other_terms(worked: Evaluated, step: Step) -> _Variants:
    node = worked.node
    match node:
        case tree.Aggregate(function="sum" | "max" | "min", variables=[_]) if worked.terms[1:]:
            yield from _dropped_members(node, _telling_members(worked)[:_MOST_TERMS])
        case tree.Call(function="min" | "max", arguments=terms) if terms[1:]:
            for term in terms:
                rest = tuple(other for other in terms if other is not term)
                without = node.replaced(arguments=rest) if rest[1:] else rest[0]
                yield f"the limit {SUBJECT} was left out", written(term), without
        case tree.Operation(operator="+" | "-" as sign, operands=[left, right]):
            alone = right if sign == "+" else tree.Operation(node.type, "minus", (right,))
            yield f"the term {SUBJECT} was dropped", written(right), left
            yield f"the term {SUBJECT} was dropped", written(left), alone
            flipped = node.replaced(operator="-" if sign == "+" else "+")
            yield f"the term {SUBJECT} has the wrong sign", written(right), flipped
        case tree.Operation(operator="*" | "/" as sign, operands=[left, right]):
            for factor, kept in ((right, left), (left, right))[: 2 if sign == "*" else 1]:
                is_product = isinstance(factor, tree.Operation) and factor.operator == "*"
                if not factor.type.shown_unit.text and not (is_product and factor is left):
                    yield f"the factor {SUBJECT} was left out", written(factor), kept
        case tree.Operation(operator="^", operands=[base, _]) | tree.Call(function="sqrt", arguments=[base]):
            # The slip is made on the figure, as it stands in its usual unit.
            if isinstance(value := worked.parts[0].value, float):
                figure = value / base.type.shown_unit.size * node.type.shown_unit.size
                what = "root" if isinstance(node, tree.Call) else "power"
                yield (
                    f"the {what} in {SUBJECT} was left out",
                    written(node),
                    tree.Literal(node.type, figure, ""),
                )


def other_rows(worked: Evaluated, step: Step) -> _Variants:
    """Along a scale of numbers the eye slips by a line, not by half the table."""
    table, clause = worked.node, "; ".join(step.citation.clauses)
    if not isinstance(table, tree.Lookup) or isinstance(worked.value, Unknown):
        return
    sides = zip(
        table.axes, reaches(table, [key.value for key in worked.parts]), ("row", "column"), strict=False
    )
    for side, (axis, reach, kind) in enumerate(sides):
        right, is_scale = [at for at, _ in reach], isinstance(axis.labels[0], float)
        names = axis.texts if is_scale else axis.labels
        wording = f"the {kind} {SUBJECT} of {clause} was read, in place of "
        wording += " to ".join(str(names[at]) for at in right)
        for at, label in enumerate(axis.labels[:_MOST_ROWS]):
            if not is_scale or right[0] - 1 <= at <= right[-1] + 1:
                read = (*table.keys[:side], tree.Literal(table.keys[side].type, label, axis.texts[at]))
                yield wording, str(names[at]), table.replaced(keys=(*read, *table.keys[side + 1 :]))


def _telling_members(worked: Evaluated) -> list[Any]:
    """Of many terms, only those whose loss would show."""
    terms = worked.terms
    if terms[_LONG_SUM:] and isinstance(whole := worked.value, float):
        if (best := winning_term(worked)) is not None:
            terms = [terms[best]]
        else:
            terms = [term for term in terms if abs(term[1].value) > _TELLING_SHARE * abs(whole)]
    return [member for (member,), _ in terms]


def _dropped_members(node: tree.Aggregate, members: list[Any]) -> _Variants:
    variable, whole = node.variables[0], {"sum": "sum", "max": "maximum", "min": "minimum"}[node.function]
    wording = f"{variable.type.domain} {SUBJECT} was dropped from the {whole}".strip()
    for member in (member for member in members if isinstance(member, str)):
        test = tree.Operation(BOOLEAN, "!=", (variable, tree.Literal(variable.type, member, member)))
        both = tree.Operation(BOOLEAN, "and", (test, node.condition)) if node.condition else test
        yield wording, member, node.replaced(condition=both)


def _swapped(node: Any, old: tree.Expr, new: tree.Expr) -> Any:
    if node is old:
        return new
    if isinstance(node, tree.Expr) and old in tree.walk(node):
        return node.replaced(**{name: _swapped(held, old, new) for name, held in vars(node).items()})
    return tuple(_swapped(item, old, new) for item in node) if type(node) is tuple else node
