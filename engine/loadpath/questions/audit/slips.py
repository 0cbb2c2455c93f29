"""The simple slips that one step allows. They come from its rule alone, so any rule file has them."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import Any, NamedTuple

from loadpath.authoring.catalogue import line_text
from loadpath.building.addresses import Address
from loadpath.compiler.expressions import Literal
from loadpath.compiler.model import Line, Quantity
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.trace import Step
from loadpath.questions.audit.formula_errors import SUBJECT, formula_errors, other_rows, other_terms
from loadpath.questions.audit.verdicts import stating
from loadpath.units.names import UNITS, metric

_MOST_ALTERNATIVES = 40


class Slip(NamedTuple):
    """`wording` has a place for `subject`, so that slips alike can be told as one.

    The step takes another `rule`, or else is given `value`, which may be that of a `source`.
    A slip `in_table` is one and the same in every quantity that is read from that table.
    """

    wording: str
    subject: str
    rule: Quantity | None = None
    value: Any = None
    source: Address | None = None
    in_table: bool = False

    def made(self, address: Address, evaluation: Evaluation) -> Evaluation:
        if self.rule:
            return evaluation.varied(redefined=[self.rule])
        return stating(evaluation, [(address, self.value)])


def wrong_choices(step: Step, evaluation: Evaluation) -> Iterator[Slip]:
    """The wrong limit, member, case or row: the commonest slips, the likelier first."""
    yield from _limits_left_out(step)
    yield from _other_members(step, evaluation) if _can_be_stated(step) else ()
    yield from _other_cases(step)
    yield from (Slip(*slip, in_table=True) for slip in formula_errors(step, other_rows))


def other_choices(step: Step) -> Iterator[Slip]:
    for value in step.quantity.type.choices[:_MOST_ALTERNATIVES] if _can_be_stated(step) else ():
        yield Slip(f"it was taken as {SUBJECT}", value, value=value)


def elections(claim: Address, evaluation: Evaluation) -> Iterator[tuple[Address, Slip]]:
    """Each option that the claim rests on and the building leaves unstated, taken each other way."""
    rules = evaluation.rules
    members = dict(zip(rules.quantities[claim.name].indexes, claim.key, strict=True))
    options = (rules.quantities[name] for name in sorted(rules.upstream([claim.name]) - {claim.name}))
    for option in options:
        if not option.election or evaluation.description.mentions(option.name):
            continue
        keys = (
            [members[i]] if i in members else evaluation.description.members_of(i) for i in option.indexes
        )
        for at in (Address(option.name, key) for key in islice(product(*keys), _MOST_ALTERNATIVES)):
            for value in option.type.choices or (True, False):
                if value != evaluation.value(at):
                    typed = str(value).lower() if isinstance(value, bool) else value
                    wording = f"the option {SUBJECT} was taken, which the building does not state"
                    yield at, Slip(wording, f"{option.name} = {typed}", value=value)


def wrong_sums(step: Step) -> Iterator[Slip]:
    """Slips of arithmetic, and of units."""
    yield from (Slip(*slip) for slip in formula_errors(step, other_terms))
    if _can_be_stated(step) and isinstance(step.value, float) and step.quantity.type.shown_unit.text:
        yield from _feet_and_inches(step)
        yield from _powers_of_ten(step, [3])


def _can_be_stated(step: Step) -> bool:
    return not step.address.arguments and step.quantity.kind != "check" and not step.quantity.internal


def _clause(line: Line) -> str:
    return "; ".join(line.citation.clauses)


def _limits_left_out(step: Step) -> Iterator[Slip]:
    if step.governing and (limit := step.governing.line).role in ("at most", "at least"):
        kind = "cap" if limit.role == "at most" else "lower limit"
        lines = tuple(line for line in step.quantity.lines if line is not limit)
        yield Slip(
            f"the {kind} of {SUBJECT} was left out", _clause(limit), step.quantity.replaced(lines=lines)
        )


def _other_cases(step: Step) -> Iterator[Slip]:
    """Another case, with its limits and without; or a limit that was taken for the value."""
    if step.entry or not step.governing or not step.governing.line.formula:
        return
    lines, governing = step.quantity.lines, step.governing.line
    limits = tuple(line for line in lines if line.role in ("at most", "at least"))
    taken = next((n.line for n in step.lines if n.line.role == "case" and n.formula), governing)
    for line in lines:
        if line.hidden or not line.formula or line in (taken, governing) or line.role == "requirement":
            continue
        right = taken if line.role == "case" else governing
        if line.citation.document and _clause(line) != _clause(right):
            subject, wording = _clause(line), f"{SUBJECT} was used where {_clause(right)} applies"
        elif isinstance(line.formula, Literal) and line.formula.value == 0 and isinstance(step.value, float):
            subject, wording = "", "the value was taken as zero"
        else:
            subject, wording = line_text(line, step.quantity), f"the line '{SUBJECT}' was used"
        case = line._replace(role="case", condition=None)
        for kept in dict.fromkeys([limits if line.role == "case" else (), ()]):
            yield Slip(wording, subject, step.quantity.replaced(lines=(case, *kept)))


def _other_members(step: Step, evaluation: Evaluation) -> Iterator[Slip]:
    key = step.address.key
    for position, index in enumerate(evaluation.rules.indexes[n] for n in step.quantity.indexes):
        if index.kind == "choice":
            others = [member for member in index.members if member != key[position]]
            pair = len(others) == 1
            wording = (
                f"the other {index.name}'s value, {SUBJECT}, was used"
                if pair
                else f"{SUBJECT} was used in its place"
            )
        elif index.ordered_by:
            sides = (evaluation.members(index.name, side, key[position]) for side in ("above", "below"))
            others = [side[0] for side in sides if isinstance(side, tuple) and side]
            wording = f"a neighboring {index.name}'s value, {SUBJECT}, was used"
        else:
            continue
        yield from _values_of(others, position, wording, step, evaluation)


def fellow_members(step: Step, evaluation: Evaluation) -> Iterator[Slip]:
    """Listed members that have no order: any one may have been taken for another."""
    indexes = [evaluation.rules.indexes[name] for name in step.quantity.indexes]
    for position, index in enumerate(indexes if _can_be_stated(step) else ()):
        if index.kind == "entity" and not index.ordered_by:
            members = evaluation.description.members_of(index.name)
            others = [member for member in members if not evaluation.is_part(index.name, member)]
            yield from _values_of(others, position, f"{SUBJECT} was used in its place", step, evaluation)


def _values_of(
    members: Sequence[str], position: int, wording: str, step: Step, evaluation: Evaluation
) -> Iterator[Slip]:
    name, key = step.address.name, step.address.key
    for member in members[:_MOST_ALTERNATIVES]:
        address = Address(name, (*key[:position], member, *key[position + 1 :]))
        if not isinstance(value := evaluation.value(address), Unknown):
            yield Slip(wording, str(address), value=value, source=address)


def extra_terms(step: Step, evaluation: Evaluation) -> Iterator[Slip]:
    """A like quantity of the same module, added once or twice where it does not belong."""
    own, members = step.quantity, dict(zip(step.quantity.indexes, step.address.key, strict=True))
    rules = evaluation.rules
    for name in (name for name in rules.quantities if name.startswith(f"{own.scope}.")):
        other = rules.quantities[name]
        is_alike = other.type == own.type and own.type.shown_unit.text and set(other.indexes) <= set(members)
        if (
            is_alike
            and other.kind == "rule"
            and not other.parameters
            and name not in rules.downstream([own.name])
        ):
            address = Address(name, tuple(members[index] for index in other.indexes))
            if isinstance(extra := evaluation.value(address), float) and isinstance(step.value, float):
                for times, words in ((1, "added"), (2, "added twice")):
                    yield Slip(
                        f"{SUBJECT} was {words}",
                        str(address),
                        value=step.value + times * extra,
                        source=address,
                    )


def _feet_and_inches(step: Step) -> Iterator[Slip]:
    inches = UNITS["ft"].size / UNITS["in"].size
    for factor in (inches, inches**2, inches**3):
        yield from _mixed_up(f"feet and inches (a factor of {factor:,.0f})", factor, step)


def miscopied(step: Step) -> Iterator[Slip]:
    """Slips in writing a figure down, so not for a step that the author skipped."""
    if not _can_be_stated(step) or not isinstance(step.value, float):
        return
    yield Slip("the sign was reversed", "", value=-step.value)
    yield from _powers_of_ten(step, [1, 2, 3, 6])
    if (unit := step.quantity.type.shown_unit).text:
        yield from _mixed_up(f"{unit.text} and {metric(unit).text}", unit.size / metric(unit).size, step)


def _powers_of_ten(step: Step, powers: Sequence[int]) -> Iterator[Slip]:
    for power in powers:
        for factor, way in ((10.0**power, "large"), (10.0**-power, "small")):
            wording = f"a power of ten slipped: it is {SUBJECT} times too {way}"
            yield Slip(wording, f"{10**power:,}", value=step.value * factor)


def _mixed_up(units: str, factor: float, step: Step) -> Iterator[Slip]:
    return (Slip(f"{SUBJECT} were mixed up", units, value=step.value * f) for f in (factor, 1 / factor))
