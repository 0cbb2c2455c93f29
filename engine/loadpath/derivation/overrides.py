"""A value that is stated in place of its rule, and the other stated values that it hides."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from loadpath.building.addresses import Address
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.trace import Trace

# Within this, a stated value is its rule's own, rounded.
_AGREEMENT = 0.02


def hidden_by(trace: Trace, roots: Sequence[Address]) -> dict[Address, list[Address]]:
    """For each override beneath `roots`, the stated values that its rule would read and the roots do not.

    A value that serves something else as well, such as a level's elevation, counts only where the rule
    can be worked out and disagrees with the override.
    """
    evaluation, roots = trace.evaluation, trace.worked_out(roots)
    rules, stated = evaluation.rules, evaluation.description.stated
    found: dict[Address, list[Address]] = {}
    stated_beneath = cache(partial(_stated_beneath, evaluation=evaluation))

    @cache
    def shown() -> list[str]:
        from loadpath.derivation.usage import worked_results

        return worked_results(evaluation)

    @cache
    def serving(name: str) -> set[str]:
        from loadpath.derivation.usage import feeding

        return feeding(evaluation, shown(), without=name)

    def hides(address: Address) -> bool:
        name = address.name
        if not evaluation.entry(name, address.key) or not stated_beneath(name):
            return False
        if trace.step(address).kind != "given":
            return False
        own = trace.aside.evaluation[name].compute(address.key)
        elsewhere = () if _disagrees(own, evaluation.value(address)) else serving(name)
        if suspects := stated_beneath(name).difference(elsewhere):
            beneath = trace.aside.steps(trace.aside.by_its_rule(address).uses, rules.downstream(suspects))
            found[address] = [s.address for s in beneath if s.entry and s.address.name in suspects]
        return bool(found.get(address))

    names = (name for name in stated if rules.quantities[name].kind in ("rule", "table"))
    hiding = [step.address for step in trace.among(roots, names, hides)]
    hidden = {each for address in hiding for each in found[address]}
    read = {step.address for step in trace.among(roots, {each.name for each in hidden}, hidden.__contains__)}
    unread = {address: [each for each in found[address] if each not in read] for address in hiding}
    return {address: hidden for address, hidden in unread.items() if hidden}


def _stated_beneath(name: str, evaluation: Evaluation) -> set[str]:
    rules = evaluation.rules
    return set(rules.upstream(rules.uses[name]).intersection(evaluation.description.stated)) - {name}


def _disagrees(own: Any, stated: Any) -> bool:
    if isinstance(own, float) and isinstance(stated, float):
        return abs(own - stated) > _AGREEMENT * abs(own)
    return not isinstance(own, Unknown) and own != stated
