"""The closures by which a rule reads another quantity."""

import operator
from functools import cache
from typing import Any

from loadpath.building.addresses import Address
from loadpath.compiler import expressions as tree
from loadpath.evaluator.closures import Run
from loadpath.evaluator.outcomes import Unknown, unknown_among
from loadpath.evaluator.record import NO_PARTS, Evaluated, Slots


@cache  # many rules read a quantity in the same way
def own_indexes(name: str, *places: int) -> Run:
    """Most references only pass on the rule's own indexes, and these closures are the hottest path."""
    if not places:
        return lambda slots: slots[0][name][()]
    if len(places) == 1:
        place = places[0]
        return lambda slots: slots[0][name][slots[place],]
    key_of = operator.itemgetter(*places)
    return lambda slots: slots[0][name][key_of(slots)]


def any_indexes(name: str, indexes: list[Run]) -> Run:
    if len(indexes) == 1:
        only = indexes[0]
        return lambda slots: member if type(member := only(slots)) is Unknown else slots[0][name][member,]

    def read(slots: Slots) -> Any:
        key: tuple[Any, ...] = ()
        is_known = True
        for index in indexes:
            key += (member := index(slots),)
            if type(member) is Unknown:
                is_known = False
        return slots[0][name][key] if is_known else unknown_among(key)

    return read


def function_call(name: str, indexes: list[Run], arguments: list[Run]) -> Run:
    runs, count = indexes + arguments, len(indexes)

    def call(slots: Slots) -> Any:
        given: tuple[Any, ...] = ()
        for each in runs:
            given += (each(slots),)
        unknown = unknown_among(given[:count]) if count else None
        return slots[0][name].compute(given) if unknown is None else unknown

    return call


def logged_read(node: tree.Ref, places: list[int], loops: bool) -> Run:
    """Only in a rule that `loops` do the slots change, so that the log needs a copy."""
    name = node.name

    def read(slots: Slots) -> Any:
        key: tuple[Any, ...] = ()
        for place in places:
            key += (slots[place],)
        value = slots[0][name][key]
        address = tuple.__new__(Address, (name, key, ()))  # in half the time of Address()
        slots[1].parts.append(Evaluated(node, value, NO_PARTS, slots.copy() if loops else slots, address))
        return value

    return read
