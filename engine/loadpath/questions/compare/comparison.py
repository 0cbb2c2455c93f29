"""Two evaluations compared: the values that changed, and the root causes of each."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from loadpath.building.addresses import Address
from loadpath.compiler.model import Quantity
from loadpath.compiler.outline import Basis
from loadpath.derivation.notices import (
    Notice,
    Notices,
    assumption_texts,
    assumptions_under,
    warning_texts,
    warnings_under,
)
from loadpath.derivation.values import applicable_checks, headline_results, requested
from loadpath.errors import LoadpathError
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import NOT_APPLICABLE, Unknown, Verdict
from loadpath.evaluator.trace import Trace
from loadpath.questions.compare.differences import Difference, same
from loadpath.questions.compare.effects import Effect, effects_on
from loadpath.questions.compare.levels import at_one_level, unlike_levels
from loadpath.questions.compare.mixtures import Mixtures

# Routes take a trace for each cause of each value, so a long list of changes goes without them.
_MOST_ROUTED = 12


class Change(NamedTuple):
    """`before` or `after` is None where that side has no such value at all."""

    address: Address
    quantity: Quantity
    before: Any
    after: Any
    effects: tuple[Effect, ...]


class Compared(NamedTuple):
    """`unknown` holds the values that were asked for, and that neither side can give.

    `values` holds both sides of all that was compared. `bases` names the loads that the sides hold at
    different levels, and `compared_as` what stands for each of those that was wanted.
    """

    before: Evaluation
    after: Evaluation
    differences: dict[str, Difference]
    changes: list[Change]
    unchanged: list[Address]
    unknown: list[Address]
    is_summary: bool
    values: dict[Address, tuple[Any, Any]]
    bases: dict[str, Basis]
    compared_as: dict[Address, Address]


def compare(before: Evaluation, after: Evaluation, names: Sequence[str] = ()) -> Compared:
    """With no `names`: the headline results, and the checks whose status changed."""
    sides = [before, after]
    if names:
        addresses = [address for name in names for address in _named(sides, name)]
    else:
        addresses = [address for side in sides for address in headline_results(side)]
    bases = unlike_levels(before, after)
    sides, stand_ins = at_one_level(sides, {a.name: bases[a.name] for a in addresses if a.name in bases})
    compared_as = {a: a._replace(name=stand_ins[a.name]) for a in addresses if a.name in stand_ins}
    addresses = [compared_as.get(address, address) for address in addresses]
    if not names:
        addresses = [address for address in addresses if address.name not in after.rules.checks]
        addresses += [address for side in sides for address in applicable_checks(side)]
    return _compared(sides, addresses, not names)._replace(bases=bases, compared_as=compared_as)


def as_held(comparison: Compared) -> Compared:
    """The loads that were named, each at its own edition's level."""
    named = [] if comparison.is_summary else list(comparison.compared_as)
    return _compared([comparison.before, comparison.after], named, is_summary=False)


def _compared(sides: list[Evaluation], addresses: list[Address], is_summary: bool) -> Compared:
    before, after = sides
    pairs = {address: (_value(before, address), _value(after, address)) for address in addresses}
    unknown = [] if is_summary else [a for a, pair in pairs.items() if not any(map(is_known, pair))]
    known = {address: pair for address, pair in pairs.items() if any(map(is_known, pair))}
    changed = {address: pair for address, pair in known.items() if not _alike(*pair, by_status=is_summary)}
    mixtures = Mixtures(before.description, after.description, (address.name for address in changed))
    traces, changes = [Trace(side).aside for side in sides], []
    routed = sum(all(map(is_known, pair)) for pair in changed.values()) <= _MOST_ROUTED
    for address, (old, new) in changed.items():
        effects = (
            effects_on(address, new, mixtures, traces, routed) if is_known(old) and is_known(new) else ()
        )
        changes.append(
            Change(address, (before if new is None else after)[address.name].quantity, old, new, effects)
        )
    unchanged = [address for address in known if address not in changed]
    return Compared(
        before, after, mixtures.differences, changes, unchanged, unknown, is_summary, pairs, {}, {}
    )


def notices_of(comparison: Compared) -> Notices:
    """What either side says of the values that were compared."""
    compared = [*(change.address for change in comparison.changes), *comparison.unchanged]
    warnings, assumptions = list[Notice](), dict[tuple[str, str], Notice]()
    for side in (comparison.after, comparison.before):
        trace, own = Trace(side), [address for address in compared if _value(side, address) is not None]
        # One warning is cited differently by two editions, and is said once.
        warnings += [w for w in warnings_under(trace, own) if all(w[:2] != said[:2] for said in warnings)]
        for notice in assumptions_under(trace, own):
            said = assumptions.get(key := (notice.addresses[0].name, notice.text), notice)
            assumptions[key] = said._replace(addresses=(*said.addresses, *notice.addresses))
    return Notices(warning_texts(warnings), assumption_texts(assumptions.values()))


def is_known(value: Any) -> bool:
    return value is not None and not isinstance(value, Unknown)


def is_complete(comparison: Compared) -> bool:
    """False if a value is missing or out of scope on either side."""
    values = (value for change in comparison.changes for value in (change.before, change.after))
    return not comparison.unknown and all(
        not isinstance(v, Unknown) or v.status == NOT_APPLICABLE for v in values
    )


def _named(sides: Iterable[Evaluation], name: str) -> list[Address]:
    """A name need make sense on only one side."""
    found, failures = [], []
    for side in sides:
        try:
            found += requested(side, [name])
        except LoadpathError as failure:
            failures.append(failure)
    if not found:
        raise failures[0]
    return found


def _value(side: Evaluation, address: Address) -> Any:
    quantity = side.rules.quantities.get(address.name)
    if quantity is None or len(quantity.indexes) != len(address.key):
        return None
    members = zip(quantity.indexes, address.key, strict=True)
    return side.value(address) if all(side.description.has_member(index, m) for index, m in members) else None


def _alike(old: Any, new: Any, by_status: bool) -> bool:
    if by_status and isinstance(old, Verdict) and isinstance(new, Verdict):
        return old.passed == new.passed
    return is_known(old) and is_known(new) and same(old, new)
