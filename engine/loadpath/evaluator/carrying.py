"""An evaluation of a file that is being edited: it takes over the values that an edit did not reach.

`Evaluation.varied` goes by what the rules may read, which for one input is a third of them. This goes by
the quantities that each one did read, in this building.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from loadpath.building.description import Description, Key, Pattern
from loadpath.compiler.expressions import Selection, walk
from loadpath.compiler.model import Rules
from loadpath.evaluator.evaluation import Column, Evaluation
from loadpath.evaluator.ordering import Order
from loadpath.evaluator.outcomes import Unknown


class _Reader(Evaluation):
    """What one quantity's rule runs in. Its keys are the quantities that it, or a trial of its, has read.

    It has `also` read the orders of some indexes, and whatever the values that were taken over rest on.
    """

    def __init__(self, source: Evaluation) -> None:
        super().__init__(source.description)
        self._source, self.also = source, set[str]()

    def __missing__(self, name: str) -> Column:
        return self.setdefault(name, self._source[name])

    def held(self, name: str) -> Column | None:
        return self._source.held(name)

    def order(self, name: str) -> Order | Unknown:
        self.also.add(name)
        return self._source.order(name)


class Carrying(Evaluation):
    """It has a reader for each quantity, and one under an index's name for the order of its members."""

    def __init__(self, description: Description, earlier: "Carrying | None" = None) -> None:
        super().__init__(description)
        self._readers: dict[str, _Reader] = {}
        self._searches, self._tried = _selections(self.rules)
        if earlier is not None and _has_same_members(description, earlier.description):
            self._take_over(earlier)

    def _reader(self, name: str) -> _Reader:
        if name not in self._readers:
            self._readers.setdefault(name, _Reader(self))
        return self._readers[name]

    def __missing__(self, name: str) -> Column:
        return self.setdefault(name, Column(self.rules.quantities[name], self._reader(name)))

    def order(self, name: str) -> Order | Unknown:
        if name not in self._orders:
            self._orders[name] = self._reader(name)._order(self.rules.indexes[name])
        return self._orders[name]

    def is_read_by(self, name: str, user: str) -> bool:
        """For any member, in what has been worked out so far."""
        reader = self._readers.get(user)
        return reader is not None and (name in reader or name in reader.also)

    def _take_over(self, earlier: "Carrying") -> None:
        # Another thread may still be at work there. So the values are copied in one step, and what was
        # read for them afterward.
        orders = earlier._orders.copy()
        values: dict[str, dict[Key, Any]] = dict(zip(earlier, map(dict, earlier.values()), strict=True))
        reads = {name: reader.also.union(reader) for name, reader in earlier._readers.copy().items()}
        touched = _touched(earlier.description, self.description)
        if touched & self._tried:  # a trial works these out afresh, out of the reader's sight
            touched |= self._searches
        for name in reads.keys() - _reached(touched, reads):
            if name in values:
                self[name].update(values[name])
            elif name in orders:
                self._orders[name] = orders[name]
            self._reader(name).also = reads[name]


def _has_same_members(new: Description, old: Description) -> bool:
    return (new.rules is old.rules and new.withheld == old.withheld) and all(
        new.members_of(index) == old.members_of(index) for index in new.rules.indexes
    )


def _stated(description: Description, name: str) -> list[tuple[Pattern, Any]]:
    stated = description.stated.get(name)
    return [(pattern, entry.value) for pattern, entry in stated.items()] if stated else []


def _touched(old: Description, new: Description) -> set[str]:
    """The quantities that see an edit for themselves, and not by reading another's value."""
    rules, touched = new.rules, set[str]()
    for name in old.stated.keys() | new.stated.keys():
        if old.stated.get(name) is new.stated.get(name):
            continue
        if (before := _stated(old, name)) != (after := _stated(new, name)):
            touched.add(name)
            if dict(before).keys() != dict(after).keys():  # a rule may ask only whether it is given
                touched.update(rules.users.get(name, ()))
    return touched


@lru_cache(maxsize=4)
def _selections(rules: Rules) -> tuple[frozenset[str], frozenset[str]]:
    """The quantities that try candidates, and all that may follow from a candidate."""
    found = [
        (quantity.name, node.target.name)
        for quantity in rules.quantities.values()
        for line in quantity.lines
        for part in filter(None, (line.condition, line.formula))
        for node in walk(part)
        if isinstance(node, Selection)
    ]
    return frozenset(name for name, _ in found), rules.downstream(target for _, target in found)


def _reached(touched: Iterable[str], reads: dict[str, set[str]]) -> set[str]:
    readers = defaultdict(list)
    for name, read in reads.items():
        for each in read:
            readers[each].append(name)
    reached = set(waiting := list(touched))
    for name in waiting:
        waiting += (new := [reader for reader in readers[name] if reader not in reached])
        reached.update(new)
    return reached
