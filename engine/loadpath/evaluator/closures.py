"""What the closures of every construct are built with: logging, refusing, and waiting on known values."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from loadpath.compiler import expressions as tree
from loadpath.compiler.model import FIRST_SLOT, NO_CITATION, Citation, Quantity
from loadpath.evaluator.arithmetic import Undefined
from loadpath.evaluator.outcomes import OUT_OF_SCOPE, Unknown, unknown_among
from loadpath.evaluator.record import Evaluated, Slots, address_in

Run = Callable[[Slots], Any]


class Closures(ABC):
    """For one formula or condition of a quantity, on a line that has this `citation`.

    It notes the slots that are `read`, those that loops `fill`, and whether anything `repeats`.
    """

    __slots__ = ("citation", "fill", "quantity", "read", "repeats", "traced")

    def __init__(self, quantity: Quantity, traced: bool, citation: Citation = NO_CITATION) -> None:
        self.quantity, self.traced, self.citation = quantity, traced, citation
        self.read: list[int] = []
        self.fill: list[int] = []
        self.repeats = False

    @property
    def loops(self) -> bool:
        """Whether the quantity has variables of its own, which change its slots as it runs."""
        return self.quantity.slots > FIRST_SLOT + len(self.quantity.indexes) + len(self.quantity.parameters)

    def refuse(self, slots: Slots, reason: object) -> Unknown:
        return Unknown(OUT_OF_SCOPE, None, str(reason), address_in(slots, self.quantity), self.citation)

    @abstractmethod
    def compile(self, node: tree.Expr) -> Run: ...

    def logged(self, node: tree.Expr, run: Run) -> Run:
        if not self.traced:
            return run

        def run_and_log(slots: Slots) -> Any:
            log = slots[1]
            outer, log.parts = log.parts, []
            value = run(slots)
            outer.append(Evaluated(node, value, log.parts, slots.copy()))
            log.parts = outer
            return value

        return run_and_log

    def when_known(self, nodes: tuple[tree.Expr, ...], finish: Callable[[Slots, list[Any]], Any]) -> Run:
        """Evaluate `nodes`, and go on to `finish` only if all of them are known."""
        runs = [*map(self.compile, nodes)]

        def run(slots: Slots) -> Any:
            values, is_known = [], True
            for each in runs:
                values.append(value := each(slots))
                if type(value) is Unknown:
                    is_known = False
            if not is_known:
                return unknown_among(values)
            try:
                return finish(slots, values)
            except Undefined as reason:
                return self.refuse(slots, reason)

        return run
