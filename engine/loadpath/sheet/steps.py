"""A step's result as a line on a sheet, and the pieces that its working is made of."""

from collections.abc import Sequence
from typing import Any

from loadpath.building.addresses import Address
from loadpath.compiler import expressions as tree
from loadpath.compiler.model import Quantity
from loadpath.compiler.notation import Piece, phrase
from loadpath.derivation.numbers import Number
from loadpath.derivation.working import reason_piece
from loadpath.document.math import COMMA, EQUALS, Math, fence, row, separated, word
from loadpath.document.model import Inline, Span, StepLine, Text
from loadpath.document.symbols import measure, symbol_of
from loadpath.evaluator.outcomes import Unknown, Verdict
from loadpath.evaluator.record import Evaluated
from loadpath.evaluator.trace import Step
from loadpath.sheet.context import Context, ratio_of, status_of, tag, worded
from loadpath.sheet.relevance import beneath
from loadpath.sheet.typesetting import Typesetter

_WIDEST_LEAD = 3.7
GAP = "\u00a0" * 3


def stated_line(context: Context, step: Step, *after: Inline, clause: str = "") -> StepLine:
    """The result, with no working."""
    if isinstance(step.value, Verdict | Unknown):
        return StepLine((), (*verdict_text(step.value), GAP, *after), clause)
    return defining(called(context, step), [strong(result_of(context, step))], (GAP, *after), clause)


def unknown_lines(context: Context, steps: Sequence[Step]) -> list[StepLine]:
    """Why these values of one quantity are missing or out of scope."""
    step = steps[0]
    reason = context.why_unknown((each.address, each.value) for each in steps)
    line = StepLine((), (tag(step.value.status), f" {reason}"), context.margin(step.citation)[0])
    refusal = step.governing.condition if step.governing and step.value.origin == step.address else None
    if refusal is None or steps[1:]:
        return [line]
    setter = Typesetter(context.rules, step.quantity, dict(references(refusal)), {}, context.spellings)
    return [line, StepLine((), because_of(setter, reason_piece(refusal, context.display).parts), aside=True)]


def entries_line(context: Context, steps: Sequence[Step]) -> StepLine:
    entries = (row(symbol_of(step.quantity), EQUALS, result_of(context, step)) for step in steps)
    clause, basis = context.margin(steps[0].citation)
    return StepLine(
        (), [item for entry in entries for item in (",\u2002", entry)][1:], clause, remark=basis and (basis,)
    )


def result_of(context: Context, step: Step) -> Math:
    item = context.item(step)
    return measure(item) if isinstance(item, Number) else word(item)


def verdict_text(value: Verdict | Unknown) -> Text:
    ratio = ratio_of(value) if isinstance(value, Verdict) else ""
    return (*(("ratio\u00a0", Span(ratio, "strong"), "\u00a0") if ratio else ()), tag(status_of(value)))


def value_of(context: Context, value: Any, quantity: Quantity, address: Address | None = None) -> Text:
    """Of a value that need not be the trace's own, such as what a wrong claim makes of it."""
    item = "not defined" if value is None else context.display.item(value, quantity.type, None, address)
    if context.brief or isinstance(item, Number):
        return (item,)
    return verdict_text(value) if isinstance(value, Verdict | Unknown) else (worded(item, quantity),)


def called(context: Context, step: Step) -> Math:
    """Its symbol, with any arguments."""
    pairs = zip(step.address.arguments, step.quantity.parameters, strict=True)
    items = [(context.display.item(value, kind), kind) for value, (_, kind) in pairs]
    arguments = [
        word(kind.worded(str(item))) if kind.kind == "choice" else measure(item) for item, kind in items
    ]
    return row(symbol_of(step.quantity), *([fence(separated(COMMA, arguments))] if arguments else []))


def strong(maths: Math) -> Math:
    return Math("strong", parts=(maths,))


def defining(symbol: Math, sides: Sequence[Math], after: Text, clause: str) -> StepLine:
    """A symbol that is too wide for the margin starts the line itself."""
    chain = row(*(part for side in sides for part in (EQUALS, side)))
    if symbol.width <= _WIDEST_LEAD:
        return StepLine((symbol,), (chain, *after), clause)
    return StepLine((), (row(symbol, chain), *after), clause)


def because_of(setter: Typesetter, facts: Sequence[Piece], others: str = "") -> Text:
    """`others` are the clauses of the earlier cases that these facts rule out."""
    said = [item for fact in facts for item in (" and ", fact)][1:]
    return tuple(setter.sentence(phrase("since ", *said, others and f", so not {others}"))) if said else ()


def references(worked: Evaluated) -> list[tuple[tree.Expr, Address]]:
    """The first value that each reference read."""
    firsts: dict[tree.Expr, Evaluated] = {}
    for inner in beneath(worked):
        firsts.setdefault(inner.node, inner)
    return [(node, address) for node, first in firsts.items() if (address := first.address)]
