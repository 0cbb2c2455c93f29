"""What is doubtful about a value: its `warn` lines, a limit that it escapes, and how it was stated.

They are tested apart from the value, so a warning may look at anything, even at what rests on it.
"""

from functools import lru_cache
from typing import Any

from loadpath.compiler.expressions import Expr, Members, Ref, walk
from loadpath.compiler.model import Line, Quantity
from loadpath.evaluator.arithmetic import exceeds
from loadpath.evaluator.closures import Run
from loadpath.evaluator.comparisons import ranking
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.formulas import compiled
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.record import Slots, slots_for
from loadpath.tuples import LightTuple

# A stated value is often the limit itself, rounded.
_ROUNDING = 0.01


class Caution(LightTuple):
    """`line` is a warning that holds; or a limit, of value `limit`, that the stated value escapes.

    With no line, `text` is a warning that came with the stated value, or from an import.
    """

    line: Line | None
    limit: Any = None
    text: str = ""


@lru_cache(maxsize=10_000)
def _runnable(node: Expr | None, quantity: Quantity) -> Run:
    return compiled(node, quantity) if node else lambda slots: True


def _escaped(quantity: Quantity, stated: Any, slots: Slots) -> list[Caution]:
    """The limits apply in order, so a later one may allow what an earlier one does not."""
    value, governing, rank = stated, None, ranking(quantity.type)
    for line in quantity.lines:
        if line.role not in ("at most", "at least") or _runnable(line.condition, quantity)(slots) is not True:
            continue
        if type(limit := _runnable(line.formula, quantity)(slots)) is Unknown:
            continue
        low, high = (value, limit) if line.role == "at least" else (limit, value)
        if exceeds(rank(slots, high), rank(slots, low)):
            value, governing = limit, line
    if governing is None:
        return []
    if isinstance(value, str):
        return [Caution(governing, value)] if value != stated else []
    return [Caution(governing, value)] if exceeds(abs(value - stated), _ROUNDING * abs(value)) else []


def may_caution(evaluation: Evaluation, name: str) -> bool:
    description = evaluation.description
    return name in description.stated or name in description.reported or _warns(evaluation[name].quantity)


@lru_cache(maxsize=10_000)
def _warns(quantity: Quantity) -> bool:
    return any(line.role == "warn" for line in quantity.lines)


def cautions(evaluation: Evaluation, name: str, given: tuple[Any, ...]) -> list[Caution]:
    """Of one value, named by its indexes and then any arguments."""
    entry = None if evaluation[name].quantity.parameters else evaluation.entry(name, given)
    carried = [Caution(None, text=text) for text in entry.warnings] if entry else []
    if name in evaluation.description.reported:
        from loadpath.evaluator.reported import disagreements

        carried += [Caution(None, text=text) for text in disagreements(evaluation, name)]
    return carried + _by_its_lines(evaluation, name, given, is_stated=entry is not None)


def _by_its_lines(
    evaluation: Evaluation, name: str, given: tuple[Any, ...], is_stated: bool
) -> list[Caution]:
    column = evaluation[name]
    quantity = column.quantity
    warnings = [n for n in quantity.lines if n.role == "warn" and (n.tests_stated or not is_stated)]
    if not warnings and not is_stated:
        return []
    slots = slots_for(quantity, evaluation, None, given)
    try:
        value = column.compute(given) if quantity.parameters else column[given]
        if type(value) is Unknown:
            return []
        raised = [Caution(line) for line in warnings if _runnable(line.condition, quantity)(slots) is True]
        return raised + (_escaped(quantity, value, slots) if is_stated else [])
    except RecursionError:
        return []


def may_change(evaluation: Evaluation, name: str, affected: frozenset[str]) -> bool:
    """Whether a quantity's cautions may differ among variations that reach only the `affected`."""
    rules = evaluation.rules
    quantity = rules.quantities[name]
    if name in affected or quantity.parameters or name in evaluation.description.reported:
        return True
    tests = (line.condition for line in quantity.lines if line.role == "warn" and line.condition)
    nodes = [node for test in tests for node in walk(test)]
    domains = {node.index if isinstance(node, Members) else node.type.domain for node in nodes}
    indexes = (rules.indexes[domain] for domain in domains if domain in rules.indexes)
    if any(index.parts or affected & {index.ordered_by, index.supplied_by} for index in indexes):
        return True
    return any(isinstance(node, Ref) and node.name in affected for node in nodes)


def doubtable(evaluation: Evaluation) -> list[str]:
    """The quantities that may have a caution, among those that have been read."""
    rules = evaluation.rules
    stated = (n for n, held in evaluation.description.stated.items() if held.may_warn or n in rules.limited)
    names = {*rules.warns, *stated, *evaluation.description.reported}
    return [name for name in names if evaluation.held(name) is not None]
