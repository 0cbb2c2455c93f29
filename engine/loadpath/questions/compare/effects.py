"""One value's change, shared among its causes and their routes."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from loadpath.building.addresses import Address
from loadpath.derivation.values import number
from loadpath.evaluator.trace import Trace
from loadpath.questions.compare.differences import same
from loadpath.questions.compare.mixtures import Mixtures
from loadpath.questions.compare.paths import on_the_paths
from loadpath.questions.compare.routes import route_ends, with_routes
from loadpath.questions.compare.shapley import shares


class Effect(NamedTuple):
    """What one cause, or one route of a cause, does to a value.

    The `amount`s (in base units) add up to the change, and the `factor`s multiply to its ratio. Either
    is None where it has no meaning. A route is named for the values at its `ends`.
    """

    name: str
    amount: float | None
    factor: float | None
    routes: tuple["Effect", ...] = ()
    ends: tuple[Address, ...] = ()


def effects_on(
    address: Address, after: Any, mixtures: Mixtures, sides: list[Trace], routed: bool
) -> tuple[Effect, ...]:
    def matters(cause: str) -> bool:
        alone, without = result(frozenset([cause])), result(suspects - {cause})
        return not (same(alone, result(frozenset())) and same(without, after))

    suspects, result = on_the_paths(address, mixtures, sides)
    causes = frozenset(filter(matters, suspects))
    tried = {causes}

    def noted(switched: frozenset[str]) -> Any:
        tried.add(switched)
        return result(switched)

    shared = _shared_out(causes, noted)
    # A difference that matters at neither end may still matter on the way.
    pairs = ((result(some), result(some | (suspects - causes))) for some in tried)
    if not (same(result(causes), after) and all(None in pair or same(*pair) for pair in pairs)):
        causes, shared = suspects, _shared_out(suspects, result)
    effects = []
    for effect in shared:
        if (
            routed
            and effect.amount
            and effect.name in causes
            and mixtures.differences[effect.name].kind != "members"
        ):
            effect = effect._replace(
                routes=_routes(address, effect, mixtures.reaching(address.name), mixtures)
            )
        effects.append(effect)
    return tuple(effects)


def _shared_out(causes: frozenset[str], result: Callable[[frozenset[str]], Any]) -> list[Effect]:
    """The largest effect first. Causes that can be switched only together are one cause."""
    start, end = number(result(frozenset())), number(result(causes))
    if start is None or end is None:
        return [Effect(cause, None, None) for cause in sorted(causes)]

    def logarithm(switched: frozenset[str]) -> float | None:
        value = number(result(switched))
        return math.log(value / start) if value and start and value / start > 0 else None

    amounts = shares(list(causes), lambda switched: number(result(switched)))
    if amounts is None:
        return [Effect(" and ".join(sorted(causes)), end - start, end / start if start else None)]
    logarithms = shares(list(causes), logarithm) or {}
    felt = (cause for cause in sorted(causes) if abs(amounts[cause]) > 1e-11 * max(abs(start), abs(end)))
    effects = [Effect(c, amounts[c], math.exp(logarithms[c]) if logarithms else None) for c in felt]
    return sorted(effects, key=lambda effect: -abs(effect.amount or 0))


def _routes(
    address: Address, effect: Effect, causes: frozenset[str], mixtures: Mixtures
) -> tuple[Effect, ...]:
    """Shared out with every other cause switched, then scaled to the cause's own effect."""
    if mixtures.value(address, causes - {effect.name}) is None:
        return ()
    sides = mixtures.evaluation(causes), mixtures.evaluation(causes - {effect.name})
    ends = route_ends(address, mixtures.differences[effect.name].names, *sides)
    # A route that is alike on both real sides exists only in the mixtures, and would mislead.
    for route in ends.values():
        if all(same(mixtures.value(end, frozenset()), mixtures.value(end, causes)) for end in route):
            return ()
    parts = _shared_out(frozenset(ends), cache(with_routes(address, ends, *sides))) if ends else []
    total = sum(part.amount or 0 for part in parts)
    if len(parts) < 2 or not total or effect.amount is None:
        return ()
    logarithm = sum(math.log(part.factor or 1) for part in parts)
    power = math.log(effect.factor) / logarithm if effect.factor and logarithm else None
    return tuple(
        Effect(
            ", ".join(dict.fromkeys(end.name for end in ends[part.name])),
            (part.amount or 0) * effect.amount / total,
            part.factor**power if part.factor and power else None,
            ends=tuple(ends[part.name]),
        )
        for part in parts
    )
