"""Every value that some results read, whatever else their evaluation has been asked."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from loadpath.building.addresses import Address
from loadpath.building.description import Key
from loadpath.compiler.expressions import Expr, Members, Operation, Root, Selection, walk
from loadpath.evaluator.evaluation import Column, Evaluation
from loadpath.evaluator.outcomes import MISSING
from loadpath.evaluator.trace import Trace


class Reads:
    """A step's `uses` are what its working shows, and these go further.

    They take in the values that put members in order, the trials that a search turned down, and what
    a missing value looked at to list its needs.
    """

    def __init__(self, trace: Trace) -> None:
        self._trace, self._watched = trace, _Watched(trace.evaluation)

    def of(self, roots: Iterable[Address]) -> set[Address]:
        """The roots, and all that they read."""
        found: set[Address] = set()
        waiting = {*roots, *self._watched.taken()}
        while waiting:
            found |= waiting
            waiting = {used for address in waiting for used in self.directly(address)} - found
        return found

    def directly(self, address: Address) -> list[Address]:
        """What one value reads itself, less any orders that an earlier call reported."""
        step = self._trace.step(address)
        if step.entry:
            return []
        reached = {part.node for line in step.lines for part in (line.condition, line.formula) if part}
        own = (part for line in step.quantity.lines for part in (line.condition, line.formula))
        traits = [_traits(part) for part in own if part in reached]
        self.listing(index for each in traits for index in each.orders)
        if any(each.searches for each in traits) or getattr(step.value, "status", "") == MISSING:
            self._watched.run_again(address)
        return list(dict.fromkeys([*step.uses, *self._watched.taken()]))

    def listing(self, indexes: Iterable[str]) -> None:
        """Going through an index's members reads their order, and which of them exist."""
        for index in indexes:
            self._watched.order(index)


class _Traits(NamedTuple):
    """Whether a formula tries many values, and the indexes whose order it goes by."""

    searches: bool
    orders: list[str]


@lru_cache(maxsize=10_000)
def _traits(formula: Expr) -> _Traits:
    nodes = [*walk(formula)]
    return _Traits(any(isinstance(node, Selection | Root) for node in nodes), [*_ordered(nodes)])


def _ordered(nodes: list[Expr]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, Members):
            yield node.index
        elif (
            isinstance(node, Operation)
            and node.operator[0] in "<>"
            and node.operands[0].type.kind == "member"
        ):
            yield node.operands[0].type.domain


class _Watched(Evaluation):
    """It gives another evaluation's values, and notes each that it is first asked for."""

    def __init__(self, source: Evaluation) -> None:
        super().__init__(source.description)
        self.source, self._redefined = source, source._redefined
        self.noted: list[Address] = []

    def __missing__(self, name: str) -> Column:
        return self.setdefault(name, _WatchedColumn(self.source[name].quantity, self))

    def run_again(self, address: Address) -> None:
        with suppress(RecursionError):
            self[address.name].compute((*address.key, *address.arguments))

    def taken(self) -> list[Address]:
        noted, self.noted = self.noted, []
        return noted


class _WatchedColumn(Column):
    __slots__ = ()
    _evaluation: _Watched

    def __missing__(self, key: Key) -> Any:
        self._evaluation.noted.append(address := Address(self.quantity.name, key))
        return self.setdefault(key, self._evaluation.source.value(address))
