"""Where the value in force is not the one that an imported file reports."""

from collections.abc import Iterator

from loadpath.building.addresses import Address
from loadpath.building.description import agrees
from loadpath.building.reported import Reported
from loadpath.evaluator.arithmetic import one_at_a_time
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown
from loadpath.units.printing import figure

# The other program rounds its inputs as well as its results.
_ROUNDING = 0.005


def disagreements(evaluation: Evaluation, name: str) -> Iterator[str]:
    for reported in evaluation.description.reported.get(name, ()):
        if _differs(evaluation, reported) and not _is_explained(evaluation, reported):
            value = evaluation.value(Address(reported.name))
            unit = evaluation.rules.quantities[reported.name].type.shown_unit
            used = (
                f"{figure(value / unit.size, 4)} {unit.text}".strip() if type(value) is float else str(value)
            )
            yield reported.text.replace("$reported", reported.entry.as_typed).replace("$used", used)


def _differs(evaluation: Evaluation, reported: Reported) -> bool:
    ours, theirs = evaluation.value(Address(reported.name)), reported.entry.value
    one_at_a_time(ours)
    if isinstance(ours, Unknown):
        return False
    if type(ours) is float and type(theirs) is float:
        return abs(ours - theirs) > reported.within + _ROUNDING * abs(theirs)
    return bool(ours != theirs)


def _is_explained(evaluation: Evaluation, reported: Reported) -> bool:
    """A result of other inputs is bound to differ, and so is one that follows from a result that does."""
    if evaluation.entry(reported.name, ()):
        return reported.entry.value is None
    one_at_a_time(*(evaluation.value(Address(name)) for name, _ in reported.inputs))
    if not all(agrees(evaluation.value(Address(name)), value) for name, value in reported.inputs):
        return True
    if isinstance(reported.entry.value, str):  # a change of category is worth its own warning
        return False
    beneath = evaluation.rules.upstream([reported.name]) - {reported.name}
    others = (other for name in beneath for other in evaluation.description.reported.get(name, ()))
    return any(other.inputs and _differs(evaluation, other) for other in others)
