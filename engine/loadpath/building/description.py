"""What a user has said about a building: its members, and the values stated for it."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from loadpath.compiler.model import Rules
from loadpath.tuples import LightTuple

if TYPE_CHECKING:
    from loadpath.building.reported import Reported

Key = tuple[str, ...]
# None in a position stands for every member of that index.
Pattern = tuple[str | None, ...]


def overlap(one: Pattern, other: Pattern) -> bool:
    """Whether some key fits both."""
    return all(a is None or b is None or a == b for a, b in zip(one, other, strict=True))


class Origin(LightTuple):
    """Where a value was stated: a file's name, say, and the row, cell or key in it."""

    source: str
    place: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, self))


class Entry(NamedTuple):
    """A stated value in base units, and the text that it was typed as.

    It has an `origin` unless the building file itself states it. Its `warnings` reach every result that
    rests on it, and one that several entries share is said once.
    """

    value: Any
    text: str = ""
    origin: Origin | None = None
    warnings: tuple[str, ...] = ()

    @property
    def as_typed(self) -> str:
        return self.text or (str(self.value).lower() if isinstance(self.value, bool) else str(self.value))


def agrees(first: Any, second: Any) -> bool:
    """Whether two values are one, but for a conversion of units."""
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(agrees, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-4)
    return bool(first == second)


class Statement(NamedTuple):
    name: str
    pattern: Pattern
    entry: Entry


class Stated:
    """The entries for one quantity. Where two cover the same member, the later wins."""

    __slots__ = ("_layers", "may_warn")

    def __init__(self, entries: Iterable[tuple[Pattern, Entry]], over: "Stated | None" = None) -> None:
        # Patterns are kept unexpanded: one value for every level of every frame stays one entry.
        layers: dict[tuple[bool, ...], dict[Pattern, tuple[int, Entry]]] = {}
        if over:
            layers = {mask: dict(layer) for mask, layer in over._layers.items()}
        turn = max((turn for layer in layers.values() for turn, _ in layer.values()), default=0)
        self.may_warn: bool = over is not None and over.may_warn
        for pattern, entry in entries:
            turn += 1
            self.may_warn |= bool(entry.warnings)
            layers.setdefault(tuple(member is not None for member in pattern), {})[pattern] = turn, entry
        self._layers: dict[tuple[bool, ...], dict[Pattern, tuple[int, Entry]]] = layers

    def get(self, key: Key) -> Entry | None:
        latest = None
        for mask, layer in self._layers.items():
            if False not in mask:
                found = layer.get(key)
            elif True not in mask:
                found = layer.get((None,) * len(mask))
            else:
                found = layer.get(tuple([m if kept else None for m, kept in zip(key, mask, strict=True)]))
            if found and (latest is None or found[0] > latest[0]):
                latest = found
        return latest[1] if latest else None

    def replace(self, key: Key, entry: Entry) -> None:
        """In place, where an entry is stated for exactly this key."""
        layer = self._layers[(True,) * len(key)]
        layer[key] = layer[key][0], entry

    def items(self) -> list[tuple[Pattern, Entry]]:
        """Every entry, earliest first."""
        held = [
            (turn, pattern, entry)
            for layer in self._layers.values()
            for pattern, (turn, entry) in layer.items()
        ]
        return [(pattern, entry) for _, pattern, entry in sorted(held, key=lambda item: item[0])]


def restated(stated: Mapping[str, Stated], statements: Iterable[Statement]) -> dict[str, Stated]:
    """`stated`, with `statements` laid over it."""
    grouped: dict[str, list[tuple[Pattern, Entry]]] = {}
    for name, pattern, entry in statements:
        grouped.setdefault(name, []).append((pattern, entry))
    return {**stated, **{name: Stated(entries, stated.get(name)) for name, entries in grouped.items()}}


class Description:
    """`members` lists each entity's members as the file does, then any parts that rules may add.

    `withheld` says, of a mapped input, why the file's value does not serve this edition. `tables`
    are the files that members were read from, and `imports` the path of each imported file, by its source.
    `reported` holds, by quantity, what to compare whenever that quantity is used. `claims` holds, by the path
    of each imported file of tables, the results that it has for an audit.
    """

    def __init__(self, name: str, file: str, rules: Rules, members: dict[str, tuple[str, ...]]) -> None:
        self.name, self.file, self.rules, self.members = name, file, rules, members
        self.stated: dict[str, Stated] = {}
        self.withheld: dict[str, str] = {}
        self.tables: tuple[str, ...] = ()
        self.imports: dict[str, str] = {}
        self.reported: dict[str, list[Reported]] = {}
        self.claims: dict[str, dict[str, Entry]] = {}
        self._positions: dict[str, dict[str, int]] = {}
        self._member_sets: dict[str, frozenset[str]] = {}
        self._scopes: tuple[object, set[str]] = None, set()  # with the `stated` that they are of

    def replaced(self, **changes: Any) -> "Description":
        assert changes.keys() <= vars(self).keys()
        other = object.__new__(Description)
        vars(other).update(vars(self), **changes, _positions={})
        if "members" in changes or "rules" in changes:
            other._member_sets = {}
        return other

    @property
    def files(self) -> tuple[str, ...]:
        """All that it was read from, which no output may replace."""
        return (*filter(None, [self.file]), *self.tables, *self.imports.values(), *self.rules.files)

    def members_of(self, index: str) -> tuple[str, ...]:
        if self.rules.indexes[index].supplied_by:
            return self._numbers_named(index)
        return self.rules.indexes[index].members + self.members.get(index, ())

    def _numbers_named(self, index: str) -> tuple[str, ...]:
        """Only an analysis can count the members that it supplies. These are the first, and any stated."""
        named = {"1"}
        for name, stated in self.stated.items():
            if index in (indexes := self.rules.quantities[name].indexes):
                named |= {pattern[indexes.index(index)] or "1" for pattern, _ in stated.items()}
        return tuple(sorted(named, key=int))

    def position(self, index: str, member: str) -> tuple[int, str]:
        if index not in self._positions:
            self._positions[index] = {each: n for n, each in enumerate(self.members_of(index))}
        return self._positions[index].get(member, -1), member

    def has_member(self, index: str, member: str) -> bool:
        if self.rules.indexes[index].supplied_by:
            return re.fullmatch(r"[1-9][0-9]{0,5}", member) is not None
        if index not in self._member_sets:
            self._member_sets[index] = frozenset(self.members_of(index))
        return member in self._member_sets[index]

    def stating(self, statements: Iterable[Statement]) -> "Description":
        return self.replaced(stated=restated(self.stated, statements))

    def mentions(self, name: str) -> bool:
        """Whether anything is stated for this quantity, or in this module or entity."""
        if (index := self.rules.indexes.get(name)) and index.supplied_by:
            beneath = self.rules.upstream([index.supplied_by])
            return any(stated in beneath or stated.startswith(f"{name}.") for stated in self.stated)
        if self._scopes[0] is not self.stated:
            self._scopes = self.stated, {stated.partition(".")[0] for stated in self.stated}
        return name in self.stated or bool(self.members.get(name)) or name in self._scopes[1]
