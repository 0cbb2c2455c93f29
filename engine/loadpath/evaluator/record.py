"""What a rule's run leaves behind when it is traced."""

from operator import attrgetter
from typing import Any

from loadpath.building.addresses import Address
from loadpath.compiler.expressions import Aggregate, Expr, Ref
from loadpath.compiler.model import FIRST_SLOT, Line, Quantity
from loadpath.evaluator.outcomes import Unknown

# A running rule's slots: its evaluation, its log or None, then its indexes, parameters and variables.
Slots = list[Any]
NO_PARTS: list["Evaluated"] = []  # shared by every leaf, and never added to
_VALUE = attrgetter("value")


def slots_for(quantity: Quantity, evaluation: Any, log: "Log | None", given: tuple[Any, ...]) -> Slots:
    """`given` are its indexes, and then any arguments."""
    return [evaluation, log, *given, *[None] * (quantity.slots - FIRST_SLOT - len(given))]


def address_in(slots: Slots, quantity: Quantity) -> Address:
    return Address(quantity.name, tuple(slots[FIRST_SLOT : FIRST_SLOT + len(quantity.indexes)]))


class Evaluated:
    """An expression as it was evaluated. `parts` are the evaluations beneath it, in their order.

    Of a reference, `address` is the value that it read, unless an index was itself unknown. One whose
    indexes are all plain variables has no parts.
    """

    __slots__ = ("address", "node", "parts", "reads", "slots", "value")

    def __init__(
        self, node: Expr, value: Any, parts: list["Evaluated"], slots: Slots, address: Address | None = None
    ) -> None:
        self.node, self.value, self.parts, self.slots, self.address = node, value, parts, slots, address
        self.reads: dict[Address, None] | None = None  # kept by `addresses_in`
        if address is None and type(node) is Ref:
            values, count = tuple(map(_VALUE, parts)), len(node.indexes)
            if Unknown not in map(type, key := values[:count]):
                self.address = Address(node.name, key, values[count:])

    @property
    def terms(self) -> list[tuple[tuple[Any, ...], "Evaluated"]]:
        """Of an aggregate, each term that it took, with its loop variables' values."""
        node = self.node
        assert isinstance(node, Aggregate)
        places = [variable.slot for variable in node.variables]
        taken = (part for part in self.parts if part.node is node.body)
        return [(tuple(map(term.slots.__getitem__, places)), term) for term in taken]


class Log:
    """`shared` holds the totals that earlier runs worked, and that later ones need not work again."""

    def __init__(self, shared: dict[Any, Evaluated]) -> None:
        self.shared = shared
        self.parts: list[Evaluated] = []
        self.governing: Line | None = None
