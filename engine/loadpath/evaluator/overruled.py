"""The later cases whose conditions also hold, and that an earlier case overrules."""

from loadpath.compiler.model import Line
from loadpath.evaluator.formulas import compiled
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.record import Log, slots_for
from loadpath.evaluator.trace import EvaluatedLine, Step


def overruled(step: Step) -> list[EvaluatedLine]:
    """They are tested apart, so that what they look at counts as no read, assumption or use."""
    taken = next((n.line for n in step.lines if n.line.role == "case" and n.formula), None)
    cases = [line for line in step.quantity.lines if line.role == "case" and not line.hidden]
    if taken not in cases or isinstance(step.value, Unknown):
        return []
    return [found for line in cases[cases.index(taken) + 1 :] if (found := _tested(line, step))]


def _tested(line: Line, step: Step) -> EvaluatedLine | None:
    if line.condition is None:
        return None
    log, (_, key, arguments) = Log({}), step.address
    test = compiled(line.condition, step.quantity, traced=True)
    try:
        holds = test(slots_for(step.quantity, step.trace.aside.evaluation, log, (*key, *arguments)))
    except RecursionError:
        return None
    return EvaluatedLine(line, log.parts[-1], None, False) if holds is True else None
