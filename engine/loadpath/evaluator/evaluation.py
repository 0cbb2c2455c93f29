"""One building's values, each worked out when it is first asked for."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import filterfalse, product
from threading import get_ident
from typing import Any

from loadpath.building.addresses import Address, read_address
from loadpath.building.description import Description, Entry, Key, Pattern, Statement
from loadpath.compiler.model import FIRST_SLOT, Index, Quantity
from loadpath.errors import error
from loadpath.evaluator.closures import Run
from loadpath.evaluator.ordering import Order, ordered
from loadpath.evaluator.outcomes import MISSING, OUT_OF_SCOPE, Unknown
from loadpath.evaluator.programs import program


@lru_cache(maxsize=50_000)
def _prepared(quantity: Quantity) -> tuple[Run, tuple[None, ...]]:
    """Its program, and the empty slots for its loops."""
    given = FIRST_SLOT + len(quantity.indexes) + len(quantity.parameters)
    return program(quantity), (None,) * (quantity.slots - given)


class Column(dict[Key, Any]):
    """The values of one quantity, by its indexes. Reading one that is absent works it out."""

    __slots__ = ("_busy", "_evaluation", "_padding", "_run", "_stated", "calls", "quantity", "scratch")

    def __init__(self, quantity: Quantity, evaluation: "Evaluation") -> None:
        self.quantity, self._evaluation = quantity, evaluation
        self._stated = None if quantity.kind == "check" else evaluation.description.stated.get(quantity.name)
        self._run, self._padding = _prepared(quantity)
        self._busy: set[tuple[int, Key]] | None = set() if quantity.recursive else None
        self.scratch: dict[Any, Any] = {}
        keeps_calls = (
            evaluation.keeps_calls and quantity.parameters and quantity.name in evaluation.rules.warns
        )
        self.calls: list[tuple[Any, ...]] | None = [] if keeps_calls else None

    def __missing__(self, key: Key) -> Any:
        if self._stated and (entry := self._stated.get(key)):
            value = entry.value
        elif self._busy is None:
            value = self._run([self._evaluation, None, *key, *self._padding])
        elif (mine := (get_ident(), key)) in self._busy:  # another thread may be at the same value
            address = Address(self.quantity.name, key)
            return Unknown(OUT_OF_SCOPE, None, "it depends on itself, through other members", address)
        else:
            self._busy.add(mine)
            try:
                value = self.compute(key)
            finally:
                self._busy.remove(mine)
        self[key] = value
        return value

    def compute(self, given: tuple[Any, ...]) -> Any:
        """Run the rule on its indexes and arguments, whatever is stated or remembered."""
        if self.calls is not None:
            self.calls.append(given)
        return self._run([self._evaluation, None, *given, *self._padding])


class Evaluation(dict[str, Column]):
    """A column for each quantity. Values are in base units, and may be `Unknown`.

    Threads may share one. Two that want the same value may both work it out, and get the same result.
    Warnings are left to the trace. With `keeps_calls`, a function that may warn notes how it was called.
    """

    def __init__(self, description: Description, keeps_calls: bool = False) -> None:
        self.description, self.rules = description, description.rules
        self.keeps_calls = keeps_calls
        self.affected: frozenset[str] = frozenset()
        self._parent: Evaluation | None = None
        self._redefined: Mapping[str, Quantity] = {}
        self._orders: dict[str, Order | Unknown] = {}

    def __missing__(self, name: str) -> Column:
        if self._parent is None or name in self.affected:
            column = Column(self._redefined.get(name) or self.rules.quantities[name], self)
        else:
            column = self._parent[name]
        return self.setdefault(name, column)

    def __reduce__(self) -> tuple[Any, ...]:
        """Its values are not pickled: they are worked out again."""
        return Evaluation, (self.description, self.keeps_calls), {"_redefined": self._redefined}

    def held(self, name: str) -> Column | None:
        """A quantity's column, if anything has read it."""
        if name in self or self._parent is None or name in self.affected:
            return self.get(name)
        return self._parent.held(name)

    @property
    def is_new(self) -> bool:
        """Nothing has been asked of it."""
        return not self and self._parent is None

    def apart(self, keeping: bool) -> "Evaluation":
        """One that shares nothing with it: new or, if `keeping`, holding just what this one holds."""
        other = Evaluation(self.description)
        other._redefined = self._redefined
        for name, column in [*self.items()] if keeping else ():
            other[name].update(column)
        return other

    def read_as(self, trial: "Evaluation", but: str) -> None:
        """The stated values that a variation read count as read here, `but` for the one that it varies."""
        for name in trial.affected.intersection(trial, self.description.stated).difference([but]):
            for key in trial[name]:
                if self.entry(name, key):
                    self[name][key]

    def has_read(self, name: str) -> bool:
        return self.held(name) is not None

    def place(self, address: Address) -> tuple[Any, ...]:
        """For sorting values: as the rules declare them, then as the building lists their members."""
        pairs = zip(self.rules.quantities[address.name].indexes, address.key, strict=True)
        members = [self.description.position(index, member) for index, member in pairs]
        return (
            self.rules.order_of(address.name),
            self.rules.positions[address.name],
            members,
            str(address.arguments),
        )

    def varied(
        self, statements: Iterable[Statement] = (), redefined: Iterable[Quantity] = ()
    ) -> "Evaluation":
        """Another evaluation, with more stated or some rules altered. What they cannot affect is shared.

        An altered rule must use no quantity that the original does not.
        """
        statements, altered = list(statements), {quantity.name: quantity for quantity in redefined}
        child = Evaluation(self.description.stating(statements), self.keeps_calls)
        child.affected = self.rules.downstream([*altered, *[statement.name for statement in statements]])
        child._redefined = {**self._redefined, **altered}
        # A long line of variations would keep every one alive, so each hangs from the first.
        if self._parent is not None and self.affected <= child.affected:
            child._parent = self._parent
        elif self._parent is not None and self._parent._parent is not None:
            child._parent, child.affected = self._parent, child.affected | self.affected
        else:
            child._parent = self
        return child

    def varied_in_turn(self, name: str, key: Key, values: Iterable[Any]) -> Iterator["Evaluation"]:
        """Like `varied` for each value, but quicker: it is one evaluation, good only until the next."""
        child = self.varied([Statement(name, key, Entry(None))])
        stated = child.description.stated[name]
        count, stale = -1, list[dict[Any, Any]]()
        for value in values:
            stated.replace(key, Entry(value))
            if count != len(child):
                count, columns = len(child), [child[each] for each in child.affected.intersection(child)]
                stale = [child._orders, *columns, *(column.scratch for column in columns)]
            for held in stale:
                held.clear()
            yield child

    def value(self, address: Address) -> Any:
        name, key, arguments = address
        try:
            return self[name].compute((*key, *arguments)) if arguments else self[name][key]
        except RecursionError:
            return Unknown(OUT_OF_SCOPE, None, "it rests on too long a chain of other values", address)

    def entry(self, name: str, key: Key) -> Entry | None:
        """The value that is stated. What is stated of a check is no value."""
        stated = self.description.stated.get(name)
        entry = stated.get(key) if stated else None
        return entry if entry and self.rules.quantities[name].kind != "check" else None

    def is_part(self, index: str, member: str) -> bool:
        """Whether a rule added this member, and not the building's file."""
        return any(self.entry(part.links[0], (member,)) for part in self.rules.indexes[index].parts)

    def is_given(self, name: str, key: Key) -> bool:
        """Stated, or supplied to a part by its owner. An empty place in `key` stands for any member."""
        is_stated, owner = name in self.description.stated, self.rules.indexes.get(name.partition(".")[0])
        if not (is_stated or name in self.description.withheld or (owner and owner.parts)):
            return False  # with no need to unpack it
        quantity = self.rules.quantities[name]
        # Another edition's map value counts, so that its load is missing and does not vanish.
        if not is_stated and quantity.mapped is not None and name in self.description.withheld:
            return True
        for link in quantity.suppliers:
            if self.entry(link, key[:1]):
                return True
        if not is_stated or "" not in key:
            return is_stated and self.entry(name, key) is not None
        places = zip(quantity.indexes, key, strict=True)
        # A value that is stated for every member counts even where there are none.
        members = ([member] if member else self.description.members_of(n) or [""] for n, member in places)
        return any(self.entry(name, each) for each in product(*members))

    def addresses(self, text: str) -> list[Address]:
        """Every value that a name covers, since an index that it leaves out stands for all its members."""
        quantity, pattern = read_address(text, self.description)
        for index, member in zip(quantity.indexes, pattern, strict=True):
            members = self.members(index) if member and self.rules.indexes[index].supplied_by else None
            if isinstance(members, tuple) and member not in members:
                raise error(f"{text}: there is no {index} {member}", f"the analysis gives {len(members)}")
        return [Address(quantity.name, key) for key in self.keys_of(quantity.indexes, pattern)]

    def keys_of(self, indexes: tuple[str, ...], pattern: Pattern | None = None) -> Iterator[Key]:
        return product(*map(self._covered, indexes, pattern or [None] * len(indexes)))

    def _covered(self, index: str, member: str | None) -> Iterable[str]:
        members = self.members(index) if member is None else (member,)
        return self.description.members_of(index) if isinstance(members, Unknown) else members

    def members(self, name: str, relation: str = "", anchor: str = "") -> tuple[str, ...] | Unknown:
        """An index's members in order; or, nearest first, those `above` or `below` one of them."""
        order = self.order(name)
        if isinstance(order, Unknown):
            return order
        if not relation:
            return order.members
        members, counts = order.side(relation)
        return members[: counts[anchor]][::-1]

    def order(self, name: str) -> Order | Unknown:
        order = self._orders.get(name)
        if order is None:
            index = self.rules.indexes[name]
            if self._parent is None or index.parts or self.affected & {index.ordered_by, index.supplied_by}:
                order = self._orders[name] = self._order(index)
            else:
                order = self._orders[name] = self._parent.order(name)
        return order

    def _order(self, index: Index) -> Order | Unknown:
        members = self.description.members_of(index.name)
        if index.supplied_by:
            if isinstance(analysis := self[index.supplied_by][()], Unknown):
                return analysis
            members = analysis.members(index.name)
        for part in index.parts:
            added = part.members(self.description.members_of)
            owners = {key[0] for key in self.keys_of(part.indexes[:1])}  # an owner may be an absent part
            absent = {
                m for m, key in added.items() if key[0] not in owners or self[part.exists][key] is False
            }
            members = tuple(filterfalse(absent.__contains__, members))
        if index.required and not members:
            return Unknown(
                MISSING, {Address(index.ordered_by or index.name): f"the building has no [{index.name}]"}
            )
        if not index.ordered_by:
            return Order(members)
        column = self[index.ordered_by]
        if members not in column.scratch:
            column.scratch[members] = ordered({member: column[member,] for member in members})
        order: Order | Unknown = column.scratch[members]
        return order


class Aside(Evaluation):
    """For questions about an evaluation. It starts from that one's values, and leaves no mark on it."""

    def __init__(self, source: Evaluation) -> None:
        super().__init__(source.description)
        self._source, self._redefined = source, source._redefined

    def __missing__(self, name: str) -> Column:
        column = super().__missing__(name)
        if (known := self._source.held(name)) is not None:
            column.update(known)
        return column
