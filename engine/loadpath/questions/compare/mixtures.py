"""Evaluations that lie between two others: the first, with some of its differences switched."""

from collections.abc import Iterable
from itertools import product
from typing import Any

from loadpath.building.addresses import Address
from loadpath.building.description import Description, Stated
from loadpath.compiler.model import Rules
from loadpath.evaluator.evaluation import Column, Evaluation
from loadpath.evaluator.outcomes import Unknown
from loadpath.questions.compare.differences import Difference, differences, entry_in


def joined(old: Rules, new: Rules) -> Rules:
    """The old rules, with whatever only the new ones have, and the dependencies of both."""
    added = {name: new.quantities[name] for name in new.quantities if name not in old.quantities}
    uses = {name: (*old.uses.get(name, ()), *new.uses.get(name, ())) for name in old.uses | new.uses}
    return old.replaced(
        quantities=old.quantities.replacing(added), uses=uses, indexes=new.indexes | old.indexes
    )


class Mixtures:
    """All the mixtures of two descriptions, as far as the quantities `targets` can tell them apart.

    With `among`, only the differences in those quantities count.
    """

    def __init__(
        self, before: Description, after: Description, targets: Iterable[str], among: Iterable[str] = ()
    ) -> None:
        self._before, self._after = before, after
        self._rules = joined(before.rules, after.rules)
        self.differences = differences(before, after, frozenset(among) or self._rules.upstream(targets))
        self._reaching: dict[str, frozenset[str]] = {}
        self._reach = {name: self._rules.downstream(found.names) for name, found in self.differences.items()}
        self._made: dict[frozenset[str], Evaluation] = {}
        self.columns: dict[tuple[str, frozenset[str]], Column] = {}

    def reaching(self, name: str) -> frozenset[str]:
        """The differences that the quantity may feel."""
        if name not in self._reaching:
            found = self.differences.items()
            felt = (cause for cause, one in found if one.kind == "members" or name in self._reach[cause])
            self._reaching[name] = frozenset(felt)
        return self._reaching[name]

    def reach(self, causes: Iterable[str]) -> frozenset[str]:
        """The quantities that may feel these differences."""
        return frozenset[str]().union(*(self._reach[cause] for cause in causes))

    def evaluation(self, switched: frozenset[str]) -> Evaluation:
        if switched not in self._made:
            self._made[switched] = _Mixture(
                self._description([self.differences[c] for c in switched]), self, switched
            )
        return self._made[switched]

    def value(self, address: Address, switched: frozenset[str]) -> Any:
        """None where the mixture has no value."""
        try:
            value = self.evaluation(switched).value(address)
        except (KeyError, ValueError):  # one side's choice or member is unknown to the other side's rule
            return None
        return None if isinstance(value, Unknown) else value

    def _description(self, switched: list[Difference]) -> Description:
        before, after = self._before, self._after
        taken = [
            name
            for one in switched
            if one.kind == "rule"
            for name in one.names
            if name in after.rules.quantities
        ]
        quantities = self._rules.quantities.replacing({name: after.rules.quantities[name] for name in taken})
        members = after.members | before.members
        members |= {one.names[0]: after.members[one.names[0]] for one in switched if one.kind == "members"}
        stated = {name: held for name, held in after.stated.items() if name not in before.rules.quantities}
        stated |= before.stated
        restated = {one.names[0] for one in switched if one.kind == "input"}
        has_new_members = any(one.kind == "members" for one in switched)
        for name in (
            restated | (after.stated.keys() if has_new_members else set())
        ) & before.rules.quantities.keys():
            stated[name] = self._stated(
                name, {key for one in switched if one.names == (name,) for key in one.keys}
            )
        for name in (name for one in switched if one.names[1:] for name in one.names):
            stated[name] = after.stated.get(name) or Stated([])
        return before.replaced(
            rules=self._rules.replaced(quantities=quantities), members=members, stated=stated
        )

    def _stated(self, name: str, switched: set[tuple[str, ...]]) -> Stated:
        """A member that only the second description has brings its own entries."""
        sides, indexes = (self._before, self._after), self._rules.quantities[name].indexes

        def is_old(index: str, member: str) -> bool:
            return index in self._before.rules.indexes and self._before.has_member(index, member)

        everyone = (
            dict.fromkeys(m for s in sides if index in s.rules.indexes for m in s.members_of(index))
            for index in indexes
        )
        entries = []
        for key in product(*everyone):
            is_new = key in switched or not all(map(is_old, indexes, key))
            if entry := entry_in(sides[is_new], name, key):
                entries.append((key, entry))
        return Stated(entries)


class _Mixture(Evaluation):
    """Mixtures share a column wherever they agree on every difference that it may feel."""

    def __init__(self, description: Description, family: Mixtures, switched: frozenset[str]) -> None:
        super().__init__(description)
        self._family, self._switched = family, switched

    def __missing__(self, name: str) -> Column:
        key = name, self._switched & self._family.reaching(name)
        if key not in self._family.columns:
            self._family.columns[key] = super().__missing__(name)
        self[name] = self._family.columns[key]
        return self[name]
