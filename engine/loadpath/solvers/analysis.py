"""One run of a solver. The rules speak of members and the solver of positions, and this joins the two."""

import math
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any

from loadpath.solvers import Unsolvable
from loadpath.solvers.signatures import SIGNATURES, Field


class Analysis:
    """`positions` gives the place of each member, on the indexes whose members have names.

    Two are equal if they solve the same problem.
    """

    def __init__(
        self,
        solver: str,
        arguments: tuple[tuple[str, Any], ...],
        positions: Mapping[str, Mapping[str, int]],
        results: Mapping[str, Any],
    ) -> None:
        self.solver, self.arguments, self.positions, self.results = solver, arguments, positions, results

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Analysis) and (self.solver, self.arguments) == (
            other.solver,
            other.arguments,
        )

    def __hash__(self) -> int:
        return hash((self.solver, self.arguments))

    def __repr__(self) -> str:
        return f"Analysis(solver={self.solver!r}, arguments={self.arguments!r})"

    def read(self, name: str, *places: str | float) -> float:
        """One number. A place is a member, or a position counted from 1."""
        result = SIGNATURES[self.solver].results.get(name)
        if result is None or len(result.per) != len(places):
            raise Unsolvable(f"the analysis gives no number called {name}")
        held = self.results[name]
        for index, place in zip(result.per, places, strict=True):
            position = self._position(index, place) if isinstance(place, str) else place
            if position != int(position) or not 1 <= position <= len(held):
                said = f"at {place}" if index in self.positions and type(place) is str else f"{position:g}"
                raise Unsolvable(f"the analysis has no {index.replace('_', ' ')} {said}")
            held = held[int(position) - 1]
        if held is None or not math.isfinite(held):
            raise Unsolvable(f"the analysis gives no {name} here")
        return float(held)

    def members(self, index: str) -> tuple[str, ...]:
        """Of an index that the solver supplies: 1, 2 and so on."""
        count = len(self.results[SIGNATURES[self.solver].supplied_indexes[index]])
        return tuple(map(str, range(1, count + 1)))

    def _position(self, index: str, place: str) -> int:
        if index in self.positions:
            return self.positions[index].get(place, 0)
        return int(place) if place.isdecimal() else 0


def analyze(solver: str, keywords: Sequence[str], values: Sequence[Any]) -> Analysis:
    """A keyword names an input, or an index whose members it lists."""
    signature, given = SIGNATURES[solver], dict(zip(keywords, values, strict=True))
    named = {**signature.choices, **{index: given[index] for index in given if index not in signature.inputs}}
    counts = {index: len(members) for index, members in named.items()}
    inputs = {
        name: _checked(name, given[name], declared, declared.per, counts) if name in given else None
        for name, declared in signature.inputs.items()
    }
    try:
        results = import_module(signature.module).solve(**inputs)
    except Unsolvable as failure:
        if not failure.places or not failure.places.keys() <= named.keys():
            raise
        names = {index: named[index][n] for index, n in failure.places.items()}
        raise Unsolvable(failure.reason.format(**names)) from None
    positions = {index: {m: n for n, m in enumerate(members, 1)} for index, members in named.items()}
    return Analysis(solver, tuple(given.items()), positions, results)


def _checked(name: str, value: Any, declared: Field, per: tuple[str, ...], counts: dict[str, int]) -> Any:
    """What the compiler cannot know: that lists are of one length, and that a text is one of the choices."""
    if per:
        if len(value) != (count := counts.setdefault(per[0], len(value))):
            raise Unsolvable(f"{name} needs {count} value(s), one for each {per[0]}, and has {len(value)}")
        items = tuple(_checked(name, item, declared, per[1:], counts) for item in value)
        return None if items and all(item is None for item in items) else items
    if declared.listed:
        return value[0] if value and type(value[0]) is tuple else value or None
    if type(value) is tuple:  # an input with a condition comes as a list of one value, or of none
        return _checked(name, value[0], declared, per, counts) if value else None
    if declared.solver:
        if value.solver != declared.solver:
            raise Unsolvable(f"{name} must be an analysis by {declared.solver}, and is by {value.solver}")
        return value.results
    if declared.choices and value not in declared.choices:
        raise Unsolvable(f"{name} must be one of {', '.join(declared.choices)}, and is {value}")
    return value
