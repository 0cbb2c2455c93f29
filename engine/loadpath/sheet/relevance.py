"""Which of the steps beneath a result deserve a place on a sheet, and which can stand for others."""

from collections.abc import Hashable, Iterator, Sequence

from loadpath.building.addresses import Address
from loadpath.compiler import expressions as tree
from loadpath.derivation.working import telling_lines
from loadpath.evaluator.outcomes import Unknown, Verdict
from loadpath.evaluator.record import Evaluated
from loadpath.evaluator.trace import Step, addresses_in, winning_term
from loadpath.sheet.context import Context, by_name

# On an abridged sheet, how many steps of plain statics may lie between a result and a step that is worked.
_MOST_STATICS = 2
# How far beneath a check its demands are looked for.
_DEMANDS = 4


def worked_parts(step: Step) -> list[Evaluated]:
    """The formulas and conditions that the sheet shows of a step."""
    return [part for line in telling_lines(step) for part in (line.formula, line.condition) if part]


def beneath(worked: Evaluated) -> list[Evaluated]:
    """It, and all of its parts. A selection's trials are of other buildings, and are left out."""
    found, waiting = [], [worked]
    while waiting:
        found.append(worked := waiting.pop())
        if worked.parts and type(worked.node) is not tree.Selection:
            waiting += worked.parts[::-1]
    return found


def read_by(step: Step) -> list[Address]:
    parts = () if isinstance(step.value, Unknown) else worked_parts(step)
    return list(dict.fromkeys(address for part in parts for address in addresses_in(part)))


def _winning(worked: Evaluated) -> Evaluated | None:
    """Of a max or min, over members or of its arguments, the side that won."""
    if isinstance(worked.node, tree.Call) and worked.node.function in ("max", "min"):
        return next((part for part in worked.parts if part.value == worked.value), None)
    best = winning_term(worked)
    return None if best is None else worked.terms[best][1]


def winners(step: Step) -> set[Address]:
    """What was read by the winning side of each max or min."""
    inner = (worked for part in worked_parts(step) for worked in beneath(part) if worked.parts)
    return {address for worked in inner if (won := _winning(worked)) for address in _deciding(won)}


def deciding(step: Step) -> list[Address]:
    """What the result is made of: not its conditions, a limit that was idle, or the side that lost."""
    lines = [] if isinstance(step.value, Unknown) else telling_lines(step)
    is_check = isinstance(step.value, Verdict)
    formulas = (line.formula for line in lines if line.formula and (line.governs or is_check))
    return list(dict.fromkeys(address for formula in formulas for address in _deciding(formula)))


def _deciding(formula: Evaluated) -> Iterator[Address]:
    waiting = [formula]
    while waiting:
        worked = waiting.pop()
        if worked.address:
            yield worked.address
        if not worked.parts or isinstance(worked.node, tree.Selection):
            continue
        if won := _winning(worked):
            waiting.append(won)
        elif isinstance(worked.node, tree.Aggregate):
            waiting += [part for part in worked.parts[::-1] if part.node is worked.node.body]
        else:
            waiting += worked.parts[::-1]


def is_analysis(step: Step) -> bool:
    """Whether it is what a solver gave, or a figure that is read from that."""
    formula = _formula(step)
    is_read = isinstance(formula, tree.Call) and formula.function == "read"
    return is_read or step.quantity.type.kind == "analysis" or isinstance(formula, tree.Solver)


def is_minor(context: Context, step: Step, above: Sequence[Step]) -> bool:
    """Whether an abridged sheet leaves it out. `above` are the steps that lead to it, from a result down."""
    if type(step.value) is not float or step.value == 0:
        return True
    between = {other.value for other in above[1:] if type(other.value) is float} - {step.value}
    if len(between) >= context.depths.get(above[0].address.name, len(above)):
        return True
    if any(member in context.spellings for member in step.address.key) and _is_looked_up(step):
        return True  # a factor, which the case's own name gives
    if step.address.arguments and any(other.kind == "default" for other in above):
        return True  # a trial behind a size that was chosen
    return _is_statics(step) and sum(map(_is_statics, above[1:])) >= _MOST_STATICS


def _is_looked_up(step: Step) -> bool:
    formula = _formula(step)
    if isinstance(formula, tree.Ref):
        return step.trace.evaluation.rules.quantities[formula.name].kind == "table"
    return step.kind == "table"


def _is_statics(step: Step) -> bool:
    return not step.citation.document and step.citation.clauses[:1] == ("Statics",)


def is_foreign(context: Context, step: Step) -> bool:
    """Whether a member's sheet takes it as given: it is another member's, or another standard's result."""
    if not context.subject or step.address.arguments or is_entry(step):
        return False
    if members := [pair for pair in context.case(step.address) if context.is_entity(pair[0])]:
        return context.subject.isdisjoint(members)
    is_shown = any(step.quantity.scope in chapter.covers for chapter in context.rules.chapters)
    return is_shown and step.quantity.standard not in context.standards


def is_silent(context: Context, step: Step) -> bool:
    """Inputs and plain defaults stand at the front. Bookkeeping, such as the level below, is left out."""
    if step.kind == "input" or isinstance(step.value, Unknown):
        return True
    if is_built_text(step):
        return True
    if is_analysis(step) and step.quantity.type.kind != "number":
        return True
    if step.kind == "default":
        return isinstance(_formula(step), tree.Literal)
    if step.kind == "given":
        return any(map(context.is_ordered, step.quantity.indexes))
    kind = step.quantity.type.element or step.quantity.type
    is_pointer = kind.kind == "member" and context.is_entity(kind.domain)
    is_list = step.quantity.type.kind == "list"
    is_bookkeeping = is_list or ((is_pointer or kind.kind == "boolean") and not step.citation.document)
    return is_bookkeeping and not context.in_full


def is_built_text(step: Step) -> bool:
    """A text that a rule puts together speaks for itself, and needs no working."""
    formula = _formula(step)
    return isinstance(formula, tree.Call) and formula.function in ("join", "sum_text")


def passes_on(context: Context, step: Step) -> bool:
    """Whether it only repeats another value: as a default, or under the same symbol."""
    formula = _formula(step)
    if step.quantity.hidden or not isinstance(formula, tree.Ref) or formula.arguments:
        return step.quantity.hidden
    is_namesake = context.rules.quantities[formula.name].symbol == step.quantity.symbol
    return step.kind == "default" or (is_namesake and len(step.lines) == 1)


def _formula(step: Step) -> tree.Expr | None:
    return line.formula if (line := step.line) else None


def is_entry(step: Step) -> bool:
    """A cell of a catalogue, or of a table that is read by its own indexes alone."""
    formula = _formula(step) if step.kind == "table" and not step.address.arguments else None
    return isinstance(formula, tree.Lookup) and all(isinstance(key, tree.Variable) for key in formula.keys)


def pattern(step: Step) -> Hashable:
    """What two steps share if one can stand as the example for the other: the lines that applied."""
    value = step.value
    if isinstance(value, Unknown):
        return step.address.name, value.status, value.citation, value.reason
    applied = tuple([line.line.source for line in step.lines if line.formula])
    return step.address.name, step.kind, applied, bool(step.warnings)


def critical(checks: Sequence[Step]) -> dict[Address, float]:
    """What decides the worst case of each check, with how near to failing that case is."""
    found: dict[Address, float] = {}
    for worst in sorted((max(held, key=severity) for held in by_name(checks).values()), key=severity):
        steps = [worst]
        for _ in range(_DEMANDS):
            steps = [worst.trace.step(address) for address in {a for step in steps for a in deciding(step)}]
            found |= {step.address: severity(worst) for step in steps}
    return found


def severity(step: Step) -> float:
    if not isinstance(step.value, Verdict):
        return 0.0
    return float(step.value.ratio or 0.0) + (0.0 if step.value.passed else 1e9)
